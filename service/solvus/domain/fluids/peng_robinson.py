"""The Peng-Robinson equation for CO2 with other components, over arrays of states, in SI by mole.

    P = RT/(v - b) - a/(v^2 + 2 b v - b^2)
    a = sum of x_i x_j sqrt(a_i a_j) (1 - kij),    b = sum of x_i x_j (b_i + b_j)/2 (1 - lij)

Two cosolvents have no interaction parameter with each other. Peng and Robinson (1976), with the
quadratic mixing of Sauceau et al. (2003).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from typing import NamedTuple

import numpy as np

from solvus.domain.numerics.arrays import Floats
from solvus.domain.numerics.constants import R

# The values at which the cubic has a triple root at the critical point.
_OMEGA_A, _OMEGA_B = 0.4572355289213822, 0.07779607390388846
_ROOT_TWO = sqrt(2)


@dataclass(frozen=True)
class Component:
    """In SI by mole. `kij` and `lij` are with CO2."""

    molar_mass: float
    critical_temperature: float
    critical_pressure: float
    acentric_factor: float
    kij: float = 0.0
    lij: float = 0.0

    @property
    def covolume(self) -> float:
        """b = 0.07780 R Tc/Pc, in m3/mol.

        >>> round(CUBIC_CO2.covolume * 1e6, 2)  # 0.07780 * 8.3145 * 304.2/7.383
        26.65
        """
        return _OMEGA_B * R * self.critical_temperature / self.critical_pressure

    def root_attraction(self, temperature: Floats) -> Floats:
        """The square root of a in Pa m6/mol2, at temperatures in K.

            a = 0.45724 (R Tc)^2/Pc (1 + kappa (1 - sqrt(T/Tc)))^2
            kappa = 0.37464 + 1.54226 omega - 0.26992 omega^2

        >>> (CUBIC_CO2.root_attraction(np.array([304.2])) ** 2).round(3)  # the first factor alone
        array([0.396])
        """
        reduced = np.sqrt(temperature / self.critical_temperature)
        return np.asarray(self._critical_root_attraction * np.abs(1 + self._kappa * (1 - reduced)))

    def temperature_at(self, reduced_attraction: Floats) -> Floats:
        """The temperature in K at which a/(b R T) has this value. It inverts `root_attraction`.

        >>> CUBIC_CO2.temperature_at(np.array([0.457236 / 0.077796])).round(1)
        array([304.2])
        """
        root = np.sqrt(reduced_attraction * (_OMEGA_B / _OMEGA_A))
        return self.critical_temperature * ((1 + self._kappa) / (root + self._kappa)) ** 2

    def internal_pressure(self, temperature: Floats, molar_volume: Floats) -> Floats:
        """(dU/dv) at constant T in Pa, from the temperature in K and the molar volume in m3/mol.

        (dU/dv)_T = (a - T da/dT)/(v^2 + 2 b v - b^2)
        """
        energy = self.root_attraction(temperature) * self._critical_root_attraction
        b = self.covolume
        return energy * (1 + self._kappa) / (molar_volume**2 + 2 * b * molar_volume - b**2)

    @property
    def _kappa(self) -> float:
        return 0.37464 + 1.54226 * self.acentric_factor - 0.26992 * self.acentric_factor**2

    @property
    def _critical_root_attraction(self) -> float:
        return R * self.critical_temperature * sqrt(_OMEGA_A / self.critical_pressure)


# The constants with which the papers' own figures reproduce.
CUBIC_CO2 = Component(0.0440098, 304.2, 7.383e6, 0.225)


class Interactions(NamedTuple):
    """Those of a solute, which may vary from point to point: with CO2, and with each cosolvent."""

    kij: Floats | float
    lij: Floats | float = 0.0
    kij_with_others: Sequence[Floats | float] = ()


class Mixed(NamedTuple):
    """A mixture's a and b, and each component's sums of x_j a_ij and x_j b_ij, CO2's first."""

    a: Floats
    b: Floats
    a_rows: list[Floats]
    b_rows: Sequence[Floats | float]

    def with_solute(self, solute: "Mixed", y: Floats | float) -> "Mixed":
        """From this mixture, in which the last component is infinitely dilute, and the pure
        `solute`: the mixture with a mole fraction y of it. It has the solute's rows alone.

        The mixing rules are quadratic, so the solvent counts as one component.
        """
        rest = 1 - y
        a_row, b_row = rest * self.a_rows[-1] + y * solute.a, rest * self.b_rows[-1] + y * solute.b
        a = rest * (rest * self.a + y * self.a_rows[-1]) + y * a_row
        b = rest * (rest * self.b + y * self.b_rows[-1]) + y * b_row
        return Mixed(a, b, [a_row], [b_row])


def mix(
    others: Sequence[Component],
    fractions: Sequence[Floats],
    temperature: Floats,
    last: Interactions | None = None,
) -> Mixed:
    """The quadratic mixing rules, in SI by mole, at temperatures in K.

    CO2 makes up what the mole `fractions` leave. `last` are those of the last component.

    >>> float(mix([], [], np.array(304.2)).b) == CUBIC_CO2.covolume
    True
    """
    co2 = 1 - sum(fractions, np.zeros_like(temperature))
    x = [co2, *fractions]
    components = [CUBIC_CO2, *others]
    kij: list[Floats | float] = [other.kij for other in others]
    lij: list[Floats | float] = [other.lij for other in others]
    if last:
        kij[-1], lij[-1] = last.kij, last.lij

    roots = [component.root_attraction(temperature) for component in components]
    mean_root = sum(xi * root for xi, root in zip(x, roots, strict=True))
    binary_correction = sum(
        k * xi * root for k, xi, root in zip(kij, fractions, roots[1:], strict=True)
    )
    corrections = [binary_correction, *(k * co2 * roots[0] for k in kij)]
    for index, k in enumerate(last.kij_with_others if last else (), 1):
        corrections[index] = corrections[index] + k * x[-1] * roots[-1]
        corrections[-1] = corrections[-1] + k * x[index] * roots[index]
    a_rows = [
        root * (mean_root - correction) for root, correction in zip(roots, corrections, strict=True)
    ]

    mean_b = sum(xi * it.covolume for xi, it in zip(x, components, strict=True))
    covolume_corrections = [
        it * (other.covolume + CUBIC_CO2.covolume) / 2
        for it, other in zip(lij, others, strict=True)
    ]
    corrections = [sum(s * xi for s, xi in zip(covolume_corrections, fractions, strict=True))]
    corrections += [s * co2 for s in covolume_corrections]
    b_rows = [
        (it.covolume + mean_b) / 2 - correction
        for it, correction in zip(components, corrections, strict=True)
    ]

    a = np.asarray(sum(xi * row for xi, row in zip(x, a_rows, strict=True)))
    b = np.asarray(sum(xi * row for xi, row in zip(x, b_rows, strict=True)))
    return Mixed(a, b, a_rows, b_rows)


class Phase:
    """One phase at each point. A property is worked out only if it is asked for."""

    def __init__(self, mixed: Mixed, temperature: Floats, pressure: Floats) -> None:
        self._mixed, self._rt, self._pressure = mixed, R * temperature, pressure
        self._big_a, self._big_b = mixed.a * pressure / self._rt**2, mixed.b * pressure / self._rt
        self.compressibility_factor = _stable_root(self._big_a, self._big_b)

    @property
    def molar_volume(self) -> Floats:
        """In m3/mol."""
        return self.compressibility_factor * self._rt / self._pressure

    @property
    def isothermal_compressibility(self) -> Floats:
        """In 1/Pa."""
        a, b, v = self._mixed.a, self._mixed.b, self.molar_volume
        minus_dp_dv = self._rt / (v - b) ** 2 - 2 * a * (v + b) / (v**2 + 2 * b * v - b**2) ** 2
        return 1 / (v * minus_dp_dv)

    @property
    def log_fugacity_coefficients(self) -> list[Floats]:
        """Of each component that the mixture has rows for: CO2 first, then the others."""
        (a, b, a_rows, b_rows), z = self._mixed, self.compressibility_factor
        repulsion = np.log(z - self._big_b)
        attraction = _attraction_term(z, self._big_a, self._big_b)
        found = []
        for a_row, b_row in zip(a_rows, b_rows, strict=True):
            ratio = 2 * b_row / b - 1
            found.append(ratio * (z - 1) - repulsion - attraction * (2 * a_row / a - ratio))
        return found


def solve_phase(
    others: Sequence[Component],
    fractions: Sequence[Floats],
    temperature: Floats,
    pressure: Floats,
) -> Phase:
    """One phase at each temperature (K) and pressure (Pa), on the root of least Gibbs energy.

        Z^3 - (1 - B) Z^2 + (A - 3 B^2 - 2 B) Z - (A B - B^2 - B^3) = 0
        ln phi_i = s_i (Z - 1) - ln(Z - B)
                   - A/(2 sqrt(2) B) (2 sum_j x_j a_ij/a - s_i) ln((Z + 2.414 B)/(Z - 0.414 B))

    with A = a P/(RT)^2, B = b P/(RT) and s_i = 2 sum_j x_j b_ij/b - 1. CO2 makes up what the mole
    `fractions` leave. It does not test whether the phase is stable: `stability` does.

    The equation's critical compressibility factor is 0.307, for any fluid:

    >>> solve_phase([], [], np.array([304.2]), np.array([7.383e6])).compressibility_factor.round(3)
    array([0.307])
    """
    return Phase(mix(others, fractions, temperature), temperature, pressure)


def _attraction_term(z: Floats, a: Floats, b: Floats) -> Floats:
    ratio = (z + (1 + _ROOT_TWO) * b) / (z + (1 - _ROOT_TWO) * b)
    return np.asarray(a / (2 * _ROOT_TWO * b) * np.log(ratio))


def _stable_root(a: Floats, b: Floats) -> Floats:
    c2, c1, c0 = b - 1, a - b * (3 * b + 2), b * (b * b + b - a)
    shift = c2 / 3
    p, q = c1 / 3 - shift**2, shift * shift * shift + (c0 - shift * c1) / 2
    with np.errstate(all="ignore"):
        discriminant = q * q + p * p * p  # A power of a negative number is many times slower.
        # The larger cube root first, and the other from their product, which cancels nothing.
        larger = -np.cbrt(q + np.copysign(np.sqrt(discriminant), q))
        z: Floats = larger - p / larger - shift
        three = discriminant <= 0
        if three.any():
            radius = np.sqrt(-p)
            angle = np.arccos(np.clip(-q / radius**3, -1, 1)) / 3
            gas = 2 * radius * np.cos(angle) - shift
            liquid = 2 * radius * np.cos(angle + 2 * np.pi / 3) - shift
            of_gas, of_liquid = (
                root - np.log(root - b) - _attraction_term(root, a, b) for root in (gas, liquid)
            )
            z = np.where(three, np.where(of_liquid < of_gas, liquid, gas), z)
    return z
