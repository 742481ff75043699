"""AARDs to two decimals are from an independent reproduction of Kong et al. on CoolProp 8.1."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import linprog

from tests.support.contract import answer, refused, warnings_of
from tests.support.papers import diffusion_fit, kong


def fit(api, *which, **changes):
    return answer(api.post("/diffusion/fit", json=diffusion_fit(*which, **changes)), 201)


def predict(api, stored, **at):
    return api.post("/diffusion/predict", json={"parameter_set": stored["id"], **at})


@pytest.mark.parametrize(
    ("model", "solvents", "source", "aard"),
    [
        ("hydrodynamic", ("co2", "ethanol"), "given", 5.36),  # The paper prints 5.4.
        ("hydrodynamic", ("co2", "ethanol"), "reference", 6.22),
        ("hydrodynamic", ("co2",), "reference", 3.73),
        ("empirical_tp", ("co2",), "reference", 2.77),  # The paper prints 2.8.
    ],
)
def test_kong(api, model, solvents, source, aard):
    result = fit(api, model, solvents, property_source=source)
    assert result["statistics"]["aard_percent"] == pytest.approx(aard, abs=0.02)
    assert result["solvents"] == list(solvents)
    assert warnings_of(result).keys() <= {"near_critical"}


def test_the_exponent_is_within_its_error_of_the_papers(api):
    result = fit(api, property_source="given")
    assert -0.969 <= result["parameters"]["beta"] <= -0.953
    assert abs(result["parameters"]["beta"] + 0.955) < 2 * result["standard_errors"]["beta"]


def test_the_error_of_alpha_follows_from_that_of_its_logarithm(api):
    data = kong("co2", "ethanol")
    result = fit(api, objective="log_least_squares", property_source="given")
    (beta, log_alpha), covariance = np.polyfit(
        np.log(data["viscosity"]),
        np.log(np.divide(data["diffusivity"], data["temperature"])),
        1,
        cov=True,
    )
    slopes = np.array([np.exp(log_alpha), 1])
    np.testing.assert_allclose(list(result["parameters"].values()), [np.exp(log_alpha), beta])
    expected = covariance[::-1, ::-1] * np.outer(slopes, slopes)
    np.testing.assert_allclose(result["covariance"], expected, rtol=1e-6)


def test_empirical_tp_reaches_the_exact_optimum_of_a_linear_program(api):
    data = kong("co2")
    t, p = np.array(data["temperature"]) / 300, np.array(data["pressure"]) / 1e7
    rows = np.column_stack([t**0, t, 1 / p, t / p]) / (1e8 * np.array(data["diffusivity"]))[:, None]
    dual = linprog(-np.ones(104), A_eq=rows.T, b_eq=np.zeros(4), bounds=(-1, 1))
    result = fit(api, "empirical_tp", ("co2",))
    assert result["statistics"]["aard_percent"] == pytest.approx(-dual.fun / 104 * 100, abs=1e-5)


@pytest.mark.parametrize("objective", ["aard", "log_least_squares", "weighted"])
def test_empirical_tp_over_several_solvents_says_that_it_ignores_them(api, objective):
    data = {**kong("co2", "ethanol"), "uncertainty": "2 %"}
    assert "solvent_ignored" in warnings_of(
        fit(api, "empirical_tp", data=data, objective=objective)
    )


def test_predictions_follow_the_equation_in_each_solvent(api):
    stored = fit(api)
    pressure, fluids = [15e6, 1e5, 1e5], ["CO2", "Ethanol", "n-Hexane"]
    at = {"temperature": 313.15, "pressure": pressure, "solvent": ["R744", "EtOH", "hexane"]}
    found = answer(predict(api, stored, **at))
    eta, rho = (
        np.array(
            [PropsSI(key, "T", 313.15, "P", p, f) for p, f in zip(pressure, fluids, strict=True)]
        )
        for key in "VD"
    )
    expected = 313.15 * stored["parameters"]["alpha"] * eta ** stored["parameters"]["beta"]
    np.testing.assert_allclose(found["diffusivity"], expected)
    assert found["schmidt_number"] == pytest.approx(eta / (rho * expected))
    assert found["solvent"] == ["co2", "ethanol", "n_hexane"]
    assert found["extrapolated"] == found["extrapolated_in"]["solvent"] == [False, False, True]


def test_each_solvent_is_judged_by_its_own_range(api):
    at = {"temperature": 313.15, "pressure": [15e6, 1e5], "solvent": ["ethanol", "co2"]}
    found = answer(predict(api, fit(api), **at))
    assert found["extrapolated_in"]["pressure"] == [True, True]
    assert warnings_of(found)["gas_phase"] == [1]


def test_a_solvent_with_no_reference_is_fitted_on_its_given_viscosity(api):
    data = kong("co2", "ethanol")
    data["solvent"][104:] = ["Lab Solvent 7"] * 8
    data["viscosity"][:104] = [None] * 104
    stored = fit(api, data=data)
    assert stored["provenance"]["property_source"] == "given"
    assert warnings_of(stored)["property_source_changed"] == list(range(104))
    at = {"temperature": 298.15, "pressure": 1e5, "solvent": "lab solvent 7"}
    found = answer(predict(api, stored, **at, viscosity="1.11251 cP"))
    np.testing.assert_allclose(found["diffusivity"], stored["fitted"][104])
    assert (found["schmidt_number"], found["extrapolated"]) == (None, False)
    refused(predict(api, stored, **at), "unknown_solvent", "solvent")


def test_a_viscosity_of_another_fluid_borrows_no_density_of_co2(api):
    found = answer(predict(api, fit(api), temperature=300, pressure=1e5, viscosity="1 cP"))
    assert (found["density"], found["schmidt_number"]) == (None, None)
    assert "viscosity_mismatch" in warnings_of(found)


def test_solvents_that_cannot_be_looked_up_are_named(api):
    stored, at = fit(api), {"temperature": 300, "pressure": 1e5}
    misspelt = predict(api, stored, **at, solvent="ethanl")
    assert "Did you mean 'ethanol'" in refused(misspelt, "unknown_solvent", "solvent")
    refused(predict(api, stored, **at, solvent="acetone"), "missing_property", "solvent")


def test_empirical_tp_refuses_another_solvent_and_a_negative_value(api):
    stored = fit(api, "empirical_tp", ("co2",))
    other = predict(api, stored, temperature=313, pressure=15e6, solvent="ethanol")
    refused(other, "unknown_solvent", "solvent")
    refused(
        predict(api, stored, temperature=250, pressure=5e6), "unphysical_prediction", "pressure"
    )


def test_empirical_tp_on_one_isotherm_and_on_one_isobar(api):
    isotherm = {name: column[:31] for name, column in kong("co2").items()}
    assert fit(api, "empirical_tp", data=isotherm)["undetermined"] == ["b", "d"]
    isobar = api.post("/diffusion/fit", json=diffusion_fit("empirical_tp", ("ethanol",)))
    assert "`fixed`" in refused(isobar, "underdetermined", "data")


def test_a_solvent_s_name_stays_text_in_a_spreadsheet(api):
    at = {"temperature": 300, "pressure": 1e5, "solvent": "=1+1", "viscosity": 1e-3}
    assert ",'=1+1," in predict(api, fit(api), **at, format="csv").text
