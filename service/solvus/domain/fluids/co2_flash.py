"""Find the state of CO2 from any two of its six state variables."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import CoolProp
import numpy as np
import scipy
from CoolProp.CoolProp import AbstractState, generate_update_pair

from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.fluids.pure import CO2, LIMIT_SLACK
from solvus.domain.numerics.roots import all_roots

STATE_VARIABLES = {
    "temperature": CoolProp.iT,
    "pressure": CoolProp.iP,
    "density": CoolProp.iDmass,
    "enthalpy": CoolProp.iHmass,
    "entropy": CoolProp.iSmass,
    "vapor_fraction": CoolProp.iQ,
}

SATURATED = 1e-10
"""A vapor_fraction that was solved for, and is this near to 0 or 1, is that."""
HIGHEST_DENSITY = 1620.0
"""In kg/m3. No fluid state within the equation's range is so dense."""
# Span and Wagner's measured value, which the handbooks print. Their equation gives 14 Pa more.
_PUBLISHED_TRIPLE_PRESSURE = 517_950.0
# A little wider than the range, so that rounding hides no root at its very end.
_COLDEST = CO2.triple_temperature * (1 - LIMIT_SLACK / 2)
_HOTTEST = CO2.max_temperature * (1 + LIMIT_SLACK / 2)
# Crowded towards the critical point, where the saturated properties turn fastest.
_SATURATION_TEMPERATURES = CO2.critical_temperature - np.concatenate(
    [
        np.linspace(1, 0.1, 36) ** 2 * (CO2.critical_temperature - _COLDEST),
        np.geomspace(0.5, 1e-8, 30),
    ]
)
# How closely a state must give back its two values: to stand unpolished, and to stand at all.
_EXACT, _ROUND_TRIP_TOLERANCE = 1e-9, 1e-6


@dataclass(slots=True)
class Flash:
    """`state` is this thread's CoolProp state: read it before the next flash."""

    state: AbstractState
    other_solutions: tuple[tuple[float, float], ...] = ()
    """Temperature (K) and pressure (Pa) of other states that have the same two values."""


def flash(given: Mapping[str, float]) -> Flash:
    """The fluid state with two given `STATE_VARIABLES`; of several, the one at the lowest pressure.

    Values are in SI by mass, with enthalpy and entropy on the IIR reference. It refuses a solid, a
    state below the triple point or beyond the equation's range, a temperature and pressure on the
    saturation line, and any solution that does not give back the two values. The published
    triple pressure, 0.51795 MPa, stands for the equation's own. Span and Wagner (1996), through
    CoolProp.

    The IIR reference is 200 kJ/kg for the saturated liquid at 0 C:

    >>> round(flash({"temperature": 273.15, "vapor_fraction": 0}).state.hmass(), -1)
    200000.0
    """
    if given.keys() == {"temperature", "pressure"}:
        temperature, pressure = given["temperature"], given["pressure"]
        state = CO2.at(temperature, pressure)
        # The isotherm is so flat here that CoolProp's density can be 2 % off.
        if 0 <= temperature - CO2.critical_temperature < 1e-3 and CO2.is_near_critical(
            np.array(temperature), np.array(state.rhomass())
        ):
            return _along_isotherm(temperature, "pressure", pressure)
        return Flash(state)
    try:
        return _checked_flash(given)
    except SolvusError:
        lowest = _PUBLISHED_TRIPLE_PRESSURE * (1 - LIMIT_SLACK)
        if not lowest <= given.get("pressure", 0) < CO2.triple_pressure:
            raise
    return _checked_flash({**given, "pressure": CO2.triple_pressure})


def _checked_flash(given: Mapping[str, float]) -> Flash:
    _check_inputs(given)
    try:
        found = _solve(given)
    except ValueError:
        raise _no_state(given) from None
    state = found.state
    try:
        # The melting line starts 14 Pa too low, and would cut off the coldest two phases.
        if 0 <= state.Q() <= 1:
            CO2.check_temperature(state.T())
        else:
            CO2.check_fluid(state.T(), state.p())
    except SolvusError as error:
        raise error.at(next(reversed(list(given)))) from None
    if not _reproduces(state, given, _ROUND_TRIP_TOLERANCE):
        raise _no_state(given)
    return found


def _check_inputs(given: Mapping[str, float]) -> None:
    if "temperature" in given:
        CO2.check_temperature(given["temperature"])
    if "pressure" in given:
        CO2.check_pressure(given["pressure"])
    if given.get("density", 1) <= 0:
        raise SolvusError(ErrorCode.OUT_OF_RANGE, "A density must be above 0.", ("density",))
    if "vapor_fraction" not in given:
        return
    loc = ("vapor_fraction",)
    if not 0 <= given["vapor_fraction"] <= 1:
        raise SolvusError(ErrorCode.OUT_OF_RANGE, "A vapor_fraction lies between 0 and 1.", loc)
    if (
        given.get("temperature", 0) >= CO2.critical_temperature
        or given.get("pressure", 0) >= CO2.critical_pressure
    ):
        raise SolvusError(
            ErrorCode.OUT_OF_RANGE,
            f"CO2 has one phase only above its critical point ({CO2.critical_temperature:.7g} K, "
            f"{CO2.critical_pressure / 1e6:.5g} MPa), so it has no vapor_fraction there.",
            loc,
        )
    if given.get("pressure", np.inf) < CO2.triple_pressure * (1 - 1e-9):
        raise _dry_ice(given["pressure"])


def _solve(given: Mapping[str, float]) -> Flash:
    # CoolProp lacks these pairs, or covers them in part, as they can have several solutions.
    if given.keys() == {"temperature", "enthalpy"}:
        return _along_isotherm(given["temperature"], "enthalpy", given["enthalpy"])
    if "vapor_fraction" in given:
        if given.keys() & {"temperature", "pressure"}:
            return Flash(_by_coolprop(given))
        (name,) = given.keys() - {"vapor_fraction"}
        return _along_saturation(given["vapor_fraction"], name, given[name])
    # Near the critical point and the range's edges, CoolProp's iterations stop short or fail.
    with suppress(ValueError):
        rough = _by_coolprop(given)
        if _reproduces(state := _at(rough.T(), rough.rhomass()), given, _EXACT):
            return Flash(_rounded_to_saturation(state))
    if "temperature" in given:
        (name,) = given.keys() - {"temperature"}
        return _along_isotherm(given["temperature"], name, given[name])
    if "pressure" in given:
        _check_isobar(given)
    return Flash(_rounded_to_saturation(_by_bracketing(given)))


def _by_coolprop(given: Mapping[str, float]) -> AbstractState:
    (first, first_value), (second, second_value) = given.items()
    pair = generate_update_pair(
        STATE_VARIABLES[first], first_value, STATE_VARIABLES[second], second_value
    )
    return CO2.update(*pair)


def _at(temperature: float, density: float) -> AbstractState:
    """The stable state, in one phase or two. It takes no iteration, so it holds everywhere."""
    return CO2.update(CoolProp.DmassT_INPUTS, density, temperature)


def _rounded_to_saturation(state: AbstractState) -> AbstractState:
    temperature, density, fraction = state.T(), state.rhomass(), state.Q()
    if temperature >= CO2.critical_temperature or SATURATED < fraction < 1 - SATURATED:
        return state
    is_vapor = density < CO2.critical_density
    saturated = CO2.update(CoolProp.QT_INPUTS, float(is_vapor), temperature)
    if 0 <= fraction <= 1 or abs(density / saturated.rhomass() - 1) < SATURATED / 10:
        return saturated
    return _at(temperature, density)


def _by_bracketing(given: Mapping[str, float]) -> AbstractState:
    """From two of pressure, entropy, enthalpy and density, by Brent's method.

    At one density, each of the first three rises with temperature, in one phase or two. And along
    an isobar or an isentrope, the other value moves one way with density.
    """
    held, other = (it for it in ("pressure", "entropy", "enthalpy", "density") if it in given)

    def excess(name: str, temperature: float, density: float) -> float:
        return _at(temperature, density).keyed_output(STATE_VARIABLES[name]) - given[name]

    def temperature_at(density: float) -> float:
        return float(
            scipy.optimize.brentq(
                lambda at: excess(held, at, density), _COLDEST, _HOTTEST, xtol=1e-14
            )
        )

    def miss(log_density: float) -> float:
        density = float(np.exp(log_density))
        if excess(held, _COLDEST, density) > 0:
            return -1e7
        if excess(held, _HOTTEST, density) < 0:
            return 1e7
        return excess(other, temperature_at(density), density)

    least, most = np.log([1e-12, HIGHEST_DENSITY])
    density = given.get("density") or np.exp(scipy.optimize.brentq(miss, least, most, xtol=1e-14))
    return _at(temperature_at(density), density)


def _along_isotherm(temperature: float, name: str, value: float) -> Flash:
    def state_at(log_density: float) -> AbstractState:
        return _at(temperature, float(np.exp(log_density)))

    dense = np.linspace(30, _highest_fluid_density(temperature) * (1 + 1e-7), 40)
    densities = np.concatenate([np.geomspace(1e-6, 10, 8), dense])
    key, grid, roots = STATE_VARIABLES[name], np.log(densities), []
    if temperature < CO2.critical_temperature:
        # A cold isotherm's enthalpy is least at the saturated liquid, where a root only touches 0.
        liquid = CO2.update(CoolProp.QT_INPUTS, 0, temperature)
        corner = float(np.log(liquid.rhomass()))
        grid = np.union1d(grid, [corner])
        roots = [corner] if _reproduces(liquid, {name: value}, _EXACT) else []
    crossings = all_roots(lambda at: state_at(at).keyed_output(key) - value, grid)
    roots = sorted(roots + [it for it in crossings if not roots or abs(it - roots[0]) > 1e-6])
    return _first_of(roots, lambda at: _rounded_to_saturation(state_at(at)))


def _highest_fluid_density(temperature: float) -> float:
    pressure = CO2.max_pressure
    if temperature < CO2.melting_temperature(pressure):
        if temperature < CO2.triple_temperature + 1e-4:  # The liquid has no room of its own yet.
            return CO2.update(CoolProp.QT_INPUTS, 0, temperature).rhomass()
        pressure = CO2.state.melting_line(CoolProp.iP, CoolProp.iT, temperature)
    return CO2.update(CoolProp.PT_INPUTS, pressure, temperature).rhomass()


def _along_saturation(vapor_fraction: float, name: str, value: float) -> Flash:
    def state_at(temperature: float) -> AbstractState:
        return CO2.update(CoolProp.QT_INPUTS, vapor_fraction, temperature)

    key = STATE_VARIABLES[name]
    roots = all_roots(lambda at: state_at(at).keyed_output(key) - value, _SATURATION_TEMPERATURES)
    return _first_of(roots, state_at)


def _first_of(roots: list[float], state_at: Callable[[float], AbstractState]) -> Flash:
    if not roots:
        raise ValueError("no state")
    others = tuple((state.T(), state.p()) for state in map(state_at, roots[1:]))
    return Flash(state_at(roots[0]), others)


def _reproduces(state: AbstractState, given: Mapping[str, float], tolerance: float) -> bool:
    return all(
        abs(state.keyed_output(STATE_VARIABLES[name]) - value) <= tolerance * max(abs(value), 1)
        for name, value in given.items()
    )


def _dry_ice(pressure: float) -> SolvusError:
    return SolvusError(
        ErrorCode.BELOW_TRIPLE_POINT,
        f"At {pressure / 1e5:.6g} bar this state is below the triple point of CO2 "
        f"({_PUBLISHED_TRIPLE_PRESSURE / 1e5:.5g} bar, {CO2.triple_temperature:.6g} K), where "
        "dry ice forms and the equation of state ends. An outlet stays fluid above that pressure, "
        "or with a warmer inlet.",
        ("pressure",),
    )


def _check_isobar(given: Mapping[str, float]) -> None:
    """Refuse a density, enthalpy or entropy beyond those of the fluid at this pressure."""
    pressure, (name,) = given["pressure"], given.keys() - {"pressure"}
    key, melting = STATE_VARIABLES[name], CO2.melting_temperature(pressure)
    if -1e-9 < pressure / CO2.triple_pressure - 1 < 1e-4:  # The melting line starts at saturation.
        coldest = CO2.update(CoolProp.QT_INPUTS, 0, CO2.triple_temperature).keyed_output(key)
    else:
        coldest = CO2.at(melting, pressure).keyed_output(key)
    hottest = CO2.at(CO2.max_temperature, pressure).keyed_output(key)
    # As a ratio, it is 0 at the cold end and 1 at the hot one, whichever way the value runs.
    place = (given[name] - coldest) / (hottest - coldest)
    if place > 1 + LIMIT_SLACK:
        raise _no_state(given)
    if place < -LIMIT_SLACK:
        if pressure < CO2.triple_pressure:
            raise _dry_ice(pressure)
        raise SolvusError(
            ErrorCode.SOLID_PHASE,
            f"At {pressure / 1e6:.6g} MPa, CO2 freezes ({melting:.6g} K) before its {name} "
            f"reaches {given[name]:.6g}; the liquid ends at {coldest:.6g}, in SI by mass.",
            (name,),
        )


def _no_state(given: Mapping[str, float]) -> SolvusError:
    name = next(name for name in reversed(list(given)) if name != "vapor_fraction")
    values = " and ".join(f"{key} {value:.6g}" for key, value in given.items())
    return SolvusError(
        ErrorCode.OUT_OF_RANGE,
        f"No fluid state of CO2 has {values} between the triple point, the melting line, "
        f"{CO2.max_temperature:.0f} K and {CO2.max_pressure / 1e6:.0f} MPa. Values are in SI by "
        "mass, with enthalpy and entropy on the IIR reference.",
        (name,),
    )
