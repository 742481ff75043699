"""Properties of many states of CO2 at once, from temperature and pressure."""

from collections.abc import Collection
from functools import cached_property

import numpy as np

from solvus.domain.fluids import co2_transport
from solvus.domain.fluids.co2_density import LONG_BLOCK, densities
from solvus.domain.fluids.span_wagner import (
    GAS_CONSTANT,
    REDUCING_DENSITY,
    REDUCING_TEMPERATURE,
    Residual,
    ideal,
    residual,
)
from solvus.domain.numerics.arrays import Floats

FEWEST_POINTS = 64
"""For fewer, CoolProp is as quick."""


def batch_properties(
    temperature: Floats, pressure: Floats, names: Collection[str]
) -> dict[str, Floats]:
    """`density` and the others in `names`, in SI by mass, at temperatures in K and pressures in Pa.

    All are NaN at the points that are left to CoolProp. They follow from the derivatives of the
    Helmholtz energy (see `Residual`), by Span and Wagner (1996):

        Z = 1 + d                          h = RT (Z + t_0 + t)
        cv = -R (tt_0 + tt)                s = R (t_0 + t - alpha_0 - alpha_r)
        cp = cv + R (1 + d - dt)^2/K       speed of sound = sqrt(RT K cp/cv)
        phi = exp(alpha_r + d)/Z           Joule-Thomson = -(d + dd + dt)/(K rho cp)
        compressibility = 1/(rho RT K)     solubility parameter = sqrt(-rho RT t)

    with K = 1 + 2 d + dd, R by mass, and 0 for the ideal gas.

    Near the ideal gas, cp - cv is R, 188.9 J/(kg K):

    >>> found = batch_properties(np.array([600.0]), np.array([1e3]), ["cp", "cv"])
    >>> (found["cp"] - found["cv"]).round(1)
    array([188.9])
    """
    density = densities(temperature, pressure)
    return properties_at(temperature, density, {*names} - {"density"}) | {"density": density}


def properties_at(
    temperature: Floats, density: Floats, names: Collection[str]
) -> dict[str, Floats]:
    """The properties in `names` of one phase, at temperatures in K and densities in kg/m3.

    They are those of `batch_properties`. Neither the range nor the phase's stability is checked.
    """
    columns = {name: np.empty(len(density)) for name in names}
    with np.errstate(all="ignore"):
        for start in range(0, len(density) if columns else 0, LONG_BLOCK):
            rows = slice(start, start + LONG_BLOCK)
            states = HelmholtzStates(temperature[rows], density[rows])
            for name, column in columns.items():
                column[rows] = getattr(states, name)
    return columns


class HelmholtzStates:
    """Each property is worked out when it is first asked for."""

    def __init__(self, temperature: Floats, density: Floats) -> None:
        self.temperature, self.density = temperature, density

    @cached_property
    def _reduced(self) -> tuple[Floats, Floats]:
        return REDUCING_TEMPERATURE / self.temperature, self.density / REDUCING_DENSITY

    @cached_property
    def _residual(self) -> Residual:
        return residual(*self._reduced, with_temperature=True)

    @cached_property
    def _ideal(self) -> tuple[Floats, Floats, Floats]:
        return ideal(*self._reduced)

    @cached_property
    def thermal_pressure(self) -> Floats:
        """dp/dT at constant density, over rho R."""
        return 1 + self._residual.d - self._residual.dt

    @cached_property
    def bulk_modulus(self) -> Floats:
        """dp/drho at constant temperature, over RT."""
        return self._residual.bulk_modulus

    @cached_property
    def viscosity(self) -> Floats:
        return co2_transport.viscosity(self.temperature, self.density)

    @cached_property
    def cv(self) -> Floats:
        return -GAS_CONSTANT * (self._ideal[2] + self._residual.tt)

    @cached_property
    def cp(self) -> Floats:
        return self.cv + GAS_CONSTANT * self.thermal_pressure**2 / self.bulk_modulus

    @property
    def vapor_fraction(self) -> Floats:
        return np.full_like(self.density, np.nan)

    @property
    def compressibility_factor(self) -> Floats:
        return 1 + self._residual.d

    @property
    def enthalpy(self) -> Floats:
        reduced = self.compressibility_factor + self._ideal[1] + self._residual.t
        return GAS_CONSTANT * self.temperature * reduced

    @property
    def entropy(self) -> Floats:
        return GAS_CONSTANT * (
            self._ideal[1] + self._residual.t - self._ideal[0] - self._residual.value
        )

    @property
    def speed_of_sound(self) -> Floats:
        isothermal = GAS_CONSTANT * self.temperature * self.bulk_modulus
        return np.sqrt(isothermal * self.cp / self.cv)

    @property
    def fugacity_coefficient(self) -> Floats:
        return np.exp(self._residual.value + self._residual.d) / self.compressibility_factor

    @property
    def isothermal_compressibility(self) -> Floats:
        return 1 / (self.density * GAS_CONSTANT * self.temperature * self.bulk_modulus)

    @property
    def joule_thomson(self) -> Floats:
        departure = -(self._residual.d + self._residual.dd + self._residual.dt)
        return departure / (self.bulk_modulus * self.density * self.cp)

    @property
    def solubility_parameter(self) -> Floats:
        return np.sqrt(-GAS_CONSTANT * self.temperature * self._residual.t * self.density)

    @property
    def thermal_conductivity(self) -> Floats:
        modulus = self.bulk_modulus
        return co2_transport.thermal_conductivity(
            self.temperature, self.density, modulus, self.cp, self.cv, self.viscosity
        )
