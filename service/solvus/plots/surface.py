"""The prediction over temperature and pressure, with the measured region marked."""

import numpy as np

from solvus.domain.numerics.arrays import Floats, Mask
from solvus.plots.chart import (
    HATCHED,
    Axis,
    Chart,
    ColourScale,
    Dots,
    Layer,
    Panel,
    Pen,
    Surface,
    UnsuitedError,
    axis_around,
)
from solvus.plots.options import View
from solvus.plots.sampling import fluids_of, nodes, sample, stated_span, widened
from solvus.plots.subject import Fluid, Subject
from solvus.plots.ticks import stepped_colours

# A mixture's test for two phases is slow.
_NODES, _MIXTURE_NODES = 160, 60
_MEASURED = Pen(marker="o", size=0.8)


def surface(subject: Subject, view: View) -> Chart:
    """Of the first fluid that has a prediction."""
    subject.require_solute()
    if subject.parameters.lacks_temperature:
        raise UnsuitedError("it was fitted on one isotherm, and has no term for the temperature")
    for fluid, rows in fluids_of(subject, view):
        if chart := _of_fluid(subject, view, fluid, rows):
            return chart
    raise UnsuitedError("it gives no prediction over these temperatures and pressures")


def _of_fluid(subject: Subject, view: View, fluid: Fluid, rows: Mask) -> Chart | None:
    warm, high = (stated_span(subject.parameters, fluid, it) for it in ("temperature", "pressure"))
    chosen = view.temperatures or ()
    window = (chosen[0], chosen[-1]) if len(chosen) > 1 else widened(warm, 0.2, 3.0)
    count = _MIXTURE_NODES if fluid.cosolvents else _NODES
    temperatures = nodes(window, count, warm)
    pressures = nodes(view.pressures or widened(high, 0.12, 0.05 * high[0]), count, high)
    found = sample(subject, fluid, temperatures, pressures, view, joined=True)
    if (computed := np.isfinite(found.values)).sum() < count:
        return None
    is_log = view.is_log(subject.is_solubility)
    scale = _scale(subject, found.values[computed], found.extrapolated[computed], is_log)
    x, y = view.pressure(pressures), view.temperature(temperatures)
    hatched = found.extrapolated & computed
    layers: list[Layer] = [Surface(x, y, found.values, hatched)]
    legend = {"Extrapolated": HATCHED} if hatched.any() else {}
    if subject.data and rows.any():
        at = subject.data.at.take(rows)
        places = view.pressure(at.pressure), view.temperature(at.temperature)
        layers.append(Dots("measured", *places, _MEASURED))
        legend = {"Measured": _MEASURED} | legend
    axes = Axis(view.pressure_label, (x[0], x[-1])), Axis(view.temperature_label, (y[0], y[-1]))
    is_plain = fluid == Fluid() and len(fluids_of(subject, view)) == 1
    return Chart(
        [Panel(*axes, layers, "" if is_plain else fluid.text())], legend, found.notes, scale
    )


def _scale(subject: Subject, values: Floats, outside: Mask, is_log: bool) -> ColourScale:
    """The steps are spent on the range: in the gas, a solubility falls by many powers of ten."""
    within = values[~outside] if (~outside).mean() > 0.05 else np.quantile(values, [0.1, 1])
    return stepped_colours(axis_around(subject.label(), within, log=is_log, margin=0))
