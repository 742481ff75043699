"""A figure as plain numbers and text, in the units of its axes."""

from dataclasses import dataclass, field
from enum import StrEnum, auto

import numpy as np

from solvus.domain.numerics.arrays import Floats, Mask

Limits = tuple[float, float]
INK, FAINT = "ink", "faint"
"""Colours that the theme decides."""
CROWD = 400
"""More points than this in a panel cover each other."""


class UnsuitedError(Exception):
    """Why a kind of figure cannot be drawn of a set."""


class Stroke(StrEnum):
    SOLID = auto()
    THICK = auto()
    THIN = auto()
    DASHED = auto()
    DOTTED = auto()
    BAND = auto()
    HATCHED = auto()


@dataclass(frozen=True)
class Pen:
    colour: str | float = INK
    """A number is a place on the chart's `ColourScale`."""
    marker: str | None = None
    stroke: Stroke | None = None
    hollow: bool = False
    size: float = 1.0


HATCHED = Pen(FAINT, stroke=Stroke.HATCHED)


@dataclass(frozen=True)
class Dots:
    role: str
    x: Floats
    y: Floats
    pen: Pen
    error: Floats | None = None
    shades: Floats | None = None
    """Each dot's place on the chart's `ColourScale`, instead of the pen's colour."""


@dataclass(frozen=True)
class Line:
    """It breaks at NaN, as does a `Band`."""

    role: str
    x: Floats
    y: Floats
    pen: Pen


@dataclass(frozen=True)
class Band:
    role: str
    x: Floats
    lower: Floats
    upper: Floats
    pen: Pen


@dataclass(frozen=True)
class Tag:
    """A word beside a point, or on a line."""

    x: float
    y: float
    text: str
    on_line: bool = False


@dataclass(frozen=True)
class Surface:
    """A row of `values` for each of `y`, coloured by the chart's `ColourScale`."""

    x: Floats
    y: Floats
    values: Floats
    hatched: Mask
    outline: tuple[Mask, Pen] | None = None
    """A region to draw a line round."""


Layer = Dots | Line | Band | Tag | Surface


@dataclass(frozen=True)
class Axis:
    label: str
    limits: Limits
    log: bool = False


@dataclass(frozen=True)
class Panel:
    x: Axis
    y: Axis
    layers: list[Layer]
    title: str = ""
    height: float = 1.0
    """Relative to the other rows'."""


@dataclass(frozen=True)
class ColourScale:
    axis: Axis
    levels: Floats | None = None
    """The edges of its steps, if it has steps."""


@dataclass(frozen=True)
class Chart:
    panels: list[Panel]
    legend: dict[str, Pen]
    notes: list[str] = field(default_factory=list)
    colour_scale: ColourScale | None = None
    stacked: bool = False
    """The panels are one above another. Otherwise they form a grid."""
    most_columns: int = 3
    """Of that grid."""
    title: str = ""
    subtitle: str = ""


def axis_around(label: str, *values: Floats, log: bool = False, margin: float = 0.06) -> Axis:
    """One that holds every value that can be drawn."""
    every = np.concatenate([np.ravel(it) for it in values])
    every = every[(np.abs(every) < 1e100) & (every > (1e-100 if log else -np.inf))]
    if not len(every):
        raise UnsuitedError("it has no value that can be drawn")
    ends = np.array([every.min(), every.max()])
    ends = np.log(ends) if log else ends
    size = 1.0 if log else float(np.abs(ends).max()) or 1.0
    room = margin * np.ptp(ends) if np.ptp(ends) > 1e-6 * size else 0.1 * size
    ends += [-room, room]
    lowest, highest = (np.exp(ends) if log else ends).tolist()
    return Axis(label, (lowest, highest), log)
