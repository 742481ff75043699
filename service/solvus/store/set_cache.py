"""Parameter sets that were just read, so that a loop of predictions does not wait on SQL."""

from dataclasses import dataclass
from math import inf
from time import monotonic
from weakref import WeakKeyDictionary

from solvus.domain.errors import SolvusError
from solvus.domain.models.parameter_set import ParameterSet
from solvus.store.collection import PARAMETER_SETS
from solvus.store.database import Database
from solvus.store.documents import parameter_set_from
from solvus.store.records import Record

FRESH_SECONDS = 1.0
"""How long another worker's save or deletion may go unseen. This worker's own show at once."""

_RENEWAL_SECONDS = 0.75 * FRESH_SECONDS
_MOST_KEPT = 256


@dataclass(slots=True)
class _Kept:
    prepared: tuple[Record, ParameterSet]
    writes: int
    read_at: float
    is_being_renewed: bool = False

    def age(self, database: Database) -> float:
        return monotonic() - self.read_at if self.writes == database.writes else inf


_KEPT: WeakKeyDictionary[Database, dict[str, _Kept]] = WeakKeyDictionary()


def if_fresh(database: Database, reference: str) -> tuple[Record, ParameterSet] | None:
    """None asks the caller to read it, by `prepared_set`. One caller is asked a little early, so
    that the others do not all have to read it once it is stale."""
    kept = _KEPT.get(database, {}).get(reference)
    if kept is None or (age := kept.age(database)) >= FRESH_SECONDS:
        return None
    if age >= _RENEWAL_SECONDS and not kept.is_being_renewed:
        kept.is_being_renewed = True
        return None
    return kept.prepared


def prepared_set(database: Database, reference: str) -> tuple[Record, ParameterSet]:
    known = _KEPT.setdefault(database, {})
    if (old := known.get(reference)) and old.age(database) < _RENEWAL_SECONDS:
        return old.prepared
    # Noted before reading, so that a write meanwhile makes this stale.
    writes, now = database.writes, monotonic()
    try:
        with database.transaction() as connection:
            record = PARAMETER_SETS.get(connection, reference, arrays=False)
    except SolvusError:
        known.pop(reference, None)  # Once it is refused, nobody else may get it.
        raise
    if old and old.prepared[0].id == record.id:
        prepared = record, old.prepared[1]
    else:
        prepared = record, parameter_set_from(record)
    if len(known) >= _MOST_KEPT:
        known.clear()
    known[reference] = _Kept(prepared, writes, now)
    return prepared
