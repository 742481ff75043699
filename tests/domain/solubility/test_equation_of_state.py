"""`peng_robinson_solid`, against solubilities solved with the fugacities of `thermo`."""

from itertools import product

import numpy as np
import pytest
from scipy.constants import R
from thermo import PRMIX

from solvus.domain.analysis import fit as fitting
from solvus.domain.catalog import find_model
from solvus.domain.fluids.peng_robinson import Component, Interactions, Phase, mix
from tests.support.oracles import NAPHTHALENE, naphthalene_by_thermo, sublimation_pressure
from tests.support.science import constants, fit, measurements, solubility, solute_of

T, P = np.array(list(product((308.0, 316.0, 324.0), (6e6, 9e6, 12e6, 20e6, 30e6)))).T


def by_thermo(kij, slope=0.0):
    states = zip(T.tolist(), P.tolist(), strict=True)
    return [naphthalene_by_thermo(t, p, kij + slope * (t - 298.15)) for t, p in states]


def test_a_prediction_solves_for_its_own_mole_fraction():
    found = solubility(constants("peng_robinson_solid", {"kij": 0.1}, NAPHTHALENE), T, P)
    assert found == pytest.approx(by_thermo(0.1), rel=1e-9)
    # Bartle's line through the measurements gives 0.0165 at 308 K and 200 bar.
    assert found[3] == pytest.approx(0.0165, rel=0.2)


def test_kij_is_fitted_constant_or_linear():
    def fitted(y, rows=slice(None), **how):
        data = {"temperature": T[rows], "pressure": P[rows], "mole_fraction": y[rows]}
        return fit("peng_robinson_solid", data, NAPHTHALENE, **how).parameter_set

    linear = by_thermo(0.11, -4e-4)
    assert fitted(linear).values == pytest.approx({"kij": 0.11, "kij_slope": -4e-4}, rel=1e-6)
    constant = fitted(by_thermo(0.1), fixed={"kij_slope": 0})
    assert constant.values == pytest.approx({"kij": 0.1, "kij_slope": 0}, rel=1e-6)
    one_isotherm = fitted(linear, slice(5))
    assert one_isotherm.undetermined == ("kij_slope",)
    assert one_isotherm.values["kij"] == pytest.approx(0.11 - 4e-4 * 9.85)


def test_with_a_cosolvent_the_solid_has_the_fugacity_that_thermo_finds_in_the_fluid():
    known = constants("peng_robinson_solid", {"kij": 0.1, "kij_EtOH": -0.05}, NAPHTHALENE)
    y = solubility(known, 308, 20e6, cosolvents={"ethanol": 0.03}).item()
    fluid = PRMIX(
        T=308,
        P=20e6,
        zs=[0.97 * (1 - y), 0.03 * (1 - y), y],
        Tcs=[304.2, 516.2, 748.4],
        Pcs=[7.383e6, 6.384e6, 4.05e6],
        omegas=[0.225, 0.635, 0.302],
        kijs=[[0, 0.089, 0.1], [0.089, 0, -0.05], [0.1, -0.05, 0]],
    )
    vapor = sublimation_pressure(308)
    of_solid = vapor * np.exp(110e-6 * (20e6 - vapor) / (R * 308))
    assert fluid.fugacities_l[2] == pytest.approx(of_solid, rel=1e-9)


def test_with_lij_the_fugacity_is_the_slope_of_the_gibbs_energy():
    """ln phi_2 = g + (1 - y) dg/dy, with g the mole fraction average of ln phi."""
    y, solute = 0.02 + np.array([-1e-5, 0, 1e-5]), [Component(np.nan, 748.4, 4.05e6, 0.302)]
    state = solute, [y], np.full(3, 308.0)
    interactions = Interactions(0.1, 0.07)
    co2, own = Phase(mix(*state, interactions), state[2], np.full(3, 2e7)).log_fugacity_coefficients
    g = (1 - y) * co2 + y * own
    assert own[1] == pytest.approx(g[1] + 0.98 * (g[2] - g[0]) / 2e-5, rel=1e-7)
    b1, b2 = mix([], [], state[2]).b[0], solute[0].covolume
    expected = 0.98**2 * b1 + 0.02**2 * b2 + 0.98 * 0.02 * (b1 + b2) * 0.93
    assert mix(*state, interactions).b[1] == pytest.approx(expected, rel=1e-12, abs=0)


def test_lij_and_the_kij_of_a_cosolvent_are_recovered():
    true = {"kij": 0.09, "kij_slope": 0.0, "lij": -0.04, "kij_ethanol": 0.02}
    dense = P >= 12e6
    at = {"temperature": T[dense], "pressure": P[dense]}
    at["cosolvents"] = {"ethanol": np.resize([0, 0.03], dense.sum())}
    y = solubility(constants("peng_robinson_solid", true, NAPHTHALENE), **at)
    model, data = find_model("peng_robinson_solid"), measurements(at | {"mole_fraction": y})
    found = fitting.fit(model.with_options(["lij"]), solute_of(NAPHTHALENE), data, None, {}, None)
    assert found.parameter_set.values == pytest.approx(true, abs=1e-5)
