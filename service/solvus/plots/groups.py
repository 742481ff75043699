"""Tell measurements apart by isotherm and fluid: by colour and, as a second cue, by marker."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solvus.domain.models.ranges import isotherm_numbers
from solvus.domain.models.series import Numbers, composition_numbers, numbered
from solvus.domain.numerics.arrays import Floats, Mask
from solvus.plots.chart import FAINT, INK, ColourScale, Dots, Layer, Pen, axis_around
from solvus.plots.options import View
from solvus.plots.subject import Fluid, Observed

# Okabe and Ito's colours, from cold to warm, without the yellow that is lost on white.
_COLOURS = ("#0072b2", "#56b4e9", "#009e73", "#e69f00", "#d55e00", "#cc79a7", INK, FAINT)
_TAKEN_IN_ORDER = (0, 4, 2, 3, 5, 1, 6, 7)
_MARKERS = "os^Dvp<>"
MOST_GROUPS = len(_COLOURS)
_CURVES_ON_A_SCALE = 5
_LEFT_OUT = Pen(marker="o", hollow=True)
_OUTLIER = Pen(marker="o", hollow=True, size=2.2)
FITTED = Pen(marker="_", size=1.7)


def pens(count: int) -> list[Pen]:
    return [Pen(_COLOURS[it], _MARKERS[i]) for i, it in enumerate(sorted(_TAKEN_IN_ORDER[:count]))]


@dataclass(frozen=True)
class Groups:
    """Each row's group. With a colour scale there is one, and the temperature gives the colour."""

    numbers: Numbers
    pens: Sequence[Pen]
    legend: dict[str, Pen] = field(default_factory=dict)
    colour_scale: ColourScale | None = None
    shades: Floats | None = None
    temperatures: Sequence[float] = ()
    """Of each group, if they are isotherms; or a few that are spread over the colour scale."""

    def take(self, rows: Mask) -> "Groups":
        shades = None if self.shades is None else self.shades[rows]
        return replace(self, numbers=self.numbers[rows], shades=shades)

    def dots(
        self, role: str, x: Floats, y: Floats, rows: Mask, error: Floats | None = None, **style: Any
    ) -> list[Layer]:
        layers: list[Layer] = []
        for number, pen in enumerate(self.pens):
            if (own := rows & (self.numbers == number)).any():
                errors, shades = (None if it is None else it[own] for it in (error, self.shades))
                layers.append(Dots(role, x[own], y[own], replace(pen, **style), errors, shades))
        return layers

    def measured(
        self, data: Observed, x: Floats, y: Floats, error: Floats | None = None
    ) -> list[Layer]:
        layers = self.dots("measured", x, y, data.used, error)
        layers += self.dots("left-out", x, y, ~data.used, error, hollow=True)
        if data.outlier.any():
            layers.append(Dots("outlier", x[data.outlier], y[data.outlier], _OUTLIER))
        return layers

    def fitted(self, x: Floats, y: Floats, rows: Mask) -> list[Layer]:
        return self.dots("fitted", x, y, rows, marker=FITTED.marker, size=FITTED.size)


def flags_legend(data: Observed) -> dict[str, Pen]:
    flags = (("Not in the fit", _LEFT_OUT, ~data.used), ("Outlier", _OUTLIER, data.outlier))
    return {label: pen for label, pen, rows in flags if rows.any()}


def nominal(temperature: Floats) -> float:
    """The temperature that an isotherm goes by."""
    return float(np.clip(round(float(temperature.mean()), 2), temperature.min(), temperature.max()))


def by_isotherm(temperature: Floats, view: View) -> Groups:
    numbers = isotherm_numbers(temperature)
    if (count := int(numbers.max()) + 1) > MOST_GROUPS:
        shades = view.temperature(temperature)
        scale = ColourScale(axis_around(view.temperature_label, shades, margin=0))
        spread = np.linspace(0, count - 1, _CURVES_ON_A_SCALE).round()
        some = [nominal(temperature[numbers == it]) for it in spread]
        return Groups(np.zeros_like(numbers), pens(1), {}, scale, shades, some)
    nominals = [nominal(temperature[numbers == it]) for it in range(count)]
    labelled = _labelled(numbers, list(map(view.temperature_text, nominals)))
    return replace(labelled, temperatures=nominals)


def by_series(data: Observed, view: View) -> Groups:
    """By fluid and isotherm; or, where those are too many, by as much as a legend can hold."""
    fluids, at = composition_numbers(data.at), data.at
    if not fluids.any():
        return by_isotherm(at.temperature, view)
    solvents = np.unique(at.solvent.astype(str), return_inverse=True)[1]
    mixtures = numbered(solvents, *(np.sign(x) for x in at.blend.fractions.values()))
    series = numbered(fluids, isotherm_numbers(at.temperature))
    numbers = next((it for it in (series, fluids) if it.max() < MOST_GROUPS), mixtures)
    if not numbers.any():
        return by_isotherm(at.temperature, view)
    if numbers.max() >= MOST_GROUPS:  # Those with the most points get the entries.
        numbers = mixtures = np.argsort(np.argsort(-np.bincount(numbers), kind="stable"))[numbers]
    labels = []
    for number in range(min(numbers.max() + 1, MOST_GROUPS)):
        own = at.take(numbers == number)
        isotherm = f"{view.temperature_text(nominal(own.temperature))}, " * (numbers is series)
        amounts = numbers is not mixtures
        labels.append(isotherm + Fluid.of(own).text(amounts, brief=amounts))
    if numbers.max() >= MOST_GROUPS:
        labels[-1] = f"{numbers.max() + 2 - MOST_GROUPS:,} other fluids"
    return _labelled(np.minimum(numbers, MOST_GROUPS - 1), labels)


def _labelled(numbers: Numbers, labels: Sequence[str]) -> Groups:
    chosen, legend = pens(len(labels)), dict[str, Pen]()
    for number, (label, pen) in enumerate(zip(labels, chosen, strict=True), 1):
        legend[f"{label} ({number})" if label in legend else label] = pen
    return Groups(numbers, chosen, legend)
