"""An extraction loop, and the best conditions for one."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvus.answers.base import Json
from solvus.answers.notices import error_entries, warning_entries
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.models.model import Kind
from solvus.domain.notices import Notice, WarningCode, merged
from solvus.domain.numerics.arrays import Floats
from solvus.domain.process.extraction import Extraction, Plant, extract, said_of
from solvus.domain.process.loadings import Loading, check_suits_a_loop, known_outside
from solvus.domain.process.loop import PROPERTIES, Vessel
from solvus.domain.process.search import Goal, Optimum, Window, best_conditions
from solvus.plots.process import loop_chart, window_chart
from solvus.schemas.evaluating import ParameterSource
from solvus.schemas.figures import FigureLook
from solvus.schemas.process import ExtractionRequest, PlantRequest, SearchRequest
from solvus.store.columns import points_from
from solvus.store.records import Store
from solvus.store.versions import library_versions
from solvus.units.dimensions import si_units
from solvus.workflows.figures import Figure, drawn
from solvus.workflows.sources import Source, find_source

_UNITS = {
    **dict.fromkeys(["loading", "residual_loading", "second_loading", "co2_per_solute"], "kg/kg"),
    **dict.fromkeys(["recovery", "selectivity", "saturation", "pump_efficiency"], "1"),
    **dict.fromkeys(["energy_per_solute", "duties", "duties_per_solute"], "J/kg"),
    "subcooling": "K",
    "flows": "kg/s",
    "powers": "W",
}
_SETTINGS = ("saturation", "pump_efficiency", "subcooling")


@dataclass(frozen=True)
class _Setup:
    """A request, with its parameters found."""

    plant: Plant
    source: Source
    second: Source | None
    columns: Mapping[str, Floats]
    is_batch: bool


def extraction(request: ExtractionRequest, store: Store) -> Json:
    setup = _setup(request, store)
    return _answer(setup, _extracted(setup))


def search(request: SearchRequest, store: Store) -> Json:
    setup = _setup(request, store)
    window, best = _best(setup, request)
    edges = window.edges_at(best.temperature, best.pressure)
    loop = _answer(setup, best.extraction)
    compared = loop["lower"][request.goal.quantity]
    return {
        "temperature": best.temperature,
        "pressure": best.pressure,
        "objective": request.goal,
        "on_edge": bool(edges),
        "edges": edges,
        "extrapolated": loop["extrapolated"],
        "region": None if np.isnan(compared) else _region(best),
        **loop,
        "grid": {
            "temperature": best.axes[0],
            "pressure": best.axes[1],
            "quantity": request.goal.quantity,
            "values": best.values,
            "in_region": best.as_good,
            "extrapolated": best.outside,
        },
    }


def plot_loop(request: ExtractionRequest, query: FigureLook, store: Store) -> Figure:
    if request.is_batch:
        raise SolvusError(ErrorCode.INVALID_INPUT, "A figure is of one loop, so it takes no list.")
    setup = _setup(request, store)
    found = _extracted(setup)
    chart = loop_chart(found.loop, _name(setup.source), _noted(setup, found), query.view())
    return drawn(chart, query, "loop", _codes(setup, found))


def plot_window(request: SearchRequest, query: FigureLook, store: Store) -> Figure:
    setup = _setup(request, store)
    _, best = _best(setup, request)
    name, found = _name(setup.source), best.extraction
    if setup.second and request.goal is Goal.SELECTIVITY:
        name += f" over {_name(setup.second)}"
    chart = window_chart(best, request.goal, name, _noted(setup, found), query.view())
    return drawn(chart, query, "window", _codes(setup, found))


def _name(source: Source) -> str:
    return str(source.solute.get("name", ""))


def _notices(setup: _Setup, found: Extraction) -> list[Notice]:
    second = said_of("For the second solute", setup.second.notices) if setup.second else []
    return [*found.notices, *setup.source.notices, *second]


def _codes(setup: _Setup, found: Extraction) -> list[str]:
    return [it.code for it in _notices(setup, found)]


def _noted(setup: _Setup, found: Extraction) -> list[str]:
    """Under a figure, a bare "extrapolated" would be taken to be of the extractor."""
    of_extractor = {notice.code for it in found.in_extractor for notice in it.prediction.notices}
    of_separator = {WarningCode.EXTRAPOLATED} - of_extractor
    return [f"separator {it}" if it in of_separator else it for it in _codes(setup, found)]


def _extracted(setup: _Setup) -> Extraction:
    """A batch lists the loops that failed. A single loop that fails is a refusal."""
    found = extract(setup.plant, _vessel("extractor", setup.columns))
    if found.errors and not setup.is_batch:
        raise found.errors[0]
    return found


def _best(setup: _Setup, request: SearchRequest) -> tuple[Window, Optimum]:
    window = Window(request.extractor.temperature, request.extractor.pressure)
    return window, best_conditions(setup.plant, window, request.goal, request.loading or np.nan)


def _region(best: Optimum) -> Json:
    temperatures = [best.temperature, *best.axes[0][best.as_good.any(axis=1)]]
    pressures = [best.pressure, *best.axes[1][best.as_good.any(axis=0)]]
    return {
        "temperature": [min(temperatures), max(temperatures)],
        "pressure": [min(pressures), max(pressures)],
        "share": best.as_good.mean(),
    }


def _setup(request: PlantRequest, store: Store) -> _Setup:
    columns = request.columns()
    separator = _vessel("separator", columns)
    source, second = _source(request, separator, store), None
    if asked := request.second:
        try:
            second = _source(asked, separator, store)
        except SolvusError as error:
            is_of_solute = error.loc[:1] == ("solute",) and asked.solute
            field = "second_solute" if is_of_solute else "second_parameter_set"
            raise error.at(field, *error.loc[1:]) from None
    saturation, efficiency, subcooling = (columns[name] for name in _SETTINGS)
    solutes = source.parameters, second.parameters if second else None
    plant = Plant(*solutes, separator, saturation, efficiency, subcooling, request.confidence)
    return _Setup(plant, source, second, columns, request.is_batch)


def _vessel(name: str, columns: Mapping[str, Floats]) -> Vessel:
    return Vessel(columns[f"{name}.temperature"], columns[f"{name}.pressure"])


def _source(request: ParameterSource, at: Vessel, store: Store) -> Source:
    source = find_source(Kind.SOLUBILITY, request, points_from(vars(at)), store)
    try:
        check_suits_a_loop(source.parameters)
    except SolvusError as error:
        if request.fit:
            raise error.at("fit", *error.loc) from None
        if request.parameter_set is None or request.solute:
            raise
        detail = error.cause
        if error.code is ErrorCode.MISSING_PROPERTY:
            detail = "This set's solute has no molar_mass, which a loading needs. Fit it with one."
        raise SolvusError(error.code, detail, ("parameter_set",)) from None
    return source


def _answer(setup: _Setup, found: Extraction) -> Json:
    content = _shaped(_numbers(setup, found), setup.is_batch)
    source, second, parameters = setup.source, setup.second, setup.source.parameters
    about: Json = {
        "units": {name: _UNITS[name] for name in content if name in _UNITS}
        | si_units([*PROPERTIES, *source.solute, *source.solute_sources]),
        **_identity(source),
        "solute_sources": source.solute_sources,
        **{name: source.about[name] for name in ("library", "evidence") if name in source.about},
        **({"second": _identity(second)} if second else {}),
        "interval": {
            "confidence": setup.plant.confidence,
            "reason": None if parameters.has_interval else parameters.why_no_interval,
        },
        "provenance": {
            "property_source": found.rich.prediction.property_source,
            "versions": library_versions(),
        },
        "warnings": warning_entries(merged(_notices(setup, found))),
        "errors": error_entries(found.errors),
    }
    return content | about


def _identity(source: Source) -> Json:
    model = source.parameters.model.name
    return {"model": model, "parameter_set_id": source.record_id, "solute": source.solute}


def _numbers(setup: _Setup, found: Extraction) -> Json:
    co2 = found.values["co2_per_solute"]

    def blanked(columns: Mapping[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
        return {
            name: np.where(np.isnan(co2), None if it.dtype == object else np.nan, it)  # type: ignore[arg-type]
            for name, it in columns.items()
        }

    def outside(*loadings: Loading) -> NDArray[Any]:
        is_known = all(it.prediction.extrapolation.by_variable for it in loadings)
        flags = np.full(len(co2), False if is_known else None, dtype=object)
        flags[known_outside(*loadings)] = True
        return blanked({"": flags})[""]

    duties = blanked(found.loop.duties)
    per_solute = {name: it * co2 for name, it in duties.items()}
    numbers = {
        **found.values,
        "lower": {name: lower for name, (lower, _) in found.bounds.items()},
        "upper": {n: np.where(np.isinf(it), np.nan, it) for n, (_, it) in found.bounds.items()},
        "duties": duties,
        "duties_per_solute": per_solute,
    }
    if (production := setup.columns.get("production")) is not None:
        numbers["flows"] = blanked({"co2": production * co2, "solute": production})
        numbers["powers"] = {name: production * it for name, it in per_solute.items()}
    states = {name: blanked(state) for name, state in found.loop.states.items()}
    # Even a loop that failed says which it was.
    states["extractor"] |= {it: found.loop.states["extractor"][it] for it in PROPERTIES[:2]}
    states["separator"] |= vars(setup.plant.separator)
    return numbers | {
        "states": states,
        **{name: setup.columns[name] for name in _SETTINGS},
        "extrapolated": outside(*found.in_extractor),
        "separator_extrapolated": outside(found.lean),
    }


def _shaped(content: Json, is_batch: bool) -> Json:
    return {
        name: _shaped(it, is_batch) if isinstance(it, dict) else it if is_batch else it.item()
        for name, it in content.items()
    }
