"""The conditions that a parameter set covers, and which points lie outside them."""

from collections.abc import Mapping
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from solvus.domain.fluids.conditions import Conditions, Points
from solvus.domain.numerics.arrays import Floats, Mask, as_column, rows_by_label

Range = Mapping[str, tuple[float, float]]
"""The lowest and highest value of each variable, in SI."""
USUAL_RANGE = {"temperature": (308.0, 338.0), "pressure": (10e6, 35e6)}
"""Where most solubilities are measured."""

# Rounding must not turn a measured point into an extrapolation.
SLACK = 1e-9
# A thermostat's drift is no second isotherm: a temperature term fitted to it would be noise.
ISOTHERM_KELVIN = 1.0
_Limits = list[tuple[str, float, float]]


def isotherm_numbers(temperature: Floats) -> NDArray[np.intp]:
    """Each point's isotherm, counted from the coldest, from T in K. One spans 1 K at most.

    >>> isotherm_numbers(np.array([318.2, 308.0, 308.4]))
    array([1, 0, 0])
    """
    ascending, starts, following = np.sort(temperature), [], 0
    while following < len(ascending):
        starts.append(following)
        following = int(ascending.searchsorted(ascending[following] + ISOTHERM_KELVIN, "right"))
    return ascending[starts].searchsorted(temperature, "right") - 1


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


class Extrapolation:
    """The points that lie beyond what a parameter set covers."""

    def __init__(self, by_variable: dict[str, Mask]) -> None:
        self.by_variable = by_variable
        """Only the variables that could be checked."""
        self.anywhere: Mask | None = reduce(or_, by_variable.values()) if by_variable else None
        """None when the parameter set states no range."""


class Coverage:
    """What a parameter set covers, `overall` and in each of its solvents.

    A point is judged by its own solvent's range: CO2 at 30 MPa says nothing of ethanol there.
    """

    def __init__(self, overall: Range, by_solvent: Mapping[str, Range]) -> None:
        def with_slack(limits: Range) -> _Limits:
            ends = ((name, *limits.get(name, (-np.inf, np.inf))) for name in overall)
            return [(name, low * (1 - SLACK), high * (1 + SLACK)) for name, low, high in ends]

        self._names, self._overall = overall.keys(), with_slack(overall)
        self._by_solvent = {solvent: with_slack(it) for solvent, it in by_solvent.items()}

    def outside(self, points: Points, variables: Mapping[str, Floats]) -> dict[str, Mask]:
        """By variable, the points beyond its range; under `solvent`, those of one with no range."""
        if not self._overall:
            return {}
        if "cosolvent_count" in self._names:
            count = sum(map(np.sign, points.blend.fractions.values()), np.zeros(len(points)))
            variables = {"cosolvent_count": count.reshape(variables["pressure"].shape), **variables}
        solvents = points.solvents
        if len(solvents) == 1 and solvents[0] in self._by_solvent:
            return _beyond(self._by_solvent[solvents[0]], variables)
        outside = {name: np.zeros(len(points), dtype=bool) for name in self._names}
        other_solvent = np.zeros(len(points), dtype=bool)
        for solvent, rows in points.by_solvent().items():
            other_solvent[rows] = solvent not in self._by_solvent
            own = {name: as_column(values)[rows] for name, values in variables.items()}
            for name, marked in _beyond(self._by_solvent.get(solvent, self._overall), own).items():
                outside[name][rows] = marked
        return outside | {"solvent": other_solvent} if other_solvent.any() else outside


def _beyond(limits: _Limits, variables: Mapping[str, Floats]) -> dict[str, Mask]:
    found = {}
    for name, lowest, highest in limits:
        values = variables[name] if name in variables else np.zeros_like(variables["pressure"])
        found[name] = (values < lowest) | (values > highest)
    return found
