"""Stand upright a table that has its titles down the side, and a column for each point."""

from dataclasses import replace
from itertools import takewhile, zip_longest

from solvus.files.bands import is_label, is_unit_cell
from solvus.files.headers import MOST_COLUMNS, is_header
from solvus.files.numbers import Cell, is_bare_number, is_number, text_of
from solvus.files.sheets import Sheet
from solvus.files.titles import MEASURED, NAMES, RESULTS, STATE, UNUSED, Role, Title, read_title


def upright(sheet: Sheet) -> Sheet:
    """The sheet itself, unless it is transposed. Then its `lines` count its columns."""
    if len(sheet.rows) > MOST_COLUMNS:
        return sheet
    leads = {i: _lead(row) for i, row in enumerate(sheet.rows)}
    series = [
        i for i, row in enumerate(sheet.rows) if sum(map(is_number, row[len(leads[i]) :][:50])) > 1
    ]
    titled = {i: _title(leads[i]) for i in series if any(leads[i])}
    roles = {it.role for it in titled.values()}
    # An upright table has rows that begin with a number; a grid has some, under its header.
    is_turned = len(titled) == len(series) and roles & set(RESULTS) and is_header(titled.values())
    if not is_turned or sum(it.role in UNUSED for it in titled.values()) > len(titled) / 2:
        return sheet
    first, last, width = series[0], series[-1], len(leads[series[0]])
    while first and _belongs(sheet.rows[first - 1], width):
        first -= 1
    while last + 1 < len(sheet.rows) and sum(it != "" for it in sheet.rows[last + 1]) > 2:
        last += 1
    turned = _turned(sheet.rows[first : last + 1], width)
    above, below = sheet.rows[:first], sheet.rows[last + 1 :]
    rows = [*map(_as_one_cell, above), *turned, *map(_as_one_cell, below)]
    numbers = [*[0] * len(above), *range(len(turned)), *[0] * len(below)]
    return replace(sheet, rows=rows, lines=numbers, is_transposed=True)


def _lead(row: list[Cell]) -> list[str]:
    """The cells before a row's numbers: its title, with perhaps a label and a unit."""
    lead = list(takewhile(_is_text, map(text_of, row[:4])))
    # After the title of a state, a label is a value: "T, 308 K, 318 K".
    is_state = any(read_title(it).role in STATE for it in lead[:1])
    return lead[:1] if is_state and any(map(is_label, lead[1:])) else lead


def _is_text(cell: str) -> bool:
    if is_bare_number(cell):
        return False
    return (
        not is_number(cell) or is_label(cell) or is_unit_cell(cell) or bool(read_title(cell).power)
    )


def _title(lead: list[str]) -> Title:
    titles = [read_title(it) for it in lead if it and not is_unit_cell(it)] or [read_title("")]
    return next((it for it in reversed(titles) if it.role not in UNUSED), titles[0])


def _belongs(row: list[Cell], width: int) -> bool:
    """A row of names, or the heading of the first block."""
    cells = [text_of(it) for it in row if it != ""]
    if len(cells) == 1:
        return is_label(cells[0])
    named = (*NAMES, Role.SAMPLE, *STATE)
    return len(cells) > 1 and (read_title(cells[0]).role in named or not any(row[:width]))


def _turned(rows: list[list[Cell]], width: int) -> list[list[Cell]]:
    """A heading between the rows comes to span the columns that they turn into."""
    columns: list[list[Cell]] = []
    heading: Cell = ""
    for row in rows:
        cells = [it for it in row if it != ""]
        if len(cells) == 1 and not (
            any(row[width:]) or read_title(text_of(cells[0])).role in (*MEASURED, Role.SOLUBILITY)
        ):
            heading = cells[0]
        elif cells:
            is_named = not any(row[:width]) and all(is_label(text_of(it)) for it in cells)
            of_state = "T" if read_title(text_of(cells[0])).scope.temperature else "P"
            columns.append([heading, of_state, *row[1:]] if is_named else [heading, *row])
            heading = ""
    return [list(it) for it in zip_longest(*columns, fillvalue="")]


def _as_one_cell(row: list[Cell]) -> list[Cell]:
    return ["\t".join(text_of(it) for it in row if it != "")]
