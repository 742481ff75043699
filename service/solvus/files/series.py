"""Choose the column of a tidy table that is kept, with its uncertainties or its repeats."""

import re
from dataclasses import dataclass

from solvus.domain.errors import SolvusError, quoted
from solvus.files.numbers import is_number, plain, read_numbers
from solvus.files.options import WHAT_IT_HOLDS, ambiguous
from solvus.files.scaling import likely_unit
from solvus.files.table import Column, Table
from solvus.files.title_units import POWER
from solvus.files.titles import MEASURED, SOLUBILITIES, STATE, UNUSED, Role, read_title
from solvus.files.vocabulary import MARKS, in_english


@dataclass(frozen=True)
class Series:
    column: Column
    error: Column | None = None
    repeats: tuple[Column, ...] = ()
    """If `column` is one of them, the table does not give their mean."""


def measured_series(table: Table) -> list[Series]:
    """Of several measures of solubility, the one that needs the least conversion."""
    diffusion = table.with_role(Role.DIFFUSIVITY)
    measures = table.with_role(*SOLUBILITIES)
    best = min(map(_conversions, measures), default=None)
    solubility = [it for it in measures if _conversions(it) == best]
    if (
        diffusion
        and solubility
        and (solubility[0].written[:1] == "x" or any(_conversions(solubility[0])[:2]))
    ):
        solubility = []  # The composition at which it diffuses.
    if not diffusion and not solubility:
        raise _nothing_measured(table)
    for column in (*solubility, *diffusion):
        _refuse_what_a_note_changes(table, column)
    errors = _errors(table)
    return [_series(columns, errors) for columns in (solubility, diffusion) if columns]


def _conversions(column: Column) -> tuple[bool, bool, int]:
    title, unit = column.title, column.title.unit
    is_indirect = bool(unit and (unit.is_by_mole or unit.name.endswith("STP")))
    return is_indirect, bool(title.logarithm), SOLUBILITIES.index(title.role)


def _nothing_measured(table: Table) -> SolvusError:
    if unclear := table.with_role(Role.SOLUBILITY):
        column, title = unclear[-1], unclear[-1].title
        written = title.unit.name if title.unit else title.unknown_unit
        cause = (
            f"The unit {quoted(written)} of {column} is not one of solubility that can be read."
            if written and written not in ("%", "ppm")
            else f"It is unclear whether {column} is a mole fraction, g/L or g/kg."
        )
    else:
        numeric = [it for it in table.with_role(*UNUSED) if any(map(is_number, it.cells[:20]))]
        column = (numeric or table.columns)[-1]
        cause = (
            f"No column of the table on line {table.header_line} is a solubility or a diffusion "
            "coefficient."
        )
    cause += " Titles that are understood are y, y x 10^5, -log y, S (g/L), S (mol/L) and D (m2/s)."
    return ambiguous(cause, "columns", f"{column.letter}:{_likely_title(column)}")


def _likely_title(column: Column) -> str:
    """A mole fraction, only if the values suit one and the title has nothing against it."""
    title = column.title
    if not title.is_bare or title.subject not in ("", "result", "results"):
        return WHAT_IT_HOLDS
    printed = read_numbers(column.cells, None, ".").values
    return "mole_fraction" if likely_unit(Role.MOLE_FRACTION, printed) else WHAT_IT_HOLDS


def _refuse_what_a_note_changes(table: Table, column: Column) -> None:
    title = column.title
    for text in [] if column.is_stated else map(in_english, map(plain, table.notes)):
        says = re.search(r"(?i)multipl|divided|scaled|values|\b(?:y ?2?|D ?12) ?[*x(/]|\* ?y", text)
        is_of_other = re.search(r"(?i)LO[DQ]|limit|uncertain|\d ?[*x] ?10.*=|[=<] ?\d", text)
        power = POWER.search(text) if says and not is_of_other else None
        if power and not (title.power or column.scale is not None):
            cause = f"A note speaks of a factor, {power[0]}, which the title of {column} lacks."
            scale = 10.0 ** -abs(read_title(f"y x {power[0]}").power)
            raise ambiguous(cause, "scales", f"{column.letter}:{scale:g}")
        if title.role is Role.CONCENTRATION and title.unit and MARKS["normal_volume"].search(text):
            cause = (
                f"A note speaks of STP, so {column} may be per volume of the gas at STP, or of the "
                f"dense CO2: S ({title.unit.name} at STP) or S ({title.unit.name})."
            )
            raise ambiguous(cause, "columns", f"{column.letter}:{WHAT_IT_HOLDS}")


def _series(columns: list[Column], errors: dict[str, Column]) -> Series:
    """Several columns of one quantity must be a mean and its repeats, or repeats alone."""
    means = [it for it in columns if it.title.is_mean]
    others = [it for it in columns if not it.title.is_repeat]
    kept = means or others or columns[:1]
    if len(kept) > 1:
        first, second, *_ = kept
        cause = (
            f"Both {first} and {second} hold a {first.title.role}. They may be repeats, as in "
            "y (run 2); or be of other solutes or isotherms, as in y of caffeine, or y at 318 K."
        )
        raise ambiguous(cause, "columns", *(f"{it.letter}:{WHAT_IT_HOLDS}" for it in kept[:2]))
    repeats = [it for it in columns if it is not kept[0] or it.title.is_repeat]
    return Series(kept[0], errors.get(kept[0].letter), tuple(repeats) if len(columns) > 1 else ())


def _errors(table: Table) -> dict[str, Column]:
    """By the letter of the column that each is of: the one that it names, or else follows."""
    errors: dict[str, Column] = {}
    before: Column | None = None
    measured = table.with_role(*MEASURED)
    for column in table.columns:
        if column.title.role is not Role.UNCERTAINTY:
            is_passed = column.title.role in UNUSED or (
                column.title.is_repeat and before in measured
            )
            before = before if is_passed else column
            continue
        owner = _owner(column, before, table)
        if owner and owner in measured and owner.letter not in errors:
            errors[owner.letter] = column
    return errors


def _owner(error: Column, before: Column | None, table: Table) -> Column | None:
    rest = re.sub(
        r"^err|\b(?:u ?[rc]?|expanded|s\.? ?d|std\w*|rsd|unc\w*|err\w*|rel\w*|standard"
        r"|deviation|of)\b|[\u03c3\u03b4±]",
        " ",
        error.title.subject.replace("_", " "),
    )
    role, measured = read_title(re.sub("[()]", " ", rest)).role, table.with_role(*MEASURED)
    if role is Role.SOLUBILITY:
        earlier = [it for it in measured if table.columns.index(it) < table.columns.index(error)]
        by_mass = table.with_role(Role.CONCENTRATION, Role.MASS_RATIO)
        role = (by_mass or earlier[-1:])[0].title.role if earlier else role
    if named := [] if role in UNUSED else table.with_role(role):
        means = [it for it in named if it.title.is_mean]
        return before if before in named and not means else (means or named)[0]
    if before in measured or len(measured) != 1:
        return before
    is_of_state = before and before.title.role in STATE
    return before if is_of_state and "uncertainty" not in error.written.lower() else measured[0]
