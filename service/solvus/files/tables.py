"""Read one table's rows into blocks of measurements."""

from collections import Counter
from contextlib import suppress
from functools import cache

import numpy as np
import orjson
from numpy.typing import NDArray

from solvus.answers.base import Json
from solvus.domain.errors import SolvusError, quoted
from solvus.domain.fluids.solvents import CO2_NAME
from solvus.domain.notices import Notice, WarningCode
from solvus.domain.numerics.arrays import Labels, rows_by_label
from solvus.files import checks
from solvus.files.found import Block, Columns, Reading
from solvus.files.labels import fill_labels
from solvus.files.numbers import text_of
from solvus.files.options import unreadable
from solvus.files.parts import tidy_parts
from solvus.files.roles import settle_roles
from solvus.files.scaling import to_si
from solvus.files.series import Series, measured_series
from solvus.files.solute_names import SUMMARY, name_in, solutes_of
from solvus.files.states import states_of
from solvus.files.table import Column, Table
from solvus.files.table_values import TableValues
from solvus.files.titles import MEASURED, Role
from solvus.store.columns import fractions_in

_LIMITS = {"temperature": (150, 1500), "pressure": (0, 2e9), "mole_fraction": (0, 1)}
_BY_MASS = (Role.CONCENTRATION, Role.MASS_RATIO, Role.MASS_FRACTION)


def read_table(values: TableValues, reading: Reading) -> None:
    table = values.table
    settle_roles(table, values.options)
    parts = tidy_parts(table)
    series = [measured_series(part) for part in parts]
    shares = Counter(column for part in parts for column in part.columns)
    found: list[tuple[Table, list[Block]]] = []
    for part, measured in zip(parts, series, strict=True):
        own = [it for it in part.columns if shares[it] == 1]
        fill_labels(part, own, lambda column: values.as_printed(column).values)
        found.append((part, _read_part(part, measured, own, values, reading)))
    checks.refuse_twin_parts(found, [it for it, count in shares.items() if count == 1])
    reading.blocks += [block for _, blocks in found for block in blocks]
    reading.notices += values.notices
    _mark_unused(table, [it for measured in series for it in measured])
    for _, line, text in table.headings:
        if line not in values.lines_read:
            detail = f"This is text among the rows: {quoted(text)}."
            reading.skip("text", detail, sheet=table.sheet.name, line=line)


def _read_part(
    table: Table, series: list[Series], own: list[Column], values: TableValues, reading: Reading
) -> list[Block]:
    """`own` are the columns that it shares with no other part."""
    checks.refuse_swapped_cosolvent(table, series[0].column, values)
    states, blocks = states_of(table, values), []
    names, is_a_guess = solutes_of(table, states, values.options, values.lines_read)
    for one in series:
        columns = states | _results(one, values)
        usable = _usable(table, one, columns, names, values, reading, own * (len(series) == 1))
        values.used |= usable
        if Role.DIFFUSIVITY not in columns:
            del columns["solvent"]  # A solubility is in CO2.
        checks.refuse_hidden_variable(table, one.column, columns, names, usable)
        other = _other_measures(table, values, one) if len(series) == 1 else {}
        for name, found in rows_by_label(names[usable]).items():
            rows = np.flatnonzero(usable)[found]
            solute, about = _described(table, values, name, rows)
            taken, beside = (
                {title: it[rows] for title, it in each.items()} for each in (columns, other)
            )
            by_mole = values.of(one.column).unit.is_by_mole
            blocks.append(Block(solute, taken, str(table), is_a_guess, by_mole, about, beside))
    return blocks


def _results(series: Series, values: TableValues) -> Columns:
    role, (measured, uncertainty) = series.column.title.role, values.measured(series)
    if role is Role.MASS_FRACTION:
        rest = np.where(measured < 1, 1 - measured, np.nan)
        role, measured, uncertainty = Role.MASS_RATIO, measured / rest, uncertainty / rest**2
    return {str(role): measured, "uncertainty": uncertainty}


def _mark_unused(table: Table, series: list[Series]) -> None:
    kept = {column for it in series for column in (it.column, it.error)}
    repeats = {column for it in series for column in it.repeats}
    for column in table.with_role(*MEASURED, Role.SOLUBILITY, Role.UNCERTAINTY):
        if column not in kept:
            column.read_as(role=Role.REPEAT if column in repeats else Role.IGNORED)


def _usable(
    table: Table,
    series: Series,
    columns: Columns,
    names: Labels,
    values: TableValues,
    reading: Reading,
    own: list[Column],
) -> NDArray[np.bool_]:
    """Every other row is listed, with its reason."""
    quantity = next(name for name in columns if name in MEASURED)
    has_solute_column = bool(table.with_role(Role.SOLUTE))
    is_summary = cache(lambda name: not values.is_exact and bool(SUMMARY.fullmatch(name)))
    unnamed = [(has_solute_column and not name) or is_summary(name) for name in names]
    faults = {"solute": np.array(unnamed, dtype=bool)}
    for name in (quantity, "temperature", "pressure"):
        lowest, highest = (0, np.inf) if values.is_exact else _LIMITS.get(name, (0, np.inf))
        faults[name] = ~((columns[name] > lowest) & (columns[name] < highest))
    fractions = sum(fractions_in(columns).values(), np.zeros(len(names)))
    is_diffusion = quantity == Role.DIFFUSIVITY
    faults["cosolvent fraction"] = ~((fractions >= 0) & (fractions < 1 + 1e-12 * is_diffusion))
    faults["solvent"] = columns["solvent"] == "" if is_diffusion else columns["solvent"] != CO2_NAME
    unusable = np.any(list(faults.values()), axis=0)
    point = [it for it in table.with_role(Role.PRESSURE, *MEASURED) if it in own]
    for row in np.flatnonzero(unusable).tolist():
        cell = series.column.cells[row]
        # With nothing else of a point either, the row only opens a block.
        if cell == "" and not any(it.cells[row] != "" for it in point):
            continue
        name = next(name for name, fault in faults.items() if fault[row])
        of_role = (it for it in table.columns if it.title.role == name)
        source = series.column if name == quantity else next(of_role, None)
        shown = f": {quoted(text_of(source.cells[row]))}" if source else ""
        reading.skip(
            "no_value",
            f"It has no usable {name}{shown}.",
            sheet=table.sheet.name,
            line=table.lines[row],
            column=source and source.letter,
        )
    return np.asarray(~unusable)


def _other_measures(table: Table, values: TableValues, series: Series) -> Columns:
    """The other columns of solubility, against which the one that is kept can be checked."""
    found: Columns = {}
    for column in table.with_role(*_BY_MASS, Role.SOLUBILITY):
        title, numbers = column.title, values.numbers(column)
        if column in (series.column, *series.repeats) or (title.unit and title.unit.is_by_mole):
            continue
        if title.role is Role.SOLUBILITY or (title.role is Role.CONCENTRATION and not title.unit):
            if not (title.power or title.unit):
                found.setdefault("unstated", numbers.values)
            continue
        with suppress(SolvusError), np.errstate(all="ignore"):
            read = to_si(column, numbers, values.options, is_exact=False).values
            if title.role is Role.MASS_FRACTION:
                found.setdefault("mass_ratio", read / (1 - read))
            else:
                found.setdefault(str(title.role), read)
    return found


def _described(
    table: Table, values: TableValues, name: str, rows: NDArray[np.intp]
) -> tuple[Json, Json]:
    """The solute with its properties, and what else an export of Solvus says of the dataset."""
    solute: Json = {"name": name} if name else {}
    if values.is_exact:
        # A long one is in several columns, each after the first led by a tilde.
        parts = (text_of(it.cells[rows[0]]) for it in table.with_role(Role.ABOUT))
        text = "".join(part.removeprefix("~") for part in parts)
        try:
            about = dict(orjson.loads(text or "{}"))
            written = dict(about.pop("solute", {}))
        except (ValueError, TypeError):
            raise unreadable("The column solvus_about has been altered. Delete it.") from None
        # A name that was changed in the table is another solute.
        own = str(written.get("name"))
        return (written, about) if name in (name_in(own), name_in(f"'{own}")) else (solute, {})
    for role in (Role.MOLAR_MASS, Role.MELTING_TEMPERATURE):
        for column in table.with_role(role)[:1]:
            read = values.if_clear(column)
            given = set() if read is None else set(read[rows][read[rows] > 0].tolist())
            if len(given) == 1:
                solute[str(role)] = given.pop()
            elif given:
                detail = f"The rows of {quoted(name)} differ in their {role}, so none was kept."
                values.notices.append(Notice(WarningCode.COLUMN_IGNORED, detail))
    return solute, {}
