"""Errors, retries and keys, through a real proxy before a real service."""

import json
import pickle
import socket
import traceback
import uuid
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest

from solvus.client import Client, SolvusError, _connection
from tests.client.proxy import DROP, faulty_proxy
from tests.support.servers import serve_in_thread

FIT = {"example": "su2008_nabumetone", "model": "chrastil"}
TABLE = b"T (K),P (MPa),y\n308,10,1e-4\n308,20,3e-4\n"


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """Noted, and not waited for."""
    noted = []
    monkeypatch.setattr(_connection, "sleep", noted.append)
    return noted


def unavailable(code, wait):
    return 503, {"Retry-After": wait}, json.dumps({"code": code, "detail": "Not now."}).encode()


def refusal(call, *arguments, **fields):
    with pytest.raises(SolvusError) as raised:
        call(*arguments, **fields)
    return raised.value


def test_a_refusal_has_its_code_fields_and_request_id(api):
    with faulty_proxy(api) as (url, seen), Client(url) as client:
        error = refusal(client.state, [313, 323], ["100 bar", "many"])
    assert len(seen) == 1
    assert (error.status, error.code) == (422, "invalid_input")
    assert error.fields[0].loc == ("pressure", 1)
    assert error.request_id
    assert error.detail in str(error)
    assert error.request_id in str(error)
    assert vars(pickle.loads(pickle.dumps(error))) == vars(error)


def test_a_write_whose_answer_is_lost_is_stored_once(api):
    name = f"lost {uuid.uuid4()}"
    with faulty_proxy(api, DROP, DROP) as (url, seen), Client(url, warn=False) as client:
        fit = client.fit_solubility(**FIT, name=name)
        assert len(seen) == 3
        assert len({it["Idempotency-Key"] for it in seen}) == 1
        assert [it.id for it in client.parameter_sets(name=name)] == [fit.id]
        assert client.fit_solubility(**FIT, name=name).version == 2


def test_a_deletion_whose_answer_is_lost_succeeds(api, client):
    fit = client.fit_solubility(**FIT)
    with faulty_proxy(api, DROP) as (url, _), Client(url) as through:
        through.delete_parameter_set(fit)
    assert refusal(client.parameter_set, fit).code == "not_found"


def test_a_write_that_was_given_up_can_be_sent_again(api):
    options = {"solute": f"again {uuid.uuid4()}"}
    with faulty_proxy(api, DROP) as (url, _), Client(url, retries=0, warn=False) as client:
        error = refusal(client.import_datasets, TABLE, **options)
        assert error.code == "no_answer"
        read = client.import_datasets(TABLE, **options, idempotency_key=error.idempotency_key)
        assert [it.id for it in client.datasets(**options)] == [read.datasets[0].id]
        other = refusal(client.fit_solubility, **FIT, idempotency_key=error.idempotency_key)
        assert other.code == "idempotency_key_reused"


def test_it_waits_as_long_as_it_is_asked(api, pauses):
    later = format_datetime(datetime.now(UTC) + timedelta(seconds=50), usegmt=True)
    faults = [unavailable("overloaded", it) for it in ("7", later, "soon")]
    with faulty_proxy(api, *faults) as (url, _), Client(url) as client:
        assert client.state(320, 1e7).phase == "supercritical"
    assert pauses[0] == 7
    assert 10 < pauses[1] <= 50
    assert 1 <= pauses[2] <= 2


@pytest.mark.parametrize(
    ("fault", "code", "tries"),
    [
        (unavailable("storage_unavailable", "5"), "storage_unavailable", 4),
        (unavailable("timed_out", "5"), "timed_out", 1),
        (unavailable("overloaded", "3600"), "overloaded", 1),
        ((502, {}, b"<h1>Bad Gateway</h1>"), "unexpected_answer", 4),
        ((200, {}, b"<h1>Sign in</h1>"), "unexpected_answer", 1),
        ((302, {"Location": "/health/live"}, b""), "unexpected_answer", 1),
    ],
)
def test_when_it_gives_up(api, fault, code, tries):
    with faulty_proxy(api, *[fault] * 9) as (url, seen), Client(url) as client:
        error = refusal(client.health)
    assert (error.code, error.status, len(seen)) == (code, fault[0], tries)


def test_keys_are_sent_and_never_shown(tmp_path):
    key, wrong, password = (uuid.uuid4().hex for _ in range(3))
    with (
        serve_in_thread(f"sqlite:///{tmp_path}/s.db", read_keys=key) as api,
        socket.socket() as deaf,
    ):
        deaf.bind(("127.0.0.1", 0))
        url = str(api.base_url)
        gated = url.replace("//", f"//lab:{password}@")
        shown = []
        for address in (url, gated):
            with Client(address, api_key=f"{key}\n") as client:
                assert client.models()
                shown += [repr(client), repr(vars(client))]
        for address, given, code in (
            (url, key, "forbidden"),
            (gated, wrong, "unauthorized"),
            (f"http://lab:{password}@127.0.0.1:{deaf.getsockname()[1]}", key, "no_answer"),
        ):
            with Client(address, api_key=given) as client:
                error = refusal(client.fit_solubility, **FIT)
            assert error.code == code
            shown += [repr(error), repr(vars(error)), *traceback.format_exception(error)]
    for bad in ({"api_key": f"{key}\r\nX: y"}, {"url": f"{url}?api_key={key}"}):
        with pytest.raises(ValueError, match=r"key|URL") as raised:
            Client(**{"url": url} | bad)
        shown.append(repr(raised.value))
    assert [it for it in shown if key in it or wrong in it or password in it] == []
