import numpy as np
import pytest

from solvus.domain.analysis.comparison import choose_holdout, score
from tests.support.cosolvents import mst_data
from tests.support.papers import state_of, su_and_chen
from tests.support.science import fit, measurements, points


def scored(model, data, **how):
    return score(fit(model, data, **how).data, choose_holdout(measurements(data).points))


def test_the_scores_are_those_of_plain_least_squares():
    """Worked with numpy for Bartle's equation."""
    data = su_and_chen()
    t, p, rho = state_of(data)
    design, values = np.column_stack([t**0, 1 / t, rho]), np.log(data["mole_fraction"] * p)

    def misses(known):
        return design @ np.linalg.lstsq(design[known], values[known])[0] - values

    left_out = 100 * np.abs(np.expm1([misses(t != it)[t == it] for it in np.unique(t)]))
    found = scored("bartle", data, objective="log_least_squares")
    assert found.holdout_aard_percent == pytest.approx(left_out.mean())
    assert found.holdout_worst_percent == pytest.approx(left_out.mean(axis=1).max())
    assert found.aicc == pytest.approx(21 * np.log(np.mean(misses(t > 0) ** 2)) + 8 + 40 / 16)


def test_a_curve_that_overflows_beyond_its_data_is_ranked_and_not_refused():
    """The first two isotherms, 1.1 K apart, differ by a factor of 1e6: that line is e^800 too high
    on the third. Each of the four far points counts as a million times too high."""
    t, p = np.repeat([308.0, 309.1, 400.0], 4), np.tile([15e6, 20e6, 25e6, 30e6], 3)
    y = np.repeat([1e-9, 1e-3, 1e-3], 4) * p / 15e6
    found = scored("mst", {"temperature": t, "pressure": p, "mole_fraction": y})
    assert found.holdout_worst_percent == pytest.approx(100 * (1e6 - 1))


def test_with_two_isotherms_each_quarter_of_the_pressures_is_left_out():
    at = points([308] * 4 + [318] * 4, np.multiply([10, 14, 18, 22, 21, 17, 13, 11], 1e6))
    bands = [sorted(at.pressure[fold] / 1e6) for fold in choose_holdout(at).folds]
    assert bands == [[10, 11], [13, 14], [17, 18], [21, 22]]


def test_a_cosolvent_that_is_on_one_isotherm_is_never_left_out():
    """No fit without that isotherm would know of it."""
    data = mst_data()
    fractions = data.pop("cosolvents")
    kept = np.equal(fractions["acetone"], 0) | np.less(data["temperature"], 320)
    part = {name: np.array(it)[kept] for name, it in data.items()}
    part["cosolvents"] = {name: np.array(it)[kept] for name, it in fractions.items()}
    assert scored("mst", part).holdout_aard_percent < 1e-4
