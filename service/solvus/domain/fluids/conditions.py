"""The solvent's density and viscosity at each point, from an equation of state or the caller."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from solvus.domain.errors import ErrorCode, PointErrors, SolvusError, quoted, suggestion
from solvus.domain.fluids.co2_batch import FEWEST_POINTS, batch_properties
from solvus.domain.fluids.cosolvents import Blend
from solvus.domain.fluids.mixture import (
    BEYOND_THE_METHOD,
    cubic_density,
    mixture_properties,
    untested,
)
from solvus.domain.fluids.phase_split import phase_split
from solvus.domain.fluids.pure import CO2, NEAR_CRITICAL_DETAIL, PureFluid
from solvus.domain.fluids.solvents import CO2_NAME, find_solvent, known_solvents
from solvus.domain.notices import Notice, WarningCode, notice_where
from solvus.domain.numerics.arrays import (
    Floats,
    Labels,
    Mask,
    Rows,
    as_column,
    blank,
    distinct,
    indices_of,
    is_nan,
    number,
    rows_by_label,
    same_label,
)
from solvus.domain.numerics.time_limit import check_time

SolventProperty = Literal["density", "viscosity"]

# Published correlations differ by up to 0.3 % in density and 3 % in viscosity, and by more
# near the critical point.
_MISMATCH: dict[SolventProperty, tuple[WarningCode, float]] = {
    "density": (WarningCode.DENSITY_MISMATCH, 0.03),
    "viscosity": (WarningCode.VISCOSITY_MISMATCH, 0.10),
}
# The cubic equation itself is that far off, in the compressible region. A mixture's viscosity is
# known well enough only to show a wrong unit.
_MIXTURE_MISMATCH: dict[SolventProperty, tuple[float, float]] = {
    "density": (0.75, 1.25),
    "viscosity": (1 / 3, 3.0),
}
_GAS_DETAIL = (
    "The solvent is a gas here, and the correlations are made for dense fluids. Check the "
    "pressure and its unit."
)
COSOLVENT_PREFIX = "cosolvents."
_NO_COSOLVENT, _ONE_CO2, _UNKNOWN = Blend(), same_label(CO2_NAME, 1), number(np.nan)


class PropertySource(StrEnum):
    """Where a solvent's density and viscosity come from."""

    REFERENCE = auto()
    PENG_ROBINSON = auto()
    GIVEN = auto()
    MIXTURE = auto()


@dataclass(slots=True)
class Points:
    """Where something was measured or is wanted. `given` columns hold NaN for an empty cell."""

    temperature: Floats
    pressure: Floats
    solvent: Labels
    given: Mapping[SolventProperty, Floats] = field(default_factory=dict)
    blend: Blend = _NO_COSOLVENT

    @classmethod
    def one_in_co2(cls, temperature: float, pressure: float) -> "Points":
        """One state of pure CO2, in K and Pa, as numbers. What follows from it is then numbers too,
        unless it takes `as_columns`."""
        return cls(number(temperature), number(pressure), _ONE_CO2, {})

    def as_columns(self) -> "Points":
        """The same points, with columns of one in place of any numbers."""
        if self.temperature.ndim:
            return self
        return Points(as_column(self.temperature), as_column(self.pressure), self.solvent)

    def __len__(self) -> int:
        return self.temperature.size

    @property
    def solvents(self) -> list[str]:
        """In order of first appearance."""
        return distinct(self.solvent)

    def by_solvent(self) -> dict[str, NDArray[np.intp]]:
        """The points of each solvent, in order of first appearance."""
        return rows_by_label(self.solvent)

    def take(self, rows: Rows) -> "Points":
        """Some of the points, without the cosolvents that none of them has."""
        given = {name: column[rows] for name, column in self.given.items()}
        blend = Blend.of(self.blend.take(rows).fractions, self.blend.definitions)
        return Points(self.temperature[rows], self.pressure[rows], self.solvent[rows], given, blend)

    def has_given(self, name: SolventProperty) -> Mask:
        """The points at which the caller gave this property."""
        return ~np.isnan(self.given.get(name, blank(len(self))))


@dataclass(slots=True)
class Conditions:
    """What a model is evaluated on: K, Pa, kg/m3 and Pa s, with NaN for what is not known."""

    temperature: Floats
    pressure: Floats
    density: Floats
    viscosity: Floats
    solvent: Labels
    blend: Blend

    def variables(self) -> dict[str, Floats]:
        """Those that have a range, by the names that a range gives them."""
        variables = {
            "temperature": self.temperature,
            "pressure": self.pressure,
            "density": self.density,
            "viscosity": self.viscosity,
        }
        if not (fractions := self.blend.fractions):
            return variables
        for name, values in fractions.items():
            variables[COSOLVENT_PREFIX + name] = values
        if len(fractions) > 1:
            # Cosolvents that were measured one at a time say little of a mixture of them.
            variables["cosolvent_count"] = np.sum([x > 0 for x in fractions.values()], 0, float)
        return variables

    def take(self, rows: Rows | int) -> "Conditions":
        """Those of some points. One index gives plain numbers in place of arrays."""
        state = self.temperature[rows], self.pressure[rows], self.density[rows]
        return Conditions(*state, self.viscosity[rows], self.solvent[rows], self.blend.take(rows))


@dataclass(slots=True)
class Resolved:
    """The `conditions` are not to be relied on at the points in `errors`."""

    conditions: Conditions
    errors: PointErrors
    notices: list[Notice]


@dataclass(slots=True)
class _Lookup:
    """What the equations of state say of each point."""

    values: dict[SolventProperty, Floats]
    near_critical: Mask
    gas: Mask
    errors: PointErrors

    @classmethod
    def unknown(cls, size: int) -> "_Lookup":
        values = {name: blank(size) for name in _MISMATCH}
        return cls(values, np.zeros(size, dtype=bool), np.zeros(size, dtype=bool), {})


def resolve_conditions(
    points: Points,
    source: PropertySource,
    needed: SolventProperty | None,
    with_viscosity: bool,
    prefer_given: bool = False,
) -> Resolved:
    """Each point's density in kg/m3 and, if asked for, its viscosity in Pa s.

    A pure solvent's come from its reference equations, unless `source` is 'peng_robinson'. A
    mixture's come from corresponding states, but its density only if `source` is 'mixture', and
    otherwise from Peng-Robinson's equation. A given value is checked against these, and takes
    their place if `source` is 'given' or with `prefer_given`. A point fails if it is no fluid, or
    if its `needed` property is unknown.

    >>> at = Points(np.array([313.15]), np.array([10e6]), np.array(["co2"], dtype=object))
    >>> found = resolve_conditions(at, PropertySource.REFERENCE, "density", False)
    >>> found.conditions.density.round(1)
    array([628.6])
    """
    is_cubic = source is PropertySource.PENG_ROBINSON
    points = points.as_columns() if is_cubic else points
    found = _look_up(points, with_viscosity)
    values, errors, notices = found.values, found.errors, []
    if points.blend.fractions:
        notices += _with_cosolvents(found, points, source, with_viscosity)
    mismatches = _mismatches(points, values) if points.given else {}
    if is_cubic:
        fluid = _fluid_temperature(points, errors)
        is_defined = points.blend.is_defined
        values["density"] = (
            cubic_density(points.blend, fluid, points.pressure)
            if is_defined
            else blank(len(points))
        )
    if mismatches:
        uses_given = prefer_given or source is PropertySource.GIVEN
        for name, differs in mismatches.items():
            notices += _mismatch_notice(name, differs, uses_given)
        if uses_given:
            _use_given(found, points, needed, np.any(list(mismatches.values()), axis=0))

    if needed:
        unknown = indices_of(is_nan(values[needed]))
        if unknown or errors:
            errors = _property_errors(points, needed, unknown, errors)
    notices += notice_where(found.near_critical, WarningCode.NEAR_CRITICAL, NEAR_CRITICAL_DETAIL)
    notices += notice_where(found.gas, WarningCode.GAS_PHASE, _GAS_DETAIL)
    state = points.temperature, points.pressure, values["density"], values["viscosity"]
    return Resolved(Conditions(*state, points.solvent, points.blend), errors, notices)


def reference_covers(points: Points, needed: SolventProperty) -> bool:
    """Whether the reference equations have the `needed` property of every solvent here."""
    fluids = [find_solvent(name) for name in points.solvents]
    return all(fluid and (needed == "density" or fluid.has_viscosity) for fluid in fluids)


def _look_up(points: Points, with_viscosity: bool) -> _Lookup:
    if len(solvents := points.solvents) == 1:
        return _of_solvent(solvents[0], points.temperature, points.pressure, with_viscosity)
    found = _Lookup.unknown(len(points))
    for solvent, rows in points.by_solvent().items():
        own = _of_solvent(solvent, points.temperature[rows], points.pressure[rows], with_viscosity)
        for name, column in found.values.items():
            column[rows] = own.values[name]
        found.near_critical[rows], found.gas[rows] = own.near_critical, own.gas
        found.errors |= {int(rows[index]): error for index, error in own.errors.items()}
    return found


def _of_solvent(name: str, temperature: Floats, pressure: Floats, with_viscosity: bool) -> _Lookup:
    if (fluid := find_solvent(name)) is None:
        unknown = _Lookup.unknown(len(temperature))
        return replace(unknown, errors=_not_absolute(temperature, pressure))
    look_up = _of_states if temperature.ndim else _of_state
    density, viscosity, errors = look_up(fluid, temperature, pressure, with_viscosity)
    near_critical = fluid.is_near_critical(temperature, density)
    gas = fluid.is_gas(pressure, density)
    return _Lookup({"density": density, "viscosity": viscosity}, near_critical, gas, errors)


def _of_states(
    fluid: PureFluid, temperature: Floats, pressure: Floats, with_viscosity: bool
) -> tuple[Floats, Floats, PointErrors]:
    size = len(temperature)
    density, viscosity = blank(size), blank(size)
    left: Iterable[int] = range(size)
    if fluid is CO2 and size >= FEWEST_POINTS:
        found = batch_properties(temperature, pressure, ["viscosity"] * with_viscosity)
        density, viscosity = found["density"], found.get("viscosity", viscosity)
        left = indices_of(np.isnan(density))
    errors: PointErrors = {}
    for index in left:
        check_time()
        density[index], viscosity[index], failed = _of_state(
            fluid, temperature[index], pressure[index], with_viscosity
        )
        if failed:
            errors[index] = failed[0]
    return density, viscosity, errors


def _of_state(
    fluid: PureFluid, temperature: Floats, pressure: Floats, with_viscosity: bool
) -> tuple[Floats, Floats, PointErrors]:
    try:
        state = fluid.at(float(temperature), float(pressure))
    except SolvusError as error:
        return _UNKNOWN, _UNKNOWN, {0: error.at(*error.loc)}  # A copy, which holds no traceback.
    viscosity = _UNKNOWN
    if with_viscosity and fluid.has_viscosity:
        # Some fluids' correlations cover less than their equation of state.
        with suppress(ValueError):
            viscosity = number(it) if 0 < (it := state.viscosity()) < np.inf else _UNKNOWN
    return number(state.rhomass()), viscosity, {}


def _not_absolute(temperature: Floats, pressure: Floats) -> PointErrors:
    """All that can be checked of a solvent with no equation of state."""
    return {
        index: SolvusError(ErrorCode.OUT_OF_RANGE, f"An absolute {name} is above 0.", (name,))
        for name, column in (("pressure", pressure), ("temperature", temperature))
        for index in indices_of(column <= 0)
    }


def _fluid_temperature(points: Points, errors: PointErrors) -> Floats:
    """NaN at the points that are no fluid."""
    temperature = points.temperature.copy()
    no_fluid = [i for i, error in errors.items() if error.code is not ErrorCode.SATURATION_LINE]
    temperature[no_fluid] = np.nan
    return temperature


def _with_cosolvents(
    found: _Lookup, points: Points, source: PropertySource, with_viscosity: bool
) -> list[Notice]:
    """Put the mixtures' values in place of the pure solvent's, which say nothing of them."""
    blend, mixed = points.blend, points.blend.present(len(points))
    found.errors |= blend.errors()
    found.gas &= ~mixed
    found.near_critical &= ~mixed
    for column in found.values.values():
        column[mixed] = np.nan
    if not blend.is_defined:
        return []
    temperature = np.where(mixed, _fluid_temperature(points, found.errors), np.nan)
    state, is_mixture = (temperature, points.pressure), source is PropertySource.MIXTURE
    notices = phase_split(blend.for_boundary() if is_mixture else blend, *state).notices
    if is_mixture or with_viscosity:
        columns, near_critical = mixture_properties(blend, *state, ["viscosity"] * with_viscosity)
        for name, column in found.values.items():
            np.copyto(column, columns.get(name, np.nan), where=mixed)
    if not is_mixture:
        np.copyto(found.values["density"], cubic_density(blend, *state), where=mixed)
        return notices + blend.notices()
    found.near_critical |= near_critical
    failed = np.isnan(columns["density"]) & ~np.isnan(temperature)
    found.errors |= dict.fromkeys(indices_of(failed), BEYOND_THE_METHOD)
    return notices + blend.notices() + untested(blend, *state, WarningCode.ROUGH_ESTIMATE)


def _mismatches(
    points: Points, calculated: Mapping[SolventProperty, Floats]
) -> dict[SolventProperty, Mask]:
    return {name: _differs(points, name, calculated[name]) for name in points.given}


def _differs(points: Points, name: SolventProperty, calculated: Floats) -> Mask:
    ratio, (least, most) = points.given[name] / calculated, _MIXTURE_MISMATCH[name]
    of_pure = np.abs(ratio - 1) > _MISMATCH[name][1]
    return np.where(points.blend.present(len(points)), (ratio < least) | (ratio > most), of_pure)


def _use_given(found: _Lookup, points: Points, needed: SolventProperty | None, odd: Mask) -> None:
    """An `odd` point contradicts the named solvent, so it is another fluid: it borrows nothing."""
    found.gas &= ~odd
    for name, column in found.values.items():
        if name != needed:
            column[odd] = np.nan
        if name in points.given:
            np.copyto(column, points.given[name], where=points.has_given(name))


def _mismatch_notice(name: SolventProperty, differs: Mask, uses_given: bool) -> list[Notice]:
    code, tolerance = _MISMATCH[name]
    used = "The given" if uses_given else "The calculated"
    return notice_where(
        differs,
        code,
        f"The given {name} is more than {tolerance * 100:.0f} % from the solvent's reference "
        f"value. Check its unit, the solvent, and the row's temperature and pressure. {used} "
        "value was used.",
    )


def _property_errors(
    points: Points, needed: SolventProperty, unknown: list[int], of_state: PointErrors
) -> PointErrors:
    """The errors `of_state` that stand, and one for each other point whose property is unknown."""
    mixed = points.blend.present(len(points))
    detail = f"The {needed} of CO2 with this cosolvent cannot be calculated here. Give `{needed}`."
    of_mixture = SolvusError(ErrorCode.MISSING_PROPERTY, detail, (needed,))
    errors = {index: of_mixture for index in unknown if mixed[index]}
    by_solvent: dict[str, SolvusError] = {}
    for index in unknown:
        if not mixed[index]:
            name = points.solvent[index]
            if name not in by_solvent:
                # Searching for a near name is slow, and one is enough to show a slip.
                by_solvent[name] = _unknown_property(name, needed, suggest=not by_solvent)
            errors[index] = by_solvent[name]
    # On the saturation line, a given value says which phase is meant.
    return errors | {
        index: error
        for index, error in of_state.items()
        if error.code is not ErrorCode.SATURATION_LINE or index in errors
    }


def _unknown_property(solvent: str, needed: SolventProperty, suggest: bool) -> SolvusError:
    remedy = f"Give its `{needed}`; in a fit, with property_source 'given'."
    if find_solvent(solvent):
        detail = f"There is no reference {needed} for {quoted(solvent)} at this state. {remedy}"
        return SolvusError(ErrorCode.MISSING_PROPERTY, detail, ("solvent",))
    near = suggestion(solvent, known_solvents()) if suggest else ""
    detail = f"There is no reference equation for the solvent {quoted(solvent)}.{near} {remedy}"
    return SolvusError(ErrorCode.UNKNOWN_SOLVENT, detail, ("solvent",))
