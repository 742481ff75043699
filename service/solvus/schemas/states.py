"""The request for states of CO2, and what it shares with any batch of points."""

from enum import StrEnum, auto
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from solvus.domain.errors import ErrorCode, not_one_of
from solvus.domain.fluids.co2_flash import STATE_VARIABLES
from solvus.domain.fluids.conditions import PropertySource
from solvus.domain.fluids.mixture import BOUNDARY, STATE_PROPERTIES
from solvus.domain.numerics.arrays import Floats
from solvus.schemas.base import (
    FieldError,
    Flag,
    Schema,
    choice,
    invalid,
    reads,
)
from solvus.schemas.cosolvents import CosolventsOfPoints, Definitions, as_columns
from solvus.schemas.data import check_blend
from solvus.schemas.quantities import (
    broadcast,
    check_batch,
    check_lengths,
    column,
)
from solvus.units import dimensions as of


class Format(StrEnum):
    JSON = auto()
    CSV = auto()
    TEXT = auto()
    XLSX = auto()


class FormatChoice(Schema):
    format: Annotated[Format, *choice("format", *Format)] | None = Field(
        None, description="The default is json. `text` is one bare number, for a spreadsheet cell."
    )


class WithDerivatives(FormatChoice):
    derivatives: Flag = Field(
        False, description="Adds those of the density, mole fraction or diffusivity by T and by P."
    )


def _on_grid(arrays: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    """Every pair of the first two state variables. The second varies fastest."""
    axes = [name for name in STATE_VARIABLES if name in arrays][:2]
    if len(axes) < 2:
        return arrays  # The request is refused for the variable that it lacks.
    for name, values in arrays.items():
        if values.ndim and name not in axes:
            detail = f"A grid is of {' and '.join(axes)}, so this must be one value."
            raise invalid(detail, *name.split(".", 1))
    slow, fast = (arrays[name] for name in axes)
    check_batch(slow.size * fast.size)
    return arrays | {axes[0]: np.repeat(slow, fast.size), axes[1]: np.tile(fast, slow.size)}


class Batch(Schema):
    """Every field that holds an array is a column of the batch, and so is each cosolvent."""

    cosolvents: CosolventsOfPoints = None
    grid: Flag = Field(
        False, description="Every pair of temperature and pressure, with pressure varying fastest."
    )

    def _variables(self) -> dict[str, NDArray[Any]]:
        return {name: value for name, value in self if isinstance(value, np.ndarray)}

    def _arrays(self) -> dict[str, NDArray[Any]]:
        arrays = self._variables() | as_columns(self.cosolvents)
        return _on_grid(arrays) if self.grid else arrays

    @model_validator(mode="after")
    def _lists_are_equally_long(self) -> Self:
        check_batch(check_lengths(self._arrays()) or 1)
        check_blend(self.cosolvents, self._variables().get("solvent"), needs_co2=False)
        return self

    @property
    def is_batch(self) -> bool:
        return any(values.ndim for values in self._arrays().values())

    def columns(self) -> dict[str, NDArray[Any]]:
        return broadcast(self._arrays())


def read_properties(raw: object) -> list[str]:
    items = raw if isinstance(raw, list) else [raw]
    if not items or not all(isinstance(item, str) for item in items):
        raise invalid(f"List one or more of: {', '.join(STATE_PROPERTIES)}.")
    names = list(dict.fromkeys(name.strip() for item in items for name in str(item).split(",")))
    for name in names:
        if name not in STATE_PROPERTIES:
            raise invalid(not_one_of("property", name, STATE_PROPERTIES))
    return names


_Properties = Annotated[
    list[str],
    *reads(
        read_properties, {"type": "array", "items": {"enum": list(STATE_PROPERTIES)}, "minItems": 1}
    ),
]
CO2Temperature = Annotated[Floats, *column(of.CO2_TEMPERATURE)]
Pressure = Annotated[Floats, *column(of.PRESSURE)]


class StateRequest(WithDerivatives, Batch):
    """Exactly two state variables."""

    temperature: CO2Temperature | None = None
    pressure: Pressure | None = None
    density: Annotated[Floats, *column(of.DENSITY)] | None = None
    enthalpy: Annotated[Floats, *column(of.ENTHALPY)] | None = None
    entropy: Annotated[Floats, *column(of.ENTROPY)] | None = None
    vapor_fraction: Annotated[Floats, *column(of.FRACTION)] | None = None
    properties: _Properties | None = Field(
        None, description="The default is all of them but a mixture's boundary_pressure."
    )
    cosolvent_definitions: Definitions = None
    property_source: (
        Annotated[
            PropertySource,
            *choice(
                "property_source", *(it for it in PropertySource if it is not PropertySource.GIVEN)
            ),
        ]
        | None
    ) = Field(None, description="The default is reference, or with cosolvents mixture.")

    @property
    def source(self) -> PropertySource:
        """That of a mixture even at a fraction of 0, so that a sweep keeps its fields."""
        by_default = PropertySource.MIXTURE if self.cosolvents else PropertySource.REFERENCE
        return self.property_source or by_default

    @model_validator(mode="after")
    def _suits_its_equation(self) -> Self:
        if self.cosolvents and self.property_source is PropertySource.REFERENCE:
            raise invalid("The reference equation is for pure CO2 only.", "property_source")
        others = [name for name in self._variables() if name not in ("temperature", "pressure")]
        is_pure = self.source is PropertySource.REFERENCE
        if is_pure and BOUNDARY in (self.properties or ()):
            raise invalid(
                "Only a mixture has a boundary_pressure. Give `cosolvents`.", "properties"
            )
        if others and not is_pure:
            detail = "For a mixture, or with 'peng_robinson', give the temperature and pressure."
            raise invalid(detail, others[0])
        return self

    @model_validator(mode="after")
    def _has_two_state_variables(self) -> Self:
        given = list(self._variables())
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
