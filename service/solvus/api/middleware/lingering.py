"""After an early refusal, take the rest of the body before the connection may close.

Closing a socket with unread bytes resets it, and the caller then loses the answer. nginx makes that
a 502, and counts the replica as down.
"""

import asyncio
from contextlib import suppress

from starlette.types import ASGIApp, Message, Receive, Scope, Send

_LONGEST_SECONDS = 5


class Lingering:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "POST":
            await self._app(scope, receive, send)
            return
        is_unread, is_held_open = True, False

        async def receive_noting_the_end() -> Message:
            nonlocal is_unread
            message = await receive()
            is_unread = message.get("more_body", False)
            return message

        async def send_all_but_the_end(message: Message) -> None:
            nonlocal is_held_open
            if is_unread and message["type"] == "http.response.body":
                # The answer states its length, so the caller has it whole at once.
                message, is_held_open = {**message, "more_body": True}, True
            await send(message)

        await self._app(scope, receive_noting_the_end, send_all_but_the_end)
        if is_held_open:
            with suppress(TimeoutError):
                async with asyncio.timeout(_LONGEST_SECONDS):
                    while is_unread:
                        await receive_noting_the_end()
            await send({"type": "http.response.body"})
