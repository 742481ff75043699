"""Take some rows of the data, and go on speaking of each by its place among them all."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solvus.answers.records import Selection
from solvus.domain.analysis.measurements import Measurements
from solvus.domain.errors import ErrorCode, SolvusError, quoted
from solvus.domain.fluids.conditions import Points
from solvus.domain.models.ranges import SLACK
from solvus.domain.notices import Notice
from solvus.domain.numerics.arrays import Floats, Mask
from solvus.schemas.selection import NO_COSOLVENT, Select
from solvus.store.records import Record
from solvus.units.dimensions import si_units


@dataclass(frozen=True)
class Selected:
    """`rows` are the places of `data` among the `size` rows that the user gave."""

    data: Measurements
    rows: NDArray[np.intp]
    size: int
    select: Select | None

    def take(self, rows: NDArray[np.intp]) -> "Selected":
        return replace(self, data=self.data.take(rows), rows=self.rows[rows])

    def placed(self, notices: Iterable[Notice]) -> list[Notice]:
        """Notices about `data`, with the indices of the user's own rows."""
        return [
            replace(it, indices=tuple(self.rows[list(it.indices)].tolist())) if it.indices else it
            for it in notices
        ]

    @contextmanager
    def placing_errors(self) -> Iterator[None]:
        """Likewise for a refusal that names rows."""
        try:
            yield
        except SolvusError as error:
            loc = error.loc
            if loc[:1] == ("data",):
                loc = tuple(int(self.rows[it]) if isinstance(it, int) else it for it in loc)
            placed = error.at(*loc)
            if "indices" in placed.context:
                placed.context["indices"] = self.rows[placed.context["indices"]].tolist()
            raise placed from None

    @property
    def selection(self) -> Selection | None:
        """What was asked for, in SI, and the rows that it left out."""
        if self.select is None:
            return None
        asked = {name: list(it) for name, it in self.select.stated().items()}
        left_out = np.setdiff1d(np.arange(self.size), self.rows).tolist()
        return {"select": asked, "left_out": left_out, "units": si_units(asked)}

    def recorded(self, fit: Record) -> Record:
        """A fit of `data`, with its `selection`, and null at each row that was left out."""
        if self.select is None:
            return fit
        arrays = {name: np.full(self.size, np.nan) for name in fit.arrays}
        for name, values in arrays.items():
            values[self.rows] = fit.arrays[name]
        return replace(fit, document=fit.document | {"selection": self.selection}, arrays=arrays)


def selected(data: Measurements, select: Select | None) -> Selected:
    """It refuses a name or a row that the data lack, and a selection that leaves nothing."""
    rows = np.arange(size := len(data.points))
    if select is None:
        return Selected(data, rows, size, None)
    for name, meets in _conditions(data.points, select).items():
        if not len(rows := rows[meets[rows]]):
            detail = f"No row is left once the {name} is selected."
            raise SolvusError(ErrorCode.TOO_FEW_POINTS, detail, ("select", name))
    return Selected(data.take(rows), rows, size, select)


def fitted_rows(fit: Record, size: int) -> NDArray[np.intp]:
    """Those of its dataset's `size` rows that a stored fit selected."""
    left_out = (fit.document.get("selection") or {}).get("left_out", [])
    return np.flatnonzero(~np.isin(np.arange(size), left_out))


def _conditions(points: Points, select: Select) -> dict[str, Mask]:
    found, size, fractions = {}, len(points), points.blend.fractions
    total = points.blend.total(size)
    if select.cosolvent:
        _check_names("cosolvent", select.cosolvent, [NO_COSOLVENT, *fractions])
        found["cosolvent"] = (total > 0) | (NO_COSOLVENT in select.cosolvent)
        for name in fractions.keys() - set(select.cosolvent):
            found["cosolvent"] &= fractions[name] == 0
    if select.solvent:
        _check_names("solvent", select.solvent, points.solvents)
        found["solvent"] = np.isin(points.solvent, select.solvent)
    columns: dict[str, Floats] = {
        "cosolvent_fraction": total,
        "temperature": points.temperature,
        "pressure": points.pressure,
    }
    for name, values in columns.items():
        if ends := getattr(select, name):
            found[name] = (values >= ends[0] * (1 - SLACK)) & (values <= ends[1] * (1 + SLACK))
    if select.exclude:
        if select.exclude[-1] >= size:
            detail = f"A row to exclude is beyond the last: these data have {size} rows."
            raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("select", "exclude"))
        found["exclude"] = ~np.isin(np.arange(size), select.exclude)
    return found


def _check_names(field: str, names: list[str], present: list[str]) -> None:
    for name in names:
        if name not in present:
            known = ", ".join(present[:20])
            detail = f"These data have no {field} {quoted(name)}. Choose among: {known}."
            raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("select", field))


def how_to_select(points: Points) -> tuple[str, list[str]] | None:
    """For data that mix solvents or compositions: a field of `select`, and a value of it."""
    if len(solvents := points.solvents) > 1:
        return "solvent", [max(solvents, key=points.solvent.tolist().count)]
    fractions = points.blend.fractions
    if not fractions:
        return None
    if not points.blend.present(len(points)).all():
        return "cosolvent", [NO_COSOLVENT]
    name, values = next(iter(fractions.items()))
    if len(fractions) > 1:
        return None if values.all() else ("cosolvent", [name])
    return ("cosolvent_fraction", [f"{values.min():.12g}"] * 2) if np.ptp(values) else None
