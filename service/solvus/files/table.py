"""A table as it was found on a sheet: titled columns of cells, and the text around them."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from solvus.domain.errors import quoted
from solvus.domain.numerics.arrays import Floats
from solvus.files.numbers import Cell, read_numbers
from solvus.files.scopes import Scope
from solvus.files.sheets import Sheet
from solvus.files.titles import Role, Title


@dataclass(eq=False)
class Column:
    letter: str
    written: str
    title: Title
    stated: str = ""
    """The title that the caller gave it."""
    scale: float | None = None
    group: str = ""
    """Text that spans it and its neighbours, and is not understood."""
    cells: list[Cell] = field(default_factory=list)

    def __str__(self) -> str:
        return f"column {self.letter} ({quoted(self.written)})"

    @property
    def is_stated(self) -> bool:
        return bool(self.stated)

    def first_numbers(self) -> Floats:
        """As printed, for a look at their size before the table's decimal mark is known."""
        return read_numbers(self.cells[:200], None, ".").values

    def read_as(self, **changes: Any) -> None:
        self.title = replace(self.title, **changes)

    def ignore(self) -> None:
        self.read_as(role=Role.IGNORED)


class Subheading(NamedTuple):
    """A line of text among the rows of data."""

    before: int
    """The row that follows it."""
    line: int
    text: str


@dataclass
class Table:
    sheet: Sheet
    header_line: int
    columns: list[Column]
    above: list[str]
    below: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    """Of the rows of data."""
    headings: list[Subheading] = field(default_factory=list)
    scope: Scope = field(default_factory=Scope)
    """Of a table that is one part of a wider one."""

    def __str__(self) -> str:
        name = self.sheet.name
        return f"the sheet {quoted(name)}" if name else f"the table on line {self.header_line}"

    @property
    def context(self) -> list[str]:
        """The text that may say something of all its rows."""
        return [*self.above, *filter(None, [self.sheet.name])]

    @property
    def notes(self) -> list[str]:
        return [*self.above, *self.below]

    def with_role(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.title.role in roles]


def letter_of(index: int) -> str:
    return (letter_of(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
