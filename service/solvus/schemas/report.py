"""The request of a report."""

from typing import Annotated

from pydantic import Field

from solvus.schemas.base import Schema, Text, choice, listed
from solvus.schemas.saving import DataChoice


class ReportFormat(Schema):
    format: Annotated[str, *choice("format", "json", "html", "docx", "xlsx")] | None = Field(
        None, description="The default is json. `html` is one file, with its figures inside."
    )


class ReportRequest(ReportFormat, DataChoice):
    models: Annotated[list[Text], listed(100)] | None = Field(
        None,
        description="The default is `default_report` of `GET /models`.",
    )
