"""Minimise the average absolute relative deviation, and give the covariance of that fit.

The objective has a kink wherever the curve meets a point, and it is not convex, since a point far
above the curve costs at most 100 %. Its minima lie at or near curves that pass through as many
points as there are coefficients. So those curves are screened, and the best are refined.
"""

import math

import numpy as np

from solvus.domain.numerics.arrays import Floats
from solvus.domain.regression.newton import WIDTHS, least_absolute_minima
from solvus.domain.regression.problem import Differentiable, Problem
from solvus.domain.regression.screening import any_points, best_curves, nearest_points

# So many curves are screened sooner than a descent could narrow them down.
_FEW_CURVES = 1500
# The objective is concave only by the square of the deviations. Under the first AARD its minima are
# neighbours. Under the second none lies far off, and many points smooth the near ones out.
_CLOSE, _NEARLY_CONVEX, _MANY_POINTS = 0.05, 0.1, 64
# A normal kernel's width, in units of the mean absolute deviation times points^(-1/5). Narrower
# kernels make small fits look more certain than they are: see benchmarks/error_coverage.py.
_BANDWIDTH = 1.9


def aard_minima(problem: Problem) -> Floats:
    """The coefficients at the lowest AARD found, and in further rows any rival minima.

        AARD = mean of |calculated/measured - 1|

    The design must be whitened. Unless one curve lies close to all points, up to 40,000 curves
    through points are screened: all of them for a small dataset, and a seeded sample for a large
    one. The same problem always gives the same answer.

    A wild point does not move the line through the others, here 1 + x:

    >>> from solvus.domain.regression.problem import IDENTITY
    >>> from solvus.domain.regression.objectives import whiten
    >>> design, measured = np.array([np.ones(5), np.arange(5)]).T, np.array([1, 2, 30, 4, 5.0])
    >>> problem, back = whiten(Problem(design, np.zeros(5), IDENTITY, measured))
    >>> (back @ aard_minima(problem)[0]).round(6)
    array([1., 1.])
    """
    size, count = problem.design.shape
    matrix, target = problem.linearised
    start = target @ matrix  # Least squares, since the columns are orthonormal.
    if math.comb(size, count) > _FEW_CURVES and needs_no_screening(problem, start, leeway=1.5):
        near = least_absolute_minima(problem, start[None], WIDTHS[: 1 + (size >= _MANY_POINTS)])[0]
        if needs_no_screening(problem, near):
            return minimum_near(problem, near, 20_000 // size)[None]
    starts = np.vstack([start, best_curves(problem, any_points(size, count))])
    best = _lowest(problem, starts)
    if _is_within(problem, best, _NEARLY_CONVEX) and _is_a_minimum(problem, best):
        return best[None]
    return least_absolute_minima(problem, starts, WIDTHS)


def minimum_near(problem: Problem, start: Floats, curves: int) -> Floats:
    """The lowest minimum near `start`, by so many `curves` through the points nearest to it."""
    starts = np.vstack([start, best_curves(problem, nearest_points(problem, start, curves))])
    if not _is_a_minimum(problem, best := _lowest(problem, starts)):
        best = least_absolute_minima(problem, best[None], WIDTHS[1:])[0]
    return best


def needs_no_screening(problem: Differentiable, coefficients: Floats, leeway: float = 1) -> bool:
    """Whether this curve is so close to every point that no distant minimum need be sought."""
    limit = _NEARLY_CONVEX if len(problem.measured) >= _MANY_POINTS else _CLOSE
    return _is_within(problem, coefficients, leeway * limit)


def _is_within(problem: Differentiable, coefficients: Floats, aard: float) -> bool:
    """And with no point over five times that far off."""
    misses = np.abs(problem.deviations(coefficients))
    return bool(misses.sum() < aard * len(misses) and misses.max() < 5 * aard)


def _lowest(problem: Problem, starts: Floats) -> Floats:
    return np.asarray(starts[np.fmin(problem.total_deviation(starts), np.inf).argmin()])


def _is_a_minimum(problem: Problem, coefficients: Floats) -> bool:
    """For a curve through points: whether those can balance the others' pull."""
    near, count = problem.expanded(coefficients), len(coefficients)
    deviations, slopes = near.deviations, near.jacobian
    order = np.abs(deviations).argsort()
    on, off = order[:count], order[count:]
    if abs(deviations[on[-1]]) > 1e-9:
        return False
    try:
        shares = np.linalg.solve(slopes[on].T, np.sign(deviations[off]) @ slopes[off])
    except np.linalg.LinAlgError:
        return False
    return bool(np.abs(shares).max() < 1)


def aard_covariance(problem: Problem, coefficients: Floats) -> Floats:
    """The covariance of coefficients at the least AARD, by Powell's kernel sandwich.

        covariance = H^-1 G'G H^-1,    H = 2 sum of f_i g_i g_i'

    G is the Jacobian of the relative deviations, and g_i its row where the curve meets point i. H
    is the expected curvature of the objective. f_i is the density of that point's error at zero,
    which a normal kernel estimates from its deviation. The result is asymptotic, and takes the
    errors as independent. It is NaN with as many coefficients as points.
    """
    size, count = problem.design.shape
    if size == count:
        return np.full((count, count), np.nan)
    deviations = problem.deviations(coefficients)
    # The optimum passes through `count` points, whose zeros say nothing of the scatter.
    scatter = np.sort(np.abs(deviations))[count:]
    width = max(_BANDWIDTH * scatter.mean() * len(scatter) ** -0.2, 1e-15)
    density = np.exp(-0.5 * (deviations / width) ** 2) / (width * np.sqrt(2 * np.pi))
    at_data, _ = problem.linearised
    half = np.linalg.solve(2 * (at_data.T * density) @ at_data, problem.jacobian(coefficients).T)
    return np.asarray(half @ half.T, dtype=np.float64)
