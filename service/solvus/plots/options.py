"""What a caller may choose: which figure, what it shows, and how the file looks."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import TypeVar

from solvus.domain.numerics.arrays import Floats
from solvus.domain.numerics.constants import bar, mega, zero_Celsius

_Amount = TypeVar("_Amount", float, Floats)
PIXELS_PER_INCH = 96
PRESSURE_UNITS = {"MPa": mega, "bar": bar}
TEMPERATURE_ZEROS = {"K": 0.0, "°C": zero_Celsius}
MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png", "pdf": "application/pdf"}


class FigureKind(StrEnum):
    ISOTHERMS = auto()
    PARITY = auto()
    RESIDUALS = auto()
    CONSISTENCY = auto()
    MAP = auto()
    HYDRODYNAMIC = auto()
    FAMILY = auto()
    PHASE_BOUNDARY = auto()


@dataclass(frozen=True)
class View:
    """Quantities are in SI. What is None is taken from the set and its data."""

    pressure_unit: str = "MPa"
    temperature_unit: str = "K"
    scale: str | None = None
    confidence: float = 0.95
    temperatures: tuple[float, ...] | None = None
    pressures: tuple[float, float] | None = None
    solvent: str | None = None
    cosolvents: Mapping[str, float] | None = None

    @property
    def pressure_label(self) -> str:
        return f"Pressure ({self.pressure_unit})"

    @property
    def temperature_label(self) -> str:
        return f"Temperature ({self.temperature_unit})"

    @property
    def interval_label(self) -> str:
        return f"{100 * self.confidence:.4g} % interval"

    @property
    def chooses_fluid(self) -> bool:
        return self.solvent is not None or self.cosolvents is not None

    def is_log(self, by_default: bool) -> bool:
        return self.scale == "log" if self.scale else by_default

    def pressure(self, pascals: _Amount) -> _Amount:
        return pascals / PRESSURE_UNITS[self.pressure_unit]

    def temperature(self, kelvins: _Amount) -> _Amount:
        return kelvins - TEMPERATURE_ZEROS[self.temperature_unit]

    def pressure_text(self, pascals: float, digits: int) -> str:
        return f"{float(f'{self.pressure(pascals):.{digits}g}'):g} {self.pressure_unit}"

    def temperature_text(self, kelvins: float) -> str:
        return f"{round(self.temperature(kelvins), 2) + 0.0:g} {self.temperature_unit}"


@dataclass(frozen=True)
class Look:
    """Sizes are in CSS pixels. What is None suits the chart."""

    format: str = "svg"
    width: int | None = None
    height: int | None = None
    dpi: int | None = None
    theme: str = "light"
    title: str | None = None
    heading: bool = True
