"""Keys, host names and origins. Every request goes to a server of the test's own, on loopback."""

import sys

import pytest
from pydantic import ValidationError

from solvus.settings import Settings
from tests.support.contract import OPENAPI, answer, refused
from tests.support.papers import solubility_fit
from tests.support.servers import free_port, serve_in_process, serve_in_thread

WRITE, READ = "w-7Qk2", "r+9Zp/4="
WRITER, READER = {"Authorization": f"Bearer {WRITE}"}, {"X-API-Key": READ}
STATE = "/co2/state?temperature=320&pressure=2e7"
DASHBOARD = "https://dash.example.org"
TABLE = "solute,T/K,p/MPa,y\ncaffeine,313,20,1e-4\n"


@pytest.fixture(scope="module")
def keyed(postgres):
    keys = {"write_keys": f"other, {WRITE}", "read_keys": READ, "cors_origins": DASHBOARD}
    with serve_in_thread(postgres.new_database(), **keys) as client:
        answer(client.post("/solubility/fit", json=solubility_fit(name="a"), headers=WRITER), 201)
        yield client


def test_every_route_but_health_needs_a_key(keyed):
    for path, operations in OPENAPI["paths"].items():
        for method in operations:
            response = keyed.request(method, path.format(id="a", name="a"))
            assert response.status_code == (200 if path.startswith("/health/") else 401), path
    for path in ("/docs", "/openapi.json", "/static-offline-docs/swagger-ui.css"):
        assert keyed.get(path).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [{}, {"X-API-Key": WRITE[:-1]}, {"Authorization": f"Basic {WRITE}"}, {"X-API-Key": b"\xe9"}],
)
def test_a_missing_or_wrong_key(keyed, headers):
    response = keyed.get(STATE, headers=headers)
    assert WRITE[:-1] not in refused(response, "unauthorized", status=401)
    assert response.headers["www-authenticate"] == "Bearer"


def test_a_read_key_computes_and_reads(keyed):
    assert answer(keyed.get(STATE, headers=READER)) == answer(keyed.get(STATE, headers=WRITER))
    assert answer(keyed.get("/parameter-sets/a", headers=READER))["name"] == "a"
    unsaved = keyed.post("/solubility/fit", json=solubility_fit(save=False), headers=READER)
    assert answer(unsaved)["id"] is None
    answer(keyed.post("/datasets/import?dry_run=true", content=TABLE, headers=READER))


def test_a_read_key_changes_nothing(keyed):
    def stored():
        return [answer(keyed.get(it, headers=WRITER)) for it in ("/datasets", "/parameter-sets")]

    before = stored()
    for response in (
        keyed.post("/solubility/fit", json=solubility_fit(name="a"), headers=READER),
        keyed.post("/datasets/import", content=TABLE, headers=READER),
        keyed.delete("/parameter-sets/a", headers=READER),
        keyed.delete("/parameter-sets/a", params={"api_key": READ}),
    ):
        refused(response, "forbidden", status=403)
    assert stored() == before
    # On the same connection, the right is each request's own.
    answer(keyed.post("/datasets/import", content=TABLE, headers=WRITER), 201)


def test_only_a_read_key_may_come_in_the_query(keyed):
    assert answer(keyed.get(f"{STATE}&api_key={READ}"))["phase"] == "supercritical"
    assert answer(keyed.get("/datasets", params={"api_key": READ, "limit": 1}))["items"]
    response = keyed.get(f"{STATE}&api_key={WRITE}")
    assert "only a read key" in refused(response, "unauthorized", status=401)


def test_no_key_reaches_the_log(tmp_path, capsys):
    (tmp_path / "keys").write_text(f"other\r\n{WRITE}\r\n", "utf-16")
    port = free_port()
    with serve_in_process(
        [sys.executable, "-m", "solvus", "serve", "--port", str(port)],
        port,
        tmp_path,
        SOLVUS_DATABASE_URL=f"sqlite:///{tmp_path}/solvus.db",
        SOLVUS_WRITE_KEYS_FILE="keys",
        SOLVUS_READ_KEYS=READ,
    ) as client:
        paths = [f"{STATE}&api_key={READ}", f"{STATE}&api%5Fkey={WRITE}", f"/no?api_key={READ}"]
        paths.append(f"/models?apikey={READ}")
        assert [client.get(path).status_code for path in paths] == [200, 401, 404, 401]
        answer(client.get(STATE, headers=WRITER))
    log = capsys.readouterr().out
    assert log.count('"path": "/co2/state"') == 3
    assert WRITE not in log
    assert "9Zp" not in log


def test_a_listed_site_may_call_from_a_browser(keyed):
    asking = {
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "x-api-key",
    }
    for origin, allowed in ((DASHBOARD, DASHBOARD), ("https://other.example", None)):
        for response in (
            keyed.options("/co2/state", headers={"Origin": origin, **asking}),
            keyed.get(STATE, headers={"Origin": origin}),
        ):
            assert response.headers.get("access-control-allow-origin") == allowed


@pytest.mark.parametrize("host", ["other.example", "localhost.other.example:80", "127.0.0.1.x"])
def test_without_keys_a_foreign_host_is_refused(api, keyed, host):
    refused(api.get(STATE, headers={"Host": host}), "foreign_host", status=403)
    answer(api.get("/health/live", headers={"Host": host}))
    answer(keyed.get(STATE, headers={"Host": host, **READER}))


@pytest.mark.parametrize("origin", ["https://other.example", "null", "http://127.0.0.1:1"])
def test_without_keys_a_foreign_page_cannot_write(api, origin):
    response = api.post("/datasets/import", content=TABLE, headers={"Origin": origin})
    refused(response, "foreign_origin", status=403)


def test_without_keys_its_own_and_listed_names_are_served(tmp_path):
    listed = {"allowed_hosts": "Solvus.example", "cors_origins": DASHBOARD}
    with serve_in_thread(f"sqlite:///{tmp_path}/solvus.db", **listed) as client:
        for host in ("localhost:8000", "[::1]:8000", "solvus.EXAMPLE"):
            answer(client.get(STATE, headers={"Host": host, "Origin": f"http://{host}"}))
        answer(client.get(STATE, headers={"Origin": DASHBOARD}))
        proxied = {"Origin": "https://proxy.example", "Sec-Fetch-Site": "same-origin"}
        answer(client.get(STATE, headers=proxied))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"write_keys": ","}, "only keys"),
        ({"read_keys": "# for the dashboard\nsecret"}, "only keys"),
        ({"write_keys_file": "secret"}, "cannot be read"),
        ({"write_keys": "secret", "read_keys": "secret"}, "both"),
        ({"cors_origins": "*"}, "any web page"),
        ({"cors_origins": f"{DASHBOARD}/"}, "no path"),
        ({"allowed_hosts": "solvus.example:8000"}, "port"),
    ],
)
def test_doubtful_settings_are_refused_without_quoting_keys(settings, cause):
    with pytest.raises(ValidationError, match=cause) as refusal:
        Settings(**settings)
    assert "secret" not in str(refusal.value)
