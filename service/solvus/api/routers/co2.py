"""Properties of CO2."""

from typing import Annotated

from fastapi import APIRouter, Body, Request, Response

from solvus.api import examples
from solvus.api.documents import library_versions
from solvus.api.query import documented, read_query
from solvus.api.responses import PointsAnswer, points_response
from solvus.api.routers.common import OTHER_FORMATS
from solvus.api.schemas.answers import State
from solvus.api.schemas.evaluating import Format, FormatChoice, StateRequest
from solvus.domain.fluids.co2 import PROPERTIES, SOURCES, co2_states
from solvus.domain.fluids.conditions import PropertySource

router = APIRouter(prefix="/co2", tags=["CO2"], responses=OTHER_FORMATS)


@router.get(
    "/state", response_model=State, openapi_extra=documented(StateRequest, examples.STATE_QUERY)
)
def get_co2_state(request: Request) -> Response:
    """The state of CO2 from any two state variables. Repeat a key for a batch."""
    return _answer(read_query(request, StateRequest), None)


@router.post("/state", response_model=State, openapi_extra=documented(FormatChoice, {}))
def post_co2_state(
    body: Annotated[StateRequest, Body(openapi_examples=examples.STATE)], request: Request
) -> Response:
    """The state of CO2 from any two state variables, each a single value or a list."""
    return _answer(body, read_query(request, FormatChoice).format)


def _answer(request: StateRequest, chosen: Format | None) -> Response:
    properties = request.properties or PROPERTIES
    states = co2_states(request.columns(), properties)
    provenance = {"property_source": PropertySource.REFERENCE, **SOURCES}
    answer = PointsAnswer(
        states.columns,
        request.is_batch,
        states.errors,
        states.notices,
        about={"provenance": provenance | {"versions": library_versions()}},
        text_column=properties[0] if len(properties) == 1 else None,
    )
    return points_response(answer, chosen or request.format)
