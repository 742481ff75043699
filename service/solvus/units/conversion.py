"""An exact change of unit."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from solvus.domain.numerics.arrays import Floats, any_marked


@dataclass(frozen=True)
class Conversion:
    scale: Fraction
    offset: Fraction = Fraction(0)

    @cached_property
    def _factors(self) -> tuple[float, float] | None:
        """None for a unit that is SI already."""
        is_si = self.scale == 1 and self.offset == 0
        return None if is_si else (float(self.scale), float(self.offset))

    @np.errstate(all="ignore")
    def to_si(self, values: Floats) -> Floats:
        if not self._factors:
            return values
        scale, offset = self._factors
        return _without_rounding_noise(values * scale + offset)

    @np.errstate(all="ignore")
    def from_si(self, values: Floats) -> Floats:
        if not self._factors:
            return values
        scale, offset = self._factors
        return _without_rounding_noise((values - offset) / scale)


def _without_rounding_noise(values: Floats) -> Floats:
    """Round to 15 digits, so that 16.1 MPa, 161 bar and 16100000 Pa are one and the same number."""
    decimals = 14 - np.floor(np.log10(abs(values)))
    # Powers of ten are exact up to 1e22, and then so is this division.
    power = 10.0**decimals
    rounded: Floats = np.rint(values * power) / power
    if any_marked(beyond := (decimals < 0) | (decimals > 22)):
        rounded = np.where(values == 0, 0.0, rounded)
        beyond &= values != 0
        rounded[beyond] = [float(f"{value:.15g}") for value in np.asarray(values)[beyond].tolist()]
    return rounded
