"""How well a fit meets its measurements: parity and residuals."""

from dataclasses import replace

import numpy as np

from solvus.plots.chart import FAINT, Chart, Layer, Line, Panel, Pen, Stroke, axis_around
from solvus.plots.groups import by_series, flags_legend
from solvus.plots.options import View
from solvus.plots.subject import Observed, Subject

_EXACT = Pen(stroke=Stroke.THIN)
_GUIDE = Pen(FAINT, stroke=Stroke.DOTTED)


def parity(subject: Subject, view: View) -> Chart:
    data = subject.require_data()
    groups = by_series(data, view)
    measured, fitted = data.measured / subject.unit, data.fitted / subject.unit
    x = axis_around(subject.label("Measured"), measured, fitted, log=view.is_log(True))
    ends, share = np.array(x.limits), 0.2 if subject.is_solubility else 0.05
    layers: list[Layer] = [
        Line("exact", ends, ends, _EXACT),
        *(Line("guide", ends, ends * (1 + it), _GUIDE) for it in (-share, share)),
        *groups.measured(data, measured, fitted),
    ]
    return Chart(
        [Panel(x, replace(x, label=subject.label("Fitted")), layers)],
        groups.legend | flags_legend(data) | {"Equal": _EXACT, f"±{100 * share:g} %": _GUIDE},
        _unphysical(data),
        groups.colour_scale,
    )


def residuals(subject: Subject, view: View) -> Chart:
    data = subject.require_data()
    groups = by_series(data, view)
    pressure, deviation = view.pressure(data.at.pressure), 100 * (data.fitted / data.measured - 1)
    error = (100 + deviation) * data.uncertainty / data.measured
    reach = np.fmax(np.abs(deviation) + np.nan_to_num(error), 0.1)
    x = axis_around(view.pressure_label, pressure)
    # No fit is more than 100 % too low.
    y = axis_around("Deviation of fitted from measured (%)", reach, -np.minimum(reach, 100))
    ends, legend = np.array(x.limits), groups.legend | flags_legend(data)
    layers: list[Layer] = [Line("exact", ends, np.zeros(2), _EXACT)]
    if aard := subject.aard_percent:
        layers += [Line("guide", ends, np.full(2, it), _GUIDE) for it in (-aard, aard)]
        legend["±AARD"] = _GUIDE
    layers += groups.measured(data, pressure, deviation, error)
    return Chart([Panel(x, y, layers)], legend, _unphysical(data), groups.colour_scale)


def _unphysical(data: Observed) -> list[str]:
    count = int(np.isnan(data.fitted).sum())
    return [f"Points with no physical fitted value are not drawn: {count:,}."] if count else []
