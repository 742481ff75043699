import numpy as np
import pytest
from scipy.optimize import linprog

from solvus.domain.regression.curve import CurveProblem
from solvus.domain.regression.newton import WIDTHS, least_absolute_minima, least_squares_minima
from solvus.domain.regression.problem import IDENTITY, Problem

X = np.linspace(0, 2, 9)


def linear(design, values):
    """A problem whose deviations are design @ coefficients - values."""
    return Problem(design, 1 - values, IDENTITY, np.ones(len(values)))


@pytest.mark.parametrize(("size", "count"), [(5, 1), (6, 4), (21, 3), (150, 6)])
def test_it_reaches_the_optimum_of_a_linear_program(size, count):
    """Against HiGHS on the dual: the greatest v.u with X'u = 0 and each |u| at most 1."""
    rng = np.random.default_rng(size)
    for values in rng.standard_t(2, (4, size)):
        design = np.linalg.qr(rng.normal(size=(size, count))).Q
        least = -linprog(-values, A_eq=design.T, b_eq=np.zeros(count), bounds=(-1, 1)).fun
        [found] = least_absolute_minima(linear(design, values), np.zeros((1, count)), WIDTHS)
        assert np.abs(design @ found - values).sum() == pytest.approx(least, rel=1e-8)


def test_a_coefficient_with_no_effect_stays_where_it_was():
    """The other goes to the median."""
    design = np.column_stack([np.ones(5), np.zeros(5)])
    [found] = least_absolute_minima(linear(design, np.arange(5.0)), np.array([[0, 7.0]]), WIDTHS)
    assert found == pytest.approx([2, 7])


def test_it_finds_a_minimum_between_two_kinks():
    """|e^(c-1) - 1| + |e^(-c-1) - 1| is concave between its kinks, but with +1 for -1 it is
    2 e cosh(c) - 2 there, and least at 0, where the curve meets no point."""
    problem = CurveProblem(lambda c: np.exp(1 + c * [1, -1]), np.ones(2))
    [found] = least_absolute_minima(problem, np.array([[0.9]]), WIDTHS)
    assert found == pytest.approx([0], abs=1e-6)


def test_each_minimum_is_given_once_and_a_start_with_no_value_is_dropped():
    """The residuals are (c^2 - 1, (c - 1)/5): 0 at 1. The slope of their squares has the further
    factor 50 c^2 + 50 c + 1, whose lower root is the other minimum."""

    def curve(c):
        return np.exp(np.concatenate([c**2 - 1, (c - 1) / 5], axis=-1) + 0 * np.sqrt(9 - c))

    starts = np.array([[-3.0], [-0.5], [10.0], [0.5], [3.0]])
    with np.errstate(all="ignore"):
        minima = least_squares_minima(CurveProblem(curve, np.ones(2), np.log), starts)
    assert minima.ravel() == pytest.approx([1, -0.5 - np.sqrt(0.23)])


def test_the_differences_are_the_derivatives_of_the_curve():
    """Of a e^(b x), by hand."""
    problem = CurveProblem(lambda c: c[..., :1] * np.exp(c[..., 1:] * X), np.ones(9))
    near, growth = problem.expanded(np.array([[2.0, 0.5]])), np.exp(0.5 * X)
    step = np.array([[[0.3, -0.7]]])
    da, db = (near.moved(step) - [2, 0.5]).ravel()
    assert (near.jacobian @ step.ravel())[0] == pytest.approx((da + 2 * X * db) * growth)
    bends = (2 * X * da * db + 2 * (X * db) ** 2) * growth
    assert near.bends(step).ravel() == pytest.approx(bends, abs=1e-5)
