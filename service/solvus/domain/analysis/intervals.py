"""Prediction intervals: where a new measurement, on an isotherm of its own, should fall."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from solvus.domain.analysis.method_variance import LOGARITHMIC, with_method_variance
from solvus.domain.fluids.conditions import Conditions
from solvus.domain.models.design import Design
from solvus.domain.models.model import Kind, Model
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.series import noise_shape, pressure_level, series_numbers
from solvus.domain.numerics.arrays import (
    Floats,
    Mask,
    among,
    at_least,
    at_most,
    positive_part,
    rows_by_label,
    stacked,
)
from solvus.domain.regression.spread import Spread

# The drift of a curve that meets its data exactly.
_LEAST_DRIFT = {Kind.SOLUBILITY: 0.06, Kind.DIFFUSION: 0.02}
_OFFSET_SHARE = 0.4
# D goes as the viscosity to the power -1 in a liquid, and nearer -0.4 as a fluid turns gas-like.
# Data from the dense side cannot show where that sets in. This is two deviations of the power.
_EXPONENT_DOUBT = 0.6 / 2
# A model of T and P alone does not know that the viscosity falls, and may miss all of its effect.
_BLIND_DOUBT = 1.0 / 2
_EXPONENTS = np.linspace(0, 3, 13)
_WIDEST = 60.0
# A value lies this far, at least, within an interval that it takes from another set.
_MARGIN = 0.2


@dataclass(slots=True)
class Variance:
    """At each point, a new measurement's is slopes @ covariance @ slopes + scatter."""

    slopes: Floats
    """A row for each point."""
    covariance: Floats
    scatter: Floats

    @property
    def of_curve(self) -> Floats:
        """The part that more measurements can lower."""
        slopes = self.slopes.T
        moved = self.covariance.dot(slopes)
        found: Floats = (
            np.einsum("ij,ij->j", moved, slopes) if slopes.ndim > 1 else moved.dot(slopes)
        )
        return found


def scatter_variance(spread: Spread, at: Conditions) -> Floats:
    """Of the logarithm of a new measurement about the true curve.

        noise^2 noise_shape + offset^2 (1 + (offset_tilt pressure_level)^2)

    The first term is each point's own; the second is shared by its isotherm.
    """
    tilt = (spread.offset_tilt * pressure_level(at)) ** 2 if spread.offset_tilt else 0.0
    shape = noise_shape(at, spread.noise_exponent, spread.least_weight)
    return spread.noise**2 * shape + spread.offset**2 * (1 + tilt)


def variance(
    parameters: ParameterSet, spread: Spread, at: Conditions, slopes: Iterable[Floats | float]
) -> Variance:
    """The parts of a new measurement's variance, from the `slopes` of `evaluate_with_rows`.

    Each side of each variable adds a slope, which is 0 within the range of the data and grows with
    the distance beyond it, at the set's `drift_rates`. Further slopes are for what the data of a
    fit leave open within that range.
    """
    rows = [*slopes]
    variables = at.variables() if parameters.drift_rates else {}
    for name, rate in parameters.drift_rates.items():
        lowest, highest = parameters.range[name]
        values = variables[name] if name in variables else np.zeros_like(at.temperature)
        if name in LOGARITHMIC:
            below, above = np.log(lowest / values), np.log(values / highest)
        else:
            below, above = lowest - values, values - highest
        rows += positive_part(rate * below), positive_part(rate * above)
    if (design := parameters.design) and (design.fractions or design.low_edges):
        rows += _doubts(parameters.model, design, at)
    matrix = stacked(rows, at.temperature.shape)
    return Variance(matrix.T, parameters.covariance, scatter_variance(spread, at))


def _doubts(model: Model, design: Design, at: Conditions) -> list[Floats]:
    """For each cosolvent, at other fractions and other temperatures; for D, at lower pressures."""
    doubts: list[Floats] = []
    none = np.zeros_like(at.temperature)
    for name, measured in design.fractions.items():
        fraction = at.blend.fractions.get(name, none)
        lowest, highest = design.ranges[name]["temperature"]
        kelvins = np.maximum(np.maximum(lowest - at.temperature, at.temperature - highest), 0)
        doubts += measured.doubt(fraction), measured.doubt_per_kelvin(fraction) * kelvins
    if design.low_edges:
        below = none.copy()
        for solvent, rows in rows_by_label(at.solvent).items():
            if solvent in design.low_edges:
                below[rows] = design.low_edges[solvent].distance(at)[rows]
        doubts.append(below * (_EXPONENT_DOUBT if model.solvent_property else _BLIND_DOUBT))
    return doubts


@lru_cache(maxsize=256)
def _student_t(degrees_of_freedom: float, confidence: float) -> float:
    return float(scipy.special.stdtrit(degrees_of_freedom, (1 + confidence) / 2))


def half_width(spread: Spread, total_variance: Floats, confidence: float) -> Floats:
    """Half of a two-sided interval, on the scale of the variance, and never over 60.

        scale t(degrees_of_freedom, (1 + confidence)/2) sqrt(variance)

    >>> spread = Spread(np.eye(1), 0.1, 0, 0, 0, 0, degrees_of_freedom=10)
    >>> half_width(spread, np.array([1.0]), 0.95).round(3)  # Student's t, as in any table
    array([2.228])
    """
    deviation = np.sqrt(at_least(total_variance, 0.0))
    quantile = spread.scale * _student_t(spread.degrees_of_freedom, confidence)
    return at_most(quantile * deviation, _WIDEST)


def with_bounds(
    parameters: ParameterSet, at: Conditions, confidence: float
) -> tuple[Floats, Floats, Floats]:
    """The value, and the lower and upper ends of its interval; these are NaN if there is none.

        scaled end = scaled value -+ half_width

    The scale is ln(y/(1-y)) for a mole fraction and ln D for a diffusivity, so both ends are
    physical. The model is taken as linear in its coefficients over their uncertainty.
    """
    if spread := parameters.spread:
        values, slopes = parameters.evaluate_with_rows(at)
        found = variance(parameters, spread, at, slopes)
        width = half_width(spread, found.of_curve + found.scatter, confidence)
    elif error := parameters.method_error:
        values, total = with_method_variance(parameters, error, at)
        quantile = _student_t(error.degrees_of_freedom, confidence)
        width = at_most(quantile * np.sqrt(total), _WIDEST)
    else:
        values = parameters.model.evaluate(parameters.values, at, parameters.solute)
        return values, *_borrowed_bounds(parameters, values, at, confidence)
    scale = parameters.model.kind.scale
    centre = scale.to_linear(values)
    return values, scale.to_value(centre - width), scale.to_value(centre + width)


def _borrowed_bounds(
    parameters: ParameterSet, values: Floats, at: Conditions, confidence: float
) -> tuple[Floats, Floats]:
    if parameters.judged_by is None:
        return values * np.nan, values * np.nan
    _, lower, upper = with_bounds(parameters.judged_by, at, confidence)
    scale = parameters.model.kind.scale
    own = [scale.to_value(scale.to_linear(values) + it) for it in (-_MARGIN, _MARGIN)]
    return np.minimum(lower, own[0]), np.maximum(upper, own[1])


def spread_of_fit(
    parameters: ParameterSet, at: Conditions, residuals: Floats, free: Mask
) -> Spread | None:
    """What an interval is made of, from a fit's residuals ln(measured/calculated).

        noise^2 = sum(residual^2/noise_shape)/(points - free parameters)
        offset^2 = sum over series of (mean residual^2 - noise^2/count)/max(series - 2, 1)

    A least-squares interval is too narrow on real data, whose isotherms are each a little off and
    whose scatter grows at low density; this allows for both. The offset is at least 0.4 of the
    noise. The method is our own. None if there is no point to spare.
    """
    model, size = parameters.model, len(residuals)
    slopes = parameters.evaluate_with_slopes(at)[1].T[:, free]
    spare = size - int(free.sum())
    if spare < 1 or not (np.isfinite(slopes**2).all() and np.isfinite(residuals).all()):
        return None
    exponent = _noise_exponent(at, residuals) if model.kind is Kind.SOLUBILITY else 0.0
    shape = noise_shape(at, exponent)
    noise = float(np.sqrt(np.sum(residuals**2 / shape) / spare))

    # How each point, and each whole series, moves the coefficients.
    norms = np.maximum(np.linalg.norm(slopes, axis=0), 1e-300)
    influence = np.linalg.pinv(slopes / norms, rcond=1e-9) / norms[:, None]
    series = series_numbers(at)
    counts = np.bincount(series)
    of_series = np.array([np.bincount(series, row) for row in influence]).reshape(-1, len(counts))
    means = np.bincount(series, residuals) / counts
    # The fit itself absorbs two of the series' offsets: its level and its trend in temperature.
    between = np.sum(means**2 - noise**2 / counts) / max(len(counts) - 2, 1)
    offset = float(np.sqrt(max(between, (_OFFSET_SHARE * noise) ** 2)))
    of_free = noise**2 * (influence * shape) @ influence.T + offset**2 * of_series @ of_series.T
    covariance = among(free, of_free)
    return Spread(covariance, noise, exponent, offset, 0.0, _drift(model.kind, noise), spare)


def spread_of_statistics(kind: Kind, covariance: Floats, noise: float, spare: int) -> Spread:
    """For a stored fit that has only its covariance, its scatter and its `spare` points.

    The offset is taken as 0.4 of the noise, the least that `spread_of_fit` gives.
    """
    return Spread(covariance, noise, 0.0, _OFFSET_SHARE * noise, 0.0, _drift(kind, noise), spare)


def _drift(kind: Kind, noise: float) -> float:
    return float(np.hypot(_LEAST_DRIFT[kind], noise))


def _noise_exponent(at: Conditions, residuals: Floats) -> float:
    """Its posterior mean, from a prior of 1.5 +- 1."""
    log_shape = np.log(noise_shape(at, 1.0))
    squares = np.exp(-np.outer(_EXPONENTS, log_shape)) @ residuals**2
    cost = len(residuals) * np.log(squares + 1e-300) + _EXPONENTS * log_shape.sum()
    cost += (_EXPONENTS - 1.5) ** 2
    shares = np.exp((cost.min() - cost) / 2)
    return float(shares @ _EXPONENTS / shares.sum())
