"""From what is known of a solute, short of measurements, to one smooth curve with an interval.

Each piece of evidence is the three numbers of a Chrastil line over some states, or fewer:

    ln(y/(1-y)) = level + k (ln rho - its mean) + a (1/T - its mean)

The curve is a `consensus` curve, whose prior gives its shape and its way into the gas. The evidence
is taken for that curve's own least-squares line over the same states, with an error. The method
is Solvus's own: see docs/solutes.md.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import scipy

from solvus.domain.fluids.conditions import Conditions, PropertySource
from solvus.domain.fluids.examples import co2_at
from solvus.domain.fluids.solvents import CO2_NAME
from solvus.domain.models.forms import as_matrix
from solvus.domain.models.model import Review
from solvus.domain.models.parameter import Values
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.ranges import USUAL_RANGE, Range
from solvus.domain.notices import Notice, WarningCode, notice_where
from solvus.domain.numerics.arrays import Floats
from solvus.domain.regression.hierarchical import conditioned
from solvus.domain.regression.spread import Spread
from solvus.domain.solubility.consensus.basis import basis_terms
from solvus.domain.solubility.consensus.learned import LEARNED
from solvus.domain.solubility.consensus.low_density import GAS_TERMS, GasLimb, gas_limb
from solvus.domain.solubility.consensus.members import MEMBERS, prior_of
from solvus.domain.solubility.consensus.model import CONSENSUS, straightened, sublimation_refuted
from solvus.domain.solutes.solute import Solute

Uncertain = tuple[float, float]
"""A value, and the half-width of its 95 % interval."""

# Errors have heavy tails. A deviation here is their 95 % half-width over this, as in `consensus`.
DEVIATIONS_IN_95 = 2.6
# The median and deviation of k, and of a in K, over the library's curves that are physical.
GENERAL_SLOPES, _GENERAL_DEVIATIONS = (4.9, -5600.0), (2.3, 2600.0)
_UNKNOWN = np.array([100.0, 30.0, 4e4])
_MODEL = CONSENSUS.with_options(GAS_TERMS)
_NOISE, _NOISE_EXPONENT, _LEAST_WEIGHT, _LEAST_OFFSET = 0.08, 2.5, 1 / 40, 0.05
_REWEIGHTINGS, _SOURCE_DEGREES = 8, 3.0
_DILUTE, _MOST_ESTIMATED = 0.1, 0.9


def grid_over(covered: Range) -> Conditions:
    """States of pure CO2 in a range, laid out as measurements are: four isotherms of eight."""
    temperature = np.unique(np.linspace(*covered["temperature"], 4))
    return co2_at(temperature[:, None], np.linspace(*covered["pressure"], 8))


def _variables(at: Conditions) -> Floats:
    return np.column_stack([np.log(at.density), 1 / at.temperature])


def line_weights(at: Conditions) -> Floats:
    """Three rows that take values at these states to the level, k and a of their line."""
    variables = _variables(at)
    # 1/T is scaled to the size of ln rho, so that one isotherm is seen to have no slope.
    sizes = np.array([1.0, 1.0, 1e3])
    design = np.column_stack([np.ones(len(variables)), variables - variables.mean(axis=0)])
    weights: Floats = sizes[:, None] * np.linalg.pinv(design * sizes, rcond=1e-8)
    return weights


@dataclass(frozen=True)
class Evidence:
    """What one source says of a solute in pure CO2."""

    source: str
    at: Conditions
    weights: Floats
    """Three rows, which take ln(y/(1-y)) at those states to the level, k and a."""
    line: Floats
    """The level, k, and a in K. Each is NaN where the source does not tell it."""
    deviations: Floats
    """Of their errors."""
    range: Range
    scatter: float = 0.0
    """Of its measurements of ln y about its line, beyond what is usual."""

    @property
    def centre(self) -> Floats:
        """The ln rho and 1/T at which the level holds."""
        centre: Floats = self.weights[0] @ _variables(self.at)
        return centre

    @classmethod
    def of_estimate(
        cls,
        source: str,
        log_mole_fraction: Uncertain,
        k: Uncertain | None = None,
        a: Uncertain | None = None,
        temperature: float = 323.0,
        pressure: float = 20e6,
    ) -> "Evidence":
        """ln y at one state in K and Pa, and perhaps the slopes of ln y = k ln rho + a/T + b.

        The slopes are those over 308 to 338 K and 10 to 35 MPa, which is also its range.
        """
        usual = usual_states()
        at = co2_at([temperature, *usual.temperature], [pressure, *usual.pressure])
        weights = np.pad(line_weights(usual), [(0, 0), (1, 0)])
        weights[0] = np.eye(len(at.density))[0]
        line, widths = np.array([log_mole_fraction, k or (np.nan, 1), a or (np.nan, 1)]).T
        line[0] = scipy.special.logit(np.exp(min(line[0], np.log(_MOST_ESTIMATED))))
        return cls(source, at, weights, line, widths / DEVIATIONS_IN_95, USUAL_RANGE)


@dataclass(frozen=True)
class Verdict:
    parameters: ParameterSet
    shares: list[float]
    """Each piece of evidence's part in the level."""
    notices: list[Notice]


@cache
def usual_states() -> Conditions:
    """Those of `USUAL_RANGE`, where most solutes are measured."""
    return grid_over(USUAL_RANGE)


@cache
def _in_general() -> Evidence:
    at, deviations = usual_states(), np.array([1.0, *_GENERAL_DEVIATIONS])
    line = np.array([np.nan, *GENERAL_SLOPES])
    return Evidence("", at, line_weights(at), line, deviations, USUAL_RANGE)


def weigh(
    solute: Solute,
    evidence: Sequence[Evidence],
    degrees_of_freedom: float = 3.5,
    new_source: Floats | None = None,
) -> Verdict:
    """A `consensus` set from evidence, of which one piece at least must have a level.

    Slopes that no source tells are those of solutes in general. Among several sources, one that
    lies far from the rest counts for less, as under Student's t, but the interval widens to reach
    it. `new_source` is the deviation of the level, k and a of the measurement that the interval is
    for; leave it out where the evidence's own errors were judged against such measurements. The
    interval has `degrees_of_freedom`. A solute's `sublimation_pressure` is where the gas ends.

    >>> from solvus.domain.analysis.intervals import with_bounds
    >>> estimate = Evidence.of_estimate("A guess", (np.log(1e-4), np.log(10)))
    >>> found = with_bounds(weigh(Solute(), [estimate]).parameters, co2_at(323, 20e6), 0.95)
    >>> [f"{it[0]:.0e}" for it in found]
    ['1e-04', '1e-05', '1e-03']
    """
    at = co2_at(
        np.concatenate([it.at.temperature for it in evidence]),
        np.concatenate([it.at.pressure for it in evidence]),
    )
    limb = gas_limb(float(at.temperature[at.density.argmin()]), solute.sublimation)
    mean, covariance, of_line = _prior(limb)
    mean, covariance, gaps, shares = _robust_posterior(mean, covariance, evidence)
    mean, covariance = straightened(mean, covariance, list(_MODEL.parameter_names), at)
    values = dict(zip(_MODEL.parameter_names, mean.tolist(), strict=True))
    if solute.sublimation and (notice := sublimation_refuted(values)):
        without = weigh(replace(solute, sublimation=None), evidence, degrees_of_freedom, new_source)
        return replace(without, notices=[notice])

    centres = np.array([it.centre for it in evidence])
    # A lone dissenter among many sources is itself the rare case that an interval may miss.
    reach = min(1, 2 / len(evidence)) ** 0.5 / DEVIATIONS_IN_95
    shifts = [reach * of_line @ _about(it) @ gap for it, gap in zip(centres, gaps, strict=True)]
    if new_source is not None:
        shifts += list((of_line @ _about(shares @ centres) * new_source).T)
    spread = Spread(
        covariance + np.transpose(shifts) @ shifts,
        noise=_NOISE,
        noise_exponent=_NOISE_EXPONENT,
        offset=float(np.sqrt(_LEAST_OFFSET**2 + shares @ [it.scatter**2 for it in evidence])),
        offset_tilt=0.0,
        drift=0.0,
        degrees_of_freedom=degrees_of_freedom,
        scale=DEVIATIONS_IN_95 / float(scipy.special.stdtrit(degrees_of_freedom, 0.975)),
        least_weight=_LEAST_WEIGHT,
    )
    covered, source = _union([it.range for it in evidence]), PropertySource.REFERENCE
    # The check costs a second evaluation, so only a solute that can come near it pays.
    is_soluble = _MODEL.evaluate(values, usual_states(), solute).max() > _DILUTE / 10
    model = replace(_MODEL, review=_review_dilution) if is_soluble else _MODEL
    found = ParameterSet(model, solute, values, source, covered, {CO2_NAME: covered}, spread=spread)
    return Verdict(found, shares.tolist(), [])


def _robust_posterior(
    prior_mean: Floats, prior_covariance: Floats, evidence: Sequence[Evidence]
) -> tuple[Floats, Floats, Floats, Floats]:
    """The coefficients' mean and covariance, each piece's line less the curve's, and its share."""
    pieces = [*evidence, _in_general()]
    rows, offsets = (np.array(it) for it in zip(*map(_line_of_curve, pieces), strict=True))
    lines, deviations = np.array([(it.line, it.deviations) for it in pieces]).swapaxes(0, 1)
    told, wanted, inflation = ~np.isnan(lines), lines - offsets, np.ones((len(pieces), 1))
    for _ in range(_REWEIGHTINGS if len(evidence) > 1 else 1):
        errors = np.sqrt(inflation) * deviations
        mean, covariance = conditioned(
            prior_mean, prior_covariance, rows[told], wanted[told], errors[told]
        )
        gaps = np.nan_to_num(wanted - rows @ mean)
        squares = ((gaps / deviations) ** 2).sum(axis=1) + _SOURCE_DEGREES
        inflation[:-1, 0] = np.maximum(squares / (told.sum(axis=1) + _SOURCE_DEGREES), 1)[:-1]
    shares = (told[:, 0] / errors[:, 0] ** 2)[:-1]
    return mean, covariance, gaps[:-1], shares / shares.sum()


def _review_dilution(values: Values, at: Conditions, solute: Solute) -> Review:
    detail = (
        f"Above a mole fraction of {_DILUTE:g} the value is a poor guide: the solute and CO2 may "
        "well mix in all proportions."
    )
    is_rich = _MODEL.evaluate(values, at, solute) > _DILUTE
    return Review(notices=notice_where(is_rich, WarningCode.NOT_DILUTE, detail))


def _line_of_curve(evidence: Evidence) -> tuple[Floats, Floats]:
    """A curve's level, k and a over the evidence's states are rows @ coefficients + offsets."""
    terms, size = basis_terms(evidence.at), len(evidence.at.density)
    design = as_matrix(_MODEL.parameters, terms.columns, size)
    return evidence.weights @ design, evidence.weights @ (terms.offset + np.zeros(size))


def _prior(limb: GasLimb) -> tuple[Floats, Floats, Floats]:
    """The mean and covariance of `consensus` before any data, with its line left free.

    The third array takes a change of the level, k and a at the usual states to the coefficients.
    """
    names = _MODEL.parameter_names
    priors = {name: prior_of(it, LEARNED[name], names, limb) for name, it in MEMBERS.items()}
    shares = np.array([LEARNED[name].share for name in priors])
    means, shares = np.array([it.mean for it in priors.values()]), shares / shares.sum()
    mean = shares @ means
    covariance = ((means - mean).T * shares) @ (means - mean)
    for share, it in zip(shares, priors.values(), strict=True):
        bend = np.exp(it.scales_mean[1]) * it.bend
        covariance += share * (it.trend @ it.trend.T + bend @ bend.T)
    power_law = priors["power_law"].trend[:, :3]
    of_line = power_law @ np.linalg.inv(_line_of_curve(_in_general())[0] @ power_law)
    return mean, covariance + (of_line * _UNKNOWN**2) @ of_line.T, of_line


def _about(centre: Floats) -> Floats:
    """It takes a line whose level is at this ln rho and 1/T to the same at the usual states."""
    moved = np.eye(3)
    moved[0, 1:] = _in_general().centre - centre
    return moved


def _union(ranges: Sequence[Range]) -> Range:
    return {
        name: (min(it[name][0] for it in ranges), max(it[name][1] for it in ranges))
        for name in ranges[0]
    }
