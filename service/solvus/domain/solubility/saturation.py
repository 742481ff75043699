"""Solve for a solubility that stands on both sides of its equation."""

from collections.abc import Callable

import numpy as np

from solvus.domain.numerics.arrays import Floats

LogSolubility = Callable[[Floats | float], Floats]
"""ln y at each point, from the y on the other side of the equation."""

_MOST_STEPS = 40
_TOLERANCE = 1e-13
# A richer root is a liquid of the solute with some CO2 in it, not a solubility in CO2.
_LOG_RICHEST = np.log(0.3)


def solve_saturation(log_solubility: LogSolubility) -> Floats:
    """The lowest mole fraction y with ln y = log_solubility(y), or NaN where none is below 0.3.

    It climbs from infinite dilution by secant steps. A point stops when it has converged, so its
    answer does not depend on the others in the batch.

    y = y0 exp(y) has the root -W(-y0), with Lambert's W: 0.11183 for y0 = 0.1, and none above 1/e.

    >>> with np.errstate(all="ignore"):
    ...     solve_saturation(lambda y: np.log([0.1, 0.4]) + y).round(5)
    array([0.11183,     nan])
    """
    current = log_solubility(0.0)
    residual = log_solubility(np.exp(current)) - current
    slope = np.ones_like(current)
    for _ in range(_MOST_STEPS):
        unconverged = np.abs(residual) > _TOLERANCE
        if not unconverged.any():
            break
        step = np.where(unconverged, np.clip(residual / slope, -1, 1), 0)
        current = np.where(current + step < 0, current + step, np.nan)
        following = log_solubility(np.exp(current)) - current
        # Past the turning point the solute would draw itself in without end.
        slope = np.where(unconverged, np.maximum((residual - following) / step, 0.05), 1)
        residual = following
    is_dilute_root = (np.abs(residual) <= 1e3 * _TOLERANCE) & (current < _LOG_RICHEST)
    return np.where(is_dilute_root, np.exp(current), np.nan)
