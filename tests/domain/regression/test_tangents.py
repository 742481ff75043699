import numpy as np
import pytest
from scipy.optimize import differential_evolution

from solvus.domain.regression.curve import CurveProblem
from solvus.domain.regression.tangents import follow_tangents

X = np.linspace(-1, 1, 15)


def nearly_straight(c):
    line = c[..., :1] + c[..., 1:] * X
    return np.exp(line + 0.05 * line**2)


@pytest.mark.parametrize("seed", range(6))
def test_no_global_search_finds_a_lower_aard(seed):
    """Against scipy's differential evolution, with scatter enough for several minima."""
    noise = np.random.default_rng(seed).lognormal(0, [0.05, 0.6][seed % 2], len(X))
    problem = CurveProblem(nearly_straight, nearly_straight(np.array([0.5, 1])) * noise)

    def total(coefficients):
        return np.abs(problem.deviations(coefficients.T)).sum(axis=-1)

    searched = differential_evolution(
        total, [(-3, 3)] * 2, popsize=40, tol=1e-8, rng=0, vectorized=True, updating="deferred"
    )
    found = follow_tangents(problem, np.array([[0.0, 0.0], [1.0, 1.0]]))
    assert found.total == pytest.approx(total(found.coefficients))
    assert found.total <= searched.fun + 1e-6


def test_it_declines_a_curve_that_turns_between_its_starts():
    problem = CurveProblem(lambda c: np.exp(c**2 + 0 * X), np.exp(1 + 0.1 * X))
    assert follow_tangents(problem, np.array([[-1.1], [1.0]])) is None
