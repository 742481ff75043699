"""Answers about what is built in."""

from solvus.client._points import Notice
from solvus.client._reading import Answer, Columns, Json


class ModelDescription(Answer):
    _shown = ("name", "kind", "equation")
    name: str
    kind: str
    title: str
    equation: str
    parameters: list[Json]
    optional_parameters: list[Json]
    cosolvents: str
    default_objective: str
    basis: dict[str, str]
    solute_properties: list[str]
    solvent_property: str | None
    limits: str
    source: str


class SoluteSummary(Answer):
    _shown = ("name", "formula", "models")
    name: str
    synonyms: list[str]
    formula: str
    cas: str | None
    properties: dict[str, float]
    units: dict[str, str]
    models: list[str]


class Solute(SoluteSummary):
    sources: dict[str, str]
    isotherms: list[Json]
    parameter_sets: list[Json]
    examples: list[str]


class EstimatedSolute(Answer):
    solute: Json
    solute_sources: dict[str, Json]
    units: dict[str, str]
    warnings: list[Notice]


class Cosolvent(Answer):
    name: str
    synonyms: list[str]
    molar_mass: float
    critical_temperature: float
    critical_pressure: float
    acentric_factor: float
    kij: float
    lij: float


class GroupTables(Answer):
    fedors_groups: list[Json]
    unifac_groups: list[Json]
    units: dict[str, str]


class ExampleSummary(Answer):
    _shown = ("name", "kind", "points")
    name: str
    kind: str
    solute: Json
    quantity: str
    points: int
    range: dict[str, list[float]]
    units: dict[str, str]
    metadata: Json


class Example(Answer):
    solute: Json
    data: Columns
    metadata: Json


class Health(Answer):
    status: str
    version: str
