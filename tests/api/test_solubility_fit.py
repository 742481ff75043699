import numpy as np
import pytest
from scipy.optimize import curve_fit

from tests.support.contract import answer, warnings_of
from tests.support.papers import CO2_MOLAR_MASS, MOLAR_MASS, solubility_fit, state_of, su_and_chen


def fit(api, *which, **changes):
    return answer(api.post("/solubility/fit", json=solubility_fit(*which, save=False, **changes)))


def values(result, key="parameters"):
    return np.array([result[key][name] for name in result["parameter_order"]])


# From an independent reproduction of Su and Chen's Table 5 on CoolProp 8.1. The paper itself,
# with another equation of state, prints 2.5, 4.2, 2.9 (Chrastil) and 5.9, 6.8, 5.9 (MST).
REPRODUCED_AARD = {
    "chrastil": (2.30, 4.16, 2.81),
    "mst": (6.03, 7.18, 6.02),
    "bartle": (6.12, 7.14, 6.08),
}


@pytest.mark.parametrize("model", REPRODUCED_AARD)
def test_su_and_chen_table_5(api, model):
    for solute, aard in zip(MOLAR_MASS, REPRODUCED_AARD[model], strict=True):
        result = fit(api, model, solute)
        assert result["statistics"]["aard_percent"] == pytest.approx(aard, abs=0.02)
        assert result["warnings"] == []


@pytest.mark.parametrize(
    ("solute", "k", "a"),
    [("nabumetone", 5.96, -5745), ("phenylbutazone", 6.55, -5046), ("salicylamide", 4.63, -5289)],
)
def test_chrastil_constants_of_that_reproduction(api, solute, k, a):
    parameters = fit(api, "chrastil", solute)["parameters"]
    assert (parameters["k"], parameters["a"]) == (
        pytest.approx(k, abs=0.006),
        pytest.approx(a, abs=1),
    )


def chrastil(t, p, rho, k, a, b):
    moles = np.exp(k * np.log(rho) + a / t + b) / 0.2283
    return moles / (moles + rho / CO2_MOLAR_MASS)


EQUATIONS = {
    "chrastil": chrastil,
    "mst": lambda t, p, rho, a, b, c: 101325 / p * np.exp((a + b * rho + c * t) / t),
    "bartle": lambda t, p, rho, a, b, c: 1e5 / p * np.exp(a + b / t + c * (rho - 700)),
}


@pytest.mark.parametrize("model", EQUATIONS)
def test_the_answer_follows_from_the_papers_equation(api, model):
    data, result = su_and_chen(), fit(api, model)
    expected = EQUATIONS[model](*state_of(data), *values(result))
    deviations = 100 * (expected / data["mole_fraction"] - 1)
    assert result["fitted"] == pytest.approx(expected, rel=1e-9, abs=0)
    assert result["deviation_percent"] == pytest.approx(deviations, abs=1e-6)
    statistics = result["statistics"]
    assert (statistics["points"], statistics["degrees_of_freedom"]) == (21, 18)
    assert statistics["max_deviation_percent"] == pytest.approx(np.abs(deviations).max())
    assert statistics["bias_percent"] == pytest.approx(deviations.mean())
    density = state_of(data)[2]
    assert result["range"] == {
        "temperature": [308.2, 328.2],
        "pressure": [10e6, 22e6],
        "density": pytest.approx([density.min(), density.max()]),
    }
    assert result["provenance"]["covariance_method"] == "kernel_sandwich"
    assert values(result, "standard_errors") ** 2 == pytest.approx(np.diag(result["covariance"]))


@pytest.mark.parametrize("model", EQUATIONS)
def test_log_least_squares_against_scipy_curve_fit(api, model):
    data, result = su_and_chen(), fit(api, model, objective="log_least_squares")
    state = state_of(data)
    best, covariance = curve_fit(
        lambda _, *theta: np.log(EQUATIONS[model](*state, *theta)),
        None,
        np.log(data["mole_fraction"]),
        p0=values(result) * 1.02,
    )
    assert values(result) == pytest.approx(best, rel=1e-5)
    np.testing.assert_allclose(result["covariance"], covariance, rtol=1e-3)
    assert result["provenance"]["covariance_method"] == "least_squares"


@pytest.mark.parametrize(("widened", "absolute_sigma"), [(1, False), (10, True)])
def test_weighted_against_scipy_curve_fit(api, widened, absolute_sigma):
    """The covariance grows with scatter beyond the uncertainties, and never shrinks below them."""
    data = su_and_chen()
    data["uncertainty"] = [widened * u for u in data["uncertainty"]]
    result, state = fit(api, objective="weighted", data=data), state_of(data)
    best, covariance = curve_fit(
        lambda _, *theta: chrastil(*state, *theta),
        None,
        data["mole_fraction"],
        p0=values(result) * 1.002,
        sigma=data["uncertainty"],
        absolute_sigma=absolute_sigma,
    )
    assert (result["statistics"]["reduced_chi_square"] < 1) == absolute_sigma
    assert values(result) == pytest.approx(best, rel=1e-5)
    np.testing.assert_allclose(result["covariance"], covariance, rtol=1e-3)


def test_a_relative_uncertainty_is_a_share_of_each_value(api):
    data = su_and_chen()
    absolute = {**data, "uncertainty": [0.03 * y for y in data["mole_fraction"]]}
    expected = fit(api, objective="weighted", data=absolute)
    relative = fit(api, objective="weighted", data={**data, "uncertainty": "3 %"})
    assert relative["standard_errors"] == pytest.approx(expected["standard_errors"])


@pytest.mark.parametrize("objective", ["aard", "weighted"])
@pytest.mark.parametrize(("quantity", "unit"), [("concentration", "mg/L"), ("mass_ratio", "g/kg")])
def test_every_measure_of_solubility_gives_the_same_fit(api, quantity, unit, objective):
    data = su_and_chen()
    y, y_error = np.array(data.pop("mole_fraction")), np.array(data["uncertainty"])
    per_mole = 1000 * 0.2283 / CO2_MOLAR_MASS * (state_of(data)[2] if unit == "mg/L" else 1)
    data[quantity] = {"value": (per_mole * y / (1 - y)).tolist(), "unit": unit}
    data["uncertainty"] = {"value": (per_mole * y_error / (1 - y) ** 2).tolist(), "unit": unit}
    result, expected = fit(api, objective=objective, data=data), fit(api, objective=objective)
    assert result["parameters"] == pytest.approx(expected["parameters"], rel=1e-6)
    assert result["measured"] == pytest.approx(y)


def test_fixed_parameters_are_held_exactly_and_the_rest_refitted(api):
    result = fit(api, "bartle", objective="log_least_squares", fixed={"C": 0.01})
    t, p, rho = state_of(su_and_chen())
    target = np.log(su_and_chen()["mole_fraction"] * p / 1e5) - 0.01 * (rho - 700)
    (slope, intercept), covariance = np.polyfit(1 / t, target, 1, cov=True)
    assert result["parameters"] == {
        "A": pytest.approx(intercept),
        "B": pytest.approx(slope),
        "C": 0.01,
    }
    assert result["standard_errors"]["B"] == pytest.approx(np.sqrt(covariance[0, 0]))
    assert (result["standard_errors"]["C"], result["covariance"][2]) == (None, [0, 0, 0])
    assert (result["fixed"], result["statistics"]["degrees_of_freedom"]) == ({"C": 0.01}, 19)


def test_fixing_every_parameter_scores_known_constants(api):
    best = fit(api)
    held = fit(api, fixed=best["parameters"])
    assert held["statistics"]["aard_percent"] == pytest.approx(best["statistics"]["aard_percent"])


@pytest.mark.parametrize("objective", ["aard", "log_least_squares"])
def test_one_point_sets_one_parameter_and_claims_no_error(api, objective):
    data = su_and_chen(rows=slice(1))
    result = fit(api, data=data, fixed={"k": 6, "a": -5700}, objective=objective)
    assert result["fitted"] == pytest.approx(data["mole_fraction"])
    assert result["covariance"] is None
    assert warnings_of(result) == {"no_uncertainty": None}


@pytest.mark.parametrize(("model", "term"), [("chrastil", "a"), ("mst", "C"), ("bartle", "B")])
def test_one_isotherm_fits_what_it_can_and_flags_other_temperatures(api, model, term):
    data = su_and_chen(rows=slice(7))
    data["temperature"][3] = 308.3  # A thermostat's drift is no second isotherm.
    result = answer(api.post("/solubility/fit", json=solubility_fit(model, data=data)), 201)
    assert warnings_of(result) == {"single_isotherm": None}
    assert (result["undetermined"], result["parameters"][term]) == ([term], 0)
    assert result["standard_errors"][term] is None
    assert result["statistics"]["aard_percent"] < 3
    request = {"parameter_set": result["id"], "temperature": [308.2, 318.2], "pressure": 20e6}
    predicted = answer(api.post("/solubility/predict", json=request))
    assert predicted["extrapolated"] == [False, True]
    assert warnings_of(predicted) == {"extrapolated": [1], "single_isotherm": [1]}


@pytest.mark.parametrize("fixed", [{"a": -5745}, {"b": -19.8}])
def test_one_isotherm_is_enough_when_a_fixed_value_settles_the_temperature_term(api, fixed):
    result = fit(api, data=su_and_chen(rows=slice(7)), fixed=fixed)
    assert (result["undetermined"], result["warnings"]) == ([], [])


def test_given_densities_are_used_only_when_asked_for(api):
    data = su_and_chen()
    data["density"] = (1.1 * state_of(data)[2]).tolist()
    ignored = fit(api, "mst", data=data)
    used = fit(api, "mst", data=data, property_source="given")
    assert ignored["parameters"] == fit(api, "mst")["parameters"]
    assert used["parameters"]["B"] == pytest.approx(ignored["parameters"]["B"] / 1.1, rel=1e-5)
    assert warnings_of(used) == warnings_of(ignored) == {"density_mismatch": list(range(21))}


def test_pressures_in_kilopascals_sent_bare_do_not_pass_in_silence(api):
    data = su_and_chen()
    data["pressure"] = [p / 1000 for p in data["pressure"]]
    assert warnings_of(fit(api, data=data))["gas_phase"] == list(range(21))


def test_a_fit_that_misses_its_data_says_so(api):
    assert "poor_fit" in warnings_of(fit(api, fixed={"k": 1}))
