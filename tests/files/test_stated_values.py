"""Values in notes, in cells with a unit of their own, and in a column of uncertainties.

Each expected value is what the text means, worked by hand. A psi is 6894.757 Pa.
"""

import pytest

from tests.support.tables import reading, refusal

PSI = 6894.757
ISOBAR, ISOTHERM = "T (K)\ty\n308\t0.001\n318\t0.002", "T (K)\tP (MPa)\ty\n308\t10\t0.001"


def columns(text, **options):
    (block,) = reading(text, solute="x", **options).blocks
    return {name: it.tolist() for name, it in block.columns.items()}


@pytest.mark.parametrize(
    ("written", "pressure"),
    [
        ("3,000 psi", 3000 * PSI),
        ("3 500 psi", 3500 * PSI),
        ("15,000 psi", 15000 * PSI),
        ("20,000 kPa", 2e7),
        ("20.000 kPa", 2e7),
        ("1,200 bar", 1.2e8),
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
    unclear = "At 1,013 bar\nT (K)\t10^4 y\n308\t1\n318\t2"
    assert refusal(unclear, solute="x").context["option"] == "decimal"
    assert columns(unclear, decimal="point")["pressure"] == [1.013e8] * 2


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
