"""Newton's method from a whole stack of starts at once, for squares or for absolute values.

Arrays have a row for each start. On few points, a step of all starts costs little more than a step
of one. Starts that meet go on as one.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvus.domain.numerics.arrays import Floats, Mask
from solvus.domain.numerics.time_limit import check_time
from solvus.domain.regression.problem import Differentiable, Expansion

# In units of the mean absolute deviation. A wider start would merge minima that lie close together.
WIDTHS = np.array([1e-2, 3e-4, 2e-6, 1e-8])
_MOST_STEPS = 80
# A step is tried at each length, and the damping then changes by the factor under the best.
_LENGTHS = np.array([0.0, 2.5, 1.0, 0.4, 0.12, 0.02])[:, None]
_FACTORS = np.array([1e3, 0.1, 0.1, 2.0, 6.0, 30.0])[:, None]
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 1e-6, 1e-14, 1e16
# Curves that differ by less than this share of their deviations are at one minimum.
_SAME_BY_SQUARES, _SAME_BY_ABSOLUTE = 0.02, 0.001
# A start is given up when it lies further above the best than so many of its steps would gain.
_HOPE = 10


class _Step(NamedTuple):
    """Where a step ends, and what it promised at full length."""

    coefficients: Floats
    deviations: Floats
    damping: Floats
    change: Floats
    """Of the deviations, to first order."""
    decrement: Floats
    """The gradient times the step: twice the gain."""


def least_squares_minima(problem: Differentiable, starts: Floats) -> Floats:
    """The distinct minima of the sum of squared deviations, lowest first. There may be none."""
    current, deviations = starts.copy(), problem.deviations(starts)
    costs, damping = _totals(deviations**2), np.full((len(starts), 1), _FIRST_DAMPING)
    kept = active = np.flatnonzero(costs < np.inf)
    for _ in range(_MOST_STEPS):
        if not len(active):
            break
        near = problem.expanded(current[active])
        slopes, weights = near.deviations, np.ones_like(near.deviations)
        step = _step(problem, near, np.square, slopes, weights, slopes, damping[active])
        current[active], deviations[active], damping[active] = step[:3]
        costs[active] = _totals(step.deviations**2)
        active = active[step.decrement > 1e-13 * costs[active] + 1e-28]
        if len(kept) > 1:
            scatter = np.sqrt(costs.min() / slopes.shape[1])
            kept = kept[_distinct(deviations[kept], costs[kept], _SAME_BY_SQUARES * scatter)]
            active = active[(active[:, None] == kept).any(axis=1)]
    return current[kept[costs[kept].argsort(kind="stable")]]


def least_absolute_minima(problem: Differentiable, starts: Floats, widths: Floats) -> Floats:
    """The distinct minima of the sum of |deviation|, lowest first. No start is lower than that.

        the sum of sqrt(deviation^2 + width^2),    for each of `widths` in turn

    is minimised, since exact steps would stop at the shallowest of the kinks. Each point's slope
    has an estimate of its own, its dual, with which the steps survive a sudden narrowing: Chan,
    Golub and Mulet, SIAM J. Sci. Comput. 20, 1964 (1999). All but the lowest minimum may be rough.
    """
    current, deviations = starts, problem.deviations(starts)
    costs, size = _totals(np.abs(deviations)), deviations.shape[1]
    best, lowest, ends = starts[costs.argmin()], costs.min(), list[tuple[float, Floats]]()
    unit = min(max(lowest / size, 1e-9), 1.0)
    widths, stages = unit * widths, np.zeros(len(starts), dtype=np.intp)
    damping = np.full((len(starts), 1), _FIRST_DAMPING / unit)
    duals = 0.99 * np.sign(deviations) * (np.abs(deviations) > widths[0] / 2)
    for _ in range(_MOST_STEPS):
        width = widths[stages]
        step, duals = _smoothed_step(problem, problem.expanded(current), width, duals, damping)
        current, damping, costs = step.coefficients, step.damping, _totals(np.abs(step.deviations))
        if costs[leader := costs.argmin()] < lowest:
            best, lowest = current[leader], costs[leader]
        stages += step.decrement < size**0.5 * width
        going = (stages < len(widths)) & (damping[:, 0] < _MOST_DAMPING)
        going &= costs - _HOPE * (step.decrement + width) < lowest
        distinct = _distinct(step.deviations, costs, _SAME_BY_ABSOLUTE * unit)
        if not (left := going & distinct).all():
            ends += zip(costs[distinct & ~going], current[distinct & ~going], strict=True)
            current, stages, duals, damping = (
                current[left],
                stages[left],
                duals[left],
                damping[left],
            )
            if not len(current):
                break
    ends.sort(key=lambda end: end[0])
    return np.array([best, *(it for cost, it in ends if cost > lowest * (1 + 1e-6))])


def _smoothed_step(
    problem: Differentiable, near: Expansion, width: Floats, duals: Floats, damping: Floats
) -> tuple[_Step, Floats]:
    """It gives the new duals too. They stop short of -1 and 1, so that no weight falls to 0."""
    squared = (width * width)[:, None, None]

    def smooth(deviations: Floats) -> Floats:
        return np.sqrt(deviations * deviations + squared)

    sizes = smooth(near.deviations[:, None])[:, 0]
    slopes = near.deviations / sizes
    weights = (1 - duals * slopes) / sizes
    step = _step(problem, near, smooth, slopes, weights, duals, damping)
    wanted, kept = slopes + weights * step.change, 0.01 * duals
    return step, np.minimum(np.maximum(wanted, kept - 0.99), kept + 0.99)


def _step(
    problem: Differentiable,
    near: Expansion,
    loss: Callable[[Floats], Floats],
    slopes: Floats,
    weights: Floats,
    duals: Floats,
    damping: Floats,
) -> _Step:
    """One damped step on the sum of `loss`, whose gradient is J' slopes. It never goes uphill.

    The Hessian's eigenvalues count by their size, which serves where the objective is concave. In
    a curved valley the path bends with it: Transtrum and Sethna, arXiv:1201.5885 (2012).
    """
    check_time()
    hessian = near.hessian(weights, duals)
    hessian[~np.isfinite(hessian)] = 0
    eigenvalues, axes = np.linalg.eigh(hessian)
    inverse = (axes / (np.abs(eigenvalues) + damping)[:, None]) @ axes.mT
    gradient = slopes[:, None] @ near.jacobian
    direction = -gradient @ inverse
    moves = _LENGTHS * direction
    if (bends := near.bends(direction)) is not None:
        moves -= _LENGTHS**2 / 2 * ((bends * weights[:, None]) @ near.jacobian @ inverse)
    moves[:, 0] = 0  # Even where the direction overflowed.
    trials = near.moved(moves)
    deviations = problem.deviations(trials)
    each, best = np.arange(len(trials)), _totals(loss(deviations)).argmin(axis=1)
    return _Step(
        trials[each, best],
        deviations[each, best],
        np.maximum(damping * _FACTORS[best], _LEAST_DAMPING),
        (direction @ near.jacobian.mT)[:, 0],
        -(direction @ gradient.mT)[:, 0, 0],
    )


def _totals(terms: Floats) -> Floats:
    """Over the points. A curve that has no value somewhere is the worst."""
    return np.asarray(np.fmin(terms @ np.ones(terms.shape[-1]), np.inf))


def _distinct(curves: Floats, costs: Floats, tolerance: float) -> Mask:
    """The curves that differ from every better one by over `tolerance`, as a root mean square."""
    if len(curves) == 1:
        return np.array([True])
    ranks = costs.argsort().argsort()
    products = curves @ curves.T
    squares = products.diagonal()
    same = squares + squares[:, None] - 2 * products <= tolerance**2 * curves.shape[1]
    return np.asarray(~(same & (ranks < ranks[:, None])).any(axis=1))
