"""All that a prediction needs, and what can be worked out from that before any point is known."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from solvus.domain.fluids.conditions import COSOLVENT_PREFIX, Conditions, PropertySource
from solvus.domain.fluids.cosolvent import Cosolvent
from solvus.domain.models.design import Design
from solvus.domain.models.forms import Linear, coefficients_of
from solvus.domain.models.method_error import MethodError
from solvus.domain.models.model import Kind, Model
from solvus.domain.models.parameter import Values
from solvus.domain.models.ranges import ISOTHERM_KELVIN, Coverage, Range
from solvus.domain.numerics.arrays import Floats, stacked
from solvus.domain.regression.spread import Spread
from solvus.domain.solutes.solute import Solute

# One step beyond the data: in kelvin, in mole fraction, or else as a logarithm.
_STEPS = {"temperature": 20.0, "pressure": 0.7, "density": 0.25, "viscosity": 0.7}
_COSOLVENT_STEP = 0.02
BLIND_DRIFT = {Kind.SOLUBILITY: 0.06, Kind.DIFFUSION: 0.01}
"""Per kelvin, of the logarithm of a curve that has no temperature term."""


@dataclass(frozen=True)
class ParameterSet:
    """A model with the values of its parameters, in the units that it declares.

    It never changes, so whoever keeps a set also keeps what its cached properties worked out.
    """

    model: Model
    solute: Solute
    values: Values
    property_source: PropertySource
    range: Range
    """Empty when it is not known."""
    solvent_ranges: Mapping[str, Range]
    """One entry for each solvent that the values hold for."""
    undetermined: tuple[str, ...] = ()
    """Terms that were held at 0, because the data had too few isotherms or compositions."""
    cosolvents: tuple[str, ...] = ()
    cosolvent_definitions: Mapping[str, Cosolvent] = field(default_factory=dict)
    caveat: str | None = None
    """How far off it is known to be. Every prediction repeats it."""
    spread: Spread | None = None
    method_error: MethodError | None = None
    """It gives the interval of a set with no `spread`."""
    judged_by: "ParameterSet | None" = None
    """For a set with neither: one that knows better where a measurement will fall. Its interval
    is taken, and widened to hold this set's value."""
    design: Design | None = None
    """Of a fit. Published constants lack it, as do the sets of the earliest releases."""

    @property
    def is_one_isotherm(self) -> bool:
        """Whether its range spans 1 K or less."""
        lowest, highest = self.range.get("temperature", (0, np.inf))
        return highest - lowest <= ISOTHERM_KELVIN

    @cached_property
    def lacks_temperature(self) -> bool:
        """Whether it has no way to follow a change of temperature."""
        return bool(self.undetermined_in_temperature) and self.is_one_isotherm

    @cached_property
    def undetermined_cosolvents(self) -> dict[str, str]:
        """The cosolvents whose effect the data could not determine, by the names of their terms."""
        held = (it for it in self.model.parameters if it.name in self.undetermined)
        return {it.name: it.cosolvent for it in held if it.cosolvent}

    @property
    def undetermined_in_temperature(self) -> list[str]:
        """The other terms that were held."""
        return [name for name in self.undetermined if name not in self.undetermined_cosolvents]

    @cached_property
    def has_interval(self) -> bool:
        """Only a set that an early release stored without residuals has none."""
        return bool(self.spread or self.method_error or self.judged_by)

    @property
    def why_no_interval(self) -> str:
        """In words for the user, for a set with no `spread`."""
        cause = (
            "These parameters come with no scatter of measurements about them: they were "
            "published, or fitted with no point to spare."
        )
        if self.method_error:
            return f"{cause} A fit of more points, or by 'consensus', has one."
        return f"{cause} Enter or fit them again, to have an interval from their method's error."

    @cached_property
    def coverage(self) -> Coverage:
        return Coverage(self.range, self.solvent_ranges)

    @cached_property
    def unstated(self) -> list[str]:
        """Of temperature and pressure, those of which it states no range."""
        return [name for name in ("temperature", "pressure") if name not in self.range]

    @cached_property
    def ranged_properties(self) -> dict[str, float]:
        """Those of the solute's properties of which the set states a range."""
        return {name: it for name, it in self.solute.properties.items() if name in self.range}

    @cached_property
    def coefficients(self) -> dict[str, float]:
        """The values on the scales of the regression, in the model's order."""
        return coefficients_of(self.model.parameters, self.values)

    @cached_property
    def drift_rates(self) -> dict[str, float]:
        """By variable, how fast the model's form may stray beyond the range of the data.

        Each is a standard deviation of the value's logarithm: per kelvin, per unit of a cosolvent's
        mole fraction, or per unit of the logarithm of any other variable.
        """
        if not (self.spread and self.spread.drift):
            return {}
        rates = {
            name: self.spread.drift / _STEPS.get(name, _COSOLVENT_STEP)
            for name in self.range
            if name in _STEPS or name.startswith(COSOLVENT_PREFIX)
        }
        blind = BLIND_DRIFT[self.model.kind]
        if self.lacks_temperature:
            rates["temperature"] = blind
        for name in self.undetermined_cosolvents.values():
            rates[COSOLVENT_PREFIX + name] = blind * _STEPS["temperature"] / _COSOLVENT_STEP
        return rates

    @cached_property
    def covariance(self) -> Floats:
        """Of the coefficients, and then of each drift of `intervals.variance`, at unit size."""
        assert self.spread
        size = len(self.spread.covariance)
        design = self.design or Design((0, 0))
        doubts = 2 * len(design.fractions) + bool(design.low_edges)
        covariance = np.eye(size + 2 * len(self.drift_rates) + doubts)
        covariance[:size, :size] = self.spread.covariance
        return covariance

    @cached_property
    def isotherms_tried(self) -> dict[float, tuple[Floats, Floats] | None]:
        """What `straying` has found of the model's shape at low density, by temperature."""
        return {}

    def evaluate_with_slopes(self, at: Conditions) -> tuple[Floats, Floats]:
        """The value at each point, and a row for each coefficient: d(scaled value)/d(coefficient).

        The scale is that of the model's kind. A nonlinear model's slopes are forward differences,
        good to about 1e-7.
        """
        here, rows = self.evaluate_with_rows(at)
        return here, stacked(rows, at.temperature.shape)

    def evaluate_with_rows(self, at: Conditions) -> tuple[Floats, list[Floats | float]]:
        """The same before its rows are stacked. A number stands for a row that is all the same."""
        model, form, scale = self.model, self.model.form, self.model.kind.scale
        if isinstance(form, Linear):
            terms = form.terms(at, self.solute)
            here = form.total(self.coefficients, terms, at.temperature.shape)
            rows = [*terms.rows(self.coefficients)]
            if form.link is scale:
                return here, rows
            factor = form.link.slope(here) / scale.slope(here)
            return here, [factor * it for it in rows]
        here, rows = model.evaluate(self.values, at, self.solute), []
        for parameter in model.parameters:
            coefficient = parameter.to_coefficient(self.values[parameter.name])
            step = 1e-7 * max(abs(float(coefficient)), 0.1)
            moved = {parameter.name: float(parameter.from_coefficient(coefficient + step))}
            there = model.evaluate({**self.values, **moved}, at, self.solute)
            rows.append((there - here) / step / scale.slope(here))
        return here, rows
