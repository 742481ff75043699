"""Predict a solubility or a diffusivity: of one solute, or of several solids together."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvus.answers.notices import warnings_of
from solvus.answers.points import MixedSolid, MixturePrediction
from solvus.domain.analysis import predict as analysis
from solvus.domain.analysis.derivatives import prediction_derivatives
from solvus.domain.errors import SolvusError
from solvus.domain.fluids.co2_pressure import co2_pressure
from solvus.domain.fluids.conditions import Points, PropertySource
from solvus.domain.models.model import Kind
from solvus.domain.notices import merged
from solvus.domain.numerics.arrays import Mask, as_column
from solvus.domain.solubility.mixed_solids import mix
from solvus.schemas.cosolvents import as_columns
from solvus.schemas.evaluating import MixtureRequest, PredictionRequest
from solvus.store.columns import points_from
from solvus.store.records import Store
from solvus.store.versions import library_versions
from solvus.workflows.points import Evaluation, units_of
from solvus.workflows.sources import Source, find_source

_BOUNDS = ("lower", "upper")
_BY_MASS_TOO = (*_BOUNDS, "concentration", "mass_ratio")


def predict(kind: Kind, request: PredictionRequest, store: Store) -> Evaluation:
    columns = request.columns()
    if "pressure" not in columns:
        return _predict_at_density(kind, request, store)
    points = points_from(columns)
    source = find_source(kind, request, points, store)
    return predict_at(source, points, request.confidence, request.is_batch, request.derivatives)


def _predict_at_density(kind: Kind, request: PredictionRequest, store: Store) -> Evaluation:
    """The density fixes the state, and the set then takes its own from where it always does."""
    columns = request.columns()
    pressure, errors = co2_pressure(columns["temperature"], columns["density"])
    if errors and not request.is_batch:
        raise errors[0]
    points = points_from(columns | {"pressure": pressure})
    source = find_source(kind, request, points, store)
    if source.parameters.property_source is not PropertySource.GIVEN:
        points = replace(points, given={n: it for n, it in points.given.items() if n != "density"})
    found = predict_at(source, points, request.confidence, request.is_batch, request.derivatives)
    return replace(found, errors=found.errors | errors)


def predict_mixture(request: MixtureRequest, store: Store) -> MixturePrediction:
    """Each solid from its own binary parameters."""
    points, solids = points_from(request.columns()), []
    for index, solid in enumerate(request.parameter_sets):
        try:
            source = find_source(Kind.SOLUBILITY, solid, points, store)
            solids.append(predict_at(source, points, request.confidence, request.is_batch))
        except SolvusError as error:
            raise error.at("parameter_sets", index, *error.loc) from None
    total, shares, notices = mix(np.array([solid.columns["mole_fraction"] for solid in solids]))
    point = slice(None) if request.is_batch else 0
    return MixturePrediction(
        solids=[MixedSolid(**it.as_json(), share=shares[i, point]) for i, it in enumerate(solids)],
        total_mole_fraction=total[point],
        units={"total_mole_fraction": "mol/mol", "share": "1"},
        warnings=warnings_of(notices),
    )


def predict_at(
    source: Source, points: Points, confidence: float, is_batch: bool, derivatives: bool = False
) -> Evaluation:
    parameters, kind = source.parameters, source.parameters.model.kind
    result = analysis.predict(parameters, points, confidence)
    at, fractions = result.conditions, points.blend.fractions
    anywhere, by_variable = result.extrapolation.anywhere, result.extrapolation.by_variable
    if anywhere is None or result.errors:
        anywhere = _unjudged_as_none(anywhere, result)
        by_variable = {name: _unjudged_as_none(it, result) for name, it in by_variable.items()}
    columns: dict[str, NDArray[Any]] = {"temperature": at.temperature, "pressure": at.pressure}
    if kind is Kind.DIFFUSION:
        columns["solvent"] = points.solvent
    columns |= result.columns
    columns["extrapolated"] = anywhere
    fields = (*columns, *(as_columns(fractions) if fractions else ()), *source.solute_fields)
    reason = None if parameters.has_interval else parameters.why_no_interval
    found = Evaluation(
        columns,
        fractions,
        units_of(fields, kind.quantity),
        is_batch,
        result.errors,
        merged([*result.notices, *source.notices]) if source.notices else result.notices,
        about={
            **source.described,
            **result.details,
            "interval": {"confidence": confidence, "reason": reason},
            "provenance": {
                "property_source": result.property_source,
                "versions": library_versions(),
            },
        },
        text_column=kind.quantity,
        groups={"extrapolated_in": by_variable},
        last_in_csv=_BY_MASS_TOO if "molar_mass" in source.solute_sources else _BOUNDS,
        labels={"solute": source.solute.get("name", "")},
    )
    if not derivatives:
        return found
    slopes = prediction_derivatives(parameters, points, result)
    return found.with_derivatives(slopes, found.units[kind.quantity])


def _unjudged_as_none(marked: Mask | None, result: analysis.Prediction) -> NDArray[Any]:
    """Extrapolation cannot be judged with no range, or at a point that failed."""
    size = result.conditions.temperature.size
    shown = np.full(size, None) if marked is None else as_column(marked).astype(object)
    shown[list(result.errors)] = None
    return shown if result.conditions.temperature.ndim else shown[0]
