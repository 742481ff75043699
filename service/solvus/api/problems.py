"""The one place where errors become HTTP."""

import json
import traceback

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import ValidationError
from starlette.exceptions import HTTPException

from solvus.domain.errors import ErrorCode, SolvusError, quoted, suggestion
from solvus.schemas.problems import InvalidRequestError, in_our_words, problem_of

MEDIA_TYPE = "application/problem+json"
CODE_HEADER = "Solvus-Error"
_HEADERS = {
    401: {"WWW-Authenticate": "Bearer"},
    408: {"Connection": "close"},
    503: {"Retry-After": "5"},
}


def install(app: FastAPI) -> None:
    for kind in (SolvusError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _answer)


async def _answer(request: Request, failure: Exception) -> Response:
    _release(failure)
    match failure:
        case SolvusError():
            return problem(failure)
        case RequestValidationError():
            # The first part of a place is "body" or "path".
            errors = [in_our_words(it, tuple(it["loc"][1:])) for it in failure.errors()]
            return problem(InvalidRequestError(errors))
        case HTTPException(status_code=400):
            detail = "The body is not JSON that can be read: it must be UTF-8."
            return problem(SolvusError(ErrorCode.MALFORMED_JSON, detail))
        case HTTPException(status_code=404 | 405):
            return _wrong_route(request, failure.status_code)
    raise failure


def own_fault(failure: Exception) -> Response:
    """The caller learns nothing of the inside."""
    _release(failure)
    detail = "Solvus failed on this request through a fault of its own. Its log has the cause."
    return problem(SolvusError(ErrorCode.INTERNAL_ERROR, detail))


def _release(failure: BaseException | None) -> None:
    """An error and its frames hold each other, and so would keep a large request in memory."""
    while failure is not None:
        traceback.clear_frames(failure.__traceback__)
        if isinstance(failure, RequestValidationError | ValidationError):
            for error in failure.errors():
                if isinstance(cause := error.get("ctx", {}).get("error"), BaseException):
                    cause.__traceback__ = cause.__context__ = None
        failure = failure.__context__


def problem(refusal: SolvusError, allow: str | None = None) -> Response:
    body = problem_of(refusal)
    status = body["status"]
    headers = {CODE_HEADER: refusal.code} | (
        {"Allow": allow} if allow else _HEADERS.get(status, {})
    )
    # The standard encoder, since a refused text may hold what orjson cannot write.
    content = json.dumps(body, ensure_ascii=False).encode(errors="replace")
    return Response(content, status, headers, MEDIA_TYPE)


def _wrong_route(request: Request, status: int) -> Response:
    path = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
    routes = request.app.openapi()["paths"]
    if status == 404:
        detail = f"There is no route {quoted(path)}.{suggestion(path, routes)} /docs lists them."
        return problem(SolvusError(ErrorCode.NOT_FOUND, detail))
    methods = routes.get(path) or routes.get(f"/{path.split('/')[1]}/{{id}}", ["get"])
    allowed = ", ".join(sorted([*methods, *["head"] * ("get" in methods)])).upper()
    detail = f"This route takes {allowed}, not {request.method}."
    return problem(SolvusError(ErrorCode.METHOD_NOT_ALLOWED, detail), allowed)
