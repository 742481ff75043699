"""What a command needs before its work: the settings, the science, and perhaps the user's store."""

import gc
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any

from solvus.cli.terminal import fail

if TYPE_CHECKING:
    from solvus.settings import Settings
    from solvus.store.database import Database
    from solvus.store.session import Session

# These guard a port, and none is opened here. The limits hold as they do for `serve`.
_NO_PORT: dict[str, Any] = {
    **dict.fromkeys(["write_keys", "write_keys_file", "read_keys", "read_keys_file"]),
    **dict.fromkeys(["allowed_hosts", "cors_origins"], ""),
    "port": 0,
}


def use_one_thread() -> None:
    """The matrices are small, so more threads would only spin. It must precede numpy."""
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")


def read_settings(**given: Any) -> "Settings":
    from pydantic import ValidationError

    from solvus.settings import Settings

    try:
        return Settings(**given)
    except ValidationError as invalid:
        fail(" ".join(_about_setting(error["loc"], error["msg"]) for error in invalid.errors()))


def _about_setting(loc: tuple[str | int, ...], message: str) -> str:
    subject = f"Setting {loc[0]}" if loc else "Settings"
    return f"{subject}: {message.removeprefix('Value error, ')}."


@contextmanager
def open_database(settings: "Settings", timeout: float | None = None) -> Iterator["Database"]:
    from solvus.store.database import Database, StoreSetupError

    try:
        with closing(Database(settings.database_url.get_secret_value(), timeout)) as database:
            yield database
    except StoreSetupError as failure:
        fail(str(failure))


@contextmanager
def users_store() -> Iterator["Session"]:
    from solvus.store.migrate import migrate
    from solvus.store.session import Session

    settings = read_settings(**_NO_PORT)
    with open_database(settings, settings.database_timeout_seconds) as database:
        migrate(database)
        yield Session(database)


@contextmanager
def computing() -> Iterator[None]:
    """The science is loaded, the limits hold, and a refusal ends the command in one line."""
    use_one_thread()
    gc.set_threshold(200_000)  # The usual pace scans the libraries again and again as they load.
    from solvus.domain.fluids.quick_load import load_coolprop_quickly

    load_coolprop_quickly()
    import orjson

    from solvus.calling.errors import SolvusError
    from solvus.cli.wording import explained
    from solvus.limits import LIMITS
    from solvus.local.door import public_errors

    before = LIMITS.set(read_settings(**_NO_PORT))
    try:
        with public_errors():
            yield
    except SolvusError as error:
        fail(explained(error))
    except orjson.JSONEncodeError as failure:
        if "surrogates" not in str(failure):
            raise
        fail("An argument is not in this terminal's encoding. Write it in ASCII, as in '40 C'.")
    finally:
        LIMITS.reset(before)
        gc.freeze()  # Nor need the libraries be scanned at the exit.
