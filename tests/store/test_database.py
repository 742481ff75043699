from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from solvus.store import tables
from solvus.store.database import Database, StoreSetupError
from solvus.store.migrate import VERSION_TABLE, migrate
from tests.support.contract import answer
from tests.support.servers import free_port, serve_in_thread


def test_the_migrations_make_the_tables_that_the_queries_expect(database_url):
    with closing(Database(database_url)) as database:
        migrate(database)
        migrate(database)
        with database.transaction() as connection:
            context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
            assert compare_metadata(context, tables.schema) == []


def test_simultaneous_starts_migrate_once(database_url):
    def start(_):
        with closing(Database(database_url)) as database:
            migrate(database)
            with database.transaction() as connection:
                return connection.scalar(sa.text(f"SELECT count(*) FROM {VERSION_TABLE}"))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(start, range(4))) == [1] * 4


def test_a_database_from_a_newer_release_is_refused(database_url):
    with closing(Database(database_url)) as database:
        migrate(database)
        with database.transaction(write=True) as connection:
            connection.execute(sa.text(f"UPDATE {VERSION_TABLE} SET version_num = '9999'"))
        with pytest.raises(StoreSetupError, match="newer Solvus"):
            migrate(database)


def test_the_short_postgres_scheme(postgres):
    with serve_in_thread(postgres.new_database().replace("postgresql:", "postgres:")) as client:
        assert answer(client.get("/datasets")) == {"items": [], "next": None}


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("user:hunter2 at somewhere", "cannot be read"),
        ("mysql://user:hunter2@127.0.0.1/x", "does not run on"),
        ("postgresql://user:a@hunter2@127.0.0.1:{port}/x", "%40"),
        ("postgresql://user:a@b/hunter2@127.0.0.1:{port}/x", "%40"),
        ("sqlite://", "in memory"),
        ("postgresql://user:hunter2@127.0.0.1:{port}/x", "Cannot use the database"),
        ("postgresql://user@127.0.0.1:{port}/x?password=hunter2", "Cannot use the database"),
    ],
)
def test_a_bad_url_gets_a_plain_message_without_its_password(url, cause):
    with pytest.raises(StoreSetupError, match=cause) as raised:
        migrate(Database(url.format(port=free_port())))
    assert "hunter2" not in str(raised.value)
