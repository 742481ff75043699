"""The apparatus, and the diffusion coefficient that a peak's time and width imply in it."""

from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np

from solvus.domain.numerics.arrays import Floats


class Method(StrEnum):
    TAYLOR = auto()
    CIR = auto()


@dataclass(frozen=True)
class Column:
    """In metres."""

    length: float
    radius: float
    coil_radius: float | None


@dataclass(frozen=True)
class Fluid:
    """The solvent in the column, in kg/m3, Pa s and K."""

    density: float
    viscosity: float
    temperature: float | None = None


@dataclass(frozen=True)
class Experiment:
    method: Method
    column: Column
    fluid: Fluid | None
    molar_mass: float | None = None
    """The solute's, in kg/mol."""

    def solvent_velocity(self, given: float | None) -> float | None:
        """The one to calculate with. In Taylor dispersion, the peak itself gives it."""
        return given if self.method is Method.CIR else None


def diffusivities(column: Column, velocity: float | None, transit: float, sigma: float) -> Floats:
    """The two diffusion coefficients in m2/s that give a peak its time tR and width sigma, in s.

        K = sigma^2 L^2/(2 tR^3) = D/(1 + k) + (1 + 6k + 11k^2)/(1 + k)^3 R^2 u0^2/(48 D)

    L and R are the column's length and radius, and u0 is the solvent's velocity in m/s. The
    retention factor k is u0 tR/L - 1, or 0 if no velocity is given. The smaller root comes first.
    Both are NaN if the peak is narrower than any D leaves it. For laminar flow in a straight tube,
    at infinite dilution. Kong, Watanabe and Funazukuri (2013), Eq. 1.

    >>> f"{diffusivities(Column(20, 3e-4, None), None, 5000, 50)[0]:.1e}"  # R^2 tR/(24 sigma^2)
    '7.5e-09'
    """
    speed = np.float64(column.length) / transit
    dispersion = (sigma * speed) ** 2 / (2 * transit)
    k = velocity / speed - 1 if velocity else 0.0
    total = dispersion * (1 + k)
    product = (1 + 6 * k + 11 * k**2) * (column.radius * speed) ** 2 / 48
    larger = total / 2 + np.sqrt(total**2 / 4 - product)
    return np.array([product / larger, larger])


def dean_schmidt(experiment: Experiment, velocity: float, diffusivity: float) -> float | None:
    """The measure of a coil's secondary flow, from the velocity in m/s and D in m2/s.

        De sqrt(Sc) = (2 R u0/nu) sqrt(R/Rcoil) sqrt(nu/D), with nu = eta/rho

    Under 8, the coil does not matter. None without the coil's radius or the fluid.
    Kong, Watanabe and Funazukuri (2013).

    >>> coil = Experiment(Method.TAYLOR, Column(20, 3e-4, 0.3), Fluid(800, 8e-5))
    >>> round(dean_schmidt(coil, 0.005, 1e-8), 2)
    3.0
    """
    column, fluid = experiment.column, experiment.fluid
    if column.coil_radius is None or fluid is None:
        return None
    viscosity = fluid.viscosity / fluid.density
    dean = 2 * column.radius * velocity / viscosity * np.sqrt(column.radius / column.coil_radius)
    return float(dean * np.sqrt(viscosity / diffusivity))
