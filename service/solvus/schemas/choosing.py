"""Requests that help to choose: among models, or where to measure next."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from solvus.schemas.base import Reference, Schema, Text, invalid, listed, reads
from solvus.schemas.constants import interval
from solvus.schemas.cosolvents import Cosolvents
from solvus.schemas.data import Solvents, check_blend
from solvus.schemas.evaluating import DEFAULT_CONFIDENCE, Confidence
from solvus.schemas.saving import DataChoice
from solvus.units import dimensions as of

_MOST_PLANNED = 20


class CompareRequest(DataChoice):
    models: Annotated[list[Text], listed(100)] | None = Field(
        None, description="The default is all."
    )


def _read_count(raw: object) -> int:
    if type(raw) is not int or not 1 <= raw <= _MOST_PLANNED:
        raise invalid(f"The count is a whole number from 1 to {_MOST_PLANNED}.")
    return raw


class PlanRequest(Schema):
    """The window is the lowest and highest value of each; by default, the set's own range."""

    parameter_set: Reference = Field(description="An id, a name, or name@version.")
    temperature: Annotated[tuple[float, float], *interval(of.TEMPERATURE)] | None = None
    pressure: Annotated[tuple[float, float], *interval(of.PRESSURE)] | None = None
    cosolvents: Cosolvents = None
    solvent: Solvents | None = Field(None, description="For diffusion. The default is co2.")
    count: Annotated[
        int, *reads(_read_count, {"type": "integer", "minimum": 1, "maximum": _MOST_PLANNED})
    ] = 3
    confidence: Confidence = DEFAULT_CONFIDENCE

    @model_validator(mode="after")
    def _is_one_solvent(self) -> Self:
        if self.solvent is not None and self.solvent.ndim:
            raise invalid("A plan is for one solvent.", "solvent")
        if any(fraction.ndim for fraction in (self.cosolvents or {}).values()):
            raise invalid("A plan is for one composition.", "cosolvents")
        check_blend(self.cosolvents, self.solvent, needs_co2=True)
        return self
