"""Write answers: JSON straight from arrays, and points as JSON, CSV or one bare number."""

from collections.abc import Iterator, Mapping

import numpy as np
from fastapi import Response
from fastapi.responses import StreamingResponse

from solvus.answers.base import Answer, Json, as_json, fields_of
from solvus.api.cells import as_text, refuse_choices
from solvus.files.writers import XLSX_MEDIA_TYPE, as_csv
from solvus.limits import declare_heavy
from solvus.schemas.cells import Cell
from solvus.schemas.states import Format
from solvus.workflows.exports import Tables, listed_table
from solvus.workflows.points import Evaluation

WARNINGS_HEADER = "Solvus-Warnings"
NEXT_HEADER = "Solvus-Next"
_PIECE = 100_000
_IS_JSON = (b"content-type", b"application/json")


class _Json(Response):
    """Its headers are known, so they need not be searched for what is missing."""

    def __init__(self, body: bytes, status: int, headers: Mapping[str, str]) -> None:
        self.body, self.status_code, self.background = body, status, None
        self.raw_headers = []
        for name, value in headers.items():
            self.raw_headers.append((name.lower().encode(), value.encode("latin-1")))
        self.raw_headers += (b"content-length", b"%d" % len(body)), _IS_JSON


def json_response(
    content: object, status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    """NaN is written as null."""
    return _Json(as_json(content), status, headers or {})


def _json_pieces(content: Mapping[str, object]) -> Iterator[bytes]:
    """Written at once, a large answer would double the memory and hold up other requests."""
    for place, (name, value) in enumerate(content.items()):
        yield (b"," if place else b"{") + as_json(name) + b":"
        if isinstance(value, np.ndarray | list) and len(value):
            for start in range(0, len(value), _PIECE):
                yield (b"," if start else b"[") + as_json(value[start : start + _PIECE])[1:-1]
            yield b"]"
        else:
            yield as_json(value)
    yield b"}"


def points_response(
    answer: Evaluation, chosen: Format | None, cell: Cell | None = None
) -> Response:
    if cell and chosen is not Format.TEXT:
        refuse_choices(cell)
    if answer.errors and chosen is Format.TEXT:
        raise next(iter(answer.errors.values()))
    codes = ", ".join([notice.code for notice in answer.notices])
    headers = {WARNINGS_HEADER: codes} if codes else {}
    if chosen is Format.CSV:
        return Response(as_csv(answer.as_table()), 200, headers, "text/csv")
    if chosen is Format.XLSX:
        response = table_response(Tables("solvus", {"Data": answer.as_table()}), chosen)
        response.headers.update(headers)
        return response
    if chosen is Format.TEXT:
        return Response(as_text(answer, cell), 200, headers, "text/plain")
    if answer.is_batch and max(map(len, answer.columns.values())) > _PIECE:
        pieces = _json_pieces(answer.as_json())
        return StreamingResponse(pieces, 200, headers, "application/json")
    return json_response(answer.as_json(), 200, headers)


def list_response(listed: Answer | Json, chosen: str, name: str) -> Response:
    """Of an answer with `items`. A table has no room for the `next` page's cursor."""
    if chosen == "json":
        return json_response(listed)
    content = fields_of(listed) if isinstance(listed, Answer) else listed
    response = table_response(Tables(name, {"Data": listed_table(content["items"])}), chosen)
    if cursor := content.get("next"):
        response.headers[NEXT_HEADER] = cursor
    return response


def table_response(tables: Tables, chosen: str) -> Response:
    if chosen == Format.XLSX:
        declare_heavy()
    media_type = XLSX_MEDIA_TYPE if chosen == Format.XLSX else "text/csv"
    return file_response(tables.content(chosen), f"{tables.filename}.{chosen}", media_type)


def file_response(content: bytes, filename: str, media_type: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{filename}"'}
    return Response(content, 200, headers, media_type)
