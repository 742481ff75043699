from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import differential_evolution

from solvus.domain.regression.objectives import Objective, Target, regress
from solvus.domain.regression.problem import LOG, Problem


def fit(design, measured):
    problem = Problem(design, np.zeros(len(measured)), LOG, measured)
    return regress(problem, Target(measured, measured, Objective.AARD))


def assert_no_search_is_better(design, measured):
    def aard(coefficients):
        return np.abs(np.exp(coefficients.T @ design.T) / measured - 1).mean(axis=-1)

    searched = differential_evolution(
        aard, [(-8, 8)] * 3, popsize=40, tol=1e-8, rng=0, vectorized=True, updating="deferred"
    )
    assert aard(fit(design, measured).coefficients) <= searched.fun + 1e-6


@pytest.mark.parametrize("seed", [*range(12), 228])
def test_no_global_search_finds_a_lower_aard_on_wild_data(seed):
    """Against scipy's differential evolution. Outliers give the objective several minima."""
    rng = np.random.default_rng(seed)
    size = rng.integers(6, 60)
    design = np.column_stack([np.ones(size), rng.normal(size=(size, 2))])
    measured = np.exp(design @ [0, 1, -1] + rng.choice([0.1, 0.6]) * rng.standard_t(2, size))
    assert_no_search_is_better(design, measured)


@pytest.mark.parametrize("noise", [0.03, 0.11, 0.4])
def test_no_global_search_finds_a_lower_aard_on_many_points(noise):
    """Close data are fitted from one start, and scattered data from many."""
    rng = np.random.default_rng(0)
    design = np.column_stack([np.ones(100), rng.normal(size=(100, 2))])
    assert_no_search_is_better(design, np.exp(design @ [0, 1, -1] + rng.normal(0, noise, 100)))


@pytest.mark.parametrize("seed", range(6))
def test_close_data_end_at_the_best_of_all_curves_through_points(seed):
    """Only those through the nearest points are screened. Here all 4,368 are solved by LAPACK."""
    rng = np.random.default_rng(seed)
    design = np.column_stack([np.ones(16), rng.normal(size=(16, 4))])
    measured = np.exp(rng.normal(0, 0.06, 16))
    subsets = np.array(list(combinations(range(16), 5)))
    curves = np.linalg.solve(design[subsets], np.log(measured)[subsets, None])[..., 0]
    with np.errstate(over="ignore"):
        ours, *others = np.abs(
            np.exp(np.vstack([fit(design, measured).coefficients, curves]) @ design.T) / measured
            - 1
        ).mean(axis=1)
    assert ours <= min(others) + 1e-10


def test_values_too_small_for_single_precision_give_the_same_curve():
    """A factor on all values moves only the constant."""
    rng = np.random.default_rng(0)
    design = np.column_stack([np.ones(12), rng.normal(size=12)])
    measured = np.exp(rng.standard_t(2, 12))
    moved = fit(design, 1e-60 * measured).coefficients - [np.log(1e-60), 0]
    assert moved == pytest.approx(fit(design, measured).coefficients, abs=1e-6)


def test_a_constant_is_the_weighted_median():
    """sum |c - y|/y is least at the median weighted by 1/y, here the second of five values."""
    estimate = fit(np.ones((5, 1)), np.array([1.0, 1.2, 2.0, 3.0, 4.0]))
    assert np.exp(estimate.coefficients) == pytest.approx([1.2], rel=1e-6)


def test_exact_data_give_back_their_coefficients():
    design = np.column_stack([np.ones(8), np.arange(8.0)])
    estimate = fit(design, np.exp(design @ [-7, 0.3]))
    assert estimate.coefficients == pytest.approx([-7, 0.3])
    assert np.abs(estimate.covariance).max() < 1e-20


def test_the_covariance_tends_to_that_of_a_median():
    """With normal errors, a median's variance is pi/2 times a mean's."""
    rng = np.random.default_rng(0)
    design = np.column_stack([np.ones(20_000), rng.normal(size=20_000)])
    estimate = fit(design, np.exp(0.02 * rng.normal(size=20_000)))
    expected = np.pi / 2 * 0.02**2 * np.linalg.inv(design.T @ design)
    np.testing.assert_allclose(np.diag(estimate.covariance), np.diag(expected), rtol=0.12)


def test_standard_errors_match_the_spread_of_repeated_small_experiments():
    rng = np.random.default_rng(0)
    design = np.column_stack([np.ones(21), np.tile(np.arange(7.0), 3), np.repeat([0, 1, 2.0], 7)])
    estimates = [fit(design, np.exp(0.05 * rng.normal(size=21))) for _ in range(150)]
    spread = np.std([it.coefficients for it in estimates], axis=0)
    claimed = np.median([np.sqrt(np.diag(it.covariance)) for it in estimates], axis=0)
    assert np.all((claimed > spread) & (claimed < 1.5 * spread))
