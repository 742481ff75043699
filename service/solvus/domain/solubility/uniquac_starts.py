"""Where the search for UNIQUAC's four parameters starts: the low places of a map of its fit.

    ln y = ln y_athermal - q (a12/Tr + 1 - exp(-a21/Tr)),    aij = alphaij exp(betaij rho_r)

The term in a21 may be a slope, a step or a spike at either end of the densities, and each has its
minima. So the map is over beta21 and the size of a21, and the other parameters are fitted at each
node.
"""

import numpy as np
from numpy.typing import NDArray

from solvus.domain.models.parameter import Values
from solvus.domain.numerics.arrays import Floats

_BETA12 = np.linspace(-2.5, 2, 46)
_BETA21 = [-99, -50, -25, -14, -8, -5, -3, -2, -1.3, -0.8, -0.5, -0.3, -0.18, -0.07]
_BETA21 += [0.1, 0.25, 0.5, 1, 2, 4, 7, 12, 24]
_LARGEST_A21 = [-2.5, -1.7, -1.2, -0.8, -0.5, -0.25, -0.1, -0.04, -0.015]
_LARGEST_A21 += [0.015, 0.04, 0.1, 0.25, 0.5, 1, 1.6, 2.3, 3.2, 4.5, 7, 12, 30, 300, 1e5]
_SQUARES_STEPS, _AARD_STEPS = 2, 3
# Of ln aij, so that a node stays in its own part of the map.
_LONGEST_STEP = 0.3
_MOST_KEPT = 16


def uniquac_starts(
    temperature: Floats, density: Floats, residual: Floats, q: float, held: Values
) -> list[Values]:
    """From the reduced temperatures and densities, and the bracket that would meet each point.

    It gives the lowest places by the squares of ln y, and those by the AARD.
    """
    nodes = _Nodes(temperature, density, residual, held)
    for _ in range(_SQUARES_STEPS):
        nodes.step(np.ones(1))
    starts = nodes.lowest(nodes.misses**2)
    for _ in range(_AARD_STEPS):
        size = np.abs(nodes.misses)
        # With these weights a square has the slope of the relative deviation.
        pull = np.minimum(np.exp(q * nodes.misses), 3)
        nodes.step(pull / (size + 0.1 * size.mean(axis=1, keepdims=True)))
    return starts + nodes.lowest(np.abs(np.exp(q * nodes.misses) - 1))


class _Nodes:
    """The parameters, with a row for each node; `misses` is ln(calculated/measured)/q."""

    def __init__(
        self, temperature: Floats, density: Floats, residual: Floats, held: Values
    ) -> None:
        self._temperature, self._density, self._residual = temperature, density, residual
        self._is_free = np.array([it not in held for it in ("alpha12", "beta12", "alpha21")])
        beta21 = np.array([held["beta21"]] if "beta21" in held else _BETA21)[:, None]
        decay = np.exp(beta21 * density)
        alpha21 = _LARGEST_A21 / decay.max(axis=1, keepdims=True)
        if "alpha21" in held:
            alpha21 = np.full_like(beta21, held["alpha21"])
        self._shape = alpha21.shape
        self._alpha21, self._beta21 = alpha21.reshape(-1, 1), beta21.repeat(alpha21.shape[1], 0)
        self._decay = (decay / temperature).repeat(alpha21.shape[1], axis=0)

        rest = residual - 1 + np.exp(-self._alpha21 * self._decay)
        beta12 = np.array([held["beta12"]] if "beta12" in held else _BETA12)[:, None]
        columns = np.exp(beta12 * density) / temperature
        products, squares = rest @ columns.T, (columns**2).sum(axis=1)
        alpha12 = np.broadcast_to(held.get("alpha12", products / squares), products.shape)
        best = (alpha12 * (alpha12 * squares - 2 * products)).argmin(axis=1)
        self._alpha12, self._beta12 = alpha12[np.arange(len(best)), best, None], beta12[best]
        self._evaluate()

    def _evaluate(self) -> None:
        self._a12 = self._alpha12 * np.exp(self._beta12 * self._density) / self._temperature
        self._tau = np.exp(-self._alpha21 * self._decay)
        self.misses = self._residual - 1 + self._tau - self._a12

    def step(self, weights: Floats) -> None:
        """One of Gauss and Newton, in ln alpha12, beta12 and ln alpha21."""
        columns = self._a12, self._a12 * self._density, self._alpha21 * self._decay * self._tau
        slopes = np.stack(columns, axis=1)
        slopes[:, ~self._is_free] = 0
        weighted = slopes * weights[..., None, :]
        squares = weighted @ slopes.mT
        squares += np.eye(3) * (1e-8 * np.einsum("nii->n", squares)[:, None, None] + 1e-100)
        step = np.linalg.solve(squares, weighted @ self.misses[..., None])
        of_alpha12, of_beta12, of_alpha21 = step.swapaxes(0, 1)
        sizes = np.abs([of_alpha12 + of_beta12 * self._density.mean(), of_beta12, of_alpha21])
        share = 1 / np.maximum(sizes.max(axis=0) / _LONGEST_STEP, 1)
        self._alpha12 = self._alpha12 * np.exp(share * of_alpha12)
        self._beta12 = self._beta12 + share * of_beta12
        self._alpha21 = self._alpha21 * np.exp(share * of_alpha21)
        self._evaluate()
        if self._is_free[0]:  # The valley is narrow, and this exact step returns to its floor.
            pulls = weights * self._a12
            gain = ((pulls * self.misses).sum(axis=1) / (pulls * self._a12).sum(axis=1))[:, None]
            self._alpha12, self.misses = self._alpha12 * (1 + gain), self.misses - gain * self._a12
            self._a12 = self._a12 * (1 + gain)

    def lowest(self, errors: Floats) -> list[Values]:
        """The nodes whose summed `errors` are under their neighbours'."""
        places = _local_minima(errors.sum(axis=1).reshape(self._shape))[:_MOST_KEPT]
        rows = np.hstack([self._alpha12, self._beta12, self._alpha21, self._beta21])[places]
        names = "alpha12", "beta12", "alpha21", "beta21"
        return [dict(zip(names, row, strict=True)) for row in rows.tolist()]


def _local_minima(heights: Floats) -> NDArray[np.intp]:
    """Their flat indices, lowest first. A plateau counts once."""
    around = np.full(np.add(heights.shape, 2), np.inf)
    around[1:-1, 1:-1] = np.fmin(heights, np.inf)
    sides = around[:-2, 1:-1], around[2:, 1:-1], around[1:-1, :-2], around[1:-1, 2:]
    places = np.flatnonzero(heights <= np.min(sides, axis=0))
    return places[np.unique(heights.flat[places].astype(np.float32), return_index=True)[1]]
