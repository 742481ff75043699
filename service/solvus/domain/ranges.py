"""The conditions that a parameter set covers, and which points lie outside them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solvus.domain.arrays import Floats, Mask
from solvus.domain.fluids.conditions import Conditions, Points

Range = Mapping[str, tuple[float, float]]
"""The lowest and highest value of each variable, in SI."""

# Rounding must not turn a measured point into an extrapolation.
_SLACK = 1e-9


def range_of(variables: Mapping[str, Floats]) -> Range:
    return {
        name: (float(np.nanmin(values)), float(np.nanmax(values)))
        for name, values in variables.items()
        if not np.isnan(values).all()
    }


def ranges_by_solvent(points: Points, conditions: Conditions) -> dict[str, Range]:
    return {
        solvent: range_of({name: values[rows] for name, values in conditions.variables().items()})
        for solvent, rows in points.by_solvent().items()
    }


@dataclass(frozen=True)
class Extrapolation:
    by_variable: dict[str, Mask]
    """Only the variables that could be checked."""

    @property
    def anywhere(self) -> Mask | None:
        """None when the parameter set states no range."""
        if not self.by_variable:
            return None
        return np.asarray(np.any(list(self.by_variable.values()), axis=0))


def find_extrapolation(
    points: Points, conditions: Conditions, overall: Range, by_solvent: Mapping[str, Range]
) -> Extrapolation:
    """Judge each point by its own solvent's range: CO2 at 30 MPa says nothing of ethanol there."""
    if not overall:
        return Extrapolation({})
    variables = conditions.variables()
    outside = {name: np.zeros(len(points), dtype=bool) for name in overall}
    other_solvent = np.zeros(len(points), dtype=bool)
    for solvent, rows in points.by_solvent().items():
        other_solvent[rows] = solvent not in by_solvent
        for name, (lowest, highest) in by_solvent.get(solvent, overall).items():
            values = variables[name][rows]
            below, above = values < lowest * (1 - _SLACK), values > highest * (1 + _SLACK)
            outside[name][rows] = below | above
    if other_solvent.any():
        outside["solvent"] = other_solvent
    return Extrapolation(outside)
