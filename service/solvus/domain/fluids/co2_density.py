"""The density of CO2 from temperature and pressure, over arrays: a table's guess, then Newton.

A large batch reads most points from a finer table, which is checked against Newton as it is made.

A density comes back only where it is sure to be the stable fluid's. Elsewhere it is NaN, and
CoolProp has the word: near the critical point, the saturation and melting lines, and the range's
edge.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import CoolProp
import numpy as np

from solvus.domain.errors import SolvusError
from solvus.domain.fluids.pure import CO2
from solvus.domain.fluids.span_wagner import (
    FLUID,
    GAS_CONSTANT,
    REDUCING_DENSITY,
    REDUCING_TEMPERATURE,
    residual,
)
from solvus.domain.numerics.arrays import Floats, Mask
from solvus.domain.numerics.patches import Patches

# The terms of a block stay in the processor's cache. With few terms, numpy's calls cost more.
BLOCK, LONG_BLOCK = 2048, 8192
_TEMPERATURES = (CO2.triple_temperature + 0.01, CO2.max_temperature)
_PRESSURES = (1e3, CO2.max_pressure * 0.999)
_MARGIN = 1e-3
# After a Newton step this small, the error is about its square.
_LAST_STEP, _MOST_STEPS = 3e-6, 8
# Of dp/drho over RT. Below it, rounding in the pressure begins to show in the density.
_LEAST_MODULUS = 0.02
_WORTH_A_TABLE, _TABLE_TOLERANCE = 20_000, 1e-10
_LAST_SATURATION = CO2.critical_temperature - 0.3
_MELTING = FLUID["ANCILLARIES"]["melting_line"]["parts"][0]


def _stretched(values: Floats) -> Floats:
    """arcsinh, which numpy takes three times as long over."""
    return np.asarray(np.log(values + np.sqrt(values * values + 1)))


def _table_coordinates(temperature: Floats, pressure: Floats) -> tuple[Floats, Floats]:
    """Coordinates that are stretched where the density changes fastest."""
    return _stretched((temperature - 312) / 25), _stretched(np.log(pressure / 1e7) / 0.45)


_ENDS = np.array(_table_coordinates(np.array(_TEMPERATURES), np.array(_PRESSURES)))


@dataclass(frozen=True)
class _Table:
    """Of ln(density), on `size` nodes in each coordinate."""

    size: int
    patches: Patches

    def density(self, temperature: Floats, pressure: Floats) -> Floats:
        found = np.empty(len(temperature))
        for start in range(0, len(found), LONG_BLOCK):
            block = slice(start, start + LONG_BLOCK)
            coordinates = _table_coordinates(temperature[block], pressure[block])
            u, v = (
                (place - first) * ((self.size - 1) / (last - first))
                for place, (first, last) in zip(coordinates, _ENDS, strict=True)
            )
            found[block] = self.patches.at(u, v)
        return np.exp(found)


def _nodes(size: int, *, between: bool = False) -> tuple[Floats, Floats]:
    lines = np.linspace(_ENDS[:, 0], _ENDS[:, 1], size)
    u, v = np.meshgrid(*((lines[1:] + lines[:-1]) / 2 if between else lines).T, indexing="ij")
    temperature, pressure = 312 + 25 * np.sinh(u.ravel()), 1e7 * np.exp(0.45 * np.sinh(v.ravel()))
    return temperature.clip(*_TEMPERATURES), pressure.clip(*_PRESSURES)


def _quadratic_table(density: Floats, size: int) -> _Table:
    return _Table(size, Patches.through(np.log(density).reshape(size, size), degree=2))


@cache
def _guesses() -> _Table:
    """CoolProp gives a coarse one, from which Newton's method quickly makes a fine one."""
    coarse, fine = 48, 320
    densities = np.full(coarse**2, np.nan)
    for index, (temperature, pressure) in enumerate(zip(*_nodes(coarse), strict=True)):
        # A solid's node gets the liquid's density at its melting point, which is a fair guess.
        with suppress(SolvusError):
            warm_enough = max(temperature, CO2.melting_temperature(pressure) + 1e-3)
            densities[index] = CO2.at(warm_enough, pressure).rhomass()
    nodes = _nodes(fine)
    guess = _quadratic_table(densities, coarse).density(*nodes)
    solved = _solve(*nodes, guess, 3 * _MOST_STEPS)
    return _quadratic_table(np.where(solved > 0, solved, guess), fine)


@cache
def _exact_table() -> _Table:
    """NaN wherever it is not as good as Newton's method. It takes half a second to make."""
    size = 400
    at_nodes, between = (
        np.log(_by_newton(*_nodes(size, between=it))).reshape(size - it, -1) for it in (False, True)
    )
    patches = Patches.through(at_nodes, degree=5)
    return _Table(size, patches.where_exact(between, _TABLE_TOLERANCE))


@cache
def _saturation() -> Floats:
    """Rows of temperature, ln(pressure), and the liquid's and the vapour's density."""
    rows = []
    for temperature in _LAST_SATURATION - np.linspace(1, 0, 300) ** 2 * (
        _LAST_SATURATION - CO2.triple_temperature
    ):
        state = CO2.update(CoolProp.QT_INPUTS, 0, temperature)
        vapor = state.saturated_vapor_keyed_output(CoolProp.iDmass)
        rows.append((temperature, np.log(state.p()), state.rhomass(), vapor))
    return np.array(rows).T


def densities(temperature: Floats, pressure: Floats) -> Floats:
    """The Span-Wagner density in kg/m3, at temperatures in K and pressures in Pa.

    It solves P = rho R T (1 + delta d(alpha_r)/d(delta)), and is NaN where it is left to CoolProp.

    >>> densities(np.array([313.15, 220.0]), np.array([20e6, 100e6])).round(1)  # the second is ice
    array([839.8,   nan])
    """
    found = np.full(len(temperature), np.nan)
    with np.errstate(all="ignore"):
        rows = np.flatnonzero(is_well_within(temperature, pressure))
        if len(rows) >= _WORTH_A_TABLE:
            found[rows] = _exact_table().density(temperature[rows], pressure[rows])
            rows = rows[np.isnan(found[rows])]
        found[rows] = _by_newton(temperature[rows], pressure[rows])
    return found


def _by_newton(temperature: Floats, pressure: Floats) -> Floats:
    return _solve(temperature, pressure, _guesses().density(temperature, pressure), _MOST_STEPS)


def is_well_within(temperature: Floats, pressure: Floats) -> Mask:
    """Where a temperature in K and a pressure in Pa lie inside the fluid's range, with a margin.

    That is from 0.01 K above the triple point to the highest temperature, and from 1 kPa to 0.1 %
    under the melting pressure or the highest pressure. A point outside may still be a fluid.
    """
    theta = np.minimum(temperature, 1e4) / _MELTING["T_0"] - 1
    melting = _MELTING["p_0"] * (1 + theta * (_MELTING["a"][0] + theta * _MELTING["a"][1]))
    within = (temperature >= _TEMPERATURES[0]) & (temperature <= _TEMPERATURES[1])
    return np.asarray(
        within
        & (pressure >= _PRESSURES[0])
        & (pressure <= np.minimum(melting * (1 - _MARGIN), _PRESSURES[1]))
    )


def _solve(temperature: Floats, pressure: Floats, guess: Floats, most_steps: int) -> Floats:
    density = nearest_density(temperature, pressure, guess, most_steps)
    cold = np.flatnonzero(temperature < CO2.critical_temperature + 0.01)
    if len(cold):
        density[cold[~_is_stable(temperature[cold], pressure[cold], density[cold])]] = np.nan
    return density


def nearest_density(
    temperature: Floats, pressure: Floats, guess: Floats, most_steps: int
) -> Floats:
    """The root in kg/m3 that Newton's method finds from a `guess`, at K and Pa, or else NaN.

    Neither the range nor the stability of the phase is checked.
    """
    tau, delta = REDUCING_TEMPERATURE / temperature, guess / REDUCING_DENSITY
    wanted = pressure / (REDUCING_DENSITY * GAS_CONSTANT * temperature)
    is_sure = np.zeros(len(tau), dtype=bool)
    open_rows = np.arange(len(tau))
    for _ in range(most_steps):
        for start in range(0, len(open_rows), BLOCK):
            rows = open_rows[start : start + BLOCK]
            now = delta[rows]
            found = residual(tau[rows], now, with_temperature=False)
            bulk_modulus = found.bulk_modulus
            step = (wanted[rows] / now - 1 - found.d) / bulk_modulus
            delta[rows] = now * (1 + step.clip(-0.3, 0.3))
            is_sure[rows] = (np.abs(step) < _LAST_STEP) & (bulk_modulus > _LEAST_MODULUS)
        open_rows = open_rows[~is_sure[open_rows]]
    return np.where(is_sure, delta * REDUCING_DENSITY, np.nan)


def _is_stable(temperature: Floats, pressure: Floats, density: Floats) -> Mask:
    """Below the critical temperature, other roots lie between the saturated densities."""
    temperatures, *columns = _saturation()
    log_pressure, liquid, vapor = (np.interp(temperature, temperatures, it) for it in columns)
    above = np.log(pressure) - log_pressure
    margin = np.where(temperature > _LAST_SATURATION, 0.03, _MARGIN)
    is_liquid = (above > margin) & (density > liquid * (1 - _MARGIN))
    return np.asarray(is_liquid | ((above < -margin) & (density < vapor * (1 + _MARGIN))))
