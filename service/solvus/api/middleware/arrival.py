"""Read once what the rest need of a request: its route under any prefix, its headers, its key."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import unquote_to_bytes

from fastapi.routing import APIRoute
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from solvus.api.as_text import plain_address
from solvus.api.routing import is_light

PATH, ROUTE = "solvus.path", "solvus.route"
"""Where the request's scope holds its path without the prefix, and its `Route`."""
HEADERS, QUERY_KEY = "solvus.headers", "solvus.query_key"
"""Where it holds its headers by name, and the `api_key` that was in its query."""
_OWN_SITE = re.compile(rb"https?://[^/]*")


@dataclass(frozen=True)
class Route:
    template: str
    """Of a closed list, so that callers cannot make metrics without end."""
    is_light: bool = True
    may_store: bool = False


_NO_ROUTE = Route("other")


class Routes:
    def __init__(self, routes: Sequence[APIRoute]) -> None:
        self._plain: dict[str, dict[str, Route]] = {}
        self._patterns: dict[re.Pattern[str], dict[str, Route]] = {}
        for route in routes:
            may_store = bool({route.status_code, *route.responses} & {201, 204})
            found = Route(route.path_format, is_light(route), may_store)
            if route.param_convertors:
                by_method = self._patterns.setdefault(route.path_regex, {})
            else:
                by_method = self._plain.setdefault(route.path, {})
            by_method |= dict.fromkeys(route.methods or (), found)

    def find(self, method: str, path: str) -> Route:
        """As the router will. A path that lacks this method is light, as its refusal is."""
        plain = self._plain.get(path)
        if plain and method in plain:
            return plain[method]
        matches = [it for pattern, it in self._patterns.items() if pattern.match(path)]
        if found := next((it[method] for it in matches if method in it), None):
            return found
        other = plain or next(iter(matches), None)
        return Route(next(iter(other.values())).template) if other else _NO_ROUTE


class Arrival:
    def __init__(self, app: ASGIApp, routes: Sequence[APIRoute], prefix: str) -> None:
        self._app, self._routes, self._prefix = app, Routes(routes), prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            method = "GET" if scope["method"] == "HEAD" else scope["method"]
            path = scope["path"]
            if prefix := self._prefix or scope.get("root_path", ""):
                path = self._without(prefix, method, path)
                send = _locating_under(prefix, send)
            scope[HEADERS], scope[QUERY_KEY] = dict(scope["headers"]), _take_query_key(scope)
            if method == "GET":
                path, scope["query_string"] = plain_address(path, scope["query_string"])
            # The framework expects the whole path, whether or not a proxy stripped it.
            scope["root_path"], scope["path"] = prefix, prefix + path
            scope[PATH], scope[ROUTE] = path, self._routes.find(method, path)
        await self._app(scope, receive, send)

    def _without(self, prefix: str, method: str, path: str) -> str:
        if not f"{path}/".startswith(f"{prefix}/"):
            return path
        # Under the prefix /co2, the path /co2/state is one that a proxy has stripped already.
        rest = path.removeprefix(prefix)
        is_known = [self._routes.find(method, it) is not _NO_ROUTE for it in (path, rest)]
        return path if is_known == [True, False] else rest


def _take_query_key(scope: Scope) -> bytes | None:
    """Out of the query, before any route or other log sees it."""
    query, key, others = scope["query_string"], None, []
    if b"api_key" not in query and b"%" not in query:
        return None
    for part in query.split(b"&"):
        name, _, value = part.partition(b"=")
        if unquote_to_bytes(name) == b"api_key":
            key = unquote_to_bytes(value)  # No key has a space, so a plus is itself.
        else:
            others.append(part)
    scope["query_string"] = b"&".join(others)
    return key


def _locating_under(prefix: str, send: Send) -> Send:
    def located(address: bytes) -> bytes:
        # A redirect has the prefix already, but names a scheme and host that may be the proxy's
        # own way in. Without them, it leads where the caller came from.
        if site := _OWN_SITE.match(address):
            return address[site.end() :]
        return prefix.encode() + address

    async def send_located(message: Message) -> None:
        if message["type"] == "http.response.start":
            message["headers"] = [
                (name, located(it) if name == b"location" else it)
                for name, it in message.get("headers", [])
            ]
        await send(message)

    return send_located
