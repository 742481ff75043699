"""Rank models by their error on measurements that they were not fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvus.domain.analysis.fit import Prepared, Regression, check_misses, regress_rows
from solvus.domain.analysis.fit_checks import choose_rows
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.fluids.conditions import Conditions, Points
from solvus.domain.models.ranges import isotherm_numbers
from solvus.domain.notices import Notice
from solvus.domain.numerics.arrays import Floats, Mask
from solvus.domain.numerics.time_limit import check_time
from solvus.domain.regression.statistics import aicc
from solvus.domain.solutes.solute import Solute

_MOST_FOLDS, _PRESSURE_FOLDS = 8, 4
# A curve that runs away beyond its data ranks last, even if it overflows there.
_WILDEST = 1e6


@dataclass(frozen=True)
class Holdout:
    """The folds of a cross-validation: each is a mask of the rows that it leaves out."""

    method: str
    detail: str
    folds: Sequence[Mask]


@dataclass(frozen=True)
class Score:
    """A model's errors on the rows left out, and those of its fit to all rows."""

    holdout_aard_percent: float
    holdout_worst_percent: float
    """The AARD of the worst fold."""
    aard_percent: float
    aicc: float | None
    parameter_count: float
    parameters: dict[str, float]
    notices: list[Notice]
    """Of rows that the fit to all abandons, which no AARD shows."""


def choose_holdout(points: Points) -> Holdout:
    """The folds: whole isotherms where there are three or more, else quarters of the pressures.

    Points of one isotherm share their errors, so leaving out single points would flatter a model.
    Over eight isotherms are grouped in eight folds. No fold holds all the rows of a cosolvent, of
    which the others could then say nothing. It refuses a single point.

    >>> from solvus.domain.fluids.examples import co2_points
    >>> holdout = choose_holdout(co2_points([[308], [318], [328]], [10e6, 20e6]))
    >>> [np.flatnonzero(fold).tolist() for fold in holdout.folds]
    [[0, 1], [2, 3], [4, 5]]
    """
    holdout = _plain_holdout(points.temperature, points.pressure)
    kept = np.zeros(len(points), dtype=bool)
    for fraction in points.blend.fractions.values():
        if any(fold[fraction > 0].all() for fold in holdout.folds):
            kept |= fraction > 0
    if not kept.any():
        return holdout
    folds = [fold & ~kept for fold in holdout.folds if (fold & ~kept).any()]
    if len(folds) < 2:
        return _plain_holdout(np.zeros(len(points)), points.pressure)
    detail = f"{holdout.detail} A cosolvent that is on one isotherm only was never left out."
    return Holdout(holdout.method, detail, folds)


def _plain_holdout(temperature: Floats, pressure: Floats) -> Holdout:
    numbers = isotherm_numbers(temperature)
    count = int(numbers.max()) + 1
    if count >= 3:
        folds = numbers * min(count, _MOST_FOLDS) // count
        part = "isotherm" if count <= _MOST_FOLDS else "group of neighbouring isotherms"
        detail = f"Each {part} was left out in turn."
        return Holdout("isotherms", detail, [folds == it for it in np.unique(folds)])
    if len(pressure) < 2:
        detail = "A comparison leaves points out, so it needs at least two."
        raise SolvusError(ErrorCode.TOO_FEW_POINTS, detail, ("data",))
    ranks = np.argsort(np.argsort(pressure, kind="stable"), kind="stable")
    folds = ranks * _PRESSURE_FOLDS // len(ranks)
    detail = (
        "No isotherm can be spared, so each quarter of the pressures was left "
        "out in turn. That says nothing of other temperatures."
    )
    return Holdout("pressure_bands", detail, [folds == it for it in np.unique(folds)])


def score(prepared: Prepared, holdout: Holdout) -> Score:
    """Refit without each fold, and take the AARD in percent of the rows that were left out.

    A value over a million times too high counts as that. The fit to all rows also gives the AICc,
    for normal errors in the logarithm. A model that cannot be fitted to some fold, or has no
    physical value at some row, is refused with the reason.
    """
    at, measured, solute = prepared.conditions, prepared.target.measured, prepared.solute
    whole = regress_rows(prepared, np.ones(len(measured), dtype=bool), {})
    ratios = _ratios(whole, at, solute, measured)
    deviations = np.full_like(measured, np.nan)
    for left_out in holdout.folds:
        check_time()
        try:
            found = regress_rows(prepared, ~left_out, {})
            holdout_ratios = _ratios(found, at.take(left_out), solute, measured[left_out], _WILDEST)
        except SolvusError as error:
            rows = f"{at.temperature[left_out].mean():.5g} K"
            what = f"the isotherm at {rows}" if holdout.method == "isotherms" else "some pressures"
            raise SolvusError(error.code, f"With {what} left out: {error.detail}") from None
        deviations[left_out] = 100 * np.abs(holdout_ratios - 1)
    return Score(
        float(np.nanmean(deviations)),
        max(float(deviations[fold].mean()) for fold in holdout.folds),
        float(100 * np.abs(ratios - 1).mean()),
        aicc(np.log(ratios), whole.parameter_count),
        whole.parameter_count,
        dict(whole.values),
        check_misses(
            prepared, np.where(choose_rows(whole.model, at)[0], ratios * measured, np.nan), {}
        ),
    )


def _ratios(
    found: Regression, at: Conditions, solute: Solute, measured: Floats, most: float = np.inf
) -> Floats:
    with np.errstate(all="ignore"):
        ratios = np.minimum(found.model.evaluate(found.values, at, solute) / measured, most)
    if ((ratios > 0) & (ratios < 1e100)).all():
        return ratios
    reasons = found.model.review(found.values, at, solute).errors
    detail = "It has no physical value at some rows."
    raise next(iter(reasons.values()), SolvusError(ErrorCode.UNPHYSICAL_PREDICTION, detail))
