"""Measured values, and their conversion to the quantity that models calculate."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np

from solvus.domain.fluids.conditions import (
    Conditions,
    Points,
    PropertySource,
    Resolved,
    SolventProperty,
    resolve_conditions,
)
from solvus.domain.models.model import Kind
from solvus.domain.numerics.arrays import Floats, Rows
from solvus.domain.solubility import measures
from solvus.domain.solutes.solute import Solute

MEASURED_QUANTITIES = {
    "mole_fraction": Kind.SOLUBILITY,
    "concentration": Kind.SOLUBILITY,
    "mass_ratio": Kind.SOLUBILITY,
    "diffusivity": Kind.DIFFUSION,
}


@dataclass(frozen=True)
class Measurements:
    """`values` and their standard `uncertainty` (NaN where not stated) are in SI."""

    points: Points
    quantity: str
    values: Floats
    uncertainty: Floats

    @property
    def kind(self) -> Kind:
        """Solubility or diffusion, by the quantity that was measured."""
        return MEASURED_QUANTITIES[self.quantity]

    @cached_property
    def resolve(self) -> Callable[[PropertySource, SolventProperty | None, bool], Resolved]:
        """`resolve_conditions` at these points. It is kept, since a comparison fits many models."""
        return cache(partial(resolve_conditions, self.points))

    def take(self, rows: Rows) -> "Measurements":
        """The measurements at some of the points."""
        return Measurements(
            self.points.take(rows), self.quantity, self.values[rows], self.uncertainty[rows]
        )

    def as_calculated(self, conditions: Conditions, solute: Solute) -> tuple[Floats, Floats]:
        """The values and standard uncertainties as mole fractions, or as diffusivities in m2/s.

        A concentration in kg/m3 is first divided by the solvent's density, to a mass ratio w. To
        first order,

            u(y) = y (1 - y) u(w)/w

        It refuses to convert without the solute's molar mass.
        """
        if self.quantity == self.kind.quantity:
            return self.values, self.uncertainty
        molar_mass = solute.require("molar_mass", f"A solubility given as {self.quantity}")
        per_mass = conditions.density if self.quantity == "concentration" else 1.0
        with np.errstate(all="ignore"):
            fraction = measures.mole_fraction(
                self.values / per_mass, molar_mass, conditions.blend.molar_mass
            )
            return fraction, self.uncertainty / self.values * fraction * (1 - fraction)
