"""Print a store with a parameter set of every model or form, and its answers, to keep in released/.

python -m tests.store.write_released models|forms > tests/store/released/<revision>-<what>.json
"""

import json
import sys
import tempfile
from contextlib import closing
from urllib.parse import urlencode

import sqlalchemy as sa

from solvus.domain.catalog import MODELS
from solvus.store.database import Database
from tests.support.contract import answer
from tests.support.cosolvents import NAPROXEN, mst_data
from tests.support.papers import diffusion_fit, solubility_fit, su_and_chen
from tests.support.servers import serve_in_thread

# Made up, and only of a likely size: these sets are to be reproduced, not to be right.
SOLUTE = {
    "name": "nabumetone",
    "critical_temperature": 820,
    "critical_pressure": 2.2e6,
    "critical_volume": 7e-4,
    "acentric_factor": 0.7,
    "solid_molar_volume": 1.9e-4,
    "liquid_molar_volume": 2e-4,
    "solubility_parameter": 21000,
    "sublimation_pressure": {"temperature": [308.2, 318.2, 328.2], "pressure": [1e-3, 4e-3, 2e-2]},
    "uniquac_r": 9.0,
    "uniquac_q": 7.0,
}
STATES = {"temperature": [312, 325, 340], "pressure": [13e6, 18e6, 25e6]}
KEPT = ("mole_fraction", "diffusivity", "lower", "upper", "density", "extrapolated")


def every_model(save):
    for name, model in MODELS.items():
        if model.kind == "diffusion":
            body = diffusion_fit(name, ("co2",))
            body["solute"] = {"name": "phenylbutazone", "critical_volume": 9e-4}
            save(name, "/diffusion/fit", body)
        elif not model.for_family:
            save(name, "/solubility/fit", solubility_fit(name, solute=SOLUTE))
    pure = su_and_chen()
    data = {name: pure[name] * 2 for name in ("temperature", "mole_fraction")}
    data["pressure"] = [13e6, 15e6, 17e6, 19e6, 21e6, 23e6, 25e6] * 6
    data["cosolvents"] = {"ethanol": [0] * 21 + [0.03] * 21}
    data["mole_fraction"][21:] = [2 * y for y in pure["mole_fraction"]]
    for name in ("mst", "consensus"):
        body = solubility_fit(name, data=data)
        save(f"{name}-cosolvent", "/solubility/fit", body, cosolvents="ethanol:0.02")
    members = ["nabumetone", "phenylbutazone", "salicylamide"]
    for name in members:
        save(
            name,
            "/solubility/fit",
            {"model": "regular_solution", "example": f"su2008_{name}", "fixed": {"beta": 1.0}},
        )
    save(
        "family",
        "/solubility/generalize",
        {"family": "drugs", "parameter_sets": members},
        solute="naproxen",
    )


def every_form(save):
    """A set for each part of a stored document that a plain fit of any model leaves empty."""
    fit, gas = "/solubility/fit", {"pressure": [2e6, 7e6, 25e6]}
    save("gas-limb", fit, solubility_fit("consensus", solute=SOLUTE), **gas)
    save("revision", fit, solubility_fit("bartle_isotherms"))
    save("one-isotherm", fit, solubility_fit(data=su_and_chen(rows=slice(7))))
    blended = {"solute": SOLUTE, "data": mst_data([(0, 0), (0.035, 0)])}
    save("mixture", fit, blended | {"model": "consensus"}, cosolvents="ethanol:0.02")
    cubic = {"model": "peng_robinson_solid", "fixed": {"lij": 0.05}}
    save("covolume", fit, blended | cubic, cosolvents="ethanol:0.02")
    held = {"model": "mst", "solute": "naproxen", "data": mst_data([(0.035, 0)])}
    save("one-fraction", fit, held, cosolvents="ethanol:0.02")
    ester = {"molar_mass": 0.1021, "critical_temperature": 549.7, "critical_pressure": 3.36e6}
    ester |= {"acentric_factor": 0.39, "kij": -0.01, "liquid_molar_volume": 1.157e-4}
    data = mst_data([(0, 0), (0.035, 0), (0, 0.035)])
    data["cosolvents"]["my_ester"] = data["cosolvents"].pop("acetone")
    own = {"data": data, "cosolvent_definitions": {"my_ester": ester}, "property_source": "mixture"}
    save("own-cosolvent", fit, held | own, cosolvents="my_ester:0.02")
    printed = {"model": "mst", "solute": "naproxen", "parameters": NAPROXEN}
    printed["range"] = {"temperature": [313.1, 333.1], "pressure": [14e6, 19e6]}
    save("method-error", "/parameter-sets", printed, cosolvents="ethanol:0.02")
    save("low-edges", "/diffusion/fit", diffusion_fit(solvents=("co2",)), pressure=[7e6, 9e6, 25e6])


def saved_by(client, sample):
    """Gives, for each set, its kind and what else a prediction from it needs."""
    saved = {}

    def save(name, route, body, **needs):
        kind = answer(client.post(route, json=body | {"name": name}), 201)["kind"]
        saved[name] = kind, needs

    sample(save)
    return saved


def answers(client, saved):
    found = {}
    for name, (kind, needs) in saved.items():
        query = urlencode({"parameter_set": name, **STATES, **needs}, doseq=True)
        body = answer(client.get(route := f"/{kind}/predict?{query}"))
        assert not body["errors"], body
        found[route] = {field: body[field] for field in KEPT if field in body}
        body = answer(client.get(route := f"/parameter-sets/{name}"))
        found[route] = {
            field: body[field] for field in ("id", "parameters", "statistics") if field in body
        }
    return found


def rows(url):
    schema = sa.MetaData()
    with closing(Database(url)) as database, database.transaction() as connection:
        schema.reflect(connection)
        return {
            table.name: [
                # Each database numbers them again, so that its counter moves on.
                {name: it for name, it in row.items() if name != "sequence"}
                for row in connection.execute(table.select()).mappings()
            ]
            for table in schema.sorted_tables
            if table.name != "solvus_schema_version"
        }


if __name__ == "__main__":
    sample = {"models": every_model, "forms": every_form}[sys.argv[1]]
    with tempfile.TemporaryDirectory() as folder:
        url = f"sqlite:///{folder}/solvus.db"
        with serve_in_thread(url) as client:
            given = answers(client, saved_by(client, sample))
        content = {"tables": rows(url), "answers": given}
    # SQLite keeps times in UTC, with no zone.
    print(json.dumps(content, default=lambda time: f"{time.isoformat()}+00:00"))
