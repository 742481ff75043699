"""The stored form of datasets and parameter sets, to and from the domain's objects.

These documents are a storage format: a field may be added, but what is stored must keep reading.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvus.answers.base import Json
from solvus.answers.notices import warning_entries
from solvus.domain.analysis.family import Family
from solvus.domain.analysis.fit import Fit, standard_errors
from solvus.domain.analysis.intervals import spread_of_statistics
from solvus.domain.analysis.measurements import MEASURED_QUANTITIES, Measurements
from solvus.domain.catalog import find_model
from solvus.domain.fluids.conditions import COSOLVENT_PREFIX, PropertySource
from solvus.domain.fluids.cosolvent import Cosolvent
from solvus.domain.models.design import Design, Fractions, LowEdge
from solvus.domain.models.method_error import MethodError
from solvus.domain.models.model import Kind, Model
from solvus.domain.models.parameter import Values
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.ranges import Range, range_of
from solvus.domain.notices import Notice, WarningCode, merged
from solvus.domain.numerics.arrays import Floats
from solvus.domain.regression.objectives import COVARIANCE_METHODS
from solvus.domain.regression.spread import Spread
from solvus.domain.solutes.solute import Solute
from solvus.domain.solutes.sublimation import SublimationCurve
from solvus.store.columns import Definitions, fractions_in, points_from
from solvus.store.records import Record
from solvus.store.versions import library_versions
from solvus.units.dimensions import si_units

PER_POINT = ("measured", "fitted", "deviation_percent")


def solute_from(document: Json) -> Solute:
    properties = {name: value for name, value in document.items() if isinstance(value, float)}
    table, enthalpy = document.get("sublimation_pressure"), properties.get("sublimation_enthalpy")
    curve = table and SublimationCurve(**table, enthalpy=enthalpy)
    return Solute(properties, curve, document.get("smiles"))


def solute_with_sources(document: Json) -> Solute:
    """From the fields `solute` and `solute_sources`."""
    supplied = {name: it["value"] for name, it in document.get("solute_sources", {}).items()}
    return solute_from(supplied | document["solute"])


def _definitions_document(definitions: Definitions) -> Json:
    return {name: component.stated() for name, component in definitions.items()}


def definitions_from(document: Json) -> dict[str, Cosolvent]:
    return {name: Cosolvent(**it) for name, it in document.get("cosolvent_definitions", {}).items()}


def dataset_record(
    solute: Json,
    columns: Mapping[str, NDArray[Any]],
    metadata: Json,
    defined: Definitions | None = None,
) -> Record:
    quantity = next(name for name in columns if name in MEASURED_QUANTITIES)
    units = si_units([*columns, *solute])
    if "uncertainty" in columns:
        units["uncertainty"] = units[quantity]
    document = {
        "kind": str(MEASURED_QUANTITIES[quantity]),
        "solute": solute,
        "quantity": quantity,
        "points": len(columns[quantity]),
        "range": range_of({name: columns[name] for name in ("temperature", "pressure")}),
        "units": units,
        "metadata": metadata,
    }
    if own := {name: it for name, it in (defined or {}).items() if name in fractions_in(columns)}:
        document["cosolvent_definitions"] = _definitions_document(own)
    return Record(document, {"data": data_document(columns)})


def data_document(columns: Mapping[str, NDArray[Any]]) -> Json:
    def cells(column: NDArray[Any]) -> Any:
        has_gaps = column.dtype != object and np.isnan(column).any()
        return (np.where(np.isnan(column), np.array(None), column) if has_gaps else column).tolist()

    data = {
        name: cells(it) for name, it in columns.items() if not name.startswith(COSOLVENT_PREFIX)
    }
    if fractions := fractions_in(columns):
        data["cosolvents"] = {name: values.tolist() for name, values in fractions.items()}
    return data


def columns_from(dataset: Record) -> dict[str, NDArray[Any]]:
    data = dict(dataset.arrays["data"])
    data |= {COSOLVENT_PREFIX + name: it for name, it in data.pop("cosolvents", {}).items()}
    return {
        name: np.array(values, dtype=object if name == "solvent" else np.float64)
        for name, values in data.items()
    }


def measurements_from(dataset: Record, defined: Definitions | None = None) -> Measurements:
    """`defined` cosolvents come before the dataset's own."""
    columns, quantity = columns_from(dataset), dataset.document["quantity"]
    points = points_from(columns, definitions_from(dataset.document) | dict(defined or {}))
    uncertainty = columns.get("uncertainty", np.full(len(points), np.nan))
    return Measurements(points, quantity, columns[quantity], uncertainty)


def fit_record(
    result: Fit,
    fixed: Values,
    solute: Json,
    metadata: Json,
    dataset: Record,
    crossover: float | None,
) -> Record:
    """Here and below, `solute` holds the fields `solute` and `solute_sources`."""
    parameters = result.parameter_set
    provenance = {
        "origin": "fit",
        "objective": result.data.target.objective,
        "covariance_method": COVARIANCE_METHODS[result.data.target.objective],
    }
    document = _parameter_set_document(parameters, solute, provenance, result.notices, metadata)
    unit = document["units"][parameters.model.kind.quantity]
    document["units"] |= {"measured": unit, "fitted": unit}
    document |= {
        "standard_errors": result.standard_errors,
        "covariance": result.covariance,
        "fixed": fixed,
        "statistics": asdict(result.statistics),
        **result.details,
        "interval_model": _spread_document(parameters.spread, result.covariance),
        "design": parameters.design and asdict(parameters.design),
        "solvent_ranges": parameters.solvent_ranges if len(parameters.solvent_ranges) > 1 else {},
    }
    if parameters.model.kind is Kind.SOLUBILITY:
        document["crossover_pressure"], document["units"]["crossover_pressure"] = crossover, "Pa"
    measured = result.data.target.measured
    per_point = (measured, result.fitted, 100 * (result.fitted / measured - 1))
    arrays = dict(zip(PER_POINT, per_point, strict=True))
    return Record(document, arrays, dataset_id=dataset.id, dataset=dataset)


def _spread_document(spread: Spread | None, covariance: Floats | None) -> Json | None:
    """Its covariance is null when it is the set's own."""
    if spread is None:
        return None
    is_own = covariance is not None and np.array_equal(spread.covariance, covariance)
    return asdict(spread) | ({"covariance": None} if is_own else {})


def _spread_from(document: Json, model: Model) -> Spread | None:
    size = len(model.parameters)

    def matrix(rows: object) -> Floats:
        return np.array(rows, dtype=np.float64).reshape(size, size)

    if stored := document.get("interval_model"):
        covariance = (
            document["covariance"] if stored["covariance"] is None else stored["covariance"]
        )
        return Spread(**stored | {"covariance": matrix(covariance)})
    # A fit of the first storage format has no `interval_model` at all.
    statistics = document["statistics"]
    if "interval_model" in document or not (statistics and document["covariance"]):
        return None
    if (spare := statistics["degrees_of_freedom"]) < 1:
        return None
    slopes = np.array([it.slope(document["parameters"][it.name]) for it in model.parameters])
    noise = statistics["rms_deviation_percent"] / 100 * (statistics["points"] / spare) ** 0.5
    covariance = matrix(document["covariance"]) / np.outer(slopes, slopes)
    return spread_of_statistics(model.kind, covariance, noise, spare)


def _design_from(stored: Json) -> Design:
    return Design(
        tuple(stored["values"]),
        stored["ranges"],
        {name: Fractions(**it) for name, it in stored["fractions"].items()},
        {name: LowEdge(**it) for name, it in stored["low_edges"].items()},
    )


def published_record(
    parameters: ParameterSet,
    printed: Values,
    basis: Mapping[str, str],
    notices: list[Notice],
    solute: Json,
    metadata: Json,
) -> Record:
    provenance = {
        "origin": "published",
        "basis": {**parameters.model.basis, **basis},
        "published_parameters": printed,
    }
    document = _parameter_set_document(parameters, solute, provenance, notices, metadata)
    return Record(document, dict.fromkeys(PER_POINT))


def family_record(
    family: Family, name: str, fits: Sequence[Record], metadata: Json | None
) -> Record:
    parameters = family.parameter_set
    provenance = {"origin": "family", "covariance_method": "least_squares"}
    notices = [Notice(WarningCode.ROUGH_ESTIMATE, str(parameters.caveat))]
    solute = {"solute": {"name": name}, "solute_sources": {}}
    document = _parameter_set_document(parameters, solute, provenance, notices, metadata or {})
    members = [{"parameter_set_id": it.id, "solute": it.solute["name"]} for it in fits]
    free = family.covariance.diagonal() > 0
    document |= {
        "standard_errors": standard_errors(parameters.model, family.covariance, free),
        "covariance": family.covariance,
        "fixed": {"beta": parameters.values["beta"]},
        "members": [it | asdict(row) for it, row in zip(members, family.members, strict=True)],
    }
    return Record(document, dict.fromkeys(PER_POINT))


def _parameter_set_document(
    parameters: ParameterSet, solute: Json, provenance: Json, notices: list[Notice], metadata: Json
) -> Json:
    model = parameters.model
    derived = model.derive(parameters.values, parameters.solute)
    return {
        "kind": str(model.kind),
        "model": model.name,
        **({"model_revision": model.revision} if model.revision > 1 else {}),
        **solute,
        "parameters": parameters.values,
        **derived,
        "parameter_units": {parameter.name: parameter.unit for parameter in model.parameters},
        "parameter_order": model.parameter_names,
        "standard_errors": dict.fromkeys(model.parameter_names),
        "covariance": None,
        "fixed": {},
        "undetermined": parameters.undetermined,
        "statistics": None,
        "range": parameters.range,
        "solvents": list(parameters.solvent_ranges),
        "solvent_ranges": {},
        "cosolvents": parameters.cosolvents,
        "cosolvent_definitions": _definitions_document(parameters.cosolvent_definitions),
        "caveat": parameters.caveat,
        **({"method_error": asdict(parameters.method_error)} if parameters.method_error else {}),
        "units": si_units(
            [
                model.kind.quantity,
                *parameters.range,
                *solute["solute"],
                *solute["solute_sources"],
                *derived,
            ]
        ),
        "provenance": {
            **provenance,
            "equation": model.equation,
            "property_source": parameters.property_source,
            "versions": library_versions(),
        },
        "warnings": warning_entries(merged(notices)),
        "metadata": metadata,
    }


def parameter_set_from(record: Record) -> ParameterSet:
    document = record.document
    overall: Range = document["range"]
    model = find_model(document["model"]).as_of(document.get("model_revision") or 1)
    model = model.with_options(document["parameters"])
    return ParameterSet(
        model,
        solute_with_sources(document),
        document["parameters"],
        PropertySource(document["provenance"]["property_source"]),
        range=overall,
        solvent_ranges=document["solvent_ranges"] or dict.fromkeys(document["solvents"], overall),
        undetermined=tuple(document["undetermined"]),
        cosolvents=tuple(document.get("cosolvents", ())),
        cosolvent_definitions=definitions_from(document),
        caveat=document.get("caveat"),
        method_error=MethodError(**stored) if (stored := document.get("method_error")) else None,
        spread=_spread_from(document, model),
        design=_design_from(document["design"]) if document.get("design") else None,
    )
