"""What the caller may say about a file, and the two ways in which reading one is refused."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solvus.domain.errors import ErrorCode, SolvusError
from solvus.limits import LIMITS

DECIMAL_MARKS = {"point": ".", "comma": ","}
DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
WHAT_IT_HOLDS = "QUANTITY (UNIT)"
"""Stands in a hint where any real title would be a guess."""


@dataclass(frozen=True)
class Options:
    """Each overrides what the file says or seems to say. Quantities are in SI."""

    solute: str | None = None
    solvent: str | None = None
    cosolvent: str | None = None
    temperature: float | None = None
    pressure: float | None = None
    molar_mass: float | None = None
    temperature_unit: str | None = None
    pressure_unit: str | None = None
    time_unit: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """A title to read in place of the file's, by the column's letter or title."""
    scales: Mapping[str, float] = field(default_factory=dict)
    sheet: str | None = None
    header_line: int | None = None
    headings: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    filename: str = ""

    @property
    def decimal_mark(self) -> str | None:
        return DECIMAL_MARKS.get(self.decimal or "")


def unreadable(detail: str) -> SolvusError:
    return SolvusError(ErrorCode.UNREADABLE_FILE, detail)


def ambiguous(cause: str, option: str, *example: str) -> SolvusError:
    """`option` is the one that settles it, given once with each value of `example`.

    An example must be right for the file at hand, so words in capitals stand for what the file
    does not tell.
    """
    query = "&".join(f"{option}={value}" for value in example)
    remedy = f"Settle it with `{option}`{query and ', as in '}{query}."
    facts = {"option": option, "example": list(example)}
    return SolvusError(ErrorCode.AMBIGUOUS_FILE, cause, (option,), remedy, **facts)


def check_rows(count: int) -> None:
    if count > LIMITS.get().max_dataset_rows:
        raise too_many_rows()


def too_many_rows() -> SolvusError:
    detail = f"A file holds at most {LIMITS.get().max_dataset_rows:,} rows. Split it."
    return SolvusError(ErrorCode.TOO_LARGE, detail)
