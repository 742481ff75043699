"""Notes that complete a column's title: a unit, a power of ten, gauge pressure, or STP."""

import re
from dataclasses import replace

import numpy as np

from solvus.domain.errors import ErrorCode, SolvusError, quoted
from solvus.files.notes import footnote_of, qualified, quantity_in
from solvus.files.numbers import plain
from solvus.files.options import Options, ambiguous
from solvus.files.table import Column, Table
from solvus.files.titles import ELSEWHERE, RESULTS, Role, as_gauge, read_title
from solvus.files.vocabulary import MARKS, in_english
from solvus.units.reading import find_unit

_GAUGE = r"(?:gauge(?: pressures?| readings?| values?)?|(?:bar|psi|[Mk]Pa) ?\(?g\)?)"
# It says that, and nothing else.
_ALL_ARE_GAUGE = re.compile(
    r"(?i)\W*(?:(?:notes?|[a-e]|注)\W+)?(?:alle? |the )?(?:(?:pressures?|p)(?: values?)?\W+"
    r"(?:(?:is|are|were|as|als|sind|in|given|reported|为) )*"
    rf"(?:{_GAUGE}|relative to (?:the )?atmospher\w+(?: pressure)?)"
    r"|gauge (?:pressure|reading|value)s?)\W*"
)
# A "pressure gauge" is only an instrument.
_SPEAKS_OF_GAUGE = re.compile(
    r"(?i)gauge (?:pressure|reading|value)|pressures? (?:is |are |were |as |in |\()+gauge"
    r"|pressures gauge|relative to (?:the )?atmospher|(?<![\d.] )(?<!\d)\b(?:bar|psi)(?:g\b|\(g\))"
)


def apply_notes(table: Table, options: Options) -> None:
    """One that leaves no doubt is obeyed, and one that only raises it is a reason to ask."""
    _apply_gauge(table, options)
    for column in table.with_role(Role.MOLE_FRACTION, Role.SOLUBILITY):
        _complete(column, table)
    for column in table.with_role(Role.CONCENTRATION):
        note, unit = footnote_of(column.written, table.notes), column.title.unit
        is_at_stp = MARKS["normal_volume"].search(note) and not re.search("(?i)flow|not", note)
        if is_at_stp and unit and not column.is_stated:
            at_stp = read_title(f"S ({unit.name} at STP)")
            column.read_as(role=at_stp.role, unit=at_stp.unit)


def _complete(column: Column, table: Table) -> None:
    """A bare y or "solubility", from its own footnote; or, if it is alone, from the caption."""
    title = column.title
    if not title.is_bare or column.is_stated or column.scale is not None:
        return
    quantity = "y" if title.role is Role.MOLE_FRACTION else "solubility"
    found = qualified(quantity, footnote_of(column.written, table.notes).strip())
    if not found and len(table.with_role(*RESULTS)) == 1:
        found = quantity_in(table.above)
        printed = column.first_numbers()
        # Numbers that are small already have had the caption's factor applied.
        is_scaled = found and (found.unit or found.power) and np.nanmax(printed, initial=0) >= 0.01
        if not (found and is_scaled and title.role in (found.role, Role.SOLUBILITY)):
            return
    if found and not found.logarithm:
        column.read_as(
            **{it: getattr(found, it) for it in ("role", "unit", "power", "power_in_doubt")}
        )


def _apply_gauge(table: Table, options: Options) -> None:
    texts = {it: in_english(plain(it)) for it in table.notes}
    certain = [
        it for it, text in texts.items() if _ALL_ARE_GAUGE.fullmatch(re.sub(r"^\^\w", "", text))
    ]
    spoken = certain or [it for it, text in texts.items() if _SPEAKS_OF_GAUGE.search(text)]
    if not spoken or options.pressure_unit:
        return
    for column in (it for it in table.columns if not it.is_stated):
        title, said = column.title, f"a note speaks of gauge pressure: {quoted(spoken[0])}."
        number, _, name = title.scope.pressure.partition(" ")
        unit = title.unit if title.role is Role.PRESSURE else find_unit(name) if name else None
        if not unit or unit.is_marked or title.remoteness == ELSEWHERE:
            continue
        if certain and title.role is Role.PRESSURE:
            column.read_as(unit=as_gauge(unit), is_gauge=True)
        elif certain:
            column.read_as(scope=replace(title.scope, pressure=f"{number} {unit.name}(g)"))
        elif title.role is not Role.PRESSURE:
            cause = f"The title of {column} has an absolute pressure, and {said}"
            raise SolvusError(ErrorCode.AMBIGUOUS_FILE, f"{cause} Write {name}(g) or {name}(a).")
        elif column is table.with_role(Role.PRESSURE)[0]:
            cause = f"The pressures of {column} may be in {unit.name} or {unit.name}(g), as {said}"
            raise ambiguous(cause, "pressure_unit", "UNIT")
