"""Fit a problem by one of the objectives, with the covariance that is valid for it."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto

import numpy as np

from solvus.domain.arrays import Floats, Mask
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.fitting.aard import minimise_aard
from solvus.domain.fitting.aard_covariance import aard_covariance
from solvus.domain.fitting.least_squares import fit_logarithms, fit_weighted
from solvus.domain.fitting.problem import Problem

_RANK_TOLERANCE = 1e-9


class Objective(StrEnum):
    AARD = auto()
    LOG_LEAST_SQUARES = auto()
    WEIGHTED = auto()


COVARIANCE_METHODS = {
    Objective.AARD: "kernel_sandwich",
    Objective.LOG_LEAST_SQUARES: "least_squares",
    Objective.WEIGHTED: "weighted_least_squares",
}


@dataclass(frozen=True)
class Estimate:
    """`covariance` is NaN where the data leave no way to judge the scatter."""

    coefficients: Floats
    covariance: Floats


def regress(problem: Problem, objective: Objective, uncertainty: Floats) -> Estimate:
    """Fit a problem of full rank. Only the weighted objective reads `uncertainty`."""
    if problem.design.shape[1] == 0:
        return Estimate(np.empty(0), np.empty((0, 0)))
    # Trial steps may overflow; those trials lose, and the result is checked.
    with np.errstate(all="ignore"):
        try:
            # Columns such as 1/T and 1 are nearly parallel, so work in an orthonormal basis.
            back = np.linalg.inv(np.linalg.qr(problem.linearised()[0], mode="r"))
            whitened = replace(problem, design=problem.design @ back)
            best, covariance = _minimise(whitened, objective, uncertainty)
        except np.linalg.LinAlgError:
            raise fit_failed() from None
        covariance = back @ covariance @ back.T
        return Estimate(back @ best, (covariance + covariance.T) / 2)


def _minimise(problem: Problem, objective: Objective, uncertainty: Floats) -> tuple[Floats, Floats]:
    match objective:
        case Objective.AARD:
            best = minimise_aard(problem)
            return best, aard_covariance(problem, best)
        case Objective.LOG_LEAST_SQUARES:
            return fit_logarithms(problem)
        case Objective.WEIGHTED:
            return fit_weighted(problem, uncertainty)


def undetermined(design: Floats) -> Mask:
    """The columns whose coefficients can trade off with no change in any calculated value."""
    count = design.shape[1]
    if count == 0:
        return np.zeros(0, dtype=bool)
    norms = np.linalg.norm(design, axis=0)
    scaled = np.vstack([design / np.where(norms > 0, norms, 1), np.zeros((count, count))])
    _, singular_values, directions = np.linalg.svd(scaled, full_matrices=False)
    null_space = directions[singular_values < _RANK_TOLERANCE]
    return np.asarray((np.abs(null_space) > 1e-6).any(axis=0))


def fit_failed() -> SolvusError:
    return SolvusError(
        ErrorCode.FIT_FAILED,
        "The model has no finite fit to these data. Check the units of the data and of any "
        "`fixed` values.",
        ("data",),
    )
