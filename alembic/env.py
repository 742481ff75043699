"""Alembic's entry point. `solvus.store.migrate` hands it a connection that holds the lock."""

from alembic import context

from solvus.store.migrate import VERSION_TABLE

context.configure(connection=context.config.attributes["connection"], version_table=VERSION_TABLE)
with context.begin_transaction():
    context.run_migrations()
