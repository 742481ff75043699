"""One synthetic trace, written as each instrument writes its files."""

import numpy as np
import pytest
from scipy.io import netcdf_file

from solvus.files.options import Options
from solvus.files.traces import choose_channels, read_traces
from tests.support.contract import answer, refused
from tests.support.traces import COLUMNS, equation_1
from tests.support.workbooks import xlsx

TIME = np.arange(0.0, 5400, 6)
SIGNAL = np.round(1000 * equation_1(TIME, COLUMNS["cir"], 9e-9, 0.007, 0.9), 3)
SETUP = {"method": "cir", "column.length": 16.218, "column.radius": "0.265 mm", "velocity": 0.007}


def rows(form, per=60, end="\n"):
    return "".join(
        form.format(t=t / per, y=y, half=y / 2) + end for t, y in zip(TIME, SIGNAL, strict=True)
    )


def shimadzu_section(title):
    return (
        f"[{title}]\nInterval(msec)\t6000\nIntensity Units\tmV\nIntensity "
        "Multiplier\t0.001\nR.Time (min)\tIntensity\n" + rows("{t:.5f}\t{y}e3") + "\n"
    )


FILES = {
    "columns": "Time (s);Signal (mV)\n" + rows("{t:.1f};{y}", per=1).replace(".", ","),
    "agilent": ",220.00000,240.00000\n" + rows("{t:.5f},{y},{half}"),
    "chromeleon": "\ufeffChannel\tUV_1\nData Points\t900\n\nChromatogram Data:\n"
    "Time (min)\tStep (s)\tValue (mAU)\n"
    + rows("{t:.6f}\t6\t{y}", end="\r\n").replace(".", ",").replace("\t6\t", "\tn.a.\t", 1),
    "shimadzu": "[Header]\nApplication Name\tLabSolutions\n\n"
    + shimadzu_section("LC Chromatogram(Detector A-Ch1)")
    + shimadzu_section("LC Status Trace(Oven Temp.)"),
    "waters": '"SampleName"\t"Channel"\r"14"\t"2487Channel 1"\r' + rows("{t:.5f}\t{y}", end="\r"),
}


@pytest.fixture
def andi(tmp_path):
    with netcdf_file(tmp_path / "trace.cdf", "w") as file:
        file.detector_name = "UV"
        file.createDimension("point_number", len(TIME))
        file.createVariable("ordinate_values", "d", ("point_number",))[:] = SIGNAL
        file.createVariable("actual_sampling_interval", "d", ()).data[()] = 6
    return (tmp_path / "trace.cdf").read_bytes()


def fit(api, content, **options):
    return api.post("/diffusion/fit-curve/upload", content=content, params=SETUP | options)


@pytest.mark.parametrize("kind", [*FILES, "andi"])
def test_each_format_gives_the_trace_and_its_diffusivity(api, andi, kind):
    content = FILES.get(kind, andi)
    body = answer(api.post("/diffusion/traces", content=content))
    assert (body["format"], len(body["channels"])) == (kind, 2 if kind == "agilent" else 1)
    assert body["channels"][0]["time"] == pytest.approx(TIME)
    assert body["channels"][0]["signal"] == pytest.approx(SIGNAL)
    assert answer(fit(api, content))["diffusivity"] == pytest.approx(9e-9, rel=1e-4, abs=0)


def test_wavelengths_are_fitted_together_unless_one_is_chosen(api):
    assert [it["wavelength"] for it in answer(fit(api, FILES["agilent"]))["curves"]] == [
        220e-9,
        240e-9,
    ]
    assert answer(fit(api, FILES["agilent"], channel=2))["peak_height"] == pytest.approx(
        500, rel=1e-3
    )
    two = FILES["shimadzu"] + shimadzu_section("LC Chromatogram(Detector B-Ch1)")
    assert "Detector B-Ch1" in refused(fit(api, two), "ambiguous_file", "channel")
    assert answer(fit(api, two, channel="Detector B-Ch1"))["quality"] == "good"


def test_a_time_unit_is_never_guessed(api):
    bare = rows("{t} {y}")
    refused(fit(api, bare), "ambiguous_file", "time_unit")
    saving = {
        "time_unit": "min",
        "solute": "x",
        "temperature": 313,
        "pressure": "110 bar",
        "save": "true",
    }
    response = api.post(
        "/diffusion/fit-curve/upload", files={"file": bare.encode()}, data=SETUP | saving
    )
    assert answer(response, 201)["retention_factor"] == pytest.approx(0.9, rel=1e-4)


def test_faulty_files(api, andi):
    assert "Line 12" in refused(
        fit(api, FILES["columns"].replace("\n60,0;", "\nerror;")), "unreadable_file"
    )
    refused(fit(api, andi[:200]), "unreadable_file")
    refused(fit(api, "no numbers here"), "unreadable_file")
    refused(fit(api, "t (s),y\n" + rows("-{t},{y}")), "invalid_input", "time", 1)


BESIDE = {
    "commas": ("Time (s),Absorbance (AU),P (bar),T (C)", ",", ",150,40", ",,"),
    "short rows": (
        "Time (s);Absorbance (AU);Flow (mL/min);Druck (MPa);T/K",
        ";",
        ";1;15;313.15",
        "",
    ),
    "dashes": ("Time (s),Absorbance (AU),P (bar),T (C)", ",", ",150,40", ",-,NaN"),
    "a pump's too": (
        "Time (s),Absorbance (AU),Pump pressure (bar),P (bar),T (C)",
        ",",
        ",160,150,40",
        "",
    ),
    "spaces": ("Retention time (s) Absorbance (AU) P (bar) T (C)", " ", " 150 40", ""),
}


def with_conditions(header, delimiter, first, others):
    samples = rows(f"{{t:g}}{delimiter}{{y}}", per=1).splitlines()
    return "\n".join([header, samples[0] + first, *(it + others for it in samples[1:])])


@pytest.mark.parametrize("form", BESIDE)
def test_conditions_beside_the_first_sample(api, form):
    body = answer(api.post("/diffusion/traces", content=with_conditions(*BESIDE[form])))
    assert [(it["name"], it["signal_unit"]) for it in body["channels"]] == [
        ("Absorbance (AU)", "AU")
    ]
    assert (body["temperature"], body["pressure"]) == (313.15, 15e6)


def test_a_files_conditions_stand_in_for_those_that_the_request_lacks(empty):
    query = SETUP | {"solute": "x", "save": True, "pressure": "200 bar"}
    content = with_conditions(*BESIDE["commas"])
    fit = answer(empty.post("/diffusion/fit-curve/upload", params=query, content=content), 201)
    data = answer(empty.get(f"/datasets/{fit['dataset_id']}"))["data"]
    assert (data["temperature"], data["pressure"]) == ([313.15], [20e6])


@pytest.mark.parametrize("delimiter", [" ", "\t", ","])
def test_titles_that_are_parted_by_spaces(api, delimiter):
    content = "Time (min) UV 254 nm UV 280 nm\n" + rows(
        delimiter.join(["{t:.1f}", "{y}", "{half}"])
    )
    channels = answer(api.post("/diffusion/traces", content=content))["channels"]
    assert [it["wavelength"] for it in channels] == [254e-9, 280e-9]


def test_conditions_on_every_row_are_neither_the_time_nor_the_signal():
    rows = "".join(f"313.15;150;{minute};{minute % 3}\n" for minute in range(1, 12))
    found = read_traces(f"T (K);P (bar);Zeit (min);Signal\n{rows}".encode(), Options())
    (channel,) = choose_channels(found.channels, None)
    assert (channel.name, channel.time[0]) == ("Signal", 60)
    assert found.conditions == pytest.approx({"temperature": 313.15, "pressure": 15e6})


def test_a_hidden_sheet_is_passed_over():
    def hide(book):
        book["Old"].sheet_state = "hidden"

    sheets = {
        name: [["Time (s)", "Signal"], *([t, level] for t in range(5))]
        for name, level in (("Old", 1), ("New", 2))
    }
    (channel,) = read_traces(xlsx(sheets, hide), Options()).channels
    assert channel.signal.tolist() == [2] * 5
