"""The two least-squares objectives, each with its covariance."""

from collections.abc import Callable

import numpy as np
import scipy

from solvus.domain.numerics.arrays import Floats
from solvus.domain.regression.problem import LOG, Problem

# Below this ratio the logarithm goes on as its tangent, so that a model which can turn negative
# still has a slope to follow.
_SMALLEST_RATIO = 1e-12


def fit_logarithms(problem: Problem) -> tuple[Floats, Floats]:
    """The coefficients of least sum ln(calculated/measured)^2, and their covariance.

        covariance = s^2 (J'J)^-1,    s^2 = that sum/(points - coefficients)

    It suits errors that are in proportion to the value. It raises LinAlgError if it does not
    converge.

    A constant comes out as the geometric mean:

    >>> from solvus.domain.regression.problem import IDENTITY
    >>> problem = Problem(np.ones((2, 1)), np.zeros(2), IDENTITY, np.array([1.0, 4.0]))
    >>> fit_logarithms(problem)[0].round(5)
    array([2.])
    """

    def ratios(coefficients: Floats) -> tuple[Floats, Floats]:
        ratio = problem.calculated(coefficients) / problem.measured
        return ratio, np.maximum(ratio, _SMALLEST_RATIO)

    def residuals(coefficients: Floats) -> Floats:
        ratio, floored = ratios(coefficients)
        return np.log(floored) + (ratio - floored) / floored

    def jacobian(coefficients: Floats) -> Floats:
        return problem.jacobian(coefficients) / ratios(coefficients)[1][:, None]

    best = problem.linear_estimate()
    if problem.link is not LOG:  # On that link it is exact.
        best = _solve(residuals, jacobian, [best])
    unscaled, variance = unscaled_covariance(jacobian(best), residuals(best))
    return best, variance * unscaled


def fit_weighted(problem: Problem, uncertainty: Floats) -> tuple[Floats, Floats]:
    """The coefficients of least chi-square, and their covariance.

        chi-square = sum ((calculated - measured)/uncertainty)^2
        covariance = (J'WJ)^-1 max(1, reduced chi-square)

    `uncertainty` is a standard deviation in the unit of the values. The covariance is widened if
    the scatter exceeds it, and never narrowed. It raises LinAlgError if it does not converge.

    Two close values, each +- 1, give their mean with a variance of 1/2:

    >>> from solvus.domain.regression.problem import IDENTITY
    >>> problem = Problem(np.ones((2, 1)), np.zeros(2), IDENTITY, np.array([9.9, 10.1]))
    >>> [round(it.item(), 6) for it in fit_weighted(problem, np.ones(2))]
    [10.0, 0.5]
    """
    weight = problem.measured / uncertainty
    matrix, target = problem.linearised
    weighted_estimate = np.linalg.lstsq(weight[:, None] * matrix, weight * target)[0]

    def residuals(coefficients: Floats) -> Floats:
        return weight * problem.deviations(coefficients)

    def jacobian(coefficients: Floats) -> Floats:
        return weight[:, None] * problem.jacobian(coefficients)

    best = _solve(
        residuals, jacobian, [np.asarray(weighted_estimate, np.float64), problem.linear_estimate()]
    )
    unscaled, reduced_chi_square = unscaled_covariance(jacobian(best), residuals(best))
    return best, np.fmax(reduced_chi_square, 1.0) * unscaled


def _solve(
    residuals: Callable[[Floats], Floats],
    jacobian: Callable[[Floats], Floats],
    starts: list[Floats],
) -> Floats:
    results = [
        scipy.optimize.least_squares(
            residuals, start, jacobian, method="lm", xtol=1e-14, ftol=1e-14, gtol=1e-14
        )
        for start in starts
        if np.isfinite(residuals(start)).all()
    ]
    converged = [result for result in results if result.success]
    if not converged:
        raise np.linalg.LinAlgError("no start converged")
    return min(converged, key=lambda result: result.cost).x


def unscaled_covariance(slopes: Floats, residuals: Floats) -> tuple[Floats, float]:
    """(J'J)^-1, and the residual variance s^2, whose product is the least-squares covariance.

        s^2 = sum of residuals^2/(points - coefficients), or NaN if those are equal

    The mean of three values has a third of their variance:

    >>> unscaled, variance = unscaled_covariance(np.ones((3, 1)), np.array([-1.0, 0.0, 1.0]))
    >>> round(unscaled.item(), 4), variance
    (0.3333, 1.0)
    """
    degrees_of_freedom = slopes.shape[0] - slopes.shape[1]
    variance = float(residuals @ residuals) / degrees_of_freedom if degrees_of_freedom else np.nan
    return np.asarray(np.linalg.inv(slopes.T @ slopes), dtype=np.float64), variance
