"""Where a solubility model strays: it turns upward as the density falls, or leaves its data."""

from functools import lru_cache

import numpy as np

from solvus.domain.fluids.conditions import (
    COSOLVENT_PREFIX,
    Conditions,
    Points,
    PropertySource,
    resolve_conditions,
)
from solvus.domain.fluids.cosolvent import Cosolvent
from solvus.domain.fluids.cosolvents import Blend
from solvus.domain.fluids.pure import CO2
from solvus.domain.fluids.solvents import CO2_NAME
from solvus.domain.models.model import Kind
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.ranges import SLACK
from solvus.domain.notices import Notice, WarningCode, notice_where
from solvus.domain.numerics.arrays import Floats, Mask, any_marked, same_label
from solvus.domain.numerics.time_limit import check_time

_FAR_FACTOR = 100.0
_LEAST_RISE = float(np.log(1.005))
# An isotherm is tried at these pressures in Pa, most closely where CO2 is most compressible.
_RUNGS = 1e6 * np.r_[np.geomspace(0.01, 0.9, 12), np.arange(1, 12, 0.1), np.geomspace(12, 100, 40)]
# Real isotherms rise up to here, and some fall again far above it.
_DENSE_PRESSURE = 15e6
_UPWARD = (
    "Here, below its data, the model gives a higher solubility than it does at a higher density "
    "on the same isotherm. A real solid does that only in a thin gas, where its own vapour "
    "pressure takes over, and these data say nothing of that. Use 'consensus' at low density."
)

Composition = tuple[tuple[str, float, Cosolvent], ...]


def straying_notices(
    parameters: ParameterSet, at: Conditions, values: Floats, is_extrapolated: bool
) -> list[Notice]:
    """Warn where `values`, the set's mole fractions at these points, cannot be believed.

    A point is far if it is over 100 times the highest measured value, or under a hundredth of the
    lowest. It turns upward if it lies below the data's pressures or densities, and the model gives
    less at some higher density on its isotherm. A model that `holds_in_gas` turns where its vapour
    pressure takes over, as it should. One with a prior is not judged. NaN is a point that failed.
    """
    if parameters.model.kind is not Kind.SOLUBILITY or parameters.model.has_prior:
        return []
    notices = []
    if parameters.design or is_extrapolated:
        lowest, highest = parameters.design.values if parameters.design else _span(parameters)
        if any_marked(far := (values < lowest / _FAR_FACTOR) | (values > highest * _FAR_FACTOR)):
            detail = (
                f"The model gives a mole fraction more than {_FAR_FACTOR:g} times beyond the "
                f"{lowest:.2g} to {highest:.2g} that it rests on. Do not rely on it here."
            )
            notices += notice_where(far, WarningCode.FAR_FROM_DATA, detail)
    if not parameters.model.holds_in_gas and (
        is_extrapolated or "pressure" not in parameters.range
    ):
        below = _is_below_data(parameters, at) & (values > 0)
        if any_marked(below):
            upward = _turns_upward(parameters, at, below)
            notices += notice_where(upward, WarningCode.RISES_AT_LOW_DENSITY, _UPWARD)
    return notices


def _is_below_data(parameters: ParameterSet, at: Conditions) -> Mask:
    pressure = parameters.range.get("pressure", (CO2.critical_pressure,))[0]
    density = parameters.range.get("density", (0.0,))[0]
    return (at.pressure < pressure * (1 - SLACK)) | (at.density < density * (1 - SLACK))


def _turns_upward(parameters: ParameterSet, at: Conditions, asked: Mask) -> Mask:
    """Each point is looked up by its density, on the nearest isotherm that the set has tried."""
    step = 1.0 + 9.0 * (at.temperature >= 400)
    nearest = np.rint(at.temperature / step) * step
    if not asked.ndim:
        return _rises(parameters, float(nearest), at.density)
    upward = np.zeros_like(asked)
    for kelvin in np.unique(nearest[asked]).tolist():
        own = asked & (nearest == kelvin)
        upward[own] = _rises(parameters, kelvin, at.density[own])
    return upward


def _rises(parameters: ParameterSet, kelvin: float, density: Floats) -> Mask:
    if kelvin not in parameters.isotherms_tried:
        check_time()
        parameters.isotherms_tried[kelvin] = _try_isotherm(parameters, kelvin)
    if (tried := parameters.isotherms_tried[kelvin]) is None:
        return density < 0  # Nowhere.
    return np.interp(density, *tried) > _LEAST_RISE


def _try_isotherm(parameters: ParameterSet, temperature: float) -> tuple[Floats, Floats] | None:
    """Ascending densities, and how far ln y is above its least value at any higher one. None if it
    never is."""
    at = _isotherm(temperature, *_fluid(parameters))
    lowest = parameters.range.get("pressure", (0.0,))[0]
    is_thin = at.density <= 1.1 * parameters.range.get("density", (0.0,))[0]
    at = at.take((at.pressure <= max(_DENSE_PRESSURE, 1.1 * lowest)) | is_thin)
    logs = np.log(parameters.model.evaluate(parameters.values, at, parameters.solute))
    known = np.isfinite(logs) & np.isfinite(at.density)
    rises = logs[known] - np.minimum.accumulate(logs[known][::-1])[::-1]
    return (at.density[known], rises) if rises.any() else None


def _span(parameters: ParameterSet) -> tuple[float, float]:
    """For a set that lacks its measurements: its own values at the corners of its range."""
    if not parameters.range.keys() >= {"temperature", "pressure"}:
        return 0.0, np.inf
    temperatures, pressures = parameters.range["temperature"], parameters.range["pressure"]
    at = _corners((*temperatures,), (*pressures,), *_fluid(parameters))
    values = parameters.model.evaluate(parameters.values, at, parameters.solute)
    values = values[Kind.SOLUBILITY.is_physical(values)]
    return (values.min(), values.max()) if len(values) else (0.0, np.inf)


def _fluid(parameters: ParameterSet) -> tuple[PropertySource, Composition]:
    """The leanest mixture that the set holds for. A cosolvent moves a turn but little."""
    leanest = tuple(
        (name, parameters.range.get(COSOLVENT_PREFIX + name, (0.01,))[0], component)
        for name, component in parameters.cosolvent_definitions.items()
    )
    return parameters.property_source, leanest


@lru_cache(maxsize=512)
def _isotherm(temperature: float, source: PropertySource, mixture: Composition) -> Conditions:
    return _states(np.full(len(_RUNGS), temperature), _RUNGS, source, mixture)


@lru_cache(maxsize=512)
def _corners(
    temperatures: tuple[float, ...],
    pressures: tuple[float, ...],
    source: PropertySource,
    mixture: Composition,
) -> Conditions:
    return _states(np.repeat(temperatures, 2), np.tile(pressures, 2), source, mixture)


def _states(
    temperature: Floats, pressure: Floats, source: PropertySource, mixture: Composition
) -> Conditions:
    fractions = {name: np.full(len(pressure), fraction) for name, fraction, _ in mixture}
    blend = Blend.of(fractions, {name: component for name, _, component in mixture})
    points = Points(temperature, pressure, same_label(CO2_NAME, len(pressure)), blend=blend)
    return resolve_conditions(points, source, "density", False).conditions
