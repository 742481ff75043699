"""What a fit's data covered, more closely than a range can say, and how far a point is from that.

The forms are our own. Stored sets rest on them, so they may never change.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from solvus.domain.fluids.conditions import Conditions
from solvus.domain.fluids.solvents import CO2_NAME
from solvus.domain.models.model import Kind, Model
from solvus.domain.models.parameter import Values
from solvus.domain.models.ranges import ISOTHERM_KELVIN, Range, isotherm_numbers, range_of
from solvus.domain.numerics.arrays import Floats, Mask, rows_by_label
from solvus.domain.solutes.solute import Solute

# A cosolvent that binds the solute strongly acts as ln(1 + K y3), with K up to about 200.
_HALF_BOUND = 0.005
# The truth lies between a line and that logarithm, so their gap is taken as two deviations.
_GAP_SHARE = 0.5
# An effect that looks small may be the sum of two that are not: binding, and a rise in density.
_LEAST_SLOPE = 0.2
# A hydrogen bond of 20 kJ/mol weakens by 2.4 % a kelvin, which is taken as two deviations.
_BINDING_PER_KELVIN = 0.012


@dataclass(frozen=True)
class Fractions:
    """The mole fractions at which one cosolvent was measured, in ascending order.

    `effect` is the size of the fitted change of ln y from the first to the last, at one density.
    It is 0 for a model whose prior already allows for the shape of that effect.
    """

    measured: list[float]
    effect: float

    @cached_property
    def _levels(self) -> tuple[Floats, Floats]:
        """The logarithms of the fractions, between -inf and inf; and their gaps."""
        levels = np.array(self.measured)
        return np.r_[-np.inf, np.log(levels + _HALF_BOUND), np.inf], self._gap(levels)

    def _share(self, fraction: Floats) -> Floats:
        """How far from the first fraction to the last, on a straight line."""
        return (fraction - self.measured[0]) / (self.measured[-1] - self.measured[0] or np.inf)

    def _gap(self, fraction: Floats) -> Floats:
        first, last = self.measured[0] + _HALF_BOUND, self.measured[-1] + _HALF_BOUND
        curved = np.log((fraction + _HALF_BOUND) / first) / (np.log(last / first) or np.inf)
        return np.asarray(curved - self._share(fraction))

    def doubt(self, fraction: Floats) -> Floats:
        """A standard deviation of ln y, which is 0 at each measured fraction.

            doubt^2 = (0.5 effect gap)^2 + (0.2 distance)^2

        Data at a few fractions cannot tell a line in y3 from one in ln(y3 + 0.005). `gap` is how
        far these two part, as a share of the effect, when both pass through the measured
        fractions. `distance` is on that logarithm: 1/(1/a + 1/b), with a and b those to the
        measured fractions on either side.

        >>> Fractions([0.0, 0.03], effect=1.0).doubt(np.array([0.01, 0.03, 0.06])).round(2)
        array([0.15, 0.  , 0.36])
        """
        logs, gaps = self._levels
        gap = self._gap(fraction) - np.interp(fraction, self.measured, gaps)
        here = np.log(fraction + _HALF_BOUND)
        above = np.minimum(np.searchsorted(logs, here), len(logs) - 1)
        with np.errstate(divide="ignore"):
            distance = 1 / (1 / (here - logs[above - 1]) + 1 / (logs[above] - here))
        return np.asarray(np.hypot(_GAP_SHARE * self.effect * gap, _LEAST_SLOPE * distance))

    def doubt_per_kelvin(self, fraction: Floats) -> Floats:
        """Of ln y, beyond the temperatures at which this cosolvent was measured."""
        return _BINDING_PER_KELVIN * self.effect * np.abs(self._share(fraction))


@dataclass(frozen=True)
class LowEdge:
    """For each isotherm in K, the least viscosity in Pa s measured on it or on a colder one."""

    temperature: list[float]
    viscosity: list[float]

    def distance(self, at: Conditions) -> Floats:
        """How far ln(viscosity) is below the edge at each point's temperature; 0 if it is not."""
        edge = np.interp(at.temperature, self.temperature, np.log(self.viscosity))
        return np.asarray(np.fmax(edge - np.log(at.viscosity), 0.0))


@dataclass(frozen=True)
class Design:
    """A fit's data, as far as its intervals and warnings need them."""

    values: tuple[float, float]
    """The lowest and highest measured mole fraction, or diffusivity in m2/s."""
    ranges: Mapping[str, Range] = field(default_factory=dict)
    """The temperatures and pressures of each cosolvent's own rows; under 'co2', of the others."""
    fractions: Mapping[str, Fractions] = field(default_factory=dict)
    """By cosolvent, for a solubility."""
    low_edges: Mapping[str, LowEdge] = field(default_factory=dict)
    """By solvent, for a diffusivity."""

    def outside(self, at: Conditions) -> dict[str, Mask]:
        """The points beyond the temperatures or pressures of their own cosolvent's rows."""
        found: dict[str, Mask] = {}
        variables = {"temperature": at.temperature, "pressure": at.pressure}
        for mixture, rows in _mixtures(at).items():
            for name, (lowest, highest) in self.ranges.get(mixture, {}).items():
                # Series that were meant to match differ by a thermostat's or a gauge's drift.
                slack = ISOTHERM_KELVIN / 2 if name == "temperature" else 0.02 * lowest
                beyond = (variables[name] < lowest - slack) | (variables[name] > highest + slack)
                found[name] = (rows & beyond) | found.get(name, False)
        return found


def _mixtures(at: Conditions) -> dict[str, Mask]:
    """The points with each cosolvent, and those with none."""
    fractions = at.blend.fractions
    total = sum(fractions.values(), np.zeros_like(at.temperature))
    return {CO2_NAME: total == 0} | {name: it > 0 for name, it in fractions.items()}


def design_of(
    model: Model, values: Values, solute: Solute, at: Conditions, measured: Floats
) -> Design:
    """From the rows that were fitted, in SI, and the fitted `values` of the model's parameters."""
    design = Design((float(measured.min()), float(measured.max())))
    if at.blend:
        ranges = {
            name: range_of({"temperature": at.temperature[rows], "pressure": at.pressure[rows]})
            for name, rows in _mixtures(at).items()
            if rows.any()
        }
        design = replace(design, ranges=ranges)
    if model.kind is Kind.SOLUBILITY:
        fractions = {it: _fractions(model, values, solute, at, it) for it in at.blend.fractions}
        return replace(design, fractions=fractions)
    known = at.take(~np.isnan(at.viscosity))
    solvents = rows_by_label(known.solvent)
    return replace(design, low_edges={it: _low_edge(known.take(solvents[it])) for it in solvents})


def _fractions(
    model: Model, values: Values, solute: Solute, at: Conditions, name: str
) -> Fractions:
    levels = np.unique([float(f"{it:.3g}") for it in np.unique(at.blend.fractions[name])])
    if model.has_prior:
        return Fractions(levels.tolist(), 0.0)
    own = at.take(at.blend.fractions[name] > 0)

    def log_value(fraction: float) -> Floats:
        fractions = {**own.blend.fractions, name: np.full_like(own.temperature, fraction)}
        moved = replace(own, blend=replace(own.blend, fractions=fractions))
        return np.log(model.evaluate(values, moved, solute))

    changes = np.abs(log_value(levels[-1]) - log_value(levels[0]))
    changes = changes[np.isfinite(changes)]
    return Fractions(levels.tolist(), float(changes.mean()) if len(changes) else 0.0)


def _low_edge(at: Conditions) -> LowEdge:
    numbers = isotherm_numbers(at.temperature)
    hottest, least = np.full((2, numbers.max() + 1), [[0], [np.inf]])
    np.maximum.at(hottest, numbers, at.temperature)
    np.minimum.at(least, numbers, at.viscosity)
    return LowEdge(hottest.tolist(), np.minimum.accumulate(least).tolist())
