"""The service inside this process, so that a command's numbers and checks are the service's own."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from solvus.cli.failure import fail

if TYPE_CHECKING:
    from solvus.client import Client
    from solvus.settings import Settings

# These guard a port, and none is opened here. The limits hold as they do for `serve`.
_NO_PORT: dict[str, Any] = {
    **dict.fromkeys(["write_keys", "write_keys_file", "read_keys", "read_keys_file"]),
    **dict.fromkeys(["allowed_hosts", "cors_origins"], ""),
    "port": 0,
}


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

    from solvus.api.app import create_app
    from solvus.cli.wording import explained
    from solvus.client import Client, SolvusError
    from solvus.store.database import StoreSetupError

    async def answer(request: httpx.Request) -> httpx.Response:
        response = await httpx.ASGITransport(app).handle_async_request(request)
        content = await response.aread()
        return httpx.Response(response.status_code, headers=response.headers, content=content)

    with ExitStack() as stack:
        folder = None if users_store else stack.enter_context(TemporaryDirectory(prefix="solvus-"))
        app = create_app(_settings(folder))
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
        except (UnicodeEncodeError, orjson.JSONEncodeError) as failure:
            if "surrogates" not in str(failure):
                raise
            fail("An argument is not in this terminal's encoding. Write it in ASCII, as in '40 C'.")


def _settings(scratch_folder: str | None) -> "Settings":
    from pydantic import ValidationError
    from sqlalchemy import URL

    from solvus.settings import Settings

    own = dict(_NO_PORT)
    if scratch_folder:
        url = URL.create("sqlite", database=f"{scratch_folder}/scratch.db")
        own["database_url"] = url.render_as_string()
    try:
        return Settings(**own)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        fail(f"Setting {'.'.join(map(str, error['loc']))}: {error['msg']}.")
