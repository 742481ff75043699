"""Evaluate a parameter set at new conditions, and say how far it can be trusted there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvus.domain.analysis.intervals import with_bounds
from solvus.domain.analysis.straying import straying_notices
from solvus.domain.errors import ErrorCode, PointErrors, SolvusError, quoted
from solvus.domain.fluids.conditions import (
    COSOLVENT_PREFIX,
    Conditions,
    Points,
    PropertySource,
    resolve_conditions,
)
from solvus.domain.fluids.cosolvents import Blend
from solvus.domain.models.compositions import composition_errors
from solvus.domain.models.model import Kind
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.ranges import Extrapolation
from solvus.domain.notices import Notice, WarningCode, merged, notice_where
from solvus.domain.numerics.arrays import (
    Floats,
    Mask,
    all_marked,
    any_marked,
    as_column,
    indices_of,
)
from solvus.domain.numerics.time_limit import in_blocks
from solvus.domain.solubility import measures

_BLOCK = 4096
_OF_MIXTURES_TOO = {PropertySource.MIXTURE, PropertySource.PENG_ROBINSON}
# Where a paper states no range, its constants are tried at this ordinary state (K, Pa).
_TYPICAL_STATE = {"temperature": (318.15, 318.15), "pressure": (20e6, 20e6)}


@dataclass(slots=True)
class Prediction:
    """`columns` hold NaN at the points in `errors`, and for what is not known."""

    columns: dict[str, Floats]
    conditions: Conditions
    extrapolation: Extrapolation
    property_source: PropertySource
    errors: PointErrors
    notices: list[Notice]
    details: dict[str, object]
    """What the model says of how it got there."""


@np.errstate(all="ignore")
def predict(parameters: ParameterSet, points: Points, confidence: float = 0.95) -> Prediction:
    """The set's quantity at each point, in SI, with its interval, errors and warnings.

    One point takes the same steps as a million, and every check is made on every call. A caller
    in a loop should keep the parameter set, which holds what does not depend on the point. For
    `Points.one_in_co2`, any of the results may be numbers in place of columns.

    Bartle's equation at 700 kg/m3 and 100 bar is y = exp(A + B/T)/100:

    >>> from solvus.domain.solubility.density_models import BARTLE
    >>> from solvus.domain.solutes.solute import Solute
    >>> values, source = {"A": 10.0, "B": -3200.0, "C": 0.01}, PropertySource.GIVEN
    >>> parameters = ParameterSet(BARTLE, Solute(), values, source, {}, {"co2": {}})
    >>> state = np.array([320.0]), np.array([1e7]), np.array(["co2"], dtype=object)
    >>> predict(parameters, Points(*state, {"density": np.array([700.0])})).columns["mole_fraction"]
    array([0.01])
    """
    model, solute, kind = parameters.model, parameters.solute, parameters.model.kind
    model.check_solute(solute)
    if not model.takes_numbers:
        points = points.as_columns()
    refused = _wrong_solvent(parameters, points)
    if points.blend.fractions:
        blend = points.blend.named_as(parameters.cosolvents)
        points = replace(points, blend=Blend.of(blend.fractions, parameters.cosolvent_definitions))
        refused |= blend.errors(needs_co2=kind is Kind.SOLUBILITY)
    if points.blend.fractions or parameters.cosolvents:
        refused = composition_errors(parameters, points) | refused
    source = _source_used(parameters, points)
    resolved = resolve_conditions(
        points,
        source if source is PropertySource.MIXTURE else parameters.property_source,
        model.solvent_property,
        with_viscosity=kind is Kind.DIFFUSION,
        prefer_given=True,
    )
    conditions = resolved.conditions
    is_column_of_one = conditions.temperature.shape == (1,) and model.takes_numbers
    at = conditions.take(0) if is_column_of_one else conditions
    values, lower, upper = _in_blocks(parameters, at, confidence)
    columns = {kind.quantity: values, "lower": lower, "upper": upper}
    columns |= _derived(parameters, values, at)

    of_solute = model.review_solute(conditions, solute)
    review = model.review(parameters.values, conditions, solute)
    errors = {
        **_unphysical(kind, values),
        **of_solute.errors,
        **review.errors,
        **resolved.errors,
        **refused,
    }
    outside = judged = Extrapolation(_outside(parameters, points, at) | review.outside)
    if errors:
        errors, computed = dict(sorted(errors.items())), np.ones(len(points), dtype=bool)
        computed[list(errors)] = False
        columns = {name: np.where(computed, it, np.nan) for name, it in columns.items()}
        judged = Extrapolation({name: it & computed for name, it in outside.by_variable.items()})
        values = columns[kind.quantity]
    if is_column_of_one:
        columns = {name: as_column(it) for name, it in columns.items()}
        outside = Extrapolation({name: as_column(it) for name, it in outside.by_variable.items()})

    notices = _range_notices(parameters, points, judged)
    notices += straying_notices(parameters, at, values, is_extrapolated=bool(notices))
    notices += _source_notices(parameters, points)
    notices += resolved.notices + of_solute.notices + review.notices
    if parameters.caveat:
        notices.append(Notice(WarningCode.ROUGH_ESTIMATE, parameters.caveat))
    return Prediction(columns, conditions, outside, source, errors, merged(notices), review.details)


def _outside(parameters: ParameterSet, points: Points, at: Conditions) -> dict[str, Mask]:
    variables = at.variables()
    for name, value in parameters.ranged_properties.items():
        variables[name] = np.full(at.temperature.shape, value)
    outside = parameters.coverage.outside(points, variables)
    if parameters.design and parameters.design.ranges:
        for name, marked in parameters.design.outside(at).items():
            outside[name] = outside[name] | marked
    return outside


def _in_blocks(parameters: ParameterSet, at: Conditions, confidence: float) -> Sequence[Floats]:
    """The value and its bounds. A block's terms stay in the processor's cache."""
    if not at.temperature.ndim:
        return with_bounds(parameters, at, confidence)
    found = np.empty((3, len(at.temperature)))
    for rows in in_blocks(found.shape[1], _BLOCK):
        found[:, rows] = with_bounds(parameters, at.take(rows), confidence)
    return list(found)


def calculating_source(parameters: ParameterSet, blend: Blend) -> PropertySource:
    """Whence the set takes a property that is not given. Only 'mixture' has a blend's viscosity."""
    needs_viscosity = blend.fractions and parameters.model.kind is Kind.DIFFUSION
    return PropertySource.MIXTURE if needs_viscosity else parameters.property_source


def _source_used(parameters: ParameterSet, points: Points) -> PropertySource:
    if points.given:
        return PropertySource.GIVEN
    if (source := calculating_source(parameters, points.blend)) in _OF_MIXTURES_TOO:
        return source
    return PropertySource.PENG_ROBINSON if points.blend.fractions else PropertySource.REFERENCE


def check_plausible(parameters: ParameterSet) -> list[Notice]:
    """Try a paper's constants once: in the wrong units they are off by many powers of ten.

    In the middle of their range, or else at 318.15 K and 20 MPa, a mole fraction should be within
    1e-12 to 0.5, and a diffusivity within 1e-13 to 1e-6 m2/s.
    """
    state = {**_TYPICAL_STATE, **parameters.range}
    temperature, pressure = (np.array([np.mean(state[name])]) for name in _TYPICAL_STATE)
    solvent = np.array([next(iter(parameters.solvent_ranges))], dtype=object)
    fractions = {
        name: np.array([np.mean(state.get(COSOLVENT_PREFIX + name, 0.0))])
        for name in parameters.cosolvents
    }
    result = predict(parameters, Points(temperature, pressure, solvent, blend=Blend(fractions)))
    kind = parameters.model.kind
    lowest, highest = (1e-12, 0.5) if kind is Kind.SOLUBILITY else (1e-13, 1e-6)
    value = result.columns[kind.quantity][0]
    unphysical = any(e.code is ErrorCode.UNPHYSICAL_PREDICTION for e in result.errors.values())
    if not (unphysical or value < lowest or value > highest):
        return []
    detail = (
        f"At {temperature[0]:.6g} K and {pressure[0] / 1e6:.6g} MPa these constants give a "
        f"{kind.quantity} outside {lowest:g} to {highest:g}. Check that `basis` states the "
        "paper's units."
    )
    return [Notice(WarningCode.IMPLAUSIBLE_MAGNITUDE, detail)]


def _derived(parameters: ParameterSet, values: Floats, at: Conditions) -> dict[str, Floats]:
    if parameters.model.kind is Kind.DIFFUSION:
        schmidt_number = at.viscosity / (at.density * values)
        return {"schmidt_number": schmidt_number, "density": at.density, "viscosity": at.viscosity}
    molar_mass = parameters.solute.properties.get("molar_mass")
    if molar_mass is None:
        return {"density": at.density}
    ratio = measures.mass_ratio(values, molar_mass, at.blend.molar_mass)
    return {"concentration": ratio * at.density, "mass_ratio": ratio, "density": at.density}


def _unphysical(kind: Kind, values: Floats) -> PointErrors:
    if all_marked(is_physical := kind.is_physical(values)):
        return {}
    return {
        index: SolvusError(
            ErrorCode.UNPHYSICAL_PREDICTION,
            f"The model gives no physical {kind.quantity} here ({values.item(index):.3g}). The "
            "point is far outside its range, or its constants are in other units.",
            ("pressure",),
        )
        for index in indices_of(~is_physical)
    }


def _wrong_solvent(parameters: ParameterSet, points: Points) -> PointErrors:
    """A model of one solvent would return one solvent's value for another."""
    if parameters.model.spans_solvents or parameters.solvent_ranges.keys() >= {*points.solvents}:
        return {}
    errors: PointErrors = {}
    for solvent, rows in points.by_solvent().items():
        if solvent not in parameters.solvent_ranges:
            detail = (
                f"The model '{parameters.model.name}' has no term for the solvent, and this set "
                f"holds for {', '.join(parameters.solvent_ranges)}, not for {quoted(solvent)}."
            )
            error = SolvusError(ErrorCode.UNKNOWN_SOLVENT, detail, ("solvent",))
            errors |= dict.fromkeys(rows.tolist(), error)
    return errors


def _range_notices(parameters: ParameterSet, points: Points, found: Extrapolation) -> list[Notice]:
    notices, outside = [], found.by_variable
    if (unstated := parameters.unstated) and "reduced_density" not in outside:
        detail = (
            f"These constants state no `range` of {' or '.join(unstated)}, so extrapolation "
            "there cannot be judged."
        )
        notices.append(Notice(WarningCode.RANGE_UNKNOWN, detail))
    if found.anywhere is None or not any_marked(found.anywhere):
        return notices
    beyond = [name for name, marked in outside.items() if any_marked(marked)]
    detail = f"Outside the range of the model or its parameters in {', '.join(beyond)}."
    notices += notice_where(found.anywhere, WarningCode.EXTRAPOLATED, detail)
    if parameters.lacks_temperature:
        notices += notice_where(
            outside["temperature"],
            WarningCode.SINGLE_ISOTHERM,
            "The set was fitted on one isotherm and has no temperature term. Do not rely on it "
            "at another temperature.",
        )
    if parameters.undetermined_cosolvents:
        notices += _held_cosolvent_notices(parameters, points, outside)
    return notices


def _held_cosolvent_notices(
    parameters: ParameterSet, points: Points, outside: dict[str, Mask]
) -> list[Notice]:
    """The other terms took up such a cosolvent's effect, and keep it at a fraction of 0."""
    notices, held = [], parameters.undetermined_cosolvents.values()
    for name in held:
        notices += notice_where(
            outside[COSOLVENT_PREFIX + name],
            WarningCode.SINGLE_COMPOSITION,
            f"The set has no term for {name}, which its data could not determine. Do not rely on "
            "it at another fraction.",
        )
    # A fraction's own range may reach 0, though pure CO2 was not measured at this temperature.
    unmeasured = sum(it for name, it in outside.items() if name not in ("pressure", "density")) > 0
    return notices + notice_where(
        unmeasured & ~points.blend.present(len(points)),
        WarningCode.SINGLE_COMPOSITION,
        f"Do not take this for the value in pure CO2: it may still include the effect of "
        f"{' and '.join(held)}, and the true value may lie far outside the interval.",
    )


def _source_notices(parameters: ParameterSet, points: Points) -> list[Notice]:
    needed = parameters.model.solvent_property
    rests_on_given = parameters.property_source is PropertySource.GIVEN
    if needed is None or not (rests_on_given or points.given):
        return []
    if rests_on_given:
        changed = ~points.has_given(needed)
        detail = (
            f"The set rests on its data's own {needed}. None was given here, so a calculated "
            "one was used, which may differ."
        )
    else:
        changed = points.has_given(needed)
        detail = f"The set rests on a calculated {needed}; the one given here was used instead."
    return notice_where(changed, WarningCode.PROPERTY_SOURCE_CHANGED, detail)
