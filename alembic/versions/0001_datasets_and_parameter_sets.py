"""Datasets and parameter sets, with their names and metadata."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    _create_collection(
        "dataset",
        sa.Column("fingerprint", sa.String(64), nullable=False),
        sa.UniqueConstraint("fingerprint", name="uq_datasets_fingerprint"),
    )
    _create_collection(
        "parameter_set",
        sa.Column("model", sa.Text, nullable=False),
        sa.Column("dataset_id", sa.String(36), index=True),
        sa.ForeignKeyConstraint(
            ["dataset_id"], ["datasets.id"], name="fk_parameter_sets_dataset_id"
        ),
    )
    op.create_table(
        "name_counters",
        sa.Column("collection", sa.Text),
        sa.Column("name", sa.Text),
        sa.Column("last_version", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("collection", "name", name="pk_name_counters"),
    )


def _create_collection(noun: str, *own: sa.schema.SchemaItem) -> None:
    records, names, metadata = f"{noun}s", f"{noun}_names", f"{noun}_metadata"

    def owner(table: str) -> sa.Column[str]:
        key = sa.ForeignKey(f"{records}.id", name=f"fk_{table}_record_id", ondelete="CASCADE")
        return sa.Column("record_id", sa.String(36), key, nullable=False, index=True)

    op.create_table(
        records,
        sa.Column("sequence", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        sa.Column("id", sa.String(36), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("solute_key", sa.Text, nullable=False, index=True),
        sa.Column("document", sa.JSON, nullable=False),
        sa.Column("arrays", sa.JSON, nullable=False),
        *own,
        sa.PrimaryKeyConstraint("sequence", name=f"pk_{records}"),
        sa.UniqueConstraint("id", name=f"uq_{records}_id"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        names,
        sa.Column("name", sa.Text),
        sa.Column("version", sa.Integer),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        owner(names),
        sa.PrimaryKeyConstraint("name", "version", name=f"pk_{names}"),
    )
    op.create_table(
        metadata,
        sa.Column("digest", sa.String(64)),
        owner(metadata),
        sa.PrimaryKeyConstraint("digest", "record_id", name=f"pk_{metadata}"),
    )
