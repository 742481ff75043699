"""Correlations of solubility with the density of the solvent.

y is the solute's mole fraction, T is in K, and rho, the solute-free solvent's density, in kg/m3.
"""

from dataclasses import replace
from math import log

import numpy as np

from solvus.domain.fluids.conditions import Conditions
from solvus.domain.models import references
from solvus.domain.models.forms import Linear, Terms
from solvus.domain.models.model import Basis, CosolventUse, Kind, Model
from solvus.domain.models.parameter import Parameter, Values
from solvus.domain.numerics.arrays import Floats
from solvus.domain.numerics.constants import atm, bar
from solvus.domain.regression.problem import LOG, LOGIT
from solvus.domain.solubility.bartle.procedure import REFERENCE_DENSITY
from solvus.domain.solutes.solute import Solute


def chrastil_terms(at: Conditions, solute: Solute) -> Terms:
    """Chrastil's equation as a linear model of ln(y/(1 - y)). It needs the solute's molar mass.

    ln(y/(1 - y)) = k ln rho + a/T + b - ln(rho M2/M1)
    """
    molar_mass_ratio = solute.properties["molar_mass"] / at.blend.molar_mass
    return Terms(
        offset=-np.log(at.density * molar_mass_ratio),
        columns={"k": np.log(at.density), "a": 1 / at.temperature, "b": 1.0},
    )


def _chrastil_from(paper: Values, basis: Basis) -> dict[str, float]:
    shift = log(basis.get("concentration", 1)) - paper["k"] * log(basis.get("density", 1))
    return {"b": paper["b"] + shift}


CHRASTIL = Model(
    name="chrastil",
    kind=Kind.SOLUBILITY,
    title="Chrastil",
    equation="ln c = k ln rho + a/T + b, with c = rho (M2/M1) y/(1-y)",
    parameters=(
        Parameter("k", "1", "Association number"),
        Parameter("a", "K", "Heat of solvation and vaporization, over -R", temperature_term=True),
        Parameter("b", "1", "Constant"),
    ),
    references=(references.CHRASTIL,),
    source="Chrastil, J. Phys. Chem. 86 (1982) 3016, as Eq. 1 of Su and Chen (2008)",
    limits="Dilute solutions in dense CO2, within the fitted range.",
    form=Linear(LOGIT, chrastil_terms),
    basis={"density": "kg/m3", "concentration": "kg/m3"},
    rebase=_chrastil_from,
    solvent_property="density",
    solute_properties=("molar_mass",),
    cosolvents=CosolventUse.ONE_COMPOSITION,
)
"""Chrastil's equation, for a solute molecule that associates with k of the solvent.

    ln c = k ln rho + a/T + b,    c = rho (M2/M1) y/(1 - y) in kg/m3

A solvent with a cosolvent counts as a pure fluid, so one set holds for one composition (Sauceau et
al., 2003, Eq. 10). As ln rho is near 7, rounding k by 0.05 moves y by 40 %.

Nabumetone at 318.2 K and 22 MPa, where Su and Chen (2008) measured 2.14e-3:

>>> from solvus.domain.fluids.examples import co2_at
>>> values = {"k": 5.96, "a": -5745, "b": -19.8}  # fitted to their 21 points
>>> CHRASTIL.evaluate(values, co2_at(318.2, 22e6), Solute({"molar_mass": 0.2283})).round(4)
array([0.0021])
"""


def _mst(at: Conditions, _: Solute) -> Terms:
    columns: dict[str, Floats | float] = {"A": 1 / at.temperature, "B": at.density / at.temperature}
    for name, fraction in at.blend.fractions.items():
        columns[f"D_{name}"] = fraction / at.temperature
    columns["C"] = 1.0
    return Terms(-np.log(at.pressure / atm), columns)


def _mst_from(paper: Values, basis: Basis) -> dict[str, float]:
    return {
        "B": paper["B"] / basis.get("density", 1),
        "C": paper["C"] + log(basis.get("pressure", atm) / atm),
    }


MST = Model(
    name="mst",
    kind=Kind.SOLUBILITY,
    title="Mendez-Santiago and Teja",
    equation="T ln(y P/P0) = A + B rho + C T + sum of D y3, with P0 = 0.101325 MPa",
    parameters=(
        Parameter("A", "K", "Constant"),
        Parameter("B", "K m3/kg", "Density term"),
        Parameter("C", "1", "Temperature term", temperature_term=True),
    ),
    references=(references.MENDEZ_SANTIAGO_TEJA, references.SAUCEAU),
    source="Mendez-Santiago and Teja, Fluid Phase Equilib. 158-160 (1999) 501, as Eq. 21 of "
    "Sauceau et al. (2003)",
    limits="Dilute solutions of a solid in dense CO2, within the fitted range.",
    form=Linear(LOG, _mst),
    basis={"pressure": "atm", "density": "kg/m3"},
    rebase=_mst_from,
    solvent_property="density",
    cosolvents=CosolventUse.ANY,
    optional_parameters=(Parameter("D_<cosolvent>", "K", "The effect of that cosolvent"),),
    options_for=lambda at: [f"D_{name}" for name in at.blend.fractions],
)
"""Mendez-Santiago and Teja's equation, from the theory of dilute solutions.

    T ln(y P/P0) = A + B rho + C T + sum of D y3,    P0 = 0.101325 MPa

y3 is each cosolvent's solute-free mole fraction. A and C take in the sublimation pressure, as a
Clausius-Clapeyron line. Sauceau et al. (2003), Eq. 7 and 21; their tables print A and D in
thousands of kelvin, and rest on Peng-Robinson densities.

Naproxen by their Table 10. `ziger_eckert`, their other fit of the same data, gives 1.43e-5:

>>> from solvus.domain.fluids.examples import PropertySource, co2_at
>>> at = co2_at(323.1, 13.8e6, PropertySource.PENG_ROBINSON)
>>> (1e5 * MST.evaluate({"A": -9750, "B": 2.80, "C": 18.48}, at, Solute())).round(1)
array([1.3])
"""


def _mst_enhancement(at: Conditions, solute: Solute) -> Terms:
    log_sublimation = solute.sublimation_curve.log_pressure(at.temperature)
    return replace(_mst(at, solute), offset=log_sublimation - np.log(at.pressure))


MST_ENHANCEMENT = replace(
    MST,
    name="mst_enhancement",
    title="Mendez-Santiago and Teja, for the enhancement factor",
    equation="T ln(y P/Psub) = A + B rho + sum of D y3",
    parameters=MST.parameters[:2],
    source="Mendez-Santiago and Teja (1999, 2000), as Eq. 4 and 8 of Sauceau et al. (2003)",
    limits="Dilute solutions of a solid whose sublimation pressure is known.",
    form=Linear(LOG, _mst_enhancement),
    basis={"density": "kg/m3"},
    rebase=lambda paper, basis: {"B": paper["B"] / basis.get("density", 1)},
    solute_properties=("sublimation_pressure",),
)
"""The same for the enhancement factor E = y P/Psub, where the sublimation pressure is known.

    T ln E = A + B rho + sum of D y3

One isotherm determines both A and B.
"""


def _bartle(at: Conditions, _: Solute) -> Terms:
    return Terms(
        offset=-np.log(at.pressure / bar),
        columns={"A": 1.0, "B": 1 / at.temperature, "C": at.density - REFERENCE_DENSITY},
    )


def _bartle_from(paper: Values, basis: Basis) -> dict[str, float]:
    """The paper's reference density is taken to be 700 kg/m3, written in its own unit."""
    return {
        "A": paper["A"] + log(basis.get("pressure", bar) / bar),
        "C": paper["C"] / basis.get("density", 1),
    }


BARTLE = Model(
    name="bartle",
    kind=Kind.SOLUBILITY,
    title="Bartle",
    equation="ln(y P/1 bar) = A + B/T + C (rho - 700 kg/m3)",
    parameters=(
        Parameter("A", "1", "Constant"),
        Parameter("B", "K", "The apparent sublimation enthalpy, over -R", temperature_term=True),
        Parameter("C", "m3/kg", "Density term"),
    ),
    references=(references.BARTLE,),
    source="Bartle, Clifford, Jafar and Shilstone (1991), with the intercept at 700 kg/m3 linear "
    "in 1/T",
    limits="Solutes of low volatility. The paper uses it from 100 to 350 bar and 308 to 373 K.",
    form=Linear(LOG, _bartle),
    basis={"pressure": "bar", "density": "kg/m3"},
    rebase=_bartle_from,
    solvent_property="density",
)
"""Bartle's Eq. 9 over all isotherms at once, with A' a line in 1/T and one slope in density.

    ln(y P/1 bar) = A + B/T + C (rho - 700 kg/m3)

-R B is an apparent sublimation enthalpy in J/mol, which can be half the true one. For pure CO2.

With B = 0 it is one isotherm: naphthalene at 308 K and 200 bar, as by the paper's Table 4.

>>> from solvus.domain.fluids.examples import co2_at
>>> BARTLE.evaluate({"A": -0.1394, "B": 0, "C": 0.008}, co2_at(308, 200e5), Solute()).round(5)
array([0.01648])
"""

MODELS = (CHRASTIL, MST, BARTLE, MST_ENHANCEMENT)
