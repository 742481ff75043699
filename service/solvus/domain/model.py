"""What a model declares. Fitting, prediction, `GET /models` and the manual all read this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np

from solvus.domain.arrays import Floats, Mask
from solvus.domain.errors import ErrorCode, SolvusError, not_one_of
from solvus.domain.fitting.problem import Link
from solvus.domain.fluids.conditions import Conditions, SolventProperty
from solvus.domain.solute import Solute

Values = Mapping[str, float]

Basis = Mapping[str, float]
"""The SI size of the unit in which an equation takes each quantity: `{"pressure": 1e5}` is bar."""


class Kind(StrEnum):
    SOLUBILITY = auto()
    DIFFUSION = auto()

    @property
    def quantity(self) -> str:
        """What the models of this kind calculate."""
        return "mole_fraction" if self is Kind.SOLUBILITY else "diffusivity"

    def is_physical(self, values: Floats) -> Mask:
        return (values > 0) & (values < (1 if self is Kind.SOLUBILITY else np.inf))


@dataclass(frozen=True)
class Parameter:
    name: str
    unit: str
    description: str
    logarithmic: bool = False
    """It is positive, and the equation is linear in its logarithm."""
    temperature_term: bool = False
    """One isotherm cannot determine it."""

    def to_coefficient(self, value: float) -> float:
        return float(np.log(value)) if self.logarithmic else value

    def from_coefficient(self, coefficient: float) -> float:
        return float(np.exp(coefficient)) if self.logarithmic else float(coefficient)


@dataclass(frozen=True)
class Terms:
    """link(value) = offset + the sum over the parameters of coefficient * column."""

    offset: Floats | float
    columns: Mapping[str, Floats | float]


@dataclass(frozen=True)
class Model:
    name: str
    kind: Kind
    title: str
    equation: str
    parameters: tuple[Parameter, ...]
    source: str
    limits: str
    link: Link
    terms: Callable[[Conditions, Solute], Terms]
    basis: Mapping[str, str]
    """The unit in which the equation takes each quantity."""
    rebase: Callable[[Values, Basis], dict[str, float]]
    """Turns a paper's constants into ours. A quantity absent from its basis is in our unit."""
    solvent_property: SolventProperty | None
    solute_properties: tuple[str, ...] = ()

    @property
    def parameter_names(self) -> list[str]:
        return [parameter.name for parameter in self.parameters]

    def check_solute(self, solute: Solute) -> None:
        for name in self.solute_properties:
            solute.require(name, f"The model '{self.name}'")

    def check_values(self, values: Values, field: str, *, complete: bool) -> None:
        """Refuse parameter values that this model cannot take, as the request's `field`."""
        for name in values:
            if name not in self.parameter_names:
                detail = not_one_of(f"{self.name} parameter", name, self.parameter_names)
                raise SolvusError(ErrorCode.UNKNOWN_FIELD, detail, (field, name))
        for parameter in self.parameters:
            loc = (field, parameter.name)
            if complete and parameter.name not in values:
                detail = f"The model '{self.name}' needs the parameter '{parameter.name}'."
                raise SolvusError(ErrorCode.MISSING_FIELD, detail, loc)
            if parameter.logarithmic and values.get(parameter.name, 1) <= 0:
                detail = f"The parameter '{parameter.name}' must be above 0."
                raise SolvusError(ErrorCode.INVALID_INPUT, detail, loc)

    def from_basis(self, values: Values, basis: Basis) -> dict[str, float]:
        """A paper's constants in this model's own units."""
        self.check_values(values, "parameters", complete=True)
        with np.errstate(all="ignore"):
            converted = {**values, **self.rebase(values, basis)}
        if not np.isfinite(list(converted.values())).all():
            detail = "These constants overflow when converted from their basis."
            raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("parameters",))
        self.check_values(converted, "parameters", complete=True)
        return {name: float(converted[name]) for name in self.parameter_names}

    def design(self, conditions: Conditions, solute: Solute) -> tuple[Floats, Floats]:
        """The offset, and a matrix with one row a point and one column a parameter."""
        terms = self.terms(conditions, solute)
        ones = np.ones_like(conditions.temperature)
        columns = [terms.columns[name] * ones for name in self.parameter_names]
        return terms.offset * ones, np.column_stack(columns)

    def evaluate(self, values: Values, conditions: Conditions, solute: Solute) -> Floats:
        """The mole fraction or diffusivity at each point, not yet checked for being physical."""
        with np.errstate(all="ignore"):
            terms = self.terms(conditions, solute)
            # Summed term by term: a matrix product would round differently with the batch size.
            linear = terms.offset + np.zeros_like(conditions.temperature)
            for parameter in self.parameters:
                coefficient = parameter.to_coefficient(values[parameter.name])
                linear = linear + coefficient * terms.columns[parameter.name]
            return self.link.to_value(linear)
