"""Requests that evaluate points: a state of CO2, or a prediction."""

from enum import StrEnum, auto
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from solvus.api.schemas import dimensions as of
from solvus.api.schemas.base import FieldError, Reference, Schema, Text, choice, invalid, reads
from solvus.api.schemas.constants import PaperBasis, PaperRange
from solvus.api.schemas.data import GivenDensity, GivenViscosity, Solvents
from solvus.api.schemas.quantities import ParameterValues, broadcast, check_lengths, column
from solvus.api.schemas.saving import PropertySourceField
from solvus.api.schemas.solute import SoluteField
from solvus.domain.arrays import Floats
from solvus.domain.errors import ErrorCode, not_one_of
from solvus.domain.fluids.co2 import PROPERTIES
from solvus.domain.fluids.co2_flash import STATE_VARIABLES


class Format(StrEnum):
    JSON = auto()
    CSV = auto()
    TEXT = auto()


class FormatChoice(Schema):
    format: Annotated[Format, *choice("format", *Format)] | None = Field(
        None, description="The default is json. `text` is one bare number, for a spreadsheet cell."
    )


class PointsRequest(FormatChoice):
    """Every field that holds an array is a column of the batch."""

    def _arrays(self) -> dict[str, NDArray[Any]]:
        return {name: value for name, value in self if isinstance(value, np.ndarray)}

    @model_validator(mode="after")
    def _lists_are_equally_long(self) -> Self:
        check_lengths(self._arrays())
        return self

    @property
    def is_batch(self) -> bool:
        return any(values.ndim for values in self._arrays().values())

    def columns(self) -> dict[str, NDArray[Any]]:
        return broadcast(self._arrays())


def _read_properties(raw: object) -> list[str]:
    items = raw if isinstance(raw, list) else [raw]
    if not items or not all(isinstance(item, str) for item in items):
        raise invalid(f"List one or more of: {', '.join(PROPERTIES)}.")
    names = list(dict.fromkeys(name.strip() for item in items for name in str(item).split(",")))
    for name in names:
        if name not in PROPERTIES:
            raise invalid(not_one_of("property", name, PROPERTIES))
    return names


_Properties = Annotated[
    list[str],
    *reads(_read_properties, {"type": "array", "items": {"enum": list(PROPERTIES)}, "minItems": 1}),
]
_CO2Temperature = Annotated[Floats, *column(of.CO2_TEMPERATURE)]
_Pressure = Annotated[Floats, *column(of.PRESSURE)]


class StateRequest(PointsRequest):
    """Exactly two state variables."""

    temperature: _CO2Temperature | None = None
    pressure: _Pressure | None = None
    density: Annotated[Floats, *column(of.DENSITY)] | None = None
    enthalpy: Annotated[Floats, *column(of.ENTHALPY)] | None = None
    entropy: Annotated[Floats, *column(of.ENTROPY)] | None = None
    vapor_fraction: Annotated[Floats, *column(of.FRACTION)] | None = None
    properties: _Properties | None = Field(None, description="The default is all of them.")

    @model_validator(mode="after")
    def _has_two_state_variables(self) -> Self:
        given = list(self._arrays())
        if len(given) == 2:
            return self
        detail = (
            f"Give exactly two of {', '.join(STATE_VARIABLES)}; this request has "
            f"{', '.join(given) or 'none'}."
        )
        if len(given) > 2:
            raise invalid(detail, given[2])
        absent = next(name for name in STATE_VARIABLES if name not in given)
        raise FieldError(ErrorCode.MISSING_FIELD, detail, absent)


class PredictionRequest(PointsRequest):
    parameter_set: Reference | None = Field(None, description="An id, a name, or name@version.")
    model: Text | None = Field(None, description="With `parameters`, for constants not stored.")
    solute: SoluteField | None = None
    parameters: ParameterValues | None = None
    basis: PaperBasis | None = None
    range: PaperRange | None = None
    property_source: PropertySourceField | None = None

    @model_validator(mode="after")
    def _has_one_source_of_parameters(self) -> Self:
        if self.parameter_set is not None:
            for name in ("model", "solute", "parameters", "basis", "range", "property_source"):
                if getattr(self, name) is not None:
                    raise invalid(f"A stored parameter_set brings its own {name}.", name)
        elif self.model is None:
            detail = "Name a stored `parameter_set`, or give a `model` and its `parameters`."
            raise FieldError(ErrorCode.MISSING_FIELD, detail, "parameter_set")
        return self


class SolubilityPredictionRequest(PredictionRequest):
    temperature: _CO2Temperature
    pressure: _Pressure
    density: GivenDensity | None = Field(None, description="For a set fitted on given densities.")


class DiffusionPredictionRequest(PredictionRequest):
    temperature: Annotated[Floats, *column(of.TEMPERATURE)]
    pressure: _Pressure
    solvent: Solvents | None = Field(None, description="The default is co2.")
    viscosity: GivenViscosity | None = Field(None, description="In place of the reference's.")
    density: GivenDensity | None = Field(None, description="For the Schmidt number.")
