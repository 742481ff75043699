"""Every kind of request at once, for ten minutes. It fails on any error, or if memory grows.

python benchmarks/mixed_load.py [--minutes N] [--database-url URL of a scratch database]
"""

import argparse
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import httpx
import numpy as np

from serving import serve
from solvus.data.measurements import example_datasets

Random = np.random.Generator
Task = Callable[[httpx.Client, Random], object]
EXAMPLE = "su2008_nabumetone"
DATASET = example_datasets()[EXAMPLE]
CALLERS = 8
MOST_GROWTH = 1.05
"""Of the last quarter's median over the second's. In the first, caches and pools fill."""


def states(random: Random, size: int | None = None) -> dict[str, object]:
    spans = {"temperature": (308, 340), "pressure": (1e7, 3e7)}
    return {name: np.asarray(random.uniform(*it, size)).tolist() for name, it in spans.items()}


def stored_and_deleted(client: httpx.Client, random: Random) -> None:
    body = DATASET | {"name": f"set {random.integers(20)}", "metadata": {"sample": str(uuid4())}}
    key = {"Idempotency-Key": str(uuid4())}
    saved, again = (client.post("/solubility/fit", json=body, headers=key).json() for _ in range(2))
    if saved != again:
        raise RuntimeError("A repeated write got another answer.")
    client.post("/solubility/predict", json=states(random) | {"parameter_set": saved["id"]})
    client.get(f"/parameter-sets/{saved['id']}?format=xlsx")
    client.delete(f"/parameter-sets/{saved['id']}")
    client.delete(f"/datasets/{saved['dataset_id']}")


def imported(client: httpx.Client, random: Random) -> None:
    pressures = np.sort(random.uniform(10, 30, 200))
    rows = "".join(
        f"dye {index % 2},313,{it:.4f},{it**2 * 1e-7:.3e}\n" for index, it in enumerate(pressures)
    )
    client.post("/datasets/import", content=f"solute,T/K,p/MPa,y\n{rows}")


def refused(client: httpx.Client, random: Random) -> None:
    body = states(random, 5000) | {"pressure": 150}
    if client.post("/co2/state", json=body, headers={"Expecting": "422"}).is_success:
        raise RuntimeError("A slip of unit was not refused.")


def predicted(size: int | None) -> Task:
    return lambda it, random: it.post(
        "/solubility/predict", json=states(random, size) | {"parameter_set": "lasting"}
    )


TASKS: dict[str, tuple[int, Task]] = {
    "one state": (300, lambda it, random: it.post("/co2/state", json=states(random))),
    "one prediction": (300, predicted(None)),
    "5,000 states": (20, lambda it, random: it.post("/co2/state", json=states(random, 5000))),
    "5,000 predictions": (20, predicted(5000)),
    "save, use, delete": (30, stored_and_deleted),
    "import": (10, imported),
    "list": (30, lambda it, _: it.get("/datasets")),
    "bad input": (20, refused),
    "metrics": (10, lambda it, _: it.get("/metrics")),
    "figure": (3, lambda it, _: it.get("/parameter-sets/lasting/plot?format=png")),
    "comparison": (1, lambda it, _: it.post("/solubility/compare", json={"example": EXAMPLE})),
}


def connect(port: int, statuses: Counter[int]) -> httpx.Client:
    def check(response: httpx.Response) -> None:
        statuses[response.status_code] += 1
        if response.request.headers.get("Expecting") != str(response.status_code):
            response.raise_for_status()

    return httpx.Client(
        base_url=f"http://127.0.0.1:{port}",
        timeout=300,
        trust_env=False,
        event_hooks={"response": [check]},
    )


def call_until(port: int, end: float, seed: int) -> tuple[Counter[int], Counter[str]]:
    """The statuses, and the errors."""
    statuses, errors = Counter[int](), Counter[str]()
    random, weights = np.random.default_rng(seed), np.array([it[0] for it in TASKS.values()])
    with connect(port, statuses) as client:
        while time.monotonic() < end:
            name = random.choice(list(TASKS), p=weights / weights.sum())
            try:
                TASKS[name][1](client, random)
            except (httpx.HTTPError, RuntimeError) as error:
                errors[f"{name}: {error!r:.100}"] += 1
    return statuses, errors


def main(minutes: float, database_url: str | None) -> bool:
    with serve(database_url=database_url) as server, ThreadPoolExecutor(CALLERS) as pool:
        with connect(server.port, Counter()) as client:
            client.post("/solubility/fit", json=DATASET | {"name": "lasting"})
        end, memory = time.monotonic() + 60 * minutes, []
        callers = [pool.submit(call_until, server.port, end, seed) for seed in range(CALLERS)]
        while time.monotonic() < end:
            memory.append(server.memory("VmRSS"))
            time.sleep(1)
        results = [it.result() for it in callers]
    statuses = sum((it[0] for it in results), Counter[int]())
    errors = sum((it[1] for it in results), Counter[str]())
    quarters = [float(np.median(it)) for it in np.array_split(memory, 4)]
    print(f"{statuses.total():,} requests, by status: {dict(sorted(statuses.items()))}")
    print(f"{errors.total()} errors", *errors, sep="\n")
    print("Median memory of each quarter, in MB:", *(f"{it:.0f}" for it in quarters))
    print(f"Last quarter over second: {quarters[3] / quarters[1]:.3f} (at most {MOST_GROWTH})")
    return not errors and quarters[3] <= MOST_GROWTH * quarters[1]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument(
        "--database-url", help="It is written to. The default is a new SQLite file."
    )
    sys.exit(not main(**vars(parser.parse_args())))
