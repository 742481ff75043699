"""The conditions that a parameter set covers, and which points lie outside them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from solvus.domain.fluids.conditions import Conditions, Points
from solvus.domain.numerics.arrays import Floats, Mask, as_column, rows_by_label

Range = Mapping[str, tuple[float, float]]
"""The lowest and highest value of each variable, in SI."""

# Rounding must not turn a measured point into an extrapolation.
SLACK = 1e-9
# A thermostat's drift is no second isotherm: a temperature term fitted to it would be noise.
ISOTHERM_KELVIN = 1.0
_UNLIMITED = (-np.inf, np.inf)


def isotherm_numbers(temperature: Floats) -> NDArray[np.intp]:
    """Each point's isotherm, counted from the coldest, from T in K. One spans 1 K at most.

    >>> isotherm_numbers(np.array([318.2, 308.0, 308.4]))
    array([1, 0, 0])
    """
    ascending = np.unique(temperature)
    starts = [0]
    while (
        following := np.searchsorted(ascending, ascending[starts[-1]] + ISOTHERM_KELVIN, "right")
    ) < len(ascending):
        starts.append(int(following))
    return np.searchsorted(ascending[starts], temperature, "right") - 1


def range_of(variables: Mapping[str, Floats]) -> Range:
    """The lowest and highest known value of each variable that has any.

    >>> range_of({"temperature": np.array([318.0, 308.0]), "viscosity": np.full(2, np.nan)})
    {'temperature': (308.0, 318.0)}
    """
    known = {name: values[~np.isnan(values)] for name, values in variables.items()}
    return {name: (float(it.min()), float(it.max())) for name, it in known.items() if len(it)}


def ranges_by_solvent(conditions: Conditions) -> dict[str, Range]:
    """The range of each solvent's own points."""
    variables = conditions.variables()
    return {
        solvent: range_of({name: values[rows] for name, values in variables.items()})
        for solvent, rows in rows_by_label(conditions.solvent).items()
    }


@dataclass(slots=True)
class Extrapolation:
    """The points that lie beyond what a parameter set covers."""

    by_variable: dict[str, Mask]
    """Only the variables that could be checked."""

    @property
    def anywhere(self) -> Mask | None:
        """None when the parameter set states no range."""
        return reduce(or_, self.by_variable.values()) if self.by_variable else None


def find_outside(
    points: Points, variables: Mapping[str, Floats], overall: Range, by_solvent: Mapping[str, Range]
) -> dict[str, Mask]:
    """By variable, the points beyond its range; under `solvent`, those of a solvent with none.

    Each is judged by its own solvent's range: CO2 at 30 MPa says nothing of ethanol there.
    """
    if not overall:
        return {}
    if "cosolvent_count" in overall:
        count = sum(map(np.sign, points.blend.fractions.values()), np.zeros(len(points)))
        variables = {"cosolvent_count": count, **variables}
    solvents, size = points.solvents, len(points)
    if len(solvents) == 1 and solvents[0] in by_solvent:
        return _beyond(overall, by_solvent[solvents[0]], variables, size)
    outside = {name: np.zeros(size, dtype=bool) for name in overall}
    other_solvent = np.zeros(size, dtype=bool)
    for solvent, rows in points.by_solvent().items():
        other_solvent[rows] = solvent not in by_solvent
        own = {name: as_column(values)[rows] for name, values in variables.items()}
        limits = by_solvent.get(solvent, overall)
        for name, marked in _beyond(overall, limits, own, len(rows)).items():
            outside[name][rows] = marked
    return outside | {"solvent": other_solvent} if other_solvent.any() else outside


def _beyond(
    names: Iterable[str], limits: Range, variables: Mapping[str, Floats], size: int
) -> dict[str, Mask]:
    found = {}
    for name in names:
        lowest, highest = limits.get(name, _UNLIMITED)
        values = variables[name] if name in variables else np.zeros(size)
        found[name] = (values < lowest * (1 - SLACK)) | (values > highest * (1 + SLACK))
    return found
