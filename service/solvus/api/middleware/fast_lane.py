"""Answer the commonest request, one ordinary point, before the framework sees it.

Simulators call in loops, and routing and validation cost several times what the physics does. The
lane skips only those: it calls the workflow that the route calls. Any request that is not plainly
of this kind, and any that is refused, goes on to its route.
"""

from urllib.parse import unquote_plus

import orjson
from fastapi import Response
from starlette.types import Scope

from solvus.answers.base import Json
from solvus.api.middleware.arrival import HEADERS, PATH
from solvus.api.responses import points_response
from solvus.domain.errors import SolvusError
from solvus.domain.fluids.co2 import PROPERTIES
from solvus.domain.fluids.conditions import Points
from solvus.domain.fluids.mixture import BOUNDARY
from solvus.domain.models.model import Kind
from solvus.domain.numerics.arrays import number
from solvus.limits import Limits
from solvus.schemas.base import read_text
from solvus.schemas.evaluating import DEFAULT_CONFIDENCE
from solvus.schemas.quantities import read_number
from solvus.schemas.states import Format, read_properties
from solvus.store.set_cache import if_fresh
from solvus.units.dimensions import PRESSURE, TEMPERATURE, Dimension
from solvus.units.reading import require_conversion
from solvus.workflows.predicting import predict_at
from solvus.workflows.sources import Source, named_source, stored_source
from solvus.workflows.states import pure_state

_STATE, _SOLUBILITY = "/co2/state", "/solubility/predict"
_FIELDS = {
    _STATE: {"temperature", "pressure", "format", "properties"},
    _SOLUBILITY: {"temperature", "pressure", "format", "parameter_set", "solute"},
}
_LONGEST_QUERY = 1000
_FORMATS = {"json": Format.JSON, "text": Format.TEXT}


def answer(scope: Scope, body: bytes, limits: Limits) -> Response | None:
    """None if the request is for its route."""
    if (known := _FIELDS.get(path := scope[PATH])) is None:
        return None
    try:
        fields = _fields(scope, body)
        if not fields.keys() <= known:
            return None
        temperature = _number(fields["temperature"], TEMPERATURE)
        pressure = _number(fields["pressure"], PRESSURE)
        if path == _STATE:
            asked = read_properties(fields["properties"]) if "properties" in fields else PROPERTIES
            if BOUNDARY in asked:
                return None
            given = {"temperature": number(temperature), "pressure": number(pressure)}
            result = pure_state(given, asked, is_batch=False)
        elif source := _source(scope, fields, limits):
            points = Points.one_in_co2(temperature, pressure)
            result = predict_at(source, points, DEFAULT_CONFIDENCE, is_batch=False)
        else:
            return None
        return points_response(result, _FORMATS[fields.get("format", "json")])
    except (SolvusError, ValueError, KeyError, TypeError):
        return None  # The route says what is wrong.


def _fields(scope: Scope, body: bytes) -> Json:
    """Raises ValueError unless they come as one short query, or as one object of JSON."""
    method, query = scope["method"], scope["query_string"]
    if method == "GET" and len(query) <= _LONGEST_QUERY:
        fields, parts = {}, query.decode("ascii").split("&")
        for part in parts:
            name, _, value = part.partition("=")
            fields[name] = unquote_plus(value) if "%" in value or "+" in value else value
        if len(fields) == len(parts):
            return fields
    elif method == "POST" and not query:
        is_json = scope[HEADERS].get(b"content-type") == b"application/json"
        if is_json and isinstance(sent := orjson.loads(body), dict):
            return sent
    raise ValueError("not plain")


def _source(scope: Scope, fields: Json, limits: Limits) -> Source | None:
    """None for a set that is not at hand: reading it would hold up every other request."""
    if "parameter_set" not in fields:
        return named_source(read_text(fields["solute"], limits.max_text_length))
    prepared = "solute" not in fields and if_fresh(
        scope["app"].state["database"], fields["parameter_set"]
    )
    return stored_source(Kind.SOLUBILITY, *prepared, {}) if prepared else None


def _number(raw: object, dimension: Dimension) -> float:
    """Raises ValueError unless it is one value, well clear of any slip of unit."""
    value, unit = read_number(raw)
    if unit is not None:
        value = float(require_conversion(unit, dimension).to_si(number(value)))
    if not (220 if dimension is TEMPERATURE else 1e4) < value < 1e9:
        raise ValueError("not ordinary")
    return value
