"""The app factory."""

import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from typing import Any

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline

from solvus import __version__
from solvus.api import problems
from solvus.api.access import SECURITY_SCHEMES, Access, QueryKey
from solvus.api.body_limit import BodyLimit
from solvus.api.fast_lane import FastLane
from solvus.api.responses import WARNINGS_HEADER
from solvus.api.routers import (
    co2,
    correlations,
    curves,
    datasets,
    figures,
    importing,
    library,
    parameter_sets,
    service,
    solids,
    workbench,
)
from solvus.api.schemas.answers import Problem
from solvus.api.schemas.units import load_registry
from solvus.settings import Settings, items_of
from solvus.store.database import Database
from solvus.store.migrate import migrate

_DESCRIPTION = """\
Properties of CO2, and fits and predictions of solubility and diffusion in it.

A quantity is a bare number or list in SI, `{"value": 150, "unit": "bar"}`, or text such as
`"40 °C"`. Answers are in SI, with a `units` map. In a batch, a point that cannot be computed is
`null` and has an entry in `errors`.
"""
_ERROR_STATUSES = {"4XX": "The request is refused.", "5XX": "The service or its database failed."}


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or Settings()
    url = settings.database_url

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        app.state.database = database = Database(url.get_secret_value())
        migrate(database)
        # Slow to load, so not on the first request; and not before the worker is ready.
        threading.Thread(target=load_registry, daemon=True).start()
        yield
        database.close()

    app = FastAPIOffline(
        title="Solvus",
        version=__version__,
        description=_DESCRIPTION,
        lifespan=lifespan,
        redoc_url=None,  # ReDoc fetches its logo from a CDN.
        swagger_ui_parameters={"validatorUrl": None, "tryItOutEnabled": True},
        generate_unique_id_function=lambda route: route.name,
        responses={
            status: {"model": Problem, "description": description}
            for status, description in _ERROR_STATUSES.items()
        },
    )
    problems.install(app)
    app.include_router(co2.router)
    app.include_router(correlations.solubility)
    app.include_router(solids.router)
    app.include_router(correlations.diffusion)
    app.include_router(curves.router)
    app.include_router(library.router)
    app.include_router(importing.router)
    app.include_router(datasets.router)
    # A name may hold slashes, so `/{id}` would take `/{id}/plot` for one.
    app.include_router(figures.router)
    app.include_router(parameter_sets.router)
    app.include_router(service.router)
    app.include_router(workbench.router)
    _add_middleware(app, settings)
    # The document is built when it is first asked for, which keeps a start short.
    build = app.openapi
    app.openapi = cache(lambda: _completed(build()))  # type: ignore[method-assign]
    return app


def _add_middleware(app: FastAPI, settings: Settings) -> None:
    """A request meets them in the opposite order."""
    app.add_middleware(FastLane)
    app.add_middleware(BodyLimit, most_bytes=settings.max_body_bytes)
    app.add_middleware(Access, settings=settings)
    if origins := items_of(settings.cors_origins):
        app.add_middleware(
            CORSMiddleware,
            allow_origins=origins,
            allow_methods=["GET", "POST", "DELETE"],
            allow_headers=["Authorization", "X-API-Key"],
            expose_headers=["Content-Disposition", "Location", "Retry-After", WARNINGS_HEADER],
        )
    app.add_middleware(QueryKey)


def _completed(document: dict[str, Any]) -> dict[str, Any]:
    document["components"]["securitySchemes"] = SECURITY_SCHEMES
    document["security"] = [{}, *({name: []} for name in SECURITY_SCHEMES)]
    # FastAPI files every response model under application/json.
    for operations in document["paths"].values():
        for operation in operations.values():
            for status in _ERROR_STATUSES:
                content = operation["responses"][status]["content"]
                content[problems.MEDIA_TYPE] = content.pop("application/json")
    return document
