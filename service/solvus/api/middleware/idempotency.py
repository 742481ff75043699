"""Know a repeated write by its Idempotency-Key, before its work is done a second time."""

import hashlib
import re

from starlette.concurrency import run_in_threadpool
from starlette.types import ASGIApp, Receive, Scope, Send

from solvus.api.middleware.arrival import HEADERS, PATH, ROUTE
from solvus.api.middleware.bodies import replaying
from solvus.api.problems import problem
from solvus.api.writing import CLAIM, KEY_PATTERN, replayed
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.store.database import MAY_WRITE, Database
from solvus.store.idempotency import Claim, FirstAnswer, first_answer

_BOUNDARY = re.compile(rb'multipart/.*boundary="?([^";]+)', re.IGNORECASE)


class Idempotency:
    def __init__(self, app: ASGIApp, hours: float) -> None:
        self._app, self._hours = app, hours

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        may_store = scope["type"] == "http" and scope[ROUTE].may_store
        headers = scope[HEADERS] if may_store and MAY_WRITE.get() else {}
        if (key := headers.get(b"idempotency-key")) is None:
            await self._app(scope, receive, send)
            return
        body = (await receive()).get("body", b"")  # Admission has made it one piece.
        try:
            claim = Claim(_checked(key), _digest(scope, headers, body), self._hours)
            first = await run_in_threadpool(_look_up, scope["app"].state.database, claim)
        except SolvusError as refusal:
            await problem(refusal)(scope, receive, send)
            return
        scope[CLAIM] = claim
        await (replayed(first) if first else self._app)(scope, replaying(body, receive), send)


def _checked(key: bytes) -> str:
    if not re.fullmatch(KEY_PATTERN, text := key.decode("latin-1")):
        detail = "An Idempotency-Key is 1 to 200 printable ASCII characters, such as a UUID."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail)
    return text


def _digest(scope: Scope, headers: dict[bytes, bytes], body: bytes) -> str:
    # A form's boundary is drawn anew each time that it is sent.
    if boundary := _BOUNDARY.match(headers.get(b"content-type", b"")):
        body = body.replace(b"--" + boundary[1], b"--")
    digest = hashlib.sha256(ascii([scope["method"], scope[PATH], scope["query_string"]]).encode())
    digest.update(body)
    return digest.hexdigest()


def _look_up(database: Database, claim: Claim) -> FirstAnswer | None:
    try:
        with database.transaction() as connection:
            return first_answer(connection, claim)
    except SolvusError as error:
        # The request may need no storage. If it does, its write looks again.
        if error.code is not ErrorCode.STORAGE_UNAVAILABLE:
            raise
        return None
