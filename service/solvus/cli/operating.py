"""The commands that run the service and look after its store."""

import os
from typing import Annotated, Any

import typer

from solvus import __version__
from solvus.cli.failure import fail

commands = typer.Typer()


@commands.command()
def serve(
    host: Annotated[
        str | None, typer.Option(help="Address to listen on.", show_default="127.0.0.1")
    ] = None,
    port: Annotated[int | None, typer.Option(help="Port.", show_default="8000")] = None,
    workers: Annotated[int | None, typer.Option(help="Processes.", show_default="1")] = None,
) -> None:
    """Migrate the database of SOLVUS_DATABASE_URL, or a local SQLite file, and serve the API."""
    # The matrices are small, and workers would only fight over cores. It must precede numpy.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    import uvicorn
    from pydantic import ValidationError

    from solvus.settings import Settings, is_loopback
    from solvus.store.database import Database, StoreSetupError
    from solvus.store.migrate import migrate

    flags: dict[str, Any] = {"host": host, "port": port, "workers": workers}
    try:
        settings = Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as invalid:
        fail(" ".join(_about_setting(error["loc"], error["msg"]) for error in invalid.errors()))
    if not (settings.has_keys or settings.allow_open_access or is_loopback(settings.host)):
        fail(
            f"On {settings.host}, anyone who can reach the port could read, store and delete. "
            "Set SOLVUS_WRITE_KEYS or, on a guarded network, SOLVUS_ALLOW_OPEN_ACCESS=true."
        )
    # Each worker migrates too, but here a bad database gives one line and not a traceback.
    try:
        database = Database(settings.database_url.get_secret_value())
        migrate(database)
    except StoreSetupError as failure:
        fail(str(failure))
    database.close()
    typer.echo(f"Solvus {__version__} stores in {database.location}", err=True)
    uvicorn.run(
        "solvus.worker:start",
        factory=True,
        host=settings.host,
        port=settings.port,
        workers=settings.workers,
        # Importing CoolProp holds the interpreter for seconds, which must not count as a hang.
        timeout_worker_healthcheck=60,
    )


def _about_setting(loc: tuple[str | int, ...], message: str) -> str:
    subject = f"Setting {loc[0]}" if loc else "Settings"
    return f"{subject}: {message.removeprefix('Value error, ')}."
