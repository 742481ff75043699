"""Hold the AARD fits against a slow global search, on every solute of a CSV file.

    python benchmarks/aard_optimum.py FILE

The search shares no code with Solvus: it is differential evolution from three seeds, each polished
by Nelder-Mead.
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

FILE_FORM = "The file is UTF-8 CSV with the header solute,T_K,P_MPa,y,molar_mass_g_mol."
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


def read_solutes(file: Path) -> dict[str, Floats]:
    """For each solute, rows of T (K), P (MPa), y and molar mass (g/mol)."""
    solutes = defaultdict(list)
    with file.open(encoding="utf-8-sig", newline="") as lines:
        reader = csv.DictReader(lines, skipinitialspace=True)
        try:
            for row in filter(lambda cells: any(cells.values()), reader):
                molar_mass = row["molar_mass_g_mol"] or ANY_MOLAR_MASS
                numbers = [float(cell) for cell in (row["T_K"], row["P_MPa"], row["y"], molar_mass)]
                if None in row or not np.isfinite(numbers).all():
                    raise ValueError("a surplus cell, or a number that is not finite")
                solutes[row["solute"].strip()].append(numbers)
        except (KeyError, TypeError, ValueError, csv.Error) as cause:
            sys.exit(f"{file}, line {reader.line_num}: {cause!r}. {FILE_FORM}")
    if not solutes:
        sys.exit(f"{file} has no rows. {FILE_FORM}")
    return {name: np.array(rows) for name, rows in solutes.items()}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help=FILE_FORM)
    solutes = read_solutes(parser.parse_args().file)
    worst = -np.inf
    for model in ("chrastil", "mst", "bartle"):
        excess = {}
        for name, rows in solutes.items():
            t, p, y, molar_mass = rows.T
            ours = solvus_aard(model, t, p * 1e6, y, molar_mass[0] / 1000)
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
