"""Real servers on loopback: one in a thread for speed, or a process of its own."""

import os
import signal
import socket
import subprocess
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import uvicorn

from solvus.api.app import create_app
from solvus.settings import Settings
from tests.support.contract import check_against_openapi

ROOT = Path(__file__).parents[2]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def clean_environment(**settings):
    """Without the developer's own settings, so that no test can reach their database."""
    ours = ("SOLVUS_", "MAKE", "PYTHONPATH", "VIRTUAL_ENV")
    return {k: v for k, v in os.environ.items() if not k.startswith(ours)} | settings


@contextmanager
def client_when_ready(port, is_running, seconds):
    with httpx.Client(
        base_url=f"http://127.0.0.1:{port}",
        timeout=120,
        trust_env=False,
        verify=False,  # It speaks no TLS, and loading certificates is slow.
        event_hooks={"response": [check_against_openapi]},
    ) as client:
        deadline = time.monotonic() + seconds
        while True:
            with suppress(httpx.TransportError):
                if client.get("/health/ready").status_code == 200:
                    break
            assert is_running(), "the server stopped while starting"
            assert time.monotonic() < deadline, "the server never became ready"
            time.sleep(0.02)
        yield client


@contextmanager
def serve_in_thread(database_url, **settings):
    port = free_port()
    app = create_app(Settings(database_url=database_url, **settings))
    server = uvicorn.Server(uvicorn.Config(app, port=port, log_level="warning", ws="none"))
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    try:
        with client_when_ready(port, thread.is_alive, seconds=60) as client:
            yield client
    finally:
        server.should_exit = True
        thread.join()


@contextmanager
def serve_in_process(command, port, cwd, **environment):
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(
            command,
            cwd=cwd,
            env=clean_environment(**environment),
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        try:
            with client_when_ready(port, lambda: process.poll() is None, seconds=400) as client:
                yield client
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGTERM)
            process.wait(60)
            log.seek(0)
            print(log.read())
