"""Find the headers on a sheet, each with all of its rows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from solvus.data.library import library
from solvus.files.bands import (
    Heading,
    are_run_numbers,
    blocks_under,
    corner_titles,
    is_label,
    is_unit_cell,
    joined,
)
from solvus.files.numbers import (
    MISSING,
    Cell,
    is_bare_number,
    is_number,
    is_plain_number,
    plain,
    text_of,
)
from solvus.files.options import WHAT_IT_HOLDS, Options, ambiguous
from solvus.files.scopes import A_PRESSURE, A_TEMPERATURE, with_unit_last
from solvus.files.sheets import Sheet
from solvus.files.table import Column, letter_of
from solvus.files.titles import MEASURED, RESULTS, STATE, TEXT, Role, Title, read_title
from solvus.files.vocabulary import MARKS, in_english

MOST_COLUMNS = 500


@dataclass(frozen=True)
class Header:
    first: int
    last: int
    """Its rows on the sheet, from 0."""
    rows: list[list[str]]

    def columns(self, options: Options) -> list[Column]:
        return [_column(i, it, options) for i, it in enumerate(joined(self.rows, options))]


def _column(index: int, heading: Heading, options: Options) -> Column:
    keys, title = (letter_of(index), heading.text), read_title(heading.text)
    stated = next((options.columns[key] for key in keys if key in options.columns), None)
    scale = next((options.scales[key] for key in keys if key in options.scales), None)
    if stated:
        # To say what a column holds is not to say that it is of another isotherm.
        title = replace(read_title(stated), scope=read_title(stated).scope | title.scope)
    return Column(keys[0], heading.text, title, stated or "", scale, heading.group)


def find_headers(sheet: Sheet, options: Options) -> list[Header]:
    if options.header_line is not None:
        found = [i for i, line in enumerate(sheet.lines) if line == options.header_line]
        return [_whole_header(sheet, it, -1, options) for it in found if sheet.rows[it]]
    headers: list[Header] = []
    for index, row in enumerate(sheet.rows):
        after = headers[-1].last if headers else -1
        has_bands = index > after >= 0 and len(headers[-1].rows) > 1
        if has_bands and (last := _last_block(sheet, index, headers[-1])):
            headers.append(last)
            continue
        if (
            index <= after
            or not 2 <= len(row) <= MOST_COLUMNS
            or not _could_be_titles(row, options)
        ):
            continue
        header = _whole_header(sheet, index, after, options)
        if headers and len(header.rows) == 1 and _is_row_of_labels(header.rows[0]):
            # Further isotherms, under the titles of those above.
            earlier = headers[-1].rows
            if any(map(_is_row_of_labels, earlier)):
                rows = [header.rows[0] if _is_row_of_labels(it) else it for it in earlier]
                header = replace(header, rows=rows)
        if is_header(it.title for it in header.columns(options)):
            headers.append(header)
    return headers


def _last_block(sheet: Sheet, index: int, earlier: Header) -> Header | None:
    """Under isotherms side by side, an odd one may stand alone at the left."""
    row = sheet.rows[index]
    if not row or is_plain_number(row[0]) or len(row) - row.count("") != 1 or not row[0]:
        return None
    label = str(row[0])
    for labels in filter(_is_row_of_labels, earlier.rows):
        second = next(
            i for i, it in enumerate(labels) if it not in ("", labels[0]) or i == len(labels) - 1
        )
        following = sheet.rows[index + 1 : index + 3]
        is_alone = following and not any(it != "" for each in following for it in each[second:])
        if labels[0] and is_alone and _is_row_of_labels([labels[0], label]):
            own = [label, *[""] * (second - 1), *labels[second:]]
            return Header(index, index, [own if it is labels else it for it in earlier.rows])
    return None


def is_header(titles: Iterable[Title]) -> bool:
    roles = {title.role for title in titles}
    has_state = bool(roles & set(STATE)) or Role.DENSITY in roles
    return has_state and (bool(roles & set(RESULTS)) or roles >= set(STATE))


@lru_cache(maxsize=4096)
def _names_a_state(cell: str) -> bool:
    # Translation is slow, and a foreign word for a state is seldom all ASCII.
    text = cell if cell.isascii() else in_english(plain(cell[:100]))
    return bool(MARKS["state"].search(text) or re.search("(?i)druck|dichte|volumique", text))


def _could_be_titles(row: list[Cell], options: Options) -> bool:
    """A quick test. Any numbers must be labels, after the title of the state's other variable."""
    first = row[0]
    if is_plain_number(first) or (is_plain_number(row[1]) and not _names_a_state(str(first))):
        return False
    words: list[str] = []
    numbers = 0
    for cell in row:
        if is_plain_number(cell):
            numbers += 1
            if not words:
                return False
        elif cell and not numbers:
            words.append(str(cell)[:100])
    named = [it for it in words if _names_a_state(it) or it in options.columns]
    if numbers:
        return numbers > 1 and any(_is_state_or_corner(it) for it in named[:3])
    return any(not is_number(it) for it in named) or _is_row_of_labels(words)


def _is_state_or_corner(cell: str) -> bool:
    return read_title(cell).role in (*STATE, Role.DENSITY) or bool(corner_titles(cell))


def _is_row_of_labels(row: list[str]) -> bool:
    """Two or more temperatures, pressures or cosolvents, and nothing else."""
    cells = [it for it in row if it]
    if len(cells) < 2 or any(
        it[-1].isdigit() and "=" not in it and "CO2" not in it for it in cells
    ):
        return False
    kinds = {tuple(map(bool, vars(read_title(it).scope).values())) for it in cells}
    return len(kinds) == 1 and all(is_label(it) and read_title(it).scope for it in cells)


def _whole_header(sheet: Sheet, index: int, after: int, options: Options) -> Header:
    """With the rows of units or labels under it, and those that span its columns above."""
    rows, first, last = [[text_of(cell) for cell in sheet.rows[index]]], index, index
    for following in range(index + 1, min(index + 5, len(sheet.rows))):
        row, titles = [text_of(cell) for cell in sheet.rows[following]], _texts(rows, options)
        if not any(row):
            continue
        if sheet.delimiter == " ":
            row = _units_under(titles, row, sheet.lines[following])
        # A merged cell that reaches down from the row above says nothing new.
        new = [
            cell * (cell != over)
            for cell, over in zip(row, [*rows[-1], *[""] * len(row)], strict=False)
        ]
        if not any(new) or not _continues_header(titles, new):
            break
        rows, last = [*rows, row], following
    for before in range(index - 1, max(index - 5, after), -1):
        row = [text_of(cell) for cell in sheet.rows[before]]
        if not any(row):
            continue
        if sheet.delimiter == " ":
            row = _labels_in(" ".join(row))
        if len(row) > MOST_COLUMNS or not _spans(row, rows, options):
            break
        rows, first = [row, *rows], before
    return Header(first, last, rows)


def _texts(rows: list[list[str]], options: Options) -> list[str]:
    return [it.text for it in joined(rows, options)]


def _labels_in(line: str) -> list[str]:
    """Of a line that is nothing but temperatures, or nothing but pressures."""
    text = with_unit_last(plain(line[:500]))
    for pattern in (A_TEMPERATURE, A_PRESSURE):
        if not pattern.sub("", text).strip():
            return [it[0] for it in pattern.finditer(text)]
    return []


def _spans(row: list[str], lower: list[list[str]], options: Options) -> bool:
    """Whether a row above the titles is part of them, and neither a note nor another table's."""
    cells, headings = [it for it in row if it], joined(lower, options)
    if not any(row[1:]) or len(set(cells)) == 1 < len(cells) == len(row):
        return False
    titles, blocks = [read_title(it.text) for it in headings], blocks_under(headings)
    numbers = [it for it in cells if is_bare_number(it)]
    if numbers and len(numbers) == len(cells) - 1 > 1 and read_title(cells[0]).role in STATE:
        return bool(blocks) or sum(bool(it.text) for it in headings) == 1
    within = {it for it in row[blocks[0].start :] if it} if len(blocks) > 1 else set()
    if numbers:
        return len(numbers) == len(cells) and len(set(cells)) == len(blocks) > 1
    if _is_row_of_labels(row) or 1 < len(within) == len(blocks):
        return True
    if sum(bool(is_label(it) or library().find(it)) for it in within) > 1:
        return True
    if any(it.role in MEASURED for it in titles):
        return False
    whole = [read_title(it) for it in _texts([row, *lower], options)]
    names_labels = blocks and any(read_title(it).role in STATE for it in cells)
    return bool(names_labels) or any(it.role in MEASURED for it in whole)


def _continues_header(titles: list[str], row: list[str]) -> bool:
    filled, roles = [cell for cell in row if cell], [read_title(it).role for it in titles]
    if len(row) > MOST_COLUMNS:
        return False
    if all(map(is_unit_cell, filled)) or _is_row_of_labels(row):
        return True
    if len(filled) == 1:
        # The title of a grid's first column, under that of its first row.
        return bool(row[0]) and read_title(row[0]).role in STATE and Role.LABEL in roles
    if not (numbers := [it for it in filled if is_number(it) and not is_unit_cell(it)]):
        return not any(MISSING.fullmatch(it) and it != "-" for it in filled)
    # A row of data has a number under the state, and a row of labels has none there.
    states = [i for i, role in enumerate(roles) if role in (*STATE, Role.DENSITY)]
    pattern = r"\d{2,3}(?:[.,]\d\d?)?"
    if (
        len(states) > 1
        and set(titles[states[1] :]) <= {"", titles[states[1]]}
        and not set(roles) & set(RESULTS)
    ):
        states, pattern = states[:1], r"[\d.,]+"  # The second state's title spans its values.
    is_data = Role.LABEL in roles or any(
        is_number(it) and not (roles[i] is Role.DENSITY and is_label(it))
        for i in states
        for it in row[i : i + 1]
    )
    are_labels = are_run_numbers(list(filter(is_bare_number, filled))) or all(
        is_label(it) or re.fullmatch(pattern, it) for it in numbers
    )
    return bool(states) and len(numbers) > 1 and are_labels and not is_data


def _units_under(titles: list[str], row: list[str], line: int) -> list[str]:
    """Spaces do not show which titles lack a unit, so each unit goes to one that it suits."""
    if len(row) >= len(titles) or not all(map(is_unit_cell, row)):
        return row
    placed, units = [], list(row)
    for title in titles:
        whole = read_title(f"{title} ({units[0].strip('()[]')})") if units else None
        state = whole and whole.unit and whole.unit.measures == whole.role
        suits = whole and (state or whole.role not in (*TEXT, *STATE))
        placed.append(units.pop(0) if suits else "")
    if units:
        cause = f"It is unclear which columns the units on line {line} belong to."
        raise ambiguous(cause, "columns", f"B:{WHAT_IT_HOLDS}")
    return placed
