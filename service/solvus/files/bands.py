"""Join the rows of a header, each of which may span columns, into one title for each column."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from solvus.files.numbers import is_bare_number, plain, read_numbers
from solvus.files.options import Options, ambiguous
from solvus.files.title_units import POWER
from solvus.files.titles import (
    MEASURED,
    RESULTS,
    STATE,
    UNUSED,
    Role,
    Title,
    read_title,
    standard_form,
)
from solvus.files.vocabulary import MARKS, in_english
from solvus.units.reading import is_unit

_NUMBERED = re.compile(r"(?<![^\W\d])([TtPpySρ])_?(\d)(?!\d)")  # noqa: RUF001


@dataclass(frozen=True)
class Heading:
    text: str
    group: str = ""
    """What spans it and is not understood: most often a solute's name."""


def repeating_blocks(keys: Sequence[Hashable]) -> list[range]:
    """Where a pattern repeats, as in T | P y | P y: each block begins with the first key that
    comes again. A key of None never counts."""
    counts = Counter(keys)
    lead = next((key for key in keys if key is not None and counts[key] > 1), None)
    starts = [i for i, key in enumerate(keys) if key == lead and lead is not None]
    return [range(*it) for it in pairwise([*starts, len(keys)])]


def blocks_under(headings: list[Heading]) -> list[range]:
    """The runs of columns that a cell of the row above may span."""

    def key(text: str) -> Hashable:
        title = read_title(text)
        return (
            (text or None)
            if title.role in UNUSED
            else (title.role, title.scope, title.subject, title.is_repeat and text)
        )

    if blocks := repeating_blocks([key(it.text) for it in headings]):
        return blocks
    labels = [i for i, it in enumerate(headings) if is_label(it.text) or is_bare_number(it.text)]
    return [range(labels[0], labels[-1] + 1)] if len(labels) > 1 else []


def is_label(cell: str) -> bool:
    return read_title(cell).role is Role.LABEL


def is_unit_cell(cell: str) -> bool:
    text = in_english(plain(cell[:100]))
    is_wrapped = text[:1] + text[-1:] in ("()", "[]") and not is_bare_number(text)
    is_power = bool(POWER.search(text)) and not is_bare_number(text) and not is_label(cell)
    has_power = is_power and read_title(cell).role not in MEASURED
    return is_unit(text.lstrip("/")) or text in ("-", "1") or is_wrapped or has_power


def joined(rows: list[list[str]], options: Options) -> list[Heading]:
    """From the lowest row up, since its repeats show how far the cells above it reach."""
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    *upper, lowest = [*rows[:-1], *_without_corner(rows[-1])]
    lowest = _as_runs(lowest) if upper else lowest
    headings = [Heading(it) for it in _without_block_numbers(lowest)]
    for row in reversed(upper):
        row = _as_labels(row, headings, options)
        triples = zip(row, _spread(row, headings), headings, strict=True)
        headings = [
            _under(over, it, options) if it.text not in ("", "-", "1") else Heading(own)
            for own, over, it in triples
        ]
    if not any(read_title(it.text).role is Role.TEMPERATURE for it in headings):
        headings = [Heading(_as_isotherm(it.text, options), it.group) for it in headings]
    return _with_first_title(headings)


def are_run_numbers(cells: list[str]) -> bool:
    return len(cells) > 1 and cells == [str(it + 1) for it in range(len(cells))]


def _as_runs(row: list[str]) -> list[str]:
    """Under a quantity, 1, 2 and 3 number its repeats."""
    if not are_run_numbers([it for it in row if is_bare_number(it)]):
        return row
    return [f"run {it}" if it.isdigit() else it for it in row]


def _without_block_numbers(row: list[str]) -> list[str]:
    """Titles that come again may be numbered: P1, y1, P2, y2; or as pandas does, y, y.1, y.2."""
    row = [it[:-2] if re.search(r"\D\.\d$", it) and it[:-2] in row else it for it in row]
    numbers: dict[str, list[str]] = {}
    for found in filter(None, map(_NUMBERED.search, row)):
        numbers.setdefault(found[1].lower(), []).append(found[2])
    blocks = numbers.get("p", [])
    if (
        len(numbers) > 1
        and are_run_numbers(blocks)
        and all(it == blocks for it in numbers.values())
    ):
        return [_NUMBERED.sub(r"\1", it, count=1) for it in row]
    return row


def _without_corner(row: list[str]) -> list[list[str]]:
    """A grid's corner, "T (K) \\ P (MPa)", titles the first column and then the first row."""
    at, corner = next(((i, it) for i, it in enumerate(row) if it), (0, ""))
    before, after = row[:at], row[at + 1 :]
    if any(is_bare_number(it) or is_label(it) for it in after) and (
        titles := corner_titles(corner)
    ):
        return [[*before, titles[1], *after], [*before, titles[0], *[""] * len(after)]]
    return [row]


def corner_titles(cell: str) -> tuple[str, str] | None:
    for cut in re.finditer(r"\\+|[/|]|\s+", cell[:100]):
        down, across = cell[: cut.start()].strip(), cell[cut.end() :].strip()
        is_whole = not across.startswith(("(", "["))  # A unit belongs to the title before it.
        if is_whole and {read_title(down).role, read_title(across).role} == set(STATE):
            return down, across
    return None


def _as_labels(row: list[str], lower: list[Heading], options: Options) -> list[str]:
    """In a row such as "P (MPa), 10, 12" above other titles, the first tells what the rest are."""
    at, first = next(((i, it) for i, it in enumerate(row) if it), (0, ""))
    rest = [it for it in row[at + 1 :] if it]
    has_own_column = not lower[at].text or lower[at].text == first or is_unit_cell(lower[at].text)
    if rest and not has_own_column and all(_is_value_of(first, it) for it in rest):
        return [_label(first, it, options) if it and i > at else "" for i, it in enumerate(row)]
    return [_as_isotherm(it, options) if is_bare_number(it) else it for it in row]


def _is_value_of(title: str, cell: str) -> bool:
    role = read_title(title).role
    return role in STATE and (
        is_bare_number(cell) or (is_label(cell) and bool(getattr(read_title(cell).scope, role)))
    )


def _label(title: str, number: str, options: Options) -> str:
    read = read_title(title)
    if is_label(number):
        return number
    value = read_numbers([number], options.decimal_mark, None).values[0]
    number = f"{value:.12g}"
    stated = options.pressure_unit if read.role is Role.PRESSURE else options.temperature_unit
    if unit := stated or (read.unit and read.unit.name):
        return f"{number} {unit}"
    if read.role is Role.PRESSURE:
        raise ambiguous("The pressures in the header have no unit.", "pressure_unit", "UNIT")
    return _as_isotherm(number, options)


def _spread(row: list[str], headings: list[Heading]) -> list[str]:
    """What spans each column. With a cell for each block, a cell spans its block, wherever in it
    it stands. Otherwise it spans the empty cells to its right."""
    spread: list[str] = []
    for cell in row:
        spread.append(cell or (spread[-1] if spread else ""))
    if not (blocks := blocks_under(headings)):
        return spread
    cells = [(i, it) for i, it in enumerate(row) if it and headings[i].text]
    labels = [it for _, it in cells if is_label(it)]
    within = [it for i, it in cells if i >= blocks[0].start]
    if spanning := next((it for it in (labels, within) if len(it) == len(blocks)), None):
        spread = ["" if is_label(it) else it for it in spread]
        for block, cell in zip(blocks, spanning, strict=True):
            spread[block.start : block.stop] = [cell] * len(block)
    return spread


def _under(over: str, heading: Heading, options: Options) -> Heading:
    """One column's title, with what the cell that spans it adds."""
    if over in ("", heading.text):
        return heading
    over, under, group = _without_mark(over), _without_mark(heading.text), heading.group
    upper, lower = read_title(over), read_title(under)
    if _is_value_of(over, under):
        return Heading(_label(over, under, options), group)
    if is_unit_cell(under):
        is_bare = plain(under)[0] not in "([/*x"
        return Heading(f"{over} ({under})" if is_bare else f"{over} {under}", group)
    # A name may stand above its quantity, or below its isotherm.
    if upper.role is Role.UNKNOWN and not (upper.unit or upper.power or lower.role in UNUSED):
        return Heading(f"{under} {over}" if upper.scope else under, group or over)
    if upper.role is Role.LABEL and lower.role is Role.UNKNOWN and not is_bare_number(under):
        return Heading(over, under)
    if _need_each_other(upper, lower) or (
        lower.role in RESULTS and MARKS["calculated"].match(over)
    ):
        is_only_a_unit = upper.role is Role.UNKNOWN and upper.unit
        return Heading(f"{under} {over}" if is_only_a_unit else f"{over} {under}", group)
    if upper.is_gauge and upper.role is lower.role is Role.PRESSURE:
        under = f"{under} gauge"
    name = upper.subject if upper.role in MEASURED and lower.role in RESULTS else ""
    return Heading(f"{under} {_named_states(over)}".strip(), group or name)


def _need_each_other(upper: Title, lower: Title) -> bool:
    """The lower names no quantity, or lacks the unit or the power of ten that the upper has."""
    if lower.role in (*UNUSED, Role.LABEL, Role.SOLUBILITY):
        return True
    adds = upper.power or upper.logarithm or (upper.unit and not lower.unit)
    return bool(adds) and lower.role in RESULTS and upper.role in (*RESULTS, Role.UNKNOWN)


def _without_mark(cell: str) -> str:
    """A footnote's mark is known as one only at a title's end."""
    bare = standard_form(cell)
    return cell if bare == in_english(plain(cell)) else bare


def _named_states(title: str) -> str:
    scope = read_title(title).scope
    cosolvent = "pure CO2" if scope.cosolvent == "none" else scope.cosolvent
    return " ".join(filter(None, (scope.temperature, scope.pressure, cosolvent)))


def _as_isotherm(title: str, options: Options) -> str:
    """A title that ends in a bare temperature is given its unit."""
    title = re.sub(r"^(.*?\by_?2?) ?\(([23]\d\d[.,]\d+)\)$", r"\1 \2", title)
    found = re.search(r"(?:^|\s|=)(\d{2,3})(?:[.,]\d+)?$", title)
    if not found or (POWER.fullmatch(found[0].strip()) and found.start()) or found[0] == " 12":
        return title
    read = read_title(title)
    if read.scope.temperature or read.scope.pressure or read.is_repeat or read.power:
        return title
    if not (unit := options.temperature_unit) and 87 < int(found[1]) < 250:
        return title
    rest = re.sub(r"(?i)\b(?:t|temp\w*)\b\W*(?:K|[CF])?\b\W*$", "", title[: found.start()])
    unit = unit or ("K" if int(found[1]) >= 250 else "°C")
    return f"{rest} {found[0].strip(' =')} {unit}".strip()


def _with_first_title(headings: list[Heading]) -> list[Heading]:
    """Beside isotherms, a first column with no title holds pressures; and the other way round."""
    scopes = [read_title(it.text).scope for it in headings[1:] if it.text]
    if not headings[0].text and len(scopes) > 1 and headings[1].text:
        for title, name in (("P", "temperature"), ("T", "pressure")):
            is_missing = not any(read_title(it.text).role in STATE for it in headings)
            if is_missing and all(getattr(it, name) for it in scopes):
                return [Heading(title), *headings[1:]]
    return headings
