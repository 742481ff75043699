import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.contract import OPENAPI, answer, refused
from tests.support.papers import diffusion_fit, solubility_fit, su_and_chen
from tests.support.servers import serve_in_thread


@pytest.fixture(scope="module")
def untouched(postgres):
    with serve_in_thread(postgres.new_database()) as client:
        yield client


def send(client, route, body):
    """With the standard encoder, which writes NaN and lone surrogates as careless callers do."""
    return client.post(
        route, content=json.dumps(body), headers={"Content-Type": "application/json"}
    )


def with_data(**columns):
    return solubility_fit(data={**su_and_chen(), **columns})


def with_cell(name, value):
    column = su_and_chen()[name]
    column[4] = value
    return with_data(**{name: column})


ONE_STATE = {"temperature": 318.2, "pressure": 2e7, "mole_fraction": [1e-3, 1.1e-3] * 3}
BAD_FITS = [
    (with_data(pressure=[1e7] * 20), "length_mismatch", ("data", "pressure"), "20 values"),
    (with_data(pressure=[1e7]), "length_mismatch", ("data", "pressure"), "21"),
    (with_cell("pressure", math.nan), "invalid_input", ("data", "pressure", 4), "NaN"),
    (with_cell("temperature", math.inf), "invalid_input", ("data", "temperature", 4), "infinity"),
    (with_cell("mole_fraction", None), "invalid_input", ("data", "mole_fraction", 4), "number"),
    (with_cell("mole_fraction", 0), "out_of_range", ("data", "mole_fraction", 4), "above 0"),
    (with_cell("mole_fraction", 1), "out_of_range", ("data", "mole_fraction", 4), "below 1"),
    (with_cell("mole_fraction", -1e-4), "out_of_range", ("data", "mole_fraction", 4), "above 0"),
    (with_cell("temperature", 45), "unit_slip", ("data", "temperature", 4), "°C"),
    (with_cell("temperature", 3082), "out_of_range", ("data", "temperature", 4), "1100 K"),
    (with_cell("uncertainty", -1), "invalid_input", ("data", "uncertainty", 4), "negative"),
    (with_data(uncertainty=0.03), "unit_slip", ("data", "uncertainty"), "3 %"),
    (with_data(mass_ratio=1e-3), "invalid_input", ("data", "mass_ratio"), "one measured column"),
    (with_data(mole_fraction=None), "missing_field", ("data",), "measured column"),
    (with_data(solvent="ethanol"), "invalid_input", ("data", "solvent"), "CO2"),
    (with_data(presure=1), "unknown_field", ("data", "presure"), "Did you mean 'pressure'"),
    (
        solubility_fit(data=su_and_chen(rows=slice(0, 21, 8))),
        "too_few_points",
        ("data",),
        "4 points",
    ),
    (solubility_fit(data=ONE_STATE), "underdetermined", ("data",), "one state"),
    (solubility_fit("chrastill"), "unknown_model", ("model",), "chrastil, mst, bartle"),
    (solubility_fit("hydrodynamic"), "unknown_model", ("model",), "chrastil, mst, bartle"),
    (diffusion_fit("mst"), "invalid_input", ("data", "diffusivity"), "solubility data"),
    (solubility_fit(solute="x"), "missing_property", ("solute", "molar_mass"), "chrastil"),
    (solubility_fit(solute=None), "missing_field", ("solute",), "solute"),
    (solubility_fit(solute="a\x00b"), "invalid_input", ("solute",), "control"),
    (
        solubility_fit(solute={"name": "x", "molar_mass": 228.3}),
        "unit_slip",
        ("solute", "molar_mass"),
        "228.3 g/mol",
    ),
    (solubility_fit(data=None), "missing_field", ("data",), "dataset"),
    (solubility_fit(dataset="x"), "invalid_input", ("dataset",), "not both"),
    (solubility_fit(objective="ols"), "invalid_input", ("objective",), "log_least_squares"),
    (
        with_data(uncertainty=None) | {"objective": "weighted"},
        "missing_field",
        ("data", "uncertainty"),
        "weighted",
    ),
    (
        with_cell("uncertainty", 0) | {"objective": "weighted"},
        "invalid_input",
        ("data", "uncertainty", 4),
        "above 0",
    ),
    (solubility_fit(fixed={"K": 6}), "unknown_field", ("fixed", "K"), "Did you mean 'k'"),
    (solubility_fit(fixed={"k": math.nan}), "invalid_input", ("fixed", "k"), "NaN"),
    (solubility_fit(fixed={"k": 1e300}), "fit_failed", ("data",), "fixed"),
    (solubility_fit(property_source="given"), "missing_field", ("data", "density"), "given"),
    (solubility_fit(save="no"), "invalid_input", ("save",), "true or false"),
    (solubility_fit(name="a@2"), "invalid_input", ("name",), "@"),
    (solubility_fit(name="0123456789abcdef" * 2), "invalid_input", ("name",), "look like an id"),
    (solubility_fit(name="x" * 201), "too_large", ("name",), "200"),
    (solubility_fit(metadata={"a": [math.nan]}), "invalid_input", ("metadata", "a", 0), "NaN"),
    (solubility_fit(metadata={"a": "\ud800"}), "invalid_input", ("metadata", "a"), "Unicode"),
    (solubility_fit(metadata={"a": 2**70}), "invalid_input", ("metadata", "a"), "as text"),
    (solubility_fit(metadata={"a": "x" * 70000}), "too_large", ("metadata",), "bytes"),
    (solubility_fit(objectve="aard"), "unknown_field", ("objectve",), "Did you mean 'objective'"),
]


@pytest.mark.parametrize(
    ("body", "code", "loc", "cause"),
    BAD_FITS,
    ids=[f"{code}-{'.'.join(map(str, loc))}" for _, code, loc, _ in BAD_FITS],
)
def test_a_bad_fit_names_the_field_and_the_cause_and_stores_nothing(
    untouched, body, code, loc, cause
):
    assert cause in refused(send(untouched, "/solubility/fit", body), code, *loc)
    for route in ("/datasets", "/parameter-sets"):
        assert answer(untouched.get(route))["items"] == []


@pytest.mark.parametrize(
    "content", [b'{"temperature": 300,', b"{'a': 1}", b'{"a": "\xff"}'], ids=len
)
def test_malformed_json(api, content):
    response = api.post("/co2/state", content=content, headers={"Content-Type": "application/json"})
    refused(response, "malformed_json", status=400)


def test_a_body_that_is_missing_or_not_marked_as_json(api):
    refused(api.post("/co2/state"), "missing_field")
    refused(api.post("/co2/state", json=[1, 2]), "invalid_input")
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    response = api.post("/co2/state", content=b'{"temperature": 300}', headers=form)
    assert "Content-Type" in refused(response, "unsupported_media_type", status=415)


def test_every_bad_field_is_listed(api):
    problem = answer(api.post("/co2/state", json={"temperature": 40, "pressure": "x"}), 422)
    assert [field["loc"] for field in problem["fields"]] == [["temperature"], ["pressure"]]


def test_query_keys_are_never_ignored(untouched):
    refused(untouched.get("/datasets?solut=x"), "unknown_field", "solut")
    refused(untouched.get("/datasets?solute=x&solute=y"), "invalid_input", "solute")
    refused(untouched.get("/datasets?metadata=x"), "invalid_input", "metadata")
    refused(untouched.get("/datasets?limit=0"), "invalid_input", "limit")
    refused(untouched.get("/datasets?cursor=7"), "invalid_input", "cursor")
    refused(untouched.get("/datasets/a%00b"), "invalid_input", "id")
    refused(untouched.get("/parameter-sets?model=x"), "unknown_model", "model")
    in_query = untouched.post("/solubility/fit?save=false", json=solubility_fit())
    refused(in_query, "unknown_field", "save")


def test_wrong_routes_and_methods(api):
    assert "/co2/state" in refused(api.get("/co2/states"), "not_found", status=404)
    response = api.put("/datasets/x")
    refused(response, "method_not_allowed", status=405)
    assert response.headers["Allow"] == "DELETE, GET, HEAD"
    assert api.head("/solubility/fit").headers["Allow"] == "POST"


def test_a_dataset_has_a_largest_size(api):
    data = {"temperature": 318, "pressure": 2e7, "mole_fraction": [1e-3] * 100_001}
    refused(api.post("/datasets", json={"solute": "x", "data": data}), "too_large", "data")


EXAMPLE_BODIES = [
    (route, example["value"])
    for route, operations in OPENAPI["paths"].items()
    if "post" in operations
    for media_type, content in operations["post"]["requestBody"]["content"].items()
    if media_type == "application/json"
    for example in content["examples"].values()
]
ODD_VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.sampled_from([0, 1e-300, 1e300, 5e-324, "\x00", "\ud800", "1e300 bar", "co2", "%"])
    | st.text(max_size=8),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=3,
)


@settings(max_examples=400)
@given(st.sampled_from(EXAMPLE_BODIES), ODD_VALUES, st.data())
def test_no_damage_to_a_good_request_is_a_server_error(api, example, odd, data):
    route, good = example
    body = node = json.loads(json.dumps(good))
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if (
            not (isinstance(node[key], dict | list) and node[key])
            or data.draw(st.integers(0, 3)) == 3
        ):
            break
        node = node[key]
    node[key] = odd
    assert send(api, route, body).status_code < 500
