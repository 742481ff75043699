"""Values against pressure: a panel for each fluid, and a curve for each temperature."""

from dataclasses import dataclass, field, replace

import numpy as np

from solvus.domain.arrays import Floats, Mask
from solvus.domain.fluids.conditions import PropertySource
from solvus.domain.ranges import ISOTHERM_KELVIN, isotherm_numbers
from solvus.domain.series import composition_numbers, widest_composition
from solvus.plots.chart import (
    FAINT,
    Axis,
    Band,
    Chart,
    Layer,
    Limits,
    Line,
    Panel,
    Pen,
    Stroke,
    UnsuitedError,
    axis_around,
)
from solvus.plots.groups import FITTED, Groups, by_temperature, flags_legend, nominal, pens
from solvus.plots.options import View
from solvus.plots.sampling import Sample, fluids_of, nodes, sample, stated_span, widened
from solvus.plots.subject import Fluid, Observed, Subject

_NODES = 121
_CURVES_ON_A_SCALE = 5
_CROSSOVER = Pen(FAINT, stroke=Stroke.DOTTED)


@dataclass
class _Drawn:
    """One fluid's panel, before its axes are known."""

    fluid: Fluid
    span: Limits
    layers: list[Layer] = field(default_factory=list)
    held: list[Floats] = field(default_factory=list)
    """The values that the axis has to hold."""
    notes: list[str] = field(default_factory=list)
    legend: dict[str, Pen] = field(default_factory=dict)


def isotherms(subject: Subject, view: View) -> Chart:
    subject.require_solute()
    fluids = fluids_of(subject, view)
    data = subject.data
    groups = data and _groups(data, view)
    drawn = [
        _panel(subject, view, fluid, data.take(rows), groups.take(rows))
        if data and groups and rows.any()
        else _panel(subject, view, fluid, None, None)
        for fluid, rows in fluids
    ]
    if not any(np.isfinite(values).any() for it in drawn for values in it.held):
        raise UnsuitedError("it gives no prediction at these conditions")
    is_log = (view.scale or ("log" if subject.is_solubility else "linear")) == "log"
    y = axis_around(subject.label(), *(values for it in drawn for values in it.held), log=is_log)
    y = replace(y, limits=(max(y.limits[0], 0.0), y.limits[1]))
    spans = view.pressure(np.array([it.span for it in drawn]))
    x = Axis(view.pressure_label, (float(spans.min()), float(spans.max())))

    if data and (pressure := subject.crossover_pressure):
        own, place = widest_composition(data.at), view.pressure(pressure)
        for it, (_, rows) in zip(drawn, fluids, strict=True):
            if (own & rows).any() and x.limits[0] <= place <= x.limits[1]:
                it.layers.append(
                    Line("crossover", np.full(2, place), np.array(y.limits), _CROSSOVER)
                )
                it.legend[f"Crossover, {place:.3g} {view.pressure_unit}"] = _CROSSOVER
    legend = {label: pen for it in drawn for label, pen in it.legend.items()}
    # The temperatures come first, from the coldest.
    order = [*(groups.legend if groups else ()), *legend]
    notes = [note for it in drawn for note in it.notes] + _fluids_left_out(data, view, len(fluids))
    is_plain = [it.fluid for it in drawn] == [Fluid()]
    return Chart(
        [Panel(x, y, it.layers, "" if is_plain else it.fluid.text()) for it in drawn],
        {label: legend[label] for label in order if label in legend},
        notes,
        groups.colour_scale if groups and any(rows.any() for _, rows in fluids) else None,
    )


def _groups(data: Observed, view: View) -> Groups:
    """With chosen temperatures, the rows that are on none of them are in no group."""
    if view.temperatures is None:
        return by_temperature(data, view)
    gaps = np.abs(data.at.temperature[:, None] - view.temperatures)
    numbers = np.where(gaps.min(axis=1) <= ISOTHERM_KELVIN / 2, gaps.argmin(axis=1), -1)
    return Groups(numbers, pens(len(view.temperatures)))


def _fluids_left_out(data: Observed | None, view: View, shown: int) -> list[str]:
    if data is None or view.solvent is not None or view.cosolvents is not None:
        return []
    count = composition_numbers(data.at).max() + 1
    return [f"Of {count:,} fluids, the {shown} with the most points are shown."] * int(
        count > shown
    )


def _panel(
    subject: Subject, view: View, fluid: Fluid, data: Observed | None, groups: Groups | None
) -> _Drawn:
    stated = stated_span(subject.parameters, fluid, "pressure")
    covered = (data.at.pressure.min(), data.at.pressure.max()) if data else stated
    least = 0.2 * covered[0] if covered[1] < 1.02 * covered[0] else 0.0
    drawn = _Drawn(fluid, view.pressures or widened(covered, 0.05, least))
    curves = _curves(subject, view, fluid, data, groups)
    pressures = nodes(drawn.span, _NODES, stated)
    found = sample(subject, fluid, np.array(list(curves)), pressures, view)
    for row, (temperature, pen) in enumerate(curves.items()):
        _add_curve(drawn, view.pressure(pressures), found, row, pen)
        if isinstance(pen.colour, str):
            marked = groups is not None and (groups.numbers == groups.pens.index(pen)).any()
            key = replace(pen, stroke=Stroke.SOLID, marker=pen.marker if marked else None)
            drawn.legend[view.temperature_text(temperature)] = key
    if has_curves := bool(np.isfinite(found.values).any()):
        drawn.notes += found.notes
    if groups and groups.colour_scale:
        drawn.legend["Measured"] = Pen(marker="o")
        if has_curves:
            drawn.notes.append(f"Curves are at {', '.join(map(view.temperature_text, curves))}.")
    if np.isfinite(found.lower).any():
        drawn.legend[f"{100 * view.confidence:.4g} % interval"] = Pen(FAINT, stroke=Stroke.BAND)
    if (found.extrapolated & np.isfinite(found.values)).any():
        drawn.legend["Extrapolated"] = Pen(stroke=Stroke.DASHED)

    # The measurements set the axis, or a curve that dives beyond them would squeeze them.
    is_chosen = view.temperatures is not None or view.pressures is not None
    inside = (pressures >= covered[0]) & (pressures <= covered[1])
    if data is None or is_chosen or least:
        drawn.held.append(found.values[:, inside | bool(is_chosen or least)])
    if data and groups:
        drawn.notes += [] if has_curves else [_why_no_curve(subject)]
        _add_points(
            drawn, subject, view, data, groups, _is_on_curve(groups, pressures, found, data)
        )
    return drawn


def _curves(
    subject: Subject, view: View, fluid: Fluid, data: Observed | None, groups: Groups | None
) -> dict[float, Pen]:
    """The temperature of each."""
    if view.temperatures is not None:
        return dict(zip(view.temperatures, pens(len(view.temperatures)), strict=True))
    if data is None or groups is None:
        lowest, highest = stated_span(subject.parameters, fluid, "temperature")
        chosen = np.linspace(lowest, highest, 3 if highest - lowest > ISOTHERM_KELVIN else 1)
        return dict(zip(chosen.tolist(), pens(len(chosen)), strict=True))
    temperature = data.at.temperature
    if groups.colour_scale is None:
        present = np.unique(groups.numbers)
        return {nominal(temperature[groups.numbers == it]): groups.pens[it] for it in present}
    numbers = isotherm_numbers(temperature)
    spread = np.unique(np.linspace(0, numbers.max(), _CURVES_ON_A_SCALE).round())
    chosen = np.array([nominal(temperature[numbers == it]) for it in spread])
    return {it: Pen(view.temperature(it)) for it in chosen.tolist()}


def _add_curve(drawn: _Drawn, x: Floats, found: Sample, row: int, pen: Pen) -> None:
    values, outside = found.values[row], found.extrapolated[row]
    if np.isfinite(found.lower[row]).any():
        drawn.layers.append(Band("interval", x, found.lower[row], found.upper[row], pen))
    drawn.layers += split_curve(x, values, outside, pen)


def split_curve(x: Floats, y: Floats, outside: Mask, pen: Pen) -> list[Layer]:
    """Dashed from the last point within the range."""
    dashed = outside | np.r_[outside[1:], False] | np.r_[False, outside[:-1]]
    parts = (("curve", ~outside, Stroke.SOLID), ("extrapolated", dashed, Stroke.DASHED))
    return [
        Line(role, x, np.where(own, y, np.nan), Pen(pen.colour, stroke=stroke))
        for role, own, stroke in parts
        if np.isfinite(y[own]).any()
    ]


def _is_on_curve(groups: Groups, pressures: Floats, found: Sample, data: Observed) -> Mask:
    """The rows whose fitted value can be read off their isotherm's curve."""
    on_curve = np.zeros(len(data), dtype=bool)
    if groups.colour_scale is None:
        for values in found.values:
            on_curve |= np.isfinite(np.interp(data.at.pressure, pressures, values))
    return on_curve


def _add_points(
    drawn: _Drawn, subject: Subject, view: View, data: Observed, groups: Groups, on_curve: Mask
) -> None:
    pressure = data.at.pressure
    shown = (groups.numbers >= 0) & (pressure >= drawn.span[0]) & (pressure <= drawn.span[1])
    data, groups, on_curve = data.take(shown), groups.take(shown), on_curve[shown]
    x, y = view.pressure(data.at.pressure), data.measured / subject.unit
    marked = ~on_curve | (subject.parameters.property_source is PropertySource.GIVEN)
    drawn.layers += groups.fitted(x, data.fitted / subject.unit, marked)
    drawn.layers += groups.measured(data, x, y, data.uncertainty / subject.unit)
    drawn.held += [y, data.fitted[data.used] / subject.unit]
    drawn.legend |= flags_legend(data) | ({"Fitted at the point": FITTED} if marked.any() else {})


def _why_no_curve(subject: Subject) -> str:
    needed = subject.parameters.model.solvent_property
    return f"A fluid has no curves where its {needed or 'state'} cannot be calculated."
