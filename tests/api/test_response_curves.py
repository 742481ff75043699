"""The requests and answers of response curves, on synthetic traces."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from tests.support.contract import answer, refused, warnings_of
from tests.support.traces import COLUMNS, equation_1, lagged, raw

D, VELOCITY, K = 9e-9, 0.007, 0.9
TIME = np.arange(0.0, 5600, 2)
HOLD_UP = COLUMNS["cir"]["length"] / VELOCITY
PEAK = equation_1(TIME, COLUMNS["cir"], D, VELOCITY, K)
STATE = {"temperature": 313.15, "pressure": 11e6}


def fit(api, signal=None, time=TIME, method="cir", **more):
    body = {"method": method, "column": COLUMNS[method], "time": time.tolist()}
    body |= {"velocity": VELOCITY} if method == "cir" else {}
    body |= {} if signal is None else {"signal": signal.tolist()}
    return api.post("/diffusion/fit-curve", json=body | STATE | more)


def close_to(diffusivity, rel):
    return pytest.approx(diffusivity, rel=rel, abs=0)


def test_an_exact_curve(api):
    body = answer(fit(api, PEAK))
    assert body["diffusivity"] == close_to(D, 1e-6)
    assert body["retention_factor"] == pytest.approx(K)
    assert body["fitted"] == pytest.approx(PEAK, abs=1e-5)
    assert (body["quality"], body["warnings"], body["dataset_id"]) == ("good", [], None)
    rho, eta = (PropsSI(it, "T", 313.15, "P", 11e6, "CO2") for it in "DV")
    dean = 2 * 0.265e-3 * VELOCITY * rho / eta * np.sqrt(0.265 / 310)
    assert body["dean_schmidt"] == pytest.approx(dean * np.sqrt(eta / rho / D))


NOISY = raw(TIME, PEAK, 4, solvent_at=HOLD_UP)


def test_bad_requests(api):
    refused(fit(api, PEAK[2190:], TIME[2190:]), "cut_off_peak", "signal")
    refused(fit(api, PEAK[::25], TIME[::25]), "too_few_points", "time")
    refused(fit(api, PEAK, velocity=None), "missing_field", "velocity")
    refused(fit(api, PEAK, velocity=0.002), "invalid_input", "velocity")
    refused(fit(api, PEAK, TIME / 60), "invalid_input", "velocity")
    refused(fit(api, PEAK, TIME[::-1]), "invalid_input", "time", 1)
    refused(fit(api, PEAK[1:]), "length_mismatch", "signal")
    refused(fit(api, PEAK, column={"length": 16, "radius": 0.265}), "unit_slip", "column", "radius")
    refused(fit(api, PEAK, column={"length": 16, "radius": "9 mm"}), "fit_failed", "column")
    refused(fit(api, PEAK, save=True), "missing_field", "solute")


def test_a_window_takes_a_unit_and_a_coil_needs_a_state(api):
    signal = raw(TIME, PEAK + equation_1(TIME, COLUMNS["cir"], 1.2e-8, VELOCITY, 0.4), 2)
    body = answer(fit(api, signal, window={"value": [48, 60], "unit": "min"}))
    assert (body["diffusivity"], body["warnings"]) == (close_to(1.2e-8, 0.01), [])
    stateless = answer(fit(api, PEAK, temperature=None, pressure=None))
    assert warnings_of(stateless).keys() == {"check_skipped"}


def test_several_curves_are_answered_one_by_one(api):
    amounts = [1, 3, 10, 30]
    curves = [
        {"signal": (it * raw(TIME, PEAK, it, 0.002)).tolist(), "amount": it} for it in amounts
    ]
    body = answer(fit(api, curves=[*curves, {"signal": [0] * len(TIME)}]))
    values = [it["diffusivity"] for it in body["curves"][:4]]
    assert body["diffusivity"] == close_to(np.mean(values), 1e-12)
    assert body["standard_deviation"] == close_to(np.std(values, ddof=1), 1e-9)
    assert (body["used"], body["curves"][4]) == ([0, 1, 2, 3], None)
    assert body["errors"][0]["code"] == "no_peak"
    assert body["checks"]["area_exponent"]["value"] == pytest.approx(1, abs=0.005)
    assert [it["passed"] for it in body["checks"].values()] == [True, True]
    assert body["warnings"] == []


def test_a_tail_and_a_spike_are_reported_and_the_corrected_value_is_saved(api):
    signal = raw(TIME, lagged(TIME, PEAK, 40), 1, noise=0.001) + 2 * (TIME == 4400)
    body = answer(fit(api, signal, solute="phenylbutazone", save=True), 201)
    assert warnings_of(body).keys() == {"peak_tailing", "spikes_left_out"}
    assert (body["diffusivity"], body["likely_bias_percent"]) == (close_to(D, 0.01), None)
    assert (body["tail_time_constant"], body["spike_times"]) == (close_to(40, 0.03), [4400])
    assert body["units"]["tail_time_constant"] == body["units"]["spike_times"] == "s"
    stored = answer(api.get(f"/datasets/{body['dataset_id']}"))["data"]
    assert stored["diffusivity"] == [body["diffusivity"]]
    assert stored["uncertainty"] == [body["standard_error"]]


def test_a_series_has_the_worst_grade_and_one_size_of_its_bias(api):
    curves = [{"signal": np.tanh(it * PEAK).tolist()} for it in (0.4, 0.5)]
    body = answer(fit(api, curves=curves))
    bias = 100 * (body["diffusivity"] / D - 1)
    assert (body["likely_bias_percent"], body["quality"]) == (close_to(bias, 0.2), "poor")
    assert warnings_of(body) == {"nonlinear_detector": [0, 1]}
    assert body["warnings"][0]["detail"].count("too low") == 1


def test_the_stated_fluid_and_solute_show_up_a_slip(api):
    time = np.linspace(3000, 5400, 600)
    peak = equation_1(time, COLUMNS["taylor"], 8e-9, 0.004, 0)
    minutes = answer(fit(api, peak, time / 60, "taylor", pressure=15e6))
    assert (minutes["diffusivity"], minutes["quality"]) == (close_to(4.8e-7, 1e-4), "poor")
    assert minutes["warnings"][0]["code"] == "implausible_magnitude"
    assert "the times are in minutes" in minutes["warnings"][0]["detail"]
    solute = {"name": "phenylbutazone", "molar_mass": "308 g/mol"}
    column = {"length": 16.634, "radius": "0.832 mm"}
    diameter = answer(fit(api, peak, time, "taylor", pressure=15e6, column=column, solute=solute))
    assert "the radius is the diameter" in diameter["warnings"][0]["detail"]


def test_a_dataset_that_grows_keeps_its_own_cosolvents(api):
    data = {
        "temperature": 313,
        "pressure": 2e7,
        "diffusivity": 6e-9,
        "cosolvents": {"ethanol": 0.05},
    }
    body = {"solute": "x", "data": data, "cosolvent_definitions": {"ethanol": {"kij": 0.2}}}
    answer(api.post("/datasets", json=body | {"name": "defined"}), 201)
    answer(fit(api, PEAK, dataset="defined"), 201)
    grown = answer(api.get("/datasets/defined"))
    assert (grown["points"], grown["cosolvent_definitions"]["ethanol"]["kij"]) == (2, 0.2)


def test_results_grow_into_a_dataset_that_can_be_fitted(api):
    first = answer(
        fit(api, NOISY, solute="phenylbutazone", name="curves", metadata={"run": 1}), 201
    )
    for pressure, diffusivity in ((15e6, 7.8e-9), (25e6, 6.4e-9)):
        peak = equation_1(TIME, COLUMNS["cir"], diffusivity, VELOCITY, K)
        answer(fit(api, peak, pressure=pressure, dataset="curves"), 201)
    stored = answer(api.get("/datasets/curves"))
    assert (stored["version"], stored["metadata"]) == (3, {"run": 1})
    assert stored["data"]["diffusivity"] == close_to([first["diffusivity"], 7.8e-9, 6.4e-9], 1e-6)
    assert stored["data"]["uncertainty"][0] == first["standard_error"]
    fitted = answer(
        api.post("/diffusion/fit", json={"model": "hydrodynamic", "dataset": "curves"}), 201
    )
    assert fitted["statistics"]["points"] == 3
    refused(fit(api, PEAK, dataset="curves", solute="other"), "invalid_input", "solute", "name")
