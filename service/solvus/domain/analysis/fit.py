"""From measurements to a parameter set with its errors, for any model of either kind."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from solvus.domain.analysis.fit_checks import (
    abandoned_rows,
    check_enough_points,
    check_given_column,
    check_rows,
    check_weights,
    choose_rows,
    confounded_caveat,
    fit_notices,
    hold_confounded_terms,
    hold_cosolvent_terms,
    hold_temperature_terms,
)
from solvus.domain.analysis.intervals import spread_of_fit
from solvus.domain.analysis.measurements import Measurements
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.fluids.conditions import (
    Conditions,
    Points,
    PropertySource,
    reference_covers,
)
from solvus.domain.fluids.cosolvents import Blend
from solvus.domain.models.compositions import check_model_takes, check_source
from solvus.domain.models.design import design_of
from solvus.domain.models.model import Kind, Model
from solvus.domain.models.parameter import Values
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.ranges import range_of, ranges_by_solvent
from solvus.domain.models.typical_errors import error_of_exact_fit
from solvus.domain.notices import Notice, WarningCode
from solvus.domain.numerics.arrays import Floats, Mask, among
from solvus.domain.regression.objectives import Objective, Target, fit_failed
from solvus.domain.regression.spread import Spread
from solvus.domain.regression.statistics import Statistics, summarise
from solvus.domain.solutes.solute import Solute


@dataclass(frozen=True)
class Prepared:
    """Data that are looked up and checked, as the model sees them: all rows, in SI."""

    model: Model
    solute: Solute
    source: PropertySource
    conditions: Conditions
    target: Target
    notices: list[Notice]


@dataclass(frozen=True)
class Regression:
    """The parameters at the optimum, in the units that the model declares."""

    model: Model
    """With the optional parameters that the data called for."""
    values: Values
    covariance: Floats | None
    """In the model's order of parameters, with zeros for those that were held."""
    free: Mask
    parameter_count: float
    undetermined: tuple[str, ...]
    spread: Spread | None
    details: Mapping[str, object]
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class Fit:
    """A parameter set, and the evidence for it. `fitted` has a value for every row of the data."""

    parameter_set: ParameterSet
    data: Prepared
    standard_errors: dict[str, float | None]
    covariance: Floats | None
    fitted: Floats
    statistics: Statistics
    parameter_count: float
    """Of those that were fitted; under a prior, their effective number."""
    details: Mapping[str, object]
    notices: list[Notice]


def fit(
    model: Model,
    solute: Solute,
    data: Measurements,
    objective: Objective | None,
    fixed: Values,
    source: PropertySource | None,
) -> Fit:
    """Fit the parameters that are not `fixed`, or say why these data cannot determine them.

    The steps are: look up the solvent's properties, choose the rows that the model's method takes,
    hold at 0 the terms that too few isotherms or fractions leave open, minimise the objective, and
    size the prediction interval from the residuals. Data are in SI, and `fixed` in the model's own
    units. With no `objective` it is the model's own. With no `source`, properties come from the
    reference equation; with a cosolvent, from the model's own choice, or the data's viscosity.

    Three points of nabumetone at 308.2 K, from Su and Chen (2008). One isotherm leaves `a` open:

    >>> from solvus.domain.fluids.examples import co2_points
    >>> from solvus.domain.solubility.density_models import CHRASTIL
    >>> y = np.array([5.56e-4, 9.84e-4, 1.60e-3])
    >>> data = Measurements(co2_points(308.2, [10e6, 14e6, 22e6]), "mole_fraction", y, y * np.nan)
    >>> found = fit(CHRASTIL, Solute({"molar_mass": 0.2283}), data, None, {}, None).parameter_set
    >>> round(found.values["k"]), found.undetermined  # the paper's k is 5.9, on three isotherms
    (6, ('a',))
    """
    prepared = prepare(model, solute, data, objective, source)
    used, row_notices = choose_rows(prepared.model, prepared.conditions)
    at, target = prepared.conditions.take(used), prepared.target.take(used)
    found = _regress(prepared.model, solute, at, target, fixed)
    model = found.model
    with np.errstate(all="ignore"):
        fitted = model.evaluate(found.values, prepared.conditions, solute)
        count = round(found.parameter_count)
        statistics = summarise(target.measured, fitted[used], target.uncertainty, count)
    if not np.isfinite(statistics.rms_deviation_percent) or (fitted == 0).any():
        raise fit_failed()

    parameters = ParameterSet(
        model,
        solute,
        found.values,
        prepared.source,
        range=range_of(at.variables()),
        solvent_ranges=ranges_by_solvent(at),
        undetermined=found.undetermined,
        cosolvents=tuple(at.blend.fractions),
        cosolvent_definitions=at.blend.definitions,
        caveat=model.caveat
        or confounded_caveat(model, found.undetermined, at.blend)
        or (model.one_point_caveat if len(fitted) == 1 else None),
    )
    with np.errstate(all="ignore"):
        residuals = np.log(target.measured / fitted[used])
        spread = found.spread or spread_of_fit(parameters, at, residuals, found.free)
        design = design_of(model, found.values, solute, at, target.measured)
    if spread is None:
        parameters = replace(parameters, method_error=error_of_exact_fit(parameters))
    notices = fit_notices(parameters, fitted, statistics, found.covariance is not None)
    notices += check_misses(prepared, np.where(used, fitted, np.nan), fixed)
    return Fit(
        replace(parameters, spread=spread, design=design),
        prepared,
        standard_errors(model, found.covariance, found.free),
        found.covariance,
        fitted,
        statistics,
        found.parameter_count,
        found.details,
        [*notices, *found.notices, *row_notices, *prepared.notices],
    )


def prepare(
    model: Model,
    solute: Solute,
    data: Measurements,
    objective: Objective | None,
    source: PropertySource | None,
) -> Prepared:
    """Look up the solvent at each row, and turn the values into mole fractions or diffusivities.

    It refuses data of the other kind, a solute that lacks what the model needs, an undefined
    cosolvent, and any row that is no fluid state. The defaults are those of `fit`.
    """
    model, points = model.revised or model, data.points
    source = source or _default_source(model, points)
    _check_request(model, solute, data, source)
    notices = check_given_column(model, points, source)
    resolved = data.resolve(source, model.solvent_property, model.kind is Kind.DIFFUSION)
    review = model.review_solute(resolved.conditions, solute)
    check_rows(review.errors | resolved.errors)
    measured, uncertainty = data.as_calculated(resolved.conditions, solute)
    if not model.kind.is_physical(measured).all():
        raise fit_failed()
    if objective and model.has_prior:
        detail = (
            f"The model '{model.name}' has its own robust way to fit, which also reads any "
            f"`uncertainty`, so the objective '{objective}' was not used."
        )
        notices.append(Notice(WarningCode.OBJECTIVE_IGNORED, detail))
        objective = None
    if objective is Objective.WEIGHTED:
        check_weights(uncertainty)
    target = Target(measured, uncertainty, objective or model.default_objective)
    notices += resolved.notices + review.notices
    return Prepared(model, solute, source, resolved.conditions, target, notices)


def regress_rows(data: Prepared, rows: Mask, fixed: Values) -> Regression:
    """The bare regression, on those of `rows` that the model's method takes.

    It has no interval, statistics or warnings, as a comparison repeats it for every fold.
    """
    at, target = data.conditions.take(rows), data.target.take(rows)
    at = replace(at, blend=Blend.of(at.blend.fractions, at.blend.definitions))
    used, _ = choose_rows(data.model, at)
    return _regress(data.model, data.solute, at.take(used), target.take(used), fixed)


def check_misses(data: Prepared, fitted: Floats, fixed: Values) -> list[Notice]:
    """Warn of the rows that `fitted` abandons, with what least squares on the logarithm does."""

    def by_logarithms() -> Floats:
        target = replace(data.target, objective=Objective.LOG_LEAST_SQUARES)
        found = regress_rows(replace(data, target=target), np.ones(len(fitted), bool), fixed)
        return found.model.evaluate(found.values, data.conditions, data.solute)

    return abandoned_rows(fitted, data.target, by_logarithms)


def _regress(
    model: Model, solute: Solute, at: Conditions, target: Target, fixed: Values
) -> Regression:
    if fixed and model.has_prior:
        detail = f"The parameters of '{model.name}' cannot be held. Name a `model` that has these."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("fixed",))
    called_for = list(model.options_for(at))
    lone_options = [name for name in fixed if name in (p.name for p in model.optional_parameters)]
    model = model.with_options([*called_for, *lone_options])
    model.check_values(fixed, "fixed", complete=False)
    check_model_takes(model, at.blend, "data")
    # Absurd inputs overflow somewhere below; the checks on the results refuse them all.
    with np.errstate(all="ignore"):
        shapes = model.shapes(at, solute)
        if not np.isfinite(shapes**2).all():
            raise fit_failed()
        undetermined = hold_cosolvent_terms(model, at.blend, fixed)
        settled = {**fixed, **dict.fromkeys(undetermined, 0.0)}
        undetermined = hold_temperature_terms(model, solute, at, settled) + undetermined
        undetermined += hold_confounded_terms(model, shapes, {*fixed, *undetermined})
        held = {**fixed, **dict.fromkeys(undetermined, 0.0)}
        free = np.array([name not in held for name in model.parameter_names], dtype=bool)
        if not model.has_prior:
            check_enough_points(model, shapes, free, at)
        estimate = model.form.estimate(model.parameters, held, at, solute, target)
        fitted = zip(compress(model.parameters, free), estimate.coefficients, strict=True)
        found = held | {p.name: float(p.from_coefficient(it)) for p, it in fitted}
        values = {name: found[name] for name in model.parameter_names}
        covariance = _covariance_of_values(model, values, free, estimate.covariance)
    if not np.isfinite(list(values.values())).all():
        raise fit_failed()
    count = estimate.effective_parameters or int(free.sum())
    return Regression(
        model,
        values,
        covariance,
        free,
        count,
        undetermined,
        estimate.spread,
        estimate.details,
        estimate.notices,
    )


def standard_errors(model: Model, covariance: Floats | None, free: Mask) -> dict[str, float | None]:
    """The root of each parameter's variance, in its own unit. None if held, or with no covariance.

    >>> from solvus.domain.solubility.density_models import CHRASTIL
    >>> standard_errors(CHRASTIL, np.diag([0.25, 0, 4]), np.array([True, False, True]))
    {'k': 0.5, 'a': None, 'b': 2.0}
    """
    return {
        name: float(np.sqrt(covariance[i, i])) if covariance is not None and free[i] else None
        for i, name in enumerate(model.parameter_names)
    }


def _check_request(
    model: Model, solute: Solute, data: Measurements, source: PropertySource
) -> None:
    if data.kind is not model.kind:
        detail = f"The model '{model.name}' fits {model.kind} data, but these are {data.quantity}."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("data", data.quantity))
    if model.for_family:
        detail = f"The model '{model.name}' is not fitted to data: generalize it from several fits."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("model",))
    model.check_solute(solute)
    check_source(model, source, bool(data.points.blend))
    if model.kind is Kind.SOLUBILITY:
        data.points.blend.check_defined("data")


def _default_source(model: Model, points: Points) -> PropertySource:
    """The reference, unless it lacks the solvent."""
    if points.blend and model.kind is Kind.SOLUBILITY:
        return model.source_with_cosolvents
    if points.blend and "viscosity" not in points.given:
        return PropertySource.MIXTURE
    needed = model.solvent_property
    if points.blend or (needed and needed in points.given and not reference_covers(points, needed)):
        return PropertySource.GIVEN
    return PropertySource.REFERENCE


def _covariance_of_values(
    model: Model, values: Values, free: Mask, of_coefficients: Floats
) -> Floats | None:
    """Carry the covariance from logarithms to the parameters themselves, to first order."""
    slopes = np.array([parameter.slope(values[parameter.name]) for parameter in model.parameters])
    covariance = among(free, of_coefficients) * (slopes[:, None] * slopes)
    usable = np.isfinite(covariance).all() and (covariance.diagonal() >= 0).all()
    return covariance if usable else None
