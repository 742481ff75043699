"""Against the `thermo` package."""

from itertools import product

import numpy as np
import pytest

from solvus.domain.fluids.peng_robinson import Component, Phase, mix, solve_phase
from tests.support.oracles import thermo_phase

STATES = list(product((308.0, 316.0, 324.0), (6e6, 9e6, 12e6, 20e6, 30e6)))


@pytest.mark.parametrize("y", [1e-9, 0.02, 0.4])
def test_fugacity_coefficients(y):
    solute = Component(0.128, 748.4, 4.05e6, 0.302, kij=0.1)
    phase = solve_phase([solute], [np.array(y)], *np.array(STATES).T)
    expected = [thermo_phase([(128, 748.4, 4.05e6, 0.302, 0.1)], [y], *it)[1] for it in STATES]
    assert pytest.approx(np.array(expected), rel=1e-9) == np.exp(phase.log_fugacity_coefficients).T


def test_a_solute_added_to_a_mixed_solvent():
    ethanol, solute = (46, 513.9, 6.15e6, 0.645, 0.09), (128, 748.4, 4.05e6, 0.302, 0.1)
    components, (t, p) = [Component(*ethanol), Component(*solute)], np.array(STATES).T
    dilute, pure = mix(components, [0.05, 0.0], t), mix(components[1:], [1.0], t)
    [found] = Phase(dilute.with_solute(pure, 0.02), t, p).log_fugacity_coefficients
    expected = [thermo_phase([ethanol, solute], [0.05 * 0.98, 0.02], *it)[1][-1] for it in STATES]
    assert np.exp(found) == pytest.approx(expected, rel=1e-9)


def test_partial_covolumes_agree_with_gibbs_duhem():
    """thermo has no lij, so this is derived: the sum of x d(ln phi) is 0 at constant T and P."""
    dmso = Component(0.078, 720.0, 5.705e6, 0.35, kij=0.015, lij=-0.025)
    x = 0.05 + np.array([-1e-6, 1e-6])
    co2, other = solve_phase(
        [dmso], [x], np.full(2, 318.0), np.full(2, 2e7)
    ).log_fugacity_coefficients
    assert 0.95 * np.diff(co2) == pytest.approx(-0.05 * np.diff(other), rel=1e-6)
