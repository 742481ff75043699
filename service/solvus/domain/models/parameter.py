"""A model's parameter, and the coefficient that stands for it in a regression."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from solvus.domain.numerics.arrays import Floats

Values = Mapping[str, float]

# The inverse hyperbolic sine is a logarithm of either sign, down to this size.
_SMALLEST_MAGNITUDE = 1e-30


class Scale(Enum):
    """On which a regression varies a parameter."""

    LINEAR = auto()
    LOGARITHMIC = auto()
    """The parameter is positive."""
    SIGNED_LOGARITHMIC = auto()


@dataclass(frozen=True)
class Parameter:
    name: str
    """One like `D_<cosolvent>` stands for a family of parameters."""
    unit: str
    description: str
    scale: Scale = Scale.LINEAR
    temperature_term: bool = False
    """One isotherm cannot determine it."""
    curvature_term: bool = False
    """Nor can two."""
    bounds: tuple[float, float] = (-np.inf, np.inf)
    """Of the search, in a nonlinear fit."""
    cosolvent: str | None = None
    """The one that this member of a family is for."""

    def named(self, name: str) -> "Parameter | None":
        """This parameter, or the member of its family, that has this name."""
        prefix, is_family, family = self.name.partition("<")
        matches = name.startswith(prefix) and name != prefix if is_family else name == self.name
        cosolvent = name.removeprefix(prefix) if family == "cosolvent>" else None
        return replace(self, name=name, cosolvent=cosolvent) if matches else None

    def to_coefficient(self, value: Floats | float) -> Floats:
        """The value on its scale: itself, ln(value), or asinh(value/1e-30).

        >>> float(Parameter("alpha", "1", "A factor", Scale.LOGARITHMIC).to_coefficient(np.e))
        1.0
        """
        match self.scale:
            case Scale.LOGARITHMIC:
                return np.asarray(np.log(value))
            case Scale.SIGNED_LOGARITHMIC:
                return np.asarray(np.arcsinh(value / _SMALLEST_MAGNITUDE))
        return np.asarray(value, dtype=np.float64)

    def from_coefficient(self, coefficient: Floats) -> Floats:
        """The inverse of `to_coefficient`, held within the parameter's `bounds`."""
        match self.scale:
            case Scale.LOGARITHMIC:
                coefficient = np.exp(coefficient)
            case Scale.SIGNED_LOGARITHMIC:
                coefficient = _SMALLEST_MAGNITUDE * np.sinh(coefficient)
        return np.minimum(np.maximum(coefficient, self.bounds[0]), self.bounds[1])

    def slope(self, value: float) -> float:
        """d(value)/d(coefficient)."""
        return 1.0 if self.scale is Scale.LINEAR else float(np.hypot(value, _SMALLEST_MAGNITUDE))
