"""States of CO2 from pressure with enthalpy or entropy, over arrays.

Two phases follow from the lever rule, and one phase from a table's guess and Newton's method. A
state comes back only where it is sure to be the stable one. Elsewhere it is NaN, and `flash` finds
it or says why there is none: at the range's edge and beyond, and at the critical point itself.
"""

from collections.abc import Collection
from functools import cache

import numpy as np
import scipy

from solvus.domain.fluids.co2_batch import HelmholtzStates, properties_at
from solvus.domain.fluids.co2_density import BLOCK, is_well_within
from solvus.domain.fluids.co2_flash import HIGHEST_DENSITY, SATURATED
from solvus.domain.fluids.co2_saturation import (
    SATURATION_NODES,
    saturated_densities,
    saturation_temperature,
    vapor_pressure,
)
from solvus.domain.fluids.pure import CO2
from solvus.domain.fluids.span_wagner import GAS_CONSTANT
from solvus.domain.numerics.arrays import Floats, blank
from solvus.domain.numerics.time_limit import in_blocks

CALORIC = ("enthalpy", "entropy")

# The table's nodes are evenly spaced in asinh((x - centre)/width), from the first x to the last.
# Each axis has its centre, width, first x, last x and number of nodes.
_AXES = {
    "temperature": (305.0, 20.0, CO2.triple_temperature, CO2.max_temperature, 130),
    "log_pressure": (np.log(8e6), 0.45, np.log(1e3), np.log(CO2.max_pressure), 200),
    "enthalpy": (330e3, 150e3, 70e3, 2200e3, 400),
    "entropy": (1430.0, 700.0, 300.0, 5100.0, 400),
}
# After a Newton step this small, the error is about its square. Near the critical point, where the
# bulk modulus is low, the surface bends too sharply for that.
_LAST_STEP, _LAST_CRITICAL_STEP, _LOW_MODULUS, _MOST_STEPS = 3e-6, 1e-10, 0.03, 20
_LEAST_MODULUS = 1e-9


def isobaric_properties(
    pressure: Floats, name: str, value: Floats, names: Collection[str]
) -> dict[str, Floats]:
    """`temperature`, `density`, `vapor_fraction` and the others in `names`, at pressures in Pa and
    values of the `CALORIC` property `name`. All is in SI by mass.

        vapor_fraction = (value - liquid's)/(vapour's - liquid's)

    Volume, enthalpy and entropy are shared by that lever rule, and two phases have no other
    property. All are NaN at the points that are left to `flash`.

    >>> found = isobaric_properties(np.array([5e6, 20e6]), "enthalpy", np.full(2, 300e3), [])
    >>> found["temperature"].round(1), found["vapor_fraction"].round(3)
    (array([287.4, 323.1]), array([0.346,   nan]))
    """
    others = {*names} - {"temperature", "density", "vapor_fraction"}
    with np.errstate(all="ignore"):
        columns = _coexisting(pressure, name, value)
        temperature, density, fraction = (
            columns[it] for it in ("temperature", "density", "vapor_fraction")
        )
        rows = np.flatnonzero(np.isnan(fraction))
        temperature[rows], density[rows] = _one_phase(pressure[rows], name, value[rows])
    rows = np.flatnonzero((density > 0) & ~((fraction > 0) & (fraction < 1)))
    for other, values in properties_at(temperature[rows], density[rows], others).items():
        columns.setdefault(other, blank(len(pressure)))[rows] = values
    return columns


def _saturated(temperature: Floats) -> list[dict[str, Floats]]:
    """The liquid's and the vapour's properties that the lever rule holds for."""
    return [
        properties_at(temperature, density, CALORIC) | {"volume": 1 / density}
        for density in saturated_densities(temperature)
    ]


@cache
def _dome(name: str) -> tuple[Floats, Floats, Floats]:
    """Pressures, and the values between which there may be two phases, with room to spare."""
    liquid, vapor = (it[name] for it in _saturated(SATURATION_NODES))
    margin = 0.003 * (vapor[0] - liquid[0])
    return vapor_pressure(SATURATION_NODES), liquid - margin, vapor + margin


def _coexisting(pressure: Floats, name: str, value: Floats) -> dict[str, Floats]:
    keys = ("temperature", "density", "vapor_fraction", *CALORIC)
    columns = dict(zip(keys, blank((len(keys), len(pressure))), strict=True))
    pressures, *edges = _dome(name)
    least, most = (np.interp(pressure, pressures, it, np.nan, np.nan) for it in edges)
    rows = np.flatnonzero((value > least) & (value < most))
    if not len(rows):
        return columns
    temperature = saturation_temperature(pressure[rows])
    liquid, vapor = _saturated(temperature)
    fraction = (value[rows] - liquid[name]) / (vapor[name] - liquid[name])
    for end in (0, 1):
        fraction[np.abs(fraction - end) < SATURATED] = end
    found = {key: liquid[key] + fraction * (vapor[key] - liquid[key]) for key in liquid}
    found |= {
        "temperature": temperature,
        "density": 1 / found["volume"],
        "vapor_fraction": fraction,
    }
    inside = (fraction >= 0) & (fraction <= 1)
    for key, column in columns.items():
        column[rows[inside]] = found[key][inside]
    return columns


def _one_phase(pressure: Floats, name: str, value: Floats) -> tuple[Floats, Floats]:
    places = np.array([_place("log_pressure", np.log(pressure)), _place(name, value)])
    temperature, density = (
        np.exp(scipy.ndimage.map_coordinates(it, places, order=1, mode="nearest"))
        for it in _table(name)
    )
    is_sure, open_rows = np.zeros(len(pressure), bool), np.arange(len(pressure))
    for _ in range(_MOST_STEPS):
        for block in in_blocks(len(open_rows), BLOCK):
            rows = open_rows[block]
            states = HelmholtzStates(temperature[rows], density[rows])
            steps = _newton_step(states, pressure[rows], name, value[rows])
            size, modulus = np.abs(steps).max(axis=0), states.bulk_modulus
            temperature[rows], density[rows] = (states.temperature, states.density) * np.exp(
                steps / np.maximum(size / 0.1, 1)
            )
            last = np.where(modulus > _LOW_MODULUS, _LAST_STEP, _LAST_CRITICAL_STEP)
            is_sure[rows] = (size < last) & (modulus > _LEAST_MODULUS)
        open_rows = open_rows[~is_sure[open_rows]]
        if not len(open_rows):
            break
    is_sure &= is_well_within(temperature, pressure)
    # The equation has other roots between the saturated densities.
    cold = np.flatnonzero(is_sure & (temperature < CO2.critical_temperature))
    liquid, vapor = saturated_densities(temperature[cold])
    is_sure[cold] = (density[cold] > liquid) | (density[cold] < vapor)
    return np.where(is_sure, temperature, np.nan), np.where(is_sure, density, np.nan)


def _newton_step(states: HelmholtzStates, pressure: Floats, name: str, value: Floats) -> Floats:
    """The steps x in ln T and y in ln rho, with the thermal pressure A and the bulk modulus K.

    They solve dP/(rho R T) = A x + K y and ds/R = (cv/R) x - A y.
    """
    a, k, cv = states.thermal_pressure, states.bulk_modulus, states.cv / GAS_CONSTANT
    energy = GAS_CONSTANT * states.temperature
    compression = pressure / (states.density * energy) - states.compressibility_factor
    # T ds = dh - dP/rho turns a step in enthalpy into one in entropy.
    if name == "enthalpy":
        heating = (value - states.enthalpy) / energy - compression
    else:
        heating = (value - states.entropy) / GAS_CONSTANT
    return np.array([a * compression + k * heating, cv * compression - a * heating]) / (
        a * a + k * cv
    )


def _place(axis: str, value: Floats) -> Floats:
    centre, width, *ends, size = _AXES[axis]
    first, last = np.arcsinh((np.array(ends) - centre) / width)
    share = (np.arcsinh((value - centre) / width) - first) / (last - first)
    return np.asarray(np.fmin(np.fmax(share, 0), 1) * (size - 1))


def _nodes(axis: str) -> Floats:
    centre, width, *ends, size = _AXES[axis]
    first, last = np.arcsinh((np.array(ends) - centre) / width)
    return np.asarray(centre + width * np.sinh(np.linspace(first, last, size)))


@cache
def _isobars() -> tuple[Floats, Floats]:
    """Temperatures and densities, with a row for each pressure of the table.

    Pressure is explicit in temperature and density, so each isotherm is only interpolated.
    """
    temperatures, pressures, densities = _nodes("temperature"), np.exp(_nodes("log_pressure")), []
    for temperature, liquid, vapor in zip(
        temperatures, *saturated_densities(temperatures), strict=True
    ):
        gas = vapor * np.linspace(1e-3, 1, 50) ** 2
        dense = liquid + (HIGHEST_DENSITY - liquid) * np.linspace(0, 1, 110) ** 1.3
        density = np.append(gas, dense)
        states = HelmholtzStates(np.full_like(density, temperature), density)
        pressure = states.compressibility_factor * density * GAS_CONSTANT * temperature
        densities.append(np.interp(pressures, pressure, density))
    return np.tile(temperatures, (len(pressures), 1)), np.transpose(densities)


@cache
def _table(name: str) -> Floats:
    """ln T and ln rho, by pressure and `name`. Across two phases, it only joins the two sides."""
    temperature, density = _isobars()
    values = properties_at(temperature.ravel(), density.ravel(), [name])[name]
    isobars, nodes = values.reshape(density.shape), _nodes(name)
    return np.array(
        [
            [np.interp(nodes, *isobar) for isobar in zip(isobars, np.log(it), strict=True)]
            for it in (temperature, density)
        ]
    )
