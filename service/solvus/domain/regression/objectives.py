"""Fit a problem by one of the objectives, with the covariance that is valid for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto

import numpy as np

from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.notices import Notice
from solvus.domain.numerics.arrays import Floats, Mask, Rows
from solvus.domain.regression.aard import aard_covariance, aard_minima
from solvus.domain.regression.least_squares import fit_logarithms, fit_weighted
from solvus.domain.regression.problem import Problem
from solvus.domain.regression.spread import Spread

_RANK_TOLERANCE = 1e-9


class Objective(StrEnum):
    """What a fit minimises."""

    AARD = auto()
    LOG_LEAST_SQUARES = auto()
    WEIGHTED = auto()
    BAYESIAN = auto()
    """Of a model that brings its own priors. It cannot be chosen."""


COVARIANCE_METHODS = {
    Objective.AARD: "kernel_sandwich",
    Objective.LOG_LEAST_SQUARES: "least_squares",
    Objective.WEIGHTED: "weighted_least_squares",
    Objective.BAYESIAN: "posterior",
}


@dataclass(frozen=True)
class Target:
    """What to fit, and by which objective. Only the weighted one reads `uncertainty`."""

    measured: Floats
    uncertainty: Floats
    objective: Objective

    def take(self, rows: Rows) -> "Target":
        """The target at some of its points."""
        return Target(self.measured[rows], self.uncertainty[rows], self.objective)


@dataclass(frozen=True)
class Estimate:
    """`covariance` is NaN where the data leave no way to judge the scatter."""

    coefficients: Floats
    covariance: Floats
    spread: Spread | None = None
    """This and the rest come only from a method that knows more than its residuals tell."""
    effective_parameters: float | None = None
    details: Mapping[str, object] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()


def regress(problem: Problem, target: Target) -> Estimate:
    """The coefficients of a problem of full rank by the target's objective, with their covariance.

    It refuses, as `fit_failed`, a problem that is singular or does not converge.
    """
    if problem.design.shape[1] == 0:
        return Estimate(np.empty(0), np.empty((0, 0)))
    # Trial steps may overflow; those trials lose, and the result is checked.
    with np.errstate(all="ignore"):
        try:
            whitened, back = whiten(problem)
            best, covariance = _minimise(whitened, target)
        except np.linalg.LinAlgError:
            raise fit_failed() from None
        return Estimate(back @ best, unwhiten(covariance, back))


def whiten(problem: Problem) -> tuple[Problem, Floats]:
    """The problem in an orthonormal basis, and the matrix that takes its coefficients back.

    Columns such as 1/T and 1 are nearly parallel, which would cost digits. With QR the factors of
    the linearised problem, the new design is design @ R^-1, and that matrix is R^-1.
    """
    back = np.asarray(np.linalg.inv(np.linalg.qr(problem.linearised[0], mode="r")), np.float64)
    return replace(problem, design=problem.design @ back), back


def unwhiten(covariance: Floats, back: Floats) -> Floats:
    """A whitened problem's covariance in the original coefficients: back @ covariance @ back'."""
    covariance = back @ covariance @ back.T
    return (covariance + covariance.T) / 2


def _minimise(problem: Problem, target: Target) -> tuple[Floats, Floats]:
    match target.objective:
        case Objective.AARD:
            best = aard_minima(problem)[0]
            return best, aard_covariance(problem, best)
        case Objective.LOG_LEAST_SQUARES:
            return fit_logarithms(problem)
    return fit_weighted(problem, target.uncertainty)


def undetermined(design: Floats) -> Mask:
    """The columns whose coefficients can trade off with no change in any calculated value.

    They are those that have a part in the design's null space: singular values under 1e-9, with
    each column scaled to length 1.

    >>> undetermined(np.array([[1, 1 / 308, 700], [1, 1 / 308, 800], [1, 1 / 308, 900]])).tolist()
    [True, True, False]
    """
    count = design.shape[1]
    if count == 0:
        return np.zeros(0, dtype=bool)
    norms = np.sqrt(np.einsum("ij,ij->j", design, design))
    scaled = design / np.where(norms > 0, norms, 1)
    if len(design) >= count and np.linalg.svd(scaled, compute_uv=False)[-1] >= _RANK_TOLERANCE:
        return np.zeros(count, dtype=bool)
    square = np.vstack([scaled, np.zeros((count, count))])
    _, singular_values, directions = np.linalg.svd(square, full_matrices=False)
    null_space = directions[singular_values < _RANK_TOLERANCE]
    return np.asarray((np.abs(null_space) > 1e-6).any(axis=0))


def has_full_rank(problem: Problem) -> bool:
    """Whether its design is finite, and determines every coefficient."""
    return bool(np.isfinite(problem.design**2).all()) and not undetermined(problem.design).any()


def fit_failed() -> SolvusError:
    """The error for data to which a model has no finite fit."""
    return SolvusError(
        ErrorCode.FIT_FAILED,
        "The model has no finite fit to these data. Check the units of the data and of any "
        "`fixed` values.",
        ("data",),
    )
