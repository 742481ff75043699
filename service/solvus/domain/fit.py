"""From measurements to a parameter set with its errors, for any model of either kind."""

from dataclasses import dataclass

import numpy as np

from solvus.domain.arrays import Floats, Mask
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.fit_checks import (
    check_enough_points,
    check_given_column,
    check_rows,
    check_weights,
    fit_notices,
    hold_temperature_terms,
)
from solvus.domain.fitting.problem import Problem
from solvus.domain.fitting.regression import Objective, fit_failed, regress
from solvus.domain.fitting.statistics import Statistics, summarise
from solvus.domain.fluids.conditions import (
    Points,
    PropertySource,
    reference_covers,
    resolve_conditions,
)
from solvus.domain.measurements import Measurements
from solvus.domain.model import Kind, Model, Values
from solvus.domain.notices import Notice
from solvus.domain.parameter_set import ParameterSet
from solvus.domain.ranges import range_of, ranges_by_solvent
from solvus.domain.solute import Solute


@dataclass(frozen=True)
class Fit:
    parameter_set: ParameterSet
    standard_errors: dict[str, float | None]
    covariance: Floats | None
    """In the model's order of parameters, with zeros for those that were held."""
    measured: Floats
    fitted: Floats
    statistics: Statistics
    notices: list[Notice]


def fit(
    model: Model,
    solute: Solute,
    data: Measurements,
    objective: Objective,
    fixed: Values,
    source: PropertySource | None,
) -> Fit:
    """Fit the parameters that are not `fixed`, or say why these data cannot determine them."""
    if data.kind is not model.kind:
        detail = f"The model '{model.name}' fits {model.kind} data, but these are {data.quantity}."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("data", data.quantity))
    model.check_solute(solute)
    model.check_values(fixed, "fixed", complete=False)
    source = source or _default_source(model, data.points)
    source_notices = check_given_column(model, data.points, source)
    resolved = resolve_conditions(
        data.points, source, model.solvent_property, with_viscosity=model.kind is Kind.DIFFUSION
    )
    check_rows(resolved.errors)
    conditions = resolved.conditions
    measured, uncertainty = data.as_calculated(conditions, solute)
    if objective is Objective.WEIGHTED:
        check_weights(uncertainty)

    # Absurd inputs overflow somewhere below; the one check at the end refuses them all.
    with np.errstate(all="ignore"):
        offset, design = model.design(conditions, solute)
        if not (np.isfinite(design**2).all() and model.kind.is_physical(measured).all()):
            raise fit_failed()
        undetermined = hold_temperature_terms(model, solute, conditions, fixed)
        held = {**fixed, **dict.fromkeys(undetermined, 0.0)}
        free = np.array([name not in held for name in model.parameter_names])
        check_enough_points(model, design, free)
        coefficients = np.array(
            [p.to_coefficient(held[p.name]) if p.name in held else 0.0 for p in model.parameters]
        )
        problem = Problem(design[:, free], offset + design @ coefficients, model.link, measured)
        estimate = regress(problem, objective, uncertainty)
        coefficients[free] = estimate.coefficients
        values = {
            parameter.name: held.get(parameter.name, parameter.from_coefficient(coefficient))
            for parameter, coefficient in zip(model.parameters, coefficients, strict=True)
        }
        covariance = _covariance_of_values(model, values, free, estimate.covariance)
        fitted = model.evaluate(values, conditions, solute)
        statistics = summarise(measured, fitted, uncertainty, int(free.sum()))
    finite = np.isfinite([*values.values(), statistics.rms_deviation_percent]).all()
    if not finite or (fitted == 0).any():
        raise fit_failed()

    parameter_set = ParameterSet(
        model,
        solute,
        values,
        source,
        range=range_of(conditions.variables()),
        solvent_ranges=ranges_by_solvent(data.points, conditions),
        undetermined=undetermined,
    )
    standard_errors = {
        name: None if covariance is None or name in held else float(np.sqrt(covariance[i, i]))
        for i, name in enumerate(model.parameter_names)
    }
    notices = fit_notices(parameter_set, fitted, statistics, has_errors=covariance is not None)
    notices += source_notices + resolved.notices
    return Fit(parameter_set, standard_errors, covariance, measured, fitted, statistics, notices)


def _default_source(model: Model, points: Points) -> PropertySource:
    """The reference, unless it lacks one of the solvents and the data bring their own values."""
    needed = model.solvent_property
    if needed and needed in points.given and not reference_covers(points, needed):
        return PropertySource.GIVEN
    return PropertySource.REFERENCE


def _covariance_of_values(
    model: Model, values: Values, free: Mask, of_coefficients: Floats
) -> Floats | None:
    """Carry the covariance from logarithms to the parameters themselves, to first order."""
    covariance = np.zeros((len(free), len(free)))
    covariance[np.ix_(free, free)] = of_coefficients
    slopes = np.array([values[p.name] if p.logarithmic else 1.0 for p in model.parameters])
    covariance *= np.outer(slopes, slopes)
    usable = np.isfinite(covariance).all() and (covariance.diagonal() >= 0).all()
    return covariance if usable else None
