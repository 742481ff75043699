"""The service is killed, or asked to stop, with writes in hand."""

import random
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import httpx
import psycopg

from tests.support.contract import answer
from tests.support.locks import names_locked
from tests.support.papers import solubility_fit
from tests.support.replicas import Replica, run_solvus, wait_until
from tests.support.scraping import metric

KILLS, SOLUTES_A_FILE = 20, 5


def write(client, number):
    """Each touches several tables: a fit with its dataset, name and metadata, or a whole file."""
    key, tag = {"Idempotency-Key": str(number)}, {"write": number}
    if number % 2:
        body = solubility_fit(name=f"set {number % 3}", metadata=tag)
        return client.post("/solubility/fit", json=body, headers=key)
    rows = "".join(f"solute {index},313,20,1e-4\n" for index in range(SOLUTES_A_FILE))
    route = f"/datasets/import?metadata.write={number}"
    return client.post(route, content=f"solute,T/K,p/MPa,y\n{rows}", headers=key)


def stored_by(client, number):
    """Found by their metadata, and each read whole."""
    return [
        answer(client.get(f"{route}/{item['id']}"))
        for route in ("/parameter-sets", "/datasets")
        for item in answer(client.get(route, params={"metadata.write": number}))["items"]
    ]


def check_whole(stored, number, acknowledged):
    if number % 2:
        fitted, dataset = stored
        assert fitted == acknowledged
        assert (dataset["id"], dataset["data"]["mole_fraction"]) == (
            fitted["dataset_id"],
            fitted["measured"],
        )
    else:
        assert stored[::-1] == acknowledged["datasets"]
        assert len(stored) == SOLUTES_A_FILE


def test_sigkill_loses_no_acknowledged_write_and_leaves_none_in_part(postgres):
    url, numbers, chance = postgres.new_database(), count(), random.Random(7)
    acknowledged, cut_off = {}, []

    def write_until_killed(base_url):
        with httpx.Client(base_url=base_url, trust_env=False, timeout=120, verify=False) as client:
            while True:
                number = next(numbers)
                try:
                    acknowledged[number] = answer(write(client, number), 201)
                except httpx.TransportError:
                    return number

    for _ in range(KILLS):
        with ThreadPoolExecutor(3) as pool, Replica(url) as replica:
            before = len(acknowledged)
            writers = [pool.submit(write_until_killed, replica.client.base_url) for _ in range(3)]
            wait_until(lambda before=before: len(acknowledged) > before)
            time.sleep(chance.uniform(0, 0.05))
            replica.process.kill()
            cut_off += [it.result() for it in writers]

    with Replica(url) as replica:
        client = replica.client
        for number, body in acknowledged.items():
            check_whole(stored_by(client, number), number, body)
        # A write that got no answer is there whole or not at all, and its key makes a retry safe.
        for number in cut_off:
            stored, again = stored_by(client, number), write(client, number)
            assert bool(stored) == ("idempotent-replayed" in again.headers)
            check_whole(stored or stored_by(client, number), number, answer(again, 201))
    fits = sum(number % 2 for number in [*acknowledged, *cut_off])
    files = len(acknowledged) + len(cut_off) - fits
    with psycopg.connect(url) as connection:
        totals = connection.execute(
            "SELECT (SELECT count(*) FROM datasets), (SELECT count(*) FROM parameter_sets),"
            " (SELECT count(*) FROM parameter_set_names), (SELECT sum(last_version) FROM "
            "name_counters)"
        )
        assert totals.fetchone() == (fits + SOLUTES_A_FILE * files, fits, fits, fits)


def test_sigterm_finishes_the_requests_in_hand_and_in_the_queue(postgres):
    url = postgres.new_database()
    with Replica(url, max_running=1) as replica, ThreadPoolExecutor(2) as pool:
        client, body = replica.client, solubility_fit(name="last")

        def is_closed():
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", replica.port)) != 0

        with names_locked(url) as wait_for_saves:
            saving = [pool.submit(client.post, "/solubility/fit", json=body) for _ in range(2)]
            wait_for_saves()
            wait_until(lambda: metric(client, "solvus_heavy_waiting") == 1)
            replica.process.terminate()
            wait_until(is_closed)
            assert replica.process.is_alive()
        assert sorted(answer(it.result(), 201)["version"] for it in saving) == [1, 2]
        replica.wait()
        assert {it["level"] for it in replica.records()} == {"info"}


def test_a_database_from_a_newer_release_is_refused_and_left_alone(postgres):
    url = postgres.new_database()
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("CREATE TABLE solvus_schema_version AS SELECT '9999' AS version_num")
        for command in ("serve", "export"):
            status, said = run_solvus(url, command)
            assert (status, len(said.splitlines())) == (1, 1)
            assert "from a newer Solvus" in said
        names = connection.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        assert names.fetchall() == [("solvus_schema_version",)]
