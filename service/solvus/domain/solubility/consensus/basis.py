"""The functions of which a consensus curve is the sum. All are smooth, and none outgrows a line.

Stored sets hold their coefficients by name, so a function that is here may never change.
In those names, `warmth` is the scaled reciprocal temperature t.
"""

from collections.abc import Sequence
from itertools import product, starmap
from operator import mul

import numpy as np

from solvus.domain.fluids.conditions import Conditions
from solvus.domain.models.forms import Terms
from solvus.domain.numerics.arrays import Floats, stacked
from solvus.domain.solubility.consensus.low_density import (
    GAS_TERMS,
    JUNCTION_DENSITY,
    dense_share,
    gas_terms,
    scaled_temperature,
)

TRENDS = {
    "constant": "1",
    "density": "r = (rho - 750 kg/m3)/(150 kg/m3)",
    "log_density": "5 ln(rho/(750 kg/m3))",
    "thin_fluid": "-ln(1 + (520 kg/m3/rho)^8)/4",
    "warmth": "t = (328/15)(1 - 328 K/T)",
    "log_pressure": "p = 2.5 ln(P/22 MPa)",
    "density_warmth": "s(r) s(t), with s(x) = 3 tanh(x/3)",
    "pressure_warmth": "s(p) s(t)",
    "warmth_squared": "s(t)^2/2",
    "pressure_squared": "s(p)^2/2",
}
_PRESSURE_CENTRES = np.linspace(-2.6, 1.8, 5).tolist()
_TEMPERATURE_CENTRES = np.linspace(-1.6, 2.6, 4).tolist()
BUMPS = [f"bump_{p}{t}" for p in range(1, 6) for t in range(1, 5)]
_NAMES = [*TRENDS, *BUMPS]
_LOG_KNEE_DENSITY = float(np.log(520 / 750))
COSOLVENT_TERMS = {
    "linear": "c = y3/0.035, as in mst",
    "log": "ln(1 + y3/0.01)/ln 4.5, as in ziger_eckert",
    "density": "That logarithm times s(r)",
    "warmth": "That logarithm times s(t)",
}


def cosolvent_term(kind: str, cosolvent: str) -> str:
    """The name of a cosolvent's parameter, for one of the kinds in `COSOLVENT_TERMS`.

    >>> cosolvent_term("log", "ethanol")
    'cosolvent_log_ethanol'
    """
    return f"cosolvent_{kind}_{cosolvent}"


def basis_terms(at: Conditions) -> Terms:
    """The dimensionless functions by parameter, from T in K, P in Pa and rho in kg/m3.

        ln(y/(1-y)) = the sum of each parameter times its function - (1 - w) ln(P/Pa)

    They are those of `dense_columns` times the `dense_share` w, and the `gas_terms` times 1 - w.
    A cosolvent's are times tanh(rho/300), since in a dilute gas it too acts in proportion to the
    density.
    """
    share = dense_share(at.density)
    columns, rest = dense_columns(at, share), 1 - share
    for name, term in zip(GAS_TERMS, gas_terms(at.temperature, at.density), strict=True):
        columns[name] = rest * term
    if at.blend.fractions:
        columns |= _cosolvent_columns(at, np.tanh(at.density / JUNCTION_DENSITY))
    return Terms(-rest * np.log(at.pressure), columns)


def dense_columns(at: Conditions, share: Floats | float = 1.0) -> dict[str, Floats]:
    """The functions of the dense curve in pure CO2, each times `share`.

    `TRENDS` gives their equations. The variables are 0 at 328 K, 22 MPa and 750 kg/m3, and about 1
    at the edge of usual measurements. The bumps are Gaussians on a grid of 5 pressures by 4
    temperatures, and fade beyond 45 MPa and 306 to 372 K.

    - In p, the pressure is (P^4 + (6 MPa)^4)^(1/4). It stands for the state of a compressible
      fluid, and must not go on falling in liquid CO2, whose state hardly changes.
    - The bumps are times 808/sqrt(rho^2 + 300^2), since curves bend most at low density.
    """
    pressure = np.sqrt(np.sqrt((at.pressure * at.pressure) ** 2 + 6e6**4))
    growth = 808 / np.sqrt(at.density * at.density + 300**2)
    return _columns(at, pressure, share, share * growth)


def dense_design(at: Conditions, names: Sequence[str]) -> Floats:
    """`dense_columns` as a matrix, with a row a point and a column a name. Other names have 0."""
    columns = dense_columns(at)
    return stacked([columns.get(name, 0.0) for name in names], at.temperature.shape).T


def terms_without_gas_limb(at: Conditions) -> Terms:
    """For a set with no `GAS_TERMS`: the functions as they stand in `TRENDS`, at any density."""
    return Terms(0.0, _columns(at, at.pressure, 1.0, 1.0) | _cosolvent_columns(at, 1.0))


def _columns(
    at: Conditions, pressure: Floats, of_trends: Floats | float, of_bumps: Floats | float
) -> dict[str, Floats]:
    # All is elementwise, since one point comes as plain numbers, and arrays of them are slow.
    r, t = _scaled_density(at.density), scaled_temperature(at.temperature)
    p, log_density = 2.5 * np.log(pressure / 22e6), np.log(at.density / 750)
    s_r, s_t, s_p = _bounded(r), _bounded(t), _bounded(p)
    knee = -np.log1p(np.exp(8 * (_LOG_KNEE_DENSITY - log_density))) / 4
    trends = [0 * r + 1, r, 5 * log_density, knee, t, p, s_r * s_t, s_p * s_t]
    rows = [of_trends * it for it in (*trends, s_t * s_t / 2, s_p * s_p / 2)]
    in_temperature, size_t = _bumps(t, _TEMPERATURE_CENTRES, 2.0)
    in_pressure, size_p = _bumps(p, _PRESSURE_CENTRES, 1.5)
    height = of_bumps / (size_t * size_p)
    rows += starmap(mul, product(in_pressure, [height * it for it in in_temperature]))
    return dict(zip(_NAMES, rows, strict=True))


def _cosolvent_columns(at: Conditions, share: Floats | float) -> dict[str, Floats]:
    columns: dict[str, Floats] = {}
    for name, fraction in at.blend.fractions.items():
        s_r = _bounded(_scaled_density(at.density))
        s_t = _bounded(scaled_temperature(at.temperature))
        log = np.log1p(fraction / 0.01) / np.log(4.5)
        terms = zip(COSOLVENT_TERMS, (fraction / 0.035, log, log * s_r, log * s_t), strict=True)
        columns |= {cosolvent_term(kind, name): share * column for kind, column in terms}
    return columns


def _scaled_density(density: Floats) -> Floats:
    return (density - 750) / 150


def _bounded(values: Floats) -> Floats:
    return 3 * np.tanh(values / 3)


def _bumps(values: Floats, centres: Sequence[float], width: float) -> tuple[list[Floats], Floats]:
    """Gaussians, and their size. Over that size, their squares add up to about 1 among the centres,
    and they fade beyond them."""
    bumps, squares, exponent = [], 0.05, -1 / (width * width)
    for centre in centres:
        distance = values - centre
        bumps.append(bump := np.exp(exponent * distance * distance))
        squares = squares + bump * bump
    return bumps, np.sqrt(squares)
