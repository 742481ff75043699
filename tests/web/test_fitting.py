"""From a lab's file to a prediction. The measurements are those of Su and Chen (2008)."""

import csv
import io
import json
import math

import openpyxl
import pytest
from playwright.sync_api import expect

from solvus.domain.catalog import DEFAULT_REPORT
from solvus.domain.models.model import Kind
from solvus.files.titles import read_title
from tests.support.contract import answer
from tests.support.papers import solubility_fit, su_and_chen
from tests.web.bench import TIMES, lab_table, numbers_in

pytestmark = pytest.mark.browser


def stored(service):
    return [answer(service.get(f"/{it}"))["items"] for it in ("datasets", "parameter-sets")]


def test_from_a_file_to_a_prediction(bench, service):
    before = stored(service)
    bench.page.set_viewport_size({"width": 1280, "height": 720})
    bench.open("")
    bench.follow("I have measurements")
    bench.upload("run 14.csv", lab_table(above="Solubility of nabumetone") + "55,05;80;n.d.\n")
    read = bench.card("Measurements")
    expect(read.locator(".summary")).to_have_text(
        "nabumetone21 solubility points308.2 to 328.2 K10 to 22 MPa"
    )
    expect(read.locator(".bar")).to_contain_text(f"Mole fraction, {TIMES} 10⁻⁴ mol/mol 1 left out")
    figure = bench.page.get_by_role("img", name="Isotherms: Consensus")
    assert figure.bounding_box()["width"] > 600
    for result in (figure, bench.fact("AARD"), bench.rows("Models, best first").last):
        expect(result).to_be_in_viewport(ratio=1)
    bench.check_data()
    expect(read.get_by_role("group", name="Columns as read")).to_contain_text("Pressure, bar")
    expect(bench.unfold("Left out (1)")).to_contain_text("Line 24, column C")
    bench.page.get_by_role("button", name="Show all").click()
    unseen = [numbers_in(it)[-2] for it in bench.rows("Models, best first").all()]
    assert len(unseen) > 15
    assert unseen == sorted(unseen)

    bench.choose("Chrastil")
    # The same fit, sent in SI with no page between.
    fit = answer(service.post("/solubility/fit", json=solubility_fit(save=False)))
    expect(bench.fact("AARD")).to_have_text("2.30 %")
    expected = [fit["parameters"]["k"], fit["standard_errors"]["k"]]
    expect(bench.rows("Parameters").first).to_have_text("k{:.3f} ± {:.3f}".format(*expected))
    bench.press("Copy in full")
    copied = bench.page.evaluate("navigator.clipboard.readText()").splitlines()[1].split("\t")
    assert [float(it) for it in copied[1:3]] == pytest.approx(expected, rel=1e-9)
    expect(bench.rows("Parameters").nth(1)).to_contain_text("a (K)")
    bench.expect_figure("Isotherms: Chrastil, nabumetone")
    bench.choose("Consistency")
    bench.expect_figure("Consistency: Mendez-Santiago and Teja, nabumetone")

    bench.fill({"Temperature": "45,05", "Unit of Temperature": "°C", "Pressure": "18"})
    bench.press("Predict")
    headline = bench.card("Predict").locator(".headline")
    expect(headline).to_contain_text("Mole fraction at 318.2 K, 18 MPa")
    expect(headline).to_contain_text("Within range")
    level, lower, upper = numbers_in(headline.locator("p", has_text="interval"))
    assert level == 95
    assert lower < 1.61e-3 < upper  # Their Table 2.
    assert bench.value() == pytest.approx(1.61e-3, rel=0.03)
    (row,) = csv.DictReader(bench.download("Download the prediction", "CSV").decode().splitlines())
    assert float(row["mole_fraction [mol/mol]"]) == pytest.approx(bench.value(), rel=1e-3)

    assert bench.download("Download the figure", "PDF").startswith(b"%PDF")
    assert json.loads(bench.download("Download the fit", "JSON"))["model"] == "chrastil"
    book = openpyxl.load_workbook(io.BytesIO(bench.download("Download the fit", "XLSX")))
    assert book["Parameters"]["B2"].value == pytest.approx(fit["parameters"]["k"])
    code = {}
    exec(bench.download("Download the fit", "Python"), code)
    density = float(row["density [kg/m3]"])
    assert code["mole_fraction"](318.2, 18e6, density) == pytest.approx(bench.value(), rel=1e-3)

    bench.press("Save the fit and its data")
    bench.expect_error("Name", "needed")
    assert stored(service) == before
    bench.fill({"Name": "run 14", "Notes to search by": "sample: S-1042"})
    bench.press("Save the fit and its data")
    expect(bench.card("Save")).to_contain_text("Saved Chrastil, nabumetone as run 14@1.")
    at = {"parameter_set": "run 14", "temperature": 318.2, "pressure": 18e6}
    saved = answer(service.get("/solubility/predict", params=at))
    shown = [bench.value(), lower, upper]
    assert shown == pytest.approx([saved[it] for it in ("mole_fraction", "lower", "upper")], 4e-3)
    assert answer(service.get("/parameter-sets/run 14"))["metadata"] == {"sample": "S-1042"}

    bench.fill({"Pressure": "18; 40"})
    bench.press("Predict")
    inside, outside = bench.rows("Predictions").all()
    expect(outside).to_contain_text("Extrapolated in pressure")
    expect(inside).not_to_contain_text("Extrapolated")
    bench.fill({"Units shown": "°C, bar"})
    assert numbers_in(bench.rows("Predictions").last)[1:3] == [45.05, 400]
    expect(bench.field("Unit of Pressure")).to_have_value("MPa")
    bench.settle()
    bench.page.set_viewport_size({"width": 360, "height": 740})
    bench.unfold("Correct the reading")
    bench.unfold("Solute properties")
    bench.expect_no_overflow()


def test_what_a_pasted_table_leaves_open_is_asked_beside_its_field(bench):
    bench.expected_statuses = {422}
    bench.open()
    bench.paste(lab_table(header="T (°C);P;Solubility"))
    bench.expect_error("Column C holds", "unclear whether")
    expect(bench.page.get_by_role("group", name="Columns as read")).to_contain_text("35,05100")
    bench.fill({"Column C holds": "Mole fraction, mol/mol", "Factor of C": "1e-4"})
    bench.press("Read again")
    bench.expect_error("Pressure unit", r"No unit is given .* do not tell\.$")
    expect(bench.field("Pressure unit")).to_be_focused()
    bench.fill({"Pressure unit": "bar"})
    bench.press("Read again")
    bench.expect_error("Solute's name", "Nothing names the solute")
    bench.fill({"Solute's name": "compound 7"})
    bench.press("Read again")
    bench.check_data()
    bench.unfold("Rows as read")
    assert numbers_in(bench.rows("Measurements").first) == [1, 308.2, 10, 5.56e-4]

    bench.unfold("Not ranked")
    bench.choose("Chrastil")
    bench.expect_error("Molar mass (g/mol)", r"needs the solute's molar[^{`]*$")
    expect(bench.page.locator(".uses")).to_have_attribute("inert", "")
    bench.fill({"Molar mass (g/mol)": "228,3"})
    bench.press("Fit again")
    expect(bench.fact("AARD")).to_have_text("2.30 %")

    # A correction takes the fit away at once, and what was typed for it comes back with it.
    bench.fill({"Factor of C": "1e-5"})
    expect(bench.card("Fit")).to_have_count(0)
    bench.press("Read again")
    expect(bench.card("Fit")).to_contain_text("Chrastil, compound 7")
    expect(bench.field("Molar mass (g/mol)")).to_have_value("228,3")


def test_a_dropped_file_of_two_solutes_one_with_a_cosolvent(bench):
    """Ethanol is made to raise the solubility by the factor exp(30 x)."""
    lines = ["solute,T (K),P (Pa),ethanol (mol%),y"]
    for solute, percents in (("salicylamide", [0]), ("nabumetone", [0, 2, 4])):
        data = su_and_chen(solute, slice(3, None if any(percents) else 7, 3))
        for t, p, y in zip(*(data[it] for it in list(data)[:3]), strict=True):
            lines += [f"{solute},{t},{p},{x},{y * math.exp(0.3 * x)}" for x in percents]
    bench.expected_statuses = {422}
    bench.skip_rankings()
    bench.open()
    files = bench.page.evaluate_handle("new DataTransfer()")
    files.evaluate("(it, text) => it.items.add(new File([text], 'two.csv'))", "\n".join(lines))
    bench.page.get_by_role("heading", level=1).dispatch_event("drop", {"dataTransfer": files})
    bench.fill({"Dataset": "nabumetone: 18 solubility points"})
    bench.settle()
    expect(bench.card("Fit")).to_contain_text("Consensus, nabumetone")
    bench.fill({"Temperature": "318.2", "Pressure": "20.1", "Ethanol (mol%)": "0; 3; 10"})
    expect(bench.field("Ethanol (mol%)")).to_have_accessible_description("Fitted on 0 to 4 mol%")
    bench.press("Predict")
    none, some, _ = (numbers_in(it)[4] for it in bench.rows("Predictions").all())
    assert none == pytest.approx(1.91e-3, rel=0.1)
    assert some / none == pytest.approx(math.exp(0.9), rel=0.1)
    expect(bench.rows("Predictions").last).to_contain_text("Extrapolated in")

    expect(bench.field("Rows").locator("option")).to_have_text(
        ["All (18)", "Pure CO₂ only (6)", "With ethanol only (12)"]
    )
    bench.page.unroute("**/compare")
    bench.fill({"Rows": "Pure CO₂ only (6)"})
    bench.settle()
    bench.expect_error("Ethanol (mol%)", "never saw the cosolvent")
    expect(bench.fact("Points")).to_have_text("6 of 18")
    bench.choose("del Valle and Aguilera")
    bench.skip_rankings()
    bench.unfold("Leave out rows")
    expect(bench.rows("Measurements")).to_have_count(18)
    bench.fill({"Leave out rows": "1,4"})
    bench.press("Fit again")
    bench.expect_error("Leave out rows", "as in 3; 12")
    # Row 4 is the second in pure CO2. The range holds them all.
    limits = {"Pressure range": "110; 220", "Unit of Pressure range": "bar"}
    bench.fill({"Leave out rows": "4", **limits})
    bench.press("Fit again")
    expect(bench.fact("Points")).to_have_text("5 of 18")
    # The report has those rows, the usual models, and the one that is on show.
    with bench.page.expect_request("**/solubility/report?format=html") as asked:
        assert b"del Valle and Aguilera" in bench.download("Report", "HTML")
    sent = asked.value.post_data_json
    assert sent["select"] == {
        "cosolvent": "none",
        "pressure": ["110 bar", "220 bar"],
        "exclude": [3],
    }
    assert sent["models"] == [*DEFAULT_REPORT[Kind.SOLUBILITY], "del_valle_aguilera"]

    bench.upload("one.csv", "\n".join([lines[0].replace("ethanol", "propanol"), *lines[-3:]]))
    unknown = bench.page.get_by_role("group", name="Cosolvent propanol")
    bench.expect_error("Molar mass (g/mol)", "not built in", unknown)
    constants = {"Critical temperature": "537", "Critical pressure": "5.2", "Acentric factor": ".6"}
    bench.fill({"Molar mass (g/mol)": "60.1", **constants}, unknown)
    bench.press("Fit again")
    expect(bench.fact("Points")).to_have_text("3")


def test_the_sheet_shows_each_columns_reading_and_a_menu_corrects_it(bench):
    bench.expected_statuses = {422}
    bench.skip_rankings()
    bench.page.set_viewport_size({"width": 360, "height": 740})
    bench.open()
    rows = [
        f"{p},{x},{y * (1 + x)},{2 * y * (1 + x)}" for x in (0, 2) for p, y in ((12, 1), (20, 3))
    ]
    header = "Solubility of nabumetone\nP (MPa),<b>Additive</b>,10^4 y (308 K),10^4 y (318 K)"
    bench.upload("lab.csv", "\n".join([header, *rows]))
    bench.expect_error("Column B holds", "tells them apart")
    sheet = bench.page.get_by_role("group", name="Columns as read")
    expect(sheet).to_contain_text("B <b>Additive</b>")
    expect(sheet.get_by_role("row").nth(2)).to_have_text("4200")
    expect(sheet.get_by_role("table").last.get_by_role("row").nth(2)).to_have_text("436")
    bench.expect_no_overflow()
    bench.fill({"Column B holds": "Cosolvent fraction, mol%"})
    bench.press("Read again")
    bench.expect_error("Cosolvent", "Nothing names the cosolvent")
    bench.fill({"Cosolvent": "ethanol"})
    bench.press("Read again")
    bench.check_data()
    expect(sheet).to_contain_text("Cosolvent fraction, mol%")
    expect(sheet).to_contain_text("mol/mol, at 318 K")
    bench.settle()


def test_every_correction_on_offer_means_to_the_service_what_it_says(bench):
    bench.expected_statuses = {422}
    bench.open()
    bench.paste("T (K);P (bar);Solubility\n308;100;1\n")
    choices = bench.field("Column C holds").evaluate("it => [...it].map(o => [o.value, o.text])")
    roles = {"Solubility": ("concentration", "mass_ratio"), "Nothing: ignore it": ("ignored",)}
    for title, label in choices[1:]:
        meaning, _, unit = label.partition(", ")
        role = meaning.removeprefix("Name of the ").lower().replace(" ", "_")
        read = read_title(title)
        assert read.role in roles.get(meaning, [role]), title
        assert read.unit == read_title(f"S ({unit})").unit or unit.startswith("as "), title
        assert bool(read.logarithm) == unit.startswith("as "), title
        assert read.power == 0
