"""What data must hold for a fit to mean anything, and what a finished fit is warned of."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solvus.domain.errors import ErrorCode, PointErrors, SolvusError
from solvus.domain.fluids.conditions import Conditions, Points, PropertySource
from solvus.domain.fluids.cosolvents import Blend
from solvus.domain.models.compositions import is_constant
from solvus.domain.models.model import Model
from solvus.domain.models.parameter import Values
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.ranges import ISOTHERM_KELVIN, isotherm_numbers
from solvus.domain.notices import Notice, WarningCode, notice_where
from solvus.domain.numerics.arrays import Floats, Mask
from solvus.domain.regression.objectives import Objective, Target, undetermined
from solvus.domain.regression.statistics import Statistics
from solvus.domain.solutes.solute import Solute

_POOR_AARD_PERCENT = 30.0
# A row that is missed five times over costs the AARD four fifths of what it can ever cost.
_ABANDONED_FACTOR = 5.0
# Advice that only a fit can follow.
_OR_HOLD = "Or hold parameters with `fixed`."


def check_rows(errors: PointErrors) -> None:
    """Refuse the whole fit if any row cannot be computed: a fit never drops a row.

    The error is that of the first such row, and lists up to 100 of them.
    """
    if errors:
        rows = sorted(errors)
        first = errors[rows[0]]
        others = f" {len(rows) - 1} more rows fail too." if len(rows) > 1 else ""
        loc = ("data", *first.loc, rows[0])
        raise SolvusError(first.code, first.detail + others, loc, indices=rows[:100])


def check_weights(uncertainty: Floats) -> None:
    """Refuse standard uncertainties that cannot weight a fit: missing, or not above 0."""
    unusable = np.flatnonzero(~(uncertainty > 0))
    if len(unusable):
        absent = np.isnan(uncertainty).all()
        raise SolvusError(
            ErrorCode.MISSING_FIELD if absent else ErrorCode.INVALID_INPUT,
            "The objective 'weighted' needs an uncertainty above 0 on every row.",
            ("data", "uncertainty") if absent else ("data", "uncertainty", int(unusable[0])),
        )


def check_given_column(model: Model, points: Points, source: PropertySource) -> list[Notice]:
    """With the source `given`, refuse data that lack the model's density or viscosity altogether.

    Rows that lack it while others have it get a calculated value, and a warning.
    """
    needed = model.solvent_property
    if source is not PropertySource.GIVEN or needed is None:
        return []
    has_value = points.has_given(needed)
    if not has_value.any():
        detail = f"With property_source 'given', the model '{model.name}' needs a {needed} column."
        raise SolvusError(ErrorCode.MISSING_FIELD, detail, ("data", needed))
    detail = f"These rows give no {needed}, so a calculated one was used."
    return notice_where(~has_value, WarningCode.PROPERTY_SOURCE_CHANGED, detail)


def choose_rows(model: Model, conditions: Conditions) -> tuple[Mask, list[Notice]]:
    """The rows to fit: all, unless the model's own method leaves some out. It refuses none left."""
    if model.fits_rows is None:
        return np.ones(len(conditions.temperature), dtype=bool), []
    used, reason = model.fits_rows(conditions)
    if not used.any():
        raise SolvusError(ErrorCode.TOO_FEW_POINTS, f"No row can be fitted: {reason}.", ("data",))
    detail = f"These rows are stored, but are not in the fit or its statistics: {reason}."
    return used, notice_where(~used, WarningCode.ROWS_LEFT_OUT, detail)


def hold_temperature_terms(
    model: Model, solute: Solute, conditions: Conditions, fixed: Values
) -> tuple[str, ...]:
    """The names of the temperature terms that the data leave open, given what is fixed already.

    Data that span 1 K or less are one isotherm. On it a term such as a/T cannot be told from the
    constant, so it is held, unless that constant is `fixed`. Two isotherms likewise leave open a
    term for the curvature in temperature.

    >>> from solvus.domain.fluids.examples import co2_at
    >>> from solvus.domain.solubility.density_models import BARTLE  # A + B/T + C (rho - 700)
    >>> isotherm = co2_at(308, [10e6, 15e6, 20e6])
    >>> hold_temperature_terms(BARTLE, Solute(), isotherm, {})
    ('B',)
    >>> hold_temperature_terms(BARTLE, Solute(), isotherm, {"A": 20.0})
    ()
    """
    temperature = conditions.temperature
    if np.ptp(temperature) > ISOTHERM_KELVIN:
        curvatures = [
            it.name for it in model.parameters if it.curvature_term and it.name not in fixed
        ]
        return tuple(curvatures) if curvatures and isotherm_numbers(temperature).max() == 1 else ()
    isotherm = replace(conditions, temperature=np.full_like(temperature, temperature.mean()))
    columns = dict(zip(model.parameter_names, model.shapes(isotherm, solute).T, strict=True))
    free = [parameter for parameter in model.parameters if parameter.name not in fixed]
    held: list[str] = []
    for term in [parameter for parameter in free if parameter.temperature_term]:
        names = [parameter.name for parameter in free if parameter.name not in held]
        if undetermined(np.column_stack([columns[name] for name in names]))[names.index(term.name)]:
            held.append(term.name)
    return tuple(held)


def hold_cosolvent_terms(model: Model, blend: Blend, fixed: Values) -> tuple[str, ...]:
    """The names of the terms of those cosolvents that have one fraction in all rows, within 2 %.

    Such a term cannot be told from the model's constant, its first parameter, so it is held. If
    that constant is `fixed`, as at its value for pure CO2, one such term takes its place.

    >>> from solvus.domain.solubility.density_models import MST
    >>> model, blend = MST.with_options(["D_ethanol"]), Blend({"ethanol": np.full(9, 0.05)})
    >>> hold_cosolvent_terms(model, blend, {}), hold_cosolvent_terms(model, blend, {"A": -9000.0})
    (('D_ethanol',), ())
    """
    if model.has_prior:
        return ()
    held = tuple(
        it.name
        for it in model.parameters
        if it.name not in fixed and it.cosolvent and _has_one_fraction(blend, it.cosolvent)
    )
    return held[1:] if held and model.parameters[0].name in fixed else held


def hold_confounded_terms(model: Model, design: Floats, held: set[str]) -> tuple[str, ...]:
    """The names of the cosolvents' terms that vary only together with other terms.

    So it is with pure CO2 on one isotherm and a cosolvent on another, or with two cosolvents in a
    fixed ratio. The last is held first. `design` has a column for each of the model's parameters.
    """
    names, found = np.array(model.parameter_names), list[str]()
    for term in reversed(model.parameters):
        if term.cosolvent and term.name not in held and not model.has_prior:
            free = ~np.isin(names, [*held, *found])
            found += [term.name] * (term.name in names[free][undetermined(design[:, free])])
    return tuple(found)


def confounded_caveat(model: Model, held: tuple[str, ...], blend: Blend) -> str | None:
    """What every prediction must say if a term was held although its cosolvent's fraction varied.

    The range of each variable then does not show where the set fails.
    """
    varied = [
        it.cosolvent
        for it in model.parameters
        if it.name in held and it.cosolvent and not _has_one_fraction(blend, it.cosolvent)
    ]
    caveat = (
        f"In the data, {' and '.join(varied)} varied only together with the temperature or another "
        "variable, so its effect is unknown. The set holds only for the measured combinations."
    )
    return caveat if varied else None


def _has_one_fraction(blend: Blend, name: str) -> bool:
    return name in blend.fractions and is_constant(Blend({name: blend.fractions[name]}))


def check_enough_points(model: Model, design: Floats, free: Mask, at: Conditions) -> None:
    """Refuse data that cannot determine the `free` parameters.

    `design` has a row for each point and a column for each parameter. With p free parameters it
    needs rank p, and at least p + 1 points; a single parameter may be set by a single point.
    """
    names = np.array(model.parameter_names)[free]
    size, count = len(design), len(names)
    # One point may set one parameter, when the others are known. Otherwise a curve through every
    # point would look perfect whatever the data.
    if count > 1 and size <= count:
        raise SolvusError(
            ErrorCode.TOO_FEW_POINTS,
            f"Fitting {count} parameters ({', '.join(names)}) with errors takes at least "
            f"{count + 1} points, but the data have {size}. Add points.",
            ("data",),
            _OR_HOLD,
            option="fixed",
        )
    open_columns = undetermined(design[:, free])
    if open_columns.any():
        cause = (
            "All points are at one state, which cannot"
            if (design == design[0]).all()
            else "These points vary in too few ways to"
        )
        more = "pressures or temperatures"
        if at.blend:
            more = "pressures, temperatures or cosolvent fractions, such as none"
        raise SolvusError(
            ErrorCode.UNDERDETERMINED,
            f"{cause} determine {', '.join(names[open_columns])}. Measure at more {more}.",
            ("data",),
            _OR_HOLD,
            option="fixed",
        )


def fit_notices(
    result: ParameterSet, fitted: Floats, statistics: Statistics, has_errors: bool
) -> list[Notice]:
    """What a finished fit is warned of.

    That is: one isotherm, the model's own caveat, no standard errors, several solvents under a
    model with no term for them, an AARD over 30 %, and fitted values that are not physical.
    """
    notices = []
    if result.model.has_prior and result.is_one_isotherm:
        detail = "On one isotherm, the effect of temperature is only that of a typical solute."
        notices.append(Notice(WarningCode.SINGLE_ISOTHERM, detail))
    if result.lacks_temperature:
        detail = (
            f"One isotherm cannot determine {' and '.join(result.undetermined_in_temperature)}, "
            "held here at 0. This set says nothing of other temperatures."
        )
        notices.append(Notice(WarningCode.SINGLE_ISOTHERM, detail))
    if terms := result.undetermined_cosolvents:
        detail = (
            f"These compositions cannot determine {' and '.join(terms)}, held here at 0. This set "
            f"says nothing of the effect of {' or '.join(terms.values())}. Measure another "
            "fraction, such as none, at one of the same temperatures."
        )
        notices.append(Notice(WarningCode.SINGLE_COMPOSITION, detail))
    if result.caveat:
        notices.append(Notice(WarningCode.ROUGH_ESTIMATE, result.caveat))
    if not has_errors:
        detail = (
            "No standard errors can be given: the data leave no scatter from which to estimate "
            "them, or some parameter has no effect at the optimum."
        )
        notices.append(Notice(WarningCode.NO_UNCERTAINTY, detail))
    if not result.model.spans_solvents and len(result.solvent_ranges) > 1:
        detail = (
            f"The model '{result.model.name}' has no term for the solvent, so one surface was "
            "fitted through all of them. Fit each alone, or use a model of the viscosity."
        )
        notices.append(Notice(WarningCode.SOLVENT_IGNORED, detail))
    if statistics.aard_percent > _POOR_AARD_PERCENT:
        detail = (
            f"The fit misses the data by {statistics.aard_percent:.3g} % on average. Look for "
            "mistyped rows in deviation_percent, or try another model."
        )
        notices.append(Notice(WarningCode.POOR_FIT, detail))
    return notices + notice_where(
        ~result.model.kind.is_physical(fitted) & ~np.isnan(fitted),
        WarningCode.IMPLAUSIBLE_MAGNITUDE,
        f"The fitted {result.model.kind.quantity} is not physical at these rows.",
    )


def abandoned_rows(
    fitted: Floats, target: Target, by_logarithms: Callable[[], Floats]
) -> list[Notice]:
    """Name the rows that a fit misses by over a factor 5, and say what would keep them.

    A relative deviation is at most 100 % for a curve that is too low, however low, so the least
    AARD may give a row up. A deviation of the logarithm has no such bound. `by_logarithms` gives
    the values of that fit, and is called only if a row was missed. NaN is a row not fitted.

    >>> target = Target(np.array([1e-5, 2.9e-6]), np.full(2, np.nan), Objective.AARD)
    >>> abandoned_rows(np.array([1e-5, 3.5e-12]), target, lambda: target.measured)[0].indices
    (1,)
    """

    def factors(values: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.exp(np.abs(np.log(np.maximum(values, 0) / target.measured)))

    missed = factors(fitted) > _ABANDONED_FACTOR
    if not missed.any():
        return []
    detail = f"The fit misses these rows by a factor of up to {factors(fitted)[missed].max():.2g}."
    remedy = "Check them for a slip, and do not rely on the curve near them."
    if target.objective in (Objective.AARD, Objective.WEIGHTED):
        with suppress(SolvusError):
            left = factors(by_logarithms())[missed].max()
            remedy = (
                f"The objective '{target.objective}' gives up rows that lie far above the curve. "
                f"The objective '{Objective.LOG_LEAST_SQUARES}' would keep them, within a factor "
                f"of {left:.2g}."
                if left <= _ABANDONED_FACTOR
                else f"The objective '{Objective.LOG_LEAST_SQUARES}', which gives up no row, still "
                f"misses by {left:.2g}. Check them for a slip, or try another model."
            )
    return notice_where(missed, WarningCode.ABANDONED_ROWS, f"{detail} {remedy}")
