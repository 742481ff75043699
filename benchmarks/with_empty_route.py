"""`solvus serve`, with one more route that does nothing, against which others are measured."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import uvicorn
from fastapi.routing import APIRoute

from solvus.logs import log_config
from solvus.worker import start


async def empty() -> None:
    return None


if __name__ == "__main__":
    app = start()
    # First, so that it does not pay for being looked up behind all the others.
    app.router.routes.insert(0, APIRoute("/empty", empty))
    port, log = int(os.environ["SOLVUS_PORT"]), log_config("json", "info")
    uvicorn.run(app, port=port, log_config=log, access_log=False)
