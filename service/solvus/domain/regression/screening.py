"""The best of the curves that pass through as many points as there are coefficients."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from solvus.domain.numerics.arrays import Floats, in_pieces
from solvus.domain.regression.problem import Problem

Subsets = NDArray[np.int64]
"""A row of points for each curve."""

_MOST_SCREENED, _MOST_KEPT = 40_000, 12
# Both counts shrink for large datasets, which have a smoother objective, to bound the work.
_SCREENING_CELLS, _REFINING_CELLS = 4_000_000, 20_000


@lru_cache(maxsize=32)
def any_points(size: int, count: int) -> Subsets:
    """Every choice of `count` points among `size`; or a seeded sample, if those are too many.

    >>> any_points(3, 2).tolist()
    [[0, 1], [0, 2], [1, 2]]
    """
    most = min(_MOST_SCREENED, max(_SCREENING_CELLS // max(size, count**3), 1))
    if math.comb(size, count) > most:
        return np.random.default_rng(0).integers(size, size=(most, count))
    subsets = np.zeros((1, 0), dtype=np.int64)
    for place in range(count):
        later = subsets.max(axis=1, initial=-1)[:, None] < np.arange(size - count + place + 1)
        rows, following = later.nonzero()
        subsets = np.column_stack([subsets[rows], following])
    return subsets


def nearest_points(problem: Problem, coefficients: Floats, most: int) -> Subsets:
    """Every choice among the points nearest to this curve: as many as make `most` choices."""
    size, count = problem.design.shape
    taken = count
    while taken < size and math.comb(taken + 1, count) <= most:
        taken += 1
    return np.abs(problem.deviations(coefficients)).argsort()[any_points(taken, count)]


def best_curves(problem: Problem, subsets: Subsets) -> Floats:
    """The coefficients of up to 12 curves through `subsets`, a row each: those of lowest AARD."""
    curves = _curves_through(problem, subsets)
    count = min(max(_REFINING_CELLS // len(problem.measured), 1), _MOST_KEPT)
    if len(curves) <= count:
        return curves
    return curves[np.sort(_rough_errors(problem, curves).argpartition(count)[:count])]


def _curves_through(problem: Problem, subsets: Subsets) -> Floats:
    """By Gram and Schmidt on all the systems at once, which beats a call to LAPACK for each."""
    matrix, target = problem.linearised
    lengths = np.sqrt(np.einsum("ij,ij->i", matrix, matrix))
    equations = np.vstack([matrix.T, target]) / np.where(lengths > 0, lengths, 1)
    solutions, volume = np.zeros(subsets.T.shape), np.ones(len(subsets))
    rows = [equations.take(points, axis=1) for points in subsets.T]
    for index, row in enumerate(rows):
        square = np.einsum("ij,ij->j", row[:-1], row[:-1])
        dual = row[:-1] / np.maximum(square, 1e-30)
        for later in rows[index + 1 :]:
            later -= np.einsum("ij,ij->j", later[:-1], dual) * row
        solutions += row[-1] * dual
        volume *= square
    return np.asarray(solutions.compress(volume > 1e-20, axis=1).T)


def _rough_errors(problem: Problem, curves: Floats) -> Floats:
    """Each curve's sum of |deviation|. Single precision tells the best, several times as fast."""
    precision: type = np.float32 if problem.measured.min() > 1e-30 else np.float64
    design: Floats = np.vstack([problem.design.T, problem.offset]).astype(precision)
    measured: Floats = problem.measured.astype(precision)

    def errors(piece: Floats) -> Floats:
        misses = problem.link.to_value(piece @ design) - measured
        return np.asarray(np.abs(misses, out=misses) @ (1 / measured))

    with_offset: Floats = np.ones((len(curves), len(design)), precision)
    with_offset[:, :-1] = curves
    return in_pieces(errors, with_offset, len(measured) // 2)
