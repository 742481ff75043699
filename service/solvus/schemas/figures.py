"""The query of a figure: which one, what it shows, and how the file looks."""

from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from solvus.domain.errors import ErrorCode
from solvus.domain.fluids.solvents import solvent_name
from solvus.domain.numerics.arrays import Floats
from solvus.plots.groups import MOST_GROUPS
from solvus.plots.options import MEDIA_TYPES, PRESSURE_UNITS, FigureKind, Look, View
from solvus.schemas.base import FieldError, Flag, Schema, Text, choice, invalid, whole
from solvus.schemas.constants import interval
from solvus.schemas.cosolvents import Cosolvents
from solvus.schemas.curves import MAX_CURVES
from solvus.schemas.evaluating import DEFAULT_CONFIDENCE, Confidence
from solvus.schemas.quantities import column
from solvus.schemas.solute import SoluteField
from solvus.units import dimensions as of

_HIGHEST = {"temperature": 2000.0, "pressure": 1e9}
_WINDOWED = (None, FigureKind.ISOTHERMS, FigureKind.MAP)


def _without_degree(raw: object) -> object:
    return "C" if raw in ("°C", "degC") else raw


class FigureLook(Schema):
    format: Annotated[str, *choice("format", *MEDIA_TYPES)] = "svg"
    pressure_unit: Annotated[str, *choice("pressure_unit", *PRESSURE_UNITS)] = "MPa"
    temperature_unit: Annotated[
        str, *choice("temperature_unit", "K", "C"), BeforeValidator(_without_degree)
    ] = "K"
    width: Annotated[int, *whole(320, 2400)] | None = Field(
        None, description="In pixels, of which 96 make an inch. One side alone keeps the shape."
    )
    height: Annotated[int, *whole(240, 2400)] | None = None
    dpi: Annotated[int, *whole(72, 600)] | None = Field(
        None, description="Of a PNG. The default is 96 with a `width` or `height`, and else 192."
    )
    theme: Annotated[str, *choice("theme", "light", "dark")] = "light"
    title: Text | None = Field(None, description="In place of the solute's name.")
    heading: Flag = Field(True, description="False leaves out the title and the line under it.")

    def view(self) -> View:
        return View(self.pressure_unit, "°C" if self.temperature_unit == "C" else "K")

    def look(self) -> Look:
        return Look(**{name: getattr(self, name) for name in Look.__dataclass_fields__})


class CurveFigure(FigureLook):
    curve: Annotated[int, *whole(0, MAX_CURVES - 1)] | None = Field(
        None, description="The one of `curves` to draw, counted from 0."
    )


class FitFigure(FigureLook):
    kind: Annotated[FigureKind, *choice("kind", *FigureKind)] | None = Field(
        None, description="The default is isotherms; for a family with no `solute`, family."
    )
    scale: Annotated[str, *choice("scale", "log", "linear")] | None = Field(
        None, description="Of the solubility or diffusivity, in isotherms, parity and map."
    )
    confidence: Confidence = Field(DEFAULT_CONFIDENCE, description="The level of the interval.")
    temperature: Annotated[Floats, *column(of.TEMPERATURE, positive=True)] | None = Field(
        None, description=f"Up to {MOST_GROUPS} isotherms to draw; or the two ends of a map."
    )
    pressure: Annotated[tuple[float, float], *interval(of.PRESSURE)] | None = Field(
        None, description="The two ends of the axis, in isotherms and map."
    )
    solvent: Text | None = Field(None, description="The one to draw, in isotherms and map.")
    cosolvents: Cosolvents = None

    @model_validator(mode="after")
    def _can_be_drawn(self) -> Self:
        for name in ("temperature", "pressure", "solvent", "cosolvents"):
            if getattr(self, name) is not None and self.kind not in _WINDOWED:
                raise invalid(
                    f"Only isotherms and map take this. '{self.kind}' has every row.", name
                )
        for name, highest in _HIGHEST.items():
            if (values := getattr(self, name)) is not None and np.max(values) > highest:
                detail = f"A figure goes up to {highest:g}, in SI."
                raise FieldError(ErrorCode.OUT_OF_RANGE, detail, name)
        temperatures = self._temperatures() or ()
        if len(temperatures) > MOST_GROUPS:
            detail = f"A figure takes at most {MOST_GROUPS} temperatures."
            raise FieldError(ErrorCode.TOO_LARGE, detail, "temperature")
        if np.any(np.diff(temperatures) < 0.0099):
            raise invalid("These temperatures are too close to tell apart.", "temperature")
        if self.kind is FigureKind.MAP and len(temperatures) not in (0, 2):
            raise invalid("A map takes two temperatures: its lowest and highest.", "temperature")
        if self.pressure and self.pressure[1] < 1.001 * self.pressure[0]:
            raise invalid("The two ends of the axis must differ.", "pressure")
        if any(fraction.ndim for fraction in (self.cosolvents or {}).values()):
            raise invalid("A figure takes one fraction of each cosolvent.", "cosolvents")
        return self

    def _temperatures(self) -> tuple[float, ...] | None:
        return None if self.temperature is None else tuple(np.unique(self.temperature).tolist())

    def view(self) -> View:
        return replace(
            super().view(),
            scale=self.scale,
            confidence=self.confidence,
            temperatures=self._temperatures(),
            pressures=self.pressure,
            solvent=self.solvent and solvent_name(self.solvent),
            cosolvents={name: float(x) for name, x in (self.cosolvents or {}).items()} or None,
        )


class SetFigure(FitFigure):
    solute: SoluteField | None = Field(
        None, description="For a family's set: the member to draw, as in a prediction."
    )
