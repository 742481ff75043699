"""The result of evaluating points, which a door may give as JSON, a table or one number."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvus.answers.base import Json
from solvus.answers.notices import error_entries, warning_entries
from solvus.domain.analysis.derivatives import Derivatives
from solvus.domain.errors import PointErrors
from solvus.domain.notices import Notice, merged
from solvus.files.writers import Table
from solvus.schemas.cosolvents import as_columns
from solvus.units.dimensions import si_units

Columns = Mapping[str, NDArray[Any]]


@dataclass(slots=True)
class Evaluation:
    columns: Columns
    """For a single point, these and the `groups` may all be numbers."""
    cosolvents: Columns
    units: Mapping[str, str]
    is_batch: bool
    errors: PointErrors
    notices: Sequence[Notice]
    about: Json
    """What holds for the whole answer. Only JSON has room for it."""
    text_column: str | None
    groups: Mapping[str, Columns] = field(default_factory=dict)
    """Further columns, which JSON nests under a name."""
    last_in_csv: Sequence[str] = ()
    """They come after `error`, so that the other columns keep their places in a spreadsheet."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """Text that a table repeats on every row."""

    def __post_init__(self) -> None:
        """A batch lists the points that failed. A single point that fails is a refusal."""
        if self.errors and not self.is_batch:
            raise self.errors[0]

    def with_derivatives(self, found: Derivatives, unit: str) -> "Evaluation":
        """Of a quantity in this `unit`."""
        above, _, below = ("1" if unit == "mol/mol" else unit).partition("/")
        units = {
            f"derivatives.{name}": f"{above}/({below} {by})" if below else f"{above}/{by}"
            for name, by in si_units(found.columns).items()
        }
        return replace(
            self,
            groups={**self.groups, "derivatives": found.columns},
            units={**self.units, **units},
            notices=merged([*self.notices, *found.notices]),
        )

    def as_json(self) -> Json:
        content = self._shaped(self.columns)
        for name, columns in self.groups.items():
            content[name] = self._shaped(columns)
        if self.cosolvents:
            content["cosolvents"] = self._shaped(self.cosolvents)
        content["units"] = self.units
        content |= self.about
        content["warnings"] = warning_entries(self.notices) if self.notices else []
        content["errors"] = error_entries(self.errors) if self.errors else []
        return content

    def _shaped(self, columns: Columns) -> Json:
        is_one_in_columns = (
            not self.is_batch and type(next(iter(self.columns.values()))) is np.ndarray
        )
        return (
            {name: it.item() for name, it in columns.items()} if is_one_in_columns else {**columns}
        )

    def as_table(self) -> Table:
        columns = {**self.columns, **as_columns(self.cosolvents)}
        cells = {name: np.ravel(column).tolist() for name, column in columns.items()}
        size = len(next(iter(cells.values())))
        cells |= {name: [text] * size for name, text in self.labels.items()}
        for name, column in self.groups.get("derivatives", {}).items():
            cells[f"derivatives.{name}"] = column.tolist()
        warnings = [""] * size
        for notice in self.notices:
            for index in range(size) if notice.indices is None else notice.indices:
                warnings[index] = f"{warnings[index]} {notice.code}".lstrip()
        errors = [self.errors[index].code if index in self.errors else "" for index in range(size)]
        last = [name for name in cells if name in self.last_in_csv or name not in self.columns]
        first = [name for name in cells if name not in last]
        cells |= {"warnings": warnings, "error": errors}
        order = [*first, "warnings", "error", *last]
        return [(column_title(name, self.units), cells[name]) for name in order]


@lru_cache(maxsize=256)
def units_of(fields: tuple[str, ...], bounded: str | None = None) -> Mapping[str, str]:
    """The `units` of an answer. Its `lower` and `upper` have the unit of the `bounded` field."""
    units = si_units(fields)
    return units | dict.fromkeys(["lower", "upper"], units[bounded]) if bounded else units


def column_title(name: str, units: Mapping[str, str]) -> str:
    unit = units.get(name) or units.get(name.partition(".")[0], "1")
    return name if unit == "1" else f"{name} [{unit}]"
