"""How well a curve meets the measurements."""

from dataclasses import dataclass

import numpy as np

from solvus.domain.numerics.arrays import Floats


@dataclass(frozen=True)
class Statistics:
    """A deviation is calculated/measured - 1."""

    points: int
    degrees_of_freedom: int
    aard_percent: float
    max_deviation_percent: float
    rms_deviation_percent: float
    bias_percent: float
    reduced_chi_square: float | None


def aard_percent(measured: Floats, fitted: Floats) -> float:
    """The average absolute relative deviation: the mean of 100 |fitted/measured - 1|."""
    return float(np.abs(100 * (fitted / measured - 1)).mean())


def summarise(measured: Floats, fitted: Floats, uncertainty: Floats, free: int) -> Statistics:
    """The statistics of a fit with `free` parameters, from three arrays in one unit.

        d = 100 (fitted/measured - 1)
        AARD = mean |d|,    rms = sqrt(mean d^2),    bias = mean d
        reduced chi-square = sum ((fitted - measured)/uncertainty)^2/(points - free)

    The last is None unless every point has an uncertainty, and there are more points than
    parameters.

    >>> found = summarise(np.array([1.0, 1.0]), np.array([1.1, 0.7]), np.array([0.1, 0.1]), 1)
    >>> round(found.aard_percent), round(found.bias_percent), round(found.reduced_chi_square)
    (20, -10, 10)
    """
    deviations = 100 * (fitted / measured - 1)
    degrees_of_freedom = len(measured) - int(free)
    chi_square = float(np.sum(((fitted - measured) / uncertainty) ** 2))
    has_chi_square = degrees_of_freedom > 0 and np.isfinite(chi_square)
    return Statistics(
        points=len(measured),
        degrees_of_freedom=degrees_of_freedom,
        aard_percent=aard_percent(measured, fitted),
        max_deviation_percent=float(np.abs(deviations).max()),
        rms_deviation_percent=float(np.sqrt(np.mean(deviations**2))),
        bias_percent=float(deviations.mean()),
        reduced_chi_square=chi_square / degrees_of_freedom if has_chi_square else None,
    )


def aicc(residuals: Floats, parameter_count: float) -> float | None:
    """Akaike's corrected criterion, for n residuals with normal errors. Lower is better.

        AICc = n ln(mean of residual^2) + 2 k + 2 k (k + 1)/(n - k - 1)

    k counts the parameters and the variance. It is None unless n > k + 1. Hurvich and Tsai,
    Biometrika 76, 297 (1989).

    >>> aicc(np.array([1.0, -1.0, 1.0, -1.0]), 1)
    16.0
    """
    size, count = len(residuals), parameter_count + 1
    if size - count - 1 <= 0 or not residuals.any():
        return None
    penalty = 2 * count + 2 * count * (count + 1) / (size - count - 1)
    return float(size * np.log(np.mean(residuals**2)) + penalty)


def r_squared(values: Floats, residuals: Floats, parameter_count: float = 1) -> float | None:
    """The share of the variance of n values that a curve explains, adjusted for its p parameters.

        R2 = 1 - (sum of residual^2/sum of (value - mean)^2) (n - 1)/(n - p)

    p counts the constant too, so the default gives the plain R2. It is None if the values are all
    equal, or unless n > p. It is negative for a curve that is worse than the mean.

    >>> values, residuals = np.array([1.0, 3.0, 5.0]), np.array([0.0, 1.0, -1.0])
    >>> r_squared(values, residuals), r_squared(values, residuals, 2)
    (0.75, 0.5)
    """
    size = len(values)
    if size <= parameter_count or not np.ptp(values):
        return None
    unexplained = np.mean(residuals**2) / np.var(values)
    return float(1 - unexplained * (size - 1) / (size - parameter_count))
