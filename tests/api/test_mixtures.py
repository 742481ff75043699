"""The source 'mixture' in states, fits, predictions and figures."""

import numpy as np
import pytest

from tests.support.contract import answer, refused, warnings_of
from tests.support.cosolvents import mst_data
from tests.support.oracles import NAPHTHALENE

STATE = {"temperature": 313.15, "pressure": 10e6}
BOUNDARY = {"properties": ["phase", "boundary_pressure"]}


def state(api, **body):
    return answer(api.post("/co2/state", json=STATE | body))


def fit(api, data, **more):
    return answer(
        api.post("/solubility/fit", json={"solute": "naproxen", "data": data, **more}), 201
    )


def predict(api, fitted, **body):
    body = {"parameter_set": fitted["id"], "temperature": 323.1, "pressure": 16e6, **body}
    return answer(api.post("/solubility/predict", json=body))


def detail(found, code):
    return next(it["detail"] for it in found["warnings"] if it["code"] == code)


def test_a_ramp_from_zero_has_no_step(api):
    found = state(api, cosolvents={"ethanol": [0, 1e-6, 0.05]})
    assert found["density"][:2] == pytest.approx([628.61] * 2, abs=0.01)  # Span and Wagner
    assert found["enthalpy"][0] == pytest.approx(state(api)["enthalpy"], rel=1e-9)
    assert (found["provenance"]["property_source"], found["warnings"]) == ("mixture", [])
    assert "boundary_pressure" not in found


@pytest.mark.parametrize("source", ["mixture", "peng_robinson"])
def test_the_phase_agrees_with_the_boundary_and_the_warning_quotes_it(api, source):
    body = {"cosolvents": {"IPA": 0.05}, "property_source": source}
    boundary = state(api, **body, **BOUNDARY)["boundary_pressure"]
    for properties in (BOUNDARY, {}):
        found = state(api, pressure=[0.9995 * boundary, 1.0005 * boundary], **body, **properties)
        assert found["phase"] == ["two_phase", "single_phase"]
        assert f"{boundary / 1e6:.4g} MPa" in detail(found, "two_phase")


def test_a_null_boundary_has_its_reason(api):
    found = state(api, cosolvents={"ethanol": [0, 0.001, 0], "water": [0, 0, 0.02]}, **BOUNDARY)
    assert found["boundary_pressure"] == [None] * 3
    reasons = {it["indices"][0]: it["detail"] for it in found["warnings"][1:]}
    assert "pure fluid" in reasons[0]
    assert "one phase at every pressure" in reasons[1]
    assert "still two phases" in reasons[2]
    # Gernert and Span's equation gives 0.45 mol %.
    assert "solubility of water there is only about 0.3" in detail(found, "two_phase")
    refused(api.post("/co2/state", json=STATE | BOUNDARY), "invalid_input", "properties")


def test_impossible_fractions_fail_their_own_points(api):
    cosolvents = {"ethanol": [0.05, 0.6, 1.2, -0.1], "acetone": [0, 0.6, 0, 0]}
    fitted = fit(api, mst_data())
    for found in (state(api, cosolvents=cosolvents), predict(api, fitted, cosolvents=cosolvents)):
        assert [(it["index"], it["code"]) for it in found["errors"]] == [
            (index, "out_of_range") for index in (1, 2, 3)
        ]
        assert found["density"][0] > 600


def test_consensus_rests_on_the_density_of_the_state_and_other_models_on_the_cubic(api):
    fitted, at = fit(api, mst_data()), {"cosolvents": {"ethanol": [0, 0.03]}}
    found = predict(api, fitted, **at)
    assert found["provenance"]["property_source"] == "mixture"
    expected = state(api, temperature=323.1, pressure=16e6, **at)["density"]
    assert found["density"] == pytest.approx(expected, rel=1e-12)
    assert fitted["cosolvent_definitions"]["ethanol"].keys() > {"density_kij", "boundary_kij"}
    assert fit(api, mst_data(), model="mst")["provenance"]["property_source"] == "peng_robinson"


def test_a_cosolvent_is_found_by_its_name_and_is_stored_with_the_fit(api):
    data = mst_data()
    data["cosolvents"] = dict(
        zip(["Cyclohexane", "2-propanol"], data["cosolvents"].values(), strict=True)
    )
    fitted = fit(api, data, model="mst")
    # 553.6 K in the review of Daubert (1996).
    stored = fitted["cosolvent_definitions"]["cyclohexane"]
    assert stored["critical_temperature"] == pytest.approx(553.6, abs=0.5)
    assert "default kij" in detail(fitted, "estimated_property")
    found = predict(api, fitted, cosolvents={"cyclohexane": [0.02, 0], "IPA": [0, 0.035]})
    assert warnings_of(found)["estimated_property"] == [0]
    own = {"cosolvent_definitions": {"cyclohexane": {"kij": 0.1}}}
    assert state(api, cosolvents={"cyclohexane": 0.02}, **own)["warnings"] == []


def test_the_callers_kij_takes_the_place_of_the_fitted_ones(api):
    body = {"cosolvents": {"acetone": 0.2}, "properties": ["density", "boundary_pressure"]}
    built_in = state(api, **body)
    weaker = state(api, **body, cosolvent_definitions={"acetone": {"kij": 0.06}})
    assert weaker["density"] < 0.99 * built_in["density"]
    assert weaker["boundary_pressure"] > 1.01 * built_in["boundary_pressure"]
    assert state(api, **body, cosolvent_definitions={"acetone": {}}) == built_in


def test_mst_at_one_fraction_holds_its_term_and_flags_any_other(api):
    fitted = fit(api, mst_data([(0.0175, 0)]), model="mst")
    assert (fitted["undetermined"], fitted["parameters"]["D_ethanol"]) == (["D_ethanol"], 0)
    assert fitted["parameters"]["A"] == pytest.approx(-9830 + 0.0175 * 15220)
    assert list(warnings_of(fitted)) == ["single_composition"]
    found = predict(api, fitted, cosolvents={"ethanol": [0.0175, 0, 0.05]})
    assert warnings_of(found)["single_composition"] == [1, 2]


def test_mst_with_pure_co2_on_another_isotherm_says_so_in_every_prediction(api):
    data = mst_data([(0, 0), (0.0175, 0)])
    t, x = np.array(data["temperature"]), np.array(data.pop("cosolvents")["EtOH"])
    rows = ((t < 315) & (x == 0)) | ((t > 330) & (x > 0))
    data = {name: np.array(it)[rows].tolist() for name, it in data.items()}
    fitted = fit(api, data | {"cosolvents": {"ethanol": x[rows].tolist()}}, model="mst")
    assert fitted["undetermined"] == ["D_ethanol"]
    assert fitted["statistics"]["aard_percent"] < 1e-4
    assert "measured combinations" in detail(predict(api, fitted), "rough_estimate")
    pure = predict(api, fitted, temperature=[t.min(), t.max()])
    assert warnings_of(pure)["single_composition"] == [1]


def test_mst_of_two_cosolvents_and_no_pure_rows_disowns_its_value_in_pure_co2(api):
    fitted = fit(api, mst_data([(0.0175, 0), (0, 0.0175)]), model="mst")
    assert len(fitted["undetermined"]) == 1
    found = predict(api, fitted, cosolvents={"ethanol": [0.0175, 0]})
    assert warnings_of(found)["single_composition"] == [1]
    assert "pure CO2" in detail(found, "single_composition")


def test_lij_is_fitted_only_when_it_is_named(api):
    data = {"temperature": 308, "pressure": [1e7, 1.5e7, 2e7, 3e7]}
    body = {"solute": NAPHTHALENE, "model": "peng_robinson_solid"}
    true = {"parameters": {"kij": 0.09, "lij": -0.03}}
    y = answer(api.post("/solubility/predict", json=body | data | true))["mole_fraction"]
    body["data"] = data | {"mole_fraction": y}
    assert "lij" not in answer(api.post("/solubility/fit", json=body), 201)["parameters"]
    found = answer(api.post("/solubility/fit", json=body | {"also_fit": ["lij"]}), 201)
    assert found["parameters"]["lij"] == pytest.approx(-0.03, abs=1e-5)
    refused(
        api.post("/solubility/fit", json=body | {"also_fit": ["mij"]}),
        "unknown_field",
        "also_fit",
        "mij",
    )


def test_diffusion_in_a_mixture_needs_no_viscosity(api):
    at = {"temperature": 313.15, "pressure": [15e6, 25e6] * 2}
    at["cosolvents"] = {"ethanol": [0, 0, 0.1, 0.1]}
    diffusivity = 2e-14 * 313.15 * np.array(state(api, **at)["viscosity"]) ** -0.75
    body = {"solute": "x", "data": at | {"diffusivity": diffusivity.tolist()}}
    fitted = answer(api.post("/diffusion/fit", json=body), 201)
    assert fitted["parameters"]["beta"] == pytest.approx(-0.75)
    given = {"model": "hydrodynamic", "parameters": fitted["parameters"]}
    for source in ({"parameter_set": fitted["id"]}, given):
        found = answer(api.post("/diffusion/predict", json=at | source))
        assert found["diffusivity"] == pytest.approx(diffusivity, rel=1e-6, abs=0)
        assert found["provenance"]["property_source"] == "mixture"


def test_the_figure_has_the_boundary_and_marks_the_points_that_split(api):
    body = STATE | {"pressure": [7e6, 10e6], "cosolvents": {"ethanol": 0.05}}
    drawn = api.post("/co2/state/plot?pressure_unit=bar", json=body)
    assert (drawn.status_code, drawn.headers["Solvus-Warnings"]) == (200, "two_phase")
    assert "Two phases" in drawn.text
    of_set = api.get(f"/parameter-sets/{fit(api, mst_data())['id']}/plot?kind=phase_boundary")
    assert "acetone (mol%)" in of_set.text
    assert "Two phases" not in of_set.text
    refused(api.post("/co2/state/plot", json=STATE), "missing_field", "cosolvents")


def test_each_cosolvent_has_its_evidence(api):
    items = {it["name"]: it["evidence"] for it in answer(api.get("/cosolvents"))["items"]}
    assert (items["ethanol"]["density"]["points"], len(items)) == (0, 17)
    assert "neighbours" in items["ethanol"]["density"]["basis"]
    assert items["ethanol"]["boundary_pressure"]["aard_percent"] > 0
