"""Make a report, and write it in the format that was asked for."""

import numpy as np

from solvus.answers.base import Json
from solvus.answers.notices import warnings_of
from solvus.answers.report import Report, Written
from solvus.domain.catalog import DEFAULT_REPORT
from solvus.domain.models.model import Kind
from solvus.domain.notices import merged
from solvus.domain.solubility.measures import mass_ratio
from solvus.files.report import written
from solvus.schemas.report import ReportRequest
from solvus.store.records import Store
from solvus.store.versions import library_versions
from solvus.units.dimensions import si_units
from solvus.workflows.examining import Examined, examined, holdout_method, named_models
from solvus.workflows.report import findings
from solvus.workflows.report.figures import figures_of
from solvus.workflows.report.fits import Fits
from solvus.workflows.report.methods import Citations, methods_of, title_of

# About a hundred pages of measurements.
MOST_ROWS = 5000


def report_file(kind: Kind, request: ReportRequest, store: Store) -> Written:
    format = request.format or "json"
    # Word and Excel take no SVG without a bitmap of it.
    report = _report(kind, request, store, "png" if format in ("docx", "xlsx") else "svg")
    return Written(report, format, written(report, format))


def _report(kind: Kind, request: ReportRequest, store: Store, pictures: str) -> Report:
    models = named_models(kind, request.models or DEFAULT_REPORT[kind])
    for_concentrations = ["molar_mass"] * (kind is Kind.SOLUBILITY)
    data = examined(kind, request, store, MOST_ROWS, for_concentrations)
    fits, citations = Fits(data, request, models), Citations()
    of_kind = findings.of_solubility(fits) if kind is Kind.SOLUBILITY else findings.Findings()
    figures = figures_of(fits, pictures)
    methods = methods_of(fits, of_kind, [it.name for it in figures], citations)
    notices = data.chosen.placed(data.notices) + fits.of_sample
    measurements, about = _measurements(data), fits.about_solute()
    return Report(
        kind=kind,
        title=title_of(data),
        **about,
        dataset_id=data.dataset_id,
        points=len(data.chosen.rows),
        selection=data.chosen.selection,
        measurements=measurements,
        models=[it.reported(citations.numbers(*it.model.references)) for it in fits.scored],
        skipped=fits.skipped,
        holdout=holdout_method(fits.holdout) if fits.holdout else None,
        best_model=fits.best.model.name if fits.best else None,
        **vars(of_kind),
        checks=findings.checks_of(data),
        figures=figures,
        methods=methods,
        references=citations.listed(),
        versions=library_versions(),
        units=_units(measurements, about["solute"], kind),
        warnings=warnings_of(merged(notices + data.mixed_data(fits.skipped, len(models)))),
    )


def _measurements(data: Examined) -> Json:
    at, target, kind = data.checked.conditions, data.checked.target, data.chosen.data.kind
    columns = {"temperature": at.temperature, "pressure": at.pressure}
    given: Json = dict(data.chosen.data.points.given.items())
    for name in ["density"] if kind is Kind.SOLUBILITY else ["density", "viscosity"]:
        # Of a solvent with no equation of state, only the user's own value is known.
        found = getattr(at, name)
        columns[name] = np.where(np.isnan(found), given.get(name, np.nan), found)
    columns |= {kind.quantity: target.measured, f"{kind.quantity}_uncertainty": target.uncertainty}
    if kind is Kind.SOLUBILITY and (molar_mass := data.known.solute.properties.get("molar_mass")):
        y = target.measured
        columns["concentration"] = c = at.density * mass_ratio(y, molar_mass, at.blend.molar_mass)
        columns["concentration_uncertainty"] = c * target.uncertainty / (y * (1 - y))
    listed: Json = {"row": data.chosen.rows.tolist()}
    listed |= {name: it.tolist() for name, it in columns.items() if not np.isnan(it).all()}
    if kind is Kind.DIFFUSION:
        listed["solvent"] = at.solvent.tolist()
    if at.blend:
        listed["cosolvents"] = {name: it.tolist() for name, it in at.blend.fractions.items()}
    return listed


def _units(measurements: Json, solute: Json, kind: Kind) -> dict[str, str]:
    units = si_units([*measurements, *solute])
    for name in measurements:
        if name.endswith("_uncertainty"):
            units[name] = units[name.removesuffix("_uncertainty")]
    units["fitted"] = units[kind.quantity]
    if kind is Kind.SOLUBILITY:
        units |= {"enthalpies": "J/mol", "crossover_pressure": "Pa"}
    return units
