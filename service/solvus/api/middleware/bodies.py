"""Read a request's body whole, within its limits, and hand it on."""

import asyncio
from collections.abc import Callable, Mapping
from urllib.parse import unquote_to_bytes

import numpy as np
from starlette.requests import ClientDisconnect
from starlette.types import Message, Receive, Scope

from solvus.api.middleware.arrival import HEADERS
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.limits import Limits

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_PIECE = 2**20
# Far more than any route takes. Parsed, each costs 20 to 80 times its bytes.
_MOST_CONTAINERS = 100_000


def declared_size(headers: Mapping[bytes, bytes]) -> int | None:
    """None for a chunked body. The server has checked that the length is a number."""
    return None if b"transfer-encoding" in headers else int(headers.get(b"content-length", 0))


def check_size(size: int, limits: Limits) -> None:
    if size > limits.max_body_bytes:
        detail = f"A request's body has at most {limits.max_body_bytes:,} bytes. Split it."
        raise SolvusError(ErrorCode.BODY_TOO_LARGE, detail)


async def read_body(
    receive: Receive, limits: Limits, stall_seconds: float, hold: Callable[[int], None] | None
) -> bytes:
    """`hold` is told the size of each piece, and may refuse it."""
    pieces, size = [], 0
    while True:
        try:
            async with asyncio.timeout(stall_seconds):
                message = await receive()
        except TimeoutError:
            detail = f"No more of the body came for {stall_seconds:g} s."
            raise SolvusError(ErrorCode.BODY_STALLED, detail) from None
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        pieces.append(piece := message.get("body", b""))
        check_size(size := size + len(piece), limits)
        if hold:
            hold(len(piece))
        if not message.get("more_body"):
            return b"".join(pieces)


def out_of_form(scope: Scope, body: bytes) -> bytes:
    """Octave's `webwrite` can send only a form, so JSON may come as its one field, `json`."""
    if not body.startswith(b"json="):
        return body
    headers = scope[HEADERS]
    if not headers.get(b"content-type", b"").startswith(b"application/x-www-form-urlencoded"):
        return body
    headers[b"content-type"] = b"application/json"
    scope["headers"] = [*headers.items()]
    return unquote_to_bytes(body.removeprefix(b"json=").replace(b"+", b" "))


def replaying(body: bytes, receive: Receive) -> Receive:
    """For whoever comes next, and must still see the body. It is not kept once given."""
    waiting: list[Message] = [{"type": "http.request", "body": body}]

    async def again() -> Message:
        return waiting.pop() if waiting else await receive()

    return again


def check_nesting(body: bytes, limits: Limits) -> None:
    """Of JSON, before a parser is let at it."""
    if body.count(b"[") + body.count(b"{") <= limits.max_json_depth:
        return
    if not body[:1000].lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"[", b"{")):
        return  # A file, or no JSON that a route takes.
    marks = body.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
    most = max(_MOST_CONTAINERS, limits.max_metadata_bytes)
    depth, containers, starts_quoted = 0, 0, False
    for start in range(0, len(marks), _PIECE):
        piece = np.frombuffer(marks[start : start + _PIECE], np.uint8)
        quoted = np.logical_xor.accumulate(piece == ord('"')) ^ starts_quoted
        opens = ((piece == ord("[")) | (piece == ord("{"))) & ~quoted
        closes = ((piece == ord("]")) | (piece == ord("}"))) & ~quoted
        depths = depth + np.cumsum(opens.astype(np.int8) - closes)
        depth, containers, starts_quoted = depths[-1], containers + int(opens.sum()), quoted[-1]
        if depths.max() > limits.max_json_depth:
            detail = f"A body's JSON nests at most {limits.max_json_depth} deep."
            raise SolvusError(ErrorCode.TOO_LARGE, detail)
        if containers > most:
            detail = f"A body holds at most {most:,} lists and objects. Send columns, not rows."
            raise SolvusError(ErrorCode.TOO_LARGE, detail)
