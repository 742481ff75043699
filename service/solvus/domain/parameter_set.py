"""All that a prediction needs."""

from collections.abc import Mapping
from dataclasses import dataclass

from solvus.domain.fluids.conditions import PropertySource
from solvus.domain.model import Model, Values
from solvus.domain.ranges import Range
from solvus.domain.solute import Solute


@dataclass(frozen=True)
class ParameterSet:
    model: Model
    solute: Solute
    values: Values
    property_source: PropertySource
    range: Range
    """Empty when it is not known."""
    solvent_ranges: Mapping[str, Range]
    """One entry for each solvent that the values hold for."""
    undetermined: tuple[str, ...] = ()
    """Temperature terms that were held at 0, because the data were one isotherm."""
