"""What to expect of constants whose measurements are not at hand.

The sizes are our own. `benchmarks/method_errors.py` measures how often they hold.
"""

from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from solvus.domain.fluids.conditions import COSOLVENT_PREFIX
from solvus.domain.models.forms import coefficients_of
from solvus.domain.models.method_error import MethodError
from solvus.domain.models.model import Basis, Kind, Model
from solvus.domain.models.parameter import Values
from solvus.domain.models.parameter_set import BLIND_DRIFT, ParameterSet
from solvus.domain.models.ranges import USUAL_RANGE, Range

USUAL_AARD = {Kind.SOLUBILITY: 0.15, Kind.DIFFUSION: 0.06}
_BETWEEN_LABORATORIES = {Kind.SOLUBILITY: 0.12, Kind.DIFFUSION: 0.03}
_SOLUBILITY_NOISE, _OTHER_SOLVENT = 0.08, 0.25
# Beyond a range: per kelvin, per unit of mole fraction, or else per unit of the logarithm.
_DRIFTS = {
    Kind.SOLUBILITY: {"temperature": 0.012, "pressure": 0.3, "density": 0.8},
    Kind.DIFFUSION: {"temperature": 0.002, "pressure": 0.1, "density": 0.3, "viscosity": 0.3},
}
_COSOLVENT_DRIFT = 12.0
# Constants come from the dense fluid. Below this reduced density they soon fail, at this rate.
_THIN_FLUID = {Kind.SOLUBILITY: (0.64, 1e3, 1.5), Kind.DIFFUSION: (1.0, 1e3, 0.5)}
_FEWEST_DIGITS, _MOST_DIGITS = 2, 7


def error_of_constants(
    kind: Kind, covered: Range, solvents: Iterable[str], aard: float, is_blind: bool
) -> MethodError:
    """For constants that met their own data with this AARD, as a fraction, over this range.

        deviation^2 = AARD^2 + (the difference between laboratories)^2

    The mean size of Student's t with four degrees of freedom is 1, so an AARD is its scale. A set
    `is_blind` if it cannot follow a change of temperature. A solubility with no range is taken to
    hold at 308 to 338 K and 10 to 35 MPa.

    >>> round(error_of_constants(Kind.SOLUBILITY, {}, ["co2"], 0.05, False).deviation, 3)
    0.13
    """
    deviation = float(np.hypot(aard, _BETWEEN_LABORATORIES[kind]))
    rates = _DRIFTS[kind] | ({"temperature": BLIND_DRIFT[kind]} if is_blind else {})
    rates |= {name: _COSOLVENT_DRIFT for name in covered if name.startswith(COSOLVENT_PREFIX)}
    covered = {**USUAL_RANGE, **covered} if kind is Kind.SOLUBILITY else covered
    drifts = {name: (*covered[name], rates[name]) for name in covered if name in rates}
    drifts["reduced_density"] = _THIN_FLUID[kind]
    if kind is Kind.SOLUBILITY:
        return MethodError(deviation, noise=_SOLUBILITY_NOISE, drifts=drifts)
    in_solvents = dict.fromkeys(solvents, deviation)
    return MethodError(max(deviation, _OTHER_SOLVENT), in_solvents=in_solvents, drifts=drifts)


def error_of_exact_fit(parameters: ParameterSet) -> MethodError:
    """For a fit with no point to spare, whose shape no measurement has tested.

    It counts as constants with twice the usual AARD. For a solubility that is 30 %, and Su and Chen
    (2008) found 28.6 % from one point.
    """
    kind, solvents = parameters.model.kind, parameters.solvent_ranges
    aard, is_blind = 2 * USUAL_AARD[kind], parameters.lacks_temperature
    return error_of_constants(kind, parameters.range, solvents, aard, is_blind)


def rounding_shifts(model: Model, printed: Values, basis: Basis) -> list[list[float]]:
    """How the rounding of each printed constant may have moved the model's coefficients.

        standard deviation of a constant = (a unit of its last digit)/sqrt(6)

    That is for a paper that rounds, with one chance in three that it cuts off instead. A number
    does not keep its trailing zeros, so it counts as having two digits at least. One with over
    seven digits counts as exact, and so does 0.

    >>> from solvus.domain.solubility.density_models import CHRASTIL
    >>> np.round(rounding_shifts(CHRASTIL, {"k": 5.9, "a": 0, "b": -19.65}, {}), 4).tolist()
    [[0.0408, 0.0, 0.0], [0.0, 0.0, 0.0041]]
    """

    def coefficients(values: Values) -> list[float]:
        converted = model.with_options(values).from_basis(values, basis)
        return list(coefficients_of(model.with_options(converted).parameters, converted).values())

    shifts, here = [], coefficients(printed)
    for name, value in printed.items():
        number = Decimal(repr(float(value))).normalize()
        # Zeros before the decimal point were printed.
        digits = max(len(number.as_tuple().digits), number.adjusted() + 1, _FEWEST_DIGITS)
        if value and digits <= _MOST_DIGITS:
            step = 10.0 ** (number.adjusted() + 1 - digits) / 6**0.5
            shifts.append(np.subtract(coefficients({**printed, name: value + step}), here).tolist())
    return shifts
