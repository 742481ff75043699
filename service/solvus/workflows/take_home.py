"""A parameter set to take home: as code, or as tables with a sheet of live formulas."""

import json
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvus.domain.analysis.closed_form import closed_form
from solvus.domain.analysis.smooth_property import (
    SmoothProperty,
    covered_range,
    property_at,
    smooth_property,
)
from solvus.domain.errors import SolvusError
from solvus.domain.fluids.conditions import PropertySource
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.ranges import Range
from solvus.domain.numerics.expressions import symbols_in
from solvus.files.formula_sheet import formula_rows
from solvus.files.formulas import TakeHome
from solvus.files.source_code import as_matlab, as_python
from solvus.files.writers import XLSX_MEDIA_TYPE, Cell
from solvus.limits import declare_heavy
from solvus.store.documents import parameter_set_from
from solvus.store.records import Record
from solvus.units.dimensions import si_units
from solvus.workflows.exports import parameter_set_tables

_LANGUAGES = {"python": (as_python, "py"), "matlab": (as_matlab, "m")}
_LONGEST_METADATA = 2000
_EXAMPLE_ROWS = 5
# For the examples of a family's set: nabumetone's, in SI.
_EXAMPLE_SOLUTE = {
    "melting_temperature": 353.15,
    "fusion_enthalpy": 19950.0,
    "vaporization_energy": 93550.0,
}
_SOURCES = {
    PropertySource.REFERENCE: "that of the solvent's reference equation",
    PropertySource.PENG_ROBINSON: "that of the Peng-Robinson equation, which is not the true one",
    PropertySource.MIXTURE: "that of Solvus's property_source 'mixture'",
    PropertySource.GIVEN: "that which came with its data; the smooth one is calculated instead",
}


class Export(NamedTuple):
    content: bytes
    filename: str
    media_type: str

    @property
    def warnings(self) -> list[str]:
        """As a figure and a report have. An export raises none."""
        return []


def export_parameter_set(record: Record, chosen: str) -> Export:
    """As csv, xlsx, python or matlab."""
    if chosen != "csv":
        declare_heavy()
    if chosen in _LANGUAGES:
        fit, (write, suffix) = _take_home(record), _LANGUAGES[chosen]
        return Export(write(fit).encode(), f"{fit.quantity}.{suffix}", "text/plain")
    tables, media_type = parameter_set_tables(record), "text/csv"
    if chosen == "xlsx":
        tables = replace(tables, free_sheets={"Formula": _formula_sheet(record)})
        media_type = XLSX_MEDIA_TYPE
    return Export(tables.content(chosen), f"{tables.filename}.{chosen}", media_type)


def _formula_sheet(record: Record) -> list[list[Cell]]:
    try:
        return formula_rows(_take_home(record))
    except SolvusError as error:
        return [[error.detail]]


def _take_home(record: Record) -> TakeHome:
    parameters = parameter_set_from(record)
    form, quantity = closed_form(parameters), parameters.model.kind.quantity
    smooth = smooth_property(parameters, form.solvent)
    limits = parameters.solvent_ranges[form.solvent]
    named = [quantity, *form.arguments, *limits]
    known = si_units(named)
    units = {it: known.get(it.partition(".")[0], "1") for it in named}
    notes = [*_origin(record, parameters), f"Solvent: {form.solvent}."]
    notes.append(f"Range: {_range_text(limits, units) or 'not stated'}.")
    if needed := parameters.model.solvent_property:
        notes.append(f"The {needed} that it takes is {_SOURCES[parameters.property_source]}.")
        notes.append(_smooth_text(needed, smooth, units))
    if unused := [it for it in form.arguments if it not in symbols_in(form.steps)]:
        notes.append(f"This model does not use the argument {' or '.join(unused)}.")
    notes += _cautions(record, parameters)
    values = {name: parameters.values[name] for name in parameters.model.parameter_names}
    examples = _examples(parameters, form.solvent, form.arguments, smooth)
    return TakeHome(quantity, form, values, limits, units, smooth, notes, examples)


def _origin(record: Record, parameters: ParameterSet) -> list[str]:
    document, model = record.document, parameters.model
    names = ", ".join(map(str, record.labels))
    notes = [
        f"Solute: {record.solute['name']}",
        f"Model: {model.name}, {document['provenance']['equation']}",
        f"Source of the model: {model.source}.",
        f"Parameter set: {record.id or 'not saved'}{f' ({names})' if names else ''}, by Solvus "
        f"{document['provenance']['versions']['solvus']}.",
    ]
    if statistics := document["statistics"]:
        notes.append(
            f"Fitted to {statistics['points']} points, with an average deviation of "
            f"{statistics['aard_percent']:.3g} %."
        )
    elif document["provenance"]["origin"] == "published":
        notes.append("The parameters were entered, not fitted.")
    if record.metadata:
        text = json.dumps(record.metadata, ensure_ascii=False)
        notes.append(
            f"Metadata: {text[:_LONGEST_METADATA]}{' ...' * (len(text) > _LONGEST_METADATA)}"
        )
    return notes


def _cautions(record: Record, parameters: ParameterSet) -> list[str]:
    notes = [f"Limits: {parameters.model.limits}"]
    notes += [parameters.caveat] if parameters.caveat not in (None, parameters.model.limits) else []
    curve = parameters.solute.sublimation
    if "sublimation_pressure" in parameters.model.solute_properties and curve:
        single = f"It holds at {curve.kelvin[0]:g} K only, where the sublimation pressure is known."
        notes += [] if curve.has_slope else [single]
    notes += [f"Warning {it['code']}: {it['detail']}" for it in record.document["warnings"]]
    return [*notes, "The formula gives no interval and no warning. Solvus's predictions do."]


def _range_text(limits: Range, units: dict[str, str]) -> str:
    return "; ".join(
        f"{name} {lowest:.6g} to {highest:.6g} {units[name]}".removesuffix(" 1")
        for name, (lowest, highest) in limits.items()
    )


def _smooth_text(name: str, smooth: SmoothProperty | None, units: dict[str, str]) -> str:
    if smooth is None:
        return (
            f"There is no smooth {name} here: that needs a known solvent with one cosolvent at "
            "most, and a range in one phase, clear of the critical point."
        )
    return (
        f"The smooth {name} has a largest error of {100 * smooth.largest_error:.2g} % within "
        f"{_range_text(smooth.range, units)}. Do not use it beyond."
    )


def _examples(
    parameters: ParameterSet, solvent: str, arguments: list[str], smooth: SmoothProperty | None
) -> dict[str, list[float]]:
    """Points across the middle isotherm, with the properties that a prediction would use."""
    limits = covered_range(parameters, solvent)
    at = {name: np.full(_EXAMPLE_ROWS, np.mean(it)) for name, it in limits.items()}
    lowest, highest = limits["pressure"]
    lowest = max(lowest, smooth.range["pressure"][0]) if smooth else lowest
    at["pressure"] = np.linspace(lowest, highest, _EXAMPLE_ROWS)
    at |= property_at(parameters, solvent, at)
    at |= {name: np.full(_EXAMPLE_ROWS, it) for name, it in _EXAMPLE_SOLUTE.items()}
    return {name: at[name].tolist() for name in arguments}
