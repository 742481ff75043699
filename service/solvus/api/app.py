"""The app factory."""

import os
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from typing import Any

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi.routing import APIRoute
from fastapi_offline import FastAPIOffline

from solvus import __version__
from solvus.answers.documented import model_of
from solvus.api import problems
from solvus.api.as_text import with_text_addresses
from solvus.api.metrics import Metrics
from solvus.api.middleware.access import SECURITY_SCHEMES, Access
from solvus.api.middleware.admission import Admission
from solvus.api.middleware.arrival import Arrival
from solvus.api.middleware.idempotency import Idempotency
from solvus.api.middleware.lingering import Lingering
from solvus.api.middleware.observer import ID_HEADER, Observer
from solvus.api.middleware.parts import Parts
from solvus.api.responses import NEXT_HEADER, WARNINGS_HEADER
from solvus.api.routers import (
    co2,
    curves,
    datasets,
    figures,
    library,
    models,
    parameter_sets,
    process,
    reports,
    service,
    workbench,
)
from solvus.api.writing import REPLAYED_HEADER, document_key
from solvus.schemas.problems import Problem
from solvus.settings import Settings, items_of
from solvus.store.database import Database
from solvus.store.migrate import migrate_now_or_on_return
from solvus.units.reading import load_registry

_DESCRIPTION = """\
Properties of CO2, and fits and predictions of solubility and diffusion in it.

A quantity is a bare number or list in SI, `{"value": 150, "unit": "bar"}`, or text such as
`"40 °C"`. Answers are in SI, with a `units` map. In a batch, a point that cannot be computed is
`null` and has an entry in `errors`.
"""
# Its list of schemas is folded, since drawing that delays the page.
_SWAGGER_UI = {"validatorUrl": None, "tryItOutEnabled": True, "defaultModelsExpandDepth": 0}
_ERROR_STATUSES = {"4XX": "The request is refused.", "5XX": "The service or its database failed."}
_OWN_HEADERS = (ID_HEADER, REPLAYED_HEADER, WARNINGS_HEADER, NEXT_HEADER, problems.CODE_HEADER)
_ROUTERS = (
    co2.router,
    models.solubility,
    models.diffusion,
    curves.router,
    process.router,
    library.router,
    datasets.router,
    # A name may hold slashes, so `/{id}` would take `/{id}/plot` for one.
    figures.router,
    reports.router,
    parameter_sets.router,
    service.router,
    workbench.router,
)


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or Settings()
    url = settings.database_url.get_secret_value()

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        app.state.database = database = Database(url, settings.database_timeout_seconds)
        migrate_now_or_on_return(database)
        # Slow to load, so not on the first request; and not before the worker is ready.
        threading.Thread(target=load_registry, daemon=True).start()
        yield
        database.close()

    # FastAPI would search for an OpenTelemetry provider at every request. Variables set one up.
    is_traced = any("OTEL_" in name for name in os.environ)
    app = FastAPIOffline(
        title="Solvus",
        version=__version__,
        description=_DESCRIPTION,
        lifespan=lifespan,
        telemetry=dict.fromkeys(("tracing", "metrics", "logs"), is_traced),
        servers=[{"url": settings.root_path or "/"}],
        redoc_url=None,  # ReDoc fetches its logo from a CDN.
        swagger_ui_parameters=_SWAGGER_UI,
        generate_unique_id_function=lambda route: route.name,
        responses={
            status: {"model": model_of(Problem), "description": description}
            for status, description in _ERROR_STATUSES.items()
        },
    )
    problems.install(app)
    for router in _ROUTERS:
        app.include_router(router)
    _add_middleware(app, settings)
    # The document is built when it is first asked for, which keeps a start short.
    build = app.openapi
    app.openapi = cache(lambda: _completed(build()))  # type: ignore[method-assign]
    return app


def _add_middleware(app: FastAPI, settings: Settings) -> None:
    """A request meets them in the opposite order."""
    app.state.metrics = metrics = Metrics()
    app.add_middleware(Idempotency, hours=settings.idempotency_hours)
    app.add_middleware(Admission, settings=settings, metrics=metrics)
    app.add_middleware(Access, settings=settings)
    if origins := items_of(settings.cors_origins):
        app.add_middleware(
            CORSMiddleware,
            allow_origins=origins,
            allow_methods=["GET", "HEAD", "POST", "DELETE"],
            allow_headers=["Authorization", "X-API-Key", "Idempotency-Key", ID_HEADER],
            expose_headers=["Content-Disposition", "Location", "Retry-After", *_OWN_HEADERS],
        )
    app.add_middleware(Parts)
    app.add_middleware(Observer, metrics=metrics)
    routes = [it for router in _ROUTERS for it in router.routes if isinstance(it, APIRoute)]
    app.add_middleware(Arrival, routes=routes, prefix=settings.root_path)
    app.add_middleware(Lingering)


def _completed(document: dict[str, Any]) -> dict[str, Any]:
    document["components"]["securitySchemes"] = SECURITY_SCHEMES
    document["security"] = [{}, *({name: []} for name in SECURITY_SCHEMES)]
    # FastAPI files every response model under its route's own media type.
    for operations in document["paths"].values():
        for operation in operations.values():
            document_key(operation)
            for status in _ERROR_STATUSES:
                refusal = operation["responses"][status]
                refusal["content"] = {problems.MEDIA_TYPE: next(iter(refusal["content"].values()))}
    document["paths"] = with_text_addresses(document["paths"])
    return document
