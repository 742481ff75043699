"""The page and its files, with no browser."""

import mimetypes
import posixpath
import re
from pathlib import Path

import pytest

import solvus
from tests.support.contract import refused

FOLDER = Path(solvus.__file__).with_name("web")
# As the IANA registers them.
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def test_the_page_leads_to_every_file_by_relative_addresses(api, monkeypatch):
    monkeypatch.setitem(mimetypes.types_map, ".js", "text/plain")  # As on some Windows machines.
    waiting, found = re.findall(r'(?:src|href)="(web/.*?)"', api.get("/").text), set()
    while waiting:
        if (name := waiting.pop()) in found:
            continue
        found.add(name)
        response = api.get(f"/{name}")
        assert response.headers["content-type"].split(";")[0] == MEDIA_TYPES[Path(name).suffix]
        imports = re.findall(r'from "(.*?)";', response.text)
        waiting += [posixpath.normpath(f"{name}/../{it}") for it in imports]
    files = {f"web/{it.relative_to(FOLDER).as_posix()}" for it in FOLDER.rglob("*.*")}
    assert found == files - {"web/index.html"}


def test_the_policy_allows_nothing_inline_or_foreign(api):
    response = api.get("/")
    assert response.headers["content-type"] == "text/html; charset=utf-8"
    rules = dict(it.split(" ", 1) for it in response.headers["content-security-policy"].split("; "))
    assert rules["default-src"] == rules["frame-ancestors"] == rules["base-uri"] == "'none'"
    assert rules["script-src"] == rules["style-src"] == rules["connect-src"] == "'self'"
    assert rules["require-trusted-types-for"] == "'script'"


@pytest.mark.parametrize("path", ["/", "/web/main.js"])
def test_a_browser_must_ask_whether_its_copy_still_holds(api, path):
    headers = api.get(path).headers
    assert headers["cache-control"] == "no-cache"
    assert api.head(path).headers["etag"] == headers["etag"]
    # A proxy that compresses weakens the tag.
    assert api.get(path, headers={"If-None-Match": f"W/{headers['etag']}"}).status_code == 304
    of_another = api.get("/web/icon.svg").headers["etag"]
    assert api.get(path, headers={"If-None-Match": of_another}).status_code == 200


@pytest.mark.parametrize("name", ["", "core", "index.html", "none.js", "%2e%2e/settings.py"])
def test_nothing_else_is_served(api, name):
    refused(api.get(f"/web/{name}"), "not_found", status=404)
