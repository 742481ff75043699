"""Which solute each row is of: by its column, the header, a heading among the rows, or a note."""

import re
import unicodedata

import numpy as np

from solvus.data.library import library
from solvus.domain.errors import quoted
from solvus.domain.numerics.arrays import Labels
from solvus.files import notes
from solvus.files.found import Columns
from solvus.files.numbers import Cell, is_bare_number, text_of
from solvus.files.options import WHAT_IT_HOLDS, Options, ambiguous
from solvus.files.scopes import cosolvent_in
from solvus.files.table import Column, Subheading, Table
from solvus.files.titles import MEASURED, Role
from solvus.store.search import solute_key

SUMMARY = re.compile(
    r"(?i)(?:grand |sub ?)?(?:totals?|sum|summe|mean|average|avg|median|min|max|overall)\W*"
)
_GENERIC_SHEET = re.compile(
    r"(?i)(?:sheet|tabelle|feuil|hoja|foglio|blad|лист|table|data|results?|run|raw|solubility"
    r"|diffusion|measurements?)\b.*|\w+\d+|\d.*"
)
_ASIDE = re.compile(r"(?i)#|.*(?:continued|page \d|note\b)|table \d")
_MARKS = re.compile(
    r"(?<=[\w)\]])(?:[ .,;:*†‡§¶※\uff0a\u3002ᵃᵇᶜᵈᵉᶠ]|\(\*\)|\^[a-z](?:,[a-z])*){1,6}$"
)
# These are a footnote's only if the name without them is known.
_LIKELY_MARKS = re.compile(
    r"(?i:\(cont\w*\.?\)|\([a-f]\)|\[\w{1,3}\])$| [a-f]$|\^?[¹²³⁴-⁹]+$|\^\d+$"
    r"| ?[#+]$| [a-f]\)$|^[*†‡]+|(?<=[a-z]{5})\d$"
)
_CO2 = r"(?:sc-? ?|supercritical )?(?:CO[2₂]|carbon dioxide)"
_WITH_CO2 = re.compile(
    rf"(?i)^{_CO2}(?: ?\(\d\))? ?[-+/\u2013] ?| ?(?:[-+/\u2013]| in) ?{_CO2}(?: ?\(\d\))?"
    r"|(?<=\w) ?\(\d\)(?=$| ?\+)"
)
_SAMPLE_NUMBER = re.compile(r"(?i)[a-z]{0,6}[\W_]{0,2}\d[\d\W_]*[a-z]?|[a-z]|[ivx]+")


def name_in(cell: Cell) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it as a formula."""
    text = re.sub("[\u200b\ufeff]", "", unicodedata.normalize("NFC", text_of(cell)))
    return " ".join((text[1:] if re.match("'[=+@'-]", text) else text).split())


def without_marks(name: str) -> str:
    """Those of a footnote, or a stray full stop."""
    return name[:-20] + _MARKS.sub("", name[-20:])


def holds_solutes(column: Column, stated: str | None) -> bool:
    """Whether a column titled "Sample" or "System" names solutes, and does not number samples."""
    names = set(_tidied({name_in(it) for it in set(column.cells) if it != ""}).values())
    if any(library().find(it) or solute_key(it) == solute_key(stated or "") for it in names):
        return True
    is_numbered = all(is_bare_number(it) or _SAMPLE_NUMBER.fullmatch(it) for it in names)
    return not (stated or is_numbered) and len(names) <= len(column.cells) / 2


def names_known_solutes(column: Column, stated: str | None) -> bool:
    """Whether most of its cells are compounds of the library, the one asked for among them."""
    cells = {it for it in column.cells[:2000] if it != ""}
    if not 0 < len(cells) <= 200 or any(map(is_bare_number, cells)):
        return False
    names = set(_tidied(set(map(name_in, cells))).values())
    known = [it for it in names if library().find(it) and not cosolvent_in(it)]
    is_asked_for = not stated or solute_key(stated) in map(solute_key, names)
    return is_asked_for and 2 * len(known) > len(names)


def _tidied(names: set[str]) -> dict[str, str]:
    """Each name as written, and the solute's alone."""
    bare = {
        it: without_marks(_WITH_CO2.sub("", it) if re.search(f"(?i){_CO2}", it) else it) or it
        for it in names
    }
    keys = set(map(solute_key, bare.values()))
    for written, name in bare.items():
        shorter = _LIKELY_MARKS.sub("", name).strip()
        if shorter != name and not library().find(name):
            bare[written] = (
                shorter if solute_key(shorter) in keys or library().find(shorter) else name
            )
    return bare


def solutes_of(
    table: Table, states: Columns, options: Options, lines_read: set[int]
) -> tuple[Labels, bool]:
    """Each row's, which is empty if none is named; and whether that is only a guess."""
    if name := table.scope.solute:
        is_a_guess = any(it.title.is_solute_a_guess for it in table.with_role(*MEASURED))
        if is_a_guess and (options.solute or notes.solute_in(table.context)):
            _refuse_unless_asked_for(table, options)
            is_a_guess = False
        return np.full(len(table.lines), without_marks(name), dtype=object), is_a_guess
    if columns := table.with_role(Role.SOLUTE):
        return _in_column(columns[0], table), False
    sheet = table.sheet.name or ""
    named = notes.solute_in([*table.above, sheet]) or notes.solute_in(
        [re.sub(r"\.\w+$", "", options.filename)] * (not options.solute)
    )
    guess = "" if _GENERIC_SHEET.fullmatch(sheet) else sheet
    names = np.full(len(table.lines), named or guess, dtype=object)
    headings = [
        it
        for it in table.headings
        if not _ASIDE.match(it.text) and (it.line not in lines_read or notes.solute_in([it.text]))
    ]
    if not headings or options.headings == "ignore" or not _name_solutes(headings, states, options):
        return names, not named
    for before, line, text in headings:
        names[before:] = notes.solute_in([text]) or without_marks(name_in(text))
        lines_read.add(line)
    return names, False


def _in_column(column: Column, table: Table) -> Labels:
    written = {cell: name_in(cell) for cell in set(column.cells)}
    if not table.with_role(Role.ABOUT):
        tidied = _tidied(set(written.values()))
        written = {
            cell: _without_cosolvent(tidied[it], column, table) for cell, it in written.items()
        }
    return np.array([written[cell] for cell in column.cells], dtype=object)


def _without_cosolvent(name: str, column: Column, table: Table) -> str:
    """A system may be "naproxen + ethanol", whose rows are not of pure CO2."""
    parts = [it.strip() for it in name.split("+")] if " + " in name or "(" not in name else [name]
    solutes = [it for it in parts if not cosolvent_in(re.sub(r"^[\d.,]+ ?\w* ?% ", "", it))]
    if not solutes or len(solutes) == len(parts):
        return name
    if not table.with_role(Role.COSOLVENT_FRACTION):
        cause = f"In {column}, {quoted(name)} has a cosolvent, and no column gives its fraction."
        raise ambiguous(cause, "columns", "LETTER:cosolvent (mol%)")
    return " + ".join(solutes)


def _refuse_unless_asked_for(table: Table, options: Options) -> None:
    """Where something else names the one solute, columns that differ in name may be of anything."""
    column = table.with_role(*MEASURED)[0]
    if not options.solute:
        cause = (
            f"In {column}, {quoted(table.scope.solute)} may be a solute, as in y of caffeine; or a "
            "method or source for the solute that the notes name."
        )
        raise ambiguous(cause, "columns", f"{column.letter}:{WHAT_IT_HOLDS}")


def _name_solutes(headings: list[Subheading], states: Columns, options: Options) -> bool:
    """One heading that does not begin the same states again is a remark."""
    if options.headings == "solute" or all(notes.solute_in([it.text]) for it in headings):
        return True
    start = next((it.before for it in headings if it.before), None)
    points = list(zip(states["temperature"].tolist(), states["pressure"].tolist(), strict=True))
    if start is None or (len(headings) < 2 and not set(points[:start]) & set(points[start:])):
        return False
    cause = (
        f"Line {headings[0].line} says {quoted(headings[0].text)}, which may name the solute of "
        "the rows under it. The choices are solute and ignore."
    )
    raise ambiguous(cause, "headings", "solute")
