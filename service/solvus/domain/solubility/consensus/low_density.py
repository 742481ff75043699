"""How a curve of solubility that holds in dense CO2 goes on into the gas, where nobody measures.

In a dilute gas, the virial equation makes the logarithm of the enhancement factor E = y P/Psub
proportional to the density. That line is the gas limb. A dense curve gives way to it smoothly:

    ln(y/(1-y)) = w (dense curve) + (1 - w) (ln Psub + ln E - ln P)

Stored sets rest on `dense_share` and `gas_terms`, so those may never change.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from solvus.domain.fluids.co2_flash import flash
from solvus.domain.fluids.conditions import Conditions
from solvus.domain.fluids.cosolvents import Blend
from solvus.domain.fluids.pure import CO2
from solvus.domain.fluids.solvents import CO2_NAME
from solvus.domain.numerics.arrays import Floats, blank, same_label
from solvus.domain.solutes.sublimation import SublimationCurve

GAS_TERMS = {
    "gas_log_pressure": "1 - w. The parameter is the gas limb's ln(Psub/Pa) at 328 K",
    "gas_reciprocal_temperature": "(1 - w) t",
    "gas_log_enhancement": "(1 - w)(rho/(300 kg/m3))(328 K/T)",
}
# In kg/m3. The limb meets the dense curve here, where measurements end.
JUNCTION_DENSITY = 300.0
# Bartle's line, carried to no density, ends at ln E = a, and not at 0. His Table 1 has a = 1.7 to
# 6.9, and 3.5 as the mean of its two solutes. This deviation puts a = 0 at the 95 % bound.
_INTERCEPT, _INTERCEPT_DEVIATION = 3.5, 1.35
# Our own guesses: of ln y at the junction, of its slope in t (24 kJ/mol), and of a given ln Psub.
_JUNCTION_DEVIATION, _SLOPE_DEVIATION, _GIVEN_DEVIATION = 0.2, 0.4, 0.05
# Where Bartle's line is read off a dense curve: K and Pa.
_COLDEST, _LINE_PRESSURES = 308.0, (15e6, 22e6, 30e6)
# In K. A given sublimation curve is followed from here up, since separators are cool.
_COOL_SEPARATOR = 293.0
# In m3/kg: how far the slope of ln(y P) at low density differs from that between these densities.
_BEND_DEVIATION, _LINE_DENSITIES = 0.008, (700.0, 850.0)


def scaled_temperature(temperature: Floats) -> Floats:
    """t = (328/15)(1 - 328 K/T), which is linear in 1/T, 0 at 328 K, and gains about 1 in 15 K."""
    return 328 / 15 * (1 - 328 / temperature)


def dense_share(density: Floats) -> Floats:
    """The share w of the dense curve, from the density in kg/m3. The gas limb has the rest.

        w = 1/(1 + (250/rho)^6)

    The form is our own. It leaves measured densities to the dense curve, and separators to the gas.

    >>> dense_share(np.array([125.0, 250.0, 500.0])).round(3)
    array([0.015, 0.5  , 0.985])
    """
    cube = density * density * density
    share: Floats = cube * cube / (cube * cube + 250**6)
    return share


def gas_terms(temperature: Floats, density: Floats) -> tuple[Floats | float, Floats, Floats]:
    """The functions that the gas limb's coefficients multiply, from T in K and rho in kg/m3.

        ln(y P/Pa) = g1 + g2 t + g3 (rho/300)(328/T)

    The first two terms are ln Psub, by Clausius and Clapeyron. The third is ln E, with T ln E
    linear in the density as in Mendez-Santiago and Teja, but through the origin.
    """
    return 1.0, scaled_temperature(temperature), density / temperature * (328 / JUNCTION_DENSITY)


@dataclass(frozen=True)
class GasLimb:
    """How the coefficients of `gas_terms` follow from a dense curve's ln y at some `states`.

    coefficients = offset + slopes @ ln y(states) + deviations @ (standard normal)
    """

    states: Conditions
    offset: Floats
    slopes: Floats
    deviations: Floats


def gas_limb(temperature: float, sublimation: SublimationCurve | None = None) -> GasLimb:
    """The gas limb for a curve whose lowest densities were measured at this temperature, in K.

    Three conditions set its three coefficients. Here ln(y P) = A + B rho + H t is Bartle's line
    through the dense curve, at 15 to 30 MPa.

    1. At 300 kg/m3 and this temperature, it meets the dense curve.
    2. Its slope in t there is H. With a `sublimation` curve, its Psub has that curve's slope.
    3. ln E = a + 300 B there, with a = 3.5 from Table 1 of Bartle et al., J. Phys. Chem. Ref. Data
       20, 713 (1991). With a `sublimation` pressure, even at one temperature, its Psub is that.
    """
    states = _states(temperature)
    t, log_pressure = scaled_temperature(states.temperature), np.log(states.pressure)
    junction, no_curve = _line_at(states.temperature[0], JUNCTION_DENSITY), np.zeros(len(t))
    # Rows that take ln(y P) at the states to its value at the junction, and to H and 300 B.
    design = np.column_stack([np.ones(len(t)), t, states.density / JUNCTION_DENSITY])
    design[0] = 0
    meets, (_, slope, rise) = np.eye(len(t))[0], np.linalg.pinv(design)
    # Each condition: a sum of the limb's coefficients = a row @ ln(y P) + a number +- a deviation.
    conditions = [
        (junction, meets, 0.0, _JUNCTION_DEVIATION),
        ([0, 1, -15 / 328], slope, 0.0, _SLOPE_DEVIATION),
        ([0, 0, junction[2]], rise, _INTERCEPT, _INTERCEPT_DEVIATION),
    ]
    if sublimation:
        given = _line_through(sublimation, states.temperature[0])
        conditions[-len(given) :] = [
            (_line_at(kelvin, 0.0), no_curve, value, deviation)
            for kelvin, value, deviation in given
        ]
    sums, rows, numbers, deviations = (np.array(it) for it in zip(*conditions, strict=True))
    solve = np.linalg.inv(sums)
    return GasLimb(
        states, solve @ (rows @ log_pressure + numbers), solve @ rows, solve * deviations
    )


def bends_below(measured: Conditions) -> tuple[Conditions, Floats, Floats]:
    """Bartle's rule, that ln(y P) is linear in density, as evidence on a curve below its data.

        slope of ln(y P) in rho, on a stretch below the data = that at 700 to 850 kg/m3 +- 0.008

    There are two stretches down to 300 kg/m3, on the coldest isotherm and on the hottest. It gives
    some states, a row for each stretch that takes ln(y P) there to the difference of those slopes,
    and that difference's standard deviation in m3/kg. The deviation is our own: a tighter one does
    worse on measurements that were left out.
    """
    states: list[tuple[float, float, float]] = []
    bends = []
    for kelvin in sorted({measured.temperature.min(), measured.temperature.max()}):
        lowest = measured.density[np.abs(measured.temperature - kelvin) < 3].min()
        stretch = (min(lowest, _LINE_DENSITIES[1]) - JUNCTION_DENSITY) / 2
        if stretch > 15:
            densities = [*(JUNCTION_DENSITY + stretch * np.arange(3)), *_LINE_DENSITIES]
            states += [_at_density(kelvin, it) for it in densities]
            slopes = np.diff(np.eye(5), axis=0)
            bends.append(slopes[:2] / stretch - slopes[3] / np.ptp(_LINE_DENSITIES))
    rows = np.zeros((2 * len(bends), len(states)))
    for index, bend in enumerate(bends):
        rows[2 * index : 2 * index + 2, 5 * index : 5 * index + 5] = bend
    return _in_co2(states), rows, np.full(len(rows), _BEND_DEVIATION)


def extend_to_low_density(
    dense_curve: Callable[[Conditions], Floats], limb: GasLimb, at: Conditions
) -> tuple[Floats, Floats]:
    """Any dense curve of ln(y/(1-y)) in pure CO2, made to hold down to 1 bar, as `consensus` does.

    Gives the value at each point, and the variance that the gas limb adds to it. The value is
    linear in `dense_curve`, so that curve's own errors pass through it likewise. It takes y as
    small in the gas, where Psub must be well under P.

    Bartle's line for naphthalene at 308 K, with the sublimation pressure of 29 Pa. At 0.1 bar the
    enhancement factor is 1, where the line alone would give 11:

    >>> from solvus.domain.fluids.examples import co2_at
    >>> def line(at):
    ...     return np.log(29 / at.pressure) + 2.392 + 8.00e-3 * at.density
    >>> limb = gas_limb(308, SublimationCurve([308], [29], None))
    >>> log_y, _ = extend_to_low_density(line, limb, co2_at(308, 1e4))
    >>> (np.exp(log_y) * 1e4 / 29).round(2)
    array([1.])
    """
    share = dense_share(at.density)
    terms = np.column_stack(np.broadcast_arrays(*gas_terms(at.temperature, at.density)))
    gas = terms @ (limb.offset + limb.slopes @ dense_curve(limb.states)) - np.log(at.pressure)
    variance = (1 - share) ** 2 * ((terms @ limb.deviations) ** 2).sum(axis=1)
    return share * dense_curve(at) + (1 - share) * gas, variance


def _line_at(temperature: float, density: float) -> list[float]:
    return [float(it) for it in gas_terms(np.array(temperature), np.array(density))]


def _line_through(curve: SublimationCurve, hottest: float) -> list[tuple[float, float, float]]:
    """Points that fix the line nearest to the curve: T, ln Psub and its standard deviation."""
    if not curve.has_slope:
        kelvin = np.array(curve.kelvin)
        return [(kelvin[0], curve.log_pressure(kelvin)[0], _GIVEN_DEVIATION)]
    kelvin = np.linspace(_COOL_SEPARATOR, hottest, 9)
    given, t = curve.log_pressure(kelvin), scaled_temperature(kelvin)
    line = np.polyval(np.polyfit(t, given, 1), t)
    deviation = float(np.hypot(_GIVEN_DEVIATION, np.abs(line - given).max()))
    return [(kelvin[end], line[end], deviation) for end in (0, -1)]


def _states(temperature: float) -> Conditions:
    """The junction, and then two isotherms of the dense fluid, 10 to 20 K apart."""
    hot = max(temperature, _COLDEST + 10)
    states = [_at_density(hot, JUNCTION_DENSITY)]
    for kelvin in (hot, max(hot - 20, _COLDEST)):
        states += [(kelvin, it, CO2.at(kelvin, it).rhomass()) for it in _LINE_PRESSURES]
    return _in_co2(states)


def _at_density(temperature: float, density: float) -> tuple[float, float, float]:
    """Below 308 K that temperature stands in, since a liquid has no such densities."""
    kelvin = max(temperature, _COLDEST)
    return kelvin, flash({"temperature": kelvin, "density": density}).state.p(), density


def _in_co2(states: Sequence[tuple[float, float, float]]) -> Conditions:
    t, p, density = np.reshape(states, (-1, 3)).T
    return Conditions(t, p, density, blank(len(t)), same_label(CO2_NAME, len(t)), Blend())
