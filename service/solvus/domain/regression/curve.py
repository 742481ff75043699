"""A problem whose model is any smooth function, with its derivatives by finite differences."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from solvus.domain.numerics.arrays import Floats, in_pieces
from solvus.domain.regression.problem import LOG, Expansion, Problem

Curve = Callable[[Floats], Floats]
"""From a stack of coefficients to the positive value at each point; NaN where there is none."""

# Relative steps. Second differences need the longer one, to stand clear of rounding.
_FOR_SLOPES, _FOR_BENDS = 1e-6, 1e-5


@dataclass(frozen=True)
class CurveProblem:
    """A curve, with the values to which it is fitted."""

    curve: Curve
    measured: Floats
    residual: Callable[[Floats], Floats] = lambda ratio: ratio - 1
    """What counts as the deviation, from calculated/measured."""

    def deviations(self, coefficients: Floats) -> Floats:
        return self.residual(self._calculated(coefficients) / self.measured)

    def tangent(self, coefficients: Floats) -> Problem:
        """The problem in the step from `coefficients` whose logarithm is straight."""
        count, steps = len(coefficients), _FOR_SLOPES * np.maximum(np.abs(coefficients), 1)
        moves = _stencil(count)[0][: 2 * count + 1]
        logs = np.log(self._calculated(coefficients + steps * moves))
        slopes = (logs[1 : count + 1] - logs[count + 1 :]).T / (2 * steps)
        return Problem(slopes, logs[0], LOG, self.measured)

    def expanded(self, coefficients: Floats) -> Expansion:
        """From one evaluation of the curve."""
        moves, first, second = _stencil(coefficients.shape[1])
        steps = _FOR_BENDS * np.maximum(np.abs(coefficients), 1)[:, None]
        found = self.deviations(coefficients[:, None] + steps * moves)
        rises = found - found[:, :1]
        rises[~np.isfinite(rises)] = 0  # A slope that has no value then moves nothing.
        slopes = (first @ rises).mT
        per_length = 1 / np.sqrt(np.einsum("sij,sij->sj", slopes, slopes)[:, None] + 1e-200)
        pairs = (per_length * per_length.mT).reshape(len(found), -1, 1)
        return _Differences(
            coefficients,
            steps * per_length,
            found[:, 0],
            slopes * per_length,
            pairs * (second @ rises),
        )

    def _calculated(self, coefficients: Floats) -> Floats:
        return in_pieces(self.curve, coefficients, len(self.measured))


@dataclass(slots=True)
class _Differences:
    coefficients: Floats
    scale: Floats
    deviations: Floats
    jacobian: Floats
    second: Floats
    """A row for each pair of coefficients, and a column for each point."""

    def moved(self, steps: Floats) -> Floats:
        return self.coefficients[:, None] + self.scale * steps

    def hessian(self, weights: Floats, duals: Floats) -> Floats:
        squares = self.jacobian.mT @ (weights[..., None] * self.jacobian)
        return squares + (self.second @ duals[..., None]).reshape(squares.shape)

    def bends(self, steps: Floats) -> Floats:
        return (steps * steps.mT).reshape(len(steps), 1, -1) @ self.second


@cache
def _stencil(count: int) -> tuple[Floats, Floats, Floats]:
    """Unit moves, and the matrices that take the rises there to first and second differences."""
    unit, pairs = np.eye(count), list(combinations(range(count), 2))
    diagonals = [unit[i] + unit[j] for i, j in pairs]
    moves = np.vstack([np.zeros(count), unit, -unit, *diagonals, *(-it for it in diagonals)])
    ends = np.cumsum([1, count, count, len(pairs)])
    _, up, down, both_up, both_down = np.split(np.eye(len(moves)), ends)
    second = unit[..., None] * (up + down)
    for (i, j), diagonal in zip(pairs, both_up + both_down, strict=True):
        second[i, j] = second[j, i] = (diagonal - second[i, i] - second[j, j]) / 2
    return moves, (up - down) / 2, second.reshape(count * count, -1)
