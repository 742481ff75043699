"""Figures in which everything should fall on one straight line."""

from dataclasses import replace

import numpy as np

from solvus.domain.analysis.fit import Prepared, regress_rows
from solvus.domain.analysis.predict import predict
from solvus.domain.diffusion.correlations import HYDRODYNAMIC
from solvus.domain.errors import SolvusError
from solvus.domain.fluids.conditions import Points
from solvus.domain.fluids.cosolvents import Blend
from solvus.domain.models.compositions import is_constant
from solvus.domain.models.parameter import Values
from solvus.domain.models.ranges import SLACK
from solvus.domain.numerics.arrays import Floats, same_label
from solvus.domain.regression.objectives import Target
from solvus.domain.regression.statistics import aard_percent
from solvus.domain.solubility.density_models import MST
from solvus.plots.chart import (
    Axis,
    Band,
    Chart,
    Dots,
    Layer,
    Line,
    Panel,
    Pen,
    Stroke,
    Tag,
    UnsuitedError,
    axis_around,
)
from solvus.plots.fluid_panel import EXTRAPOLATED, INTERVAL, split_curve
from solvus.plots.groups import FITTED, by_series, flags_legend, pens
from solvus.plots.options import View
from solvus.plots.sampling import nodes, stated_span
from solvus.plots.subject import Fluid, Observed, Subject

MINUS = "\N{MINUS SIGN}"
_LINE = Pen(stroke=Stroke.SOLID)
_VISCOSITY_UNIT, _RATIO_UNIT = 1e-6, 1e-12
# From light supercritical CO2 to a liquid solvent, for constants that state no range.
_USUAL_VISCOSITY = (3e-5, 1e-3)
_MOST_TAGS = 25


def consistency(subject: Subject, view: View) -> Chart:
    """Mendez-Santiago and Teja's line: the set's own, or else one fitted to its measurements."""
    if not subject.is_solubility:
        raise UnsuitedError("it is not of solubility")
    data = subject.require_data()
    if not np.isfinite(data.measured * data.at.density).all():
        raise UnsuitedError("a row has no density or no solubility")
    values, on_line = _mst_of(subject, data)
    at, groups = data.at, by_series(data, view)
    # The equation is linear in T ln y, so a point is as far off the line as its logarithm is.
    ordinate = values["A"] + values["B"] * at.density
    ordinate += at.temperature * np.log(data.measured / on_line)
    terms = f" {MINUS} Σ D y₃" * any(name.startswith("D_") for name in values)
    x = axis_around("Density of the solvent (kg/m³)", at.density)
    y = axis_around(f"T ln(y P/P₀) {MINUS} C T{terms} (K)", ordinate)
    ends = np.array([at.density.min(), at.density.max()])
    error = at.temperature * data.uncertainty / data.measured
    layers: list[Layer] = [
        Line("line", ends, values["A"] + values["B"] * ends, _LINE),
        *groups.measured(data, at.density, ordinate, error),
    ]
    constants = f"A = {values['A']:.5g} K, B = {values['B']:.4g} K m³/kg, C = {values['C']:.4g}"
    aard = aard_percent(data.measured, on_line)
    note = f"The MST line has {constants} and P₀ = 1 atm. Its own AARD is {aard:.3g} %."
    legend = groups.legend | flags_legend(data) | {"MST line": _LINE}
    notes = [note.replace("= -", f"= {MINUS}")]
    chart = Chart([Panel(x, y, layers)], legend, notes, groups.colour_scale)
    if subject.parameters.model.name == MST.name:
        return chart
    # The set's own model and error are not what is drawn.
    every_row = replace(data, used=np.ones_like(data.used))
    drawn = replace(subject, data=every_row, basis=MST.title, aard_percent=aard)
    return replace(chart, subtitle=drawn.subtitle())


def _mst_of(subject: Subject, data: Observed) -> tuple[Values, Floats]:
    own = subject.parameters
    if own.model.name == MST.name:
        return own.values, data.fitted
    # At one composition, a cosolvent's term cannot be told from A.
    at = replace(data.at, blend=Blend()) if is_constant(data.at.blend) else data.at
    target = Target(data.measured, data.uncertainty, MST.default_objective)
    prepared = Prepared(MST, own.solute, own.property_source, at, target, [])
    try:
        found = regress_rows(prepared, np.ones(len(data), dtype=bool), {})
    except SolvusError:
        raise UnsuitedError("its measurements cannot determine an MST line") from None
    return found.values, found.model.evaluate(found.values, at, own.solute)


def hydrodynamic(subject: Subject, view: View) -> Chart:
    """D/T against viscosity. Only the hydrodynamic equation is one line there."""
    if subject.is_solubility:
        raise UnsuitedError("it is not of diffusion")
    has_line = subject.parameters.model.name == HYDRODYNAMIC.name
    data = subject.data if has_line else subject.require_data()
    stated = subject.parameters.range.get("viscosity")
    known = data.at.viscosity if data else np.array(stated or _USUAL_VISCOSITY)
    if np.isnan(known).all():
        raise UnsuitedError("the viscosity of its solvent is not known")
    x = axis_around("Viscosity (µPa s)", known / _VISCOSITY_UNIT, log=True)
    layers, legend, held = _power_law(subject, view, x) if has_line else ([], {}, [])
    groups, notes = None, []
    if data:
        groups, per_kelvin = by_series(data, view), 1 / (data.at.temperature * _RATIO_UNIT)
        viscosity, ratio = known / _VISCOSITY_UNIT, data.measured * per_kelvin
        held = [ratio, data.fitted * per_kelvin]
        if not has_line:
            layers += groups.fitted(viscosity, held[1], data.used)
            legend["Fitted at the point"] = FITTED
        layers += groups.measured(data, viscosity, ratio, data.uncertainty * per_kelvin)
        legend = groups.legend | flags_legend(data) | legend
        if unknown := int(np.isnan(known).sum()):
            notes.append(f"Points of unknown viscosity are not drawn: {unknown:,}.")
    elif stated is None:
        notes.append("The set states no range of viscosity, so all of it counts as extrapolated.")
    y = axis_around("D/T (10⁻¹² m²/(s K))", *held, log=True)
    return Chart([Panel(x, y, layers)], legend, notes, groups.colour_scale if groups else None)


def _power_law(
    subject: Subject, view: View, x: Axis
) -> tuple[list[Layer], dict[str, Pen], list[Floats]]:
    """Predicted at a state within the set's range, so that only the viscosity extrapolates."""
    parameters, data = subject.parameters, subject.data
    lowest, highest = parameters.range.get("viscosity", (np.inf, np.inf))
    logarithms = np.log(np.array(x.limits) * _VISCOSITY_UNIT).tolist()
    edges = float(np.log(lowest)), float(np.log(highest))
    viscosity = np.exp(nodes((logarithms[0], logarithms[1]), 41, edges))
    size = len(viscosity)
    if data:
        at = data.at.take(np.zeros(size, dtype=np.intp))
        temperature, pressure, solvent, blend = at.temperature, at.pressure, at.solvent, at.blend
        density = at.density
    else:
        fluid, blend = Fluid(next(iter(parameters.solvent_ranges))), Blend()
        temperature, pressure = (
            np.full(size, stated_span(parameters, fluid, it)[1])
            for it in ("temperature", "pressure")
        )
        solvent, density = same_label(fluid.solvent, size), np.full(size, np.nan)
    points = Points(
        temperature, pressure, solvent, {"density": density, "viscosity": viscosity}, blend
    )
    columns = predict(parameters, points, view.confidence).columns
    ratio, lower, upper = (
        columns[name] / (temperature * _RATIO_UNIT) for name in ("diffusivity", "lower", "upper")
    )
    outside = (viscosity < lowest * (1 - SLACK)) | (viscosity > highest * (1 + SLACK))
    layers = split_curve(viscosity / _VISCOSITY_UNIT, ratio, outside, _LINE)
    legend = {f"Slope {parameters.values['beta']:.3g}".replace("-", MINUS): _LINE}
    if np.isfinite(lower).any():
        legend[view.interval_label] = INTERVAL
        layers.insert(0, Band("interval", viscosity / _VISCOSITY_UNIT, lower, upper, INTERVAL))
    return layers, legend | {"Extrapolated": EXTRAPOLATED}, [ratio]


def family(subject: Subject, _: View) -> Chart:
    """The members' alpha against their vaporization energy, and the line through them."""
    if not subject.members:
        raise UnsuitedError("it is not made from a family of solutes")
    energy = np.array([member.vaporization_energy for member in subject.members]) / 1e3
    alpha = np.array([member.alpha for member in subject.members])
    values, ends = subject.parameters.values, np.array([energy.min(), energy.max()])
    line, (pen,) = values["alpha_intercept"] + values["alpha_slope"] * ends, pens(1)
    layers: list[Layer] = [Line("line", ends, line, _LINE), Dots("measured", energy, alpha, pen)]
    if len(energy) <= _MOST_TAGS:
        layers += map(Tag, energy.tolist(), alpha.tolist(), (it.name for it in subject.members))
    x = axis_around("Vaporization energy (kJ/mol)", energy)
    y = axis_around("\N{GREEK SMALL LETTER ALPHA}", alpha, line, margin=0.12)
    return Chart([Panel(x, y, layers)], {"Members": pen, "The family's line": _LINE})
