"""Find the tables on a sheet: each header, the notes around it, and the rows under it."""

import re
from itertools import zip_longest

from solvus.files.headers import Header, find_headers
from solvus.files.numbers import Cell, is_bare_number, is_number, is_plain_number, text_of
from solvus.files.options import Options, ambiguous, unreadable
from solvus.files.sheets import Sheet
from solvus.files.table import Subheading, Table
from solvus.files.titles import MEASURED, NAMES, Role

_MOST_TABLES = 500


def find_tables(sheet: Sheet, options: Options) -> list[Table]:
    headers = find_headers(sheet, options)
    if len(headers) > _MOST_TABLES:
        raise unreadable(f"A sheet holds at most {_MOST_TABLES} tables.")
    tables: list[Table] = []
    above = [_as_note(row) for row in sheet.rows[: headers[0].first]] if headers else []
    for header, following in zip_longest(headers, headers[1:]):
        table = _table(sheet, header, following.first if following else None, above, options)
        # What stands between two tables is the title of the second.
        above = table.below
        if following:
            table.below = []
        if following and not table.lines and not above:
            # It is a grid's top row, whose corner says what the grid holds.
            above = [*table.above, *(it.written for it in table.with_role(*MEASURED))]
        titles = [[it.written for it in each.columns] for each in (*tables[-1:], table)]
        if tables and not table.above and titles[0] == titles[1]:
            table.above = tables[-1].above  # The header again, on a new page.
        tables.append(table)
    return tables


def untitled_table(sheet: Sheet, options: Options) -> Table | None:
    """The first rows of numbers, on a sheet with no header that is understood."""
    for index, row in enumerate(sheet.rows):
        if sum(map(is_number, row)) >= 2:
            titles = [text_of(it) for it in sheet.rows[index - 1]] if index else []
            first = index - (len(titles) == len(row))
            header = Header(first, index - 1, [titles if first < index else [""] * len(row)])
            return _table(sheet, header, None, list(map(_as_note, sheet.rows[:first])), options)
    return None


def _table(
    sheet: Sheet, header: Header, end: int | None, above: list[str], options: Options
) -> Table:
    line = sheet.lines[header.first]
    table = Table(sheet, line, header.columns(options), list(filter(None, above)))
    _fill(table, range(header.last + 1, len(sheet.rows) if end is None else end))
    return table


def _as_note(row: list[Cell]) -> str:
    return "\t".join(text_of(cell) for cell in row[:50] if cell != "")[:2000]


def _fill(table: Table, indices: range) -> None:
    sheet, width = table.sheet, len(table.columns)
    rows: list[list[Cell]] = []
    # Where a number is likeliest, and so is looked for first.
    at = next((i for i, it in enumerate(table.columns) if it.title.role in MEASURED), 0)
    for index in indices:
        row = sheet.rows[index]
        filled = len(row) - row.count("")
        if not filled:
            continue
        is_comment = isinstance(row[0], str) and row[0].startswith("# ")
        if is_comment or (_is_prose(row, table) if filled == 1 else not _has_number(row, at)):
            table.headings.append(Subheading(len(rows), sheet.lines[index], _as_note(row)))
            continue
        if sheet.delimiter and any(row[width:]) and not str(row[width]).startswith("#"):
            raise ambiguous(
                f"Line {sheet.lines[index]} has {len(row)} cells under {width} titles, so its "
                "values may be in the wrong columns. A decimal comma, or a name with the "
                "delimiter in it, needs quotation marks; or another delimiter may be meant.",
                "delimiter",
                "semicolon",
            )
        rows.append(row)
        table.lines.append(sheet.lines[index])
    table.below = [it.text for it in table.headings if it.before == len(rows)]
    table.headings = [it for it in table.headings if it.before < len(rows)]
    if sheet.delimiter == " " and not sheet.is_transposed:
        rows = _aligned(table, rows)
    for column, cells in zip_longest(table.columns, list(zip_longest(*rows, fillvalue=""))[:width]):
        column.cells = list(cells or [""] * len(rows))


def _is_prose(row: list[Cell], table: Table) -> bool:
    """A lone cell. A number or a name in its own column opens a block, and is a row like others."""
    index, cell = next((i, it) for i, it in enumerate(row) if it != "")
    if table.sheet.delimiter == " " or index >= len(table.columns):
        return True
    role = table.columns[index].title.role
    return not (
        is_bare_number(cell)
        or (role is Role.TEMPERATURE and is_number(cell) and bool(index))
        or (role in (Role.SOLUTE, Role.SAMPLE) and "=" not in str(cell) and len(str(cell)) < 60)
    )


def _has_number(row: list[Cell], likeliest: int) -> bool:
    if likeliest < len(row) and is_plain_number(row[likeliest]):
        return True
    return any(map(is_plain_number, reversed(row))) or any(map(is_number, row))


def _aligned(table: Table, rows: list[list[Cell]]) -> list[list[Cell]]:
    """Spaces do not show an empty cell. A short row can be placed only if what it lacks is the
    label that its block begins with."""
    width = len(table.columns)
    labels = (*NAMES, Role.TEMPERATURE, Role.COSOLVENT_FRACTION)
    leading = next((i for i, it in enumerate(table.columns) if it.title.role not in labels), 0)
    aligned: list[list[Cell]] = []
    whole = next((row for row in rows if len(row) == width), [])
    for row, line in zip(rows, table.lines, strict=True):
        lacking = width - len(row)
        if lacking > 0:
            is_named = not is_number(row[0])
            before = aligned[-1] if aligned else whole
            repeats = any(row[0] == it for it in before[:lacking])
            in_kelvin = (
                table.columns[lacking - 1].title.role is Role.TEMPERATURE
                and before
                and _is_next_isotherm(row, before, lacking)
            )
            if not before or lacking > leading or is_named or repeats or in_kelvin:
                raise ambiguous(
                    f"Line {line} has {len(row)} cells under {width} titles, and spaces do not "
                    "show which are empty. Write a dash in each, or separate the cells otherwise.",
                    "delimiter",
                    "tab",
                )
        aligned.append([""] * lacking + row)
    return aligned


def _is_next_isotherm(row: list[Cell], before: list[Cell], lacking: int) -> bool:
    """Whether its first number is like a temperature in K, and unlike the last pressure."""
    first, last = (re.match(r"\d*", text_of(it)) for it in (row[0], before[lacking]))
    return bool(
        first and last and first[0] and last[0] and 270 < int(first[0]) < 500 and int(last[0]) < 60
    )
