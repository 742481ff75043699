"""The speed of a fit, of a ranking and of the command, each as a user calls it.

    python benchmarks/speed_of_fits.py

`make bench` runs it too. Times are of the processor, so that a busy machine moves them little.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import lmfit
import numpy as np
from CoolProp.CoolProp import PropsSI

import solvus
from ratios import missed, report, states
from solvus.domain.analysis.fit import fit
from solvus.domain.catalog import find_model
from solvus.domain.solutes.solute import Solute
from solvus.store.documents import measurements_from
from solvus.workflows.datasets import example_dataset

MOLAR_MASSES = {"nabumetone": 0.22829, "phenylbutazone": 0.30837, "salicylamide": 0.13714}
_CO2_MOLAR_MASS = 0.0440098
_ONE_DENSITY = "from CoolProp.CoolProp import PropsSI; PropsSI('D', 'T', 313.15, 'P', 15e6, 'CO2')"


def processor_seconds() -> float:
    """Of this process, and of the commands that it has run."""
    commands = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + commands.ru_utime + commands.ru_stime


def in_turns(*works: Callable[[], object], turns: int, repeats: int = 1) -> list[float]:
    """The least time of each, in seconds. They take turns, since a machine's pace drifts."""
    least = [np.inf] * len(works)
    for _ in range(turns):
        for index, work in enumerate(works):
            for _ in range(repeats):
                start = processor_seconds()
                work()
                least[index] = min(least[index], processor_seconds() - start)
    return least


def small_fit(name: str) -> None:
    dataset, molar_mass = example_dataset(f"su2008_{name}"), MOLAR_MASSES[name]
    data, columns = measurements_from(dataset), solvus.example(f"su2008_{name}").raw["data"]
    t, p, y = data.points.temperature, data.points.pressure, data.values

    def theirs() -> float:
        rho = PropsSI("D", "T", t, "P", p, "CO2")

        def aard(it: Any) -> float:
            exponent = (it["k"].value - 1) * np.log(rho) + it["a"].value / t + it["b"].value
            ratio = np.exp(exponent) * _CO2_MOLAR_MASS / molar_mass
            return float(100 * np.abs(ratio / (1 + ratio) / y - 1).mean())

        # It starts from the least-squares line.
        design = np.column_stack([np.log(rho), 1 / t, t**0])
        start = np.linalg.lstsq(design, np.log(y * rho * molar_mass / _CO2_MOLAR_MASS))[0]
        parameters = lmfit.create_params(**dict(zip("kab", start, strict=True)))
        return aard(lmfit.minimize(aard, parameters, method="nelder").params)

    def ours() -> float:
        found = solvus.fit_solubility(model="chrastil", solute=name, data=columns)
        return float(found.raw["statistics"]["aard_percent"])

    model, solute = find_model("chrastil"), Solute({"molar_mass": molar_mass})

    def science() -> object:
        return fit(model, solute, replace(data), None, {}, None)  # A copy keeps no densities.

    peer, whole, alone = in_turns(theirs, ours, science, turns=10, repeats=5)
    note = f"{1e3 * alone:.1f} ms; AARD {ours():.3f} against {theirs():.3f}"
    report(f"An AARD fit of {name}, against lmfit", peer / alone, 10, note)
    work = "  as fit_solubility, which also checks the data"
    print(f"{work:58}{peer / whole:7.2f}x  {1e3 * whole:.1f} ms")
    missed.extend([f"optimum of {name}"] * (ours() > theirs() + 1e-6))


def many_points(size: int) -> dict[str, Any]:
    """Made up: nabumetone's Chrastil curve on five isotherms, with 5 % of noise."""
    t = np.repeat(np.linspace(308, 348, 5), size // 5)
    p = np.tile(np.linspace(12e6, 35e6, size // 5), 5)
    curve = solvus.fit_solubility(model="chrastil", example="su2008_nabumetone")
    y = solvus.predict_solubility(parameter_set=curve, temperature=t, pressure=p).mole_fraction
    noise = np.random.default_rng(0).lognormal(0, 0.05, size)
    return {"temperature": t, "pressure": p, "mole_fraction": y * noise}


def rankings() -> None:
    t, p = states(100_000).values()
    few = partial(solvus.compare_solubility, example="su2008_nabumetone")
    many = partial(solvus.compare_solubility, solute="nabumetone", data=many_points(500))
    peer, *ours = in_turns(lambda: PropsSI("D", "T", t, "P", p, "CO2"), few, many, turns=3)
    for work, size, taken, least in zip((few, many), (21, 500), ours, (5, 0.5), strict=True):
        note = f"{len(work().ranking)} models in {taken:.2f} s; CoolProp: {peer:.2f} s"
        report(f"Ranking on {size} points, against 100,000 densities", peer / taken, least, note)


def commands() -> None:
    """Both sides start from compiled bytecode, as an installed package does."""
    columns = solvus.example("su2008_nabumetone").raw["data"]
    with tempfile.TemporaryDirectory() as folder:
        table = np.column_stack(
            [columns[it] for it in ("temperature", "pressure", "mole_fraction")]
        )
        file = Path(folder, "nabumetone.csv")
        np.savetxt(file, table, "%g", ",", header="T (K),P (Pa),y", comments="")
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}

        def python(*arguments: str) -> Callable[[], object]:
            command = [sys.executable, *arguments]
            return lambda: subprocess.run(command, env=environment, capture_output=True, check=True)

        peer, state, ranked = in_turns(
            python("-c", _ONE_DENSITY),
            python("-m", "solvus", "state", "--temperature", "40 C", "--pressure", "150 bar"),
            python("-m", "solvus", "fit", str(file), "--solute", "nabumetone"),
            turns=6,
        )
    for work, taken, most in (("state", state, 0.35), ("fit FILE", ranked, 0.8)):
        note = f"{taken:.2f} s, or {taken / peer:.2f} of its time (at most {most:g})"
        report(f"solvus {work}, against a Python with CoolProp", peer / taken, 1 / most, note)


def measure() -> None:
    with warnings.catch_warnings(action="ignore", category=solvus.SolvusWarning):
        for name in MOLAR_MASSES:
            small_fit(name)
        rankings()
    commands()


if __name__ == "__main__":
    measure()
    sys.exit(bool(missed))
