"""A whole store as lines of JSON: a heading, the rows of each table, and a checksum.

The tables are read from the database, not from `tables.py`, so that a file of any released schema
is made and read alike.
"""

import base64
import hashlib
import tempfile
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from datetime import UTC, datetime
from typing import Any

import orjson
import sqlalchemy as sa

from solvus import __version__
from solvus.store import tables
from solvus.store.database import Database, StoreSetupError
from solvus.store.migrate import known_revisions, migrate, stored_revision

Row = dict[str, Any]
_FORMAT = "solvus-store"
_ROWS_AT_ONCE = 10  # One may hold many megabytes.


def export_store(database: Database, counts: Counter[str]) -> Generator[bytes, None, None]:
    """Of one moment, while the service goes on. It counts the rows of each table."""
    with database.maintenance(write=False) as connection:
        if not database.is_sqlite:
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        if (revision := stored_revision(connection, database.location)) is None:
            raise StoreSetupError(f"The database {database.location} holds no Solvus store.")
        yield _line({"format": _FORMAT, "schema": revision, "solvus": __version__})
        checksum = hashlib.sha256()
        for table in _tables(connection).values():
            for row in _rows(connection, table):
                checksum.update(line := _line({"table": table.name, "row": row}))
                counts[table.name] += 1
                yield line
        yield _line({"sha256": checksum.hexdigest()})


def import_store(database: Database, lines: Iterable[str]) -> Counter[str]:
    """Into an empty store, whole or not at all. Gives the rows of each table."""
    entries = _entries(lines)
    revision = _revision(next(entries, {}))
    # In a file of its own, the export is checked whole and migrated before the target is touched.
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Database(f"sqlite:///{folder}/import.db")) as staged,
    ):
        migrate(staged, revision)
        with staged.maintenance(write=True) as connection:
            _load(connection, entries)
        migrate(staged)
        migrate(database)
        with staged.maintenance(write=False) as source, database.maintenance(write=True) as target:
            _require_empty(target, database)
            return _copy(source, target)


def _tables(connection: sa.Connection) -> dict[str, sa.Table]:
    """Solvus's own, each after those that it refers to. Another application may have more."""
    schema = sa.MetaData()
    schema.reflect(connection, only=lambda name, _: name in tables.schema.tables)
    return {table.name: table for table in schema.sorted_tables}


def _rows(connection: sa.Connection, table: sa.Table) -> Iterator[Row]:
    query = table.select().order_by(*table.primary_key).execution_options(yield_per=_ROWS_AT_ONCE)
    with connection.execute(query) as result:
        for row in result.mappings():
            yield {str(name): _in_utc(value) for name, value in row.items()}


def _in_utc(value: object) -> object:
    if isinstance(value, datetime):
        return value.replace(tzinfo=value.tzinfo or UTC).astimezone(UTC)
    return value


def _line(entry: Row) -> bytes:
    return orjson.dumps(entry, default=lambda it: base64.b64encode(it).decode()) + b"\n"


def _entries(lines: Iterable[str]) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if line.strip():
            try:
                entry = orjson.loads(line)
            except orjson.JSONDecodeError:
                entry = None
            if not isinstance(entry, dict):
                raise StoreSetupError(f"Line {number} is not as `solvus export` writes one.")
            yield entry


def _revision(heading: Row) -> str:
    if heading.get("format") != _FORMAT:
        raise StoreSetupError("This file was not made by `solvus export`.")
    if (revision := str(heading.get("schema"))) not in known_revisions():
        raise StoreSetupError("This file is from a newer Solvus. Upgrade Solvus.")
    return revision


def _load(connection: sa.Connection, entries: Iterator[Row]) -> None:
    known, checksum = _tables(connection), hashlib.sha256()
    altered = StoreSetupError("The file was changed after it was exported.")
    for entry in entries:
        if "sha256" in entry:
            if entry["sha256"] != checksum.hexdigest() or next(entries, None) is not None:
                raise altered
            return
        try:
            checksum.update(_line(entry))
            table = known[entry["table"]]
            row = {name: _typed(it, table.c[name]) for name, it in entry["row"].items()}
            connection.execute(sa.insert(table), row)
        except sa.exc.OperationalError:
            raise  # Such as a full disk.
        except (LookupError, TypeError, ValueError, AttributeError, sa.exc.StatementError):
            raise altered from None
    raise StoreSetupError("The file is cut short: its last line is missing.")


def _typed(value: Any, column: sa.Column[Any]) -> object:
    if isinstance(column.type, sa.DateTime):
        return datetime.fromisoformat(value)
    return base64.b64decode(value) if isinstance(column.type, sa.LargeBinary) else value


def _require_empty(connection: sa.Connection, database: Database) -> None:
    for table in tables.schema.sorted_tables:
        if not database.is_sqlite:
            connection.exec_driver_sql(f"LOCK TABLE {table.name} IN EXCLUSIVE MODE")
        if connection.scalar(sa.select(sa.exists().select_from(table))):
            raise StoreSetupError(
                f"The database {database.location} has been stored in, and its names and versions "
                "could clash with the file's. Import into a new one."
            )


def _copy(source: sa.Connection, target: sa.Connection) -> Counter[str]:
    counts: Counter[str] = Counter()
    for table in tables.schema.sorted_tables:
        for row in _rows(source, table):
            target.execute(sa.insert(table), row)
            counts[table.name] += 1
        # SQLite's counter follows the numbers that it is given. PostgreSQL's must be told.
        if target.dialect.name != "sqlite" and "sequence" in table.c:
            counter = sa.func.pg_get_serial_sequence(table.name, "sequence")
            target.execute(sa.select(sa.func.setval(counter, sa.func.max(table.c.sequence))))
    return counts
