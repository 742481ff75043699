"""Speed, as ratios measured in one run, on random states in 305-373 K and 8-40 MPa."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import CoolProp
import numpy as np
import orjson
from CoolProp.CoolProp import AbstractState, generate_update_pair

import speed_of_fits
from ratios import SIZE, coolprop_loop, missed, report, seconds, states
from serving import Server, serve
from solvus.domain.fluids.co2 import co2_states

FLASHES = 20_000
PROPERTIES = ["density", "viscosity"]
_NEW_STATE = """request = function()
  local t, p = 305 + 68 * math.random(), 8e6 + 32e6 * math.random()
  local state = string.format("temperature=%%.4f&pressure=%%.0f", t, p)
  return wrk.format("GET", "%s" .. state)
end"""


def as_json(**body: object) -> bytes:
    return orjson.dumps(body, option=orjson.OPT_SERIALIZE_NUMPY)


def batches(server: Server) -> None:
    given, both, densities = states(SIZE), coolprop_loop(True), coolprop_loop(False)
    report(
        "Density and viscosity, in process",
        both / seconds(lambda: co2_states(given, PROPERTIES)),
        50,
        f"CoolProp: {both:.2f} s",
    )
    body = as_json(**given, properties=PROPERTIES)
    report(
        "The same through HTTP",
        both / seconds(lambda: server.request("POST", "/co2/state", body)),
        12,
    )
    body = as_json(**given, parameter_set="consensus")
    taken = seconds(lambda: server.request("POST", "/solubility/predict", body))
    report("Consensus predictions with intervals, through HTTP", densities / taken, 8)
    ethanol = np.random.default_rng(1).uniform(0, 0.15, SIZE)
    body = as_json(**given, cosolvents={"ethanol": ethanol}, properties=["density", "phase"])
    taken = seconds(lambda: server.request("POST", "/co2/state", body))
    report("Mixture densities with their phase, through HTTP", densities / taken, 2)


def flashes(server: Server, name: str, key: CoolProp.CoolProp.parameters) -> None:
    known = co2_states(states(FLASHES), [name]).columns
    given = {it: known[it] for it in ("pressure", name)}
    state = AbstractState("HEOS", "CO2")
    inputs = [
        generate_update_pair(CoolProp.iP, pressure, key, value)
        for pressure, value in zip(*(it.tolist() for it in given.values()), strict=True)
    ]

    def loop() -> None:
        for pair in inputs:
            state.update(*pair)
            _ = state.T(), state.rhomass()

    body, theirs = as_json(**given, properties=["temperature", "density"]), seconds(loop, 1)
    report(
        f"{FLASHES:,} states from pressure and {name}, through HTTP",
        theirs / seconds(lambda: server.request("POST", "/co2/state", body)),
        20,
        f"CoolProp: {theirs:.2f} s",
    )


def requests_a_second(server: Server, path: str) -> float:
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        script.write(_NEW_STATE % path)
        script.flush()
        command = [
            "wrk",
            "-t1",
            "-c16",
            "-d1s",
            "-s",
            script.name,
            f"http://127.0.0.1:{server.port}",
        ]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    if "Non-2xx" in output:
        raise RuntimeError(output)
    return float(re.findall(r"Requests/sec:\s*(\S+)", output)[0])


def single_points(server: Server, bare: Server) -> None:
    """The median of nine pairs with the bare route, since a machine's pace drifts."""
    predict = "/solubility/predict?parameter_set="
    works = {
        "One state, with all properties": ("/co2/state?", 0.7),
        "One prediction from a stored mst set": (f"{predict}mst&", 0.7),
        "One prediction from a stored consensus set": (f"{predict}consensus&", 0.6),
        "One prediction from a name of the library": ("/solubility/predict?solute=caffeine&", 0.6),
    }
    for work, (path, least) in works.items():
        calls = (server, path), (bare, "/health/ready?")
        ours, empty = np.array([[requests_a_second(*it) for it in calls] for _ in range(9)]).T
        report(work, np.median(ours / empty), least, f"bare route: {np.median(empty):.0f}/s")


def waits_during(server: Server, work: Callable[[], object]) -> str:
    waits = []
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(work)
        while not running.done():
            for path in ("/health/ready", "/co2/state?temperature=320&pressure=2e7"):
                waits.append(seconds(lambda: server.request("GET", path), 1))  # noqa: B023
            time.sleep(0.005)
        running.result()
    return f"p99 {1e3 * np.quantile(waits, 0.99):.0f} ms, longest {1e3 * max(waits):.0f} ms"


def a_million(server: Server) -> None:
    small, large = (as_json(**states(size)) for size in (SIZE, 10 * SIZE))
    times = [seconds(lambda: server.request("POST", "/co2/state", it), 4) for it in (small, large)]  # noqa: B023
    print(
        f"A million states, all properties: {times[1] / times[0]:.1f} times as long as {SIZE:,}; "
        f"{server.memory('VmHWM'):.0f} MB at most"
    )
    missed.extend(["memory"] * (server.memory("VmHWM") > 600))
    print(
        "Single calls meanwhile:",
        waits_during(server, lambda: server.request("POST", "/co2/state", large)),
    )
    slow = as_json(example="su2008_nabumetone")
    print(
        "Single calls during a comparison:",
        waits_during(server, lambda: server.request("POST", "/solubility/compare", slow)),
    )


def main() -> int:
    speed_of_fits.measure()
    start = time.perf_counter()
    with serve() as server:
        print(f"Ready after {(taken := time.perf_counter() - start):.1f} s, on a new database")
        missed.extend(["start"] * (taken > 6))
        a_million(server)
    with serve() as server, serve([str(Path(__file__).with_name("bare_route.py"))]) as bare:
        for model in ("mst", "consensus"):
            body = as_json(model=model, example="su2008_nabumetone", name=model)
            server.request("POST", "/solubility/fit", body)
        batches(server)
        flashes(server, "enthalpy", CoolProp.iHmass)
        flashes(server, "entropy", CoolProp.iSmass)
        single_points(server, bare)
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
