"""A connection that gives up on a silent server.

libpq waits without end once it is connected, and a frozen server enforces no statement_timeout.
"""

from typing import Any

import psycopg
import sqlalchemy as sa

CONNECT_SECONDS = 5
_PING_SECONDS = 2.0


class ImpatientConnection(psycopg.Connection):
    seconds: float | None = CONNECT_SECONDS
    """For each statement."""

    def wait(self, gen: Any, interval: float = 0.1, timeout: float | None = None) -> Any:
        if timeout is not None:
            return super().wait(gen, interval, timeout)
        try:
            return super().wait(gen, interval, self.seconds)
        except psycopg.errors._WaitTimeout:
            self.close()  # By this SQLAlchemy knows to drop its other connections too.
            raise psycopg.OperationalError(f"no answer within {self.seconds:g} s") from None


def make_impatient(engine: sa.Engine) -> None:
    @sa.event.listens_for(engine, "do_connect")
    def connect(dialect: object, record: object, arguments: Any, options: Any) -> object:
        return ImpatientConnection.connect(*arguments, **options)

    @sa.event.listens_for(engine, "checkin")
    def before_next_ping(connection: ImpatientConnection | None, record: object) -> None:
        if connection is not None:
            connection.seconds = _PING_SECONDS


def begin(connection: sa.Connection, seconds: float | None, write: bool) -> None:
    driver = connection.connection.driver_connection
    assert isinstance(driver, ImpatientConnection)
    driver.seconds = seconds
    if write and seconds is not None:
        # Else the locks of a replica that vanished would be held until TCP gives it up.
        milliseconds = round(6000 * seconds)
        connection.exec_driver_sql(
            f"SET LOCAL idle_in_transaction_session_timeout = {milliseconds}"
        )
