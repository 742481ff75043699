"""Answers about what is built in."""

from typing import Annotated, Any, NotRequired, TypedDict

from solvus.answers.base import (
    Answer,
    DataFrame,
    InJson,
    Json,
    KindName,
    Range,
    data_frame,
    one_of,
    read_columns,
)
from solvus.answers.notices import Notice
from solvus.units.dimensions import si_units


class ModelParameter(TypedDict):
    name: str
    unit: str
    description: str


class ModelDescription(Answer):
    _shown = ("name", "kind", "equation")
    name: str
    kind: KindName
    title: str
    equation: str
    parameters: list[ModelParameter]
    optional_parameters: Annotated[list[ModelParameter], "When the data call for them."]
    cosolvents: Annotated[str, one_of("none", "one_composition", "one_cosolvent", "any")]
    default_objective: str
    basis: Annotated[dict[str, str], "The unit in which the equation takes each quantity."]
    solute_properties: Annotated[list[str], "What the request's solute must give."]
    solvent_property: str | None
    limits: str
    source: str


class ModelList(Answer):
    items: list[ModelDescription]
    predict_only: Annotated[
        list[ModelDescription], "A prediction may name these too. They are never fitted or stored."
    ]
    default_report: Annotated[dict[str, list[str]], "By kind: those of a report that names none."]


class Isotherm(TypedDict):
    """ln(y P/1 bar) = A + B rho."""

    temperature: float
    A: float
    B: float
    A_prime: NotRequired[Annotated[float | None, "A + 700 B."]]
    a: NotRequired[Annotated[float | None, "With a sublimation pressure: ln E = a + b rho."]]
    b: NotRequired[float | None]
    a_double_prime: NotRequired[Annotated[float | None, "a + 700 b."]]
    pressure_range: NotRequired[list[float] | None]
    preferred: NotRequired[Annotated[bool | None, "Bartle's choice among several sources."]]
    used: NotRequired[Annotated[bool | None, "Whether predictions use it."]]
    reference: NotRequired[Annotated[int | None, "The source's number in Bartle's list."]]
    source: NotRequired[str | None]
    relabelled: NotRequired[Annotated[bool | None, "Its name was repaired from a faulty scan."]]


class SoluteSummary(Answer):
    _shown = ("name", "formula", "models")
    name: str
    synonyms: list[str]
    formula: str
    cas: str | None
    smiles: str
    inchikey: str
    properties: dict[str, float]
    units: dict[str, str]
    models: Annotated[list[str], "Those that need only its name. The first is the default."]


class SoluteList(Answer):
    items: list[SoluteSummary]
    next: Annotated[None, "The list is always one page."]


class PublishedConstants(TypedDict):
    model: str
    parameters: Annotated[dict[str, float], "As printed, in the units of `basis`."]
    basis: dict[str, str]
    range: Json
    property_source: str
    aard_percent: Annotated[float, "As the paper reports it."]
    source: str
    caveat: str | None


class PublishedCurve(TypedDict):
    """ln y = k ln rho + a/T + b, for the mole fraction, with rho in kg/m3 and T in K."""

    k: float
    a: float
    b: float
    range: dict[str, list[float]]
    aard_percent: float
    points: int
    flags: Annotated[list[str], "What is amiss with it, if anything."]
    source: str


class Solute(SoluteSummary):
    sources: Annotated[dict[str, str], "Of each property, and of `smiles`."]
    curves: list[PublishedCurve]
    isotherms: Annotated[list[Isotherm], "From Table 4 of Bartle et al. (1991)."]
    parameter_sets: list[PublishedConstants]
    examples: list[str]


class SoluteSource(TypedDict):
    value: Annotated[Any, "A number; or the text of `smiles`, counts of groups, or a table."]
    origin: Annotated[str, one_of("library", "estimated", "derived")]
    source: str


class EstimatedSolute(Answer):
    solute: Json
    solute_sources: dict[str, SoluteSource]
    units: dict[str, str]
    warnings: list[Notice]


class Evidence(TypedDict):
    points: Annotated[int, "The measurements up to 30 mol % of this cosolvent."]
    aard_percent: Annotated[float | None, "On those points, each when left out of the fit."]
    basis: str


class CosolventEvidence(TypedDict):
    density: Evidence
    boundary_pressure: Evidence


class Cosolvent(Answer):
    name: str
    synonyms: list[str]
    molar_mass: float
    critical_temperature: float
    critical_pressure: float
    acentric_factor: float
    kij: Annotated[float, "This and `lij` are those of the property_source peng_robinson."]
    lij: float
    boundary_kij: Annotated[float, "From here on, the constants of the property_source mixture."]
    boundary_lij: float
    density_kij: float
    density_lij: float
    liquid_molar_volume: float
    liquid_viscosity: float | None
    viscosity_interaction: float | None
    ideal_gas_cp: float
    ideal_gas_cp_slope: float
    evidence: CosolventEvidence


class CosolventList(Answer):
    items: list[Cosolvent]
    units: dict[str, str]


class FedorsGroup(TypedDict):
    name: str
    description: str
    vaporization_energy: float
    liquid_molar_volume: float


class UnifacGroup(TypedDict):
    name: str
    description: str
    uniquac_r: float
    uniquac_q: float


class GroupTables(Answer):
    fedors_groups: list[FedorsGroup]
    unifac_groups: list[UnifacGroup]
    units: dict[str, str]


class ExampleSummary(Answer):
    _shown = ("name", "kind", "points")
    name: str
    kind: KindName
    solute: Json
    quantity: str
    points: int
    range: Range
    units: dict[str, str]
    metadata: Json


class ExampleList(Answer):
    items: list[ExampleSummary]


class Example(Answer):
    solute: Json
    data: Annotated[Json, InJson(dict[str, list[float | str]], read_columns)]
    metadata: Json

    def to_frame(self) -> DataFrame:
        """Its `data`, as a fit takes them."""
        return data_frame(self.data, si_units(self.data))


class Health(Answer):
    status: Annotated[str, one_of("ok")]
    version: str
