"""The service inside this process, so that a command's numbers and checks are the service's own."""

import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from solvus.cli.failure import fail

if TYPE_CHECKING:
    from pydantic import SecretStr

    from solvus.client import Client

_log = logging.getLogger(__name__)


@contextmanager
def local_service(*, users_store: bool = False) -> Iterator["Client"]:
    """On a store that is thrown away afterwards, unless the user's own is asked for."""
    # The matrices are small, so more threads would only spin. It must precede numpy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from solvus.domain.fluids.quick_load import load_coolprop_quickly

    load_coolprop_quickly()
    import httpx
    import orjson
    from anyio.from_thread import start_blocking_portal
    from starlette.types import Receive, Scope, Send

    from solvus.api.app import create_app
    from solvus.cli.wording import explained
    from solvus.client import Client, SolvusError
    from solvus.settings import Settings
    from solvus.store.database import StoreSetupError

    async def logged(scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await app(scope, receive, send)
        except Exception:  # As a server does: the answer, a 500, has been sent already.
            _log.exception("Solvus failed on %s", scope["path"])

    async def answer(request: httpx.Request) -> httpx.Response:
        response = await httpx.ASGITransport(logged).handle_async_request(request)
        content = await response.aread()
        return httpx.Response(response.status_code, headers=response.headers, content=content)

    with ExitStack() as stack:
        url = _users_url() if users_store else _scratch_url(stack)
        # Keys and hosts guard a port, and none is opened here, so the other settings are not read.
        app = create_app(Settings.model_construct(database_url=url))
        portal = stack.enter_context(start_blocking_portal())
        try:
            stack.enter_context(portal.wrap_async_context_manager(app.router.lifespan_context(app)))
        except StoreSetupError as failure:
            fail(str(failure))
        transport = httpx.MockTransport(lambda request: portal.call(answer, request))
        try:
            yield stack.enter_context(Client(transport=transport, retries=0, warn=False))
        except SolvusError as error:
            fail(explained(error))
        except (UnicodeEncodeError, orjson.JSONEncodeError):
            fail("An argument is not in this terminal's encoding. Write it in ASCII, as in '40 C'.")


def _scratch_url(stack: ExitStack) -> "SecretStr":
    from pydantic import SecretStr
    from sqlalchemy import URL

    folder = stack.enter_context(TemporaryDirectory(prefix="solvus-"))
    return SecretStr(URL.create("sqlite", database=f"{folder}/scratch.db").render_as_string())


def _users_url() -> "SecretStr":
    from pydantic import SecretStr

    from solvus.settings import Settings

    given = os.environ.get("SOLVUS_DATABASE_URL")
    return SecretStr(given) if given else Settings.model_construct().database_url
