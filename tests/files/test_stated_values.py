"""Values in notes, in cells with a unit of their own, and in a column of uncertainties.

Each expected value is what the text means, worked by hand. A psi is 6894.757 Pa.
"""

import pytest

from solvus.schemas.data import Data
from tests.support.tables import reading, refusal

PSI = 6894.757
ISOBAR, ISOTHERM = "T (K)\ty\n308\t0.001\n318\t0.002", "T (K)\tP (MPa)\ty\n308\t10\t0.001"


def columns(text, **options):
    (block,) = reading(text, solute="x", **options).blocks
    return {name: it.tolist() for name, it in block.columns.items()}


@pytest.mark.parametrize(
    ("written", "pressure"),
    [
        ("3 500 psi", 3500 * PSI),
        ("10,125 MPa", 10.125e6),
        ("101.325 kPa", 101325),
        ("2e7 Pa", 2e7),
        ("1.5E+02 bar", 1.5e7),
    ],
)
def test_a_pressure_in_a_note_or_a_title(written, pressure):
    for text in (f"At {written}\n{ISOBAR}", ISOBAR.replace("y", f"y at {written}")):
        assert columns(text)["pressure"] == pytest.approx([pressure] * 2)


def test_the_table_tells_what_a_comma_in_a_note_is():
    assert columns(f"At 1,013 bar\n{ISOBAR.replace('.', ',')}")["pressure"] == [101300] * 2


@pytest.mark.parametrize(
    "written", ["3,000 psi", "15,000 psi", "20,000 kPa", "20.000 kPa", "1,200 bar"]
)
def test_a_mark_that_may_set_off_thousands_is_not_taken_for_a_decimal_one(written):
    for text in (f"At {written}\n{ISOBAR}", ISOBAR.replace("y", f"y at {written}")):
        assert written in refusal(text, solute="x").cause


@pytest.mark.parametrize(
    "shares", ["2-5", "2 to 5", "1, 2 and 5", "2 mol% or 5", "up to 5", "2 mol% ethanol and 5"]
)
def test_the_last_of_several_shares_is_not_that_of_all_rows(shares):
    error = refusal(f"With {shares} mol% ethanol\n{ISOTHERM}", solute="x")
    assert error.context["example"] == ["NUMBER mol% ethanol"]


@pytest.mark.parametrize(
    ("note", "fraction"),
    [
        ("With .5 mol% ethanol", 0.005),
        ("CO2-5 mol% ethanol", 0.05),
        ("Run 2, 5 mol% ethanol", 0.05),
    ],
)
def test_one_share_in_a_note(note, fraction):
    assert columns(f"{note}\n{ISOTHERM}")["cosolvents.ethanol"] == [fraction]


def one_row(titles, cells):
    return f"T (K),P (MPa),{titles}\n308,10,{cells}"


@pytest.mark.parametrize(
    ("titles", "cells", "uncertainty"),
    [
        ("S (g/L)", "900 ± 50 mg/L", 0.05),
        ("S (g/L),Error (+/-)", "1.5,0.05", 0.05),
        ("S (g/L),SD", "1.5,50 mg/L", 0.05),
        ("S (g/L),SD (ug/cm3)", "1.5,0.5", 5e-4),
        ("10^2 S (g/L),SD (mg/L)", "1.5,0.5", 5e-4),
        ("10^4 y,u(y) (ppm)", "1.5,0.5", 5e-7),
        ("y (mol%),SD (ppm)", "1.5,50", 5e-5),
        ("w (wt%),SD (g/kg)", "1.5,0.5", 5e-4 / 0.985**2),  # As a mass ratio
        ("S (g/L at STP),SD (g/L)", "0.01,0.001", 0.001 / 1.976813),  # CO2's density there
        ("ln y,10^2 u(ln y)", "-6.907755,0.5", 5e-6),  # Of y = 0.001
    ],
)
def test_an_uncertainty_is_in_its_own_unit(titles, cells, uncertainty):
    assert columns(one_row(titles, cells))["uncertainty"] == pytest.approx([uncertainty], rel=1e-5)


def test_a_relative_uncertainty_takes_its_scale():
    found = columns(one_row("y,ur(y)", "0.001,0.5"), scales={"D": 0.01})
    assert found["uncertainty"] == pytest.approx([5e-6])


def test_an_uncertainty_in_another_measure_is_left_aside():
    found = reading(one_row("S (g/L),SD (mmol/L)", "1.5,0.5"), solute="x")
    assert "uncertainty" not in found.blocks[0].columns
    assert [it.code for it in found.notices] == ["column_ignored"]


@pytest.mark.parametrize("percent", ["%", "percent", "\N{FULLWIDTH PERCENT SIGN}"])
def test_a_request_may_spell_out_the_percent_of_an_uncertainty(percent):
    data = Data(temperature=308, pressure=2e7, mole_fraction=0.1, uncertainty=f"3 {percent}")
    assert data.columns["uncertainty"] == pytest.approx([0.003])


@pytest.mark.parametrize(
    ("titles", "first", "second"),
    [("S (g/L)", "1.2 g/L", "0.01 mol/L"), ("y,ethanol", "0.001,5 mol%", "0.002,5 wt%")],
)
def test_one_column_is_not_both_by_mass_and_by_mole(titles, first, second):
    assert "both" in refusal(f"{one_row(titles, first)}\n308,15,{second}", solute="x").cause


def test_a_raised_digit_on_ten_may_be_a_power_or_a_footnote():
    found = reading("T (K),P (MPa),y\n308,10²,0.001\n308,12²,0.002\n308,14,0.003", solute="x")
    assert found.blocks[0].columns["pressure"].tolist() == [12e6, 14e6]
    assert [it["line"] for it in found.skipped] == [2]


MIXED = "T (K),P (MPa),x_water,D (m2/s)\n308,10,0.1,2e-9\n308,15,0.2,3e-9"


def test_a_mixture_in_another_solvent_is_not_taken_for_one_in_co2():
    assert "methanol" in refusal(f"Diffusion in methanol\n{MIXED}", solute="x").cause
    assert "methanol" in refusal(MIXED, solute="x", solvent="methanol").cause


@pytest.mark.parametrize(
    ("note", "noted"), [("", {}), ("In water + CO2", {}), ("In CO2", {"solvent": ["co2"]})]
)
def test_co2_is_from_the_notes_only_where_one_names_it(note, noted):
    found = reading(f"{note}\n{MIXED}", solute="x")
    assert found.blocks[0].columns["solvent"].tolist() == ["co2"] * 2
    assert found.tables[0]["from_notes"] == noted


def test_a_column_of_solvents_prevails_over_the_option():
    text = "T (K),P (MPa),solvent,D (m2/s)\n308,10,CO2,9e-9\n308,15,ethanol,1e-9"
    found = reading(text, solute="x", solvent="co2")
    assert found.blocks[0].columns["solvent"].tolist() == ["co2", "ethanol"]
    assert [(it.code, it.option) for it in found.notices] == [("option_ignored", "solvent")]


@pytest.mark.parametrize("title", ["y x 10^1 900 psi", "y run 1 900 psi"])
def test_a_number_before_a_pressure_is_not_always_its_thousands(title):
    text = f"T (K)\t{title}\n308\t0.1\n318\t0.2"
    assert columns(text)["pressure"] == pytest.approx([900 * PSI] * 2)


@pytest.mark.parametrize("cell", ["5 x 100", "5*1000", "5 x 10 000", "5 ± 1 x 100"])
def test_times_a_hundred_is_not_taken_for_ten_to_the_power_of_0(cell):
    rows = [f"308\t{10 + place}\t{it}" for place, it in enumerate([cell, "5 x 10^0", "5 x 10-01"])]
    found = reading("\n".join(["T (K)\tP (MPa)\tS (g/L)", *rows]), solute="x")
    assert found.blocks[0].columns["concentration"].tolist() == [5, 0.5]
    assert [it["line"] for it in found.skipped] == [2]


COLD = "P (MPa)\ty\n10\t0.001"


@pytest.mark.parametrize(
    ("written", "celsius"),
    [
        ("at 5 °C", 5),
        ("at 7.5°C", 7.5),
        ("at 0 °C", 0),
        ("at -10 °C", -10),
        ("at \N{MINUS SIGN} 10 °C", -10),
        ("at minus 10 °C", -10),
        ("T/°C = -10", -10),
        ("T = (-10 ± 0.1) °C", -10),
        ("at 5 °C (278 K)", 5),
    ],
)
def test_a_cold_temperature_in_a_note_or_a_title(written, celsius):
    for text in (f"{written}\n{COLD}", COLD.replace("y", f"y, {written}")):
        assert columns(text)["temperature"] == pytest.approx([273.15 + celsius])


def test_cold_isotherms_side_by_side():
    found = columns("Mole fraction\nP (MPa)\t-5 °C\t5 °C\t15 °C\n10\t0.001\t0.002\t0.003")
    assert found["temperature"] == pytest.approx([268.15, 278.15, 288.15])


@pytest.mark.parametrize(
    "rest",
    [
        "held within 1 °C",
        "after heating by 2 °C/min",
        "volumes at 0 °C and 1 atm",
        "samples stored at -20 °C",
        "cold trap at 0 °C",
    ],
)
def test_not_every_small_number_of_degrees_is_a_state(rest):
    assert columns(f"At 40 °C, {rest}\n{COLD}")["temperature"] == pytest.approx([313.15])


@pytest.mark.parametrize("note", ["At 5 °C and 40 °C", "At -10 to -5 °C", "At 30 -40 °C"])
def test_one_of_two_temperatures_is_not_that_of_all_rows(note):
    assert "no temperature" in refusal(f"{note}\n{COLD}", solute="x").cause


@pytest.mark.parametrize(
    ("text", "option", "noted"),
    [
        (f"At 40 °C\n{COLD}", {"temperature": 320.0}, "313.15 K"),
        (f"At 40 °C\n{COLD}", {"temperature": 313.0}, None),
        (f"At 200 bar\n{ISOBAR}", {"pressure": 1e7}, "20 MPa"),
        (f"At 3,000 psi\n{ISOBAR}", {"pressure": 3000 * PSI}, None),
        (f"With 5 mol% ethanol\n{ISOTHERM}", {"cosolvent": "none"}, "5 mol% ethanol"),
        (f"With 5 mol% ethanol\n{ISOTHERM}", {"cosolvent": "3 mol% ethanol"}, "5 mol% ethanol"),
        (f"With 5 mol% ethanol\n{ISOTHERM}", {"cosolvent": "5 mol% EtOH"}, None),
        (f"With 2-5 mol% ethanol\n{ISOTHERM}", {"cosolvent": "3 mol% ethanol"}, None),
        ("In ethanol\nT (K),P (MPa),D (m2/s)\n308,10,1e-9", {"solvent": "CO2"}, "ethanol"),
        (f"In water\n{MIXED}", {"solvent": "CO2"}, None),
    ],
)
def test_an_option_prevails_over_a_note_with_a_warning(text, option, noted):
    found = reading(text, solute="x", **option)
    warned = [it.detail for it in found.notices if it.code == "note_overridden"]
    assert [it.partition("says ")[2] for it in warned] == ([f"{noted}."] if noted else [])
    for name in option.keys() & {"temperature", "pressure"}:
        assert set(found.blocks[0].columns[name]) == {option[name]}
