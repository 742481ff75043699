"""The routes. The science is tested in tests/domain/process."""

import pytest

from tests.store.write_released import SOLUTE
from tests.support.contract import answer, refused, warnings_of
from tests.support.cosolvents import mst_data
from tests.support.loops import duties_by_hand
from tests.support.papers import CO2_MOLAR_MASS, MOLAR_MASS, solubility_fit

SEPARATOR = {"temperature": "25 °C", "pressure": "50 bar"}
LOOP = {"extractor": {"temperature": "60 °C", "pressure": "300 bar"}, "separator": SEPARATOR}
WINDOW = {"temperature": ["40 °C", "80 °C"], "pressure": "100..300 bar"}
WITH_COSOLVENT_TERMS = ("mst", "mst_enhancement", "peng_robinson_solid", "consensus")
CONSTANTS = {"model": "kumar_johnston", "parameters": {"a": 0, "b": 0.007, "c": -4000}}


def extraction(api, **fields):
    return api.post("/process/extraction", json={"solute": "caffeine", **LOOP, **fields})


def search(api, **fields):
    body = {"solute": "caffeine", "extractor": WINDOW, "separator": SEPARATOR, **fields}
    return api.post("/process/best-conditions", json=body)


def test_a_loop_with_a_production(api):
    found = answer(extraction(api, production="36 kg/h", subcooling="3 °C", pump_efficiency="60 %"))
    duties = duties_by_hand((333.15, 30e6), (298.15, 5e6), 0.6, 3)
    assert found["duties"] == pytest.approx(duties, rel=1e-6)
    body = {"solute": "caffeine", **LOOP["extractor"]}
    predicted = answer(api.post("/solubility/predict", json=body))
    assert found["loading"] == pytest.approx(predicted["mass_ratio"])
    co2 = 1 / (found["loading"] - found["residual_loading"])
    assert found["flows"] == pytest.approx({"co2": 0.01 * co2, "solute": 0.01})
    assert found["duties_per_solute"]["pump"] == pytest.approx(co2 * duties["pump"])
    assert found["powers"]["heater"] == pytest.approx(0.01 * co2 * duties["heater"])
    assert all(found["lower"][name] < found[name] < it for name, it in found["upper"].items())
    assert (found["extrapolated"], found["separator_extrapolated"]) == (False, True)
    assert warnings_of(found) == {"extrapolated": [0]}


def test_in_a_batch_each_loop_has_its_own_fate(api):
    separator = {
        "temperature": [298.15, 333.15, 150, 298.15, 288.15, 373.15],
        "pressure": [5e6, 30e6, 5e6, 1e5, 6e6, 12e6],
    }
    extractor = {"temperature": [333.15] * 5 + [308.15], "pressure": [30e6] * 5 + [11e6]}
    found = answer(extraction(api, extractor=extractor, separator=separator, production=1))
    errors = [(it["index"], it["code"]) for it in found["errors"]]
    assert errors == [(1, "no_separation"), (2, "below_triple_point"), (5, "out_of_range")]
    for column in found["co2_per_solute"], found["duties"]["separator"], found["flows"]["co2"]:
        assert [index for index, it in enumerate(column) if it is None] == [1, 2, 5]
    assert found["co2_per_solute"][0] == pytest.approx(answer(extraction(api))["co2_per_solute"])
    assert found["states"]["separator"]["temperature"] == separator["temperature"]
    warned = warnings_of(found)
    assert (warned["dry_ice"], warned["liquid_in_separator"]) == ([3], [4])
    assert not {1, 2, 5} & {index for it in warned.values() for index in it or ()}


@pytest.mark.parametrize(
    ("fields", "code", "loc"),
    [
        ({"separator": LOOP["extractor"]}, "no_separation", ["separator"]),
        ({"saturation": 1e-9}, "no_separation", ["separator"]),
        ({"saturation": 80}, "out_of_range", ["saturation"]),
        ({"pump_efficiency": 0}, "out_of_range", ["pump_efficiency"]),
        ({"subcooling": -1}, "out_of_range", ["subcooling"]),
        ({"production": "3 bar"}, "invalid_unit", ["production"]),
        (
            {"separator": {"temperature": 298, "pressure": 50}},
            "unit_slip",
            ["separator", "pressure"],
        ),
        (
            {"extractor": {"temperature": 220, "pressure": 1e8}},
            "solid_phase",
            ["extractor", "temperature"],
        ),
        ({"saturation": [1, 1], "production": [1, 2, 3]}, "length_mismatch", ["production"]),
        ({"second_solute": "no such thing"}, "unknown_solute", ["second_solute"]),
        ({"second_parameter_set": "no such set"}, "not_found", ["second_parameter_set"]),
        ({**CONSTANTS, "solute": "unlisted"}, "missing_property", ["solute", "molar_mass"]),
    ],
)
def test_refusals(api, fields, code, loc):
    refused(extraction(api, **fields), code, *loc, status=404 if code == "not_found" else 422)


def blended_fit(model, *compositions):
    """Each composition is a fraction of ethanol and one of acetone."""
    return {"model": model, "solute": SOLUTE, "data": mst_data(compositions)}


@pytest.mark.parametrize(
    "fit",
    [
        *(blended_fit(it, (0.035, 0)) for it in ("chrastil", *WITH_COSOLVENT_TERMS)),
        *(blended_fit(it, (0.035, 0), (0, 0.035)) for it in WITH_COSOLVENT_TERMS),
    ],
    ids=lambda fit: fit["model"],
)
def test_a_set_that_needs_its_cosolvent_is_refused(api, fit):
    response = extraction(api, solute=None, fit=fit)
    refused(response, "unsupported_composition", "fit")
    assert "pure CO2" in response.text


@pytest.mark.parametrize("model", WITH_COSOLVENT_TERMS)
@pytest.mark.parametrize("lesser", [0, 0.0175])
def test_two_fractions_of_a_cosolvent_give_the_loop_of_pure_co2(api, model, lesser):
    # Sauceau et al.'s equation, from which the data are made, with no cosolvent.
    pure = mst_data([(0, 0)])
    extractor = {name: pure[name][4] for name in ("temperature", "pressure")}
    y = pure["mole_fraction"][4]
    fit = blended_fit(model, (lesser, 0), (0.0525, 0))
    found = answer(extraction(api, solute=None, fit=fit, extractor=extractor))
    expected = y / (1 - y) * MOLAR_MASS["nabumetone"] / CO2_MOLAR_MASS
    assert found["loading"] == pytest.approx(expected, rel=0.2)
    assert found["extrapolated"] is (lesser > 0)


def test_constants_have_the_bounds_of_their_method(api):
    found = answer(search(api, **CONSTANTS))
    assert all(found["lower"][name] < found[name] < it for name, it in found["upper"].items())
    assert 0 < found["region"]["share"] < 1
    assert found["extrapolated"] is None


def test_a_borrowed_interval_gives_bounds(api):
    extractor = {"temperature": 318, "pressure": 2e7}
    loop = {"extractor": extractor, "separator": extractor | {"pressure": 8e6}}
    found = answer(extraction(api, solute="naphthalene", model="bartle_isotherms", **loop))
    assert all(found["lower"][name] < found[name] < it for name, it in found["upper"].items())


def test_a_selectivity_is_extrapolated_beyond_the_second_solutes_data(api):
    # Su and Chen measured nabumetone up to 22 MPa. Caffeine's data cover the whole window.
    second = answer(api.post("/solubility/fit", json=solubility_fit()), 201)["id"]
    window = {"temperature": 318, "pressure": [15e6, 30e6]}
    found = answer(
        search(api, second_parameter_set=second, objective="selectivity", extractor=window)
    )
    assert (found["pressure"], found["extrapolated"]) == (30e6, True)
    assert found["grid"]["extrapolated"] == [[it > 22e6 for it in found["grid"]["pressure"]]]


def test_the_best_conditions_come_with_their_loop(api):
    found = answer(search(api, second_solute="theobromine"))
    best = {name: found[name] for name in ("temperature", "pressure")}
    loop = answer(extraction(api, extractor=best, second_solute="theobromine"))
    assert {name: found[name] for name in loop} == loop
    assert loop["selectivity"] == pytest.approx(loop["loading"] / loop["second_loading"])
    assert (found["on_edge"], found["edges"]) == (True, ["highest_pressure"])
    assert all(
        found["region"][name][0] <= it <= found["region"][name][1] for name, it in best.items()
    )
    assert found["co2_per_solute"] <= min(map(min, found["grid"]["values"]))


def test_the_lowest_pressure_on_one_isotherm(api):
    found = answer(search(api, extractor=WINDOW | {"temperature": "60 °C"}, loading="1 g/kg"))
    assert (found["objective"], found["temperature"], found["edges"]) == ("pressure", 333.15, [])
    assert found["loading"] == pytest.approx(1e-3, rel=1e-6)


@pytest.mark.parametrize(
    ("fields", "code", "loc"),
    [
        ({"objective": "selectivity"}, "missing_field", ["second_solute"]),
        ({"objective": "pressure"}, "missing_field", ["loading"]),
        ({"objective": "co2", "loading": 1e-3}, "invalid_input", ["objective"]),
        ({"loading": 0.5}, "out_of_range", ["loading"]),
        ({"loading": 1e-12}, "no_separation", ["loading"]),
        ({"saturation": [0.5, 1]}, "invalid_input", ["saturation"]),
        (
            {"extractor": WINDOW | {"pressure": [3e7, 1e7]}},
            "invalid_input",
            ["extractor", "pressure"],
        ),
        ({"separator": {"temperature": 345, "pressure": 4e7}}, "no_separation", ["separator"]),
        (
            {"objective": "energy", "separator": SEPARATOR | {"pressure": "1 bar"}},
            "below_triple_point",
            ["separator", "pressure"],
        ),
    ],
)
def test_searches_that_are_refused(api, fields, code, loc):
    refused(search(api, **fields), code, *loc)
