"""The cosolvents of a table: a column for each, or a column of names beside one of fractions."""

import re
from functools import cache

import numpy as np

from solvus.domain.errors import ErrorCode, SolvusError, quoted
from solvus.domain.fluids.conditions import COSOLVENT_PREFIX
from solvus.domain.fluids.cosolvents import cosolvent_name, find_built_in
from solvus.domain.fluids.peng_robinson import CUBIC_CO2
from solvus.domain.numerics.arrays import Floats, rows_by_label
from solvus.domain.solubility.measures import from_mass_fraction
from solvus.files import notes
from solvus.files.numbers import Cell, text_of
from solvus.files.options import ambiguous, unreadable
from solvus.files.solute_names import name_in, without_marks
from solvus.files.table import Column, Table
from solvus.files.table_values import TableValues
from solvus.files.titles import MEASURED, Role
from solvus.files.vocabulary import in_english

_DASHES = ("", "-", "\u2013", "\u2014")
_NONE = {*_DASHES, "_", "none", "no", "pure", "co2", "pure_co2", "n/a", "na", "nan", "0"}
_MOST_COSOLVENTS = 200


def read_cosolvents(table: Table, values: TableValues) -> dict[str, Floats]:
    """Solute-free mole fractions, which are NaN in a row that cannot be used."""
    size = len(table.lines)
    columns, named_in = table.with_role(Role.COSOLVENT_FRACTION), table.with_role(Role.COSOLVENT)
    cells = named_in[0].cells if named_in else [""] * size
    names = np.array(list(map(cache(_stored_name), cells)), dtype=object)
    if not columns:
        if any("%" in it for it in map(str, set(cells))):
            return _from_shares(named_in[0], table)
        if names.any():
            cause = f"Cosolvents are named in {named_in[0]}, but no column gives their fraction."
            raise ambiguous(cause, "columns", "LETTER:cosolvent (mol%)")
        return _from_notes(table, values)
    found: dict[str, Floats] = {}
    for column in columns:
        scaled = values.of(column)
        is_blank = np.array([it in _DASHES for it in column.cells], dtype=bool)
        # A named cosolvent needs its fraction; otherwise an empty cell means none.
        fractions = np.where(is_blank & (names == ""), 0.0, scaled.values)
        own = _name_for(column, table, values) if column.title.subject or not named_in else None
        by_name = {own: np.arange(size)} if own else rows_by_label(names)
        if len(by_name) > _MOST_COSOLVENTS:
            raise unreadable(f"There are over {_MOST_COSOLVENTS} names in {named_in[0]}.")
        for name, rows in by_name.items():
            if name:
                share = fractions[rows]
                if scaled.unit.measures == "mass_fraction":
                    share = _by_mole(share, name, len(columns))
                total = found.setdefault(COSOLVENT_PREFIX + name, np.zeros(size))
                total[rows] += np.where(share < 0, np.nan, share)
            elif (fractions[rows] != 0).any():
                line = table.lines[rows[int(np.argmax(fractions[rows] != 0))]]
                cause = f"Line {line} has a cosolvent's fraction, but not its name."
                raise ambiguous(cause, "columns", f"{column.letter}:NAME ({scaled.unit.name})")
    return found


def _from_shares(column: Column, table: Table) -> dict[str, Floats]:
    """Each cell has both the share and the name, as in "5 mol% ethanol"."""
    found: dict[str, Floats] = {}
    by_cell = rows_by_label(np.array(list(map(text_of, column.cells)), dtype=object))
    if len(by_cell) > _MOST_COSOLVENTS:
        raise unreadable(f"There are over {_MOST_COSOLVENTS} names in {column}.")
    for cell, rows in by_cell.items():
        shares = notes.cosolvents_in([re.sub(r"^([^%]+) ([\d.,]+ ?mole? ?%)$", r"\2 \1", cell)])
        is_none = not _stored_name(cell) or re.match(r"0 ?[a-z ]*%", cell)
        if not (is_none or (shares and all(0 <= it < 1 for it in shares.values()))):
            line = table.lines[rows[0]]
            raise SolvusError(
                ErrorCode.AMBIGUOUS_FILE,
                f"In {column}, {quoted(cell)} on line {line} is no share by mole of a known "
                "liquid. Write it as in 5 mol% ethanol.",
            )
        for name, share in {}.items() if is_none else shares.items():
            found.setdefault(COSOLVENT_PREFIX + name, np.zeros(len(table.lines)))[rows] = share
    return found


def _stored_name(cell: Cell) -> str:
    name = cosolvent_name(in_english(without_marks(name_in(cell))))
    return "" if name in _NONE else name


def _name_for(column: Column, table: Table, values: TableValues) -> str:
    in_notes = list(notes.cosolvents_in(table.context))
    only = in_notes[0] if len(in_notes) == 1 else ""
    stated = values.options.cosolvent or ""
    stated = next(iter(notes.cosolvents_in([stated])), stated) if "%" in stated else stated
    name = column.title.subject or stated * (stated.lower() != "none") or only
    if not name:
        raise ambiguous(f"Nothing names the cosolvent of {column}.", "cosolvent", "NAME")
    return cosolvent_name(name)


def _by_mole(by_mass: Floats, name: str, columns: int) -> Floats:
    if (known := find_built_in(name)) is None or columns > 1:
        raise unreadable(
            f"The fraction of {quoted(name)} is by mass, which can be converted only for one "
            "built-in cosolvent. Give it in mol%."
        )
    return from_mass_fraction(by_mass, known.molar_mass, CUBIC_CO2.molar_mass)


def _warn_if_other(table: Table, values: TableValues, stated: dict[str, float]) -> None:
    """A note that gives no mole fraction is settled by the option, and not contradicted."""
    for name, fraction in notes.cosolvents_in(table.context).items():
        if fraction > 0 and not np.isclose(stated.get(name, 0), fraction):
            values.override_note("cosolvent", f"{100 * fraction:.6g} mol% {name}")


def _from_notes(table: Table, values: TableValues) -> dict[str, Floats]:
    """From the title, for all rows; or from a heading, for those under it."""
    context = table.context
    found: dict[str, Floats] = {}
    if (stated := table.scope.cosolvent or values.options.cosolvent) is not None:
        context = [stated if "%" in stated else f"with {stated}"]
        if not table.scope.cosolvent:
            _warn_if_other(table, values, notes.cosolvents_in(context))
        if stated.lower() == "none":
            return {}
        if not notes.cosolvents_in(context):
            cause = f"{quoted(stated)} is no share of a known liquid, such as 5 mol% ethanol."
            raise ambiguous(cause, "cosolvent", "NUMBER mol% NAME")
    headings = table.headings
    if any(not it.before and notes.cosolvents_in([it.text]) for it in headings):
        context = []  # The first heading takes its place.
    elif stated is None and not notes.cosolvents_in([*context, *(it.text for it in headings)]):
        for note in notes.of_the_fluid(table.below):
            cause = (
                f"A note below may give some or all of the rows a cosolvent: {quoted(note)}. If "
                "there is none, say none."
            )
            name = next(iter(notes.cosolvents_in([note])))
            raise ambiguous(cause, "cosolvent", f"NUMBER mol% {name}")
    statements = [(0, 0, context), *((it.before, it.line, [it.text]) for it in headings)]
    for before, line, texts in statements:
        fractions = notes.cosolvents_in(texts)
        if fractions or any("pure co" in it.lower() for it in texts):
            values.lines_read.add(line)
            for column in found.values():
                column[before:] = 0
        for name, fraction in fractions.items():
            if np.isnan(fraction) and table.scope.cosolvent:
                cause = f"The header's {quoted(table.scope.cosolvent)} is not in mol%."
                letter = table.with_role(*MEASURED)[0].letter
                raise ambiguous(cause, "columns", f"{letter}:y with NUMBER mol% {name}")
            if not 0 <= fraction < 1:
                raise ambiguous(
                    f"A note names {name}, but not its mole fraction. If there is none, say none.",
                    "cosolvent",
                    f"NUMBER mol% {name}",
                )
            column = found.setdefault(COSOLVENT_PREFIX + name, np.zeros(len(table.lines)))
            column[before:] = fraction
            values.from_notes.setdefault("cosolvents", []).append({name: fraction})
    return found
