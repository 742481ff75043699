import csv
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from tests.support.contract import answer, refused, warnings_of
from tests.support.papers import kong
from tests.support.servers import ROOT

VARIABLES = {
    "temperature": "T",
    "pressure": "P",
    "density": "D",
    "enthalpy": "H",
    "entropy": "S",
    "vapor_fraction": "Q",
}


def state(api, **body):
    return api.post("/co2/state", json=body)


def test_densities_of_kong_table_1(api):
    table = kong("co2")
    found = answer(state(api, temperature=table["temperature"], pressure=table["pressure"]))
    assert len(found["density"]) == 104
    assert found["density"] == pytest.approx(table["density"], rel=2e-5)
    # The paper's viscosities are from the correlation of 1998.
    assert found["viscosity"] == pytest.approx(table["viscosity"], rel=0.02)


def test_densities_of_bartle_table_5_but_for_its_one_misprint(api):
    path = ROOT / "tests/data/bartle1991_co2_density.csv"
    kelvin, bar, molar = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    pressure = {"value": bar.tolist(), "unit": "bar"}
    density = answer(state(api, temperature=kelvin.tolist(), pressure=pressure))["density"]
    off = np.abs(np.array(density) / (molar * 44.0098) - 1) > 0.003
    assert list(zip(kelvin[off], bar[off], strict=True)) == [(313, 300)]


def test_every_property_against_coolprop_and_thermodynamic_identities(api):
    t, p = 313.15, 15e6
    found = answer(state(api, temperature=t, pressure=p))

    def reference(key, *inputs):
        return PropsSI(key, *(inputs or ("T", t, "P", p)), "CO2")

    direct = {"density": "D", "enthalpy": "H", "entropy": "S", "viscosity": "V", "cp": "C"}
    direct |= {"thermal_conductivity": "L", "cv": "O", "speed_of_sound": "A"}
    for name, key in direct.items():
        assert found[name] == pytest.approx(reference(key), rel=1e-9)
    molar_density, rt = reference("Dmolar"), 8.31451 * t
    assert found["compressibility_factor"] == pytest.approx(p / (molar_density * rt))
    compression = reference("D", "T", t, "P", p + 500) - reference("D", "T", t, "P", p - 500)
    assert found["isothermal_compressibility"] == pytest.approx(
        compression / 1000 / found["density"], rel=1e-5, abs=0
    )
    throttled = reference("T", "H", found["enthalpy"], "P", p - 1000)
    assert found["joule_thomson"] == pytest.approx((t - throttled) / 1000, rel=1e-3)
    # At 1 Pa the gas is ideal: f = P, and it has no cohesive energy.
    gibbs = reference("Gmolar") - reference("Gmolar", "T", t, "P", 1)
    assert found["fugacity_coefficient"] == pytest.approx(np.exp(gibbs / rt) / p, rel=1e-6)
    cohesion = reference("Umolar", "T", t, "P", 1) - reference("Umolar")
    assert found["solubility_parameter"] == pytest.approx(
        np.sqrt(cohesion * molar_density), rel=1e-6
    )
    assert (found["phase"], found["vapor_fraction"]) == ("supercritical", None)
    assert found["units"].keys() == found.keys() - {
        *("phase", "units", "provenance", "warnings", "errors")
    }


@pytest.mark.parametrize("pair", list(combinations(VARIABLES, 2)), ids="-".join)
def test_every_input_pair_finds_the_state_that_coolprop_made(api, pair):
    origins = [("T", 285.0, "Q", 0.3), ("T", 230.0, "Q", 0.0), ("T", 250.0, "Q", 0.6)]
    if "vapor_fraction" not in pair:
        origins = [("T", 313.15, "P", 15e6), ("T", 280.0, "P", 10e6), ("T", 350.0, "P", 1e5)]
        origins += [] if pair == ("temperature", "pressure") else [("T", 285.0, "Q", 0.3)]
    truth = {n: [PropsSI(key, *at, "CO2") for at in origins] for n, key in VARIABLES.items()}
    batch = answer(state(api, **{name: truth[name] for name in pair}))
    single = answer(api.get("/co2/state", params={name: truth[name][0] for name in pair}))
    for name in VARIABLES.keys() - {"vapor_fraction"}:
        assert batch[name] == pytest.approx(truth[name], rel=1e-6)
        assert single[name] == batch[name][0]


def test_a_pair_with_two_solutions_gives_the_lower_pressure_and_names_the_other(api):
    enthalpy = PropsSI("H", "T", 313.15, "P", 150e6, "CO2")
    found = answer(state(api, temperature=313.15, enthalpy=enthalpy))
    assert found["pressure"] < 50e6
    assert PropsSI("H", "T", 313.15, "P", found["pressure"], "CO2") == pytest.approx(enthalpy)
    assert warnings_of(found) == {"multiple_solutions": [0]}
    assert "150 MPa" in found["warnings"][0]["detail"]


def test_threads_do_not_share_a_state(api):
    def densities(seed):
        rng = np.random.default_rng(seed)
        t, p = rng.uniform(305, 373, 4000), rng.uniform(8e6, 40e6, 4000)
        body = {"temperature": t.tolist(), "pressure": p.tolist(), "properties": ["density"]}
        return t, p, answer(state(api, **body))["density"]

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(densities, range(4)))
    for t, p, density in results:
        np.testing.assert_allclose(density, PropsSI("D", "T", t, "P", p, "CO2"), rtol=1e-9)


def test_a_failed_flash_leaves_no_phase_imposed_on_the_next(api):
    enthalpy = [277e3, 5e5, 1e4, 2.5e5, 9e6, 5e5]
    pressure = [1e5, 1e5, 1e7, 2e7, 1e7, 1e5]
    found = answer(state(api, enthalpy=enthalpy, pressure=pressure))
    assert [error["index"] for error in found["errors"]] == [0, 2, 4]
    for i in (1, 3, 5):
        assert found["density"][i] == pytest.approx(
            PropsSI("D", "H", enthalpy[i], "P", pressure[i], "CO2")
        )


def test_the_saturation_line_gives_both_densities_and_asks_for_a_vapor_fraction(api):
    response = state(api, temperature=301, pressure="6.86825 MPa")
    detail = refused(response, "saturation_line", "pressure")
    assert all(part in detail for part in ("658.69", "286.15", "vapor_fraction"))
    assert response.json()["liquid_density"] == pytest.approx(658.69, abs=0.005)
    assert response.json()["vapor_density"] == pytest.approx(286.15, abs=0.005)


def test_no_phase_is_picked_anywhere_on_the_saturation_line(api):
    t = np.linspace(217, 304.1, 300)
    p = PropsSI("P", "T", t, "Q", 0, "CO2")
    found = answer(state(api, temperature=t.tolist(), pressure=p.tolist()))
    assert [error["code"] for error in found["errors"]] == ["saturation_line"] * 300


def test_properties_of_one_phase_are_null_in_two_and_given_at_its_edges(api):
    found = answer(state(api, temperature=290, vapor_fraction=[0, 0.5, 1]))
    assert found["phase"] == ["liquid", "two_phase", "gas"]
    for name, key in {"cp": "C", "cv": "O", "speed_of_sound": "A", "viscosity": "V"}.items():
        liquid, vapor = (pytest.approx(PropsSI(key, "T", 290, "Q", q, "CO2")) for q in (0, 1))
        assert found[name] == [liquid, None, vapor]
    assert warnings_of(found) == {"two_phase": [1]}


@pytest.mark.parametrize(
    ("given", "code", "field"),
    [
        ({"temperature": 220, "density": 1330}, "solid_phase", "density"),
        ({"temperature": 220, "pressure": 1e8}, "solid_phase", "temperature"),
        ({"pressure": 1e7, "enthalpy": 1e4}, "solid_phase", "enthalpy"),
        ({"temperature": 3000, "pressure": 1e7}, "out_of_range", "temperature"),
        ({"pressure": 1e7, "enthalpy": 2e6}, "out_of_range", "enthalpy"),
        ({"temperature": 400, "pressure": 9e8}, "out_of_range", "pressure"),
        ({"temperature": 400, "density": 1700}, "out_of_range", "density"),
        ({"temperature": 300, "pressure": -1}, "out_of_range", "pressure"),
        ({"temperature": 300, "density": 0}, "out_of_range", "density"),
        ({"temperature": 300, "enthalpy": 9e5}, "out_of_range", "enthalpy"),
        ({"temperature": 310, "vapor_fraction": 0.5}, "out_of_range", "vapor_fraction"),
        ({"temperature": 290, "vapor_fraction": 1.5}, "out_of_range", "vapor_fraction"),
        ({"temperature": 205, "vapor_fraction": 0}, "below_triple_point", "temperature"),
        ({"pressure": 1e5, "vapor_fraction": 0}, "below_triple_point", "pressure"),
    ],
)
def test_states_that_are_solid_or_beyond_the_equation_are_refused(api, given, code, field):
    refused(state(api, **given), code, field)


def test_throttling_to_one_bar_explains_dry_ice(api):
    inlet = answer(state(api, temperature="40 °C", pressure="200 bar"))
    outlet = state(api, enthalpy=inlet["enthalpy"], pressure="1 bar")
    detail = refused(outlet, "below_triple_point", "pressure")
    assert "triple point" in detail
    assert "dry ice" in detail


def test_near_the_critical_point_it_answers_and_warns(api):
    found = answer(state(api, temperature=[304.13, 304.13, 330], pressure=[7.377e6, 7.38e6, 2e7]))
    assert found["density"][:2] == pytest.approx([420, 532], abs=1)
    assert warnings_of(found) == {"near_critical": [0, 1]}


def test_the_published_critical_and_triple_points_are_states(api):
    """Span and Wagner: 304.1282 K, 7.3773 MPa and 467.6 kg/m3; 216.592 K and 0.51795 MPa."""
    critical = answer(state(api, temperature=304.1282, pressure=7.3773e6))
    assert critical["density"] == pytest.approx(467.6, rel=0.03)
    assert (critical["phase"], warnings_of(critical)) == ("supercritical", {"near_critical": [0]})
    triple = answer(state(api, temperature=216.592, enthalpy=2e5))
    assert triple["pressure"] == pytest.approx(0.51795e6, rel=1e-4)


def test_gas_below_the_triple_pressure(api):
    found = answer(state(api, temperature=273, pressure="101 kPa"))
    assert (found["density"], found["phase"]) == (pytest.approx(1.9715, abs=5e-5), "gas")


def test_enthalpy_reference_is_iir_and_named(api):
    """By definition, saturated liquid at 0 °C has 200 kJ/kg and 1 kJ/(kg K)."""
    found = answer(state(api, temperature="0 °C", vapor_fraction=0))
    assert (found["enthalpy"], found["entropy"]) == pytest.approx((200e3, 1e3))
    assert found["provenance"]["enthalpy_reference"] == "IIR"


def test_conductivity_beyond_its_correlation_is_flagged(api):
    found = answer(state(api, temperature=400, pressure=[1e8, 3e8]))
    assert warnings_of(found) == {"extrapolated": [1]}


def test_a_bad_point_in_a_batch_is_null_with_its_reason(api):
    found = answer(state(api, temperature=[313.15, 3000, 150, 320], pressure=2e7))
    assert [value is None for value in found["density"]] == [False, True, True, False]
    assert found["phase"] == ["supercritical", None, None, "supercritical"]
    assert [(error["index"], error["code"]) for error in found["errors"]] == [
        (1, "out_of_range"),
        (2, "below_triple_point"),
    ]


def test_a_list_of_one_gives_lists_and_only_what_is_asked(api):
    found = answer(state(api, temperature=[313.15], pressure=2e7, properties=["density"]))
    assert found["density"] == [pytest.approx(839.81, abs=0.01)]  # Kong et al., Table 1
    assert "cp" not in found


def test_csv_states_units_and_each_row_s_trouble(api):
    query = {"temperature": [313.15, 3000, 304.13], "pressure": ["20 MPa", "1 bar", "73.8 bar"]}
    response = api.get("/co2/state", params={**query, "properties": "density", "format": "csv"})
    header, *rows = csv.reader(response.text.splitlines())
    assert header == ["temperature [K]", "pressure [Pa]", "density [kg/m3]", "warnings", "error"]
    assert float(rows[0][2]) == pytest.approx(839.81, abs=0.01)
    assert rows[1][2:] == ["", "", "out_of_range"]
    assert rows[2][3:] == ["near_critical", ""]


def test_text_is_one_bare_number(api):
    def text(**query):
        return api.get("/co2/state", params={"format": "text", **query})

    at = {"temperature": "40 °C", "pressure": "200 bar"}
    assert float(text(**at, properties="density").text) == pytest.approx(839.81, abs=0.01)
    posted = api.post("/co2/state?format=text", json={**at, "properties": ["density"]})
    assert posted.text == text(**at, properties="density").text
    refused(text(**at), "invalid_input", "properties")
    refused(text(temperature=[310, 320], pressure=1e7, properties="cp"), "invalid_input", "format")
    two_phase = text(temperature=290, vapor_fraction=0.5, properties="cp")
    refused(two_phase, "undefined_property", "properties")
    critical = text(temperature=304.13, pressure=7.38e6, properties="density")
    assert critical.headers["Solvus-Warnings"] == "near_critical"


def test_exactly_two_state_variables_and_known_properties(api):
    refused(state(api, temperature=300), "missing_field", "pressure")
    refused(state(api, temperature=300, pressure=1e7, density=800), "invalid_input", "density")
    misspelt = state(api, temperature=300, pressure=1e7, properties=["densty"])
    assert "Did you mean 'density'" in refused(misspelt, "invalid_input", "properties")
