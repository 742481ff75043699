"""Bring a table to the tidy form: parts, each with at most one column for each quantity.

Isotherms side by side, a grid and a column for each solute are all several such parts. A column
that is written once for all, as the pressures of a grid are, belongs to each.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from solvus.files.bands import repeating_blocks
from solvus.files.options import WHAT_IT_HOLDS, ambiguous
from solvus.files.scopes import Scope
from solvus.files.table import Column, Table
from solvus.files.titles import MEASURED, NAMES, RESULTS, STATE, Role

_OF_A_BLOCK = (*STATE, Role.DENSITY, Role.VISCOSITY, Role.COSOLVENT_FRACTION, *NAMES)
_OF_THE_SOLUTE = (Role.MOLAR_MASS, Role.MELTING_TEMPERATURE)


def tidy_parts(table: Table) -> list[Table]:
    parts = [
        replace(table, columns=columns, scope=scope)
        for block in _blocks(table.columns)
        for scope in _scopes(block)
        if (columns := [it for it in block if it.title.scope.agrees_with(scope)])
    ]
    for part in parts:
        for column in part.with_role(*_OF_A_BLOCK):
            part.scope |= column.title.scope
        _keep_one_of_each(part)
    _ignore_shared_properties(parts)
    return parts or [table]


def _blocks(columns: list[Column]) -> list[list[Column]]:
    """Tables side by side: each has its own column of some state, and the same kind of result."""
    by_scope = any(it.title.scope for it in columns if it.title.role in RESULTS)
    keys = {it: _key(it, by_scope) for it in columns if it.title.role in _OF_A_BLOCK}
    repeated = {key for key, count in Counter(keys.values()).items() if count > 1}
    pattern = [
        it.title.role if it.title.role in RESULTS or keys.get(it) in repeated else None
        for it in columns
    ]
    spans = repeating_blocks(pattern)
    blocks: list[list[Column]] = []
    for span in spans:
        # One state in two units begins no second block.
        if not blocks or _measure(blocks[-1]):
            blocks.append([])
        blocks[-1] += columns[span.start : span.stop]
    in_each = repeated.intersection(*(map(keys.get, block) for block in blocks))
    if len(blocks) < 2 or not in_each or len(set(map(_measure, blocks))) > 1:
        return [columns]
    roles = Counter(it.title.role for it in columns)
    names = [it for it in blocks[-1] if it.title.role in (*NAMES, *_OF_THE_SOLUTE)]
    shared = [*columns[: spans[0].start], *(it for it in names if roles[it.title.role] == 1)]
    return [[it for it in columns if it in shared or it in block] for block in blocks]


def _key(column: Column, by_scope: bool) -> tuple[Role, Scope, str]:
    """Equal for columns that give the same variable."""
    title = column.title
    cosolvent = title.subject if title.role is Role.COSOLVENT_FRACTION else ""
    return title.role, title.scope if by_scope else Scope(), cosolvent


def _measure(columns: list[Column]) -> Role | None:
    roles = {it.title.role for it in columns}
    return next((it for it in RESULTS if it in roles), None)


def _scopes(block: list[Column]) -> list[Scope]:
    """One for each series of results. Another measure of the same rows is no further series."""
    scopes: list[Scope] = []
    for role in (*MEASURED, Role.SOLUBILITY):
        for scope in (it.title.scope for it in block if it.title.role is role):
            if not any(scope.agrees_with(it) for it in scopes):
                scopes.append(scope)
    return scopes


def _keep_one_of_each(part: Table) -> None:
    """The same quantity in two units is one column."""
    for role in (*STATE, *NAMES):
        columns = sorted(part.with_role(role), key=_doubts)
        for extra in columns[1:]:
            first = columns[0]
            in_two_units = role in STATE and len({it.title.unit for it in columns}) > 1
            is_settled = first.is_stated or first.title.remoteness < extra.title.remoteness
            if not (in_two_units or extra.cells == first.cells or is_settled):
                remedy = "ignore" if _are_near(first, extra) else WHAT_IT_HOLDS
                cause = f"Both {first} and {extra} give the {role}, and they differ."
                raise ambiguous(cause, "columns", f"{extra.letter}:{remedy}")
            extra.ignore()


def _are_near(one: Column, other: Column) -> bool:
    """As a set point and its reading are."""
    first, second = one.first_numbers(), other.first_numbers()
    return bool(np.all(np.abs(first - second) < 0.01 * np.abs(first)))


def _doubts(column: Column) -> tuple[bool, int, bool]:
    """Beside another pressure, one in a barometer's unit is the room's or the solute's."""
    unit = column.title.unit
    is_barometric = not unit or unit.name in ("torr", "mmHg", "mbar", "hPa")
    return not column.is_stated, column.title.remoteness, is_barometric


def _ignore_shared_properties(parts: list[Table]) -> None:
    """At one pressure, one density or viscosity cannot be that of several isotherms."""
    temperatures: dict[Column, set[object]] = {}
    for part in parts:
        source = part.scope.temperature or next(iter(part.with_role(Role.TEMPERATURE)), None)
        has_pressure = part.scope.pressure or part.with_role(Role.PRESSURE)
        for column in part.with_role(Role.DENSITY, Role.VISCOSITY) if has_pressure else []:
            temperatures.setdefault(column, set()).add((source, part.scope.pressure))
    for column, states in temperatures.items():
        if len(states) > 1:
            column.ignore()
