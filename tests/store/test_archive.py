"""`solvus export` and `solvus import`."""

import gzip
import json
import subprocess
import sys
from contextlib import closing
from datetime import UTC, datetime

import pytest

from solvus.store.database import Database
from solvus.store.tables import first_answers
from tests.store.test_released_stores import RELEASED, check_still_holds, restore
from tests.support.contract import answer
from tests.support.papers import solubility_fit
from tests.support.replicas import run_solvus
from tests.support.servers import clean_environment, serve_in_thread

ODD = {"note": "naïve \u2028 '; -- 𝄞", "big": 2**62 + 1, "tiny": 5e-324, "z": 1, "a": [None]}
KEY = {"Idempotency-Key": "before the move"}


def moved(url, *arguments):
    status, said = run_solvus(url, *arguments)
    assert status == 0, said
    return said


def everything(client):
    return [
        client.get(f"{route}/{item['id']}").content
        for route in ("/datasets", "/parameter-sets")
        for item in answer(client.get(route, params={"limit": 1000}))["items"]
    ]


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    """Of a store that the first release wrote, and that has not been migrated."""
    folder = tmp_path_factory.mktemp("exported")
    released = json.loads((RELEASED / "0001.json").read_text(encoding="utf-8"))
    restore(url := f"sqlite:///{folder}/old.db", "0001", released["tables"])
    moved(url, "export", folder / "old.jsonl")
    return (folder / "old.jsonl").read_bytes(), released["answers"]


def test_from_sqlite_to_postgresql_and_back(postgres, tmp_path):
    first, last = (f"sqlite:///{tmp_path}/{name}.db" for name in ("first", "last"))
    # Times must not move with the server's zone.
    middle = postgres.new_database() + "?options=-c%20timezone%3DAsia/Kolkata"
    released = json.loads((RELEASED / "0001-every-model.json").read_text(encoding="utf-8"))
    restore(first, "0001", released["tables"])
    body = solubility_fit(name="moved", metadata=ODD)
    with serve_in_thread(first) as client:
        keyed = answer(client.post("/solubility/fit", json=body, headers=KEY), 201)
        answer(client.post("/solubility/fit", json=body), 201)
        assert client.delete("/parameter-sets/moved@2").status_code == 204
        before = everything(client)
        moved(first, "export", tmp_path / "1.jsonl")
    moved(middle, "import", tmp_path / "1.jsonl")
    moved(middle, "export", tmp_path / "2.jsonl.gz")
    said = moved(last, "import", tmp_path / "2.jsonl.gz")
    assert f"and {len(released['tables']['parameter_sets']) + 1} parameter sets" in said
    for url in (middle, last):
        with serve_in_thread(url) as client:
            assert everything(client) == before
            assert answer(client.post("/solubility/fit", json=body, headers=KEY), 201) == keyed
            found = answer(client.get("/parameter-sets", params={"metadata.z": 1}))["items"]
            assert [it["id"] for it in found] == [keyed["id"]]
            # It goes on from there: no version twice, and the newest first.
            new = answer(client.post("/solubility/fit", json=body), 201)
            assert (new["version"], new["dataset_id"]) == (3, keyed["dataset_id"])
            assert answer(client.get("/parameter-sets"))["items"][0]["id"] == new["id"]


def test_an_earlier_schema_through_a_pipe_and_as_powershell_saves_it(exported, tmp_path):
    content, answers = exported
    url = f"sqlite:///{tmp_path}/new.db"
    subprocess.run(
        [sys.executable, "-m", "solvus", "import", "-"],
        input=content.decode().replace("\n", "\r\n").encode("utf-16"),
        env=clean_environment(SOLVUS_DATABASE_URL=url),
        check=True,
    )
    with serve_in_thread(url) as client:
        for route, expected in answers.items():
            check_still_holds(expected, answer(client.get(route)))


def test_a_released_export_with_its_first_answer(database_url):
    """The expected values are what that release answered."""
    moved(database_url, "import", RELEASED / "0002-export.jsonl")
    with closing(Database(database_url)) as database, database.transaction(write=True) as store:
        store.execute(first_answers.update().values(expires_at=datetime(9000, 1, 1, tzinfo=UTC)))
    body = '{"example": "su2008_nabumetone", "model": "chrastil", "name": "kept"}'
    headers = {"Idempotency-Key": "kept", "Content-Type": "application/json"}
    with serve_in_thread(database_url) as client:
        again = answer(client.post("/solubility/fit", content=body, headers=headers), 201)
        assert again["id"] == "8c8d3743-5d62-4c38-8985-2c7ff5bcc780"
        check_still_holds(again, answer(client.get("/parameter-sets/kept@1")))
        at = {"parameter_set": "kept", "temperature": 318.2, "pressure": 17e6}
        expected = {"mole_fraction": 0.0015043721526803145, "upper": 0.0016063254669798476}
        check_still_holds(expected, answer(client.post("/solubility/predict", json=at)))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda it: it[: it.rindex(b'{"sha256')], "cut short"),
        (lambda it: it[: len(it) // 2], "not as `solvus export` writes"),
        (lambda it: gzip.compress(it)[:-200], "damaged"),
        (lambda it: it.replace(b"308.2", b"308.3", 1), "was changed"),
        (lambda it: it.replace(b'"row":{', b'"row":{"x":1,', 1), "was changed"),
        (lambda it: it + it, "was changed"),
        (lambda it: it.replace(b'"0001"', b'"9999"', 1), "newer Solvus"),
        (lambda it: b"", "not made by"),
    ],
)
def test_a_damaged_file_stores_nothing(exported, tmp_path, damage, cause):
    (tmp_path / "file").write_bytes(damage(exported[0]))
    status, said = run_solvus(f"sqlite:///{tmp_path}/new.db", "import", tmp_path / "file")
    assert (status, len(said.splitlines())) == (1, 1)
    assert cause in said
    assert not (tmp_path / "new.db").exists()


def test_nothing_is_overwritten(exported, database_url, tmp_path):
    (file := tmp_path / "file").write_bytes(exported[0])
    for arguments in (["export", file], ["export", file, "--overwrite"]):
        assert run_solvus(database_url, *arguments)[0] == 1  # There is no store yet.
    moved(database_url, "import", file)
    assert "Import into a new one" in run_solvus(database_url, "import", file)[1]
    assert "--overwrite" in run_solvus(database_url, "export", file)[1]
    assert file.read_bytes() == exported[0]
    assert not list(tmp_path.glob(".solvus-export*"))
