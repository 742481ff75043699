"""The state of each row of a tidy table: temperature, pressure, solvent and cosolvents."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import cache

import numpy as np

from solvus.domain.errors import ErrorCode, SolvusError, quoted
from solvus.domain.fluids.co2_pressure import co2_pressure
from solvus.domain.fluids.cosolvents import cosolvent_name
from solvus.domain.fluids.solvents import CO2_NAME, solvent_name
from solvus.domain.numerics.arrays import Floats, Labels
from solvus.files import notes
from solvus.files.cosolvent_columns import read_cosolvents
from solvus.files.found import Columns
from solvus.files.numbers import Cell, is_number, text_of
from solvus.files.options import WHAT_IT_HOLDS, ambiguous
from solvus.files.scaling import EXPECTED
from solvus.files.solute_names import name_in, without_marks
from solvus.files.table import Column, Table
from solvus.files.table_values import TableValues
from solvus.files.titles import MEASURED, STATE, UNUSED, Role
from solvus.files.vocabulary import MARKS, in_english
from solvus.store.columns import fractions_in

_MOST_CELLS_TRIED = 500
# How far a column may be from what its header says of all its rows, as 308.15 K is from 308 K.
_AGREEMENT = {Role.TEMPERATURE: 0.005, Role.PRESSURE: 0.05}


def states_of(table: Table, values: TableValues) -> Columns:
    """In SI, with NaN where a row has none."""
    pressure = _variable(table, Role.PRESSURE, values)
    temperature = _variable(table, Role.TEMPERATURE, values)
    if temperature is None:
        raise _missing(table, Role.TEMPERATURE)
    fractions = read_cosolvents(table, values)
    blend = fractions | {"solvent": _solvents(table, values, fractions_in(fractions))}
    if table.with_role(Role.DENSITY) and not _is_explicit(table, values):
        pressure = _from_density(table, values, temperature, blend, pressure)
    if pressure is None:
        raise _missing(table, Role.PRESSURE)
    return {"pressure": pressure, "temperature": temperature} | blend | _properties(table, values)


def _variable(table: Table, role: Role, values: TableValues) -> Floats | None:
    """From its column or the header; or else from the caller, the headings or the notes."""
    label, mark = getattr(table.scope, role), values.options.decimal_mark or values.usual_mark
    labelled = notes.in_si(label, mark) if label else np.nan
    if columns := table.with_role(role):
        state = values.of(columns[0]).values
        _refuse_labels_in_cells(table, columns[0], state)
        if (np.abs(state / labelled - 1) > _AGREEMENT[role]).any():
            result = table.with_role(*MEASURED)[0]
            cause = f"The {role} of {result} may be its title's {label}, or that of {columns[0]}."
            raise ambiguous(cause, "columns", f"{result.letter}:{WHAT_IT_HOLDS}")
        return state

    def find(texts: list[str]) -> float | None:
        is_pressure = role is Role.PRESSURE
        return notes.pressure_in(texts, mark) if is_pressure else notes.temperature_in(texts)

    headings = [(before, line, it) for before, line, text in table.headings if (it := find([text]))]
    if label:
        if not EXPECTED[role].lowest <= labelled <= EXPECTED[role].highest:
            cause = f"The header's {quoted(label)} cannot be the {role}. Check its unit and marks."
            raise SolvusError(ErrorCode.AMBIGUOUS_FILE, cause)
        if headings:
            cause = (
                f"The header gives the {role} as {label}, and line {headings[0][1]} gives another."
            )
            raise SolvusError(ErrorCode.AMBIGUOUS_FILE, f"{cause} Repeat the whole header there.")
        return np.full(len(table.lines), labelled)
    if stated := getattr(values.options, role):
        with suppress(SolvusError):  # The option settles a note that is unclear.
            _warn_if_other(
                values, role, stated, [it[2] for it in headings] or [find(table.context)]
            )
    state = np.full(len(table.lines), stated or find(table.context) or np.nan)
    for before, line, found in [] if stated else headings:
        state[before:] = found
        values.lines_read.add(line)
    if np.isnan(state).all():
        return None
    values.from_notes[str(role)] = sorted(set(state[np.isfinite(state)].tolist()))
    return state


def _warn_if_other(
    values: TableValues, role: Role, stated: float, noted: Iterable[float | None]
) -> None:
    if other := next((it for it in noted if it and abs(stated / it - 1) > _AGREEMENT[role]), None):
        is_pressure = role is Role.PRESSURE
        values.override_note(role, f"{other / 1e6:.6g} MPa" if is_pressure else f"{other:.6g} K")


def _refuse_labels_in_cells(table: Table, column: Column, state: Floats) -> None:
    """Among blocks side by side, one may go on to another isotherm in the middle of a line."""
    for row in np.flatnonzero(np.isnan(state))[:_MOST_CELLS_TRIED].tolist():
        cell = text_of(column.cells[row])
        if not table.with_role(Role.TEMPERATURE) and notes.temperature_in([cell]):
            raise SolvusError(
                ErrorCode.AMBIGUOUS_FILE,
                f"In {column}, {quoted(cell)} on line {table.lines[row]} may begin another "
                "isotherm. Give each row its own in a column of temperatures.",
            )


def _is_explicit(table: Table, values: TableValues) -> bool:
    return bool(table.with_role(Role.PRESSURE) or table.scope.pressure or values.options.pressure)


def _from_density(
    table: Table, values: TableValues, temperature: Floats, blend: Columns, noted: Floats | None
) -> Floats | None:
    """In pure CO2 the pressure follows. One that a note gives is kept, if the densities allow."""
    column = table.with_role(Role.DENSITY)[0]
    is_pure = (blend["solvent"] == CO2_NAME).all() and not any(
        it.any() for name, it in blend.items() if name != "solvent"
    )
    if not is_pure or (noted is not None and values.if_clear(column) is None):
        return noted
    pressure = co2_pressure(temperature, values.of(column).values)[0]
    if noted is not None and np.sum(np.abs(pressure / noted - 1) > 0.1) <= len(noted) / 4:
        return noted
    values.from_notes.pop("pressure", None)
    values.remarks[column.letter] = "The pressure follows from it and the temperature, in pure CO2."
    return pressure


def _missing(table: Table, role: Role) -> SolvusError:
    cause = f"The table on line {table.header_line} gives no {role}."
    if role is Role.PRESSURE and table.with_role(Role.DENSITY):
        cause += " It follows from the density only in pure CO2, so add a column of it."
        return SolvusError(ErrorCode.AMBIGUOUS_FILE, cause)
    example = "NUMBER °C" if role is Role.TEMPERATURE else "NUMBER bar"
    unknown = [it for it in table.with_role(Role.UNKNOWN) if any(map(is_number, it.cells[:20]))]
    for column in unknown:
        # One value for all the rows would be wrong.
        if (unit := column.title.unit) and unit.measures == role:
            cause += f" It may be in {column}, whose title is not understood."
            return ambiguous(cause, "columns", f"{column.letter}:{role} (UNIT)")
    if running := _running_instead(table):
        cause += (
            f" One {role} for all would put several rows at one state, while {running} differs "
            f"among them. Say what that holds, or add a column of the {role}."
        )
        return ambiguous(cause, "columns", f"{running.letter}:{WHAT_IT_HOLDS}")
    held = f"If {unknown[0]} holds it" if unknown else "If a column holds it"
    return ambiguous(f"{cause} {held}, name that in `columns`.", role, example)


def _running_instead(table: Table) -> Column | None:
    """A column that may stand for a missing variable, as it alone tells some rows apart."""
    known = table.with_role(*STATE, Role.SOLUTE, Role.SOLVENT, Role.COSOLVENT_FRACTION)

    def states(*more: Column) -> int:
        return len(set(zip(*(it.cells for it in (*known, *more)), strict=True))) or 1

    for column in table.with_role(*UNUSED) if not table.headings else []:
        may_be = column.title.role is Role.UNKNOWN or MARKS["state"].search(column.written)
        if may_be and any(map(is_number, column.cells[:20])) and states(column) > states():
            return column
    return None


def _properties(table: Table, values: TableValues) -> Columns:
    """A fit can do without these, so one that is unclear is left aside, with a warning."""
    found = {}
    for role in (Role.DENSITY, Role.VISCOSITY):
        for column in table.with_role(role)[:1]:
            if (read := values.if_clear(column)) is not None:
                found[str(role)] = np.where(read > 0, read, np.nan)
    return found


def _solvents(table: Table, values: TableValues, cosolvents: Collection[str]) -> Labels:
    """From its column, the caller or the notes. With none of them, it is CO2."""
    if columns := table.with_role(Role.SOLVENT):
        return np.array(list(map(cache(_solvent_in), columns[0].cells)), dtype=object)
    stated = values.options.solvent
    noted = notes.solvents_in(table.context)
    named = {solvent_name(stated)} if stated else noted
    if is_mixed := bool(table.with_role(Role.COSOLVENT_FRACTION)):
        # "In ethanol + CO2" begins with the cosolvent.
        named = {it for it in named if cosolvent_name(it) not in cosolvents}
    if CO2_NAME in named and (is_mixed or not table.with_role(Role.DIFFUSIVITY)):
        named = {CO2_NAME}
    if len(named) > 1:
        raise ambiguous(
            f"The title names {' and '.join(sorted(named))}, and no column tells their rows apart.",
            "solvent",
            CO2_NAME,
        )
    solvent = next(iter(named), CO2_NAME)
    if is_mixed and solvent != CO2_NAME:
        cause = f"The solvent seems to be {solvent}, and a cosolvent is mixed with CO2 only."
        raise ambiguous(cause, "solvent", "NAME")
    others = sorted(it for it in noted if cosolvent_name(it) not in cosolvents)
    if stated and others and solvent not in noted:
        values.override_note("solvent", " and ".join(others))
    if named:
        values.from_notes["solvent"] = [solvent]
    return np.full(len(table.lines), solvent, dtype=object)


def _solvent_in(cell: Cell) -> str:
    name = in_english(without_marks(name_in(cell)))
    return solvent_name(re.sub(r"(?i)^(?:sc-?|supercritical )", "", name))
