"""Settle what each column holds, where its title alone does not: by its cells, and by the notes."""

import re
from dataclasses import replace
from itertools import pairwise

from solvus.data.library import library
from solvus.files import notes
from solvus.files.components import number_columns
from solvus.files.numbers import is_number, plain, text_of
from solvus.files.options import WHAT_IT_HOLDS, Options, ambiguous
from solvus.files.qualifying_notes import apply_notes
from solvus.files.repeats import mark_repeats_of_a_mean
from solvus.files.scopes import A_TEMPERATURE, Scope, cosolvent_in
from solvus.files.solute_names import holds_solutes, names_known_solutes
from solvus.files.table import Column, Table
from solvus.files.title_units import without_plus_or_minus
from solvus.files.titles import MEASURED, RESULTS, STATE, Role, Title, read_title


def settle_roles(table: Table, options: Options) -> None:
    for column in table.with_role(Role.COSOLVENT):
        filled = [cell for cell in column.cells[:200] if cell != ""]
        has_names = any(notes.cosolvents_in([str(it)]) for it in set(filled))
        if filled and all(map(is_number, filled)) and not has_names:
            column.read_as(role=Role.COSOLVENT_FRACTION)
    for column in table.with_role(Role.SAMPLE):
        is_solute = not table.with_role(Role.SOLUTE) and holds_solutes(column, options.solute)
        column.read_as(role=Role.SOLUTE if is_solute else Role.UNKNOWN)
    _find_solute_column(table, options)
    _find_isotherm_column(table)
    _mark_numbered_repeats(table)
    mark_repeats_of_a_mean(table)
    _find_plus_or_minus_columns(table)
    number_columns(table, options.solute)
    apply_notes(table, options)
    _take_names_as_labels(table)
    _fill_labels(table, options.columns.get("isotherms"))
    _refuse_unread_labels(table)
    _take_short_words_as_names(table)
    _name_solutes(table)
    for column in table.with_role(*STATE):
        # Its cells say more than a label above it.
        column.read_as(scope=replace(column.title.scope, **{str(column.title.role): ""}))
    owner = Scope()
    for column in table.columns:
        if column.title.role in RESULTS:
            owner = column.title.scope
        elif column.title.role is Role.UNCERTAINTY and not column.title.scope:
            column.read_as(scope=owner)


def _find_solute_column(table: Table, options: Options) -> None:
    """Whatever its title, a column of known compounds names the solute, if nothing else does."""
    around = [*table.context, *(it.text for it in table.headings)]
    if table.with_role(Role.SOLUTE) or notes.solute_in([*around, options.filename.split(".")[0]]):
        return
    results = table.with_role(*RESULTS)
    found = [it for it in table.with_role(Role.UNKNOWN) if names_known_solutes(it, options.solute)]
    if len(found) == 1 and results and not any(map(_is_solute, results)):
        found[0].read_as(role=Role.SOLUTE)


def _find_isotherm_column(table: Table) -> None:
    """Under "Isotherm", or under no title, the cells' own unit shows them to be temperatures."""
    for column in table.with_role(Role.UNKNOWN):
        filled = {text_of(it) for it in column.cells[:200]} - {""}
        is_open = filled and not column.title.subject and not table.with_role(Role.TEMPERATURE)
        if is_open and all(is_number(it) and A_TEMPERATURE.fullmatch(plain(it)) for it in filled):
            column.read_as(role=Role.TEMPERATURE)


def _find_plus_or_minus_columns(table: Table) -> None:
    """A column "y (SD)" has both if its cells do. After a column of y, "y ± SD" is its error."""
    for column in table.with_role(*RESULTS):
        word = column.title.unknown_unit
        rest, coverage = without_plus_or_minus(f"y ± {word}")
        # The S of y (S) and y (R) is a name.
        if rest.strip() != "y" or not re.match(r"[a-zA-Z]\D|[u\u03c3]", word):
            continue
        if _has_errors(column):
            column.read_as(unknown_unit="", coverage=coverage)
        else:
            column.read_as(role=Role.UNCERTAINTY, unknown_unit="")
    for before, column in pairwise(table.with_role(*RESULTS, *STATE)):
        first, title = before.title, column.title
        if title.role not in RESULTS or not title.coverage or column.is_stated:
            continue
        is_same = (first.scope, first.subject, first.component, first.is_repeat, before.group) == (
            (title.scope, title.subject, title.component, title.is_repeat, column.group)
        )
        is_alike = first.role is title.role or (title.role is Role.LABEL and first.role in RESULTS)
        if is_same and is_alike and not _has_errors(before):
            column.read_as(role=Role.UNCERTAINTY, subject="expanded" * (title.coverage > 1))


def _has_errors(column: Column) -> bool:
    return any(re.search(r"[(±]|\+/?-", text_of(it)) for it in column.cells[:200])


def _mark_numbered_repeats(table: Table) -> None:
    """Beside a mean, y1, y2 and y3 are its repeats, and no components."""
    numbered = [it for it in table.with_role(*MEASURED) if it.title.component]
    numbered = [it for it in numbered if not it.title.is_mean and not it.title.is_repeat]
    if any(it.title.is_mean for it in table.with_role(*RESULTS)):
        is_series = {1, 2} <= {it.title.component for it in numbered}
        for column in numbered if is_series else []:
            column.read_as(is_repeat=True, component=None)


def _take_names_as_labels(table: Table) -> None:
    """Where no column is titled as a result, those titled with names are each one solute's."""
    if table.with_role(*RESULTS):
        return
    for column in (it for it in table.with_role(Role.UNKNOWN) if it.title.unit):
        column.read_as(subject=re.sub(r"^[sc] ", "", column.title.subject))  # S caffeine (g/L)
    named = [
        it
        for it in table.with_role(Role.UNKNOWN, Role.COSOLVENT_FRACTION)
        if it.title.subject
        and not cosolvent_in(it.title.subject)
        and (_is_solute(it) or _varies(it))
    ]
    is_sure = any(map(_is_solute, named)) or (len(named) > 1 and notes.quantity_in(table.notes))
    if is_sure and len({(it.title.unit, it.title.unknown_unit) for it in named}) > 1:
        named = list(filter(_is_solute, named))
    for column in named if is_sure else []:
        unit = column.title.unit
        by_unit = read_title(f"solubility ({unit.name})").role if unit else None
        by_symbol = Role.MOLE_FRACTION if re.search(r"\by2?\b", column.written) else Role.LABEL
        column.read_as(role=by_unit if by_unit in MEASURED else by_symbol)


def _is_solute(column: Column) -> bool:
    return bool(library().find(_as_written(column)))


def _varies(column: Column) -> bool:
    """As results do, and settings do not."""
    cells = [it for it in column.cells[:200] if it != ""]
    return sum(map(is_number, set(cells))) > 0.7 * len(cells)


def _fill_labels(table: Table, stated: str | None) -> None:
    """A column titled "308 K" or "run 2" holds what the caller, its fellows or the notes say."""
    labels = table.with_role(Role.LABEL)
    fellows = [it.title for it in table.with_role(*MEASURED)]
    for column in labels:
        title = column.title
        quantity = read_title(stated) if stated else None
        if not quantity and fellows and (title.is_mean or title.is_repeat):
            is_wanted = any(it.is_mean or it.is_repeat for it in fellows)
            quantity = fellows[0] if is_wanted else Title(Role.IGNORED)
        if not (quantity := quantity or notes.quantity_in(table.notes)):
            cause = (
                f"Nothing says what {column} holds, and those like it: a mole fraction, as in "
                "y x 10^5, or a solubility in some unit, as in S (g/L)."
            )
            raise ambiguous(cause, "columns", f"isotherms:{WHAT_IT_HOLDS}")
        own = {name: getattr(title, name) for name in ("scope", "subject", "is_mean", "is_repeat")}
        if title.power:
            own |= {"power": title.power, "power_in_doubt": title.power_in_doubt}
        column.title = replace(quantity, **own)
        column.stated = column.stated or stated or ""


def _refuse_unread_labels(table: Table) -> None:
    """Among isotherms or isobars, a title with a number would be one more, and be lost."""
    if any(it.title.scope for it in table.with_role(*RESULTS)):
        for column in table.with_role(Role.UNKNOWN):
            if re.match(r"\W*\d\d", column.written) and not column.title.power and _varies(column):
                cause = (
                    f"The title of {column} may be a temperature or a pressure, as in y at 308 K."
                )
                raise ambiguous(cause, "columns", f"{column.letter}:{WHAT_IT_HOLDS}")


def _take_short_words_as_names(table: Table) -> None:
    """A short word in brackets passes for a unit, unless it is a solute or sets columns apart."""
    worded = [
        it
        for it in table.with_role(Role.MOLE_FRACTION)
        if re.fullmatch(r"(?i)(?!pp|ln|lg|log)[a-z][\w -]*", it.title.unknown_unit)
    ]
    differ = len({it.title.unknown_unit for it in worded}) > 1
    for column in worded:
        if differ or library().find(column.title.unknown_unit):
            column.read_as(subject=column.title.unknown_unit.casefold(), unknown_unit="")


def _name_solutes(table: Table) -> None:
    """The words that are left of a result's title, or that span it, may name its solute."""
    results = table.with_role(*RESULTS)
    for column in table.columns:
        name = column.group or (_as_written(column) if column in results else "")
        if not name or column.title.scope.solute or cosolvent_in(name) or name.lower() == "co2":
            continue
        if not re.search(r"[^\W\d]", name) and re.match(r"0\b", name):
            continue  # A fraction, as in "y2 = 0.05".
        has_rival = any(_are_rivals(column, it) for it in results)
        is_sure = bool(library().find(name)) or (has_rival and column.is_stated)
        if is_sure or (has_rival and not table.with_role(Role.SOLUTE)):
            scope = column.title.scope | Scope(solute=name)
            column.read_as(scope=scope, is_solute_a_guess=not is_sure)


def _are_rivals(one: Column, other: Column) -> bool:
    """Whether they differ by a name."""
    if one.group:
        return other.group not in ("", one.group)
    return other.title.role is one.title.role and other.title.subject not in ("", one.title.subject)


def _as_written(column: Column) -> str:
    """Its subject, with the capitals and punctuation that it has in the title."""
    words = column.title.subject.split()
    pattern = r"\W+(?:\w+\W+)??".join(map(re.escape, words))
    found = (
        re.search(rf"(?i)(?<![^\W_]){pattern}(?![^\W_])", column.stated or column.written)
        if words
        else None
    )
    return found[0] if found else column.title.subject
