"""The three ways to state a solubility. Models work in mole fraction."""

from solvus.domain.numerics.arrays import Floats


def mass_ratio(mole_fraction: Floats, molar_mass: float, of_solvent: Floats | float) -> Floats:
    """kg of solute per kg of solvent, from its mole fraction and both molar masses, in one unit.

        w = (M2/M1) y/(1 - y)

    A concentration in kg/m3 is this times the density of the solute-free solvent.

    >>> round(mass_ratio(0.2, 0.176, 0.044), 9)  # 1 mol to 4, each 4 times as heavy
    1.0
    """
    return molar_mass / of_solvent * mole_fraction / (1 - mole_fraction)


def mole_fraction(mass_ratio: Floats, molar_mass: float, of_solvent: Floats | float) -> Floats:
    """The inverse of `mass_ratio`.

        y = n/(1 + n),    n = w M1/M2

    >>> round(mole_fraction(1.0, 0.176, 0.044), 9)
    0.2
    """
    mole_ratio = mass_ratio * of_solvent / molar_mass
    return mole_ratio / (1 + mole_ratio)


def from_mass_fraction(fraction: Floats, molar_mass: float, of_rest: Floats | float) -> Floats:
    """A component's mole fraction, from its mass fraction w and the molar masses, in one unit.

        x = (w/M2)/(w/M2 + (1 - w)/M1)

    >>> round(from_mass_fraction(0.5, 0.176, 0.044), 9)  # 1 mol to 4, each 4 times as heavy
    0.2
    """
    moles = fraction / molar_mass
    return moles / (moles + (1 - fraction) / of_rest)
