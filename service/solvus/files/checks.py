"""Check a reading against physics: at one state, a solute has one solubility."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from solvus.domain.fluids.conditions import COSOLVENT_PREFIX
from solvus.domain.models.series import numbered
from solvus.domain.numerics.arrays import Floats, Labels, Mask
from solvus.files.found import Block, Columns
from solvus.files.numbers import Cell
from solvus.files.options import WHAT_IT_HOLDS, ambiguous
from solvus.files.table import Column, Table
from solvus.files.table_values import TableValues
from solvus.files.titles import MEASURED, STATE, Role, standard_form
from solvus.files.vocabulary import MARKS
from solvus.store.columns import fractions_in

_REPEATABILITY = 1.15
"""Repeats of one measurement seldom differ by a greater factor."""


def refuse_hidden_variable(
    table: Table, result: Column, columns: Columns, names: Labels, usable: Mask
) -> None:
    """To drop a column that alone tells rows at one state apart would run their series together."""
    remarks = [it for it in table.with_role(Role.IGNORED) if _holds_remarks(it)]
    unknown = [it for it in table.with_role(Role.UNKNOWN) + remarks if len(set(it.cells)) > 1]
    if not unknown or not usable.any():
        return
    rows = np.flatnonzero(usable)
    measured = next(it for name, it in columns.items() if name in MEASURED)[rows]
    fluid = [it[rows] for it in fractions_in(columns).values()]
    fluid += [_codes(it[rows].tolist()) for it in (names, columns.get("solvent", names))]
    temperature, pressure = columns["temperature"][rows], columns["pressure"][rows]
    exact = numbered(*fluid, temperature, pressure)
    # The same nominal state, as 10.1 and 10.2 MPa are.
    nominal = numbered(*fluid, temperature.round(), (np.log(pressure) / 0.04).round())
    for column in unknown:
        levels = _codes([column.cells[row] for row in rows.tolist()])
        # A remark on a row or two is no setting.
        if column in remarks and not _is_ordered(exact, levels, measured, _REPEATABILITY - 1):
            continue
        for states in (exact, nominal):
            if pair := _told_apart(states, levels, measured, is_exact=states is exact):
                first, second = (table.lines[rows[it]] for it in pair)
                cause = (
                    f"Lines {first} and {second} are at one state, and differ in {result}. Only "
                    f"{column}, which is not understood, tells them apart. It may be the solute, "
                    "or a cosolvent as in ethanol (mol%). If such rows are repeats, ignore it."
                )
                raise ambiguous(cause, "columns", f"{column.letter}:{WHAT_IT_HOLDS}")


def _holds_remarks(column: Column) -> bool:
    return not column.is_stated and bool(MARKS["remark"].match(standard_form(column.written)))


def _told_apart(
    states: NDArray[np.intp], levels: Floats, measured: Floats, is_exact: bool
) -> tuple[int, int] | None:
    """Two rows at one state and different levels, if such rows differ by more than repeats do."""
    low, high = _extremes(states, levels)
    is_mixed = (low < high)[states]
    # A setting takes few values. A vial's number differs on every row, and counts for less.
    is_setting, is_usual = levels.max() < len(levels) / 3, is_mixed.mean() >= 0.25
    if not is_mixed.any() or is_exact + is_setting + int(is_usual) < 2:
        return None
    lowest, highest = (it[states][is_mixed] for it in _extremes(states, measured))
    is_systematic = is_exact and is_setting and _is_ordered(states, levels, measured)
    if np.median(highest / lowest) <= _REPEATABILITY and not is_systematic:
        return None
    same = np.flatnonzero(states == states[np.argmax(is_mixed)])
    return same[0], same[np.argmax(levels[same] != levels[same[0]])]


def _codes(labels: Sequence[Cell]) -> Floats:
    codes = {label: code for code, label in enumerate(dict.fromkeys(labels))}
    return np.array([codes[label] for label in labels], dtype=float)


def _extremes(states: NDArray[np.intp], values: Floats) -> tuple[Floats, Floats]:
    lowest, highest = np.full(states.max() + 1, np.inf), np.full(states.max() + 1, -np.inf)
    np.minimum.at(lowest, states, values)
    np.maximum.at(highest, states, values)
    return lowest, highest


def _is_ordered(
    states: NDArray[np.intp], levels: Floats, measured: Floats, least: float = 0.03
) -> bool:
    """Whether the column moves the result one way at every state, as scatter would not."""
    order = np.lexsort((levels, states))
    is_step = (np.diff(states[order]) == 0) & (np.diff(levels[order]) > 0)
    steps = np.diff(np.log(measured[order]))[is_step]
    return len(steps) >= 4 and bool((steps > least).all() or (steps < -least).all())


def refuse_twin_parts(parts: list[tuple[Table, list[Block]]], own: list[Column]) -> None:
    """Tables side by side at the same states differ in something that was not found."""
    if len(parts) < 2:
        return
    by_scope: dict[object, list[tuple[Table, Block]]] = {}
    for part, blocks in parts:
        for block in blocks:
            by_scope.setdefault((part.scope, block.solute.get("name")), []).append((part, block))
    for alike in by_scope.values():
        for (one, first), (other, second) in combinations(alike[:20], 2):
            has_own = any(
                it in own
                for it in one.with_role(Role.TEMPERATURE, Role.COSOLVENT_FRACTION, Role.SOLVENT)
            )
            if one is not other and _overlap(first.columns, second.columns, exactly=has_own):
                left, right = (it.with_role(*MEASURED)[0] for it in (one, other))
                cause = (
                    f"Nothing tells {left} from {right}, which are at the same states. They may be "
                    "of other isotherms or solutes, as in y at 318 K, or y of caffeine."
                )
                raise ambiguous(
                    cause, "columns", *(f"{it.letter}:{WHAT_IT_HOLDS}" for it in (left, right))
                )


def _overlap(first: Columns, second: Columns, exactly: bool) -> bool:
    """With no temperatures of its own, a block can only go on where the other's pressures end."""
    if not exactly:
        return bool(
            first["pressure"].min() < second["pressure"].max()
            and second["pressure"].min() < first["pressure"].max()
        )
    names = [it for it in first if it in (*STATE, "solvent") or it.startswith(COSOLVENT_PREFIX)]
    one, other = (
        set(zip(*(it[name].tolist() for name in names if name in it), strict=True))
        for it in (first, second)
    )
    return len(one & other) > len(one) / 2


def refuse_swapped_cosolvent(table: Table, result: Column, values: TableValues) -> None:
    """A cosolvent's fraction is set, so it takes few values; and it is seldom far the smaller."""
    for column in table.with_role(Role.COSOLVENT_FRACTION):
        # Only a bare y3 is in doubt, which no note explains.
        if column.title.component and not (
            column.title.subject or column.is_stated or result.is_stated
        ):
            found, settings = (values.of(it).values for it in (result, column))
            is_set = 2 * len(np.unique(found)) <= len(np.unique(settings))
            largest = [np.nanmax(it, initial=0) for it in (found, settings)]
            is_larger = result.title.role is Role.MOLE_FRACTION and largest[0] > 5 * largest[1] > 0
            if is_set or is_larger:
                cause = (
                    f"By its number, {result} is the solute's and {column} a cosolvent's. By "
                    "their values it is the other way round."
                )
                titles = f"{result.letter}:NAME (mol/mol)", f"{column.letter}:{WHAT_IT_HOLDS}"
                raise ambiguous(cause, "columns", *titles)
