"""From a file of any kind to one block of measurements for each solute and kind."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from solvus.answers.base import Json
from solvus.data.library import library
from solvus.domain.analysis.measurements import MEASURED_QUANTITIES
from solvus.domain.errors import SolvusError, quoted
from solvus.domain.fluids.conditions import COSOLVENT_PREFIX
from solvus.domain.notices import Notice, WarningCode, with_remedy
from solvus.domain.numerics.arrays import Floats
from solvus.files.account import account_of
from solvus.files.documents import is_html
from solvus.files.found import Block, Reading
from solvus.files.layout import find_tables, untitled_table
from solvus.files.options import WHAT_IT_HOLDS, Options, ambiguous, check_rows, unreadable
from solvus.files.orientation import upright
from solvus.files.scaling import likely_unit
from solvus.files.sheets import Book, Sheet, open_book
from solvus.files.table import Table
from solvus.files.table_values import TableValues
from solvus.files.tables import read_table
from solvus.files.thermoml import is_xml, read_thermoml
from solvus.files.titles import Role
from solvus.files.unheeded import unheeded_options
from solvus.files.writers import CALCULATED
from solvus.store.columns import fractions_in, joined_rows
from solvus.store.search import solute_key

MAX_DATASETS = 1000
_MOST_SHOWN = 4


def read_file(content: bytes, options: Options) -> Reading:
    is_thermoml = is_xml(content) and not is_html(content)
    reading = read_thermoml(content) if is_thermoml else _read_tables(content, options)
    with _showing(lambda: reading.tables[:_MOST_SHOWN]):
        _settle_names(reading, options.solute)
        _settle_molar_masses(reading.blocks, options.molar_mass)
    groups = defaultdict(list)
    for block in reading.blocks:
        quantity = next(name for name in block.columns if name in MEASURED_QUANTITIES)
        groups[solute_key(block.solute["name"]), quantity].append(block)
    if len(groups) > MAX_DATASETS:
        raise ambiguous(
            f"The file has over {MAX_DATASETS:,} solutes. Split it; or a column is misread.",
            "columns",
            "A:ignore",
        )
    reading.blocks = [_merged(blocks) for blocks in groups.values()]
    reading.notices += unheeded_options([it.columns for it in reading.blocks], options)
    if count := reading.skipped_count:
        parts = "row, sheet or block was" if count == 1 else "rows, sheets or blocks were"
        cause = f"{count} {parts} left out."
        reading.notices.append(with_remedy(WarningCode.ROWS_LEFT_OUT, cause, "See `skipped`."))
    return reading


@contextmanager
def _showing(tables: Callable[[], list[Json]]) -> Iterator[None]:
    """A refusal carries the reading so far, so that the user can see what to correct."""
    try:
        yield
    except SolvusError as error:
        error.context["tables"] = tables()
        raise


def _accounts(values: TableValues) -> list[Json]:
    return [account_of(values)]


def _read_tables(content: bytes, options: Options) -> Reading:
    book = open_book(content, options)
    reading, tables = Reading(book.format, book.encoding, notices=book.notices), []
    for sheet in book.sheets:
        is_calculated = any(CALCULATED in row[:1] for row in sheet.rows[:1])
        found = [] if sheet.hidden or is_calculated else _tables_on(sheet, options)
        tables += found
        if found or not any(map(any, sheet.rows)):
            continue
        if sheet.hidden:
            reading.skip("hidden_sheet", "This sheet is hidden.", sheet=sheet.name)
        else:
            reading.skip("no_table", "This sheet has no table of measurements.", sheet=sheet.name)
    if not tables:
        raise _no_header(book, options)
    check_rows(sum(len(table.lines) for table in tables))
    known = {
        key for it in tables for column in it.columns for key in (column.letter, column.written)
    }
    for option in ("columns", "scales"):
        for key in getattr(options, option).keys() - known - {"isotherms"}:
            raise ambiguous(f"No column has the letter or title {quoted(key)}.", option)
    for table in (it for it in tables if it.lines):
        values = TableValues(table, options)
        with _showing(partial(_accounts, values)), np.errstate(all="ignore"):
            read_table(values, reading)
        reading.tables.append(account_of(values))
    if not reading.blocks:
        first = next((it for it in reading.skipped if "line" in it), None)
        why = f" Line {first['line']}: {first['detail']}" if first else ""
        raise unreadable(f"The table has no row with a usable measurement.{why}")
    check_rows(sum(len(block.columns["pressure"]) for block in reading.blocks))
    return reading


def _tables_on(sheet: Sheet, options: Options) -> list[Table]:
    if options.header_line is None:
        sheet = upright(sheet)
    if (tables := find_tables(sheet, options)) or not options.columns or options.header_line:
        return tables
    # The caller has named the columns, of a table whose own titles say nothing, or that has none.
    return list(filter(None, [untitled_table(sheet, options)]))


def _no_header(book: Book, options: Options) -> SolvusError:
    """The hint names only those columns whose values leave no doubt."""
    cause = (
        "No header was found: a row that names the temperature or pressure, and what was measured."
    )
    visible = (untitled_table(it, options) for it in book.sheets if not it.hidden)
    if (table := next(filter(None, visible), None)) is None:
        return ambiguous(cause, "columns", f"A:{WHAT_IT_HOLDS}")
    values, titles = TableValues(table, options), []
    for column in table.columns[:10]:
        printed = values.as_printed(column).values
        title = WHAT_IT_HOLDS
        if len(table.columns) == 3 and not column.written:
            title = _likely_title(column.letter, printed)
        titles += [f"{column.letter}:{title}"] * bool(np.isfinite(printed).any())
    error = ambiguous(cause, "columns", *titles)
    error.context["tables"] = [account_of(values)]
    return error


def _likely_title(letter: str, printed: Floats) -> str:
    """Of three columns in the usual order."""
    if letter == "C":
        return "y" if likely_unit(Role.MOLE_FRACTION, printed) else WHAT_IT_HOLDS
    symbol, role = ("T", Role.TEMPERATURE) if letter == "A" else ("P", Role.PRESSURE)
    unit = likely_unit(role, printed)
    return f"{symbol} ({unit})" if unit and unit != "°C" else WHAT_IT_HOLDS


def _settle_molar_masses(blocks: list[Block], stated: float | None) -> None:
    """A solubility by mole is stored by mass."""
    if stated and len({solute_key(it.solute["name"]) for it in blocks}) > 1:
        cause = "A molar mass is of one solute, and the file has several."
        raise ambiguous(cause, "solute", blocks[0].solute["name"])
    for block in blocks:
        if stated:
            block.solute["molar_mass"] = stated
        if not block.is_by_mole:
            continue
        entry = library().find(block.solute["name"])
        listed = entry.properties.get("molar_mass") if entry else None
        if not (molar_mass := block.solute.get("molar_mass") or (listed and listed.value)):
            cause = (
                f"The solubility of {quoted(block.solute['name'])} is by mole, and its molar mass "
                "is not known."
            )
            raise ambiguous(cause, "molar_mass", "NUMBER g/mol")
        for name in block.columns.keys() & {*MEASURED_QUANTITIES, "uncertainty"}:
            block.columns[name] = block.columns[name] * molar_mass


def _settle_names(reading: Reading, stated: str | None) -> None:
    """The caller's `solute` names the file's one solute, or chooses among its several."""
    blocks = reading.blocks
    sure = {
        solute_key(it.solute["name"])
        for it in blocks
        if it.solute.get("name") and not it.name_is_a_guess
    }
    if stated is None:
        for block in blocks:
            if not block.solute.get("name"):
                raise ambiguous(f"Nothing names the solute of {block.place}.", "solute", "NAME")
            if block.name_is_a_guess:
                detail = (
                    f"{quoted(block.solute['name'])}, the name of a sheet or a column, was taken "
                    "for its solute's."
                )
                reading.notices.append(Notice(WarningCode.SOLUTE_INFERRED, detail))
    elif len(sure) <= 1:
        for block in blocks:
            block.solute["name"] = stated
    else:
        entry = library().find(stated)
        reading.blocks = []
        for block in blocks:
            name = block.solute.get("name", "")
            if solute_key(name) == solute_key(stated) or (entry and library().find(name) is entry):
                reading.blocks.append(block)
            else:
                detail = f"In {block.place}, {quoted(name)} is not the solute asked for."
                reading.skip("other_solute", detail)
        if not reading.blocks:
            cause = (
                f"The file names {len(sure)} solutes, and {quoted(stated)} is none of them. Leave "
                "the option out to take all."
            )
            raise ambiguous(cause, "solute", min(sure))


def _merged(blocks: list[Block]) -> Block:
    first, columns = blocks[0], joined_rows([it.columns for it in blocks])
    unused = [name for name, it in columns.items() if name != "solvent" and np.isnan(it).all()]
    if not first.about:  # An export keeps even a cosolvent that no row has.
        unused += [COSOLVENT_PREFIX + it for it, x in fractions_in(columns).items() if not x.any()]
    kept = {name: it for name, it in columns.items() if name not in unused}
    solute = {name: value for block in reversed(blocks) for name, value in block.solute.items()}
    others = joined_rows(
        [it.other_measures | {"pressure": it.columns["pressure"]} for it in blocks]
    )
    del others["pressure"]
    return Block(solute, kept, first.place, about=first.about, other_measures=others)
