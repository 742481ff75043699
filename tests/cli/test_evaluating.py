"""`solvus state` and `solvus predict`, against the same requests over HTTP."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.client.pages import blocks
from tests.support.servers import clean_environment

AT = "--temperature 318 --pressure 17MPa"
POINT = {"temperature": 318, "pressure": 17e6}


def test_the_manuals_commands(solvus):
    lines = "".join(blocks("command-line", "sh")).replace("solvus ", "").splitlines()
    state, fit, predicted, library = (solvus(line).stdout for line in lines[:4])
    assert not Path("store").exists()
    assert re.search(r"^density +780\.233 +kg/m3$", state, re.M)  # CoolProp
    scores = [float(it) for it in re.findall(r"^ +\d+  \w+ +([\d.]+)", fit, re.M)]
    assert len(scores) > 15
    assert scores == sorted(scores)
    assert re.search(r"chrastil +[\d.]+ +[\d.]+ +2\.30 +3$", fit, re.M)  # Su and Chen (2008)
    assert "<svg" in Path("nabumetone.svg").read_text("utf-8")
    lower, value, upper = (
        float(re.search(rf"^{name} +(\S+) +\S+ +mol/mol$", predicted, re.M)[1])
        for name in ("lower", "mole_fraction", "upper")
    )
    assert 1.32e-3 < lower < value < upper < 1.7e-3  # They measured 1.32e-3 at 16.1 MPa.
    assert "95 % interval" in predicted
    assert re.search(r"^ +0\.\d\d +308 to 328 +10 to 33 +Tsekhanskaya", library, re.M)
    assert "95 % interval" in library
    stored, table, lowest, loops = (solvus(line).stdout for line in lines[4:])
    assert "Lowest pressure: " in lowest
    assert loops.count(" 318.15 ") == 6
    assert "Stored as nabumetone@1" in stored
    temperature, pressure, value = map(float, table.splitlines()[1].split(",")[:3])
    assert (temperature, pressure) == (318, 17e6)
    assert 1.32e-3 < value < 1.61e-3


@pytest.mark.parametrize(
    ("line", "route", "body"),
    [
        (
            f"state {AT} --cosolvent 'ethanol:5 mol%' --property density",
            "/co2/state",
            {"cosolvents": {"ethanol": 0.05}, "properties": ["density"]},
        ),
        (
            f"predict {AT} --solute x --model he_yu --solute-property 'molar_mass:200 g/mol'",
            "/diffusion/predict",
            {"solute": {"name": "x", "molar_mass": 0.2}},
        ),
        (
            f"predict {AT} --solute nabumetone --derivatives",
            "/solubility/predict",
            {"solute": "nabumetone", "derivatives": True},
        ),
    ],
)
def test_json_is_the_services(solvus, api, line, route, body):
    assert json.loads(solvus(f"{line} --json").stdout) == api.post(route, json=POINT | body).json()


@pytest.mark.parametrize(
    ("flags", "row"),
    [
        (f"{AT} --cosolvent 'ethanol:5 mol%'", r"ethanol +0\.05 +mol/mol"),
        (  # The ideal gas has M/(RT).
            "--temperature 600 --pressure 1kPa --derivatives",
            r"derivatives.pressure +8\.82\d+e-06 +kg/\(m3 Pa\)",
        ),
        ("--enthalpy 285482 --entropy 1246.1 --property density", r"density +780\.2\d+ +kg/m3"),
    ],
)
def test_a_table_has_the_rows_that_were_asked_for(solvus, flags, row):
    assert re.search(f"^{row}$", solvus(f"state {flags}").stdout, re.M)


def test_a_failed_point_leaves_the_others(solvus):
    line = "state --temperature 304.2 --temperature 220 --pressure 7.39MPa --pressure 100MPa"
    result = solvus(line, status=1)
    assert re.search(r"^phase +supercritical +-$", result.stdout, re.M)
    warning, error = result.stderr.splitlines()
    assert warning.startswith("Warning (near_critical, point 1): ")
    assert error.startswith("solvus: point 2: ")


def test_a_set_that_a_service_exported(solvus, api):
    fit = api.post("/diffusion/fit", json={"example": "kong2013_phenylbutazone_co2"})
    Path("set.json").write_text(fit.text, "utf-16")  # As PowerShell redirects.
    result = solvus("predict --fit set.json --temperature 400 --pressure 17MPa --json")
    body = {"parameter_set": fit.json()["id"], "temperature": 400, "pressure": 17e6}
    expected = api.post("/diffusion/predict", json=body).json()
    assert json.loads(result.stdout) == expected | {"parameter_set_id": None}
    assert "Warning (extrapolated): " in result.stderr
    Path("set.json").write_text(json.dumps(fit.json() | {"parameters": {"alpha": None}}))
    assert "Look at parameters.alpha." in solvus(f"predict --fit set.json {AT}", status=1).stderr


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("state --temperature 40 --pressure 1e7", '--temperature: .* unit: "40 °C". Units'),
        ("state --temperature '40 \udcb0C' --pressure 1e7", "not in this terminal's encoding"),
        (f"state {AT} --cosolvent ethanol", "--cosolvent: write a name, a colon"),
        (f"state {AT} --json --csv", "not both"),
        (f"predict {AT}", "--solute, --fit or --parameter-set"),
        (f"predict {AT} --solute x --diffusion", "--solute-property molar_mass:VALUE"),
        (f"predict {AT} --fit nabumetone.csv", "not a file that `solvus fit --output` wrote"),
        (f"predict {AT} --parameter-set absent", "'absent'"),
    ],
)
def test_bad_input_gives_one_line(solvus, line, said):
    result = solvus(line, status=1)
    assert result.stdout == ""
    assert re.fullmatch(f"solvus: .*{said}.*\n", result.stderr)


def test_a_real_process_on_an_ascii_terminal(tmp_path):
    home = {"HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path)}
    # The settings of a server, which must not get in the way.
    environment = clean_environment(**home, PYTHONIOENCODING="ascii", SOLVUS_READ_KEYS="k" * 32)
    table = "solute,T (°C),P (bar),y\nβ-carotene,40,200,1e-7\nβ-carotene,40,300,4e-7"
    command = [sys.executable, "-m", "solvus", "fit", "-", "--no-rank"]
    result = subprocess.run(command, input=table.encode(), env=environment, capture_output=True)
    assert result.returncode == 0, result.stderr
    assert result.stdout.decode("ascii").startswith("\n\\u03b2-carotene: solubility, 2 points")
    assert not any(tmp_path.iterdir())


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "solvus", "fit", "--help"]
    environment = clean_environment(PYTHONIOENCODING="ascii")
    result = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert "Rank the models" in result.stdout
    assert not re.findall(r"\| +(numpy|httpx|orjson|fastapi|CoolProp)$", result.stderr, re.M)


def test_a_released_fit_file_predicts_what_that_release_did(solvus):
    file = shlex.quote(str(Path(__file__).with_name("released") / "first-fit.json"))
    result = solvus(f"predict --fit {file} --temperature 318.2 --pressure 17MPa --json")
    body = json.loads(result.stdout)
    expected = [0.0014088806734002958, 0.0015043721526803145]
    assert [body["lower"], body["mole_fraction"]] == pytest.approx(expected, rel=1e-9, abs=0)


def test_the_library_is_searched(solvus, api):
    assert re.search(r"^Caffeine +C8H10N4O2 +58-08-2", solvus("solutes caffei").stdout, re.M)
    listed = json.loads(solvus("solutes naphth --json").stdout)
    assert listed == api.get("/solutes?search=naphth").json()


def test_a_solute_is_given_by_its_structure(solvus):
    at = "--temperature 318 --pressure 2e7 --model su_chen_2"
    ester = "--smiles 'CCCCCOC(=O)c1ccc(N)cc1F'"
    found = json.loads(solvus(f"predict {ester} --melting-temperature '58 C' {at} --json").stdout)
    assert found["solute"]["melting_temperature"] == pytest.approx(331.15)
    assert "melting" in solvus(f"predict {ester} {at}", status=1).stderr
    assert "Structure: CCCCOC(=O)c1ccc(N)cc1" in solvus(f"predict --solute butamben {at}").stdout
    fit = f"fit nabumetone.csv --solute API {ester} --model chrastil --no-rank --json"
    solute = json.loads(solvus(fit).stdout)["results"][0]["fit"]["solute"]
    assert (solute["name"], solute["molar_mass"]) == ("API", pytest.approx(0.22526, abs=1e-5))


def test_a_structure_is_predicted_with_its_neighbours(solvus):
    shown = solvus(f"predict --smiles CCCOc1ccc2cc(CCC(C)=O)ccc2c1 {AT}").stdout
    assert ", by structure" in shown
    assert re.search(r"^ +0\.\d\d +\d\.\de-0\d  Nabumetone$", shown, re.M)


def test_an_estimate_from_the_structure_is_shown_to_two_digits(solvus):
    command = f"predict --smiles CCCOc1ccc2cc(CCC(C)=O)ccc2c1 {AT}"
    exact, shown = json.loads(solvus(f"{command} --json").stdout), solvus(command).stdout
    for name, form in (("mole_fraction", ".2g"), ("upper", ".2g"), ("density", ".6g")):
        cell = re.search(rf"^{name} +(\S+)", shown, re.M)[1]
        assert float(cell) == float(format(exact[name], form))
