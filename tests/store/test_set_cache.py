"""Kept parameter sets, on a clock that the test sets. `empty` is another replica."""

from contextlib import closing

import pytest

from solvus.domain.errors import SolvusError
from solvus.store import set_cache
from solvus.store.database import Database
from solvus.store.set_cache import FRESH_SECONDS, if_fresh, prepared_set
from tests.support.contract import answer
from tests.support.papers import solubility_fit


def test_one_caller_renews_a_set_while_the_others_go_on(empty, database_url, monkeypatch):
    def set_clock(share):
        monkeypatch.setattr(set_cache, "monotonic", lambda: share * FRESH_SECONDS)

    answer(empty.post("/solubility/fit", json=solubility_fit("mst", name="drug")), 201)
    with closing(Database(database_url)) as database:

        def at_hand():
            return [bool(if_fresh(database, "drug")) for _ in range(3)]

        set_clock(0)
        first = prepared_set(database, "drug")[1]
        assert at_hand() == [True, True, True]
        set_clock(0.9)
        assert at_hand() == [False, True, True]
        set_clock(1)  # A renewal that has not come keeps nothing alive.
        assert at_hand() == [False, False, False]
        assert prepared_set(database, "drug")[1] is first
        assert at_hand() == [True, True, True]

        empty.delete("/parameter-sets/drug")
        set_clock(1.9)
        with pytest.raises(SolvusError):
            prepared_set(database, "drug")
        assert at_hand() == [False, False, False]
