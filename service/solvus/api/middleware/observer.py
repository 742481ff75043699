"""Give each request an id, a line in the log and a count, however it ends."""

import logging
import random
import re
from time import perf_counter

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from solvus.api.metrics import Metrics
from solvus.api.middleware.arrival import HEADERS, ROUTE
from solvus.api.problems import CODE_HEADER, own_fault
from solvus.logs import REQUEST_ID, Event

ID_HEADER = "X-Request-ID"
_ID, _CODE = ID_HEADER.lower().encode(), CODE_HEADER.lower().encode()
_FIT_FOR_AN_ID = re.compile(rb"[A-Za-z0-9._:-]{1,128}")
_METHODS = {"GET", "HEAD", "POST", "DELETE", "OPTIONS"}
_CALLER_LEFT = 499  # As nginx logs it.
_log = logging.getLogger("solvus.request")


class Observer:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics
        self._request = Event(_log, "request")
        # An id is no secret, so it need not cost a call of the system.
        self._random = random.Random()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request_id = scope[HEADERS].get(_ID)
        if not (request_id and _FIT_FOR_AN_ID.fullmatch(request_id)):
            request_id = b"%032x" % self._random.getrandbits(128)
        started, status, code = perf_counter(), _CALLER_LEFT, ""

        async def send_with_id(message: Message) -> None:
            nonlocal status, code
            if message["type"] == "http.response.start":
                status, headers = message["status"], message.get("headers", [])
                code = dict(headers).get(_CODE, b"").decode() if status >= 400 else ""
                message["headers"] = [*headers, (_ID, request_id)]
            await send(message)

        before = REQUEST_ID.set(request_id.decode())
        try:
            await self._app(scope, receive, send_with_id)
        except Exception as failure:
            _log.exception("fault")
            if status == _CALLER_LEFT:
                await own_fault(failure)(scope, receive, send_with_id)
        finally:
            self._note(scope, status, code, perf_counter() - started)
            REQUEST_ID.reset(before)

    def _note(self, scope: Scope, status: int, code: str, seconds: float) -> None:
        method, path = scope["method"], scope["path"]
        known_method = method if method in _METHODS else "other"
        self._metrics.count(known_method, scope[ROUTE].template, status, code, seconds)
        # Never the query: a key may be in it, even under a misspelt name.
        fields = {"method": method, "path": path[:500], "status": status}
        if code:
            fields["code"] = code
        fields["seconds"] = round(seconds * 10_000) / 10_000
        fields["client"] = client[0] if (client := scope.get("client")) else None
        self._request.log(logging.WARNING if status >= 500 else logging.INFO, fields)
