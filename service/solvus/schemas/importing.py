"""The options of an upload, in its query."""

from dataclasses import fields
from typing import Annotated, Any

from pydantic import Field

from solvus.domain.errors import quoted
from solvus.files.decoding import ENCODINGS
from solvus.files.options import DECIMAL_MARKS, DELIMITERS, Options
from solvus.schemas.base import Flag, Schema, Text, choice, invalid, read_text, reads, whole
from solvus.schemas.curves import CurveSetup
from solvus.schemas.metadata import Metadata
from solvus.schemas.quantities import ParameterValues, scalar
from solvus.schemas.saving import OptionalName
from solvus.units import dimensions as of
from solvus.units.reading import find_unit


def _unit_of(measures: str, examples: str) -> Any:
    def read(raw: object) -> str:
        unit = find_unit(read_text(raw), measures)
        if unit is None:
            raise invalid(f"{quoted(raw)} is not a unit of {measures}. Try {examples}.")
        return unit.name

    return reads(read, {"type": "string", "description": f"Such as {examples}."})


def _read_titles(raw: dict[str, object]) -> dict[str, str]:
    return {key: read_text(title) for key, title in raw.items()}


class TextOptions(Schema):
    sheet: Text | None = Field(None, description="The only one to read.")
    delimiter: Annotated[str, *choice("delimiter", *DELIMITERS)] | None = None
    decimal: Annotated[str, *choice("decimal", *DECIMAL_MARKS)] | None = None
    encoding: Annotated[str, *choice("encoding", *ENCODINGS)] | None = None


class ImportOptions(TextOptions):
    solute: Text | None = Field(None, description="Names the file's one, or chooses among several.")
    temperature_unit: Annotated[str, *_unit_of("temperature", "K, C or F")] | None = None
    pressure_unit: Annotated[str, *_unit_of("pressure", "bar, MPa, psi or barg")] | None = None
    dry_run: Flag = Field(False, description="Show how it is read, and store nothing.")
    columns: Annotated[dict[str, str], *reads(_read_titles, {})] | None = Field(
        None, description="A column's letter or title, and the title to read instead, or `ignore`."
    )
    scales: ParameterValues | None = Field(
        None,
        description="A column's letter or title, and what its numbers are to be multiplied by.",
    )
    temperature: Annotated[float, *scalar(of.TEMPERATURE)] | None = Field(
        None, description="For a table with no such column."
    )
    pressure: Annotated[float, *scalar(of.PRESSURE)] | None = Field(
        None, description="For a table with no such column."
    )
    molar_mass: Annotated[float, *scalar(of.MOLAR_MASS)] | None = Field(
        None, description="The solute's, for a solubility by mole, if the library lacks it."
    )
    solvent: Text | None = None
    cosolvent: Text | None = Field(None, description="`ethanol`, `5 mol% ethanol`, or `none`.")
    header_line: Annotated[int, *whole(1, 999_999)] | None = None
    headings: Annotated[str, *choice("headings", "solute", "ignore")] | None = Field(
        None, description="What lines of text among the rows are."
    )
    name: OptionalName = None
    metadata: Metadata | None = Field(None, description="Added to every dataset.")


class TraceOptions(TextOptions):
    time_unit: Annotated[str, *_unit_of("time", "s or min")] | None = None


class CurveUpload(TraceOptions, CurveSetup):
    channel: Text | None = Field(None, description="Its name, or its number from 1.")


def file_options(request: Schema, filename: str) -> Options:
    """Those fields of a request that the readers know."""
    stated = request.stated()
    known = {field.name for field in fields(Options)}
    return Options(**{name: it for name, it in stated.items() if name in known}, filename=filename)
