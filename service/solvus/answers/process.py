"""An extraction loop, and the best conditions for one."""

from typing import Annotated, Literal, TypedDict

import numpy as np
from numpy.typing import NDArray

from solvus.answers.base import ABSENT, Answer, Floats, Json, array, one_of
from solvus.answers.library import SoluteSource
from solvus.answers.points import (
    Flags,
    Interval,
    LibraryCitation,
    Numbers,
    Outcomes,
    Phases,
    Provenance,
)

_Edge = Literal["lowest_temperature", "highest_temperature", "lowest_pressure", "highest_pressure"]
_Marks = Annotated[NDArray[np.bool_], array(list[list[bool]], bool, False)]


class LoopState(Answer):
    """Where CO2 would freeze, all is null but what the loop itself fixes."""

    temperature: Numbers
    pressure: Numbers
    density: Numbers
    enthalpy: Numbers
    entropy: Numbers
    vapor_fraction: Annotated[Numbers, "By mass. Null above the critical pressure."]
    phase: Phases


class SecondSolute(TypedDict):
    solute: Json
    model: str
    parameter_set_id: str | None


class Extraction(Outcomes):
    """At the equilibrium limit, in pure CO2. Arrays in SI, shaped as the inputs broadcast."""

    _shown = ("loading", "recovery", "co2_per_solute", "energy_per_solute", "warnings", "errors")
    loading: Annotated[Numbers, "kg of solute in a kg of CO2, out of the extractor."]
    residual_loading: Annotated[Numbers, "The same, out of the separator."]
    recovery: Annotated[Numbers, "The share of the loading that the separator takes out."]
    co2_per_solute: Annotated[Numbers, "kg of CO2 round the loop for a kg of product."]
    energy_per_solute: Annotated[Numbers, "The sum of the positive `duties_per_solute`."]
    second_loading: Annotated[Numbers, "Of the second solute, out of the extractor."] = ABSENT
    selectivity: Annotated[Numbers, "`loading` over `second_loading`."] = ABSENT
    lower: Annotated[dict[str, Numbers], "The bounds of those above, by the same names."]
    upper: Annotated[dict[str, Numbers], "Null where there is no bound."]
    duties: Annotated[
        dict[str, Numbers],
        "`pump`, `heater`, `separator` and `condenser`, for a kg of CO2; positive into the fluid.",
    ]
    duties_per_solute: Annotated[dict[str, Numbers], "The same, for a kg of product."]
    flows: Annotated[dict[str, Numbers] | None, "`co2` and `solute`, with a `production`."] = None
    powers: Annotated[dict[str, Numbers] | None, "Of each duty, with a `production`."] = None
    states: Annotated[
        dict[str, LoopState],
        "`pump_inlet`, `pump_outlet`, `extractor`, `valve_outlet` and `separator`.",
    ]
    saturation: Numbers
    pump_efficiency: Numbers
    subcooling: Numbers
    extrapolated: Annotated[Flags, "Whether the extractor lies outside either solute's data."]
    separator_extrapolated: Flags
    interval: Interval
    model: str
    parameter_set_id: str | None
    solute: Json
    solute_sources: Annotated[dict[str, SoluteSource], "Of what was not given."]
    library: Annotated[LibraryCitation | None, "When the constants are built in."] = None
    evidence: Annotated[str | None, "As in a prediction."] = None
    second: SecondSolute | None = None
    provenance: Provenance

    def _columns(self) -> Json:
        """Named by their place, as in `duties.pump` and `states.extractor.pressure`."""
        groups = {
            name: getattr(self, name) or {}
            for name in ("lower", "upper", "duties", "duties_per_solute", "flows", "powers")
        }
        groups |= {
            f"states.{place}": {name: getattr(state, name) for name in state.raw}
            for place, state in self.states.items()
        }
        nested = {f"{at}.{name}": it for at, group in groups.items() for name, it in group.items()}
        return super()._columns() | nested


class Region(Answer):
    """Where the interval cannot tell a point of the grid from the best."""

    temperature: Annotated[list[float], "The lowest and the highest of those points."]
    pressure: list[float]
    share: Annotated[float, "Of the window."]


class WindowGrid(Answer):
    """Each map has a row for each temperature."""

    temperature: Floats
    pressure: Floats
    quantity: Annotated[str, "The field of which `values` is a map."]
    values: Annotated[NDArray[np.float64], array(list[list[float | None]]), "Null if it fails."]
    in_region: _Marks
    extrapolated: _Marks


class BestConditions(Extraction):
    """The extractor's best conditions, and the loop that runs at them."""

    _shown = ("temperature", "pressure", "edges", "extrapolated", "co2_per_solute", "warnings")
    temperature: float
    pressure: float
    objective: Annotated[str, one_of("co2", "energy", "selectivity", "pressure")]
    on_edge: Annotated[bool, "If so, a wider window may hold better conditions."]
    edges: list[_Edge]
    region: Annotated[Region | None, "Null when there is no interval."]
    grid: WindowGrid
