"""Save and delete datasets and parameter sets, within the caller's transaction."""

import sqlalchemy as sa

from solvus.domain.errors import ErrorCode, SolvusError
from solvus.store import tables
from solvus.store.collection import Collection, Content, Record
from solvus.store.database import take_turn, upsert
from solvus.store.search import digest

DATASETS = Collection("dataset", tables.datasets, tables.dataset_names, tables.dataset_metadata)
PARAMETER_SETS = Collection(
    "parameter set",
    tables.parameter_sets,
    tables.parameter_set_names,
    tables.parameter_set_metadata,
)
_USERS_SHOWN = 20


def add_dataset(connection: sa.Connection, content: Content) -> tuple[str, bool]:
    """The dataset's id, and whether it is new: the same solute, data and metadata are kept once."""
    document = content.document
    identity = [document["solute"], content.arrays["data"], document["metadata"]]
    if definitions := document.get("cosolvent_definitions"):
        identity.append(definitions)
    fingerprint = digest(identity)
    row = DATASETS.new_row(content)
    insert = upsert(connection, tables.datasets).values(**row, fingerprint=fingerprint)
    # The update changes nothing, but it returns the twin and locks it against deletion.
    insert = insert.on_conflict_do_update(
        index_elements=["fingerprint"], set_={"fingerprint": fingerprint}
    )
    dataset_id: str = connection.execute(insert.returning(tables.datasets.c.id)).scalar_one()
    created = dataset_id == row["id"]
    if created:
        DATASETS.index_metadata(connection, dataset_id, content)
    return dataset_id, created


def save_dataset(
    connection: sa.Connection, content: Content, name: str | None
) -> tuple[Record, bool]:
    dataset_id, created = add_dataset(connection, content)
    return _named(connection, DATASETS, dataset_id, name), created


def save_datasets(
    connection: sa.Connection, contents: list[Content], name: str | None
) -> list[tuple[Record, bool]]:
    if len(contents) > 1:
        # Two files that held the same datasets in different orders would deadlock.
        take_turn(connection, b"solvus+")
    return [save_dataset(connection, content, name) for content in contents]


def save_parameter_set(
    connection: sa.Connection, content: Content, name: str | None, dataset_id: str | None
) -> Record:
    if dataset_id is not None:
        held = sa.select(tables.datasets.c.id).filter_by(id=dataset_id)
        if connection.execute(held.with_for_update(read=True, key_share=True)).first() is None:
            raise DATASETS.not_found(dataset_id).at("dataset")  # Deleted while the fit ran.
    row = PARAMETER_SETS.new_row(content)
    insert = sa.insert(tables.parameter_sets)
    connection.execute(insert.values(**row, model=content.document["model"], dataset_id=dataset_id))
    PARAMETER_SETS.index_metadata(connection, row["id"], content)
    return _named(connection, PARAMETER_SETS, row["id"], name)


def delete_dataset(connection: sa.Connection, reference: str) -> None:
    dataset_id = DATASETS.lock_for_deletion(connection, reference)
    users = sa.select(tables.parameter_sets.c.id).filter_by(dataset_id=dataset_id)
    if user_ids := list(connection.scalars(users.limit(_USERS_SHOWN))):
        raise SolvusError(
            ErrorCode.DATASET_IN_USE,
            "Parameter sets were fitted on this dataset. Delete them first; "
            f"GET /parameter-sets?dataset={dataset_id} lists them.",
            ("id",),
            parameter_sets=user_ids,
        )
    connection.execute(sa.delete(tables.datasets).filter_by(id=dataset_id))


def delete_parameter_set(connection: sa.Connection, reference: str) -> None:
    record_id = PARAMETER_SETS.lock_for_deletion(connection, reference)
    connection.execute(sa.delete(tables.parameter_sets).filter_by(id=record_id))


def _named(
    connection: sa.Connection, collection: Collection, record_id: str, name: str | None
) -> Record:
    label = collection.give_name(connection, record_id, name) if name is not None else None
    return collection.get(connection, str(label) if label else record_id)
