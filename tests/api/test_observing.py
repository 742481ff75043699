"""Request ids, the log and the metrics."""

import json
import logging
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import psutil
import pytest

from solvus.logs import Event, JsonLines, PlainLines
from solvus.workflows import library
from tests.support.contract import answer, refused
from tests.support.locks import names_locked
from tests.support.papers import solubility_fit
from tests.support.replicas import Replica, wait_until
from tests.support.scraping import metric

STATE = "/co2/state?temperature=320&pressure=2e7"
NEW_CONNECTION = {"Connection": "close"}


def test_every_answer_has_an_id_and_an_error_repeats_it(api):
    answers = [api.get(STATE), api.get("/none"), api.get(STATE, headers={"Host": "other.example"})]
    ids = [it.headers["x-request-id"] for it in answers]
    assert len(set(ids)) == 3
    assert [it.json()["request_id"] for it in answers[1:]] == ids[1:]
    assert api.get("/none", headers={"X-Request-ID": "lims-7"}).json()["request_id"] == "lims-7"
    assert " " not in api.get("/none", headers={"X-Request-ID": "a b"}).json()["request_id"]


def test_a_fault_is_logged_under_the_id_that_the_caller_gets(api, monkeypatch, caplog):
    monkeypatch.setattr(library, "model_names", lambda kind: {}["inner detail"])
    caplog.handler.setFormatter(JsonLines())
    response = api.get("/models")
    assert "inner detail" not in refused(response, "internal_error", status=500)
    logged = json.loads(caplog.text.splitlines()[0])
    assert logged["request_id"] == response.json()["request_id"]
    assert "inner detail" in logged["exception"]
    assert metric(api, "solvus_requests_total", route="/models", code="internal_error") == 1


def test_a_caller_s_text_stays_on_its_line():
    record = logging.makeLogRecord({"msg": "request", "fields": {"path": "/a\n\x1b[2J\u2028"}})
    assert all(it.format(record).isprintable() for it in (JsonLines(), PlainLines()))


@pytest.mark.parametrize("text", ["/a", 'a,\n  "b": \\', "\x7f", "\x00", "°", "\ud800"])
def test_a_line_is_what_the_standard_library_would_write(text):
    fields = {"path": text, "status": 200, "seconds": 0.0001, "client": None}
    record = logging.makeLogRecord({"msg": "request", "levelname": "INFO", "fields": fields})
    record.created, record.msecs = 1e9 + 0.0625, 62.5
    when = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
    line = {"time": when, "level": "info", "logger": None, "process": record.process}
    assert JsonLines().format(record) == json.dumps(line | {"message": "request"} | fields)


def test_an_event_is_a_whole_record_of_its_own(caplog):
    event, before = Event(logging.getLogger("solvus.request"), "request"), time.time()
    with caplog.at_level(logging.WARNING, "solvus"):
        for level, status in ((logging.WARNING, 503), (logging.INFO, 200), (logging.WARNING, 500)):
            event.log(level, {"status": status})
    assert [it.fields["status"] for it in caplog.records] == [503, 500]
    for record in caplog.records:
        assert vars(record).keys() > vars(logging.makeLogRecord({})).keys()
        assert before <= record.created <= time.time()


def test_several_workers_log_json_and_add_up_their_metrics(postgres):
    url = postgres.new_database()
    with Replica(url, workers=2) as replica:
        client = replica.client

        def states():
            return [it for it in replica.records() if it.get("path") == "/co2/state"]

        sent = []
        wait_until(
            lambda: (
                sent.append(client.get(STATE, headers=NEW_CONNECTION).headers["x-request-id"])
                or len({it["process"] for it in states()}) == 2
            )
        )
        for path in ("/datasets/a", "/datasets/b/c", "/none/1", "/none/2"):
            client.get(path, headers=NEW_CONNECTION)
        wait_until(lambda: len(states()) == len(sent))
        assert {it["request_id"] for it in states()} == set(sent)
        assert {(it["method"], it["status"], it["level"]) for it in states()} == {
            ("GET", 200, "info")
        }

        def check_counts():
            client.headers.update(NEW_CONNECTION)
            for _ in range(4):
                assert metric(client, "solvus_requests_total", route="/co2/state") == len(sent)
            assert metric(client, "solvus_request_seconds_count", route="/co2/state") == len(sent)
            for route in ("/datasets/{id}", "other"):
                assert metric(client, "solvus_requests_total", route=route, status="404") == 2

        check_counts()
        # A worker that dies keeps its counts, and no longer counts as busy.
        with ThreadPoolExecutor() as pool, names_locked(url) as wait_for_saves:
            saving = pool.submit(client.post, "/solubility/fit", json=solubility_fit(name="a"))
            wait_for_saves()
            assert metric(client, "solvus_heavy_running") == 1
            for worker in {it["process"] for it in states()}:
                assert psutil.Process(worker).ppid() == replica.process.pid
                psutil.Process(worker).kill()
            assert saving.exception()
        answer(client.get("/health/ready"))
        wait_until(lambda: metric(client, "solvus_heavy_running") == 0)
        check_counts()
