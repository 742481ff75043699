"""Idempotency-Key on every route that writes. tests/faults has it across replicas and crashes."""

import time

import psycopg
import pytest

from solvus.api import examples
from tests.support.contract import OPENAPI, answer, refused
from tests.support.papers import solubility_fit
from tests.support.servers import serve_in_thread

TABLE = b"solute,T/K,p/MPa,y\ncaffeine,313,20,1e-4\n"


def key(text):
    return {"Idempotency-Key": text}


def example(group, **changes):
    return {"json": next(iter(group.values()))["value"] | changes}


def test_every_write_gives_its_first_answer_again(empty):
    members = ["nabumetone", "phenylbutazone", "salicylamide"]
    for name in members:
        body = {"model": "regular_solution", "example": f"su2008_{name}", "fixed": {"beta": 1}}
        answer(empty.post("/solubility/fit", json=body | {"name": name}), 201)
    state = {"solute": "dye", "name": "curve", "temperature": 313, "pressure": 2e7}
    writes = {
        "/solubility/fit": {"json": solubility_fit(name="gone")},
        "/solubility/generalize": {"json": {"family": "drugs", "parameter_sets": members}},
        "/diffusion/fit": example(examples.FIT["diffusion"]),
        "/diffusion/fit-curve": example(examples.CURVE, **state),
        "/diffusion/fit-curve/upload": {
            "content": examples.TRACE,
            "params": examples.TRACE_QUERY | state | {"name": "upload"},
        },
        # httpx draws another boundary each time.
        "/datasets/import": {"files": {"file": ("lab.csv", TABLE)}},
        "/datasets": example(examples.DATASET, name="gone", metadata={"new": 1}),
        "/parameter-sets": example(examples.CONSTANTS),
        "/parameter-sets/import": example(examples.EXPORTED),
        "/datasets/{id}": None,
        "/parameter-sets/{id}": None,
    }
    assert writes.keys() == {
        path
        for path, operations in OPENAPI["paths"].items()
        for operation in operations.values()
        if any(it["name"] == "Idempotency-Key" for it in operation.get("parameters", []))
    }
    for path, request in writes.items():
        method, status = ("POST", 201) if request else ("DELETE", 204)
        first, again = (
            empty.request(method, path.format(id="gone"), headers=key(path), **request or {})
            for _ in range(2)
        )
        assert (first.status_code, again.status_code) == (status, status), first.text
        assert again.content == first.content
        assert again.headers.get("location") == first.headers.get("location")
        assert [it.headers.get("idempotent-replayed") for it in (first, again)] == [None, "true"]


def test_a_key_is_for_one_request(api):
    answer(api.post("/datasets/import", content=TABLE + b"x,313,20,1e-4", headers=key("one")), 201)
    for response in (
        api.post("/datasets/import", content=TABLE, headers=key("one")),
        api.post("/datasets/import?name=a", content=TABLE + b"x,313,20,1e-4", headers=key("one")),
        api.delete("/datasets/a", headers=key("one")),
    ):
        refused(response, "idempotency_key_reused")


def test_a_request_that_stores_nothing_does_not_use_its_key_up(api):
    def fit(**changes):
        return api.post("/solubility/fit", json=solubility_fit(**changes), headers=key("kept"))

    refused(fit(model="none"), "unknown_model", "model")
    refused(api.delete("/datasets/none", headers=key("kept")), "not_found", "id", status=404)
    answer(fit(save=False))
    answer(saved := fit(), 201)
    assert "idempotent-replayed" not in saved.headers


@pytest.mark.parametrize("text", ["", "k" * 201, b"\xe9"], ids=len)
def test_a_key_that_cannot_be_one(api, text):
    response = api.post("/solubility/fit", json=solubility_fit(), headers=key(text))
    assert "Idempotency-Key" in refused(response, "invalid_input")


def test_a_key_expires_and_gives_a_reader_no_right(postgres):
    url, settings = postgres.new_database(), {"write_keys": "w", "read_keys": "r"}

    def fit(client, text, holder="w"):
        headers = key(text) | {"X-API-Key": holder}
        return client.post("/solubility/fit", json=solubility_fit(name="a"), headers=headers)

    with serve_in_thread(url, **settings) as client:
        answer(fit(client, "lasting"), 201)
        refused(fit(client, "lasting", "r"), "forbidden", status=403)
    with serve_in_thread(url, idempotency_hours=0.2 / 3600, **settings) as client:
        assert [answer(fit(client, it), 201)["version"] for it in ("brief", "other")] == [2, 3]
        time.sleep(0.2)
        assert answer(fit(client, "brief"), 201)["version"] == 4
    with psycopg.connect(url) as connection:
        kept = {text for (text,) in connection.execute("SELECT key FROM first_answers")}
    assert kept - {"brief"} == {"lasting"}
