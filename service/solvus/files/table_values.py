"""A table's columns as values in SI, each read once, with a record of how."""

import re
from fractions import Fraction
from typing import Any

import numpy as np

from solvus.answers.base import Json
from solvus.domain.errors import SolvusError
from solvus.domain.notices import Notice, WarningCode, with_remedy
from solvus.domain.numerics.arrays import Floats
from solvus.files.numbers import IN_BRACKETS, Numbers, decimal_mark, read_numbers
from solvus.files.options import Options, ambiguous
from solvus.files.scaling import Scaled, are_alike, converted, to_si
from solvus.files.series import Series
from solvus.files.table import Column, Table
from solvus.files.titles import TEXT, Role
from solvus.units.common import Unit
from solvus.units.reading import find_unit

_MEAN_TOLERANCE = 0.06
"""A mean that is printed to two figures can be 5 % off."""


class TableValues:
    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.options = table, options
        self.is_exact = bool(table.with_role(Role.ABOUT))
        self.notices: list[Notice] = []
        self.from_notes: Json = {}
        self.lines_read: set[int] = set()
        """Headings that were understood."""
        self.used = np.zeros(len(table.lines), dtype=bool)
        numeric = (it for it in table.columns if it.title.role not in TEXT)
        self.usual_mark = decimal_mark(cell for it in numeric for cell in it.cells[:500])
        self._numbers: dict[str, Numbers] = {}
        self.scaled: dict[str, Scaled] = {}
        self.remarks: dict[str, str] = {}

    def numbers(self, column: Column) -> Numbers:
        """With a logarithm undone."""
        if column.letter not in self._numbers:
            numbers = self.as_printed(column)
            if factor := column.title.logarithm:
                numbers.values = np.exp(factor * numbers.values)
                if numbers.uncertainty is not None:
                    numbers.uncertainty *= abs(factor) * numbers.values
            self._numbers[column.letter] = numbers
        return self._numbers[column.letter]

    def as_printed(self, column: Column) -> Numbers:
        cells = column.cells
        if column.title.coverage:
            cells = [IN_BRACKETS.sub(r" ± \1", it) if isinstance(it, str) else it for it in cells]
        return read_numbers(cells, self.options.decimal_mark, self.usual_mark)

    def of(self, column: Column) -> Scaled:
        if column.letter not in self.scaled:
            self._refuse_unclear_percentages(column)
            scaled = to_si(column, self.numbers(column), self.options, self.is_exact)
            self.scaled[column.letter] = scaled
            self.notices += scaled.notices
        return self.scaled[column.letter]

    def if_clear(self, column: Column) -> Floats | None:
        try:
            return self.of(column).values
        except SolvusError as error:
            self._leave_aside(column, error.cause, error.remedy, **error.context)
            return None

    def _leave_aside(self, column: Column, reason: str, remedy: str = "", **facts: Any) -> None:
        column.ignore()
        self.remarks[column.letter] = reason
        cause = f"{reason} It was left aside."
        self.notices.append(with_remedy(WarningCode.COLUMN_IGNORED, cause, remedy, **facts))

    def override_note(self, option: str, noted: str) -> None:
        """A note may be of something else, such as an oven, so the caller has the last word."""
        detail = f"The {option} was taken as you gave it, though a note in the file says {noted}."
        self.notices.append(Notice(WarningCode.NOTE_OVERRIDDEN, detail))

    def _refuse_unclear_percentages(self, column: Column) -> None:
        unit = column.title.unit
        in_doubt = self.table.sheet.has_percent_cells and unit and "%" in unit.name
        if in_doubt and column.scale is None and not (self.numbers(column).values >= 1).any():
            cause = (
                f"The workbook has cells that show 5 % for 0.05, and {column} may be such. "
                "Its scale is then 100, and otherwise 1."
            )
            raise ambiguous(cause, "scales", f"{column.letter}:100")

    def measured(self, series: Series) -> tuple[Floats, Floats]:
        """Its values, and their standard uncertainties, which are NaN where there is none."""
        values, uncertainty = self.of(series.column).values, self._uncertainty(series)
        if not series.repeats:
            return values, uncertainty
        repeats = np.array([self.of(it).values for it in series.repeats])
        repeats[~(repeats > 0)] = np.nan
        count = np.isfinite(repeats).sum(axis=0)
        mean = np.nansum(repeats, axis=0) / count
        scatter = np.sqrt(np.nansum((repeats - mean) ** 2, axis=0) / (count - 1) / count)
        if series.column in series.repeats:
            values = mean
            self.remarks[series.column.letter] = "The mean of it and its repeats was kept."
        elif np.sum(np.abs(values / mean - 1) > _MEAN_TOLERANCE) > np.sum(count > 0) / 2:
            first = series.repeats[0]
            cause = (
                f"The values of {series.column} are not the mean of {first} and those like it, "
                "which may be other measurements or in another unit."
            )
            raise ambiguous(cause, "columns", *(f"{it.letter}:ignore" for it in series.repeats))
        for column in series.repeats:
            if column is not series.column:
                self.remarks[column.letter] = (
                    "The repeats give the standard uncertainty of the mean."
                )
        return values, np.where(np.isnan(uncertainty) & (count > 1), scatter, uncertainty)

    def _uncertainty(self, series: Series) -> Floats:
        measured, printed = self.of(series.column), self.numbers(series.column)
        if printed.uncertainty is not None:
            stated = converted(
                printed.uncertainty, measured.unit, measured.scale, measured.in_cells
            )
            return stated / (series.column.title.coverage or 1)
        if (column := series.error) is None:
            return np.full(len(measured.values), np.nan)
        self._refuse_unclear_percentages(column)
        with np.errstate(all="ignore"):
            for how, values in self._readings_of_error(column, series.column).items():
                ratios = (values / measured.values)[(values > 0) & (measured.values > 0)]
                if self.is_exact or not len(ratios) or 1e-4 < np.median(ratios) < 1:
                    is_expanded = "expanded" in column.title.subject
                    self.remarks[column.letter] = f"Of column {series.column.letter}, {how}" + (
                        ", halved as an expanded one." if is_expanded else "."
                    )
                    return np.where(values >= 0, values / (1 + is_expanded), np.nan)
        self._leave_aside(
            column, f"The values of {column} are no uncertainties of {series.column}."
        )
        return np.full(len(measured.values), np.nan)

    def _readings_of_error(self, column: Column, owner: Column) -> dict[str, Floats]:
        """The likeliest first."""
        title, numbers, measured = column.title, self.numbers(column), self.of(owner)
        in_percent = (title.unit and title.unit.name == "%") or "%" in numbers.words.values()
        if in_percent or re.search(r"\b(?:rsd|cv)\b", title.subject):
            relative = numbers.values * (column.scale or 1) / 100
            return {"in percent of it": relative * measured.values}
        relative = numbers.values * (column.scale or 10.0**title.power)
        if re.search(r"\b(?:u_?r|rel\w*)\b", title.subject):
            return {"relative to it": relative * measured.values}
        if re.search(r"\b(?:ln|lg|log)", title.subject) or (
            owner.title.logarithm and "y" not in title.subject.replace("uncertainty", "")
        ):
            factor = abs(owner.title.logarithm) or (1 if "ln" in title.subject else np.log(10))
            return {"as that of its logarithm": factor * relative * measured.values}
        return _absolute_readings(column, numbers, measured)


def _absolute_readings(column: Column, numbers: Numbers, measured: Scaled) -> dict[str, Floats]:
    """An uncertainty is written as the measured column is, unless it says otherwise."""
    title = column.title
    unit: Unit | None = title.unit or measured.unit
    if re.search(r"\w ?/ ?\w", title.unknown_unit):
        unit = find_unit(title.unknown_unit, measured.unit.measures)
    if unit and measured.unit.name == f"{unit.name} at STP":
        unit = measured.unit
    # A single letter is a footnote's.
    in_cells = {
        row: it for row, word in numbers.words.items() if word[1:] and (it := find_unit(word))
    }
    if not unit or not all(are_alike(it, measured.unit) for it in (unit, *in_cells.values())):
        return {}
    is_as_measured = unit.conversion == measured.unit.conversion and not in_cells
    scales = [measured.scale, Fraction(1)] if is_as_measured else [Fraction(1)]
    if title.power:
        scales = [Fraction(10) ** title.power, Fraction(10) ** -title.power]
    if column.scale is not None:
        scales = [Fraction(str(column.scale))]
    return {
        f"times {float(it):g} in {unit.name}": converted(numbers.values, unit, it, in_cells)
        for it in scales
    }
