"""Fit a curve that is linear on no scale, from fixed starts, so always to the same answer."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solvus.domain.numerics.arrays import Floats, Rows
from solvus.domain.regression.aard import aard_covariance, needs_no_screening
from solvus.domain.regression.curve import Curve, CurveProblem
from solvus.domain.regression.least_squares import unscaled_covariance
from solvus.domain.regression.newton import WIDTHS, least_absolute_minima, least_squares_minima
from solvus.domain.regression.objectives import (
    Estimate,
    Objective,
    Target,
    fit_failed,
    has_full_rank,
    unwhiten,
    whiten,
)
from solvus.domain.regression.problem import Problem
from solvus.domain.regression.screening import any_points, best_curves
from solvus.domain.regression.tangents import follow_tangents

_SEARCH_POINTS, _MOST_KEPT = 120, 12
# From afar, a start needs a wider smoothing than from a curve through points.
_ROUGH_WIDTHS = np.array([0.2, WIDTHS[0]])


def search(curve_at: Callable[[Rows], Curve], starts: Floats, target: Target) -> Estimate:
    """The best coefficients found from `starts` (a row each), with their covariance.

    Newton's method descends from every start on up to 120 points, for which `curve_at` gives the
    curve. The distinct minima are then refined on all points. For the AARD, a curve whose logarithm
    is nearly straight is fitted by its tangents instead. The covariance is that of the tangent at
    the optimum, and NaN if that lacks full rank. It refuses, as `fit_failed`, starts of which none
    gives a value at every point.

    >>> x = np.arange(1.0, 6.0)
    >>> target = Target(x**1.5, x * np.nan, Objective.LOG_LEAST_SQUARES)
    >>> search(lambda rows: lambda c: x[rows] ** c, np.ones((1, 1)), target).coefficients.round(6)
    array([1.5])
    """
    problem = sample = CurveProblem(curve_at(slice(None)), target.measured)
    if len(target.measured) > _SEARCH_POINTS:
        rows = search_points(len(target.measured))
        sample = CurveProblem(curve_at(rows), target.measured[rows])
    is_weighted = target.objective is Objective.WEIGHTED
    weights = target.measured / target.uncertainty if is_weighted else None
    with np.errstate(all="ignore"):
        if target.objective is not Objective.AARD:
            best, tangent = _least_squares(problem, sample, starts, weights), None
        elif found := follow_tangents(problem, starts):
            best, tangent, _ = found
        else:
            best, tangent = _least_aard(problem, sample, starts), None
        tangent = tangent or problem.tangent(best)
        return Estimate(best, _covariance(tangent, target.objective, weights))


def search_points(size: int) -> Rows:
    """Up to 120 of so many points, evenly spread, on which the first search is made."""
    return np.linspace(0, size - 1, min(size, _SEARCH_POINTS)).astype(np.intp)


def _residual_for(weights: Floats | None) -> Callable[[Floats], Floats]:
    return np.log if weights is None else lambda ratio: weights * (ratio - 1)


def _log_minima(sample: CurveProblem, starts: Floats) -> Floats:
    return least_squares_minima(replace(sample, residual=np.log), starts)[:_MOST_KEPT]


def _least_squares(
    problem: CurveProblem, sample: CurveProblem, starts: Floats, weights: Floats | None
) -> Floats:
    minima = _log_minima(sample, starts)
    if weights is not None:  # They may favour another minimum than the logarithm does.
        minima = np.vstack([minima, starts])
    if len(minima) and (sample is not problem or weights is not None):
        squares = replace(problem, residual=_residual_for(weights))
        minima = least_squares_minima(squares, minima[: 1 + 5000 // len(problem.measured)])
    if not len(minima):
        raise fit_failed()
    return np.asarray(minima[0])


def _least_aard(problem: CurveProblem, sample: CurveProblem, starts: Floats) -> Floats:
    """Descend from the starts, and then from the curves through points that lie near the best."""
    size, count = len(problem.measured), starts.shape[1]
    if len(starts) < _MOST_KEPT:  # Squares give up no point, and so lead further than the AARD.
        starts = np.vstack([starts, _log_minima(sample, starts)])
    minima = least_absolute_minima(sample, starts, _ROUGH_WIDTHS)
    if sample is not problem:
        kept = min(_MOST_KEPT, 1 + 20_000 // size)
        minima = least_absolute_minima(problem, minima[:kept], WIDTHS[:1])
    starts, tangent = minima[:1], problem.tangent(minima[0])
    if not np.isfinite(tangent.offset).all():
        raise fit_failed()
    if has_full_rank(tangent) and not needs_no_screening(problem, minima[0]):
        whitened, back = whiten(tangent)
        steps = best_curves(whitened, any_points(size, count)) @ back.T
        starts = np.vstack([starts, starts + steps])
    return np.asarray(least_absolute_minima(problem, starts, WIDTHS)[0])


def _covariance(tangent: Problem, objective: Objective, weights: Floats | None) -> Floats:
    """As for a linear fit by the same objective, on the tangent at the optimum."""
    origin = np.zeros(tangent.design.shape[1])
    unknown = np.full((len(origin), len(origin)), np.nan)
    if not has_full_rank(tangent):
        return unknown
    try:
        whitened, back = whiten(tangent)
        if objective is Objective.AARD:
            return unwhiten(aard_covariance(whitened, origin), back)
        residuals = _residual_for(weights)(whitened.deviations(origin) + 1)
        if weights is None:
            unscaled, variance = unscaled_covariance(whitened.design, residuals)
        else:
            slopes = weights[:, None] * whitened.jacobian(origin)
            unscaled, variance = unscaled_covariance(slopes, residuals)
            variance = np.fmax(variance, 1.0)
    except np.linalg.LinAlgError:
        return unknown
    return unwhiten(variance * unscaled, back)
