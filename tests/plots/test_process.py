"""The loop's corners are CoolProp's own enthalpies."""

import numpy as np
import pytest

from solvus.domain.process.extraction import extract
from solvus.domain.process.search import Goal, Window, best_conditions
from solvus.local.door import Local
from solvus.plots.chart import Surface, Tag
from solvus.plots.options import Look, View
from solvus.plots.process import loop_chart, window_chart
from solvus.plots.render import render
from solvus.workflows.sources import named_source
from tests.support.loops import co2, plant, vessel


def caffeine(*separator):
    return plant(named_source("caffeine").parameters, *separator)


def by_role(chart):
    return {getattr(it, "role", type(it)): it for it in chart.panels[0].layers}


def test_the_valve_falls_straight_down_into_the_dome():
    loop = extract(caffeine(), vessel(333.15, 30e6)).loop
    layers = by_role(loop_chart(loop, "caffeine", [], View("bar")))
    assert layers["valve"].x == pytest.approx([co2("H", "T", 333.15, "P", 30e6) / 1e3] * 2)
    assert layers["valve"].y == pytest.approx([300, 50])
    assert layers["saturation"].y.max() == pytest.approx(73.773, abs=0.01)


def test_a_loop_that_freezes_is_drawn_open():
    loop = extract(caffeine((298.15, 1e5)), vessel(333.15, 30e6)).loop
    chart = loop_chart(loop, "caffeine", ["dry_ice"], View())
    assert by_role(chart).keys() & {"pump", "heater", "valve", "condenser"} == {"valve"}
    assert b"dry ice" in render(chart, Look())


@pytest.mark.parametrize("temperatures", [(313, 353), (333, 333)])
def test_the_best_point_is_marked_on_a_map_or_a_curve(temperatures):
    best = best_conditions(caffeine(), Window(temperatures, (3e6, 30e6)), Goal.CO2)
    chart = window_chart(best, Goal.CO2, "caffeine", [], View())
    layers = by_role(chart)
    drawn = layers[Surface].values if np.ptp(temperatures) else layers["curve"].y
    assert np.nanmin(drawn) == pytest.approx(best.extraction.values["co2_per_solute"][0], 1e-3)
    assert layers["best"].x == [30]
    assert b"No loop works" in render(chart, Look())


@pytest.mark.parametrize(
    ("pressure", "noted"), [(20e6, b": separator extrapolated"), (90e6, b": extrapolated")]
)
def test_a_figure_says_if_only_the_separator_is_extrapolated(pressure, noted):
    vessels = {"extractor": {"temperature": 333, "pressure": pressure}}
    vessels["separator"] = {"temperature": 298, "pressure": 5e6}
    assert b"Warnings" + noted in Local(warn=False).plot_extraction(solute="caffeine", **vessels)


def test_states_that_coincide_share_a_label():
    """With one pressure throughout, the pump and the valve change nothing."""
    loop = extract(caffeine((340, 10e6)), vessel(308, 10e6)).loop
    layers = loop_chart(loop, "caffeine", [], View()).panels[0].layers
    labels = [it.text for it in layers if isinstance(it, Tag)]
    assert labels == ["299 K", "Extractor, 308 K", "340 K"]
