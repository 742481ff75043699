"""A Solvus of the benchmark's own, on loopback, with a database that is thrown away."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path


@dataclass(frozen=True)
class Server:
    port: int
    process_id: int

    def request(self, method: str, path: str, body: bytes | None = None) -> None:
        """It reads to the last byte and keeps none, so that the client's memory is not timed."""
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=300)) as connection:
            connection.request(method, path, body, {"Content-Type": "application/json"})
            response = connection.getresponse()
            if response.status >= 400:
                raise RuntimeError(f"{path}: {response.read(500)!r}")
            while response.read(2**18):
                pass

    def memory(self, field: str) -> float:
        """VmRSS now, or VmHWM at its highest, in MB. It needs Linux."""
        status = Path(f"/proc/{self.process_id}/status").read_text()
        return float(status.split(f"{field}:")[1].split()[0]) / 1024


@contextmanager
def serve(
    command: Sequence[str] = ("-m", "solvus", "serve"), database_url: str | None = None
) -> Iterator[Server]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        environment = {
            name: it for name, it in os.environ.items() if not name.startswith("SOLVUS_")
        }
        environment |= {
            "SOLVUS_DATABASE_URL": database_url or f"sqlite:///{folder}/solvus.db",
            "SOLVUS_PORT": str(port),
        }
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(
            [sys.executable, *command], env=environment, stdout=quiet, stderr=quiet
        )
        try:
            yield _when_ready(Server(port, process.pid))
        finally:
            process.terminate()
            process.wait()


def _when_ready(server: Server) -> Server:
    for _ in range(3000):
        try:
            server.request("GET", "/health/ready")
            return server
        except OSError:
            time.sleep(0.02)
    raise RuntimeError("The server did not start.")
