"""A regression problem: link(calculated) = offset + design @ coefficients."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from solvus.domain.numerics.arrays import Floats


@dataclass(frozen=True)
class Link:
    """The scale on which a model is linear.

    `slope` is d(value)/d(linear), and `bend` is d(slope)/d(value), each at a value.
    """

    to_linear: Callable[[Floats], Floats]
    to_value: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]
    bend: Callable[[Floats], Floats | float]


IDENTITY = Link(lambda value: value, lambda linear: linear, np.ones_like, lambda _: 0.0)
LOG = Link(np.log, np.exp, lambda value: value, lambda _: 1.0)
LOGIT = Link(
    lambda value: np.log(value / (1 - value)),
    lambda linear: 1 / (1 + np.exp(-linear)),
    lambda value: value * (1 - value),
    lambda value: 1 - 2 * value,
)


class Expansion(Protocol):
    """A problem to second order, around each row of a stack of coefficients.

    Derivatives and steps are on a scale on which all coefficients act about equally.
    """

    deviations: Floats
    jacobian: Floats

    def moved(self, steps: Floats) -> Floats:
        """The coefficients after each of several steps from each row."""

    def hessian(self, weights: Floats, duals: Floats) -> Floats:
        """The sum over the points of weight J'J + dual (the deviation's own Hessian)."""

    def bends(self, steps: Floats) -> Floats | None:
        """Each deviation's second derivative along a step. None if the valleys are straight."""


class Differentiable(Protocol):
    """What Newton's method needs of a problem."""

    @property
    def measured(self) -> Floats: ...

    def deviations(self, coefficients: Floats) -> Floats:
        """At each point, for one vector of coefficients, or a stack of them on leading axes."""

    def expanded(self, coefficients: Floats) -> Expansion: ...


@dataclass(slots=True)
class _LinearExpansion:
    coefficients: Floats
    deviations: Floats
    jacobian: Floats
    bend: Floats
    """A deviation's Hessian is this times its J'J."""

    def moved(self, steps: Floats) -> Floats:
        return self.coefficients[:, None] + steps

    def hessian(self, weights: Floats, duals: Floats) -> Floats:
        return self.jacobian.mT @ ((weights + duals * self.bend)[..., None] * self.jacobian)

    def bends(self, steps: Floats) -> None:
        return None


@dataclass(frozen=True)
class Problem:
    """A model that is linear on the scale of its link, with the values to which it is fitted.

    `design` has a row for each point and a column for each coefficient.
    """

    design: Floats
    offset: Floats
    link: Link
    measured: Floats

    def calculated(self, coefficients: Floats) -> Floats:
        """The model's value at each point, in the unit of `measured`."""
        return self.link.to_value(self.offset + coefficients @ self.design.T)

    def deviations(self, coefficients: Floats) -> Floats:
        """calculated / measured - 1."""
        return self.calculated(coefficients) / self.measured - 1

    def total_deviation(self, coefficients: Floats) -> Floats:
        """The sum of |deviation| over the points."""
        return np.asarray(np.abs(self.deviations(coefficients)).sum(axis=-1))

    def jacobian(self, coefficients: Floats) -> Floats:
        """Of the deviations, with a row for each point and a column for each coefficient."""
        return self.expanded(coefficients).jacobian

    def expanded(self, coefficients: Floats) -> Expansion:
        """It is not scaled, so Newton's method needs a whitened design."""
        calculated = self.calculated(coefficients)
        slope = self.link.slope(calculated) / self.measured
        deviations, bend = calculated / self.measured - 1, self.link.bend(calculated) / slope
        return _LinearExpansion(coefficients, deviations, slope[..., None] * self.design, bend)

    @cached_property
    def linearised(self) -> tuple[Floats, Floats]:
        """(matrix, target), with deviations = matrix @ coefficients - target near the data."""
        scale = self.link.slope(self.measured) / self.measured
        target = self.link.to_linear(self.measured) - self.offset
        return scale[:, None] * self.design, scale * target

    def linear_estimate(self) -> Floats:
        """The least-squares coefficients of the linearised problem: a start for any objective."""
        return np.asarray(np.linalg.lstsq(*self.linearised)[0], dtype=np.float64)
