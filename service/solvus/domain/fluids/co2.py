"""Properties of CO2 over a batch of states, from the Span-Wagner equation."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import CoolProp
import numpy as np
from CoolProp.CoolProp import AbstractState

from solvus.domain.errors import PointErrors, SolvusError
from solvus.domain.fluids.co2_batch import FEWEST_POINTS, batch_properties
from solvus.domain.fluids.co2_flash import flash
from solvus.domain.fluids.co2_isobaric import CALORIC, isobaric_properties
from solvus.domain.fluids.pure import CO2, NEAR_CRITICAL_DETAIL
from solvus.domain.notices import Notice, WarningCode, notice_where
from solvus.domain.numerics.arrays import Floats, Labels, Mask, blank, indices_of, number
from solvus.domain.numerics.time_limit import check_time

SOURCES = {
    "equation_of_state": "Span and Wagner (1996), through CoolProp's HEOS backend",
    "viscosity": "Laesecke and Muzny (2017)",
    "thermal_conductivity": "Huber et al. (2016)",
    "enthalpy_reference": "IIR",
}

_CONDUCTIVITY_MAX_PRESSURE = 200e6
_TWO_PHASE_DETAIL = (
    "Liquid and vapour coexist. Density, enthalpy and entropy are those of the whole; "
    "properties of a single phase are null. A vapor_fraction of 0 or 1 gives them."
)

Reader = Callable[[AbstractState], float]


def _solubility_parameter(state: AbstractState) -> float:
    """Hildebrand's: the square root of the cohesive energy density, -u_residual / v, in Pa^0.5."""
    residual_energy = state.gas_constant() * state.T() * state.tau() * state.dalphar_dTau()
    return math.sqrt(-residual_energy * state.rhomolar())


def _positive(read: Reader) -> Reader:
    """At the critical point these diverge, and rounding can give them either sign."""
    return lambda state: value if (value := read(state)) > 0 else math.nan


_OF_ANY_STATE: dict[str, Reader] = {
    "temperature": AbstractState.T,
    "pressure": AbstractState.p,
    "density": AbstractState.rhomass,
    "enthalpy": AbstractState.hmass,
    "entropy": AbstractState.smass,
    "vapor_fraction": lambda state: state.Q() if 0 <= state.Q() <= 1 else math.nan,
}
# CoolProp returns numbers for these in two phases too, such as a negative cp. They mean nothing.
_OF_ONE_PHASE: dict[str, Reader] = {
    "viscosity": AbstractState.viscosity,
    "thermal_conductivity": _positive(AbstractState.conductivity),
    "cp": _positive(AbstractState.cpmass),
    "cv": _positive(AbstractState.cvmass),
    "speed_of_sound": AbstractState.speed_sound,
    "compressibility_factor": AbstractState.compressibility_factor,
    "fugacity_coefficient": lambda state: state.fugacity_coefficient(0),
    "isothermal_compressibility": _positive(AbstractState.isothermal_compressibility),
    "joule_thomson": lambda state: state.first_partial_deriv(
        CoolProp.iT, CoolProp.iP, CoolProp.iHmass
    ),
    "solubility_parameter": _solubility_parameter,
}
_READERS = _OF_ANY_STATE | _OF_ONE_PHASE
PROPERTIES = (*_OF_ANY_STATE, "phase", *_OF_ONE_PHASE)
_FOR_THE_CHECKS = ("temperature", "pressure", "density")
_YES: Any = np.True_
_NO: Any = np.False_


@dataclass(slots=True)
class States:
    """`columns` holds NaN, or None for `phase`, where a value is undefined or a point failed."""

    columns: dict[str, Floats | Labels]
    errors: PointErrors
    notices: list[Notice]


def co2_states(given: Mapping[str, Floats], properties: Sequence[str] = PROPERTIES) -> States:
    """The `properties` of the states that two equally long columns of state variables fix.

    All is in SI by mass, with enthalpy and entropy on the IIR reference; `SOURCES` names the
    equations. They hold for the fluid from the triple point to 1100 K and 800 MPa, and thermal
    conductivity up to 200 MPa. A point beyond that has an error, and does not stop the others.
    Two numbers in place of columns give numbers.

    >>> given = {"temperature": np.array([313.15]), "pressure": np.array([10e6])}
    >>> columns = co2_states(given, ["density", "phase"]).columns
    >>> columns["density"].round(1), columns["phase"][0]
    (array([628.6]), 'supercritical')
    """
    needed, shown = _needed_and_shown(tuple(given), tuple(properties))
    solve = _solve_all if next(iter(given.values())).ndim else _solve_one
    found = solve(given, needed)
    numbers = found.numbers
    near_critical = CO2.is_near_critical(numbers["temperature"], numbers["density"])
    notices = notice_where(near_critical, WarningCode.NEAR_CRITICAL, NEAR_CRITICAL_DETAIL)
    notices += notice_where(found.two_phase, WarningCode.TWO_PHASE, _TWO_PHASE_DETAIL)
    if "thermal_conductivity" in needed:
        beyond = numbers["pressure"] > _CONDUCTIVITY_MAX_PRESSURE
        detail = "The correlation of thermal_conductivity is stated only up to 200 MPa."
        notices += notice_where(beyond, WarningCode.EXTRAPOLATED, detail)
    notices += _multiple_solutions(found.other_solutions)
    # The caller's own values come back as they were sent, without the solver's last digits.
    available: dict[str, Floats | Labels] = {**numbers, "phase": found.phases, **given}
    return States({name: available[name] for name in shown}, found.errors, notices)


@lru_cache(maxsize=256)
def _needed_and_shown(
    given: tuple[str, ...], properties: tuple[str, ...]
) -> tuple[frozenset[str], list[str]]:
    needed = frozenset([*properties, *_FOR_THE_CHECKS])
    return needed, [name for name in PROPERTIES if name in given or name in properties]


@dataclass(slots=True)
class _Solved:
    numbers: dict[str, Floats]
    phases: Any
    two_phase: Mask
    errors: PointErrors
    other_solutions: dict[int, tuple[tuple[float, float], ...]]


def _solve_one(given: Mapping[str, Floats], needed: Set[str]) -> _Solved:
    """All are numbers, here and in what it gives."""
    numbers: dict[str, Any] = {}
    try:
        found = flash({name: float(it) for name, it in given.items()})
    except SolvusError as error:
        copy = error.at(*error.loc)  # It holds no traceback.
        return _Solved(
            dict.fromkeys(needed - {"phase"}, number(math.nan)), None, _NO, {0: copy}, {}
        )
    state = found.state
    is_split = (phase := _phase(state)) == "two_phase"
    for name, read in _READERS.items():
        if name in needed:
            try:
                numbers[name] = math.nan if is_split and name in _OF_ONE_PHASE else read(state)
            except ValueError:
                numbers[name] = math.nan  # It is not defined here.
    for name in _FOR_THE_CHECKS:
        numbers[name] = number(numbers[name])
    others = {0: found.other_solutions} if found.other_solutions else {}
    return _Solved(numbers, phase, _YES if is_split else _NO, {}, others)


def _solve_all(given: Mapping[str, Floats], needed: Set[str]) -> _Solved:
    size, names = len(next(iter(given.values()))), {*needed} - {"phase"}
    left: Iterable[int] = range(size)
    two_phase, phases = np.zeros(size, dtype=bool), np.empty(size, dtype=object)
    if numbers := _in_one_go(given, names):
        left = indices_of(np.isnan(numbers["density"]))
        if (fraction := numbers.get("vapor_fraction")) is not None:
            two_phase = (fraction > 0) & (fraction < 1)
        if "phase" in needed:
            phases = _phases(numbers, two_phase)
    else:
        numbers = dict(zip(names, blank((len(names), size)), strict=False))
    found = _Solved(numbers, phases, two_phase, {}, {})
    for index in left:
        check_time()
        one = _solve_one({name: it[index] for name, it in given.items()}, numbers.keys())
        if one.errors:
            found.errors[index] = one.errors[0]
            continue
        phases[index], two_phase[index] = one.phases, one.two_phase
        for name, value in one.numbers.items():
            numbers[name][index] = value
        if one.other_solutions:
            found.other_solutions[index] = one.other_solutions[0]
    return found


def _in_one_go(given: Mapping[str, Floats], needed: set[str]) -> dict[str, Floats]:
    """NaN at the points that are left to `flash`; and empty, if all are."""
    if (pressure := given.get("pressure")) is None or len(pressure) < FEWEST_POINTS:
        return {}
    (name,) = given.keys() - {"pressure"}
    if name in CALORIC:
        numbers = isobaric_properties(pressure, name, given[name], needed - {*given})
    elif name == "temperature":
        numbers = batch_properties(given[name], pressure, needed - {*given})
    else:
        return {}
    is_done = ~np.isnan(numbers["density"])
    return numbers | {key: np.where(is_done, values, np.nan) for key, values in given.items()}


def _phases(numbers: Mapping[str, Floats], two_phase: Mask) -> Labels:
    kinds = np.where(
        numbers["temperature"] >= CO2.critical_temperature,
        2 * (numbers["pressure"] >= CO2.critical_pressure),
        numbers["density"] > CO2.critical_density,
    )
    kinds[two_phase], kinds[np.isnan(numbers["density"])] = 3, 4
    return np.array(["gas", "liquid", "supercritical", "two_phase", None], dtype=object)[kinds]


def _phase(state: AbstractState) -> str:
    vapor_fraction = state.Q()
    if 0 < vapor_fraction < 1:
        return "two_phase"
    if state.T() >= CO2.critical_temperature:
        return "supercritical" if state.p() >= CO2.critical_pressure else "gas"
    return "liquid" if state.rhomass() > CO2.critical_density else "gas"


def _multiple_solutions(others: Mapping[int, Sequence[tuple[float, float]]]) -> list[Notice]:
    if not others:
        return []
    index, states = next(iter(others.items()))
    listed = " and ".join(f"{t:.6g} K, {p / 1e6:.6g} MPa" for t, p in states)
    detail = (
        "More than one state has these two values; the one at the lowest pressure is given. "
        f"Point {index} could also be at {listed}. Another pair of inputs settles it."
    )
    return [Notice(WarningCode.MULTIPLE_SOLUTIONS, detail, tuple(others))]
