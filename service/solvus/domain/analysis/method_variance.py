"""The variance of a prediction whose only evidence is the known error of its method."""

import numpy as np

from solvus.domain.fluids.conditions import COSOLVENT_PREFIX, Conditions
from solvus.domain.fluids.pure import CO2
from solvus.domain.fluids.solvents import find_solvent
from solvus.domain.models.method_error import MethodError
from solvus.domain.models.model import Kind
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.series import noise_shape
from solvus.domain.numerics.arrays import Floats, rows_by_label

_NOISE_EXPONENT, _LEAST_WEIGHT = 2.5, 1 / 40
LOGARITHMIC = ("pressure", "density", "reduced_density", "viscosity")
"""The variables whose distance from a range is taken as a logarithm."""


def with_method_variance(
    parameters: ParameterSet, error: MethodError, at: Conditions
) -> tuple[Floats, Floats]:
    """The value at each point, and the variance of a new measurement's logarithm about it.

        deviation^2 + noise^2 noise_shape + sum of (rate * distance)^2 + sum of (shift @ slopes)^2

    A distance is how far a variable lies beyond the span of its drift: as a logarithm for a
    pressure, density or viscosity, and otherwise in SI. Stored sets rest on this form.
    """
    if error.shifts:
        values, slopes = parameters.evaluate_with_slopes(at)
        variance = (np.dot(error.shifts, slopes) ** 2).sum(axis=0)
    else:
        values, variance = parameters.model.evaluate(parameters.values, at, parameters.solute), 0.0
    deviation, critical_density = _of_solvents(parameters.model.kind, error, at)
    variance = variance + deviation**2
    if error.noise:
        variance = variance + error.noise**2 * noise_shape(at, _NOISE_EXPONENT, _LEAST_WEIGHT)
    variables: dict[str, Floats | float] = {**parameters.solute.properties, **at.variables()}
    variables["reduced_density"] = at.density / critical_density
    for name, (lowest, highest, rate) in error.drifts.items():
        here = variables.get(name, 0.0 if name.startswith(COSOLVENT_PREFIX) else np.nan)
        if name in LOGARITHMIC:
            here, lowest, highest = np.log(here), np.log(lowest), np.log(highest)
        variance = variance + (rate * np.fmax(np.fmax(lowest - here, here - highest), 0.0)) ** 2
    return values, variance


def _of_solvents(
    kind: Kind, error: MethodError, at: Conditions
) -> tuple[Floats | float, Floats | float]:
    """The deviation at each point, and its solvent's critical density where that is known."""
    if kind is Kind.SOLUBILITY:
        return error.deviation, CO2.critical_density
    deviation, critical_density = np.full((2, len(at.temperature)), np.nan)
    for name, rows in rows_by_label(at.solvent).items():
        deviation[rows] = error.in_solvents.get(name, error.deviation)
        if fluid := find_solvent(name):
            critical_density[rows] = fluid.critical_density
    return deviation, critical_density
