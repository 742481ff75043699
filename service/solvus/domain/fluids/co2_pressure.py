"""The pressure of pure CO2 whose state is given as temperature and density."""

import numpy as np

from solvus.domain.errors import ErrorCode, PointErrors, SolvusError
from solvus.domain.fluids.co2_density import BLOCK
from solvus.domain.fluids.co2_flash import flash
from solvus.domain.fluids.pure import CO2
from solvus.domain.fluids.span_wagner import (
    GAS_CONSTANT,
    REDUCING_DENSITY,
    REDUCING_TEMPERATURE,
    residual,
)
from solvus.domain.numerics.arrays import Floats, blank, indices_of
from solvus.domain.numerics.time_limit import check_time, in_blocks

# Within these, and above the critical temperature, CO2 is one fluid phase at under 800 MPa.
_HOTTEST, _DENSEST = 600.0, 1200.0


def co2_pressure(temperature: Floats, density: Floats) -> tuple[Floats, PointErrors]:
    """Pressure in Pa, from the temperature in K and the density in kg/m3.

        P = rho R T (1 + delta d(alpha_r)/d(delta))

    It is NaN, with an error, where the density is that of a solid, or lies between those of the
    saturated liquid and vapour. Span and Wagner (1996).

    >>> pressure, _ = co2_pressure(np.array([353.15]), np.array([745.61]))
    >>> (pressure / 1e6).round(1)
    array([30.])
    """
    pressure, errors = blank(len(temperature)), {}
    is_hot = (temperature > CO2.critical_temperature + 1) & (temperature < _HOTTEST)
    ordinary = np.flatnonzero(is_hot & (density > 0) & (density < _DENSEST))
    for block in in_blocks(len(ordinary), BLOCK):
        rows = ordinary[block]
        reduced = REDUCING_TEMPERATURE / temperature[rows], density[rows] / REDUCING_DENSITY
        factor = 1 + residual(*reduced, with_temperature=False).d
        pressure[rows] = factor * density[rows] * GAS_CONSTANT * temperature[rows]
    for index in indices_of(np.isnan(pressure) & np.isfinite(temperature + density)):
        check_time()
        try:
            pressure[index] = _one_pressure(temperature.item(index), density.item(index))
        except SolvusError as error:
            errors[index] = error.at(*error.loc)  # A copy, which holds no traceback.
    return pressure, errors


def _one_pressure(temperature: float, density: float) -> float:
    state = flash({"temperature": temperature, "density": density}).state
    if 0 <= state.Q() <= 1:
        detail = (
            f"At {temperature:.6g} K and {density:.6g} kg/m3, CO2 is liquid and vapour together."
        )
        raise SolvusError(ErrorCode.OUT_OF_RANGE, detail, ("density",))
    return float(state.p())
