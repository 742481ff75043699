"""Columns of measurements in a request."""

from dataclasses import replace
from functools import cache, cached_property
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from solvus.domain.analysis.measurements import MEASURED_QUANTITIES
from solvus.domain.errors import ErrorCode
from solvus.domain.fluids.co2_pressure import co2_pressure
from solvus.domain.fluids.cosolvents import NO_CO2_DETAIL
from solvus.domain.fluids.solvents import CO2_NAME, solvent_name
from solvus.domain.models.model import Kind
from solvus.domain.numerics.arrays import Floats, Labels
from solvus.limits import LIMITS
from solvus.schemas.base import TEXT_SCHEMA, FieldError, Schema, invalid, read_text, reads
from solvus.schemas.cosolvents import Cosolvents, as_columns
from solvus.schemas.quantities import (
    Written,
    broadcast,
    check_lengths,
    check_list_length,
    column,
    quantity_schema,
    read_quantity,
    read_written,
    refuse_where,
    to_si,
)
from solvus.units import dimensions as of
from solvus.units.common import common, unit_named


def _read_solvents(raw: object) -> Labels:
    if not isinstance(raw, list):
        return np.array(solvent_name(read_text(raw)), dtype=object)
    check_list_length(len(raw))
    stored_name = cache(lambda text: solvent_name(read_text(text)))
    names = np.empty(len(raw), dtype=object)
    for index, item in enumerate(raw):
        try:
            names[index] = stored_name(item if isinstance(item, str) else None)
        except FieldError as error:
            raise error.under(index) from None
    return names


def check_blend(
    fractions: dict[str, Floats] | None, solvent: Labels | None, needs_co2: bool
) -> None:
    total = np.asarray(sum((fractions or {}).values()))
    try:
        if solvent is not None:
            refuse_where((total > 0) & (solvent != CO2_NAME), "A cosolvent is mixed with CO2 only.")
        if needs_co2:
            refuse_where(total >= 1, NO_CO2_DETAIL, ErrorCode.OUT_OF_RANGE)
    except FieldError as error:
        raise error.under("cosolvents") from None


def check_density_fixes_state(
    density: Floats | None, fractions: dict[str, Floats] | None, solvent: Labels | None
) -> None:
    """For a request with no pressure."""
    is_mixed = any(it.any() for it in (fractions or {}).values())
    if is_mixed or (solvent is not None and np.any(solvent != CO2_NAME)):
        detail = "The pressure is needed. It follows from the density only in pure CO2."
    elif density is None or np.isnan(density).any():
        detail = "The pressure is needed, or in pure CO2 the `density` of every point."
    else:
        return
    raise FieldError(ErrorCode.MISSING_FIELD, detail, "pressure")


def _read_mole_fraction(raw: object) -> Floats:
    values = read_quantity(raw, of.MOLE_FRACTION)
    refuse_where(
        (values <= 0) | (values >= 1),
        "A mole fraction lies above 0 and below 1. If the table scales it, as in y x 10^5, undo "
        "that; leave out rows where nothing was detected.",
        ErrorCode.OUT_OF_RANGE,
    )
    return values


PRESSURE_DESCRIPTION = "In pure CO2 it may be left out, and then follows from `density`."
Solvents = Annotated[
    Labels,
    *reads(_read_solvents, {"anyOf": [TEXT_SCHEMA, {"type": "array", "items": TEXT_SCHEMA}]}),
]
GivenDensity = Annotated[Floats, *column(of.SOLVENT_DENSITY, positive=True, nullable=True)]
GivenViscosity = Annotated[Floats, *column(of.VISCOSITY, positive=True, nullable=True)]
_Uncertainty = Annotated[
    Written,
    *reads(
        lambda raw: read_written(raw, nullable=True),
        quantity_schema("the measured column's SI unit", nullable=True),
    ),
]


class Data(Schema):
    """A state and one measured column. A single value holds for every row."""

    temperature: Annotated[Floats, *column(of.TEMPERATURE, positive=True)]
    pressure: Annotated[Floats, *column(of.PRESSURE, positive=True)] | None = Field(
        None, description=PRESSURE_DESCRIPTION
    )
    mole_fraction: (
        Annotated[Floats, *reads(_read_mole_fraction, quantity_schema("mol/mol"))] | None
    ) = None
    concentration: Annotated[Floats, *column(of.CONCENTRATION, positive=True)] | None = None
    mass_ratio: Annotated[Floats, *column(of.MASS_RATIO, positive=True)] | None = None
    diffusivity: Annotated[Floats, *column(of.DIFFUSIVITY, positive=True)] | None = None
    uncertainty: _Uncertainty | None = Field(
        None, description="Standard uncertainty: absolute, or relative when its unit is %."
    )
    density: GivenDensity | None = None
    viscosity: GivenViscosity | None = None
    solvent: Solvents | None = Field(None, description="For diffusion. The default is co2.")
    cosolvents: Cosolvents = None

    @property
    def quantity(self) -> str:
        measured = [name for name in MEASURED_QUANTITIES if getattr(self, name) is not None]
        if not measured:
            detail = f"The data need a measured column: one of {', '.join(MEASURED_QUANTITIES)}."
            raise FieldError(ErrorCode.MISSING_FIELD, detail)
        if len(measured) > 1:
            raise invalid(f"Give one measured column, not {' and '.join(measured)}.", measured[1])
        return measured[0]

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        _ = self.columns  # Building them checks them, and here a refusal gets its field's path.
        return self

    @cached_property
    def columns(self) -> dict[str, NDArray[Any]]:
        """In SI and of equal length, as they are stored. NaN stands for an empty cell."""
        quantity = self.quantity
        sent = {
            **self.stated(),
            "uncertainty": self.uncertainty.values if self.uncertainty else None,
            "cosolvents": None,
            **as_columns(self.cosolvents),
        }
        if (check_lengths(sent) or 1) > (most := LIMITS.get().max_dataset_rows):
            raise FieldError(ErrorCode.TOO_LARGE, f"A dataset holds at most {most:,} rows.")
        solvent = np.array(CO2_NAME, dtype=object) if self.solvent is None else self.solvent
        is_diffusion = MEASURED_QUANTITIES[quantity] is Kind.DIFFUSION
        if not is_diffusion and np.any(solvent != CO2_NAME):
            raise invalid("Solubility data are taken in CO2 only.", "solvent")
        check_blend(self.cosolvents, solvent, needs_co2=not is_diffusion)
        if self.uncertainty:
            try:
                sent["uncertainty"] = _absolute(self.uncertainty, quantity, sent[quantity])
            except FieldError as error:
                raise error.under("uncertainty") from None
        columns = broadcast({**sent, "solvent": solvent if is_diffusion else None})
        if self.pressure is None:
            check_density_fixes_state(self.density, self.cosolvents, solvent)
            pressure, errors = co2_pressure(columns["temperature"], columns["density"])
            for row, fault in errors.items():
                raise FieldError(fault.code, fault.cause, *fault.loc, row)
            columns = {"temperature": columns["temperature"], "pressure": pressure} | columns
        return {n: c for n, c in columns.items() if n == "solvent" or not np.isnan(c).all()}


def _absolute(uncertainty: Written, quantity: str, measured: Floats) -> Floats:
    refuse_where(uncertainty.values < 0, "An uncertainty cannot be negative.")
    relative = [it for it in uncertainty.units if it and common(it) == unit_named("%")]
    others = {unit: where for unit, where in uncertainty.units.items() if unit not in relative}
    values = to_si(replace(uncertainty, units=others), replace(of.BY_FIELD[quantity], slip=None))
    with np.errstate(over="ignore"):
        for unit in relative:
            values = np.where(uncertainty.units[unit], values / 100 * measured, values)
    stated = np.broadcast_to(~np.isnan(values), np.broadcast(values, measured).shape)
    if np.isinf(values).any() or np.sum(values > measured) > stated.sum() / 2:
        raise FieldError(
            ErrorCode.UNIT_SLIP,
            "Most uncertainties exceed their measured value. A bare uncertainty is absolute and "
            'in SI; a relative one is written "3 %".',
            remedy='A list is written {"value": [...], "unit": "%"}.',
        )
    return values
