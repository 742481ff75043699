"""Values against pressure: a panel for each fluid, and a curve for each temperature."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from solvus.domain.models.ranges import ISOTHERM_KELVIN, isotherm_numbers
from solvus.domain.models.series import composition_numbers, widest_composition
from solvus.domain.numerics.arrays import Mask
from solvus.plots.chart import (
    FAINT,
    Axis,
    Chart,
    Line,
    Panel,
    Pen,
    Stroke,
    UnsuitedError,
    axis_around,
)
from solvus.plots.fluid_panel import (
    FluidPanel,
    is_one_pressure,
    isobar_panel,
    isotherm_panel,
    overview_panel,
)
from solvus.plots.groups import Groups, by_isotherm, pens
from solvus.plots.options import View
from solvus.plots.sampling import fluids_of, stated_fluids
from solvus.plots.subject import Fluid, Observed, Subject

_CROSSOVER = Pen(FAINT, stroke=Stroke.DOTTED)


def isotherms(subject: Subject, view: View) -> Chart:
    subject.require_solute()
    fluids, data = fluids_of(subject, view), subject.data
    is_whole = not (view.chooses_fluid or view.temperatures or view.pressures)
    if data and is_whole and _are_too_scattered([int(rows.sum()) for _, rows in fluids], len(data)):
        return _overview(subject, view, data)
    isobaric = _isobaric_solvents(data, fluids, view)
    on_isotherms = np.any([rows & (it.solvent not in isobaric) for it, rows in fluids], axis=0)
    groups = _groups(data.take(on_isotherms), view) if data and on_isotherms.any() else None
    drawn = []
    for fluid, rows in fluids:
        own = data.take(rows) if data and rows.any() else None
        if own and fluid.solvent in isobaric:
            drawn.append(isobar_panel(subject, view, fluid, own))
        else:
            marks = groups.take(rows[on_isotherms]) if own and groups else None
            drawn.append(isotherm_panel(subject, view, fluid, own, marks))
    if not any(it.has_values for it in drawn):
        raise UnsuitedError(f"it gives no prediction here. {drawn[0].failure}".rstrip(". "))

    drawn = [it for it in drawn if it.has_values]
    is_plain = [it.fluid for it in drawn] == [Fluid()] and not isobaric
    panels = [
        Panel(*_axes(subject, view, it, drawn), it.layers, "" if is_plain else it.title)
        for it in drawn
    ]
    legend = _legend(drawn, groups.legend if groups else {})
    if crossing := _crossing_fluid(subject, view, fluids):
        for it, panel in zip(drawn, panels, strict=True):
            if it.fluid == crossing:
                legend |= _add_crossover(panel, view, subject.crossover_pressure or 0.0)
    notes = [note for it in drawn for note in it.notes]
    if bare := next((it for it in drawn if not it.has_curves), None):
        notes.append(f"Some curves are missing. {bare.failure}")
    if not view.chooses_fluid and (count := _fluid_count(subject)) > len(drawn):
        notes.append(f"Of {count:,} fluids, {len(drawn)} are shown.")
    return Chart(panels, legend, notes, groups.colour_scale if groups else None)


def _are_too_scattered(shown: Sequence[int], rows: int) -> bool:
    """Whether the fluids that get a panel miss most rows; or miss some, and have few themselves."""
    return 2 * sum(shown) < rows or (sum(shown) < rows and min(shown) < 3)


def _overview(subject: Subject, view: View, data: Observed) -> Chart:
    groups = by_isotherm(data.at.temperature, view)
    it = overview_panel(subject, view, data, groups)
    note = f"The points are of {_fluid_count(subject):,} fluids, so no curve joins them."
    panel = Panel(*_axes(subject, view, it, [it]), it.layers)
    return Chart([panel], it.legend, [note], groups.colour_scale)


def _isobaric_solvents(
    data: Observed | None, fluids: Sequence[tuple[Fluid, Mask]], view: View
) -> set[str]:
    """Those measured at one pressure, as liquids are. Their isotherms would be single points."""
    if data is None or view.temperatures or view.pressures:
        return set()
    found: dict[str, bool] = {}
    for fluid, rows in fluids:
        at = data.at.take(rows)
        is_isobar = rows.any() and is_one_pressure(at.pressure)
        is_isobar = is_isobar and isotherm_numbers(at.temperature).any()
        found[fluid.solvent] = found.get(fluid.solvent, True) and bool(is_isobar)
    return {solvent for solvent, is_isobar in found.items() if is_isobar}


def _groups(data: Observed, view: View) -> Groups:
    """With chosen temperatures, the rows that are on none of them are in no group."""
    if view.temperatures is None:
        return by_isotherm(data.at.temperature, view)
    gaps = np.abs(data.at.temperature[:, None] - view.temperatures)
    numbers = np.where(gaps.min(axis=1) <= ISOTHERM_KELVIN / 2, gaps.argmin(axis=1), -1)
    return Groups(numbers, pens(len(view.temperatures)))


def _axes(
    subject: Subject, view: View, panel: FluidPanel, every: Sequence[FluidPanel]
) -> tuple[Axis, Axis]:
    """The same for all panels of a solvent, so that a cosolvent's effect shows."""
    alike = [it for it in every if it.fluid.solvent == panel.fluid.solvent]
    lowest, highest = zip(*(it.x.limits for it in alike), strict=True)
    held = [values for it in alike for values in it.held]
    y = axis_around(subject.label(), *held, log=view.is_log(subject.is_solubility))
    return (
        replace(panel.x, limits=(min(lowest), max(highest))),
        replace(y, limits=(max(y.limits[0], 0.0), y.limits[1])),
    )


def _legend(drawn: Sequence[FluidPanel], first: Iterable[str]) -> dict[str, Pen]:
    """An entry has the marker and the line that it has in any panel."""
    legend: dict[str, Pen] = {}
    for panel in drawn:
        for label, pen in panel.legend.items():
            seen = legend.get(label, pen)
            legend[label] = replace(
                pen, marker=pen.marker or seen.marker, stroke=pen.stroke or seen.stroke
            )
    return {label: legend[label] for label in [*first, *legend] if label in legend}


def _crossing_fluid(
    subject: Subject, view: View, fluids: Sequence[tuple[Fluid, Mask]]
) -> Fluid | None:
    """The one that the set's crossover is of. Other isotherms would cross elsewhere."""
    if not (subject.data and subject.crossover_pressure) or view.temperatures:
        return None
    own = widest_composition(subject.data.at)
    return next((fluid for fluid, rows in fluids if (own & rows).any()), None)


def _add_crossover(panel: Panel, view: View, pressure: float) -> dict[str, Pen]:
    place = view.pressure(pressure)
    if panel.x.label != view.pressure_label or not panel.x.limits[0] <= place <= panel.x.limits[1]:
        return {}
    panel.layers.append(Line("crossover", np.full(2, place), np.array(panel.y.limits), _CROSSOVER))
    return {f"Crossover, {view.pressure_text(pressure, 3)}": _CROSSOVER}


def _fluid_count(subject: Subject) -> int:
    if subject.data:
        return int(composition_numbers(subject.data.at).max()) + 1
    return len(stated_fluids(subject.parameters))
