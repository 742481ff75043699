"""What a closed loop yields of a solute, and what that costs in CO2, heat and work."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvus.domain.errors import ErrorCode, PointErrors, SolvusError
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.notices import Notice, WarningCode, merged, notice_where
from solvus.domain.numerics.arrays import Floats, Mask, indices_of
from solvus.domain.process.loadings import (
    Bounds,
    Loading,
    correlation,
    difference_bounds,
    equilibrium_loading,
    ratio_reach,
)
from solvus.domain.process.loop import Loop, Vessel, as_vapor_if_boiling, closed_loop
from solvus.domain.solubility.mixed_solids import mix

_SEPARATOR_BEYOND = (
    "The separator lies outside the data, as most do. That bears on the residual loading, and on "
    "the rest only as far as the recovery falls short of 1."
)
_UNCERTAIN = (
    "Within the interval, the separator may hold as much as the extractor gives, so "
    "the CO2 that is needed has no upper bound."
)


@dataclass(frozen=True)
class Plant:
    """All but the extractor's conditions. Each column has a value for each loop."""

    solute: ParameterSet
    second_solute: ParameterSet | None
    separator: Vessel
    saturation: Floats
    pump_efficiency: Floats
    subcooling: Floats
    confidence: float


@dataclass(frozen=True)
class Extraction:
    """Its `values` and `bounds` are NaN at the loops in `errors`. The `loop` is not blanked."""

    values: dict[str, Floats]
    bounds: dict[str, Bounds]
    loop: Loop
    rich: Loading
    lean: Loading
    second: Loading | None
    errors: PointErrors
    notices: list[Notice]

    @property
    def in_extractor(self) -> list[Loading]:
        """Of each solute."""
        return [self.rich, self.second] if self.second else [self.rich]


@np.errstate(all="ignore")
def extract(plant: Plant, extractor: Vessel) -> Extraction:
    """The yield of each loop at the equilibrium limit, in SI by mass, with intervals.

        loading           = saturation w(extractor)
        residual_loading  = w(separator)
        recovery          = 1 - residual_loading/loading
        co2_per_solute    = 1/(loading - residual_loading)
        energy_per_solute = co2_per_solute (sum of the positive duties)
        selectivity       = loading/second_loading

    w is the solubility in kg for a kg of CO2. The two ends rest on one curve, so their errors are
    combined with their `correlation`. The two solutes' errors are independent, and each dissolves
    as it would alone. A loop fails if its separator holds as much as its extractor gives.
    """
    separator = as_vapor_if_boiling(plant.separator)
    loop = closed_loop(extractor, separator, plant.pump_efficiency, plant.subcooling)
    rich = equilibrium_loading(plant.solute, extractor, plant.confidence).times(plant.saturation)
    lean = equilibrium_loading(plant.solute, separator, plant.confidence)
    rho = correlation(rich, lean)
    least, most = difference_bounds(rich, lean, rho)
    co2 = 1 / (rich.value - lean.value)
    co2_bounds = 1 / most, 1 / np.where(least <= 0, 0.0, least)
    kept = lean.value / rich.value
    values = {
        "loading": rich.value,
        "residual_loading": lean.value,
        "recovery": 1 - kept,
        "co2_per_solute": co2,
        "energy_per_solute": loop.energy * co2,
    }
    bounds = {
        "loading": (rich.lower, rich.upper),
        "residual_loading": (lean.lower, lean.upper),
        "recovery": (
            np.maximum(1 - kept * np.exp(ratio_reach(lean.above, rich.below, rho)), 0),
            1 - kept * np.exp(-ratio_reach(lean.below, rich.above, rho)),
        ),
        "co2_per_solute": co2_bounds,
        "energy_per_solute": (loop.energy * co2_bounds[0], loop.energy * co2_bounds[1]),
    }
    errors = _no_way_round(extractor, separator) | _no_separation(rich, lean, loop)
    errors |= _errors_in("separator", lean) | _errors_in("extractor", rich)
    notices = said_of("In the extractor", rich.prediction.notices, lean.prediction.notices)
    notices += _separator_notices(lean) + loop.notices
    notices += notice_where(least <= 0, WarningCode.SEPARATION_UNCERTAIN, _UNCERTAIN)

    second = None
    if plant.second_solute:
        second = equilibrium_loading(plant.second_solute, extractor, plant.confidence)
        second = second.times(plant.saturation)
        ratio = rich.value / second.value
        values |= {"second_loading": second.value, "selectivity": ratio}
        bounds["second_loading"] = second.lower, second.upper
        bounds["selectivity"] = (
            ratio * np.exp(-ratio_reach(rich.below, second.above)),
            ratio * np.exp(ratio_reach(rich.above, second.below)),
        )
        errors = _errors_in("extractor", second, "For the second solute") | errors
        both = np.array([it.prediction.columns["mole_fraction"] for it in (rich, second)])
        *_, of_both = mix(both)
        notices += said_of("For the second solute", second.prediction.notices) + of_both

    errors |= {i: _prefixed(f"In the {it.loc[0]}", it, *it.loc) for i, it in loop.errors.items()}
    failed = np.zeros(len(co2), dtype=bool)
    failed[list(errors)] = True
    return Extraction(
        {name: np.where(failed, np.nan, it) for name, it in values.items()},
        {
            name: (np.where(failed, np.nan, lower), np.where(failed, np.nan, upper))
            for name, (lower, upper) in bounds.items()
        },
        loop,
        rich,
        lean,
        second,
        dict(sorted(errors.items())),
        merged(_without(failed, notices)),
    )


def _no_separation(rich: Loading, lean: Loading, loop: Loop) -> PointErrors:
    def why(index: int) -> str:
        low, high = (loop.states[it]["pressure"][index] for it in ("separator", "extractor"))
        if low > high:
            return "Its pressure is above the extractor's: are the two swapped?"
        if loop.states["separator"]["phase"][index] == "liquid":
            return "CO2 is a liquid there. Warm the separator, or lower its pressure."
        return "Lower its pressure, or raise the extractor's."

    return {
        index: SolvusError(
            ErrorCode.NO_SEPARATION,
            f"Nothing would come out of solution: the separator holds {lean.value[index]:.3g} kg "
            f"of solute in a kg of CO2, and the extractor gives {rich.value[index]:.3g}. "
            f"{why(index)}",
            ("separator",),
        )
        for index in indices_of(lean.value >= rich.value)
    }


def _no_way_round(extractor: Vessel, separator: Vessel) -> PointErrors:
    error = SolvusError(
        ErrorCode.OUT_OF_RANGE,
        "The separator's pressure is above the extractor's, and a valve can only lower it. For a "
        "swing of temperature alone, make the two equal.",
        ("separator", "pressure"),
    )
    return dict.fromkeys(indices_of(separator.pressure > extractor.pressure), error)


def _errors_in(vessel: str, loading: Loading, words: str | None = None) -> PointErrors:
    errors = loading.prediction.errors
    return {i: _prefixed(words or f"In the {vessel}", it, vessel) for i, it in errors.items()}


def _prefixed(words: str, error: SolvusError, *loc: str | int) -> SolvusError:
    return SolvusError(error.code, f"{words}: {error.cause}", loc, error.remedy, **error.context)


def said_of(words: str, notices: Sequence[Notice], general: Sequence[Notice] = ()) -> list[Notice]:
    """Each notice led by these `words`, unless it is of no point, and `general` has it too."""
    return [
        it
        if it.indices is None and it in general
        else replace(it, detail=f"{words}: {it.detail}", cause=it.cause and f"{words}: {it.cause}")
        for it in notices
    ]


def _separator_notices(lean: Loading) -> list[Notice]:
    """A gas is what a separator is meant to hold."""
    found = [it for it in lean.prediction.notices if it.code is not WarningCode.GAS_PHASE]
    beyond = [it for it in found if it.code is WarningCode.EXTRAPOLATED]
    others = [it for it in found if it.indices and it not in beyond]
    reworded = [Notice(it.code, _SEPARATOR_BEYOND, it.indices) for it in beyond]
    return reworded + said_of("In the separator", others)


def _without(failed: Mask, notices: list[Notice]) -> list[Notice]:
    """A loop that failed has its error, and needs no warning."""
    if not failed.any():
        return notices
    left = [
        replace(it, indices=it.indices and tuple(i for i in it.indices if not failed[i]))
        for it in notices
    ]
    return [it for it in left if it.indices != ()]
