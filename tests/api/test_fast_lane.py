"""One ordinary point is answered before the framework sees it. The route is the definition: a query
with `format` sent beside a body always goes there."""

import time
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from solvus.api.middleware import fast_lane
from solvus.domain.catalog import MODELS
from solvus.domain.models.model import Review
from solvus.domain.notices import WarningCode, notice_where
from solvus.store.set_cache import FRESH_SECONDS
from tests.support.contract import answer, refused
from tests.support.papers import solubility_fit
from tests.support.servers import serve_in_thread

RNG = np.random.default_rng(0)
STATES = [
    *zip(RNG.uniform(290, 373, 25).tolist(), RNG.uniform(4e6, 40e6, 25).tolist(), strict=True)
]
STATES += [
    (318, 15e6),
    (304.5, 7.45e6),
    ("45 °C", "150 bar"),
    ("100 °F", "2175.3 psig"),
    ("3.18e2", "1E 07"),
    ("318.", "100..200 bar:2"),
    ("31.8.1", "1\N{SUPERSCRIPT TWO}"),
    (400, 3e8),
    (220.5, 3e8),
    (40, 1e7),
    (318, 150),
]


@pytest.fixture
def in_lane(monkeypatch):
    """A list that grows with each answer of the lane."""
    sent, respond = [], fast_lane.points_response
    monkeypatch.setattr(fast_lane, "points_response", lambda *it: sent.append(1) or respond(*it))
    return sent


def check_like_the_route(api, route, fields):
    for temperature, pressure in STATES:
        body = fields | {"temperature": temperature, "pressure": pressure}
        post, get = (
            partial(it, route, headers={"X-Request-ID": "same"}) for it in (api.post, api.get)
        )
        expected = post(json=body, params={"format": body.get("format", "json")})
        for found in (post(json=body), get(params=body)):
            headers = ("content-type", "solvus-warnings")
            assert [found.headers.get(it) for it in headers] == [
                expected.headers.get(it) for it in headers
            ]
            assert found.text == expected.text


@pytest.mark.parametrize(
    "fields", [{}, {"properties": "density,phase"}, {"properties": "cp", "format": "text"}]
)
def test_a_state(api, in_lane, fields):
    check_like_the_route(api, "/co2/state", fields)
    assert len(in_lane) > 40


@pytest.mark.parametrize(
    ("model", "fields"),
    [("mst", {}), ("consensus", {}), ("chrastil", {"format": "text"}), ("bian", {})],
)
def test_a_prediction(api, in_lane, model, fields):
    fitted = answer(api.post("/solubility/fit", json=solubility_fit(model)), 201)
    check_like_the_route(api, "/solubility/predict", fields | {"parameter_set": fitted["id"]})
    assert len(in_lane) > 30


@pytest.mark.parametrize(
    ("model", "fields"),
    [("mst", {"property_source": "peng_robinson"}), ("peng_robinson_solid", {}), ("uniquac", {})],
)
def test_a_prediction_that_needs_arrays(api, in_lane, model, fields):
    body = {"model": model, "example": "su2008_nabumetone", **fields}
    fitted = answer(api.post("/solubility/fit", json=body), 201)
    check_like_the_route(api, "/solubility/predict", {"parameter_set": fitted["id"]})
    assert len(in_lane) > 30


def test_a_value_beside_its_unit(api, in_lane):
    state = {"temperature": {"value": 45, "unit": "°C"}, "pressure": {"value": 150, "unit": "bar"}}
    expected = api.post("/co2/state?format=json", json=state).text
    assert not in_lane
    assert api.post("/co2/state", json=state).text == expected
    assert in_lane


def test_a_name_of_the_library(api, in_lane):
    check_like_the_route(api, "/solubility/predict", {"solute": " Vitamin E"})
    assert len(in_lane) > 30


def test_a_model_reviews_every_single_call(empty, in_lane, monkeypatch):
    def review(_, at, __):
        hot = at.temperature > 320
        return Review(notices=notice_where(hot, WarningCode.ABOVE_MELTING_POINT, "It melts."))

    monkeypatch.setitem(MODELS, "mst", replace(MODELS["mst"], review=review))
    fitted = answer(empty.post("/solubility/fit", json=solubility_fit("mst")), 201)
    # All within the fitted range, so that the review alone tells them apart.
    for temperature in (325, 312, 312, 325, 325, 319, 321, 312):
        state = {"parameter_set": fitted["id"], "temperature": temperature, "pressure": 16e6}
        found = empty.get("/solubility/predict", params=state)
        expected = ["above_melting_point"] if temperature > 320 else []
        assert [it["code"] for it in answer(found)["warnings"]] == expected
        assert found.headers.get_list("solvus-warnings") == expected
    assert in_lane


def test_a_change_shows_at_once_here_and_within_a_second_elsewhere(empty, database_url):
    def model_on(client):
        return client.get("/solubility/predict?parameter_set=drug&temperature=318&pressure=2e7")

    with serve_in_thread(database_url) as other:
        for model in ("mst", "bartle"):
            answer(empty.post("/solubility/fit", json=solubility_fit(model, name="drug")), 201)
            assert [answer(model_on(empty))["model"] for _ in range(3)] == [model] * 3
            time.sleep(FRESH_SECONDS)
            assert answer(model_on(other))["model"] == model
    for version in (1, 2):
        model_on(empty)
        empty.delete(f"/parameter-sets/drug@{version}")
    refused(model_on(empty), "not_found", "parameter_set", status=404)
