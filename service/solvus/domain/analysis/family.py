"""Su and Chen's model III for any family: a line of alpha against the vaporization energy."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvus.domain.analysis.measurements import Measurements
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.fluids.conditions import PropertySource, resolve_conditions
from solvus.domain.fluids.solvents import CO2_NAME
from solvus.domain.models.method_error import MethodError
from solvus.domain.models.model import Kind
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.ranges import Range
from solvus.domain.models.typical_errors import error_of_constants
from solvus.domain.numerics.arrays import Floats
from solvus.domain.regression.least_squares import unscaled_covariance
from solvus.domain.regression.statistics import aard_percent
from solvus.domain.solubility.regular_solution import REGULAR_SOLUTION, SU_CHEN_FAMILY
from solvus.domain.solutes.solute import Solute

_FEWEST_MEMBERS = 3
# What a member's own alpha leaves, in Su and Chen's Table 7.
_ONE_PARAMETER_AARD = 0.213


@dataclass(frozen=True)
class Member:
    """A solute's `regular_solution` set. `data` are those that it was fitted on, if any."""

    parameters: ParameterSet
    data: Measurements | None

    @property
    def energy(self) -> float:
        """Its vaporization energy, in J/mol."""
        return self.parameters.solute.properties["vaporization_energy"]

    def aard_percent(self, alpha: float) -> float | None:
        """The AARD of its data with this alpha in place of its own, or None with no data."""
        if self.data is None:
            return None
        it = self.parameters
        at = resolve_conditions(self.data.points, it.property_source, "density", False).conditions
        measured, _ = self.data.as_calculated(at, it.solute)
        calculated = it.model.evaluate({**it.values, "alpha": alpha}, at, it.solute)
        return aard_percent(measured, calculated)


@dataclass(frozen=True)
class MemberScore:
    """A member on the family's line. The AARDs are None for one with no data."""

    vaporization_energy: float
    alpha: float
    fitted_alpha: float
    aard_percent: float | None
    holdout_aard_percent: float | None


@dataclass(frozen=True)
class Family:
    """The family's set, the covariance of its parameters, and how well it gives each member."""

    parameter_set: ParameterSet
    covariance: Floats
    members: list[MemberScore]


def generalise(members: Sequence[Member]) -> Family:
    """A `su_chen_family` set: the least-squares line through the members' alpha.

        alpha = alpha_intercept + alpha_slope dU,    with dU in kJ/mol

    Each member is also scored by the line through the others, which is what a new solute can
    expect. It refuses fewer than three different energies, and sets that are of another model,
    differ in beta or rest on Peng-Robinson densities. Su and Chen (2008), Eq. 9.

    Members that lie on that equation give it back:

    >>> def member(energy):
    ...     values = {"alpha": -0.8712 - 0.002616 * energy / 1e3, "beta": -13.03}
    ...     solute, source = Solute({"vaporization_energy": energy}), PropertySource.REFERENCE
    ...     return Member(ParameterSet(REGULAR_SOLUTION, solute, values, source, {}, {}), None)
    >>> family = generalise([member(80e3), member(100e3), member(130e3)])
    >>> [round(value, 6) for value in family.parameter_set.values.values()]
    [-0.8712, -0.002616, -13.03]
    """
    _check(members)
    energies = np.array([member.energy for member in members])
    alphas = np.array([member.parameters.values["alpha"] for member in members])
    design = np.column_stack([np.ones_like(energies), energies / 1e3])
    line = np.linalg.lstsq(design, alphas)[0]
    residuals = alphas - design @ line
    unscaled, variance = unscaled_covariance(design, residuals)
    # What the line through the others would have given: the identity for leaving one out.
    holdout = alphas - residuals / (1 - np.einsum("ij,jk,ik->i", design, unscaled, design))
    columns = (it.tolist() for it in (alphas, alphas - residuals, holdout))
    scores = [
        MemberScore(it.energy, alpha, fitted, it.aard_percent(fitted), it.aard_percent(left_out))
        for it, alpha, fitted, left_out in zip(members, *columns, strict=True)
    ]
    ranges = [member.parameters.range for member in members]
    covered = {"vaporization_energy": (float(energies.min()), float(energies.max()))}
    for name in ("temperature", "pressure"):
        if stated := [it[name] for it in ranges if name in it]:
            covered[name] = (min(it[0] for it in stated), max(it[1] for it in stated))
    values = [*line.tolist(), members[0].parameters.values["beta"]]
    parameters = ParameterSet(
        SU_CHEN_FAMILY,
        Solute(),
        dict(zip(SU_CHEN_FAMILY.parameter_names, values, strict=True)),
        PropertySource.REFERENCE,
        covered,
        {CO2_NAME: covered},
        caveat=_caveat(scores),
        method_error=_error(covered, variance, unscaled, len(members)),
    )
    return Family(parameters, np.pad(variance * unscaled, (0, 1)), scores)


def _error(covered: Range, variance: float, unscaled: Floats, members: int) -> MethodError:
    """A new member's alpha is off the line as the others' are, and the line is itself in doubt."""
    usual = error_of_constants(Kind.SOLUBILITY, covered, (), _ONE_PARAMETER_AARD, is_blind=False)
    shifts = np.sqrt(variance) * np.vstack([np.linalg.cholesky(unscaled).T, [1, 0]])
    with_beta = np.pad(shifts, ((0, 0), (0, 1))).tolist()
    return replace(usual, degrees_of_freedom=float(members - 2), shifts=with_beta)


def _caveat(scores: Sequence[MemberScore]) -> str:
    errors = [it.holdout_aard_percent for it in scores if it.holdout_aard_percent is not None]
    own = (
        f"With each of {len(errors)} members left out in turn, this family's line missed it by "
        f"{np.mean(errors):.3g} % on average, and by {max(errors):.3g} % at worst. "
        if errors
        else ""
    )
    return f"{own}{SU_CHEN_FAMILY.caveat}"


def _check(members: Sequence[Member]) -> None:
    for index, member in enumerate(members):
        it, loc = member.parameters, ("parameter_sets", index)
        if it.model.name != REGULAR_SOLUTION.name:
            detail = (
                f"This set is of '{it.model.name}'. A family is made of 'regular_solution' sets."
            )
            raise SolvusError(ErrorCode.INVALID_INPUT, detail, loc)
        if it.values["beta"] != (beta := members[0].parameters.values["beta"]):
            detail = (
                f"This set has beta = {it.values['beta']:.6g}, and the first has {beta:.6g}. Fit "
                'every member with the same one, as in "fixed": {"beta": -13.03}.'
            )
            raise SolvusError(ErrorCode.INVALID_INPUT, detail, loc)
        if it.property_source is PropertySource.PENG_ROBINSON:
            detail = "This set rests on Peng-Robinson densities, and a family on the reference."
            raise SolvusError(ErrorCode.INVALID_INPUT, detail, loc)
    if len({member.energy for member in members}) < _FEWEST_MEMBERS:
        raise SolvusError(
            ErrorCode.TOO_FEW_POINTS,
            f"A line with errors takes {_FEWEST_MEMBERS} solutes of different vaporization_energy.",
            ("parameter_sets",),
        )
