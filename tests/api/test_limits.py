"""Each limit is a setting. A request may reach it, and not pass it."""

import json
import socket
from contextlib import closing
from http.client import HTTPConnection

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvus.api.middleware import bodies
from solvus.domain.errors import SolvusError
from solvus.limits import LONGEST_TEXT, Limits
from tests.support.contract import answer, refused
from tests.support.servers import serve_in_thread

LIMITS = {
    "max_body_bytes": 4096,
    "max_file_bytes": 2048,
    "max_batch_points": 6,
    "max_dataset_rows": 9,
    "max_text_length": 64,
    "max_json_depth": 8,
    "max_metadata_bytes": 1024,
    "max_metadata_depth": 3,
}
JSON = {"Content-Type": "application/json"}
STATE = b'{"temperature": 320, "pressure": 2e7}'
TITLES = "solute,T/K,p/MPa,y\n"


@pytest.fixture(scope="module")
def limited(postgres):
    with serve_in_thread(postgres.new_database(), **LIMITS) as client:
        yield client


def chunked(body):
    return (body[start : start + 1000] for start in range(0, len(body), 1000))


def dataset(rows=1, **more):
    data = {"temperature": 320, "pressure": [2e7] * rows, "mole_fraction": 1e-4}
    return {"url": "/datasets", "json": {"solute": "dye", "data": data, **more}}


def nested(depth):
    return {"a": nested(depth - 1)} if depth else 1


def batch(route, points, **more):
    return {"url": route, "json": {"temperature": 320, "pressure": [2e7] * points, **more}}


def table(rows):
    lines = "".join(f"dye,313,{20 + index},1e-4\n" for index in range(rows))
    return {"url": "/datasets/import", "content": TITLES + lines}


REQUESTS = {
    "states": (6, lambda size: batch("/co2/state", size)),
    "predictions": (6, lambda size: batch("/solubility/predict", size, solute="naphthalene")),
    "points times solids": (
        3,
        lambda size: batch(
            "/solubility/predict-mixture", size, parameter_sets=[{"solute": "naphthalene"}] * 2
        ),
    ),
    "rows": (9, dataset),
    "rows of a file": (9, table),
    "text": (64, lambda size: dataset(name="n" * size)),
    "metadata": (1024, lambda size: dataset(metadata={"a": "n" * (size - len('{"a":""}'))})),
    "depth of metadata": (3, lambda size: dataset(metadata=nested(size))),
}


@pytest.mark.parametrize("what", REQUESTS)
def test_a_limit_on_what_a_request_holds(limited, what):
    most, request = REQUESTS[what]
    assert limited.post(**request(most)).is_success
    assert answer(limited.post(**request(most + 1)), 422)["code"] == "too_large"


@pytest.mark.parametrize("sent", [bytes, chunked])
def test_the_size_of_a_body(limited, sent):
    response = limited.post("/co2/state", content=sent(STATE.ljust(4096)), headers=JSON)
    assert answer(response)["phase"] == "supercritical"
    for route in ("/co2/state", "/datasets", "/datasets/import"):
        response = limited.post(route, content=sent(STATE.ljust(4097)), headers=JSON)
        assert "4,096 bytes" in refused(response, "body_too_large", status=413)


def test_the_size_of_a_file(limited):
    text = table(1)["content"]
    assert limited.post("/datasets/import", content=text.ljust(2048, "\n")).is_success
    response = limited.post("/datasets/import", content=text.ljust(2049, "\n"))
    refused(response, "body_too_large", status=413)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"[" * 100_000, "32 deep"), (b"[" + b"[]," * 100_000 + b"1]", "lists and objects")],
    ids=["deep", "wide"],
)
def test_json_that_would_exhaust_its_parser(api, content, cause):
    assert cause in refused(api.post("/co2/state", content=content, headers=JSON), "too_large")


@given(st.lists(st.text('[]{}"\\a'), min_size=6, max_size=10))
def test_brackets_in_text_are_no_nesting(texts):
    """The depth is known from how the document is built."""
    document, limits = [], Limits(max_json_depth=8)
    for depth, text in enumerate(texts):
        document = [text, document, text] if depth % 2 else {text: document}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bodies, "_PIECE", 7)
        if len(texts) + 1 > 8:
            with pytest.raises(SolvusError, match="8 deep"):
                bodies.check_nesting(json.dumps(document).encode(), limits)
        else:
            assert bodies.check_nesting(json.dumps(document).encode(), limits) is None


def test_what_was_stored_under_higher_limits_opens_under_lower_ones(postgres):
    url = postgres.new_database()
    # Four bytes each, in no pattern that PostgreSQL's index could compress.
    name = "".join(chr(0x20000 + index * 7919 % 40_000) for index in range(LONGEST_TEXT))
    request = dataset(100_001, name=name, solute=name, metadata=nested(12))
    raised = {
        "max_text_length": LONGEST_TEXT,
        "max_dataset_rows": 200_000,
        "max_metadata_depth": 12,
    }
    with serve_in_thread(url, **raised) as client:
        stored = answer(client.post(**request), 201)
    with serve_in_thread(url, **LIMITS) as client:
        assert answer(client.get(f"/datasets/{name}")) == stored


@pytest.mark.parametrize(("host", "status"), [("127.0.0.1", 413), ("other.example", 403)])
def test_a_refusal_reaches_a_caller_who_sends_all_before_it_reads(limited, host, status):
    """As nginx and urllib do. The body is far more than the sockets' buffers hold."""
    with closing(HTTPConnection("127.0.0.1", limited.base_url.port, timeout=60)) as connection:
        headers = JSON | {"Connection": "close", "Host": host}
        connection.request("POST", "/co2/state", b" " * 2**25, headers)
        assert json.load(connection.getresponse())["status"] == status


def test_a_heavy_request_may_follow_a_light_one_in_a_pipeline(api):
    queries = ("density=500", "pressure=1e7..2e7:2000&properties=phase")
    requests = [
        f"GET /co2/state?temperature=320&{query} HTTP/1.1\r\nHost: localhost\r\n"
        f"Connection: {connection}\r\n\r\n"
        for query, connection in zip(queries, ("keep-alive", "close"), strict=True)
    ]
    with socket.create_connection(("127.0.0.1", api.base_url.port), timeout=60) as sender:
        sender.sendall("".join(requests).encode())
        with sender.makefile("rb") as answers:
            assert answers.read().count(b"HTTP/1.1 200 ") == 2
