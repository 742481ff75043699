"""Diffusion coefficients from response curves."""

from dataclasses import asdict, replace

import numpy as np

from solvus.answers.base import Json, fields_of
from solvus.answers.curves import CurveFit, CurveResult
from solvus.answers.files import TraceChannel, Traces
from solvus.answers.notices import PointError, error_entries, warnings_of
from solvus.data.cosolvents import with_known_cosolvents
from solvus.domain.diffusion.curves.dispersion import Experiment, Fluid
from solvus.domain.diffusion.curves.response_curve import Quality, Response, Trace
from solvus.domain.diffusion.curves.series import Series, fit_series
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.fluids.conditions import PropertySource, resolve_conditions
from solvus.domain.fluids.solvents import CO2_NAME, solvent_name
from solvus.domain.notices import Notice, WarningCode
from solvus.files.found import Columns
from solvus.files.traces import TraceFile, choose_channels, read_traces
from solvus.limits import LIMITS
from solvus.schemas.cosolvents import as_columns
from solvus.schemas.curves import CurveRequest, CurveSetup
from solvus.schemas.importing import CurveUpload, TraceOptions, file_options
from solvus.schemas.query import Upload
from solvus.store import documents
from solvus.store.columns import joined_rows, points_from
from solvus.store.records import Record, Store
from solvus.store.references import looks_like_id
from solvus.units.dimensions import si_units
from solvus.workflows.datasets import named_by, same_solute


def fit_curve(request: CurveRequest, store: Store) -> CurveFit:
    return _fit(request, request.traces(), bool(request.curves), store)


def fit_curve_file(upload: Upload, store: Store) -> CurveFit:
    """Several wavelengths are all fitted, unless one is chosen."""
    of_file = [it for it in upload.options if it[0] in TraceOptions.model_fields]
    file = _trace_file(replace(upload, options=of_file))
    setup = _with_conditions(upload, file.conditions).read_options(CurveUpload)
    traces = [
        Trace(
            it.time,
            it.signal,
            setup.velocity,
            setup.window,
            setup.wavelength or it.wavelength,
            setup.amount,
        )
        for it in choose_channels(file.channels, setup.channel)
    ]
    return _fit(setup, list(map(setup.checked, traces)), len(traces) > 1, store)


def _trace_file(upload: Upload) -> TraceFile:
    options = file_options(upload.read_options(TraceOptions), upload.filename)
    return read_traces(upload.content, options)


def _with_conditions(upload: Upload, conditions: dict[str, float]) -> Upload:
    """The file's stand in for those that the request lacks, if that makes a whole state."""
    stated = {name for name, _ in upload.options}
    if not {"temperature", "pressure"} <= stated | conditions.keys():
        return upload
    added = [(name, repr(value)) for name, value in conditions.items() if name not in stated]
    return replace(upload, options=[*upload.options, *added])


def read_trace_file(upload: Upload) -> Traces:
    file = _trace_file(upload)
    return Traces(
        format=file.format,
        channels=[TraceChannel(**vars(it)) for it in file.channels],
        temperature=file.conditions.get("temperature"),
        pressure=file.conditions.get("pressure"),
        units={"time": "s", "wavelength": "m"} | si_units(file.conditions),
    )


def fitted_series(setup: CurveSetup, traces: list[Trace], is_series: bool) -> Series:
    fluid, notices = _fluid(setup, _state(setup))
    molar_mass = setup.solute.molar_mass if setup.solute else None
    experiment = Experiment(setup.method, setup.column.geometry(), fluid, molar_mass)
    try:
        series = fit_series(experiment, traces)
    except SolvusError as error:
        raise error.at("curves", 0) if is_series else error from None
    return replace(series, notices=series.notices + notices)


def _fit(setup: CurveSetup, traces: list[Trace], is_series: bool, store: Store) -> CurveFit:
    series = fitted_series(setup, traces, is_series)
    pairs = zip(series.responses, traces, strict=True)
    curves = [_curve(response, trace) if response else None for response, trace in pairs]
    first = fields_of(next(filter(None, curves)))
    fields = _several(series, curves) if is_series else first
    return CurveFit(
        **fields,
        method=setup.method,
        dataset_id=_save(setup, series, store).id if setup.saves else None,
        units=si_units([*fields, *first]),
        warnings=warnings_of(series.notices),
        errors=[PointError(**it) for it in error_entries(series.errors)],
    )


def _state(setup: CurveSetup) -> Columns:
    """As one row of a dataset."""
    names = ("temperature", "pressure", "density", "viscosity")
    stated = {name: value for name in names if (value := getattr(setup, name)) is not None}
    row = {name: np.array([it]) for name, it in (stated | as_columns(setup.cosolvents)).items()}
    return row | {"solvent": np.array([solvent_name(setup.solvent or CO2_NAME)], dtype=object)}


def _fluid(setup: CurveSetup, state: Columns) -> tuple[Fluid | None, list[Notice]]:
    density, viscosity, notices = setup.density or np.nan, setup.viscosity or np.nan, []
    if "temperature" in state:
        points = with_known_cosolvents(points_from(state))
        resolved = resolve_conditions(points, PropertySource.GIVEN, None, with_viscosity=True)
        if resolved.errors:
            raise resolved.errors[0]
        density, viscosity = resolved.conditions.density[0], resolved.conditions.viscosity[0]
        notices = [replace(notice, indices=None) for notice in resolved.notices]
    if np.isfinite(viscosity / density):
        return Fluid(float(density), float(viscosity), setup.temperature), notices
    if setup.column.coil_radius is not None:
        detail = (
            "Secondary flow was not checked. That needs the temperature and pressure of a known "
            "pure solvent, or its density and viscosity."
        )
        notices.append(Notice(WarningCode.CHECK_SKIPPED, detail))
    return None, notices


def _curve(response: Response, trace: Trace) -> CurveResult:
    own = ("diffusivity", "standard_error", "other_diffusivity", "retention_factor", "velocity")
    peak = response.peak
    return CurveResult(
        **{name: getattr(response, name) for name in (*own, "quality", "dean_schmidt")},
        rms_error_percent=100 * peak.rms_error,
        wavelength=trace.wavelength,
        amount=trace.amount,
        retention_time=peak.transit,
        peak_height=peak.height,
        peak_area=peak.area,
        error_window=list(peak.tenth_height),
        tail_time_constant=peak.lag,
        likely_bias_percent=None if response.bias is None else 100 * response.bias,
        spike_times=trace.time[peak.spikes].tolist(),
        fitted=peak.fitted,
        baseline=peak.baseline,
    )


def _several(series: Series, curves: list[CurveResult | None]) -> Json:
    used = [curve for index, curve in enumerate(curves) if curve and index in series.used]
    lags = [curve.tail_time_constant for curve in used if curve.tail_time_constant]
    biases = [curve.likely_bias_percent for curve in used if curve.likely_bias_percent]
    return {
        "diffusivity": series.diffusivity,
        "standard_error": series.standard_error,
        "standard_deviation": series.standard_deviation,
        "retention_factor": np.mean([curve.retention_factor for curve in used]),
        "rms_error_percent": max(curve.rms_error_percent for curve in used),
        "quality": max((curve.quality for curve in used), key=list(map(str, Quality)).index),
        "tail_time_constant": sum(lags) / len(lags) if lags else None,
        "likely_bias_percent": sum(biases) / len(used) if biases else None,
        "dean_schmidt": max(filter(None, (curve.dean_schmidt for curve in used)), default=None),
        "used": series.used,
        "checks": {name: asdict(check) for name, check in series.checks.items()},
        "curves": curves,
    }


def _save(setup: CurveSetup, series: Series, store: Store) -> Record:
    store.check_may_write()
    measured = {"diffusivity": series.diffusivity, "uncertainty": series.standard_error}
    columns = _state(setup) | {name: np.array([value]) for name, value in measured.items()}
    solute = setup.solute.document() if setup.solute else {}
    metadata, name, defined = setup.metadata or {}, setup.name, None
    if setup.dataset is not None:
        if not looks_like_id(setup.dataset) and "@" not in setup.dataset:
            # Else two results that came together would each be added to the same earlier version.
            store.lock_dataset_name(setup.dataset)
        with named_by("dataset"):
            earlier = store.dataset(setup.dataset)
        if setup.solute:
            solute = same_solute(setup.solute, earlier)
        columns = _joined(documents.columns_from(earlier), columns)
        solute, metadata = earlier.solute | solute, earlier.metadata | metadata
        defined = documents.definitions_from(earlier.document)
        name = name or next((label.name for label in earlier.labels), None)
    record = documents.dataset_record(solute, columns, metadata, defined)
    return store.save_datasets([record], name)[0]


def _joined(earlier: Columns, row: Columns) -> Columns:
    size, most = len(earlier["temperature"]), LIMITS.get().max_dataset_rows
    if "diffusivity" not in earlier or size >= most:
        detail = f"A result can be added only to diffusion data of under {most:,} rows."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("dataset",))
    return joined_rows([earlier, row])
