"""The Span-Wagner equation of CO2 over arrays, with the coefficients that CoolProp itself holds.

Every term but three is n exp(g), where g is linear in ln tau, ln delta and their low powers. So all
terms are one matrix product and one exponential, and each derivative is one more product.
"""

import json
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from CoolProp.CoolProp import get_fluid_param_string
from numpy.polynomial import Polynomial

from solvus.domain.fluids.pure import CO2
from solvus.domain.numerics.arrays import Floats

FLUID: dict[str, Any] = json.loads(get_fluid_param_string(CO2.coolprop_name, "JSON"))[0]
_EQUATION = FLUID["EOS"][0]
GAS_CONSTANT: float = _EQUATION["gas_constant"] / CO2.molar_mass
"""By mass."""
REDUCING_TEMPERATURE: float = _EQUATION["STATES"]["reducing"]["T"]
REDUCING_DENSITY: float = _EQUATION["STATES"]["reducing"]["rhomolar"] * CO2.molar_mass

_DEGREE = 6
# Below this a term is nothing, and its exponential would be slow.
_LEAST_EXPONENT = -100.0


def _of_type(name: str, part: str = "alphar") -> dict[str, Any]:
    return dict(next(it for it in _EQUATION[part] if it["type"].endswith(name)))


@dataclass(frozen=True)
class Residual:
    """The reduced residual Helmholtz energy and its derivatives, each times its own variables:
    `dd` is delta^2 times the second derivative by delta."""

    value: Floats
    d: Floats
    dd: Floats
    t: Floats
    tt: Floats
    dt: Floats

    @property
    def bulk_modulus(self) -> Floats:
        """The reduced isothermal bulk modulus: dp/drho at constant T, over RT."""
        return 1 + 2 * self.d + self.dd


@dataclass(frozen=True)
class _Matrices:
    exponents: Floats
    """From [1, delta, ..., delta^6, ln delta, ln tau, tau, tau^2] to each term's exponent."""
    by_density: Floats
    """From the terms to the coefficients of `d` and of `dd`, as polynomials in delta."""
    by_temperature: Floats
    """The same for `t` and `tt` in tau, then for `dt` in both, then for the value."""


@cache
def _matrices() -> _Matrices:
    x, none = Polynomial([0, 1]), Polynomial([0])
    power, gaussian = _of_type("Power"), _of_type("Gaussian")
    terms = [
        (n, d, t, -(x**c) if c else none, none)
        for n, d, t, c in zip(*(power[key] for key in "ndtl"), strict=True)
    ]
    keys = ("n", "d", "t", "eta", "epsilon", "beta", "gamma")
    for n, d, t, eta, epsilon, beta, gamma in zip(*(gaussian[key] for key in keys), strict=True):
        terms.append((n, d, t, -eta * (x - epsilon) ** 2, -beta * (x - gamma) ** 2))

    def padded(polynomial: Polynomial, size: int) -> Floats:
        return np.pad(np.asarray(polynomial.coef, float), (0, size - len(polynomial.coef)))

    exponents, by_density, by_temperature = [], [], []
    for n, d, t, in_delta, in_tau in terms:
        constant, *of_tau = padded(in_tau, 3)
        exponents.append([*padded(in_delta + constant, _DEGREE + 1), d, t, *of_tau])
        slope, slope_t = d + x * in_delta.deriv(), t + x * in_tau.deriv()
        curvature, curvature_t = (it**2 + x * it.deriv() - it for it in (slope, slope_t))
        by_density.append(n * np.r_[padded(slope, _DEGREE + 1), padded(curvature, 2 * _DEGREE + 1)])
        mixed = np.outer(padded(slope_t, 3), padded(slope, _DEGREE + 1)).ravel()
        by_temperature.append(n * np.r_[padded(slope_t, 3), padded(curvature_t, 5), mixed, 1])
    return _Matrices(
        np.array(exponents), np.array(by_density).T.copy(), np.array(by_temperature).T.copy()
    )


def _powers(values: Floats, highest: int) -> Floats:
    powers = np.empty((highest + 1, len(values)))
    powers[0] = 1
    for exponent in range(1, highest + 1):
        np.multiply(powers[exponent - 1], values, out=powers[exponent])
    return powers


def _polynomial(coefficients: Floats, powers: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", coefficients, powers[: len(coefficients)]))


def residual(tau: Floats, delta: Floats, *, with_temperature: bool) -> Residual:
    """The residual part of the reduced Helmholtz energy a/(RT), with its derivatives.

        alpha_r = sum of n delta^d tau^t exp(-delta^c)      34 terms, some with no exponential
                + sum of n delta^d tau^t exp(-eta (delta - epsilon)^2 - beta (tau - gamma)^2)
                + sum of n Delta^b delta psi                3 terms, for the critical point

    tau is Tc/T and delta is rho/rho_c. Without temperature, only `d` and `dd` are filled, which is
    all that a density needs. The range is not checked. Span and Wagner (1996).

    P = rho R T (1 + d). Kong et al. (2013) list 839.81 kg/m3 for 313.15 K and 20 MPa:

    >>> tau, delta = np.array([[REDUCING_TEMPERATURE / 313.15], [839.81 / REDUCING_DENSITY]])
    >>> z = 1 + residual(tau, delta, with_temperature=False).d
    >>> (839.81 * GAS_CONSTANT * 313.15 * z / 1e6).round(2)
    array([20.])
    """
    matrices = _matrices()
    powers = _powers(delta, 2 * _DEGREE)
    others = np.log(delta), np.log(tau), tau, tau * tau
    terms = matrices.exponents @ np.concatenate([powers[: _DEGREE + 1], others])
    np.exp(np.maximum(terms, _LEAST_EXPONENT, out=terms), out=terms)
    by_density = matrices.by_density @ terms
    of_d, of_dd = by_density[: _DEGREE + 1], by_density[_DEGREE + 1 :]
    critical = _critical_terms(tau, delta, with_temperature)
    d, dd = _polynomial(of_d, powers) + critical.d, _polynomial(of_dd, powers) + critical.dd
    if not with_temperature:
        return Residual(critical.value, d, dd, critical.t, critical.tt, critical.dt)
    of_t, of_tt, of_dt, value = np.split(matrices.by_temperature @ terms, [3, 8, -1])
    tau_powers = _powers(tau, 4)
    dt = _polynomial(np.array([_polynomial(it, powers) for it in np.split(of_dt, 3)]), tau_powers)
    t = _polynomial(of_t, tau_powers) + critical.t
    tt = _polynomial(of_tt, tau_powers) + critical.tt
    return Residual(value[0] + critical.value, d, dd, t, tt, dt + critical.dt)


_CRITICAL = {
    key: np.array(it)[:, None] for key, it in _of_type("NonAnalytic").items() if key != "type"
}
# The three terms share these.
[_A], [_BETA], [_D] = (set(_CRITICAL[key].ravel().tolist()) for key in ("A", "beta", "D"))


def _critical_terms(tau: Floats, delta: Floats, with_temperature: bool) -> Residual:
    """n Delta^b delta psi, differentiated through its logarithm."""
    n, a, b, big_b, big_c = (_CRITICAL[key] for key in ("n", "a", "b", "B", "C"))
    delta_1, tau_1 = delta - 1, tau - 1
    square = delta_1 * delta_1
    log_square = np.log(square + 1e-300)
    inner = _A * np.exp((0.5 / _BETA - 1) * log_square)
    theta, theta_d = inner * square - tau_1, inner * delta_1 / _BETA
    outer = big_b * np.exp((a - 1) * log_square)
    inverse = 1 / (outer * square + theta * theta)
    slope = (2 * a * outer * delta_1 + 2 * theta * theta_d) * inverse
    of_theta = 2 * (theta_d * theta_d + theta * inner * (1 / _BETA - 1) / _BETA)
    curvature = (2 * a * (2 * a - 1) * outer + of_theta) * inverse - slope * slope
    exponent = -b * np.log(inverse) - big_c * square - _D * tau_1 * tau_1
    terms = n * np.exp(np.maximum(exponent, _LEAST_EXPONENT))
    first = b * slope - 2 * big_c * delta_1
    d = delta * _polynomial(terms, first * delta + 1)
    second = first * first + b * curvature - 2 * big_c
    dd = delta * delta * _polynomial(terms, second * delta + 2 * first)
    if not with_temperature:
        nothing = np.empty(0)
        return Residual(nothing, d, dd, nothing, nothing, nothing)
    slope_t = -2 * theta * inverse
    by_tau = b * slope_t - 2 * _D * tau_1
    tt = by_tau * by_tau + b * (2 * inverse - slope_t * slope_t) - 2 * _D
    dt = by_tau * (first * delta + 1) - b * delta * (2 * theta_d * inverse + slope * slope_t)
    scale = delta * tau
    return Residual(
        delta * terms.sum(axis=0),
        d,
        dd,
        scale * _polynomial(terms, by_tau),
        scale * tau * _polynomial(terms, tt),
        scale * _polynomial(terms, dt),
    )


def ideal(tau: Floats, delta: Floats) -> tuple[Floats, Floats, Floats]:
    """The ideal gas's part of a/(RT), as `value`, `t` and `tt`, on CoolProp's own reference state.

        alpha_0 = ln delta + a1 + a2 tau + a3 ln tau + sum of n ln(1 - exp(-theta tau))

    -tt is cv/R. A cold linear molecule does not vibrate, which leaves 5/2:

    >>> (-ideal(np.array([30.0]), np.ones(1))[2]).round(6)
    array([2.5])
    """
    linear = [it for it in _EQUATION["alpha0"] if "a1" in it]
    a1, a2 = (sum(it[key] for it in linear) for key in ("a1", "a2"))
    a, einstein = _of_type("LogTau", "alpha0")["a"], _of_type("PlanckEinstein", "alpha0")
    n, x = np.array(einstein["n"]), np.outer(einstein["t"], tau)
    boltzmann = np.exp(-x)
    ratio = x / (1 - boltzmann)
    value = np.log(delta) + a1 + a2 * tau + a * np.log(tau) + n @ np.log1p(-boltzmann)
    return value, a2 * tau + a + n @ (ratio * boltzmann), -a - n @ (ratio * ratio * boltzmann)
