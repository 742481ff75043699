"""CO2 as an expanded liquid, with the solute's activity coefficient from UNIQUAC."""

from collections.abc import Callable
from math import log

import numpy as np

from solvus.domain.fluids.conditions import Conditions
from solvus.domain.fluids.peng_robinson import CUBIC_CO2
from solvus.domain.models import references
from solvus.domain.models.forms import Columns, Nonlinear
from solvus.domain.models.model import Kind, Model
from solvus.domain.models.parameter import Parameter, Scale, Values
from solvus.domain.numerics.arrays import Floats
from solvus.domain.numerics.constants import R
from solvus.domain.regression.nonlinear import search_points
from solvus.domain.solubility.uniquac_starts import uniquac_starts
from solvus.domain.solutes.solute import Solute

# Nasri et al. (2016), Table 2.
_CO2_R, _CO2_Q = 1.296, 1.261
_CRITICAL_DENSITY = 10630.0 * CUBIC_CO2.molar_mass
_COORDINATION = 10


def log_ideal_solubility(at: Conditions, solute: Solute) -> Floats:
    """ln of a solid's ideal mole fraction, from its fusion enthalpy (J/mol) and Tm (K).

        ln y_ideal = (dHf/R)(1/Tm - 1/T)

    It leaves out the difference in heat capacity between solid and liquid, which matters far below
    Tm, and has no meaning above it. Su and Chen (2008), Eq. 5.

    Nabumetone at 308.2 K, by their Table 6: (19950/8.3145)(1/353.15 - 1/308.2).

    >>> from solvus.domain.fluids.examples import co2_at
    >>> solute = Solute({"melting_temperature": 353.15, "fusion_enthalpy": 19950})
    >>> log_ideal_solubility(co2_at(308.2, 10e6), solute).round(3)
    array([-0.991])
    """
    inverse_melting = 1 / solute.properties["melting_temperature"]
    return solute.properties["fusion_enthalpy"] / R * (inverse_melting - 1 / at.temperature)


def log_combinatorial(r: float, q: float) -> float:
    """The combinatorial part of UNIQUAC's ln gamma, for a solute at infinite dilution in CO2.

        ln gamma_C = 1 - r/r1 + ln(r/r1) - (z/2) q (1 - s + ln s),    s = r q1/(r1 q)

    r and q are the solute's relative volume and area. CO2 has r1 = 1.296 and q1 = 1.261, and z is
    10. Nasri et al. (2016), Eq. 8.

    >>> round(log_combinatorial(4.6869, 3.624), 4)  # a hydroxybenzoic acid, worked from Eq. 8
    -0.8136
    >>> round(log_combinatorial(1.296, 1.261), 9)  # CO2 in itself
    0.0
    """
    size, shape = r / _CO2_R, r * _CO2_Q / (_CO2_R * q)
    return 1 - size + log(size) - q * _COORDINATION / 2 * (1 - shape + log(shape))


def _reduced(at: Conditions, solute: Solute) -> tuple[Floats, Floats, Floats]:
    """The reduced temperature and density, and ln y without the residual part."""
    combinatorial = log_combinatorial(*(solute.properties[f"uniquac_{it}"] for it in "rq"))
    return (
        at.temperature / CUBIC_CO2.critical_temperature,
        at.density / _CRITICAL_DENSITY,
        log_ideal_solubility(at, solute) - combinatorial,
    )


def _equation(at: Conditions, solute: Solute) -> Callable[[Columns], Floats]:
    temperature, density, athermal = _reduced(at, solute)

    def mole_fraction(it: Columns) -> Floats:
        a12 = it["alpha12"] * np.exp(it["beta12"] * density)
        a21 = it["alpha21"] * np.exp(it["beta21"] * density)
        residual = a12 / temperature + 1 - np.exp(-a21 / temperature)
        return np.asarray(np.exp(athermal - solute.properties["uniquac_q"] * residual))

    return mole_fraction


def _starts(at: Conditions, solute: Solute, measured: Floats, held: Values) -> list[Values]:
    rows, q = search_points(len(measured)), solute.properties["uniquac_q"]
    temperature, density, athermal = _reduced(at.take(rows), solute)
    return uniquac_starts(temperature, density, (athermal - np.log(measured[rows])) / q, q, held)


def _columns(at: Conditions, _: Solute) -> Columns:
    """Each parameter takes one more distinct density."""
    density = at.density / _CRITICAL_DENSITY
    return {name: density**power for power, name in enumerate(UNIQUAC.parameter_names)}


UNIQUAC: Model = Model(
    name="uniquac",
    kind=Kind.SOLUBILITY,
    title="Expanded liquid with UNIQUAC",
    equation="ln y = (dHf/R)(1/Tm - 1/T) - ln gamma_C - q (a12/Tr + 1 - exp(-a21/Tr)), with "
    "aij = alphaij exp(betaij rho_r)",
    parameters=(
        Parameter("alpha12", "1", "a12 at no density"),
        Parameter("beta12", "1", "Its change with the reduced density", bounds=(-50, 50)),
        Parameter(
            "alpha21", "1", "a21 at no density", Scale.SIGNED_LOGARITHMIC, bounds=(-1e150, 1e150)
        ),
        Parameter("beta21", "1", "Its change with the reduced density", bounds=(-100, 25)),
    ),
    references=(references.NASRI,),
    source="Eq. 6 to 13 of Nasri, Bensetiti and Bensaad (2016)",
    limits="A solid at infinite dilution in pure CO2, within the fitted range of density. "
    "Different parameters can fit equally well.",
    form=Nonlinear(_equation, _starts, _columns),
    solvent_property="density",
    solute_properties=("melting_temperature", "fusion_enthalpy", "uniquac_r", "uniquac_q"),
)
"""A solid at infinite dilution in CO2, with interaction energies that follow the density.

    ln y = ln y_ideal - ln gamma_C - q (a12/Tr + 1 - exp(-a21/Tr))
    aij = alphaij exp(betaij rho_r),    Tr = T/304.2 K,    rho_r = rho/(10.63 mol/L)

See `log_ideal_solubility` and `log_combinatorial`. The fit has several minima, and alpha21 spans
orders of magnitude between them, so the parameters say little one by one.

Salicylic acid at 318.15 K and 15.2 MPa, worked from the constants of the paper's Table 3:

>>> from solvus.domain.fluids.examples import co2_at
>>> solute = Solute(dict(zip(UNIQUAC.solute_properties, (432, 19585, 4.6869, 3.624))))
>>> values = {"alpha12": 2.83, "beta12": -0.288, "alpha21": 2.35, "beta21": -2.2}
>>> (1e4 * UNIQUAC.evaluate(values, co2_at(318.15, 15.2e6), solute)).round(2)
array([5.16])
"""

MODELS = (UNIQUAC,)
