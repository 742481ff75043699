"""Let work in only as far as there is room: limits, a bounded queue and a time budget."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar

from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from solvus.api.metrics import Metrics
from solvus.api.middleware import bodies, fast_lane
from solvus.api.middleware.arrival import HEADERS, ROUTE
from solvus.api.problems import problem
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.numerics.time_limit import TIME_LIMIT, OutOfTimeError, TimeLimit
from solvus.limits import LIMITS, MAY_BE_HEAVY, HeavyWorkError
from solvus.settings import Settings

_SMALL_BODY = 2000
_LARGEST_BODIES_HELD = 8
_Value = TypeVar("_Value")


class Queue:
    """Of one worker. A request has a place while it is sent, waits and runs; few have a turn."""

    def __init__(self, settings: Settings, metrics: Metrics) -> None:
        self._places = settings.max_running + settings.max_queued
        self._bytes = _LARGEST_BODIES_HELD * settings.max_body_bytes
        self._turns = asyncio.Semaphore(settings.max_running)
        self._wait_seconds = settings.max_wait_seconds
        self._metrics = metrics

    @contextmanager
    def place(self) -> Iterator[Callable[[int], None]]:
        """Gives a function that holds room for a piece of the body."""
        if not self._places:
            raise _overloaded()
        held = 0

        def hold(size: int) -> None:
            nonlocal held
            if size > self._bytes:
                raise _overloaded()
            self._bytes, held = self._bytes - size, held + size

        self._places -= 1
        try:
            yield hold
        finally:
            self._places, self._bytes = self._places + 1, self._bytes + held

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        try:
            with self._metrics.waiting.track_inprogress():
                async with asyncio.timeout(self._wait_seconds):
                    await self._turns.acquire()
        except TimeoutError:
            raise _overloaded() from None
        try:
            with self._metrics.running.track_inprogress():
                yield
        finally:
            self._turns.release()


def _overloaded() -> SolvusError:
    detail = "Solvus has too much heavy work waiting. Nothing was done; try again shortly."
    return SolvusError(ErrorCode.OVERLOADED, detail)


@contextmanager
def _set(variable: ContextVar[_Value], value: _Value) -> Iterator[None]:
    before = variable.set(value)
    try:
        yield
    finally:
        variable.reset(before)


class Admission:
    def __init__(self, app: ASGIApp, settings: Settings, metrics: Metrics) -> None:
        self._app, self._settings, self._queue = app, settings, Queue(settings, metrics)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        try:
            size = bodies.declared_size(scope[HEADERS])
            bodies.check_size(size or 0, self._settings)
            if size is None or size > _SMALL_BODY:
                await self._admit(scope, receive, send, None)
                return
            body = await self._read(scope, receive, None) if size else b""
            if answer := fast_lane.answer(scope, body, self._settings):
                await answer(scope, receive, send)
            else:
                await self._admit(scope, receive, send, body)
        except SolvusError as refusal:
            await problem(refusal)(scope, receive, send)
        except ClientDisconnect:
            pass

    async def _admit(self, scope: Scope, receive: Receive, send: Send, body: bytes | None) -> None:
        """A small `body` has been read already. A large one must first have a place."""
        with _set(LIMITS, self._settings):
            if body is not None:
                again, receive = bodies.replaying(body, receive), bodies.replaying(body, receive)
                if scope[ROUTE].is_light and await self._at_once(scope, again, send):
                    return
            with self._queue.place() as hold:
                if body is None:
                    receive = bodies.replaying(await self._read(scope, receive, hold), receive)
                async with self._queue.turn():
                    await self._within_budget(scope, receive, send)

    async def _at_once(self, scope: Scope, receive: Receive, send: Send) -> bool:
        """Single points and health checks never wait behind fits. False if this proved heavy."""
        try:
            with _set(MAY_BE_HEAVY, False):
                await self._app({**scope}, receive, send)
        except HeavyWorkError:
            return False
        return True

    async def _read(
        self, scope: Scope, receive: Receive, hold: Callable[[int], None] | None
    ) -> bytes:
        body = await bodies.read_body(
            receive, self._settings, self._settings.max_wait_seconds, hold
        )
        bodies.check_nesting(body := bodies.out_of_form(scope, body), self._settings)
        return body

    async def _within_budget(self, scope: Scope, receive: Receive, send: Send) -> None:
        """The refusal goes out on time. The turn is kept until the work has really stopped."""
        budget, seconds = TimeLimit(), self._settings.time_budget_seconds

        async def refuse_when_late() -> None:
            await asyncio.sleep(seconds)
            if budget.spend():
                detail = f"This took over {seconds:g} s and was stopped. Nothing was stored. "
                late = SolvusError(ErrorCode.TIMED_OUT, detail + "Split it into smaller requests.")
                await problem(late)(scope, receive, send)

        async def send_unless_refused(message: Message) -> None:
            if not budget.waive():
                return
            try:
                async with asyncio.timeout(self._settings.max_wait_seconds):
                    await send(message)
            except TimeoutError:  # A caller who has stopped reading must not keep the turn.
                raise ClientDisconnect from None

        timer = asyncio.create_task(refuse_when_late())
        try:
            # A pipelined request starts with the variables of the one before it.
            with _set(MAY_BE_HEAVY, True), _set(TIME_LIMIT, budget), suppress(OutOfTimeError):
                await self._app(scope, receive, send_unless_refused)
        finally:
            if budget.waive():
                timer.cancel()
            else:
                await timer
