"""A pure solid in equilibrium with a Peng-Robinson fluid."""

from collections.abc import Callable

import numpy as np

from solvus.domain.fluids.conditions import Conditions
from solvus.domain.fluids.cosolvent import ROOM_TEMPERATURE
from solvus.domain.fluids.peng_robinson import Component, Interactions, Phase, mix
from solvus.domain.models import references
from solvus.domain.models.forms import Columns, Nonlinear, linear_start
from solvus.domain.models.model import CosolventUse, Kind, Model
from solvus.domain.models.parameter import Parameter, Values
from solvus.domain.numerics.arrays import Floats
from solvus.domain.numerics.constants import R
from solvus.domain.solubility.saturation import LogSolubility, solve_saturation
from solvus.domain.solutes.solute import Solute

_CRITICAL = ("critical_temperature", "critical_pressure", "acentric_factor")


def _log_solubility(at: Conditions, solute: Solute) -> Callable[[Columns], LogSolubility]:
    """From the parameters: ln y, by the y at which the fugacity coefficient is taken."""
    # The molar mass has no part in a fugacity.
    component = Component(np.nan, *(solute.properties[name] for name in _CRITICAL))
    log_sublimation = solute.sublimation_curve.log_pressure(at.temperature)
    poynting_work = solute.properties["solid_molar_volume"] * (
        at.pressure - np.exp(log_sublimation)
    )
    ideal = log_sublimation + poynting_work / (R * at.temperature) - np.log(at.pressure)

    cosolvents, solute_free = at.blend.components()
    pure = mix([component], [np.ones(())], at.temperature)

    def at_parameters(values: Columns) -> LogSolubility:
        interactions = Interactions(
            values["kij"] + values.get("kij_slope", 0.0) * (at.temperature - ROOM_TEMPERATURE),
            values.get("lij", 0.0),
            [values.get(name, 0.0) for name in _cosolvent_terms(at)],
        )
        fractions = [*solute_free, np.zeros(())]
        dilute = mix([*cosolvents, component], fractions, at.temperature, interactions)

        def log_solubility(y: Floats | float) -> Floats:
            phase = Phase(dilute.with_solute(pure, y), at.temperature, at.pressure)
            return np.asarray(ideal - phase.log_fugacity_coefficients[-1])

        return log_solubility

    return at_parameters


def _cosolvent_terms(at: Conditions) -> dict[str, Floats]:
    return {f"kij_{name}": x for name, x in at.blend.fractions.items()}


def _equation(at: Conditions, solute: Solute) -> Callable[[Columns], Floats]:
    log_solubility = _log_solubility(at, solute)
    return lambda values: solve_saturation(log_solubility(values))


def _columns(at: Conditions, _: Solute) -> Columns:
    """The repulsion, on which lij acts, rises faster with the density than the attraction."""
    of_co2 = {"kij_slope": at.temperature - ROOM_TEMPERATURE, "lij": at.density / 1000}
    return {"kij": 1.0, **of_co2, **_cosolvent_terms(at)}


def _starts(at: Conditions, solute: Solute, measured: Floats, held: Values) -> list[Values]:
    """At the measured y, ln y is nearly linear in each kij. A fitted lij starts from 0."""
    log_solubility, zero = _log_solubility(at, solute), {"kij": 0.0, "lij": held.get("lij", 0.0)}
    at_zero = log_solubility(zero)(measured)
    columns = {
        name: (log_solubility({**zero, name: 0.1})(measured) - at_zero) / 0.1
        for name in ("kij", *_cosolvent_terms(at))
    }
    columns["kij_slope"] = columns["kij"] * (at.temperature - ROOM_TEMPERATURE)
    linear = {name: value for name, value in held.items() if name in columns}
    line = {**zero, **linear_start(columns, np.log(measured) - at_zero, linear)}
    # A larger kij dissolves less, for data so rich that the line has no dilute solution.
    return [{**line, "kij": line["kij"] + more} for more in (0.0, 0.03, 0.1, 0.3)]


PENG_ROBINSON_SOLID = Model(
    name="peng_robinson_solid",
    kind=Kind.SOLUBILITY,
    title="Peng-Robinson with a pure solid",
    equation="y = Psub exp(vs (P - Psub)/(RT))/(phi2 P), with phi2 at "
    "kij + kij_slope (T - 298.15 K)",
    parameters=(Parameter("kij", "1", "Binary interaction parameter, at 298.15 K"),),
    optional_parameters=(
        Parameter("kij_slope", "1/K", "Its change with temperature", temperature_term=True),
        Parameter("lij", "1", "That of the covolume; 0 unless it is fixed, or in also_fit"),
        Parameter("kij_<cosolvent>", "1", "That of the solute with this cosolvent"),
    ),
    options_for=lambda at: ("kij_slope", *_cosolvent_terms(at)),
    cosolvents=CosolventUse.ANY,
    references=(references.PENG_ROBINSON, references.BARTLE),
    source="Peng and Robinson (1976), as section 1.5 of Bartle et al. (1991) recommends",
    limits="A solid that stays pure and does not melt. It is only as good as the solute's "
    "critical constants and sublimation pressure.",
    form=Nonlinear(_equation, _starts, _columns),
    holds_in_gas=True,
    solvent_property=None,
    solute_properties=(*_CRITICAL, "solid_molar_volume", "sublimation_pressure"),
)
"""The fugacity of the pure solid, set equal to that of the solute in the fluid. All is in SI.

    y phi2 P = Psub exp(vs (P - Psub)/(RT))

vs is the solid's molar volume, and the exponential is Poynting's factor. phi2 is the solute's
fugacity coefficient by `solve_phase`, at that same y, so a prediction is a solve. The saturated
vapour is taken as ideal. There is no value where the only solution is richer than y = 0.3.

At a low pressure the fluid is an ideal gas, and y = Psub/P:

>>> from solvus.domain.fluids.examples import co2_at
>>> from solvus.domain.solutes.sublimation import SublimationCurve
>>> names = PENG_ROBINSON_SOLID.solute_properties
>>> naphthalene = dict(zip(names, (748.4, 4.05e6, 0.302, 110e-6)))
>>> solute = Solute(naphthalene, SublimationCurve([308], [29], None))
>>> PENG_ROBINSON_SOLID.evaluate({"kij": 0.1}, co2_at(308, 1000), solute).round(3)
array([0.029])
"""

MODELS = (PENG_ROBINSON_SOLID,)
