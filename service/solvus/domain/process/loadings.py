"""What a kg of CO2 holds of a solute in a vessel, and how the errors of two such values combine."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import or_

import numpy as np
import scipy

from solvus.domain.analysis.intervals import Variance, variance
from solvus.domain.analysis.method_variance import with_method_variance
from solvus.domain.analysis.predict import Prediction, predict
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.fluids.conditions import COSOLVENT_PREFIX, Points
from solvus.domain.fluids.cosolvents import Blend
from solvus.domain.fluids.pure import CO2
from solvus.domain.fluids.solvents import CO2_NAME
from solvus.domain.models.compositions import composition_errors, is_constant
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.series import pressure_level
from solvus.domain.numerics.arrays import Floats, Mask, same_label
from solvus.domain.numerics.time_limit import in_blocks
from solvus.domain.process.loop import Vessel
from solvus.domain.solubility.measures import mass_ratio

_ANGLES = np.linspace(0, 2 * np.pi, 180, endpoint=False)[:, np.newaxis]
_BLOCK = 1024
# Our own guess: this share of a method's known variance is in its level, and the rest in its shape.
_OF_LEVEL = 0.75

Bounds = tuple[Floats, Floats]
"""The lower and the upper. NaN where there is no interval, and infinite where there is no end."""


@dataclass(frozen=True)
class Loading:
    """In kg of solute for a kg of CO2, with its interval. NaN at a point that failed."""

    value: Floats
    lower: Floats
    upper: Floats
    prediction: Prediction
    judge: ParameterSet
    """The set whose errors give the interval."""

    @property
    def below(self) -> Floats:
        """How far the interval reaches down, as a logarithm."""
        return np.log(self.value / self.lower)

    @property
    def above(self) -> Floats:
        """How far it reaches up."""
        return np.log(self.upper / self.value)

    def times(self, factor: Floats | float) -> "Loading":
        """That of an outlet which comes only so near to equilibrium."""
        value, lower, upper = (factor * it for it in (self.value, self.lower, self.upper))
        return replace(self, value=value, lower=lower, upper=upper)

    @cached_property
    def error(self) -> Variance | None:
        """Of its logarithm, which is ln(y/(1-y)) and a constant. Only `scatter` is a point's own.

        A fit's offset, the bias of a series of measurements, is shared as its curve's error is.
        """
        judge, at = self.judge, self.prediction.conditions
        everywhere = np.ones(len(at.pressure))
        if spread := judge.spread:
            found = variance(judge, spread, at, judge.evaluate_with_slopes(at)[1])
            tilt = spread.offset_tilt * pressure_level(at)
            offsets = spread.offset * np.column_stack([everywhere, tilt])
            own = np.maximum(found.scatter - (offsets**2).sum(axis=1), 0)
            covariance = scipy.linalg.block_diag(found.covariance, np.eye(2))
            return Variance(np.hstack([found.slopes, offsets]), covariance, own)
        if error := judge.method_error:
            slopes = np.sqrt(_OF_LEVEL) * error.deviation * everywhere[:, np.newaxis]
            if error.shifts:
                shifts = np.dot(error.shifts, judge.evaluate_with_slopes(at)[1])
                slopes = np.hstack([slopes, shifts.T])
            own = with_method_variance(judge, error, at)[1] - (slopes**2).sum(axis=1)
            return Variance(slopes, np.eye(slopes.shape[1]), own)
        return None


def check_suits_a_loop(parameters: ParameterSet) -> None:
    """Refuse a set that gives no mass of solute, or that does not hold in pure CO2."""
    parameters.solute.require("molar_mass", "A loading in kg for a kg of CO2")
    anywhere = Points(np.array([318.15]), np.array([20e6]), same_label(CO2_NAME, 1))
    if _confounds_a_cosolvent(parameters) or composition_errors(parameters, anywhere):
        detail = (
            f"These parameters hold only with {' and '.join(parameters.cosolvents)}, and the loop "
            "is of pure CO2. Fit measurements that were made without a cosolvent."
        )
        raise SolvusError(ErrorCode.UNSUPPORTED_COMPOSITION, detail)


def _confounds_a_cosolvent(parameters: ParameterSet) -> bool:
    """Whether no row was in pure CO2, and the rows do not show what a cosolvent adds to it.

    The effect is then in the other parameters, and stays there at a fraction of 0.
    """
    design, names = parameters.design, parameters.cosolvents
    if design and design.ranges:
        has_pure_rows = CO2_NAME in design.ranges
        fractions = [np.array(it.measured) for it in design.fractions.values()]
    else:  # An early release kept only the range.
        fractions = [np.array(parameters.range.get(COSOLVENT_PREFIX + it, [0])) for it in names]
        has_pure_rows = not any(it.all() for it in fractions)
    if has_pure_rows:
        return False
    if parameters.model.has_prior:  # It holds no term, but fills what is unknown from its prior.
        return any(is_constant(Blend({"": it[it > 0]})) for it in fractions if it.any())
    return bool(parameters.undetermined_cosolvents)


def equilibrium_loading(parameters: ParameterSet, vessel: Vessel, confidence: float) -> Loading:
    """The set's prediction in pure CO2, and its interval, as a `mass_ratio`."""
    solvent = same_label(CO2_NAME, len(vessel.pressure))
    found = predict(parameters, Points(vessel.temperature, vessel.pressure, solvent), confidence)
    value, lower, upper = (
        mass_ratio(found.columns[name], parameters.solute.properties["molar_mass"], CO2.molar_mass)
        for name in ("mole_fraction", "lower", "upper")
    )
    has_own = parameters.spread or parameters.method_error
    judge = parameters if has_own else parameters.judged_by or parameters
    return Loading(value, lower, upper, found, judge)


def known_outside(*loadings: Loading) -> Mask:
    """The points beyond the range of any of their sets. A set may state none."""
    marks = [it.prediction.extrapolation.anywhere for it in loadings]
    nowhere = np.zeros(len(loadings[0].value), dtype=bool)
    return reduce(or_, (it for it in marks if it is not None), nowhere)


def correlation(first: Loading, second: Loading) -> Floats:
    """Of the errors in the logarithms of one set's loadings. Either may be a single point.

        slopes1 @ covariance @ slopes2/sqrt(variance1 variance2)

    It is NaN for a set with no interval.
    """
    one, other = first.error, second.error
    if one is None or other is None:
        return first.value * second.value * np.nan
    shared = ((one.slopes @ one.covariance) * other.slopes).sum(axis=-1)
    product = (one.of_curve + one.scatter) * (other.of_curve + other.scatter)
    found: Floats = np.clip(shared / np.maximum(np.sqrt(product), 1e-300), -1, 1)
    return found


def ratio_reach(first: Floats, second: Floats, rho: Floats | float = 0.0) -> Floats:
    """How far the interval of a ratio's logarithm reaches, from how far those of its parts do.

        sqrt(first^2 + second^2 - 2 rho first second)

    >>> ratio_reach(np.array([0.3]), np.array([0.4]))  # independent
    array([0.5])
    >>> ratio_reach(np.array([0.5]), np.array([0.5]), 1.0)  # the same error cancels
    array([0.])
    """
    return np.sqrt(np.maximum(first**2 + second**2 - 2 * rho * first * second, 0))


def difference_bounds(rich: Loading, lean: Loading, rho: Floats) -> Bounds:
    """Of rich - lean, whose logarithms have errors with the correlation `rho`.

    They are the least and the most of the difference round the ellipse that touches both intervals:

        ln rich moves by its reach times cos(a)
        ln lean moves by its reach times rho cos(a) + sqrt(1 - rho^2) sin(a)

    This is the first-order reliability method. It is exact where the lean end is negligible, where
    the two errors are one, and where both are small. The lower bound may be negative.
    """
    found = np.empty((2, len(rho)))
    columns = np.array([rich.value, rich.below, rich.above, lean.value, lean.below, lean.above])
    for rows in in_blocks(len(rho), _BLOCK):
        along = rho[rows] * np.cos(_ANGLES) + np.sqrt(1 - rho[rows] ** 2) * np.sin(_ANGLES)
        difference = _moved(columns[:3, rows], np.cos(_ANGLES)) - _moved(columns[3:, rows], along)
        found[:, rows] = difference.min(axis=0), difference.max(axis=0)
    return found[0], found[1]


def _moved(loading: Floats, share: Floats) -> Floats:
    value, below, above = loading
    moved: Floats = value * np.exp(share * np.where(share < 0, below, above))
    return moved
