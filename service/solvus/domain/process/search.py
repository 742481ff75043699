"""Where in a window of temperature and pressure to run the extractor."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NoReturn

import numpy as np

from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.notices import WarningCode
from solvus.domain.numerics.arrays import Floats, Mask
from solvus.domain.numerics.grid_search import least_on_grid
from solvus.domain.process.extraction import Extraction, Plant, extract
from solvus.domain.process.loadings import (
    Loading,
    correlation,
    equilibrium_loading,
    known_outside,
    ratio_reach,
)
from solvus.domain.process.loop import Vessel, as_vapor_if_boiling, closed_loop

_NODES = 41
# Each of these rounds divides the step in pressure by 16.
_CUTS, _ROUNDS = np.linspace(0, 1, 17), 5

Span = tuple[float, float]


class Goal(StrEnum):
    CO2 = auto()
    ENERGY = auto()
    SELECTIVITY = auto()
    PRESSURE = auto()

    @property
    def quantity(self) -> str:
        """What is mapped over the window."""
        return {
            Goal.CO2: "co2_per_solute",
            Goal.ENERGY: "energy_per_solute",
            Goal.SELECTIVITY: "selectivity",
            Goal.PRESSURE: "loading",
        }[self]


@dataclass(frozen=True)
class Window:
    """The lowest and the highest of each, in K and Pa. The two may be equal."""

    temperature: Span
    pressure: Span

    def axes(self) -> tuple[Floats, Floats]:
        """Evenly spaced temperatures, and pressures."""
        spans = self.temperature, self.pressure
        t, p = (np.linspace(low, high, _NODES if high > low else 1) for low, high in spans)
        return t, p

    def edges_at(self, temperature: float, pressure: float) -> list[str]:
        """Those on which the point lies. A variable that is held has none."""
        sides = (
            ("temperature", temperature, self.temperature),
            ("pressure", pressure, self.pressure),
        )
        return [
            f"{end}_{name}"
            for name, value, (low, high) in sides
            for end, limit in (("lowest", low), ("highest", high))
            if high > low and abs(value - limit) <= 1e-6 * (high - low)
        ]


@dataclass(frozen=True)
class Optimum:
    temperature: float
    pressure: float
    extraction: Extraction
    axes: tuple[Floats, Floats]
    """The temperatures and pressures of the grid, whose rows are isotherms."""
    values: Floats
    """The goal's `quantity` on the grid. NaN where no loop works."""
    as_good: Mask
    """Where on the grid the interval cannot tell a point from the best."""
    outside: Mask
    """Where on the grid the extractor lies outside the data on which `values` rest."""


@np.errstate(all="ignore")
def best_conditions(plant: Plant, window: Window, goal: Goal, loading: float = np.nan) -> Optimum:
    """The extractor's conditions that best meet the `goal`, for a `plant` of one loop.

    That is the least CO2 or energy for a kg of solute, the most selectivity, or the lowest pressure
    that reaches a `loading` in kg/kg. Only loops that work are considered. The window is laid out
    as a grid of 41 by 41, which is refined about its best few hollows, so that neither a second
    optimum nor the step at the boiling line misleads it.

    A point is as good as the best if the interval of their ratio reaches 1. An error of level that
    both share cancels there. For the lowest pressure, it is one whose interval holds the `loading`.
    """
    trials, axes = _Trials(plant), window.axes()
    if goal is Goal.PRESSURE:
        temperature, pressure = _lowest_pressure(trials, window, loading)
    else:
        temperature, pressure = _least(trials, window, goal)
    best = Vessel(np.array([temperature]), np.array([pressure]))
    extraction = extract(plant, best)
    if extraction.errors:
        raise extraction.errors[0]
    shape = len(axes[0]), len(axes[1])
    grid = Vessel(np.repeat(axes[0], shape[1]), np.tile(axes[1], shape[0]))
    rich = trials.loading(grid)
    values = trials.value(goal, grid, rich)
    if goal is Goal.PRESSURE:
        as_good = (rich.lower <= loading) & (loading <= rich.upper)
    else:
        as_good = _as_good(trials, goal, grid, rich, values, best, extraction)
    as_good &= np.isfinite(values)
    second = [trials.loading(grid, of_second=True)] if goal is Goal.SELECTIVITY else []
    outside = known_outside(rich, *second)
    maps = values.reshape(shape), as_good.reshape(shape), outside.reshape(shape)
    return Optimum(temperature, pressure, extraction, axes, *maps)


class _Trials:
    """One plant, tried at many conditions of its extractor."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.separator = plant, as_vapor_if_boiling(plant.separator)
        self.residual = equilibrium_loading(plant.solute, self.separator, plant.confidence).value

    def loading(self, at: Vessel, *, of_second: bool = False) -> Loading:
        plant = self.plant
        solute = plant.second_solute if of_second else plant.solute
        assert solute
        return equilibrium_loading(solute, at, plant.confidence).times(plant.saturation)

    def value(self, goal: Goal, at: Vessel, rich: Loading | None = None) -> Floats:
        """The goal's `quantity`, or NaN where no loop works."""
        loading = (rich or self.loading(at)).value
        works = (loading > self.residual) & (at.pressure >= self.separator.pressure)
        loading = np.where(works, loading, np.nan)
        if goal is Goal.PRESSURE:
            return loading
        if goal is Goal.SELECTIVITY:
            return loading / self.loading(at, of_second=True).value
        return (self._energy(at) if goal is Goal.ENERGY else 1) / (loading - self.residual)

    def _energy(self, at: Vessel) -> Floats:
        plant, separator = self.plant, self.separator
        same = separator.temperature, separator.pressure, plant.pump_efficiency, plant.subcooling
        temperature, pressure, *pump = (np.repeat(it, len(at.pressure)) for it in same)
        return closed_loop(at, Vessel(temperature, pressure), *pump).energy


def _least(trials: _Trials, window: Window, goal: Goal) -> tuple[float, float]:
    def cost(temperature: Floats, pressure: Floats) -> Floats:
        value = trials.value(goal, Vessel(temperature, pressure))
        return -value if goal is Goal.SELECTIVITY else value

    if (found := least_on_grid(cost, *window.axes())) is None:
        _refuse(trials, window)
    return found


def _refuse(trials: _Trials, window: Window) -> NoReturn:
    """With the reason at the window's highest pressure, where a loop is likeliest to work."""
    probe = Vessel(np.array([np.mean(window.temperature)]), np.array([window.pressure[1]]))
    found = extract(trials.plant, probe)
    if error := found.errors.get(0):
        place = f"At {probe.temperature[0]:.6g} K and {probe.pressure[0] / 1e6:.6g} MPa"
        detail = f"No loop in this window works. {place}: {error.cause}"
        raise SolvusError(error.code, detail, error.loc, error.remedy)
    frozen = " ".join(it.detail for it in found.loop.notices if it.code is WarningCode.DRY_ICE)
    detail = f"The energy of this loop is not known. {frozen}"
    raise SolvusError(ErrorCode.BELOW_TRIPLE_POINT, detail, ("separator", "pressure"))


def _lowest_pressure(trials: _Trials, window: Window, wanted: float) -> tuple[float, float]:
    richest = _least(trials, window, Goal.CO2)
    most = trials.loading(Vessel(*np.array(richest)[:, np.newaxis])).value[0]
    if most < wanted:
        detail = (
            f"No conditions in this window reach a loading of {wanted:.4g} kg/kg. The most is "
            f"{most:.4g}, at {richest[0]:.6g} K and {richest[1] / 1e6:.6g} MPa."
        )
        raise SolvusError(ErrorCode.OUT_OF_RANGE, detail, ("loading",))
    if wanted <= trials.residual[0]:
        detail = (
            f"Nothing would come out of solution at a loading of {wanted:.4g} kg/kg, since the "
            f"separator holds {trials.residual[0]:.4g}."
        )
        raise SolvusError(ErrorCode.NO_SEPARATION, detail, ("loading",))
    # With the richest point among the nodes, a loading that only it reaches is not missed.
    temperatures, pressures = map(np.union1d, window.axes(), richest)
    pressures = np.unique(np.maximum(pressures, trials.separator.pressure))

    def loadings(temperature: Floats, pressure: Floats) -> Floats:
        at = Vessel(np.repeat(temperature, pressure.shape[1]), pressure.ravel())
        return trials.value(Goal.PRESSURE, at).reshape(pressure.shape)

    def needed(temperature: Floats) -> Floats:
        return _first_to_reach(
            lambda it: loadings(temperature, it) >= wanted, pressures, temperature
        )

    lowest = needed(temperatures)
    if (tied := lowest == np.nanmin(lowest)).sum() > 1:
        # The lowest pressure that is allowed will do, so take the best temperature at it.
        floor = float(lowest[tied][0])
        return _least(trials, Window(window.temperature, (floor, floor)), Goal.CO2)
    found = least_on_grid(lambda temperature, _: needed(temperature), temperatures, pressures[:1])
    assert found
    return found[0], float(needed(np.array(found[:1]))[0])


def _first_to_reach(reaches: Callable[[Floats], Mask], nodes: Floats, isotherms: Floats) -> Floats:
    """On each isotherm, the lowest pressure that `reaches` the loading, or NaN."""
    rows, tried = np.arange(len(isotherms)), np.tile(nodes, (len(isotherms), 1))
    marked = reaches(tried)
    is_reached = marked.any(axis=1)
    for _ in range(_ROUNDS):
        first = marked.argmax(axis=1)
        short, enough = tried[rows, np.maximum(first - 1, 0)], tried[rows, first]
        tried = enough[:, np.newaxis] - np.outer(enough - short, _CUTS[::-1])
        marked = reaches(tried)
        marked[:, -1] = True
    return np.where(is_reached, tried[rows, marked.argmax(axis=1)], np.nan)


def _as_good(
    trials: _Trials,
    goal: Goal,
    grid: Vessel,
    rich: Loading,
    values: Floats,
    best: Vessel,
    there: Extraction,
) -> Mask:
    """Whether the loading at each point could, within the interval, be enough to tie the best."""

    def reach(higher: Loading, lower: Loading) -> Floats:
        return ratio_reach(higher.above, lower.below, correlation(higher, lower))

    ratio = values / there.values[goal.quantity]
    if goal is Goal.SELECTIVITY:
        second = reach(*(trials.loading(it, of_second=True) for it in (best, grid)))
        found: Mask = -np.log(ratio) <= np.hypot(reach(rich, there.rich), second)
        return found
    enough = trials.residual + (rich.value - trials.residual) * ratio
    return np.log(enough / rich.value) <= reach(rich, there.rich)
