"""The three ways to state a solubility. Models work in mole fraction."""

from solvus.domain.arrays import Floats
from solvus.domain.fluids.pure import CO2


def mass_ratio(mole_fraction: Floats, molar_mass: float) -> Floats:
    """kg of solute per kg of CO2, for a solute of `molar_mass` (kg/mol).

    A concentration (kg/m3) is this times the density of the solvent.
    """
    return molar_mass / CO2.molar_mass * mole_fraction / (1 - mole_fraction)


def mole_fraction(mass_ratio: Floats, molar_mass: float) -> Floats:
    mole_ratio = mass_ratio * CO2.molar_mass / molar_mass
    return mole_ratio / (1 + mole_ratio)
