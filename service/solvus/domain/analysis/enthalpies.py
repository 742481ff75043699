"""The apparent enthalpies that papers read off Chrastil's and Bartle's temperature terms."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solvus.domain.analysis.fit import Fit
from solvus.domain.numerics.arrays import Floats
from solvus.domain.numerics.constants import R
from solvus.domain.regression.objectives import Objective

_OF_CHRASTIL, _OF_BARTLE = "a", "B"


@dataclass(frozen=True)
class Enthalpy:
    """In J/mol."""

    value: float
    standard_error: float | None


class Enthalpies(NamedTuple):
    total: Enthalpy | None
    vaporization: Enthalpy | None
    solvation: Enthalpy | None


def apparent_enthalpies(chrastil: Fit | None, bartle: Fit | None) -> Enthalpies:
    """The three enthalpies, from two fits of the same rows.

        total = -R a,    vaporization = -R B,    solvation = total - vaporization

    They are apparent: slopes against 1/T at constant density, not calorimetric heats. One is None
    if a fit that it needs is lacking, or is of one isotherm.

    A row that is too high moves a and B alike, so their errors s1 and s2 have a correlation r close
    to 1, and largely cancel in the difference:

        s^2 = s1^2 + s2^2 - 2 r s1 s2
    """
    total, vaporization = _enthalpy(chrastil, _OF_CHRASTIL), _enthalpy(bartle, _OF_BARTLE)
    solvation = None
    if chrastil and bartle and total and vaporization:
        first, second, error = total.standard_error, vaporization.standard_error, None
        if first is not None and second is not None:
            shared = 2 * _correlation(chrastil, bartle) * first * second
            error = float(np.sqrt(max(first**2 + second**2 - shared, 0.0)))
        solvation = Enthalpy(total.value - vaporization.value, error)
    return Enthalpies(total, vaporization, solvation)


def _enthalpy(fit: Fit | None, name: str) -> Enthalpy | None:
    if fit is None or name in fit.parameter_set.undetermined:
        return None
    error = fit.standard_errors[name]
    return Enthalpy(-R * fit.parameter_set.values[name], error and R * error)


def _correlation(chrastil: Fit, bartle: Fit) -> float:
    """Each estimate is a weighted sum of its rows' errors, so this is the correlation of the two
    sets of weights, times that of the errors."""
    of_errors = _cosine(_residuals(chrastil), _residuals(bartle))
    if chrastil.data.target.objective is Objective.AARD:
        # Such a fit heeds only the errors' signs, whose correlation is Sheppard's.
        of_errors = 2 / np.pi * np.arcsin(of_errors)
    return _cosine(_influence(chrastil, _OF_CHRASTIL), _influence(bartle, _OF_BARTLE)) * of_errors


def _weights(fit: Fit) -> Floats:
    target = fit.data.target
    is_weighted = target.objective is Objective.WEIGHTED
    return target.measured / target.uncertainty if is_weighted else np.ones(len(fit.fitted))


def _residuals(fit: Fit) -> Floats:
    return _weights(fit) * np.log(fit.data.target.measured / fit.fitted)


def _influence(fit: Fit, name: str) -> Floats:
    """How far a unit error in each row moves this parameter."""
    model = fit.parameter_set.model
    design = model.shapes(fit.data.conditions, fit.data.solute) * _weights(fit)[:, None]
    inverse = np.linalg.pinv(design / np.linalg.norm(design, axis=0))
    return np.asarray(inverse[model.parameter_names.index(name)])


def _cosine(first: Floats, second: Floats) -> float:
    lengths = np.linalg.norm(first) * np.linalg.norm(second)
    return float(np.clip(first @ second / lengths, -1, 1)) if lengths else 0.0
