"""Each kind of layout, in forms other than the samples'. All hold the same six points."""

# A table reads best on one line, and some are in other scripts.
# ruff: noqa: E501, RUF001

import math
import re

import pytest

from tests.support.tables import density, reading, refusal, rows_of, same_rows

POINTS = [
    *((308, 10e6, 1e-4), (308, 15e6, 2e-4), (308, 20e6, 3e-4)),
    *((318, 10e6, 5e-5), (318, 15e6, 2.5e-4), (318, 20e6, 4e-4)),
]


def of(solute="nabumetone", ethanol=0, factor=1, points=POINTS):
    return [(solute, ethanol, t, p, y * factor) for t, p, y in points]


def table(header, row, points=POINTS):
    """`row` is given K, MPa and 10^4 y."""
    return "\n".join([header, *(row(t, p / 1e6, round(y * 1e4, 6)) for t, p, y in points)])


def titled(header, delimiter=","):
    return table(header, lambda *it: delimiter.join(f"{number:g}" for number in it))


BESIDE = "10,1,10,0.5\n15,2,15,2.5\n20,3,20,4"
GRID, TURNED = "10,1,0.5\n15,2,2.5\n20,3,4", "308,1,2,3\n318,0.5,2.5,4"
RHO = [f"{density(t, p):.2f}" for t, p, _ in POINTS]
ONE_SOLUTE = {
    # Blocks side by side
    "bare temperatures above": f"308,,318,\nP (MPa),10^4 y,P (MPa),10^4 y\n{BESIDE}",
    "their title above": f"T (K),308,,318\nP (MPa),10^4 y,P (MPa),10^4 y\n{BESIDE}",
    "T/K = above": f"T/K = 308,,T/K = 318,\nP (MPa),10^4 y,P (MPa),10^4 y\n{BESIDE}",
    "labels packed left": f"308 K,318 K\nP (MPa),10^4 y,P (MPa),10^4 y\n{BESIDE}",
    "labels in titles": f"P (MPa),10^4 y (308 K),P (MPa),10^4 y (318 K)\n{BESIDE}",
    "labels under titles": f"P (MPa),10^4 y,P (MPa),10^4 y\n308 K,,318 K,\n{BESIDE}",
    "three bands": f"308 K,,318 K,\nP,y,P,y\nMPa,x 10^4,MPa,x 10^4\n{BESIDE}",
    "a blank row in the header": f"308 K,,318 K,\n\nP (MPa),10^4 y,P (MPa),10^4 y\n\n{BESIDE}",
    "other units in each": "308 K,,44.85 °C,\nP (MPa),10^4 y,P (bar),10^5 y\n10,1,100,5\n15,2,150,25\n20,3,200,40",
    "remarks beside them": ",308 K,,318 K,Remarks\nP/MPa,10^4 y,P/MPa,10^4 y,\n" + BESIDE,
    "the word isotherm": f"Isotherm 308 K,,Isotherm 318 K,\nP/MPa,10^4 y,P/MPa,10^4 y\n{BESIDE}",
    "results first": "308 K,,318 K,\n10^4 y,P/MPa,10^4 y,P/MPa\n1,10,0.5,10\n2,15,2.5,15\n3,20,4,20",
    "in Russian": f"Т = 308 К,,Т = 318 К,\nР (МПа),у·10^4,Р (МПа),у·10^4\n{BESIDE}",
    "from a PDF": "T = 308 K T = 318 K\nP/MPa 10^4 y P/MPa 10^4 y\n" + BESIDE.replace(",", " "),
    "shared pressures": "P (MPa),308 K,,318 K,\n,10^4 y,SD,10^4 y,SD\n10,1,.1,0.5,.1\n15,2,.1,2.5,.1\n20,3,.1,4,.1",
    "one table folded": "T/K,P/MPa,10^4 y,T/K,P/MPa,10^4 y\n308,10,1,318,15,2.5\n308,15,2,318,20,4\n308,20,3,,,\n318,10,0.5,,,",
    "labels with a tolerance": f"T = (308 ± 0.1) K,,T = (318 ± 0.1) K,\nP/MPa,10^4 y,P/MPa,10^4 y\n{BESIDE}",
    "labels in two units": f"308 K (35 °C),,318 K (45 °C),\nP/MPa,10^4 y,P/MPa,10^4 y\n{BESIDE}",
    "numbered blocks": f"T1 = 308 K,,T2 = 318 K,\nP1/MPa,10^4 y1,P2/MPa,10^4 y2\n{BESIDE}",
    "as pandas numbers them": "T/K,P/MPa,y,T/K.1,P/MPa.1,y.1\n308,10,1e-4,318,10,5e-5\n308,15,2e-4,318,15,2.5e-4\n308,20,3e-4,318,20,4e-4",
    "an odd block at the end": "308 K,,318 K,\nP/MPa,10^4 y,P/MPa,10^4 y\n10,1,10,0.5\n,,15,2.5\n,,20,4\n308 K,,,\n15,2,,\n20,3,,",
    # Notes that complete a title
    "a power far behind": f"Mole fraction solubility of nabumetone in CO2 (x 10^4)\nP (MPa),308 K,318 K\n{GRID}",
    "a unit in the caption": table("Solubility y of nabumetone in mmol/mol\nT/K,P/MPa,y", lambda t, p, y: f"{t},{p},{y / 10}"),
    "a unit in a footnote": table("T/K,P/MPa,y*", lambda t, p, y: f"{t},{p},{y / 10}") + "\n* in mmol/mol",
    "a caption's power, already applied": table("10^4 y\nT/K,P/MPa,y", lambda t, p, y: f"{t},{p},{y}e-4"),
    "gauge in a footnote": table("T/K,P/MPa*,10^4 y", lambda t, p, y: f"{t},{p - 0.101325},{y}") + "\n* Gauge pressure.",
    **{
        note: table("T/K,P/MPa,10^4 y", lambda t, p, y: f"{t},{p - 0.101325},{y}") + f"\n{note}"
        for note in ("a Gauge pressure.", "* Gauge reading", "Alle Drücke als Überdruck", "Pressure is given relative to atmospheric pressure")
    },
    "a gauge that is an instrument": titled("T/K,P/MPa,10^4 y") + "\nRead from a Heise pressure gauge",
    "a trap's liquid": titled("T/K,P/MPa,10^4 y") + "\nThe trap was rinsed with ethanol",
    "CO2, which is not CO": titled("nabumetone (1) + CO2 (2)\nT/K,P/MPa,10^4 y1"),
    # Several temperatures or pressures
    "a separator's first": table("Trap temperature (°C),Separator pressure (bar),T/K,P/MPa,10^4 y", lambda t, p, y: f"5,55,{t},{p},{y}"),
    "a set point first": table("Tset/K,T/K,P/MPa,10^4 y", lambda t, p, y: f"{t + 2},{t},{p},{y}"),
    "a bath's beside the cell's": table("T bath (K),T cell (K),P/MPa,10^4 y", lambda t, p, y: f"{t + 2},{t},{p},{y}"),
    "a column of isotherms": table("Isotherm,P/MPa,10^4 y", lambda t, p, y: f"{t} K,{p},{y}"),
    # Grids, and tables on their side
    "a corner in words": f"10^4 y\nPressure (MPa) / Temperature (K),308,318\n{GRID}",
    "the quantity in the corner": f"10^4 y,T (K),\nP (MPa),308,318\n{GRID}",
    "P down, T across": f"10^4 y\nP (MPa) \\ T (K),308,318\n{GRID}",
    "a corner with a slash": f"Mole fraction x 10^4\nT (K) / P (MPa),10,15,20\n{TURNED}",
    "isobars with units": f"y x 10^4\nT (K),10 MPa,15 MPa,20 MPa\n{TURNED}",
    "isobars in titles": f"T (K),10^4 y (100 bar),10^4 y (150 bar),10^4 y at 200 bar\n{TURNED}",
    "isobars under a band": f"Table 1. 10^4 y\n,P (MPa),,\nT (K),10,15,20\n{TURNED}",
    "isobars under a band, level": f"Table 1. 10^4 y\nT (K),P (MPa),,\n,10,15,20\n{TURNED}",
    "two titles in the corner": f"10^4 y\nP (MPa),10,15,20\nT (K),,,\n{TURNED}",
    "a grid as a spreadsheet saves it": f"10^4 y\nT (K) \\ P (Pa),1E+07,1.5E+07,20000000\n{TURNED}",
    "an empty corner": "10^4 y\n,10 MPa,15 MPa,20 MPa\n308 K,1,2,3\n318 K,0.5,2.5,4",
    "isotherms as rows": "y x 10^4\nP (MPa),10,15,20\n308 K,1,2,3\nT = 318 K,0.5,2.5,4",
    "three bands of a grid": f",10^4 y,\n,T (K),\nP (MPa),308,318\n{GRID}",
    "a grid in Spanish": f"Fracción molar x 10^4\nPresión (MPa),308 K,318 K\n{GRID}",
    "turned, with units": "T,K,308,308,308,318,318,318\nP,MPa,10,15,20,10,15,20\n10^4 y,-,1,2,3,0.5,2.5,4",
    "turned, in blocks": "T = 308 K\nP/MPa,10,15,20\n10^4 y,1,2,3\n\nT = 318 K\nP/MPa,10,15,20\n10^4 y,0.5,2.5,4",
    "turned, labels first": "308 K,P/MPa,10,15,20\n,10^4 y,1,2,3\n318 K,P/MPa,10,15,20\n,10^4 y,0.5,2.5,4",
    "turned twice": "T/K,308,308,308\nP/MPa,10,15,20\n10^4 y,1,2,3\n\nT/K,318,318,318\nP/MPa,10,15,20\n10^4 y,0.5,2.5,4",
    # Labels within blocks
    "labels at the end": "T/K,P/MPa,10^4 y\n,10,1\n,15,2\n308,20,3\n,10,0.5\n,15,2.5\n318,20,4",
    "pressures as labels": "P/MPa,T/K,10^4 y\n,308,1\n10,318,0.5\n,308,2\n15,318,2.5\n,308,3\n20,318,4",
    "labels on rows of their own": "T/K,P/MPa,10^4 y\n,10,1\n308,,\n,15,2\n,20,3\n,10,0.5\n318,,\n,15,2.5\n,20,4",
    "centred, from a PDF": "T/K P/MPa 10^4 y\n10 1\n308 15 2\n20 3\n10 0.5\n318 15 2.5\n20 4",
    # Titles
    **{
        header: titled(header, ";")
        for header in (
            "Tᵃ/K;pᵇ/MPa;10⁴ yᶜ",
            "T/Kᵃ;p/MPaᵃᵇ;10⁴ y",
            "T (K) c;P (MPa) d;10^4 y c",
            "T/K c;P/MPa†;y x 10^4 ‡",
            "T (K)¹;P (MPa)²;y·10⁴ *",
            "T (K) [a];P (MPa) (b);10^4 y2 [12]",
            "T/Ka;p/MPab;104 y2c",
            "T* (K);P** (MPa);10^4 y*",
            "T (K)#;P (MPa) a);10^4 y※",
            "T ± 0.1 (K);P (± 0.05 MPa);10^4 y ± 5%",
            "T (K)^[1];P (MPa)^[a];10^4 y^[2]",
            "Texp/K;Pexp/MPa;10^4 yexp",
            "Versuchstemperatur (K);Betriebsdruck (MPa);10^4 y",
            "T/K;P/MPa;y x 10^4 (mol solute/mol CO2)",
            "TEMPERATURA (K);PRESION (MPa);SOLUBILIDAD (fraccion molar x 10^4)",
            "Température (K);Pression absolue (MPa);Solubilité y (10^-4)",
            "Temperatur in K;Druck in MPa;Löslichkeit (Stoffmengenanteil) x 10^4",
            "Температура, К;Давление, МПа;Растворимость, мол. доли ·10^4",
            "温度(K);压力(MPa);溶解度 y×10^4".replace("(", "\uff08").replace(")", "\uff09"),
            "温度 T/K;圧力 P/MPa;溶解度 (モル分率) x 10^4",
            "Temperature T (K);Pressure p (MPa);Solubility y2 x 10^4",
        )
    },
    **{
        title: table(f"T/K,{title},10^4 y", lambda t, p, y, by=by: f"{t},{(p - 0.101325) * by},{y}")
        for title, by in {
            "Pressure (gauge) [bar]": 10, "P_gauge (MPa)": 1, "P (bar gauge)": 10, "Pressure (bar(g))": 10,
            "Pg (bar)": 10, "Überdruck (bar)": 10, "Presión manométrica (bar)": 10, "Pression relative (bar)": 10,
            "表压/MPa": 1, "Избыточное давление (МПа)": 1, "P (kgf/cm²G)": 10.19716, "P (psi g)": 145.0377,
            "Gauge P (bar)": 10, "Cell pressure (MPaG)": 1, "Manometer pressure (bar)": 10, "Excess pressure (MPa)": 1,
            "Pression (bar relatifs)": 10, "Presión (bar man.)": 10,
        }.items()
    },
    **{
        title: table(f"T/K;P/MPa;{title}", lambda t, p, y, f=f: f"{t};{p};{f(y / 1e4):.5f}".replace(".", ","))
        for title, f in {
            "log y": math.log10, "lg(y2)": math.log10, "log10(y)": math.log10, "log₁₀ y₂": math.log10, "Ln(y)": math.log,
            "\u2212ln y": lambda y: -math.log(y), "-log10 (mole fraction)": lambda y: -math.log10(y), "lny": math.log,
            "Solubility (ln y)": math.log, "Natural log of mole fraction": math.log, "ln(10^6 y)": lambda y: math.log(y * 1e6),
        }.items()
    },
    **{
        title: table(f"T/K,P/MPa,{title}", lambda t, p, y, by=by: f"{t},{p},{y * by}")
        for title, by in {
            "S (g/L at STP)": 1.02543e-3, "Solubility (g/L STP)": 1.02543e-3, "c (mg/NL)": 1.02543, "S (g/Nm³ CO2)": 1.02543,
            "S/(g·Nm⁻³)": 1.02543, "S (g/m3 (STP))": 1.02543, "S (mmol/kg)": 2.27222, "Solubility (µmol/mol)": 100,
            "% y (mol/mol)": 0.01, "% Y (MOL/MOL)": 0.01, "y of 99% pure solid (mol/mol)": 1e-4, "y (% mol/mol)": 0.01, "y (ppm mol)": 100, "S (g per normal m3)": 1.02543,
            "Растворимость (г/нм3)": 1.02543, "S (g/L) at STP": 1.02543e-3, "S (g/L CO2 at 0 °C and 1 atm)": 1.02543e-3,
        }.items()
    },
    "a time beside it": table("t/h,Time (min),T (K),P (MPa),10^4 y", lambda t, p, y: f"2,{p},{t},{p},{y}"),
    "values with marks": "T/K,P/MPa,10^4 y\n308c,10,1ᵃ\n308,15 b,2.0¹\n308,20*,3 (a)\n318,10,0.5[b]\n318,15,2.5a\n318,20,4†",
    "values with citations": table("T/K,P/MPa,10^4 y", lambda t, p, y: f'{t},{p}^[3],"{y}^1,2"'),
    "numbered samples": table("Sample,T/K,P/MPa,10^4 y", lambda t, p, y: f"S{t}{p:g},{t},{p},{y}"),
    "a system": table("System,T/K,P/MPa,10^4 y", lambda t, p, y: f"CO2 + nabumetone,{t},{p},{y}"),
    "the solute first": "Solubility of nabumetone (1) in CO2 (2)\n" + titled("T/K,P/MPa,10^4 y1"),
    "densities of each isotherm": ",308 K,,318 K\nrho (kg/m3),10^4 y,rho (kg/m3),10^4 y\n"
    + "\n".join(f"{RHO[i]},{POINTS[i][2] * 1e4:g},{RHO[i + 3]},{POINTS[i + 3][2] * 1e4:g}" for i in range(3)),
    "densities under a stray pressure": "Measured up to 20 MPa\n"
    + table("T/K,rho (mol/L),10^4 y", lambda t, p, y: f"{t},{density(t, p * 1e6) / 44.0098},{y}"),
}  # fmt: skip


@pytest.mark.parametrize("kind", ONE_SOLUTE)
def test_one_solute(kind):
    found = reading(ONE_SOLUTE[kind], solute="nabumetone")
    assert same_rows(found, of()), rows_of(found)


def two(header):
    return table(header, lambda t, p, y: f"{t},{p},{y},{2 * y}")


def stacked(header, first, second, row="{0},{1},{2},{3}"):
    halves = (
        table("", lambda t, p, y, it=it, by=by: row.format(it, t, p, y * by))
        for it, by in ((first, 1), (second, 2))
    )
    return header + "".join(halves)


TWO_SOLUTES = {
    **{it: stacked(f"{it},T/K,P/MPa,10^4 y", "nabumetone", "my dye") for it in ("Dye", "Sample", "System", "API", "Material", "Compuesto", "溶质")},
    "marks on names": stacked("Solute,T/K,P/MPa,10^4 y", "nabumetone*", "my dye").replace("dye,318", "dyeᵃ,318").replace("e*,318", "e (b),318"),
    "other marks on names": stacked("Solute,T/K,P/MPa,10^4 y", "nabumetone※", "my dye").replace("dye,318", "dye#,318").replace("nabumetone※,318", "*nabumetone,318"),
    "a name before its symbol": two("T/K,P/MPa,Nabumetone y x 10^4,My dye y x 10^4\n").replace("T/K", "Mole fractions\nT/K"),
    "of": two("T/K,P/MPa,10^4 y of nabumetone,10^4 y of my dye"),
    "subscripts": two("T/K,P/MPa,y_nabumetone x 10^4,y_my dye x 10^4"),
    "names first": two("T/K,P/MPa,Nabumetone solubility (10^4 y),My dye solubility (10^4 y)"),
    "names under a band": two("T/K,P/MPa,10^4 y,\n,,Nabumetone,My dye"),
    "names over a band": two(",,Nabumetone,My dye\nT/K,P/MPa,10^4 y,10^4 y"),
    "names alone": two("Mole fraction x 10^4\nT/K,P/MPa,Nabumetone,My dye"),
    "side by side": table("Nabumetone,,,My dye,,\nT/K,P/MPa,10^4 y,T/K,P/MPa,10^4 y", lambda t, p, y: f"{t},{p},{y},{t},{p},{2 * y}"),
    "over isotherms": "10^4 y\n,Nabumetone,,My dye,\nP (MPa),308 K,318 K,308 K,318 K\n10,1,0.5,2,1\n15,2,2.5,4,5\n20,3,4,6,8",
    "under isotherms": "10^4 y\nP (MPa),308 K,,318 K,\n,Nabumetone,My dye,Nabumetone,My dye\n10,1,2,0.5,1\n15,2,4,2.5,5\n20,3,6,4,8",
    "a grid for each": "Solute,P (MPa),10^4 y (308 K),10^4 y (318 K)\n,10,1,0.5\nnabumetone,15,2,2.5\n,20,3,4\n,10,2,1\nmy dye,15,4,5\n,20,6,8",
    "all centred": "Dye,T/K,P/MPa,10^4 y\n,,10,1\n,308,15,2\n,,20,3\nnabumetone,,10,0.5\n,318,15,2.5\n,,20,4\n"
    ",,10,2\n,308,15,4\n,,20,6\nmy dye,,10,1\n,318,15,5\n,,20,8",
    "turned": "T/K,308,308,308,318,318,318\nP/MPa,10,15,20,10,15,20\n10^4 y (nabumetone),1,2,3,0.5,2.5,4\n10^4 y (my dye),2,4,6,1,5,8",
}  # fmt: skip


@pytest.mark.parametrize("kind", TWO_SOLUTES)
def test_two_solutes(kind):
    found = reading(TWO_SOLUTES[kind])
    assert same_rows(found, of() + of("my dye", factor=2)), rows_of(found)


LAST = "{1},{2},{0},{3}"
WITH_ETHANOL = {
    "a literal solute": stacked("CO2 (1) + ethanol (2) + solute (3)\nT/K,P/MPa,x2,10^4 y3", 0, 0.03, LAST),
    "the usual order": stacked("CO2(1) + nabumetone(2) + ethanol(3)\nT/K,P/MPa,y3,10^4 y2", 0, 0.03, LAST),
    "CO2 last": stacked("Solubility of nabumetone (1) in ethanol (2) + carbon dioxide (3)\nT/K,P/MPa,100 y2,10^4 y1", 0, 3, LAST),
    "in a footnote": stacked("T/K,P/MPa,y2,10^4 y3", 0, 0.03, LAST) + "\nThe system is {CO2 (1) + ethanol (2) + nabumetone (3)}",
    "numbers first": stacked("1 = CO2; 2 = ethanol; 3 = nabumetone\nT/K,P/MPa,y2,10^4 y3", 0, 0.03, LAST),
    "in Spanish": stacked("Sistema CO2 (1) + etanol (2) + soluto (3)\nT/K,P/MPa,y2,10^4 y3", 0, 0.03, LAST),
    "a % of mol/mol": stacked("T/K,P/MPa,% EtOH (mol/mol),10^4 y", 0, 3, LAST),
    "the share last in the cells": stacked("T/K,P/MPa,Modifier,10^4 y", "none", "EtOH 3 mol%", LAST),
    "in French": stacked("T/K,P/MPa,Éthanol (% molaire),10^4 y", 0, 3, LAST),
    "a column for each share": two("T/K,P/MPa,10^4 y (pure CO2),10^4 y (3 mol% ethanol)"),
    "shares as headings": "CO2 (1) + ethanol (2) + nabumetone (3)\nT/K,P/MPa,10^4 y3" + stacked("", "", "", "{1},{2},{3}").replace("\n308,10.0,1.0", "\ny2 = 0\n308,10,1").replace("\n308,10.0,2.0", "\ny2 = 0.03\n308,10,2"),
    "shares in the cells": stacked("T/K,P/MPa,Modifier,10^4 y", "none", "3 mol% EtOH", LAST),
    "the share last": two("T/K,P/MPa,10^4 y (pure CO2),10^4 y ethanol (3 mol%)"),
    "a band of shares": two("T/K,P/MPa,0 mol% ethanol,3 mol% ethanol\n,,10^4 y,10^4 y"),
}  # fmt: skip


@pytest.mark.parametrize("kind", WITH_ETHANOL)
def test_a_cosolvent(kind):
    found = reading(WITH_ETHANOL[kind], solute="nabumetone")
    assert same_rows(found, of() + of(ethanol=0.03, factor=2)), rows_of(found)


@pytest.mark.parametrize(
    "header",
    [
        "T/K,P/MPa,y (run 1),y (run 2),y (run 3),y (mean)",
        "T/K,P/MPa,y1,y2,y3,y avg",
        "T/K,P/MPa,y1,y2,y3,Mean",
        "T/K,P/MPa,Run 1,Run 2,Run 3,Mean y",
        "T/K,P/MPa,y,,,\n,,Trial 1,Trial 2,Trial 3,Average",
        "T/K,P/MPa,y Versuch 1,y Versuch 2,y Versuch 3,y Mittelwert",
        "T/K,P/MPa,y,,,\n,,1,2,3,mean",
        "T/K,P/MPa,y1,y2,y3,yavg",
        "T/K,P/MPa,y #1,y #2,y #3,y",
        "T/K,P/MPa,y rep 1,y rep 2,y rep 3,y calc",
    ],
)
def test_repeats_give_the_uncertainty_of_their_mean(header):
    """The standard deviation of 9, 10 and 11 is 1, and that of their mean 1/sqrt(3)."""
    (block,) = reading(f"{header}\n308,10,9e-5,10e-5,11e-5,1e-4", solute="x").blocks
    found = block.columns["mole_fraction"][0], block.columns["uncertainty"][0]
    assert found == pytest.approx((1e-4, 1e-5 / math.sqrt(3)))


@pytest.mark.parametrize(
    "columns", ["ln y\n-9 ± 0.02", "ln y,SD\n-9,0.02", "-log y,u(log y)\n3.90865,0.008686"]
)
def test_the_uncertainty_of_a_logarithm_is_a_relative_one(columns):
    (block,) = reading("T/K,P/MPa," + columns.replace("\n", "\n308,10,"), solute="x").blocks
    assert block.columns["uncertainty"] == pytest.approx([0.02 * math.exp(-9)], rel=1e-3)


@pytest.mark.parametrize(
    "titles", ["y(I),y(II),y(III),ȳ", "y (A),y (B),y (C),y", "y1,y2,y3,y", "a,b,c,y"]
)
def test_repeats_are_known_by_their_mean(titles):
    """The standard deviation of 0.9, 1 and 1.1 is 0.1, and that of their mean 0.1/sqrt(3)."""
    content = table(f"T/K,P/MPa,{titles}", lambda t, p, y: f"{t},{p},{0.9 * y}e-4,{1.1 * y}e-4,{y}e-4,{y}e-4")  # fmt: skip
    found = reading(content, solute="nabumetone")
    assert same_rows(found, of())
    expected = [y * 0.1 / math.sqrt(3) for _, _, y in POINTS]
    assert found.blocks[0].columns["uncertainty"] == pytest.approx(expected)


def test_fractions_over_the_columns_are_no_solutes():
    content = two(",,y2 = 0,y2 = 0.03\nT/K,P/MPa,10^4 y3,10^4 y3")
    stated = {"C": "10^4 y in pure CO2", "D": "10^4 y with 3 mol% ethanol"}
    found = reading(content, solute="nabumetone", columns=stated)
    assert same_rows(found, of() + of(ethanol=0.03, factor=2))


def test_known_compounds_name_the_solute_under_any_title():
    found = reading(stacked("Molekül,T/K,P/MPa,10^4 y", "nabumetone", "salicylamide"))
    assert same_rows(found, of() + of("salicylamide", factor=2))


@pytest.mark.parametrize(
    "caption", ["CO2 + ethanol (3 mol%)", "CO2 con 3 % molar de etanol", "CO2 (1) + ethanol (2) + solute (3) at x2 = 0.03"]
)  # fmt: skip
def test_a_caption_gives_the_share_of_cosolvent(caption):
    found = reading(titled(f"{caption}\nT/K,P/MPa,10^4 y"), solute="nabumetone")
    assert same_rows(found, of(ethanol=0.03))


@pytest.mark.parametrize(
    ("option", "is_heeded"),
    [
        ({"cosolvent": "methanol"}, False),
        ({"cosolvent": "none"}, False),
        ({"cosolvent": "5 mol% ethanol"}, False),
        ({"temperature": 300.0}, False),
        ({"solvent": "CO2"}, True),
        ({"cosolvent": "3 mol% EtOH"}, True),
    ],
)
def test_a_column_prevails_over_an_option_with_a_warning(option, is_heeded):
    content = table("T/K,P/MPa,ethanol (mol%),10^4 y", lambda t, p, y: f"{t},{p},3,{y}")
    found = reading(content, solute="nabumetone", **option)
    assert same_rows(found, of(ethanol=0.03))
    warned = [it.option for it in found.notices if it.code == "option_ignored"]
    assert warned == ([] if is_heeded else list(option))


TWO_READINGS = {
    "an additive": (stacked("Form,T/K,P/MPa,10^4 y", "I", "II"), "'Form'"),
    "nearly the same states": (
        table("T/K,P/MPa,Additive,10^4 y", lambda t, p, y: f"{t},{p},0,{y}\n{t},{p + 0.05},2,{2 * y}"),
        "'Additive'",
    ),
    "a slight effect": (
        table("T/K,P/MPa,Additive,10^4 y", lambda t, p, y: f"{t},{p},0,{y}\n{t},{p},0.2,{1.08 * y}"),
        "'Additive'",
    ),
    "an untitled column": (stacked(",T/K,P/MPa,10^4 y", "a", "b"), "column A"),
    "lettered samples": (stacked("Sample,T/K,P/MPa,10^4 y", "A", "B"), "'Sample'"),
    "blocks with no labels": (f"At 308 K\nP (MPa),10^4 y,P (MPa),10^4 y\n{BESIDE}", "Nothing tells"),
    "two series with their errors": (table("T/K,P/MPa,y ± SD,y ± SD", lambda t, p, y: f"{t},{p},{y}e-4 ± 1e-6,{y}e-3 ± 1e-6"), "column D"),
    "a label too few": (f"308 K,,,\nP (MPa),10^4 y,P (MPa),10^4 y\n{BESIDE}", "Nothing tells"),
    "blocks that never restart": ("T/K,P/MPa,10^4 y\n,10,1\n308,11,2\n,12,3\n,13,4\n,14,5\n318,15,6\n,16,7", "middle of its block"),
    "numbers with no key": (stacked("T/K,P/MPa,y2,10^4 y3", 0.02, 0.03, LAST), "other way round"),
    "a label that is not read": (f"10^4 y\nP/MPa,308 K,318 K,328 deg\n{GRID.replace('0.5', '0.5,1')}", "328 deg"),
    "thousands in a label": (f"10^4 y\nT/K,\"1,450 psi\",\"2,175 psi\",\"2,900 psi\"\n{TURNED}", "1,450"),
    "labels over a column of their own": (titled("308 K,318 K\nT/K,P/MPa,10^4 y"), "318 K"),
    "components with no numbers": ("CO2 + ethanol + x\nT/K,P/MPa,y2,y3\n308,10,0.03,1e-4", "other way round"),
    "two temperatures": ("t,T,P/MPa,y\n70,35,10,1e-4", "temperature"),
    "a gauge in a note": (titled("T/K,P/MPa,10^4 y") + "\nGauge pressures were corrected where needed", "gauge"),
    "a gauge in a grid's note": (f"10^4 y. Some are gauge readings\nT (K),10 MPa,15 MPa,20 MPa\n{TURNED}", "gauge"),
    "a cosolvent in a note below": (titled("T/K,P/MPa,10^4 y") + "\nAll runs with 5 mol% ethanol", "cosolvent"),
    "a modified solvent": (titled("In ethanol-modified CO2\nT/K,P/MPa,10^4 y"), "ethanol"),
    "a cosolvent's flow": (stacked("Ethanol flow (mL/min),T/K,P/MPa,10^4 y", 0.1, 0.2), "Ethanol flow"),
    "a setting among the remarks": (stacked("Notes,T/K,P/MPa,10^4 y", "dry", "wet"), "'Notes'"),
    "a y1 too small for CO2": (table("T/K,P/MPa,y1,y2", lambda t, p, y: f"{t},{p},{y}e-4,{y}e-3"), "Both"),
    "an isotherm that begins beside data": (f"308 K,,318 K,\nP/MPa,10^4 y,P/MPa,10^4 y\n{BESIDE}\n328 K,,25,5\n10,0.2,30,6", "328 K"),
    "a solubility in water": (titled("T/K,P/MPa,Solubility in water (g/L)"), "No column"),
    "a pressure by another name": (titled("T/K,Reading (MPa),10^4 y"), "may be in column B"),
    "a share by volume in its cells": (stacked("Modifier,T/K,P/MPa,10^4 y", "2 vol% ethanol", "5 vol% ethanol"), "by mole"),
    "STP in a note": (titled("Volumes at STP\nT/K,P/MPa,S (g/L)"), "STP"),
    "another standard state": (titled("T/K,P/MPa,S (g/L at NTP)"), "NTP"),
    "a volume at room conditions": (titled("T/K,P/MPa,S (g/L at 25 °C)"), "25 °C"),
    "a logarithm of the wrong sign": (titled("T/K,P/MPa,log y"), "sign"),
    "no mean": (table("T/K,P/MPa,y run 1,y run 2,y mean", lambda t, p, y: f"{t},{p},1e-4,2e-4,9e-4"), "not the mean"),
    "an unknown unit": (titled("T/K,P/MPa,S (mol/ft3)"), "mol/ft3"),
    "an unknown result": (titled("T/K,P/MPa,pY"), "No column"),
    "an unknown molar mass": (titled("T/K,P/MPa,S (mmol/L)"), "molar mass"),
    "densities of a mixture": ("T/K,rho (kg/m3),ethanol (mol%),y\n308,800,3,1e-4", "pure CO2"),
    "densities of a liquid": ("In ethanol\nT/K,rho (kg/m3),D (m2/s)\n308,780,1e-9", "pure CO2"),
    "no pressure": ("T/K,y\n308,1e-4", "no pressure"),
    "a system with a cosolvent": (stacked("System,T/K,P/MPa,10^4 y", "x + CO2", "x + CO2 + ethanol"), "cosolvent"),
}  # fmt: skip


@pytest.mark.parametrize("kind", TWO_READINGS)
def test_what_is_left_open_is_refused_and_no_hint_guesses_it(kind):
    content, named = TWO_READINGS[kind]
    error = refusal(content, solute="x")
    assert error.code == "ambiguous_file"
    assert named in error.cause
    assert all(re.search("[A-Z]{4}|:y$|:ignore$", it) for it in error.context.get("example", []))
    assert error.context["tables"][0]["columns"][0]["cells"]


@pytest.mark.parametrize(
    ("cells", "unit"),
    [
        ("10\n308,1e-4,22", "MPa"),
        ("100\n308,1e-4,220", "bar"),
        ("1500\n308,1e-4,3000", "psi"),
        ("65", "UNIT"),
    ],
)
def test_a_hint_has_the_unit_that_the_values_suit(cells, unit):
    assert refusal(f"T/K,y,P\n308,1e-4,{cells}").context["example"] == [unit]


@pytest.mark.parametrize(
    ("header", "options", "said"),
    [
        ("T/K,P/bar,S (mol/L)", {"columns": {"C": "mole_fraction"}}, "mol/L"),
        ("T/K,P/bar,-log y", {"columns": {"C": "y"}}, "a logarithm"),
        ("T/K,P/bar,10^4 y", {"columns": {"C": "y"}}, "a factor of 1e-4"),
        ("T/K,P/bar,10^4 y", {"scales": {"C": 1e-6}}, "a factor of 1e-4"),
        ("T/K,P/bar,S (lb/ft3)", {"columns": {"C": "S (g/L)"}}, "lb/ft3"),
        ("T/K,Gauge pressure (bar),y", {"pressure_unit": "bar"}, "barg"),
        ("T/K,P/psi,y", {"columns": {"B": "P (bar)"}}, "psi"),
    ],
)
def test_an_override_that_contradicts_a_title_says_so(header, options, said):
    (notice,) = reading(f"{header}\n308,200,0.02", solute="x", **options).notices
    assert f"its title says {said}" in notice.detail


def test_a_unit_that_is_given_for_a_gauge_pressure_is_one_of_gauge():
    found = reading("T/K,Gauge pressure,y\n308,100,1e-4", solute="x", pressure_unit="bar")
    assert found.blocks[0].columns["pressure"] == [10101325]


@pytest.mark.parametrize("names", [("TNT", "RDX"), ("Yellow 104", "Red 60"), ("Dye 1", "Dye 2")])
def test_names_that_look_like_units_or_powers(names):
    found = reading("T/K,P/MPa,y ({}),y ({})\n308,10,0.1,0.2".format(*names))
    assert [(it.solute["name"], it.columns["mole_fraction"][0]) for it in found.blocks] == [
        (names[0], 0.1),
        (names[1], 0.2),
    ]


@pytest.mark.parametrize(
    ("title", "standard"),
    [
        ("10^4 y ± SD", 2e-5),
        ("10^4 (y ± u)", 2e-5),
        ("y x 10^4 (mean ± s.d., n = 3)", 2e-5),
        ("10^4 y (± SD)", 2e-5),
        ("(y ± U) x 10^4", 1e-5),
        ("10^4 y ± 2σ", 1e-5),
        ("10^4 (y ± Δy)", 2e-5),
    ],
)
def test_a_title_that_names_what_follows_the_plus_or_minus(title, standard):
    content = table(f"T/K;P/MPa;{title}", lambda t, p, y: f"{t};{p};{y} ± 0.2")
    found = reading(content, solute="nabumetone")
    assert same_rows(found, of())
    assert found.blocks[0].columns["uncertainty"] == pytest.approx([standard] * 6)


@pytest.mark.parametrize(
    ("title", "after", "standard"),
    [
        ("10^4 y (SD)", "(0.02)", 2e-6),
        ("10^4 y (n = 3)", "(± 0.02)", 2e-6),
        ("10^4 y", "(0.02)", None),
        ("10^4 y", "(3)", None),
    ],
)
def test_a_number_in_brackets_is_an_error_only_if_something_says_so(title, after, standard):
    content = table(f"T/K,P/MPa,{title}", lambda t, p, y: f"{t},{p},{y} {after}")
    found = reading(content, solute="nabumetone")
    assert same_rows(found, of())
    stated = found.blocks[0].columns.get("uncertainty")
    assert stated == pytest.approx([standard] * 6) if standard else stated is None


@pytest.mark.parametrize(
    "titles", ["10^4 y,10^4 y ± SD", "10^4 y ± SD,10^4 y ± SD", "10^4 y (mean),10^4 y (SD)"]
)
def test_such_a_title_over_the_uncertainty_alone(titles):
    content = table(f"T/K,P/MPa,{titles}", lambda t, p, y: f"{t},{p},{y},0.02")
    found = reading(content, solute="nabumetone")
    assert same_rows(found, of())
    assert found.blocks[0].columns["uncertainty"] == pytest.approx([2e-6] * 6)


def test_a_stated_mean_is_kept_where_it_leaves_out_a_repeat():
    content = table(
        "T/K,P/MPa,y (run 1),y (run 2),y (run 3),y (mean ± SD)",
        lambda t, p, y: f"{t},{p},{y}e-4,{y}e-4,{1.1 * y}e-4,{y}e-4 ± 1e-6",
    )
    assert same_rows(reading(content, solute="nabumetone"), of())


@pytest.mark.parametrize(
    ("rows", "kept"),
    [
        (",10,1\n318,10,2\n328,10,3", [318, 328]),
        (",20,1\n318,10,2\n328,15,3", [318, 328]),
        ("308,10,1\n,10,2\n328,10,3", [308, 328]),
        ("308,10,1\n,15,2\n318,10,3\n328,10,4", [308, 308, 318, 328]),
    ],
)
def test_a_missing_temperature_is_not_taken_from_a_neighbour(rows, kept):
    found = reading(f"T/K,P/MPa,10^4 y\n{rows}", solute="x")
    assert list(found.blocks[0].columns["temperature"]) == kept
    assert bool(found.skipped) == (len(kept) < len(rows.split()))


@pytest.mark.parametrize("title", ["Reduced density", "Molar volume (cm3/mol)"])
def test_one_pressure_is_not_suggested_for_rows_that_another_column_tells_apart(title):
    error = refusal(titled(f"T/K,{title},10^4 y"), solute="x")
    assert error.context["example"] == ["B:QUANTITY (UNIT)"]


def test_further_isotherms_under_the_same_titles():
    content = f"308 K,,318 K,\nP (MPa),10^4 y,P (MPa),10^4 y\n{BESIDE}\n328 K,,338 K,\n{BESIDE}"
    hotter = [(t + 20, p, y) for t, p, y in POINTS]
    assert same_rows(reading(content, solute="nabumetone"), of() + of(points=hotter))


def test_repeats_with_a_column_of_remarks_are_no_series():
    rows = table(
        "T/K,P/MPa,Vial,10^4 y", lambda t, p, y: f"{t},{p},{y},{y}\n{t},{p},{y + 9},{1.02 * y}"
    )
    assert len(rows_of(reading(rows, solute="x"))) == 12


@pytest.mark.parametrize("given", [{"molar_mass": 0.25}, {}])
def test_a_solubility_by_mole_takes_the_molar_mass_that_is_given(given):
    content = f"T/K,P/MPa,c (mM),{'Notes' if given else 'M (g/mol)'}\n308,10,4,250"
    assert reading(content, solute="x", **given).blocks[0].columns["concentration"] == [1]


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Температура, К;Давление, МПа;10^4 y", "cp1251"),
        ("Температура, К;Давление, МПа;10^4 y", "koi8_r"),
        ("温度/K;圧力/MPa;10^4 モル分率", "cp932"),
        ("温度/K;压力/MPa;10^4 y", "gbk"),
        ("溫度/K;壓力/MPa;10^4 y", "big5"),
        ("Température/K;Pressão/MPa;10^4 y", "cp850"),
    ],
)
def test_a_code_page_is_known_by_its_words(header, encoding):
    assert same_rows(reading(titled(header, ";").encode(encoding), solute="nabumetone"), of())
