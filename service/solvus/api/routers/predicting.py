"""The steps of a prediction, which solubility and diffusion share."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from fastapi import Response
from numpy.typing import NDArray

from solvus.api import documents
from solvus.api.responses import PointsAnswer, points_response
from solvus.api.routers.common import fetch
from solvus.api.schemas.constants import basis_sizes
from solvus.api.schemas.evaluating import Format, PredictionRequest
from solvus.api.schemas.saving import ConstantsRequest
from solvus.domain.arrays import Mask
from solvus.domain.catalog import find_model
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.fluids.conditions import PropertySource
from solvus.domain.model import Kind, Model
from solvus.domain.parameter_set import ParameterSet
from solvus.domain.predict import predict
from solvus.store.database import Database
from solvus.store.records import PARAMETER_SETS


def answer_prediction(
    kind: Kind, request: PredictionRequest, chosen: Format | None, database: Database
) -> Response:
    points = documents.points_from(request.columns())
    if request.parameter_set is None:
        model = find_model(str(request.model), kind)
        set_id, parameters = None, published_set(model, request, points.solvent.tolist())
    else:
        set_id, parameters = _stored_set(kind, request.parameter_set, database)
    result = predict(parameters, points)

    def flags(marked: Mask | None) -> NDArray[Any]:
        shown = np.full(len(points), None) if marked is None else marked.astype(object)
        shown[list(result.errors)] = None
        return shown

    outside = result.extrapolation
    answer = PointsAnswer(
        columns={
            "temperature": points.temperature,
            "pressure": points.pressure,
            **({"solvent": points.solvent} if kind is Kind.DIFFUSION else {}),
            **result.columns,
            "extrapolated": flags(outside.anywhere),
        },
        groups={"extrapolated_in": {name: flags(at) for name, at in outside.by_variable.items()}},
        is_batch=request.is_batch,
        errors=result.errors,
        notices=result.notices,
        about={
            "model": parameters.model.name,
            "parameter_set_id": set_id,
            "provenance": {
                "property_source": result.property_source,
                "versions": documents.library_versions(),
            },
        },
        text_column=kind.quantity,
    )
    return points_response(answer, chosen or request.format)


def published_set(
    model: Model, request: PredictionRequest | ConstantsRequest, solvents: Iterable[str]
) -> ParameterSet:
    """The constants that a request brings, in the model's own units."""
    solute = documents.solute_from(request.solute.document() if request.solute else {})
    model.check_solute(solute)
    basis = basis_sizes(request.basis.stated() if request.basis else {}, solute)
    stated_range = request.range.stated() if request.range else {}
    if model.kind is Kind.SOLUBILITY and "viscosity" in stated_range:
        detail = "A solubility model has no range of viscosity."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("range", "viscosity"))
    return ParameterSet(
        model,
        solute,
        model.from_basis(request.parameters or {}, basis),
        request.property_source or PropertySource.REFERENCE,
        range=stated_range,
        solvent_ranges=dict.fromkeys(solvents, stated_range),
    )


def _stored_set(kind: Kind, reference: str, database: Database) -> tuple[str, ParameterSet]:
    record = fetch(database, PARAMETER_SETS, reference, "parameter_set", arrays=False)
    stored_kind = record.content.document["kind"]
    if stored_kind != kind:
        detail = f"This is a {stored_kind} parameter set. Send it to /{stored_kind}/predict."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("parameter_set",))
    return record.id, documents.parameter_set_from(record.content.document)
