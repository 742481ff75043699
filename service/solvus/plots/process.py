"""An extraction loop on the pressure-enthalpy diagram, and a map of the extractor's window."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvus.domain.fluids.co2 import co2_states
from solvus.domain.fluids.pure import CO2
from solvus.domain.numerics.arrays import Floats
from solvus.domain.process.loop import Loop
from solvus.domain.process.search import Goal, Optimum
from solvus.plots.chart import (
    FAINT,
    HATCHED,
    Chart,
    Dots,
    Layer,
    Line,
    Panel,
    Pen,
    Stroke,
    Surface,
    Tag,
    axis_around,
)
from solvus.plots.groups import pens
from solvus.plots.kinds import warnings_note
from solvus.plots.options import View
from solvus.plots.ticks import stepped_colours

_NODES = 150
_DOME, _ISOTHERM = Pen(FAINT, stroke=Stroke.SOLID), Pen(FAINT, stroke=Stroke.DOTTED)
_ORANGE = "#f2701d"
_BEST, _REGION = Pen(_ORANGE, marker="D", size=1.6), Pen(_ORANGE, stroke=Stroke.SOLID)
# Each leads from one state of the loop to the next.
_STEPS = ("Pump", "Heater", "Valve", "Separator", "Condenser")
# The label of each goal's map, and the size in SI of its unit.
_MAPS = {
    Goal.CO2: ("CO₂ for a kg of product (kg)", 1.0),
    Goal.ENERGY: ("Energy for a kg of product (MJ)", 1e6),
    Goal.SELECTIVITY: ("Selectivity (kg/kg)", 1.0),
    Goal.PRESSURE: ("Loading (g/kg)", 1e-3),
}
# Colours are spent on values within this factor of the best.
_WORST_SHOWN = 30.0


def loop_chart(loop: Loop, solute: str, warnings: Sequence[str], view: View) -> Chart:
    """Of the first loop. A state that is not known is left out, with the steps on either side."""
    enthalpy, pressure = (
        np.array([state[name][0] for state in loop.states.values()])
        for name in ("enthalpy", "pressure")
    )
    x, y = enthalpy / 1e3, view.pressure(pressure)
    dome = _dome(view)
    shown = dome.y >= y.min() / 1.5
    along = axis_around("Enthalpy (kJ/kg)", x, dome.x[shown], margin=0.08)
    up = axis_around(view.pressure_label, y / 1.4, y * 1.3, dome.y[shown], log=True, margin=0.02)
    layers: list[Layer] = [dome]
    for vessel in ("extractor", "separator"):
        layers.append(_isotherm(loop.states[vessel]["temperature"][0], view))
    legend = {}
    for start, (pen, step) in enumerate(zip(pens(len(x)), _STEPS, strict=True)):
        ends = [start, (start + 1) % len(x)]
        if np.isfinite(x[ends]).all():
            # The way back runs over the separator's step, and must not hide it.
            is_back = step == "Condenser"
            own = Pen(stroke=Stroke.DASHED) if is_back else Pen(pen.colour, stroke=Stroke.THICK)
            legend["Cooler" if is_back and pressure[0] >= CO2.critical_pressure else step] = own
            layers.append(Line(step.lower(), x[ends], y[ends], own))
    layers.append(Dots("state", x, y, Pen(marker="o")))
    vessels = [list(loop.states).index(it) for it in ("extractor", "separator")]
    for index, (place, state) in enumerate(loop.states.items()):
        # A step that changes nothing would put two labels on one point.
        twins = np.isclose(x, x[index]) & np.isclose(y, y[index])
        leader = next((it for it in vessels if twins[it]), twins.argmax())
        if np.isfinite(state["density"][0]) and index == leader:
            degrees = f"{view.temperature(state['temperature'][0]):.0f} {view.temperature_unit}"
            name = "Extractor, " * (place == "extractor")
            layers.append(Tag(x[index], y[index], name + degrees))
    legend |= {"Saturation": _DOME, "Isotherms": _ISOTHERM}
    subtitle = "The loop on the pressure-enthalpy diagram of CO₂"
    panels = [Panel(along, up, layers)]
    return Chart(panels, legend, warnings_note(warnings), title=solute, subtitle=subtitle)


def _dome(view: View) -> Line:
    """Up the liquid's side, and down the vapour's."""
    below = np.linspace(1, 0.003, _NODES) ** 3 * (CO2.critical_temperature - CO2.triple_temperature)
    temperature = CO2.critical_temperature - np.r_[below, below[::-1]]
    given = {"temperature": temperature, "vapor_fraction": np.repeat([0.0, 1.0], _NODES)}
    return _line("saturation", given, view, _DOME)


def _isotherm(temperature: float, view: View) -> Line:
    """By density, so that it crosses the two-phase region too."""
    density = np.r_[np.geomspace(0.1, 45, 50), np.arange(50, 1400, 5)]
    given = {"temperature": np.full(len(density), temperature), "density": density}
    return _line("isotherm", given, view, _ISOTHERM)


def _line(role: str, given: dict[str, Floats], view: View, pen: Pen) -> Line:
    found = co2_states(given, ["enthalpy", "pressure"]).columns
    enthalpy, pressure = (found[name].astype(float) for name in ("enthalpy", "pressure"))
    return Line(role, enthalpy / 1e3, view.pressure(pressure), pen)


def window_chart(
    best: Optimum, goal: Goal, solute: str, warnings: Sequence[str], view: View
) -> Chart:
    """A map; or a curve, where the temperature or the pressure is held."""
    label, size = _MAPS[goal]
    values, there = best.values / size, best.extraction.values[goal.quantity] / size
    near = values[(values < there * _WORST_SHOWN) & (values > there / _WORST_SHOWN)]
    x, y = view.pressure(best.axes[1]), view.temperature(best.axes[0])
    point = view.pressure(np.array([best.pressure])), view.temperature(np.array([best.temperature]))
    notes = ["No loop works where it is blank."] * bool(np.isnan(values).any())
    legend = {"Best": _BEST}
    if best.as_good.any():
        meaning = "Equal" if goal is Goal.PRESSURE else "As good"
        legend[f"{meaning}, within the interval"] = _REGION
    chart = Chart([], legend, notes + warnings_note(warnings), title=solute, subtitle=label)
    if min(values.shape) == 1:
        is_isotherm = len(y) == 1
        along, at = (x, point[0]) if is_isotherm else (y, point[1])
        curve: list[Layer] = [
            Line("curve", along, values.ravel(), Pen(stroke=Stroke.THIN)),
            Line("region", along, np.where(best.as_good, values, np.nan).ravel(), _REGION),
            Dots("best", at, there, _BEST),
        ]
        free = axis_around(view.pressure_label if is_isotherm else view.temperature_label, along)
        up = axis_around(label, near, there, log=True)
        return replace(chart, panels=[Panel(free, up, curve)])
    hatched = best.outside & np.isfinite(values)
    layers: list[Layer] = [
        Surface(x, y, values, hatched, outline=(best.as_good, _REGION)),
        Dots("best", *point, _BEST),
    ]
    if hatched.any():
        legend["Extrapolated"] = HATCHED
    # With a margin, since the best is often on the edge.
    across = axis_around(view.pressure_label, x, margin=0.025)
    up = axis_around(view.temperature_label, y, margin=0.03)
    colours = stepped_colours(axis_around(label, near, there, log=True, margin=0))
    return replace(chart, panels=[Panel(across, up, layers)], colour_scale=colours)
