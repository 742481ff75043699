"""The steps of a fit, which solubility and diffusion share."""

from fastapi import Response

from solvus.api import documents
from solvus.api.responses import json_response
from solvus.api.routers.common import fetch, saved_response
from solvus.api.schemas.saving import FitRequest
from solvus.domain.catalog import find_model
from solvus.domain.errors import ErrorCode, SolvusError, quoted
from solvus.domain.fit import fit
from solvus.domain.model import Kind
from solvus.store.collection import Content, Json
from solvus.store.database import Database
from solvus.store.records import DATASETS, add_dataset, save_parameter_set
from solvus.store.search import solute_key


def answer_fit(kind: Kind, request: FitRequest, database: Database) -> Response:
    model = find_model(request.model, kind)
    dataset_id, dataset = _dataset(request, database)
    solute = _solute(request, dataset)
    fixed = request.fixed or {}
    result = fit(
        model,
        documents.solute_from(solute),
        documents.measurements_from(dataset),
        request.objective,
        fixed,
        request.property_source,
    )
    metadata = dataset.document["metadata"] if request.metadata is None else request.metadata
    content = documents.fit_content(result, request.objective, fixed, solute, metadata)
    if not request.save:
        return json_response(documents.unsaved_answer(content, dataset_id))
    with database.transaction(write=True) as connection:
        dataset_id = dataset_id or add_dataset(connection, dataset)[0]
        record = save_parameter_set(connection, content, request.name, dataset_id)
    return saved_response(record, "parameter-sets")


def _dataset(request: FitRequest, database: Database) -> tuple[str | None, Content]:
    if request.data is not None and request.solute is not None:
        solute, metadata = request.solute.document(), request.metadata or {}
        return None, documents.dataset_content(solute, request.data.columns, metadata)
    stored = fetch(database, DATASETS, str(request.dataset), "dataset")
    return stored.id, stored.content


def _solute(request: FitRequest, dataset: Content) -> Json:
    """The dataset's solute, with what the request adds to it."""
    stored: Json = dataset.document["solute"]
    if request.solute is None:
        return stored
    if solute_key(request.solute.name) != solute_key(stored["name"]):
        detail = f"The dataset is of {quoted(stored['name'])}, not {quoted(request.solute.name)}."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("solute", "name"))
    return stored | request.solute.document()
