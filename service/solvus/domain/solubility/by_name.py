"""One answer for a solute of the library, from all that is published for it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from math import hypot, log, sqrt
from typing import Any

import numpy as np
import scipy

from solvus.domain.fluids.conditions import Conditions
from solvus.domain.fluids.examples import co2_at
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.ranges import ISOTHERM_KELVIN, USUAL_RANGE, Range, range_of
from solvus.domain.notices import Notice, WarningCode
from solvus.domain.numerics.arrays import Floats
from solvus.domain.numerics.constants import R, bar
from solvus.domain.solubility.evidence import (
    Evidence,
    grid_over,
    line_weights,
    usual_states,
    weigh,
)
from solvus.domain.solubility.library import ChrastilCurve, Entry, PublishedSet
from solvus.domain.solutes.solute import Solute

# How one laboratory's level, k and a (in K) deviate from the truth, and the tails of that. They
# are our own choice, which benchmarks/by_name.py tries on the solutes with several sources. The
# first is for ln y = -10, and grows as less dissolves.
_LABORATORY, _DEGREES_OF_FREEDOM = np.array([0.18, 0.6, 500.0]), 2.0
_GROWTH = 0.06
# Errors of ln y that tilt a short line: from end to end of an isotherm, and between isotherms.
_ALONG_ISOTHERM, _BETWEEN_ISOTHERMS = 0.03, 0.10
# The relative deviation of a slope in temperature that is taken from the sublimation enthalpy.
_OF_ENTHALPY = 0.07
# Stiver's curve mostly pools the older sources, which must not then count twice.
_ALREADY_POOLED = 2.5
# A line says nothing in the gas (kg/m3), nor where solute and CO2 are about to mix completely.
_THINNEST, _RICHEST = 200.0, 0.25
_FEWEST_STATES = 4
# A table's 308 K stands for 308.15 K, or 308.2 K.
_ROUNDED_KELVIN = 0.25
# So much scatter about a line is already in the curve's own bends and noise.
_USUAL_SCATTER = 0.15
DISAGREEING_FACTOR = 2.0
# Other solutes predict a level to within this factor. Of any excess, this share is doubted.
_FAR_FROM_OTHERS, _DOUBT = 20.0, 0.6


@dataclass(frozen=True)
class Reading:
    """A source's ln y at states that span its range."""

    source: str
    at: Conditions
    log_mole_fraction: Floats
    range: Range
    aard_percent: float | None = None
    ratio_to_others: float = 1.0
    is_pooled: bool = False

    @classmethod
    def of(cls, source: str, at: Conditions, log_y: Floats, **about: Any) -> "Reading":
        """Without the states at which a line means nothing, if enough remain."""
        rows = (at.density >= _THINNEST) & (log_y < log(_RICHEST))
        if rows.sum() < _FEWEST_STATES:
            rows = np.isfinite(log_y)
        stated = range_of({"temperature": at.temperature, "pressure": at.pressure})
        coldest, hottest = stated["temperature"]
        covered = {
            "temperature": (coldest - _ROUNDED_KELVIN, hottest + _ROUNDED_KELVIN),
            "pressure": stated["pressure"],
            "density": (0.95 * at.density[rows].min(), 1.01 * at.density.max()),
        }
        log_y = np.minimum(log_y[rows], log(2 * _RICHEST))
        return cls(source, at.take(rows), log_y, covered, **about)


@dataclass(frozen=True)
class Witness:
    """A source, and how it stands to the answer."""

    source: str
    range: Range
    aard_percent: float | None
    gives: list[str]
    """Which of `level`, `density_trend` and `temperature_trend` were taken from it."""
    weight: float
    """Its part in the level."""
    ratio: tuple[float, float]
    """The least and the most of its isotherms' ratios to the answer."""


@dataclass(frozen=True)
class PublishedAnswer:
    parameters: ParameterSet
    witnesses: list[Witness]
    """The weightiest first."""
    notices: list[Notice]


def readings_of(
    entry: Entry, printed: Sequence[tuple[PublishedSet, ParameterSet]] = ()
) -> Iterator[Reading]:
    """Each of Stiver's curves, each of Bartle's sources, and these `printed` sets."""
    yield from map(_of_curve, entry.curves)
    by_reference = sorted(entry.isotherms, key=lambda it: it.reference)
    for source, group in groupby(by_reference, lambda it: it.source):
        lines = list(group)
        pressure = np.array([np.linspace(*it.pressure_range, 8) for it in lines])
        at = co2_at([[it.temperature] for it in lines], pressure)
        intercept, slope = np.repeat([(it.intercept, it.slope) for it in lines], 8, axis=0).T
        log_y = intercept + slope * at.density - np.log(at.pressure / bar)
        yield Reading.of(f"{source}, as Bartle et al. (1991) fitted it", at, log_y)
    for published, parameters in printed:
        at = grid_over({**USUAL_RANGE, **published.range})
        own = co2_at(at.temperature, at.pressure, parameters.property_source)
        values = parameters.model.evaluate(parameters.values, own, parameters.solute)
        yield Reading.of(published.source, at, np.log(values), aard_percent=published.aard_percent)


def _of_curve(curve: ChrastilCurve) -> Reading:
    at = grid_over(curve.range)
    log_y = curve.k * np.log(at.density) + curve.a / at.temperature + curve.b
    about = {"aard_percent": curve.aard_percent, "ratio_to_others": curve.ratio_to_others}
    return Reading.of(curve.source, at, log_y, **about, is_pooled=True)


def published_answer(readings: Sequence[Reading], solute: Solute) -> PublishedAnswer:
    """One smooth curve from all `readings`, whose interval is for another laboratory's result.

    A line with k under 1 gives only its level. So does, in temperature, one that has a single
    isotherm or that falls as it warms at constant density. Where no source has that trend, the
    solute's sublimation enthalpy gives it, if known. See `weigh` for the rest.
    """
    has_pooled = any(it.is_pooled for it in readings)
    evidence = [_evidence(it, has_pooled and not it.is_pooled) for it in readings]
    trends = _of_enthalpy(solute, evidence)
    level = float(np.median([it.line[0] for it in evidence]))
    verdict = weigh(solute, evidence + trends, _DEGREES_OF_FREEDOM, _laboratory(level))
    if verdict.notices:  # Its sublimation pressure was refuted, and must give no trend either.
        without = published_answer(readings, replace(solute, sublimation=None))
        return replace(without, notices=without.notices + verdict.notices)
    witnesses = [
        _witness(*each, verdict.parameters)
        for each in zip(readings, evidence, verdict.shares, strict=False)
    ]
    witnesses.sort(key=lambda it: -it.weight)
    notices = _disagreements(witnesses) + _doubts(readings, evidence + trends)
    return PublishedAnswer(verdict.parameters, witnesses, notices)


def _laboratory(level: float) -> Floats:
    growth = np.exp(-_GROWTH * (np.clip(level, -16, -5) + 10))
    return np.array([growth * _LABORATORY[0], *_LABORATORY[1:]])


def _evidence(reading: Reading, is_counted: bool) -> Evidence:
    at, weights = reading.at, line_weights(reading.at)
    log_odds = scipy.special.logit(np.exp(reading.log_mole_fraction))
    line = weights @ log_odds
    residuals = log_odds - np.linalg.pinv(weights) @ line
    scatter = hypot(float(residuals.std()), (reading.aard_percent or 0) / 100)
    # Slopes are judged on ln y, on which they were printed.
    _, k, a = weights @ reading.log_mole_fraction
    if k < 1:
        line[1:] = np.nan
    if a >= 0 or np.ptp(at.temperature) <= ISOTHERM_KELVIN:
        line[2] = np.nan
    unlike_others = _DOUBT * max(abs(log(reading.ratio_to_others)) - log(_FAR_FROM_OTHERS), 0)
    own = [
        hypot(0.3 * scatter, unlike_others),
        (_ALONG_ISOTHERM + 0.1 * scatter) / max(np.log(at.density).std(), 1e-9),
        hypot(_BETWEEN_ISOTHERMS, 0.2 * scatter) / max((1 / at.temperature).std(), 1e-9),
    ]
    deviations = np.hypot(_laboratory(line[0]), own) * (_ALREADY_POOLED if is_counted else 1)
    excess = 0.7 * sqrt(max(scatter**2 - _USUAL_SCATTER**2, 0))
    return Evidence(reading.source, at, weights, line, deviations, reading.range, excess)


def _of_enthalpy(solute: Solute, evidence: Sequence[Evidence]) -> list[Evidence]:
    """Bartle's step 4b: ln(y P) has the slope -dHsub/R in 1/T at constant density."""
    enthalpy = solute.properties.get("sublimation_enthalpy")
    if enthalpy is None and solute.sublimation and solute.sublimation.has_slope:
        ends = np.array(USUAL_RANGE["temperature"])
        enthalpy = -R * np.diff(solute.sublimation.log_pressure(ends))[0] / np.diff(1 / ends)[0]
    if enthalpy is None or not all(np.isnan(it.line[2]) for it in evidence):
        return []
    at = usual_states()
    weights = line_weights(at)
    a = -enthalpy / R - weights[2] @ np.log(at.pressure)
    deviation = max(_OF_ENTHALPY * enthalpy / R, _LABORATORY[2])
    line, deviations = np.array([np.nan, np.nan, a]), np.array([1, 1, deviation])
    return [Evidence("sublimation_enthalpy", at, weights, line, deviations, evidence[0].range)]


def _witness(reading: Reading, evidence: Evidence, weight: float, answer: ParameterSet) -> Witness:
    at = reading.at
    gaps = reading.log_mole_fraction - np.log(answer.model.evaluate(answer.values, at, Solute()))
    ratios = np.exp([gaps[at.temperature == it].mean() for it in np.unique(at.temperature)])
    if np.isnan(evidence.line[2]):
        ratios = np.exp([gaps.mean()])
    names = ("level", "density_trend", "temperature_trend")
    gives = [name for name, it in zip(names, evidence.line, strict=True) if not np.isnan(it)]
    coldest, hottest = reading.range["temperature"]
    stated = round(coldest + _ROUNDED_KELVIN, 2), round(hottest - _ROUNDED_KELVIN, 2)
    covered = {"temperature": stated, "pressure": reading.range["pressure"]}
    ratio = float(ratios.min()), float(ratios.max())
    return Witness(reading.source, covered, reading.aard_percent, gives, weight, ratio)


def _disagreements(witnesses: Sequence[Witness]) -> list[Notice]:
    sentences = []
    for it in witnesses if len(witnesses) > 1 else ():
        ratio = max(it.ratio, key=lambda each: abs(log(each)))
        if abs(log(ratio)) > log(DISAGREEING_FACTOR):
            sentences.append(f"{it.source}, lies up to {as_factor(ratio)} this answer.")
    detail = " ".join([*sentences, "The interval is wider for that."])
    return [Notice(WarningCode.SOURCES_DISAGREE, detail)] if sentences else []


def _doubts(readings: Sequence[Reading], evidence: Sequence[Evidence]) -> list[Notice]:
    sentences, ratio = [], readings[0].ratio_to_others
    if len(readings) == 1 and abs(log(ratio)) > log(_FAR_FROM_OTHERS):
        sentences.append(
            f"The only source lies {as_factor(ratio)} what the other solutes predict for this "
            "structure. It may be wrong, and the interval is wider for that."
        )
    lacks_k, lacks_a = (all(np.isnan(it.line[slope]) for it in evidence) for slope in (1, 2))
    if lacks_k:
        sentences.append(
            "The published constants are not physical, and give only a level. The trends are those "
            "of solutes in general."
        )
    elif lacks_a and any(np.ptp(it.at.temperature) > ISOTHERM_KELVIN for it in readings):
        sentences.append(
            "The published trend in temperature is not physical. That of solutes in general is "
            "taken instead."
        )
    return [Notice(WarningCode.ROUGH_ESTIMATE, " ".join(sentences))] if sentences else []


def as_factor(ratio: float) -> str:
    """A ratio in words.

    >>> as_factor(0.033)
    '30 times below'
    """
    times = float(f"{max(ratio, 1 / ratio):.2g}")
    return f"{times:,.10g} times {'above' if ratio > 1 else 'below'}"
