"""Columns that are written once for each block of rows: at its top, in its middle or at its end.

A merged cell that is pasted as text leaves its value in the middle of its block. The blocks then
show where the running variable, most often the pressure, starts again.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise

import numpy as np

from solvus.domain.errors import ErrorCode, SolvusError, quoted
from solvus.domain.numerics.arrays import Floats
from solvus.files.numbers import Cell, text_of
from solvus.files.table import Column, Table
from solvus.files.titles import NAMES, RESULTS, STATE, Role

_DITTO = {'"', "''", "\u201d", "\u3003", "ditto"}
_MOST = 0.55


def fill_labels(part: Table, fellows: list[Column], numbers: Callable[[Column], Floats]) -> None:
    """Write each block's label on all its rows. `fellows` are the part's columns that it shares
    with no other."""
    variables = [
        it
        for role in (Role.PRESSURE, Role.DENSITY, Role.TEMPERATURE)
        for it in part.with_role(role)
    ]
    labels = part.with_role(*NAMES) + part.with_role(*STATE, Role.COSOLVENT_FRACTION)
    for column in labels:
        column.cells = _without_ditto(column.cells)
    for column in [it for it in labels if "" in it.cells]:
        # Blocks side by side may be of unequal length.
        others = fellows if column in fellows else part.with_role(*RESULTS) + variables
        rows = _rows_in_use([column, *others])
        cells = [column.cells[i] for i in rows]
        if not _is_by_blocks(cells, column.title.role):
            continue
        if column.title.role is Role.TEMPERATURE and _are_missing(
            cells, [[it.cells[i] for i in rows] for it in {*labels, *variables} - {column}]
        ):
            continue
        running = [
            it
            for it in variables
            if it is not column and not _is_by_blocks([it.cells[i] for i in rows], it.title.role)
        ]
        lines = [part.lines[i] for i in rows]
        restarts = _restarts(numbers(running[0])[rows]) if running else []
        filled = _filled(column, cells, restarts or _after_gaps(lines), lines)
        if column.title.role is Role.COSOLVENT_FRACTION and (
            named := part.with_role(Role.COSOLVENT)
        ):
            filled = _within_names(cells, filled, [named[0].cells[i] for i in rows])
        for row, cell in zip(rows, filled, strict=True):
            column.cells[row] = cell


def _rows_in_use(columns: list[Column]) -> list[int]:
    if any("" not in it.cells for it in columns):
        return list(range(len(columns[0].cells)))
    rows = zip(*(it.cells for it in columns), strict=True)
    return [i for i, row in enumerate(rows) if row.count("") < len(row)]


def _without_ditto(cells: list[Cell]) -> list[Cell]:
    if not _DITTO.isdisjoint(cells):
        for row in range(1, len(cells)):
            cells[row] = cells[row - 1] if cells[row] in _DITTO else cells[row]
    return cells


def _is_by_blocks(cells: Sequence[Cell], role: Role) -> bool:
    """In a column that repeats its value on every row, an empty cell is a missing value."""
    filled = len(cells) - cells.count("")
    if role in (Role.PRESSURE, Role.DENSITY) and filled > _MOST * len(cells):
        return False
    repeats = sum(a == b != "" for a, b in pairwise(cells))
    return filled > 0 and repeats <= 0.2 * filled and len(cells) - filled > (filled > 4)


def _are_missing(cells: list[Cell], others: list[list[Cell]]) -> bool:
    """Where most rows state their own temperature, an empty cell is in a block only if it is
    below one, and something else moves on from the row above."""
    empty = [row for row, cell in enumerate(cells) if cell == ""]
    if len(empty) > (1 - _MOST) * len(cells):
        return False
    return empty[0] == 0 or all(it[row] in ("", it[row - 1]) for it in others for row in empty)


def _restarts(running: Floats) -> list[int]:
    """The rows at which it goes back, if it does so cleanly: never twice in a row."""
    rows = np.flatnonzero(np.isfinite(running))
    steps = np.sign(np.diff(running[rows]))
    back = np.flatnonzero(steps * (np.sign(steps.sum()) or 1) < 0)
    return [] if (np.diff(back) == 1).any() else list(rows[back + 1].tolist())


def _after_gaps(lines: list[int]) -> list[int]:
    gaps = [row for row in range(1, len(lines)) if lines[row] > lines[row - 1] + 1]
    return gaps if len(gaps) < len(lines) / 2 else []


def _filled(column: Column, cells: list[Cell], restarts: list[int], lines: list[int]) -> list[Cell]:
    marks = [row for row, cell in enumerate(cells) if cell != ""]
    starts = _block_starts(column, marks, restarts, len(cells))
    if starts is None:
        line, label = lines[marks[0]], quoted(text_of(cells[marks[0]]))
        detail = (
            f"In {column}, {label} on line {line} may hold from that row down, or stand in the "
            "middle of its block, and the other columns do not show where each block ends. Write "
            "the value on every row, and 0 where there is none of a cosolvent."
        )
        raise SolvusError(ErrorCode.AMBIGUOUS_FILE, detail)
    filled = list(cells)
    for mark, (start, end) in zip(marks, pairwise([*starts, len(cells)]), strict=True):
        filled[start:end] = [cells[mark]] * (end - start)
    return filled


def _block_starts(
    column: Column, marks: list[int], restarts: list[int], size: int
) -> list[int] | None:
    """The first row of each label's block, or None if two readings remain."""
    if marks[0] == 0:
        # A first block of one or two rows has its middle at its top.
        is_short = len(restarts) == len(marks) - 1 > 0 and restarts[0] <= 2
        return (is_short and _centred(marks, restarts, size, must_restart=True)) or marks
    are_at_restarts = set(marks) <= set(restarts)
    if are_at_restarts and column.title.role not in (Role.SOLUTE, Role.SOLVENT):
        return marks  # The rows above the first have none.
    between = [
        restarts[bisect_right(restarts, a) : bisect_right(restarts, b)] for a, b in pairwise(marks)
    ]
    if len(restarts) == len(between) and all(len(it) == 1 for it in between):
        return [0, *restarts]
    if column.title.role in STATE and len(restarts) > len(between):
        return None  # A block has lost its label.
    at_ends = [0, *(it + 1 for it in marks[:-1])]
    if marks[-1] == size - 1 and set(at_ends[1:]) <= set(restarts):
        return at_ends
    return _centred(marks, restarts, size, must_restart=False) or (
        marks if are_at_restarts else None
    )


def _centred(
    marks: list[int], restarts: list[int], size: int, must_restart: bool
) -> list[int] | None:
    """The one way, if there is just one, to cut the rows so that each label is in the middle."""
    # For each label: the rows at which its block can end, with the starts that lead there.
    steps: list[dict[int, list[int]]] = [{0: [0]}]
    for mark, following in pairwise([*marks, size]):
        between = restarts[bisect_right(restarts, mark) : bisect_right(restarts, following)]
        anywhere = [] if must_restart else range(mark + 1, following + 1)
        allowed = [size] if following == size else between or anywhere
        ends: dict[int, list[int]] = {}
        for start in steps[-1]:
            for end in range(2 * mark - start, 2 * mark - start + 3):
                if end in allowed:
                    ends.setdefault(end, []).append(start)
        steps.append(ends)
    starts = [size]
    for ends in reversed(steps[1:]):
        if len(ways := ends.get(starts[-1], [])) != 1:
            return None
        starts += ways
    return starts[:0:-1]


def _within_names(cells: list[Cell], filled: list[Cell], names: list[Cell]) -> list[Cell]:
    """A cosolvent's fraction reaches no further than its name."""
    kept: list[Cell] = []
    for _, group in groupby(range(len(cells)), names.__getitem__):
        rows = list(group)
        written = {cells[row] for row in rows}
        kept += [filled[row] if filled[row] in written else "" for row in rows]
    return kept
