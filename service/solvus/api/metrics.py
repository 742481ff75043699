"""What Prometheus reads. Several workers add theirs up through files in a shared folder."""

import os
from contextlib import suppress
from pathlib import Path

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector, mark_process_dead

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"
_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120)


class Metrics:
    def __init__(self) -> None:
        self._registry = own = CollectorRegistry()
        labels = ("method", "route")
        self._requests = Counter(
            "solvus_requests", "Requests answered.", (*labels, "status", "code"), registry=own
        )
        self._seconds = Histogram(
            "solvus_request_seconds", "Time to answer.", labels, registry=own, buckets=_SECONDS
        )
        self.running, self.waiting = (
            Gauge(
                f"solvus_heavy_{state}",
                f"Heavy requests that are {state}.",
                registry=own,
                multiprocess_mode="livesum",
            )
            for state in ("running", "waiting")
        )
        self._series: dict[tuple[str, str, int, str], tuple[Counter, Histogram]] = {}

    def count(self, method: str, route: str, status: int, code: str, seconds: float) -> None:
        # Looking labels up costs more than counting does.
        if (series := self._series.get(key := (method, route, status, code))) is None:
            series = self._series[key] = self._requests.labels(*key), self._seconds.labels(*key[:2])
        series[0].inc()
        series[1].observe(seconds)

    def text(self) -> bytes:
        if not (folder := os.environ.get("PROMETHEUS_MULTIPROC_DIR")):
            return generate_latest(self._registry)
        _forget_dead_workers(Path(folder))
        every_worker = CollectorRegistry()
        MultiProcessCollector(every_worker, folder)  # type: ignore[no-untyped-call]
        return generate_latest(every_worker)


def _forget_dead_workers(folder: Path) -> None:
    """Their counts stay, and their gauges go. uvicorn tells nobody when it replaces a worker."""
    # Signal 0 only asks whether a process exists, but not on Windows.
    for file in folder.glob("gauge_livesum_*.db") if os.name == "posix" else ():
        process_id = int(file.stem.rpartition("_")[2])
        try:
            os.kill(process_id, 0)
        except OSError:
            with suppress(FileNotFoundError):  # Another worker may be doing the same.
                mark_process_dead(process_id, str(folder))  # type: ignore[no-untyped-call]
