"""The stored form of datasets and parameter sets, to and from the domain's objects.

These documents are a storage format: a field may be added, but what is stored must keep reading.
"""

from collections.abc import Mapping
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvus.api.responses import warning_entries
from solvus.api.schemas.dimensions import si_units
from solvus.domain.catalog import find_model
from solvus.domain.fit import Fit
from solvus.domain.fitting.regression import COVARIANCE_METHODS, Objective
from solvus.domain.fluids.conditions import Points, PropertySource, SolventProperty
from solvus.domain.fluids.solvents import CO2_NAME
from solvus.domain.measurements import MEASURED_QUANTITIES, Measurements
from solvus.domain.model import Values
from solvus.domain.notices import Notice
from solvus.domain.parameter_set import ParameterSet
from solvus.domain.ranges import Range, range_of
from solvus.domain.solute import Solute
from solvus.store.collection import Content, Json, Record

_SOLVENT_PROPERTIES: tuple[SolventProperty, ...] = ("density", "viscosity")
_PER_POINT = ("measured", "fitted", "deviation_percent")


@cache
def library_versions() -> dict[str, str]:
    return {name: version(name) for name in ("solvus", "coolprop", "numpy", "scipy")}


def solute_from(document: Json) -> Solute:
    return Solute({name: value for name, value in document.items() if isinstance(value, float)})


def points_from(columns: Mapping[str, NDArray[Any]]) -> Points:
    temperature = columns["temperature"]
    return Points(
        temperature,
        columns["pressure"],
        columns.get("solvent", np.full(len(temperature), CO2_NAME, dtype=object)),
        {name: columns[name] for name in _SOLVENT_PROPERTIES if name in columns},
    )


def dataset_content(solute: Json, columns: Mapping[str, NDArray[Any]], metadata: Json) -> Content:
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
    return Content(document, {"data": {name: c.tolist() for name, c in columns.items()}})


def measurements_from(dataset: Content) -> Measurements:
    columns = {
        name: np.array(values, dtype=object if name == "solvent" else np.float64)
        for name, values in dataset.arrays["data"].items()
    }
    quantity = dataset.document["quantity"]
    uncertainty = columns.get("uncertainty", np.full(len(columns[quantity]), np.nan))
    return Measurements(points_from(columns), quantity, columns[quantity], uncertainty)


def fit_content(
    result: Fit, objective: Objective, fixed: Values, solute: Json, metadata: Json
) -> Content:
    parameters = result.parameter_set
    provenance = {
        "origin": "fit",
        "objective": objective,
        "covariance_method": COVARIANCE_METHODS[objective],
    }
    document = _parameter_set_document(parameters, solute, provenance, result.notices, metadata)
    unit = document["units"][parameters.model.kind.quantity]
    document["units"] |= {"measured": unit, "fitted": unit}
    document |= {
        "standard_errors": result.standard_errors,
        "covariance": result.covariance,
        "fixed": fixed,
        "statistics": asdict(result.statistics),
        "solvent_ranges": parameters.solvent_ranges if len(parameters.solvent_ranges) > 1 else {},
    }
    per_point = (result.measured, result.fitted, 100 * (result.fitted / result.measured - 1))
    return Content(document, dict(zip(_PER_POINT, per_point, strict=True)))


def published_content(
    parameters: ParameterSet,
    printed: Values,
    basis: Mapping[str, str],
    notices: list[Notice],
    solute: Json,
    metadata: Json,
) -> Content:
    provenance = {
        "origin": "published",
        "basis": {**parameters.model.basis, **basis},
        "published_parameters": printed,
    }
    document = _parameter_set_document(parameters, solute, provenance, notices, metadata)
    return Content(document, dict.fromkeys(_PER_POINT))


def _parameter_set_document(
    parameters: ParameterSet, solute: Json, provenance: Json, notices: list[Notice], metadata: Json
) -> Json:
    model = parameters.model
    return {
        "kind": str(model.kind),
        "model": model.name,
        "solute": solute,
        "parameters": parameters.values,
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
        "units": si_units([model.kind.quantity, *parameters.range, *solute]),
        "provenance": {
            **provenance,
            "equation": model.equation,
            "property_source": parameters.property_source,
            "versions": library_versions(),
        },
        "warnings": warning_entries(notices),
        "metadata": metadata,
    }


def parameter_set_from(document: Json) -> ParameterSet:
    overall: Range = document["range"]
    return ParameterSet(
        find_model(document["model"]),
        solute_from(document["solute"]),
        document["parameters"],
        PropertySource(document["provenance"]["property_source"]),
        range=overall,
        solvent_ranges=document["solvent_ranges"] or dict.fromkeys(document["solvents"], overall),
        undetermined=tuple(document["undetermined"]),
    )


def record_answer(record: Record) -> Json:
    label = record.labels[0] if record.labels else None
    answer = {
        "id": record.id,
        "name": label.name if label else None,
        "version": label.version if label else None,
        "names": [str(label) for label in record.labels],
        "created_at": record.created_at,
    }
    if "model" in record.content.document:
        answer["dataset_id"] = record.dataset_id
    return answer | record.content.document | record.content.arrays


def unsaved_answer(content: Content, dataset_id: str | None) -> Json:
    identity: Json = {"id": None, "name": None, "version": None, "names": [], "created_at": None}
    return identity | {"dataset_id": dataset_id} | content.document | content.arrays
