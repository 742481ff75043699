"""Columns that are numbered after a note such as "CO2 (1) + ethanol (2) + naproxen (3)"."""

import re

import numpy as np

from solvus.domain.fluids.solvents import CO2_NAME, solvent_name
from solvus.files.numbers import plain
from solvus.files.options import ambiguous
from solvus.files.scopes import COSOLVENT_WORD, Scope, cosolvent_in
from solvus.files.table import Column, Table
from solvus.files.titles import MEASURED, Role
from solvus.files.vocabulary import in_english

_BEFORE_A_NAME = re.compile(
    r"(?i).*(?:[+:;{]|[,.] |^ ?[-/,]"
    r"|\b(?:of|in|with|and|for|de|en|von|the|systems?|sample(?= )|supercritical|solid)\b)"
)
_NUMBER_FIRST = re.compile(r"\(?\b([1-4])(?:\)| =) ?([^+,;]+?)(?= \(?[1-4](?:\)| =)|[+,;]|$)")
_A_SHARE = re.compile(
    r"\b[xy] ?_?([1-4]) ?= ?(0(?:[.,]\d+)?)(?![\d^.,]*\d| ?(?:[-%*]|to|and|, ?\d))"
)
_A_COSOLVENT = re.compile(f"(?i){COSOLVENT_WORD}")


def _components(notes: list[str]) -> dict[int, str]:
    """By their numbers. It takes CO2 among them to show that the numbers are of components."""
    for note in notes:
        text = in_english(plain(note))
        if re.match(r"(?:[^(]*: ?)?\(1\)", text) or re.search(r"\b1 = \D", text):
            text = _NUMBER_FIRST.sub(r"+ \2 (\1)", text)
        *parts, _ = re.split(r" ?[(\[]([1-4])[)\]]", text)
        names = (_BEFORE_A_NAME.sub("", it[-150:]).strip() for it in parts[::2])
        found = dict(zip(map(int, parts[1::2]), names, strict=True))
        if len(found) > 1 and any(map(_is_co2, found.values())):
            return found
    return {}


def _is_co2(name: str) -> bool:
    return solvent_name(re.sub(r"(?i)^sc-?", "", name)) == CO2_NAME


def _spell_out_shares(table: Table, cosolvents: dict[int, str]) -> None:
    """In the notes and headings, "y2 = 0.05" becomes "5 mol% ethanol"."""

    def share(found: re.Match[str]) -> str:
        name = cosolvents.get(int(found[1]))
        return f"{100 * float(found[2].replace(',', '.')):.10g} mol% {name}" if name else found[0]

    def spelt(text: str) -> str:
        return _A_SHARE.sub(share, plain(text)) if _A_SHARE.search(plain(text)) else text

    table.above = list(map(spelt, table.above))
    table.headings = [it._replace(text=spelt(it.text)) for it in table.headings]


def _is_dilute(column: Column) -> bool:
    """Too small a fraction to be the CO2's."""
    largest = np.nanmax(column.first_numbers(), initial=0)
    return bool(column.title.power or column.title.logarithm or largest < 0.1)


def number_columns(table: Table, stated_solute: str | None) -> None:
    """With no such note, 1 is CO2 unless it is dilute, and 3 is a cosolvent."""
    columns = [
        it
        for it in table.with_role(Role.MOLE_FRACTION, Role.MASS_FRACTION)
        if it.title.component and not it.title.is_mean
    ]
    named = _components(table.notes)
    others = {number: name for number, name in named.items() if not _is_co2(name)}
    solutes = _solutes(others, stated_solute)
    _spell_out_shares(table, {it: name for it, name in others.items() if it not in solutes})
    # Beside a column that is not numbered, a small y1 may be anything.
    are_all_numbered = len(columns) == len(table.with_role(*MEASURED))
    if len(solutes & {it.title.component for it in columns if not it.is_stated}) > 1:
        first, second, *_ = (it for it in columns if it.title.component in solutes)
        cause = (
            f"Either {first} or {second} may be the solute's, and the other a cosolvent's or a "
            f"second solid's. The note names {' and '.join(others.values())}."
        )
        raise ambiguous(cause, "solute", "ONE OF THEM")
    for column in columns:
        number = column.title.component or 0
        name = named.get(number, "") if not column.is_stated else ""
        if name and number in solutes:
            is_name = name.lower() not in ("solute", "drug", "solid", "compound", "dye", "sample")
            column.read_as(scope=column.title.scope | Scope(solute=name * is_name), subject="")
        elif name and number in others:
            subject = _A_COSOLVENT.sub("", name).strip()
            column.read_as(role=Role.COSOLVENT_FRACTION, subject=subject)
        elif name or (number == 1 and not column.is_stated and not column.title.subject):
            if name or not (are_all_numbered and _is_dilute(column)):
                column.ignore()
        elif number == 3 and len(table.with_role(*MEASURED, Role.SOLUBILITY)) > 1:
            column.read_as(role=Role.COSOLVENT_FRACTION)


def _solutes(others: dict[int, str], stated: str | None) -> set[int]:
    asked = {it for it, name in others.items() if name.casefold() == (stated or "").casefold()}
    solids = {
        it for it, name in others.items() if not (cosolvent_in(name) or _A_COSOLVENT.search(name))
    }
    return asked or solids or set(others)
