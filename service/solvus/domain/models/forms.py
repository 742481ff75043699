"""The two ways in which a model depends on its parameters: linearly on some scale, or otherwise."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import repeat
from operator import iadd, mul
from typing import Protocol

import numpy as np

from solvus.domain.fluids.conditions import Conditions
from solvus.domain.models.parameter import Parameter, Values
from solvus.domain.numerics.arrays import Floats, Rows, number, stacked
from solvus.domain.regression.curve import Curve
from solvus.domain.regression.nonlinear import search
from solvus.domain.regression.objectives import Estimate, Target, fit_failed, regress
from solvus.domain.regression.problem import Link, Problem
from solvus.domain.solutes.solute import Solute

Parameters = Sequence[Parameter]
Columns = Mapping[str, Floats | float]


class Form(Protocol):
    """How a model is evaluated and fitted."""

    def shapes(self, parameters: Parameters, at: Conditions, solute: Solute) -> Floats:
        """A column for each parameter, which varies over the points as its effect does."""

    def evaluate(
        self, parameters: Parameters, values: Values, at: Conditions, solute: Solute
    ) -> Floats: ...

    def estimate(
        self, parameters: Parameters, held: Values, at: Conditions, solute: Solute, target: Target
    ) -> Estimate:
        """The coefficients of the parameters that are not `held`."""


@dataclass(slots=True)
class Terms:
    """link(value) = offset + the sum over the parameters of coefficient * column.

    A column that is left out is 0, as for a cosolvent that is absent.
    """

    offset: Floats | float
    columns: Columns

    def rows(self, names: Iterable[str]) -> Iterator[Floats | float]:
        """The column of each of these parameters."""
        return map(self.columns.get, names, repeat(0.0))


def as_matrix(parameters: Parameters, columns: Columns, size: int) -> Floats:
    """A row for each of `size` points, and a column for each parameter."""
    return stacked([columns.get(it.name, 0.0) for it in parameters], (size,)).T


def coefficients_of(parameters: Parameters, values: Values) -> dict[str, float]:
    """The values on the scales of the regression, in the order of `parameters`."""
    return {it.name: float(it.to_coefficient(values[it.name])) for it in parameters}


def regress_terms(
    parameters: Parameters, held: Values, terms: Terms, link: Link, target: Target
) -> Estimate:
    """Fit a linear model's terms. Those of the `held` parameters join the offset."""
    design = as_matrix(parameters, terms.columns, len(target.measured))
    free = np.array([parameter.name not in held for parameter in parameters], dtype=bool)
    known = [p.to_coefficient(held[p.name]) for p in parameters if p.name in held]
    offset = terms.offset + design[:, ~free] @ np.array(known)
    return regress(Problem(design[:, free], offset, link, target.measured), target)


def linear_start(columns: Columns, wanted: Floats, held: Values) -> dict[str, float]:
    """The least-squares solution of sum(value * column) = wanted, over its finite rows.

    >>> x = np.array([0.0, 1.0, 2.0])
    >>> round(linear_start({"a": 1.0, "b": x}, 1 + 2 * x, held={"a": 1.0})["b"], 9)
    2.0
    """
    ones = np.ones_like(wanted)
    rest = wanted - sum(held[name] * columns[name] for name in columns if name in held)
    free = [name for name in columns if name not in held]
    design = np.array([columns[name] * ones for name in free]).reshape(len(free), len(ones)).T
    usable = np.isfinite(rest) & np.isfinite(design).all(axis=1)
    solution = np.linalg.lstsq(design[usable], rest[usable])[0]
    return {**held, **dict(zip(free, solution.tolist(), strict=True))}


@dataclass(frozen=True)
class Linear:
    """A model that is a sum of terms on the scale of its `link`.

    For a solubility, `terms` gets one point as plain numbers, so it must be elementwise arithmetic.
    """

    link: Link
    terms: Callable[[Conditions, Solute], Terms]

    def shapes(self, parameters: Parameters, at: Conditions, solute: Solute) -> Floats:
        return as_matrix(parameters, self.terms(at, solute).columns, len(at.temperature))

    def evaluate(
        self, parameters: Parameters, values: Values, at: Conditions, solute: Solute
    ) -> Floats:
        coefficients = coefficients_of(parameters, values)
        return self.total(coefficients, self.terms(at, solute), at.temperature.shape)

    def total(self, coefficients: Values, terms: Terms, shape: tuple[int, ...]) -> Floats:
        """The model's value at each point, from its terms there."""
        # Summed term by term: a matrix product would round differently with the batch size.
        linear = terms.offset + (np.zeros(shape) if shape else number(0.0))
        products = map(mul, coefficients.values(), terms.rows(coefficients))
        return self.link.to_value(reduce(iadd, products, linear))

    def estimate(
        self, parameters: Parameters, held: Values, at: Conditions, solute: Solute, target: Target
    ) -> Estimate:
        return regress_terms(parameters, held, self.terms(at, solute), self.link, target)


@dataclass(frozen=True)
class Nonlinear:
    """Any other model. It is fitted by a search from several starts."""

    equation: Callable[[Conditions, Solute], Callable[[Columns], Floats]]
    """Prepares a function of the parameters, whose values broadcast against the points."""
    starts: Callable[[Conditions, Solute, Floats, Values], Sequence[Values]]
    """From the measured values and the held parameters."""
    columns: Callable[[Conditions, Solute], Columns]
    """See `Form.shapes`."""

    def shapes(self, parameters: Parameters, at: Conditions, solute: Solute) -> Floats:
        return as_matrix(parameters, self.columns(at, solute), len(at.temperature))

    def evaluate(
        self, parameters: Parameters, values: Values, at: Conditions, solute: Solute
    ) -> Floats:
        return self.equation(at, solute)(values)

    def estimate(
        self, parameters: Parameters, held: Values, at: Conditions, solute: Solute, target: Target
    ) -> Estimate:
        free = [parameter for parameter in parameters if parameter.name not in held]
        if not free:
            return Estimate(np.empty(0), np.empty((0, 0)))

        def curve_at(rows: Rows) -> Curve:
            equation = self.equation(at.take(rows), solute)

            def curve(coefficients: Floats) -> Floats:
                columns = (coefficients[..., index, None] for index in range(len(free)))
                trial = {p.name: p.from_coefficient(c) for p, c in zip(free, columns, strict=True)}
                return equation({**held, **trial})

            return curve

        starts = self.starts(at, solute, target.measured, held)
        rows = np.array([[p.to_coefficient(it[p.name]) for p in free] for it in starts])
        if not (usable := [row for row in rows if np.isfinite(row).all()]):
            raise fit_failed()
        return search(curve_at, np.unique(usable, axis=0), target)
