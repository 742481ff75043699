"""Measurements come in series: one isotherm at one composition, which shares its faults."""

import numpy as np
from numpy.typing import NDArray

from solvus.domain.fluids.conditions import Conditions
from solvus.domain.models.ranges import isotherm_numbers
from solvus.domain.numerics.arrays import Floats, Mask, distinct

Numbers = NDArray[np.intp]


def composition_numbers(at: Conditions) -> Numbers:
    """Each point's solvent and cosolvent fractions, counted from the one with the least."""
    columns: list[Floats | Numbers] = [np.round(x, 3) for x in at.blend.fractions.values()]
    if len(distinct(at.solvent)) > 1:
        columns.insert(0, np.unique(at.solvent.astype(str), return_inverse=True)[1])
    return numbered(*columns) if columns else np.zeros(len(at.solvent), dtype=np.intp)


def series_numbers(at: Conditions) -> Numbers:
    """Each point's series, counted by composition and then from the coldest isotherm."""
    compositions, isotherms = composition_numbers(at), isotherm_numbers(at.temperature)
    return numbered(compositions, isotherms) if compositions.any() else isotherms


def numbered(*columns: Floats | Numbers) -> Numbers:
    """Each point's place among the distinct rows of these columns, in sorted order.

    >>> numbered(np.array([320.0, 310.0, 320.0]), np.array([0.0, 0.0, 0.0]))
    array([1, 0, 1])
    """
    order = np.lexsort(columns[::-1])
    ordered = np.array(columns)[:, order]
    before, after = ordered[:, :-1], ordered[:, 1:]
    differs = (before != after) & ~(np.isnan(before) & np.isnan(after))
    numbers = np.zeros(len(order), dtype=np.intp)
    numbers[order[1:]] = differs.any(axis=0).cumsum()
    return numbers


def widest_composition(at: Conditions) -> Mask:
    """The points of the composition that spans the most temperature; of equals, the leanest."""
    groups = composition_numbers(at)
    highest, lowest = np.full((2, groups.max() + 1), [[-np.inf], [np.inf]])
    np.maximum.at(highest, groups, at.temperature)
    np.minimum.at(lowest, groups, at.temperature)
    return np.asarray(groups == np.argmax(np.round(highest - lowest)))


def noise_shape(at: Conditions, exponent: float, least_weight: float = 0.0) -> Floats:
    """The relative variance of a solubility: 1 at 750 kg/m3, and more where little dissolves.

        s/(1 + (least_weight s)^4)^(1/4),    s = ((rho^2 + 200^2)/(750^2 + 200^2))^-exponent

    rho is in kg/m3. The form is our own. Stored sets rest on it, so it may never change.
    """
    if not exponent:
        return np.ones(at.temperature.shape)
    shape: Floats = ((at.density**2 + 200**2) / (750**2 + 200**2)) ** -exponent
    if least_weight:
        square = (least_weight * shape) ** 2
        shape = shape / np.sqrt(np.sqrt(1 + square * square))
    return shape


def pressure_level(at: Conditions) -> Floats:
    """How far up its isotherm a point is: 0 at 22 MPa, about -2 at 9 MPa, and never beyond 3.

        3 tanh(ln(P/22 MPa)/1.2)

    The form is our own. Stored sets rest on it, so it may never change.
    """
    return 3 * np.tanh(np.log(at.pressure / 22e6) / 1.2)
