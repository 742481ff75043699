"""PostgreSQL goes away under load, and comes back."""

import threading
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import pytest

from tests.support.contract import answer, refused
from tests.support.papers import solubility_fit
from tests.support.postgres import Postgres
from tests.support.replicas import Replica, wait_until

STATES = {"temperature": [310, 320], "pressure": 2e7}
PASSWORD = "pw-5Rt8"
COMPUTING = {
    "live": lambda it: it.get("/health/live"),
    "state": lambda it: it.post("/co2/state", json=STATES),
    "library": lambda it: it.post("/solubility/predict", json=STATES | {"solute": "naphthalene"}),
    "unsaved": lambda it: it.post(
        "/solubility/fit", json=solubility_fit(save=False), headers={"Idempotency-Key": "unused"}
    ),
}
STORING = {
    "ready": lambda it: it.get("/health/ready"),
    "list": lambda it: it.get("/datasets"),
    "stored": lambda it: it.post("/solubility/predict", json=STATES | {"parameter_set": "before"}),
    "save": lambda it: it.post("/solubility/fit", json=solubility_fit()),
}


@pytest.fixture(scope="module")
def own_postgres():
    with closing(Postgres()) as server:
        yield server


@contextmanager
def load_on(client):
    """Gives the answers so far, by request."""
    answers, done = defaultdict(list), threading.Event()

    def repeat(name, send):
        while not done.wait(0.05):
            answers[name].append(send(client))

    with ThreadPoolExecutor(8) as pool:
        callers = [pool.submit(repeat, *it) for it in (COMPUTING | STORING).items()]
        try:
            yield answers
        finally:
            done.set()
    for caller in callers:
        caller.result()


def wait_for_status(answers, storing):
    """Until each request has been answered twice more, and those that store with this status."""
    seen = {name: len(answers[name]) for name in COMPUTING | STORING}
    wait_until(
        lambda: (
            all(len(answers[name]) > count + 1 for name, count in seen.items())
            and all(answers[name][-1].status_code in storing for name in STORING)
        )
    )


@pytest.mark.parametrize("outage", ["stopped", "frozen"])
def test_what_needs_no_storage_goes_on_and_the_rest_recovers(own_postgres, outage):
    url = own_postgres.new_database().replace("solvus@", f"solvus:{PASSWORD}@")
    with Replica(f"{url}?connect_timeout=2", database_timeout_seconds=2) as replica:
        client = replica.client
        answer(client.post("/solubility/fit", json=solubility_fit(name="before")), 201)
        with load_on(client) as answers:
            wait_for_status(answers, (200, 201))
            with getattr(own_postgres, outage)():
                wait_for_status(answers, (503,))
            wait_for_status(answers, (200, 201))
        assert {it.status_code for name in COMPUTING for it in answers[name]} == {200}
        for response in (it for name in STORING for it in answers[name] if not it.is_success):
            refused(response, "storage_unavailable", status=503)
            assert response.headers["retry-after"]
            assert PASSWORD not in response.text
        for saved in filter(lambda it: it.is_success, answers["save"]):
            assert answer(client.get(saved.headers["location"])) == saved.json()
        assert "The database failed" in replica.log()
        assert PASSWORD not in replica.log()
