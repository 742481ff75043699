"""The least AARD of a curve whose logarithm is nearly straight in its coefficients.

Such a curve may be costly, as when each point is a solve. So the search is made on its tangent,
which is a linear problem, and the tangent is drawn again at the answer, until that stays put.
"""

from typing import NamedTuple

import numpy as np

from solvus.domain.numerics.arrays import Floats
from solvus.domain.numerics.time_limit import check_time
from solvus.domain.regression.aard import aard_minima, minimum_near
from solvus.domain.regression.curve import CurveProblem
from solvus.domain.regression.objectives import has_full_rank, whiten
from solvus.domain.regression.problem import Problem

_MOST_TANGENTS, _NEAREST_CURVES = 8, 60
# Another minimum of the first tangent may prove the lowest on the curve, if it is within this
# factor and twice the error that the tangent has shown.
_RIVAL = 1.03


class Optimum(NamedTuple):
    coefficients: Floats
    tangent: Problem
    total: float
    """The sum of |deviation|."""


def follow_tangents(problem: CurveProblem, starts: Floats) -> Optimum | None:
    """From the best of `starts`. None if a tangent misleads, or does not foretell the others."""
    logs = np.log1p(problem.deviations(starts))
    known = np.isfinite(logs).all(axis=1)
    if not known.any():
        return None
    starts, logs = starts[known], logs[known]
    start = starts[first := (logs**2).sum(axis=1).argmin()]
    tangent, rises = problem.tangent(start), logs - logs[first]
    error = np.abs((starts - start) @ tangent.design.T - rises).max()
    if not (error <= np.abs(rises).max() + 1e-3 and has_full_rank(tangent)):
        return None
    whitened, back = whiten(tangent)
    steps, ends, limit = aard_minima(whitened), list[Optimum](), np.inf
    for step, promised in zip(steps, whitened.total_deviation(steps).tolist(), strict=True):
        if not promised <= limit:
            break
        if not (end := _follow(problem, start + back @ step)):
            return None
        ends.append(end)
        limit = min(limit, _RIVAL * end.total + 2 * abs(end.total - promised))
    return min(ends, key=lambda end: end.total, default=None)


def _follow(problem: CurveProblem, coefficients: Floats) -> Optimum | None:
    origin, needed = np.zeros_like(coefficients), np.array(np.inf)
    for _ in range(_MOST_TANGENTS):
        check_time()
        tangent = problem.tangent(coefficients)
        if not ((now := tangent.total_deviation(origin)) < needed and has_full_rank(tangent)):
            return None
        whitened, back = whiten(tangent)
        step = minimum_near(whitened, origin, _NEAREST_CURVES)
        if (promised := now - whitened.total_deviation(step)) <= 1e-9 * now + 1e-13:
            return Optimum(coefficients, tangent, float(now))
        coefficients, needed = coefficients + back @ step, now - promised / 4
    return None
