"""What a model declares. Fitting, prediction, `GET /models` and the manual all read this."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from functools import cached_property
from itertools import filterfalse

import numpy as np

from solvus.domain.errors import ErrorCode, PointErrors, SolvusError, not_one_of
from solvus.domain.fluids.conditions import Conditions, PropertySource, SolventProperty
from solvus.domain.models.forms import Form, Linear
from solvus.domain.models.method_error import MethodError
from solvus.domain.models.parameter import Parameter, Scale, Values
from solvus.domain.models.ranges import Range
from solvus.domain.models.references import Reference
from solvus.domain.notices import Notice
from solvus.domain.numerics.arrays import Floats, Mask
from solvus.domain.regression.objectives import Objective
from solvus.domain.regression.problem import LOG, LOGIT, Link
from solvus.domain.solutes.solute import Solute, missing_property

Basis = Mapping[str, float]
"""The SI size of the unit in which an equation takes each quantity: `{"pressure": 1e5}` is bar."""


class Kind(StrEnum):
    SOLUBILITY = auto()
    DIFFUSION = auto()

    @cached_property
    def quantity(self) -> str:
        """What the models of this kind calculate."""
        return "mole_fraction" if self is Kind.SOLUBILITY else "diffusivity"

    @cached_property
    def scale(self) -> Link:
        """On which errors are about normal, and every value is physical."""
        return LOGIT if self is Kind.SOLUBILITY else LOG

    def is_physical(self, values: Floats) -> Mask:
        """Where 0 < y < 1 for a mole fraction, or D is finite and above 0. NaN is neither."""
        return (values > 0) & (values < (1 if self is Kind.SOLUBILITY else np.inf))


class CosolventUse(StrEnum):
    """Which mixtures one set of a model's parameters can describe."""

    NONE = auto()
    ONE_COMPOSITION = auto()
    """The mixture counts as a pure fluid."""
    ONE_COSOLVENT = auto()
    """The same; or, with the model's optional parameter, any fraction above 0 of one cosolvent."""
    ANY = auto()


@dataclass(frozen=True)
class Review:
    """What a model has to say of the points at which it was evaluated."""

    errors: PointErrors = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    outside: dict[str, Mask] = field(default_factory=dict)
    """By variable, in place of the parameter set's own range."""
    details: dict[str, object] = field(default_factory=dict)


_NO_REMARKS = Review()


@dataclass(frozen=True)
class Model:
    """One equation, with its parameters, units, limits and source, and how it is evaluated."""

    name: str
    kind: Kind
    title: str
    equation: str
    parameters: tuple[Parameter, ...]
    source: str
    limits: str
    form: Form
    solvent_property: SolventProperty | None
    references: tuple[Reference, ...] = ()
    """The works that a report cites for it."""
    solute_properties: tuple[str, ...] = ()
    basis: Mapping[str, str] = field(default_factory=dict)
    """The unit in which the equation takes each quantity."""
    rebase: Callable[[Values, Basis], dict[str, float]] | None = None
    """Turns a paper's constants into ours. A quantity absent from its basis is in our unit."""
    cosolvents: CosolventUse = CosolventUse.NONE
    source_with_cosolvents: PropertySource = PropertySource.PENG_ROBINSON
    """Of the density, by default. Sauceau et al. fit their models on the cubic equation's."""
    optional_parameters: tuple[Parameter, ...] = ()
    options_for: Callable[[Conditions], Iterable[str]] = lambda _: ()
    """The names of the optional parameters that these data call for."""
    default_objective: Objective = Objective.AARD
    fits_rows: Callable[[Conditions], tuple[Mask, str]] | None = None
    """The rows that its method fits, and why not the others."""
    review: Callable[[Values, Conditions, Solute], Review] = lambda *_: _NO_REMARKS
    derive: Callable[[Values, Solute], dict[str, object]] = lambda *_: {}
    """What else follows from the parameters."""
    stated_range: Range = field(default_factory=dict)
    """Where a model that needs no measurement was tested."""
    error: MethodError | None = None
    """How far off a model that needs no measurement was then."""
    caveat: str | None = None
    one_point_caveat: str | None = None
    holds_in_gas: bool = False
    """It tends to the sublimation pressure, so low density does not undo its constants."""
    spans_solvents: bool = False
    """One set of parameters may hold for several pure solvents."""
    for_family: bool = False
    """Its parameters hold for a family of solutes, not for one."""
    revision: int = 1
    revised: "Model | None" = None
    """What new fits use in its place. Constants, and sets stored before it, keep this one."""

    @property
    def parameter_names(self) -> list[str]:
        return [parameter.name for parameter in self.parameters]

    @cached_property
    def has_prior(self) -> bool:
        """It then needs no least number of points, and takes no objective."""
        return self.default_objective is Objective.BAYESIAN

    @cached_property
    def takes_numbers(self) -> bool:
        """A linear correlation of solubility is plain arithmetic, so one point needs no array."""
        return isinstance(self.form, Linear) and self.kind is Kind.SOLUBILITY

    def as_of(self, revision: int) -> "Model":
        """The model as it was when a set of that `revision` was made. It refuses an unknown one."""
        if revision == self.revision:
            return self
        if self.revised is None:
            detail = f"This Solvus does not have revision {revision} of the model '{self.name}'."
            raise SolvusError(ErrorCode.UNKNOWN_MODEL, detail, ("model_revision",))
        return self.revised.as_of(revision)

    def with_options(self, names: Iterable[str]) -> "Model":
        """The model with those of its optional parameters that are among `names`."""
        new = [name for name in dict.fromkeys(names) if name not in self.parameter_names]
        # kij_slope is a parameter of its own, not the kij of a cosolvent.
        found = [
            next(filter(None, (it.named(name) for it in self.optional_parameters)), None)
            for name in new
        ]
        if not any(found):
            return self
        return replace(self, parameters=(*self.parameters, *filter(None, found)))

    def check_solute(self, solute: Solute) -> None:
        """Refuse a solute that lacks a property that the equation needs."""
        if missing := [*filterfalse(solute.has, self.solute_properties)]:
            raise missing_property(missing, f"The model '{self.name}'")

    def check_values(self, values: Values, field: str, *, complete: bool) -> None:
        """Refuse parameter values that this model cannot take, as the request's `field`."""
        for name in values:
            if name not in self.parameter_names:
                choices = dict.fromkeys(p.name for p in self.parameters + self.optional_parameters)
                detail = not_one_of(f"{self.name} parameter", name, choices)
                raise SolvusError(ErrorCode.UNKNOWN_FIELD, detail, (field, name))
        for parameter in self.parameters:
            loc = (field, parameter.name)
            if complete and parameter.name not in values:
                detail = f"The model '{self.name}' needs the parameter '{parameter.name}'."
                raise SolvusError(ErrorCode.MISSING_FIELD, detail, loc)
            if parameter.scale is Scale.LOGARITHMIC and values.get(parameter.name, 1) <= 0:
                detail = f"The parameter '{parameter.name}' must be above 0."
                raise SolvusError(ErrorCode.INVALID_INPUT, detail, loc)

    def from_basis(self, values: Values, basis: Basis) -> dict[str, float]:
        """A paper's constants in this model's own units, which may take optional parameters."""
        self.check_values(values, "parameters", complete=True)
        if self.rebase is None and basis.keys() - {"temperature"}:
            detail = f"The constants of '{self.name}' are taken only in the units that it states."
            raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("basis",))
        with np.errstate(all="ignore"):
            converted = {**values, **(self.rebase(values, basis) if self.rebase else {})}
        if not np.isfinite(list(converted.values())).all():
            detail = "These constants overflow when converted from their basis."
            raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("parameters",))
        model = self.with_options(converted)
        model.check_values(converted, "parameters", complete=True)
        return {name: float(converted[name]) for name in model.parameter_names}

    def shapes(self, conditions: Conditions, solute: Solute) -> Floats:
        """See `Form.shapes`."""
        return self.form.shapes(self.parameters, conditions, solute)

    def evaluate(self, values: Values, conditions: Conditions, solute: Solute) -> Floats:
        """The mole fraction or diffusivity at each point, not yet checked for being physical."""
        with np.errstate(all="ignore"):
            return self.form.evaluate(self.parameters, values, conditions, solute)

    def review_solute(self, conditions: Conditions, solute: Solute) -> Review:
        """Where the solute's own properties do not reach."""
        if "sublimation_pressure" not in self.solute_properties:
            return _NO_REMARKS
        curve, temperature = solute.sublimation_curve, conditions.temperature
        return Review(curve.errors(temperature), curve.notices(temperature))
