"""The calculator, a compound, diffusion and the store, each in a narrow window."""

import json

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from playwright.sync_api import expect

from tests.support.contract import answer
from tests.support.papers import diffusion_fit
from tests.support.traces import COLUMNS, equation_1, raw
from tests.web.bench import SEARCH, numbers_in

pytestmark = pytest.mark.browser


@pytest.fixture(autouse=True)
def narrow(bench):
    bench.page.set_viewport_size({"width": 360, "height": 740})


def test_the_calculator_by_keyboard_alone(bench):
    bench.open("")
    keyboard = bench.page.keyboard
    for key in ["Tab", "Enter", *["Tab"] * 5, "Enter"]:  # Skip to the content; the third way in.
        keyboard.press(key)
    expect(bench.page).to_have_title("CO₂ · Solvus")
    for text in ["", "313.15", "", "20"]:
        keyboard.press("Tab")
        keyboard.type(text)
    expect(bench.field("Pressure")).to_have_css("outline-style", "solid")
    keyboard.press("Enter")
    expect(bench.page.locator("#announcer")).to_contain_text("839.81 kg/m³")  # Kong's Table 1.
    # CoolProp's own values, in the units that the page states.
    for name, output, unit, size in [
        ("Enthalpy", "H", "kJ/kg", 1e3),
        ("Entropy", "S", "kJ/(kg K)", 1e3),
        ("Viscosity", "V", "µPa s", 1e-6),
        ("Thermal conductivity", "L", "mW/(m K)", 1e-3),
        ("Heat capacity cp", "C", "kJ/(kg K)", 1e3),
        ("Isothermal compressibility", "isothermal_compressibility", "1/MPa", 1e-6),
        ("Joule-Thomson coefficient", "d(T)/d(P)|Hmass", "K/MPa", 1e-6),
    ]:
        expected = PropsSI(output, "T", 313.15, "P", 20e6, "CO2") / size
        assert numbers_in(bench.fact(name))[0] == pytest.approx(expected, rel=1e-3)
        expect(bench.fact(name)).to_contain_text(unit)

    bench.fill({"Given": "Pressure and enthalpy", "Pressure": "1; 2", "Enthalpy (kJ/kg)": "300"})
    bench.press("Calculate")
    expect(bench.rows("States").last).to_contain_text("Two phase")
    boiling = PropsSI("T", "P", 2e6, "Q", 0, "CO2")
    assert numbers_in(bench.rows("States").last)[1:3] == pytest.approx([boiling, 2], abs=1e-3)
    bench.expect_no_overflow()


def test_a_cosolvent_brings_its_phase_boundary(bench, service):
    bench.open("co2/323.15/8")
    bench.fill({"Cosolvent": "Ethanol", "Cosolvent fraction (mol%)": "5"})
    bench.press("Calculate")
    at = {"temperature": 323.15, "pressure": 8e6, "cosolvents": {"ethanol": 0.05}}
    shown = json.loads(bench.download("Download", "JSON"))
    assert shown.keys() == {*answer(service.post("/co2/state", json=at)), "boundary_pressure"}
    boundary = f"One phase above {shown['boundary_pressure'] / 1e6:.3g} MPa"
    expect(bench.page.locator(".headline")).to_contain_text(f"{boundary}Two phase")
    bench.expect_figure("Phase boundary")
    bench.expect_no_overflow()


def test_a_compound_outside_the_library(bench, service):
    bench.expected_statuses = {422}
    bench.open("solutes")
    smiles = "C/C=C/c1ccc(C#N)cc1[N+](=O)[O-]"  # With signs that mean something in an address.
    bench.look_up(smiles)
    bench.page.reload()
    bench.settle()
    expect(bench.page.get_by_role("img", name="The structure of C10H8N2O2")).to_be_visible()
    bench.fill({"Melting point": "150", "Unit of Melting point": "°C"})
    bench.press("Predict")
    at = {"solute": {"smiles": smiles, "melting_temperature": 423.15}, "temperature": 323}
    expected = answer(service.post("/solubility/predict", json=at | {"pressure": 20e6}))
    assert bench.value() == float(f"{expected['mole_fraction']:.2g}")
    expect(bench.page.locator(".headline")).to_contain_text("Estimated from the structure")
    expect(bench.rows("Similar solutes").first).to_contain_text(
        expected["similar_solutes"][0]["name"]
    )
    bench.expect_no_overflow()

    for text, words in [("C1CC", "unclosed ring"), ("<b>cafeine", "'<b>cafeine' is not in the")]:
        bench.look_up(text)
        expect(bench.page.get_by_role("alert").filter(has_text=words)).to_be_visible()
        expect(bench.page.locator(".value")).to_have_count(0)


def test_a_compound_of_the_library(bench, service):
    bench.open("solutes")
    expect(bench.card("Search")).to_contain_text("512 solutes")
    bench.fill({SEARCH: "naprox"})
    bench.settle()
    expect(bench.card("Search").get_by_role("listitem")).to_have_count(1)
    bench.page.keyboard.press("ArrowDown")
    expect(bench.page.get_by_role("link", name="Naproxen")).to_be_focused()
    bench.follow("Naproxen")
    expect(bench.fact("Molar mass")).to_have_text("230.3 g/mol")  # Su and Chen's Table 6.
    expect(bench.page.locator(".headline")).to_contain_text("From published data")
    expect(bench.rows("Sources").first).to_contain_text("Stiver")
    bench.expect_figure("Map: Naproxen")
    bench.unfold("Published constants")
    bench.fill({"Temperature": "333.1", "Pressure": "15", "Ethanol (mol%)": "3.5"})
    bench.press("Predict")
    at = {"temperature": 333.1, "pressure": 15e6, "cosolvents": {"ethanol": 0.035}}
    expected = answer(service.post("/solubility/predict", json={"solute": "naproxen", **at}))
    assert bench.value() == pytest.approx(expected["mole_fraction"], rel=1e-3)
    bounds = numbers_in(bench.page.locator(".bounds"))
    assert bounds == pytest.approx([expected["lower"], expected["upper"]], rel=5e-3)
    bench.expect_no_overflow()


def test_a_response_curve_and_an_estimate(bench, service):
    time = np.arange(3700.0, 4500.0, 4.0)
    peak = equation_1(time, COLUMNS["cir"], diffusivity=7e-9, velocity=7.5e-3, k=0.9)
    rows = zip(time / 60, raw(time, peak, seed=1), raw(time, 2 * peak, seed=2), strict=True)
    bench.expected_statuses = {422}
    bench.open("diffusion")
    bench.press("Try a synthetic trace")
    assert bench.value() == pytest.approx(8e-9, rel=0.01)

    bench.upload("run.csv", "time,254 nm,280 nm\n" + "".join(f"{t},{a},{b}\n" for t, a, b in rows))
    curve = bench.card("Response curve")
    bench.expect_error("Time unit", "seconds or minutes")
    column = {"Column length (m)": "16,218", "Inner radius (mm)": "0,265"}
    state = {"Temperature": "313.15", "Pressure": "15"}
    bench.fill({"Time unit": "min", "Method": "Impulse response (CIR)", **column, **state}, curve)
    bench.press("Fit the curve")
    bench.expect_error("Column length (m)", "Is this 16.218 or 16218")
    bench.fill({"Column length (m)": "16.218", "Velocity (mm/s)": "7.5"})
    bench.press("Fit the curve")
    assert bench.value() == pytest.approx(7e-9, rel=0.01)
    expect(bench.rows("Curves")).to_have_count(2)
    bench.expect_figure("Response curve")
    saving = bench.unfold("Save this result")
    bench.fill({"Name": "peaks", "Solute": "phenylbutazone"}, saving)
    bench.press("Save as a dataset")
    data = answer(service.get("/datasets/peaks"))["data"]
    assert data["diffusivity"] == pytest.approx([bench.value()], rel=1e-3)

    estimate = bench.card("Estimate with no measurement")
    bench.fill({"Solute": "phenylbutazone", **state}, estimate)
    bench.press("Predict")
    at = {"solute": "phenylbutazone", "temperature": 313.15, "pressure": 15e6}
    expected = answer(service.get("/diffusion/predict", params=at))["diffusivity"]
    assert numbers_in(estimate.locator(".value"))[0] == pytest.approx(expected, rel=1e-3)
    bench.expect_no_overflow()


def test_the_store(bench, service):
    constants = {"model": "mst", "solute": "paged", "parameters": {"A": -11382, "B": 3.5, "C": 23}}
    constants["range"] = {"temperature": [308, 328], "pressure": [10e6, 22e6]}
    for _ in range(21):
        answer(service.post("/parameter-sets", json=constants | {"name": "paper"}), 201)
    body = diffusion_fit(name="kong", metadata={"lab": "Chuo"})
    fit = answer(service.post("/diffusion/fit", json=body), 201)
    bench.expected_statuses = {409, 422}
    bench.open("stored")
    bench.fill({"Solute": "Paged"})
    bench.press("Search")
    expect(bench.rows("Stored records")).to_have_count(20)
    bench.press("Older")
    expect(bench.rows("Stored records")).to_have_count(1)
    bench.expect_no_overflow()
    bench.follow("paper@1")
    # Constants have no measurements to set beside them.
    bench.page.get_by_role("radio", name="Parity").click()
    expect(bench.page.get_by_role("radio", name="Parity")).to_be_disabled(timeout=60_000)
    bench.settle()
    bench.expect_figure("Isotherms")
    expect(bench.fact("Origin")).to_have_text("published")

    bench.follow("← All records")
    bench.fill({"Solute": "", "Notes": "lab: Chuo"})
    bench.press("Search")
    bench.follow("kong@1")
    bench.choose("Hydrodynamic")
    bench.expect_figure("Hydrodynamic: Hydrodynamic equation, phenylbutazone")
    data = body["data"]
    state = {"Temperature": f"{data['temperature'][-1]}", "Pressure": "0.1", "Solvent": "ethanol"}
    bench.fill(state)
    bench.press("Predict")
    assert bench.value() == pytest.approx(data["diffusivity"][-1], rel=0.2)
    assert json.loads(bench.download("Download", "JSON"))["dataset"]["points"] == 112
    assert b" = diffusivity(" in bench.download("Download", "MATLAB")
    assert bench.downloaded_name == "diffusivity.m"
    bench.expect_no_overflow()

    bench.follow("Open its dataset")
    expect(bench.rows("Measurements")).to_have_count(112)
    bench.press("Delete")
    bench.press("Delete for good")
    expect(bench.card("Record")).to_contain_text("stored fits rest on this dataset")
    bench.follow("Fit these data")
    expect(bench.fact("AARD")).to_have_text("6.22 %")  # As in diffusion.md.

    bench.open(f"stored/parameter-sets/{fit['id']}")
    bench.press("Delete")
    expect(bench.page.get_by_role("button", name="Keep it")).to_be_focused()
    bench.page.keyboard.press("Escape")
    assert service.get("/parameter-sets/kong").status_code == 200
    bench.press("Delete")
    bench.press("Delete for good")
    expect(bench.card("Records")).to_contain_text("Nothing stored matches.")
    assert service.get("/parameter-sets/kong").status_code == 404
