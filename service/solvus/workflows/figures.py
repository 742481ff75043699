"""Figures of fits, of mixtures, of the library's solutes and of response curves."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.fluids.conditions import PropertySource
from solvus.domain.fluids.mixture import mixture_states
from solvus.domain.models.model import Kind
from solvus.domain.models.ranges import USUAL_RANGE
from solvus.domain.notices import WarningCode
from solvus.domain.numerics.arrays import Floats
from solvus.domain.numerics.constants import zero_Celsius
from solvus.domain.solutes.drawing import skeletal_formula
from solvus.domain.solutes.structure import read_smiles
from solvus.plots.chart import Chart, UnsuitedError
from solvus.plots.kinds import chart_of, default_kind, warnings_note
from solvus.plots.options import FigureKind
from solvus.plots.phase_boundary import boundary_chart
from solvus.plots.response import response_chart
from solvus.plots.subject import Fluid, Member, Subject, observe
from solvus.schemas.curves import CurveRequest
from solvus.schemas.figures import CurveFigure, FigureLook, FitFigure, SetFigure
from solvus.schemas.saving import FitRequest
from solvus.schemas.solute import SoluteIdentity
from solvus.schemas.states import StateRequest
from solvus.store import documents
from solvus.store.records import Record, Store
from solvus.workflows.by_name import answer_for
from solvus.workflows.curves import fitted_series
from solvus.workflows.fitting import fit_unsaved
from solvus.workflows.identity import structure_for
from solvus.workflows.selecting import fitted_rows
from solvus.workflows.solutes import in_own_fields, not_listed, require_entry
from solvus.workflows.sources import stored_source
from solvus.workflows.states import mixture_points

_MAP_MARGIN_KELVIN = 5.0


@dataclass(frozen=True)
class Figure:
    content: bytes
    format: str
    filename: str
    warnings: Sequence[str]
    """Their codes."""


def plot(reference: str, query: SetFigure, store: Store) -> Figure:
    subject = subject_of(record := store.parameter_set(reference, with_dataset=True))
    if query.solute:
        parameters, solute = subject.parameters, query.solute.document()
        found = stored_source(parameters.model.kind, record, parameters, solute)
        warnings = [*subject.warnings, *(notice.code for notice in found.notices)]
        subject = replace(subject, parameters=found.parameters, warnings=warnings)
        if query.kind is not FigureKind.FAMILY:
            subject = replace(subject, name=f"{solute['name']}, as one of {subject.name}")
    return _set_figure(subject, query)


def plot_solute(name: str, query: FitFigure) -> Figure:
    entry = require_entry(name, ErrorCode.NOT_FOUND, ("name",))
    answer = answer_for(entry)
    count, warnings = len(answer.witnesses), [notice.code for notice in answer.notices]
    basis = f"From {count} published source{'s' * (count > 1)}"
    subject = Subject(answer.parameters, entry.name, warnings=warnings, basis=basis)
    if query.temperature is None:
        shown = _usual_temperatures(answer.parameters.range["temperature"], query.kind)
        shown += zero_Celsius % 1 if query.temperature_unit == "C" else 0
        query = query.model_copy(update={"temperature": shown})
    return _set_figure(subject, query)


def _usual_temperatures(published: tuple[float, float], kind: FigureKind | None) -> Floats:
    """Whole kelvins that span both the published range and the usual one."""
    ends = [*published, *USUAL_RANGE["temperature"]]
    if kind is FigureKind.MAP:
        return np.round([min(ends) - _MAP_MARGIN_KELVIN, max(ends) + _MAP_MARGIN_KELVIN])
    return np.linspace(min(ends), max(ends), 3).round()


def plot_fit(kind: Kind, request: FitRequest, query: FitFigure, store: Store) -> Figure:
    return _set_figure(subject_of(fit_unsaved(kind, request, store)), query)


def plot_curve_fit(request: CurveRequest, query: CurveFigure) -> Figure:
    traces = request.traces()
    if query.curve is not None and query.curve >= len(traces):
        detail = f"Curves count from 0, and the last is {len(traces) - 1}."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("curve",))
    series = fitted_series(request, traces, bool(request.curves))
    if query.curve in series.errors:
        raise series.errors[query.curve].at("curves", query.curve)
    solute = request.solute.document()["name"] if request.solute else None
    chart = response_chart(request.method, traces, series, solute, query.curve)
    return drawn(chart, query, "curve", [notice.code for notice in series.notices])


def draw_solute(request: SoluteIdentity) -> Figure:
    with in_own_fields():
        given = request.document()
    found = structure_for(given)
    if not (smiles := found.value if found else given.get("smiles")):
        raise not_listed(given["name"], ErrorCode.NOT_FOUND, ("name",), "Give its smiles.")
    return Figure(skeletal_formula(read_smiles(smiles)).encode(), "svg", "molecule.svg", ())


def plot_state(request: StateRequest, query: FigureLook) -> Figure:
    """The phase boundary of the request's cosolvents, with its states."""
    points = mixture_points(request, request.columns()) if request.cosolvents else None
    if not (points and points.blend):
        detail = "The figure is of pressure against composition. Give `cosolvents`, some above 0."
        raise SolvusError(ErrorCode.MISSING_FIELD, detail, ("cosolvents",))
    cubic = request.source is PropertySource.PENG_ROBINSON
    state = points.temperature, points.pressure
    states = mixture_states(points.blend, *state, ["phase"], cubic)
    if states.errors:
        index, error = next(iter(states.errors.items()))
        raise error.at(*error.loc, *[index] * request.is_batch)
    try:
        chart = boundary_chart(
            points.blend if cubic else points.blend.for_boundary(), *state, query.view()
        )
    except UnsuitedError as reason:
        detail = f"This request cannot be drawn: {reason}."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("cosolvents",)) from None
    codes = [notice.code for notice in states.notices]
    title = Fluid(cosolvents=dict.fromkeys(points.blend.fractions, 0.0)).text(amounts=False)
    chart = replace(chart, title=title, subtitle="Phase boundary", notes=warnings_note(codes))
    return drawn(chart, query, FigureKind.PHASE_BOUNDARY, codes)


def subject_of(record: Record) -> Subject:
    document, dataset = record.document, record.dataset
    parameters, data = documents.parameter_set_from(record), None
    # An imported set brings its own warnings, and may have any text for a code.
    known = (it for it in document["warnings"] if it["code"] in list(WarningCode))
    warnings = {it["code"]: it.get("indices") or () for it in known}
    if parameters.caveat:
        warnings.setdefault(WarningCode.ROUGH_ESTIMATE, ())
    if dataset:
        measured, fitted = (np.array(record.arrays[it], float) for it in ("measured", "fitted"))
        rows, outliers = documents.measurements_from(dataset), warnings.get(WarningCode.OUTLIER, ())
        own = fitted_rows(record, len(measured))
        marked = np.flatnonzero(np.isin(own, outliers)).tolist()
        data = observe(parameters, rows.take(own), measured[own], fitted[own], marked)
    members = document.get("members") or ()
    return Subject(
        parameters,
        document["solute"]["name"],
        data,
        (document["statistics"] or {}).get("aard_percent"),
        document.get("crossover_pressure"),
        list(warnings),
        [Member(it["solute"], it["vaporization_energy"], it["alpha"]) for it in members],
    )


def _set_figure(subject: Subject, query: FitFigure) -> Figure:
    kind = query.kind or default_kind(subject)
    return drawn(chart_of(subject, kind, query.view()), query, kind, subject.warnings)


def drawn(chart: Chart, query: FigureLook, kind: str, warnings: Sequence[str]) -> Figure:
    # Matplotlib takes as long to load as the rest of the service.
    from solvus.plots.render import render

    name = "-".join([*re.findall("[a-z0-9]+", chart.title.lower()[:60]), kind])
    content, codes = render(chart, query.look()), list(dict.fromkeys(warnings))
    return Figure(content, query.format, f"{name}.{query.format}", codes)
