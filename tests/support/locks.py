"""Hold a write in hand for as long as a test likes, by locking what it needs in PostgreSQL."""

from contextlib import contextmanager

import psycopg

from tests.support.replicas import wait_until


@contextmanager
def names_locked(database_url):
    """Gives a function that waits until so many saves are held up."""
    with (
        psycopg.connect(database_url) as holder,
        psycopg.connect(database_url, autocommit=True) as watcher,
    ):
        holder.execute("LOCK TABLE name_counters")
        held_up = (
            "SELECT count(*) FROM pg_stat_activity "
            "WHERE datname = current_database() AND wait_event_type = 'Lock'"
        )
        yield lambda count=1: wait_until(lambda: watcher.execute(held_up).fetchone()[0] >= count)
