"""Bring a database to this release's schema, once, however many processes start together."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from solvus.store.database import Database, StoreSetupError

# Not Alembic's default, so that the database can be shared with another application.
VERSION_TABLE = "solvus_schema_version"
_ADVISORY_LOCK = int.from_bytes(b"solvus")


def migrations_folder() -> Path:
    """Inside the package when installed from a wheel; at the root of a checkout otherwise."""
    packaged = Path(__file__).with_name("migrations")
    return packaged if (packaged / "env.py").exists() else Path(__file__).parents[3] / "alembic"


def migrate(database: Database, revision: str = "head") -> None:
    config = Config()
    config.set_main_option("script_location", str(migrations_folder()).replace("%", "%%"))
    try:
        with database.begin(write=True) as connection:
            if not database.is_sqlite:
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_ADVISORY_LOCK)))
            _refuse_newer_schema(connection, config, database.location)
            config.attributes["connection"] = connection
            command.upgrade(config, revision)
    except sa.exc.DBAPIError as failure:
        reason = str(failure.orig).strip().splitlines()[0]
        raise StoreSetupError(f"Cannot use the database {database.location}: {reason}") from None
    if database.is_sqlite:
        _use_write_ahead_log(database)


def _refuse_newer_schema(connection: sa.Connection, config: Config, location: str) -> None:
    context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    if (current := context.get_current_revision()) not in {None, *known}:
        raise StoreSetupError(
            f"The database {location} has schema {current}, from a newer Solvus. Upgrade Solvus; "
            "the database was not changed."
        )


def _use_write_ahead_log(database: Database) -> None:
    """Readers then never wait for a writer. The mode stays with the file. The switch cannot wait
    for a lock, so it is left to the next start when another process holds one."""
    with closing(database.engine.raw_connection()) as raw, suppress(sqlite3.OperationalError):
        raw.cursor().execute("PRAGMA journal_mode = WAL")
