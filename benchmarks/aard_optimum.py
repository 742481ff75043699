"""Hold the AARD fits against a slow global search, on every solute of a CSV file.

    python benchmarks/aard_optimum.py FILE

FILE has the columns solute, T_K, P_MPa, y and molar_mass_g_mol. The search shares no code with
Solvus: it is differential evolution from three seeds, each polished by Nelder-Mead.
"""

import argparse
import csv
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.optimize import Bounds, differential_evolution, minimize

from solvus.domain.arrays import Floats
from solvus.domain.catalog import find_model
from solvus.domain.fit import fit
from solvus.domain.fitting.regression import Objective
from solvus.domain.fluids.conditions import Points
from solvus.domain.measurements import Measurements
from solvus.domain.solute import Solute

ALLOWED_EXCESS = 0.05
# A molar mass only shifts Chrastil's constant, so any will do where the file has none.
ANY_MOLAR_MASS = 300.0


def solvus_aard(model: str, t: Floats, p: Floats, y: Floats, molar_mass: float) -> float:
    points = Points(t, p, np.full(len(t), "co2", dtype=object))
    data = Measurements(points, "mole_fraction", y, np.full(len(t), np.nan))
    solute = Solute({"molar_mass": molar_mass})
    return fit(find_model(model), solute, data, Objective.AARD, {}, None).statistics.aard_percent


def searched_aard(model: str, t: Floats, p: Floats, y: Floats) -> float:
    rho = PropsSI("D", "T", t, "P", p, "CO2")
    offset, columns = {
        "chrastil": (-np.log(rho), [np.log(rho), 1 / t]),
        "mst": (-np.log(p), [rho / t, 1 / t]),
        "bartle": (-np.log(p), [rho, 1 / t]),
    }[model]
    # Centred and scaled, so that one box of bounds holds every plausible curve.
    scaled = [(c - c.mean()) / c.std() for c in columns if np.ptp(c) > 0]
    design = np.column_stack([np.ones_like(t), *scaled])
    offset = offset + np.mean(np.log(y) - offset)

    def aard(coefficients: Floats) -> Floats:
        ratio = np.exp(offset + coefficients.T @ design.T)
        calculated = ratio / (1 + ratio) if model == "chrastil" else ratio
        return np.asarray(100 * np.abs(calculated / y - 1).mean(axis=-1))

    def aard_of_one(coefficients: Floats, /) -> float:
        return float(aard(coefficients))

    best, limit = np.inf, np.full(design.shape[1], 10.0)
    for seed in range(3):
        found = differential_evolution(
            aard,  # type: ignore[arg-type]  # The stubs lack the vectorized form.
            Bounds(-limit, limit),
            strategy="rand1bin",
            popsize=50,
            maxiter=3000,
            tol=1e-9,
            rng=seed,
            polish=False,
            vectorized=True,
            updating="deferred",
        )
        polished = minimize(aard_of_one, found.x, method="Nelder-Mead")
        best = min(best, polished.fun)
    return float(best)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    solutes = defaultdict(list)
    with parser.parse_args().file.open(encoding="utf-8-sig", newline="") as lines:
        for row in csv.DictReader(lines):
            solutes[row["solute"]].append(row)
    worst = -np.inf
    for model in ("chrastil", "mst", "bartle"):
        excess = {}
        for name, rows in solutes.items():
            t, p, y = (np.array([float(row[c]) for row in rows]) for c in ("T_K", "P_MPa", "y"))
            molar_mass = float(rows[0]["molar_mass_g_mol"] or ANY_MOLAR_MASS) / 1000
            ours = solvus_aard(model, t, p * 1e6, y, molar_mass)
            excess[name] = ours - searched_aard(model, t, p * 1e6, y)
        name = max(excess, key=excess.__getitem__)
        print(
            f"{model}: {len(excess)} solutes; AARD over the search's, in points: "
            f"most {excess[name]:+.1e} ({name}), least {min(excess.values()):+.1e}"
        )
        worst = max(worst, excess[name])
    return int(worst > ALLOWED_EXCESS)


if __name__ == "__main__":
    sys.exit(main())
