"""Who may call: the holder of a key or, where there are no keys, this machine's own user."""

import hashlib
import hmac

from starlette.types import ASGIApp, Receive, Scope, Send

from solvus.api.middleware.arrival import HEADERS, PATH, QUERY_KEY
from solvus.api.problems import problem
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.settings import Settings, is_loopback, items_of
from solvus.store.database import MAY_WRITE

Headers = dict[bytes, bytes]
_HEALTH = ("/health/live", "/health/ready")
# A browser cannot send a key for these, and they hold only what is published.
_PAGES = ("", "/", "/docs", "/docs/", "/openapi.json")
_PAGE_FILES = ("/static-offline-docs/", "/web/")
SECURITY_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer"},
    "header": {"type": "apiKey", "in": "header", "name": "X-API-Key"},
    "query": {"type": "apiKey", "in": "query", "name": "api_key", "description": "A read key."},
}


class Access:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._write_keys = [_digest(key.encode()) for key in settings.keys["write"]]
        self._read_keys = [_digest(key.encode()) for key in settings.keys["read"]]
        self._has_keys = settings.has_keys
        self._hosts = set(items_of(settings.allowed_hosts))
        self._checks_host = bool(self._hosts) or not (self._has_keys or settings.allow_open_access)
        self._origins = set(items_of(settings.cors_origins))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope[PATH] in _HEALTH:
            await self._app(scope, receive, send)
            return
        try:
            may_write = self._admit(scope[PATH], scope[HEADERS], scope[QUERY_KEY])
        except SolvusError as refusal:
            await problem(refusal)(scope, receive, send)
            return
        before = MAY_WRITE.set(may_write)
        try:
            await self._app(scope, receive, send)
        finally:
            MAY_WRITE.reset(before)

    def _admit(self, path: str, headers: Headers, query_key: bytes | None) -> bool:
        """Whether the caller may store and delete. Raises if it may do nothing."""
        host = headers.get(b"host", b"localhost").decode("latin-1").lower()
        if self._checks_host:
            self._check_host(host)
        if not self._has_keys:
            self._check_origin(headers, host)
            return True
        if path in _PAGES or path.startswith(_PAGE_FILES):
            return False
        return self._check_key(headers, query_key)

    def _check_host(self, host: str) -> None:
        """A web page can point a name of its own at this machine, and call it as its own site."""
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        if name not in self._hosts and not is_loopback(name):
            detail = "Solvus does not answer under this host name. See SOLVUS_ALLOWED_HOSTS."
            raise SolvusError(ErrorCode.FOREIGN_HOST, detail)

    def _check_origin(self, headers: Headers, host: str) -> None:
        # The browser's own word for the same site holds behind a proxy that rewrites the host.
        if b"origin" not in headers or headers.get(b"sec-fetch-site") == b"same-origin":
            return
        origin = headers[b"origin"].decode("latin-1").lower()
        if origin not in (f"http://{host}", f"https://{host}", *self._origins):
            detail = "Pages of other sites may not call Solvus. See SOLVUS_CORS_ORIGINS."
            raise SolvusError(ErrorCode.FOREIGN_ORIGIN, detail)

    def _check_key(self, headers: Headers, query_key: bytes | None) -> bool:
        scheme, _, token = headers.get(b"authorization", b"").partition(b" ")
        bearer = token.strip() if scheme.lower() == b"bearer" else None
        if not (key := headers.get(b"x-api-key") or bearer or query_key):
            detail = "Send a key, as `Authorization: Bearer <key>` or `X-API-Key: <key>`."
        elif query_key and _is_among(query_key, self._write_keys):
            detail = "An address can be logged on its way, so `api_key` takes only a read key."
        elif _is_among(key, self._write_keys):
            return True
        elif _is_among(key, self._read_keys):
            return False
        else:
            detail = "This key is not known."
        raise SolvusError(ErrorCode.UNAUTHORIZED, detail)


def _digest(key: bytes) -> bytes:
    """Of one length, so that comparing shows nothing of a key's."""
    return hashlib.sha256(key).digest()


def _is_among(key: bytes, digests: list[bytes]) -> bool:
    digest = _digest(key)
    return sum(hmac.compare_digest(digest, it) for it in digests) > 0
