"""The examples in /docs. They hold published measurements, and a test sends every one."""

from fastapi.openapi.models import Example

from solvus.data import published_table
from solvus.domain.model import Kind

DATASET_NAME = "example-salicylamide"
CONSTANTS_NAME = "example-nabumetone-mst"
_FIT_NAME = "example-nabumetone"
_SU_AND_CHEN = "Su and Chen (2008)"
_KONG = "Kong, Watanabe and Funazukuri (2013)"


def _example(summary: str, **value: object) -> dict[str, Example]:
    return {summary: {"summary": summary, "value": value}}


def _su_and_chen(solute: str) -> dict[str, object]:
    table = published_table(f"su2008_{solute}")
    return {
        "temperature": table["T_K"],
        "pressure": {"value": table["P_MPa"], "unit": "MPa"},
        "mole_fraction": table["y"],
        "uncertainty": table["y_sd"],
    }


def _kong() -> dict[str, object]:
    co2, ethanol = (published_table(f"kong2013_phenylbutazone_{s}") for s in ("co2", "ethanol"))
    return {
        "temperature": co2["T_K"] + ethanol["T_K"],
        "pressure": {"value": co2["P_MPa"] + ethanol["P_MPa"], "unit": "MPa"},
        "diffusivity": co2["D12_m2_s"] + ethanol["D12_m2_s"],
        "solvent": ["co2"] * len(co2["T_K"]) + ["ethanol"] * len(ethanol["T_K"]),
    }


STATE_QUERY = {"temperature": ["40 °C"], "pressure": ["150 bar"]}
STATE = {
    **_example("One state", temperature="40 °C", pressure="150 bar"),
    **_example(
        "An isotherm",
        temperature=313.15,
        pressure={"value": [100, 150, 200, 300], "unit": "bar"},
        properties=["density", "viscosity"],
    ),
    **_example("The outlet of a valve", enthalpy="277 kJ/kg", pressure="50 bar"),
}

FIT = {
    Kind.SOLUBILITY: _example(
        f"Nabumetone, from {_SU_AND_CHEN}",
        model="chrastil",
        solute={"name": "nabumetone", "molar_mass": "228.3 g/mol"},
        data=_su_and_chen("nabumetone"),
        name=_FIT_NAME,
        metadata={"source": _SU_AND_CHEN},
    ),
    Kind.DIFFUSION: _example(
        f"Phenylbutazone in CO2 and ethanol, from {_KONG}",
        model="hydrodynamic",
        solute="phenylbutazone",
        data=_kong(),
        name="example-phenylbutazone",
        metadata={"source": _KONG},
    ),
}

_NABUMETONE_MST: dict[str, object] = {
    "model": "mst",
    "solute": "nabumetone",
    "parameters": {"A": -11382, "B": 153080, "C": 25.9},
    "basis": {"pressure": "bar", "density": "mol/cm3"},
    "range": {"temperature": [308.2, 328.2], "pressure": {"value": [10, 22], "unit": "MPa"}},
}
PREDICT = {
    Kind.SOLUBILITY: {
        **_example(
            f"From the constants of {_SU_AND_CHEN}",
            temperature="45 °C",
            pressure={"value": [150, 200, 250], "unit": "bar"},
            **_NABUMETONE_MST,
        ),
        **_example(
            "From the stored example fit (send that first)",
            temperature="45 °C",
            pressure="200 bar",
            parameter_set=_FIT_NAME,
        ),
    },
    Kind.DIFFUSION: _example(
        f"From the constants of {_KONG}",
        temperature=313.15,
        pressure=["15 MPa", "0.1 MPa"],
        solvent=["co2", "ethanol"],
        model="hydrodynamic",
        solute="phenylbutazone",
        parameters={"alpha": 2.346e-15, "beta": -0.955},
    ),
}
PREDICT_QUERY = {
    Kind.SOLUBILITY: {
        **STATE_QUERY,
        "model": "mst",
        "parameters": ["A:-11382", "B:153080", "C:25.9"],
        "basis": ["pressure:bar", "density:mol/cm3"],
    },
    Kind.DIFFUSION: {
        **STATE_QUERY,
        "model": "hydrodynamic",
        "parameters": ["alpha:2.346e-15", "beta:-0.955"],
    },
}

DATASET = _example(
    f"Salicylamide, from {_SU_AND_CHEN}",
    solute={"name": "salicylamide", "molar_mass": "137.1 g/mol"},
    data=_su_and_chen("salicylamide"),
    name=DATASET_NAME,
    metadata={"source": _SU_AND_CHEN},
)
CONSTANTS = _example(
    f"Table 5 of {_SU_AND_CHEN}, in bar and mol/cm3",
    **_NABUMETONE_MST,
    name=CONSTANTS_NAME,
    metadata={"source": _SU_AND_CHEN},
)
LIST_QUERY = {"kind": "solubility", "metadata": [f"source:{_SU_AND_CHEN}"]}
