"""Nasri, Bensetiti and Bensaad (2016). Their measurements are not published with it."""

from itertools import product

import numpy as np
import pytest

from solvus.data.library import library
from solvus.domain.errors import SolvusError
from solvus.domain.solubility.bartle.tabulated import tabulated_set
from solvus.domain.solubility.expanded_liquid import log_combinatorial
from tests.support.papers import su_and_chen
from tests.support.science import constants, fit, printed, solubility, solute_of, values_of


def test_the_combinatorial_part():
    assert log_combinatorial(4.6869, 3.624) == pytest.approx(-0.81358, abs=1e-5)


@pytest.mark.parametrize(
    ("isomer", "expected"), [("m", 2.292e-6), ("o", 5.159e-4), ("p", 1.837e-6)]
)
def test_the_published_constants(isomer, expected):
    """Table 3's constants, worked through Eq. 6 to 13 by an independent program."""
    acid = f"{isomer}-hydroxybenzoic acid"
    ours = printed("uniquac", acid)
    assert solubility(ours, 318.15, 15.2e6) == pytest.approx([expected], rel=1e-3)
    # The paper reports 30 to 42 % at 373 K, for the data that Bartle's lines go through.
    bartle = tabulated_set(library().find(acid), solute_of(acid))
    assert 0.2 < 1 - solubility(ours, 373, 30e6)[0] / solubility(bartle, 373, 30e6)[0] < 0.4


@pytest.mark.parametrize("objective", ["aard", "log_least_squares", "weighted"])
@pytest.mark.parametrize("isomer", "mo")
def test_a_fit_finds_the_constants_that_made_its_data(isomer, objective):
    """alpha21 is 6498 for one isomer and 2.35 for the other."""
    t, p = np.array(list(product((313, 328, 343), (9e6, 10e6, 12e6, 15e6, 20e6, 30e6)))).T
    acid = f"{isomer}-hydroxybenzoic acid"
    true = printed("uniquac", acid)
    y = solubility(true, t, p)
    data = {"temperature": t, "pressure": p, "mole_fraction": y, "uncertainty": 0.03 * y}
    assert values_of(fit("uniquac", data, acid, objective)) == pytest.approx(true.values, rel=1e-4)


@pytest.mark.parametrize("held", ["alpha12", "beta12", "alpha21", "beta21"])
def test_with_one_constant_held_it_finds_the_others(held):
    t, p = np.array(list(product((313, 343), (9e6, 10e6, 12e6, 15e6, 20e6, 30e6)))).T
    true = printed("uniquac", acid := "o-hydroxybenzoic acid")
    data = {"temperature": t, "pressure": p, "mole_fraction": solubility(true, t, p)}
    found = fit("uniquac", data, acid, fixed={held: true.values[held]})
    assert values_of(found) == pytest.approx(true.values, rel=1e-4)


@pytest.mark.parametrize("objective", ["aard", "log_least_squares"])
def test_data_that_want_no_second_term_end_at_finite_constants(objective):
    """With a21 so large, exp(-a21/Tr) is 0, and nothing holds alpha21 back."""
    t, p = np.array(list(product((313, 328, 343), (12e6, 15e6, 20e6, 30e6)))).T
    values = {"alpha12": 1.5, "beta12": -0.5, "alpha21": 1e6, "beta21": 0.0}
    y = solubility(constants("uniquac", values, acid := "o-hydroxybenzoic acid"), t, p)
    found = fit("uniquac", {"temperature": t, "pressure": p, "mole_fraction": y}, acid, objective)
    assert found.statistics.aard_percent < 1e-5
    assert values_of(found)["alpha12"] == pytest.approx(1.5, rel=1e-4)


def test_a_held_constant_that_leaves_no_start_is_refused():
    with pytest.raises(SolvusError, match="no finite fit"):
        fit("uniquac", su_and_chen(), "o-hydroxybenzoic acid", fixed={"beta21": 1e5})
