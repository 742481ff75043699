"""Part of an answer: its head alone, or a range of a table's bytes.

Health probes ask for the first. Readers of remote files, such as polars, ask for both.
"""

import re

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from solvus.api.middleware.arrival import HEADERS

_RANGE = re.compile(rb"bytes=(\d{1,18})-(\d{0,18})")


class Parts:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") == "HEAD":
            # The server keeps the method that it read, and so leaves the body out.
            scope = {**scope, "method": "GET"}
        elif scope.get("method") == "GET" and b"=csv" in scope["query_string"]:
            headers = scope[HEADERS]
            # No table has a validator, so a range on a condition is answered whole.
            if b"if-range" not in headers and (
                asked := _RANGE.fullmatch(headers.get(b"range", b""))
            ):
                send = _sending_range(int(asked[1]), int(asked[2] or 2**62) + 1, send)
        await self._app(scope, receive, send)


def _sending_range(start: int, stop: int, send: Send) -> Send:
    """A table is sent in one piece. A range that it does not have is ignored, as HTTP allows."""
    part = slice(None)

    async def send_range(message: Message) -> None:
        nonlocal part
        if message["type"] == "http.response.body":
            message = {**message, "body": message.get("body", b"")[part]}
        elif message["status"] == 200:
            headers = MutableHeaders(scope=message)
            size = int(headers.get("content-length", 0))
            if start < (end := min(stop, size)):
                part, message["status"] = slice(start, end), 206
                headers["content-range"] = f"bytes {start}-{end - 1}/{size}"
                headers["content-length"] = str(end - start)
        await send(message)

    return send_range
