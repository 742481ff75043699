"""`solvus` in processes of its own, forked from one that has imported everything already."""

import json
import multiprocessing
import os
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from solvus.cli import app
from tests.support.servers import clean_environment, client_when_ready, free_port

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["tests.support.preloaded", __name__])


def _run(arguments, environment, log):
    os.environ.clear()
    os.environ.update(environment)
    os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND), 2)
    if "SOLVUS_WORKERS" in environment:  # uvicorn starts those anew, so forking gains nothing.
        os.execv(sys.executable, [sys.executable, "-m", "solvus", *arguments])
    app(arguments)


class Command:
    """It starts at once, and is ended on leaving."""

    def __init__(self, database_url, *arguments, **settings):
        self._cleanup = ExitStack()
        self._log = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory())) / "log"
        self._log.touch()
        settings = {f"SOLVUS_{name.upper()}": str(it) for name, it in settings.items()}
        environment = clean_environment(SOLVUS_DATABASE_URL=database_url, **settings)
        arguments = list(map(str, arguments))
        self.process = _FORKS.Process(target=_run, args=(arguments, environment, self._log))
        self.process.start()

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        with self._cleanup:
            self.process.terminate()
            self.wait()
            if failure[0]:
                print(self.log()[-5000:])

    def wait(self):
        self.process.join(120)
        if (status := self.process.exitcode) is None:
            self.process.kill()
        assert status is not None, "the command did not end"
        return status

    def log(self):
        return self._log.read_text()


def run_solvus(database_url, *arguments):
    """Its status, and what it said on standard error."""
    with Command(database_url, *arguments) as command:
        return command.wait(), command.log()


class Replica(Command):
    def __init__(self, database_url, **settings):
        self.port, self._client = free_port(), None
        super().__init__(database_url, "serve", port=self.port, **settings)

    @property
    def client(self):
        """It waits until the replica is ready."""
        if self._client is None:
            ready = client_when_ready(self.port, self.process.is_alive, seconds=120)
            self._client = self._cleanup.enter_context(ready)
        return self._client

    def records(self):
        return [json.loads(line) for line in self.log().splitlines()]


def wait_until(holds):
    """The deadline only keeps a failure from hanging."""
    deadline = time.monotonic() + 60
    while not (found := holds()):
        assert time.monotonic() < deadline, "it never came to hold"
        time.sleep(0.02)
    return found
