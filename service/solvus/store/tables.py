"""The tables as queries see them. Only the migrations in alembic/ create or change them."""

import sqlalchemy as sa

schema = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)


def _record_table(name: str, *own: sa.Column[str]) -> sa.Table:
    """Rows are immutable. `arrays` holds what has a value for each point, so that listing and
    predicting need not read it. JSON rather than JSONB, which reorders keys and rewrites numbers.
    """
    return sa.Table(
        name,
        schema,
        sa.Column("sequence", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        sa.Column("id", sa.String(36), nullable=False, unique=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("solute_key", sa.Text, nullable=False, index=True),
        sa.Column("document", sa.JSON, nullable=False),
        sa.Column("arrays", sa.JSON, nullable=False),
        *own,
        sqlite_autoincrement=True,
    )


datasets = _record_table(
    "datasets", sa.Column("fingerprint", sa.String(64), nullable=False, unique=True)
)
parameter_sets = _record_table(
    "parameter_sets",
    sa.Column("model", sa.Text, nullable=False),
    sa.Column("dataset_id", sa.String(36), sa.ForeignKey("datasets.id"), index=True),
)


def _owner(records: sa.Table) -> sa.Column[str]:
    owner = sa.ForeignKey(records.c.id, ondelete="CASCADE")
    return sa.Column("record_id", sa.String(36), owner, nullable=False, index=True)


def _names_table(name: str, records: sa.Table) -> sa.Table:
    return sa.Table(
        name,
        schema,
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("version", sa.Integer, primary_key=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        _owner(records),
    )


def _metadata_table(name: str, records: sa.Table) -> sa.Table:
    """One row for each searchable key and value, as a digest, so that any length is indexed."""
    return sa.Table(
        name,
        schema,
        sa.Column("digest", sa.String(64), nullable=False),
        _owner(records),
        sa.PrimaryKeyConstraint("digest", "record_id"),
    )


dataset_names = _names_table("dataset_names", datasets)
parameter_set_names = _names_table("parameter_set_names", parameter_sets)
dataset_metadata = _metadata_table("dataset_metadata", datasets)
parameter_set_metadata = _metadata_table("parameter_set_metadata", parameter_sets)

# It outlives deletions, so that `name@2` never comes to mean something else.
name_counters = sa.Table(
    "name_counters",
    schema,
    sa.Column("collection", sa.Text, primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("last_version", sa.Integer, nullable=False),
)

first_answers = sa.Table(
    "first_answers",
    schema,
    sa.Column("key", sa.Text, primary_key=True),
    sa.Column("request_digest", sa.String(64), nullable=False),
    sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False, index=True),
    sa.Column("status", sa.Integer, nullable=False),
    sa.Column("location", sa.Text),
    sa.Column("body", sa.LargeBinary, nullable=False),
)
