"""Answers about records, fits and files. The OpenAPI document describes each field."""

from solvus.client._points import Notice, PointError
from solvus.client._reading import Answer, Columns, Floats, Json


class Record(Answer):
    id: str | None
    """None when it was not stored."""
    name: str | None
    version: int | None
    names: list[str]
    created_at: str | None
    kind: str
    solute: Json
    range: dict[str, list[float]]
    units: dict[str, str]
    metadata: Json
    cosolvent_definitions: dict[str, dict[str, float]] | None


class DatasetSummary(Record):
    _shown = ("id", "name", "version", "kind", "solute", "points")
    quantity: str
    points: int


class Dataset(DatasetSummary):
    data: Columns


class FitStatistics(Answer):
    points: int
    degrees_of_freedom: int
    aard_percent: float
    max_deviation_percent: float
    rms_deviation_percent: float
    bias_percent: float
    reduced_chi_square: float | None


class ParameterSetSummary(Record):
    _shown = ("id", "name", "version", "model", "parameters", "statistics", "warnings")
    model: str
    dataset_id: str | None
    parameters: dict[str, float]
    parameter_units: dict[str, str]
    parameter_order: list[str]
    standard_errors: dict[str, float | None]
    covariance: Floats | None
    fixed: dict[str, float]
    undetermined: list[str]
    statistics: FitStatistics | None
    solvents: list[str]
    solvent_ranges: dict[str, dict[str, list[float]]]
    solute_sources: dict[str, Json] | None
    cosolvents: list[str] | None
    caveat: str | None
    crossover_pressure: float | None
    isotherms: list[Json] | None
    sublimation_enthalpy: float | None
    weights: dict[str, float] | None
    interval_model: Json | None
    members: list[Json] | None
    provenance: Json
    warnings: list[Notice]


class ParameterSet(ParameterSetSummary):
    measured: Floats | None
    fitted: Floats | None
    deviation_percent: Floats | None
    dataset: Dataset | None


class RankedModel(Answer):
    model: str
    holdout_aard_percent: float
    holdout_worst_percent: float
    aard_percent: float
    aicc: float | None
    parameter_count: float
    parameters: dict[str, float]
    objective: str
    property_source: str
    warnings: list[Notice]


class SkippedModel(Answer):
    model: str
    code: str
    detail: str


class Comparison(Answer):
    ranking: list[RankedModel]
    skipped: list[SkippedModel]
    holdout: Json
    default_model: str
    points: int
    dataset_id: str | None
    warnings: list[Notice]


class PlannedMeasurement(Answer):
    temperature: float
    pressure: float
    mole_fraction: float | None
    diffusivity: float | None
    interval_factor_after: float


class Plan(Answer):
    measurements: list[PlannedMeasurement]
    interval_factor: float
    least_interval_factor: float
    window: dict[str, list[float]]
    confidence: float
    parameter_set_id: str
    units: dict[str, str]


class CurveResult(Answer):
    _shown = ("diffusivity", "standard_error", "retention_factor", "quality", "warnings")
    diffusivity: float
    standard_error: float
    retention_factor: float
    rms_error_percent: float
    quality: str
    dean_schmidt: float | None
    other_diffusivity: float | None
    velocity: float | None
    wavelength: float | None
    amount: float | None
    retention_time: float | None
    peak_height: float | None
    peak_area: float | None
    error_window: list[float] | None
    fitted: Floats | None
    baseline: Floats | None


class CurveFit(CurveResult):
    method: str
    standard_deviation: float | None
    curves: list[CurveResult | None] | None
    used: list[int] | None
    checks: dict[str, Json] | None
    dataset_id: str | None
    units: dict[str, str]
    warnings: list[Notice]
    errors: list[PointError]


class TraceChannel(Answer):
    name: str
    time: Floats
    signal: Floats
    time_unit: str
    signal_unit: str | None
    wavelength: float | None


class Traces(Answer):
    format: str
    channels: list[TraceChannel]
    units: dict[str, str]


class Import(Answer):
    datasets: list[Dataset]
    format: str
    encoding: str | None
    tables: list[Json]
    skipped: list[Json]
    warnings: list[Notice]
    dry_run: bool
