"""Answers with a value for each point: states and predictions."""

import numpy as np
from numpy.typing import NDArray

from solvus.client._reading import Answer, Flags, Floats, Json, Texts


class Notice(Answer):
    """An entry of `warnings`. Its `indices` count through a grid as `ravel` does."""

    code: str
    detail: str
    indices: list[int] | None
    dataset: int | None


class PointError(Answer):
    index: int
    code: str
    detail: str

    @property
    def position(self) -> tuple[int, ...]:
        """The index in each dimension of the grid."""
        return tuple(map(int, np.unravel_index(self.index, self._shape or (self.index + 1,))))


class Points(Answer):
    """Arrays in SI, shaped as the inputs broadcast. Single values give numpy scalars."""

    temperature: Floats
    pressure: Floats
    density: Floats
    cosolvents: dict[str, Floats] | None
    units: dict[str, str]
    warnings: list[Notice]
    errors: list[PointError]
    provenance: Json

    @property
    def failed(self) -> NDArray[np.bool_]:
        """The points that are NaN, for the reasons in `errors`."""
        return self._marked([error.index for error in self.errors])

    def warned(self, code: str) -> NDArray[np.bool_]:
        """The points that this warning concerns."""
        found = [it.indices for it in self.warnings if it.code == code]
        if None in found:
            return np.ones(self._shape, bool)
        return self._marked([index for indices in found for index in indices or ()])

    def _marked(self, indices: list[int]) -> NDArray[np.bool_]:
        marked = np.zeros(self._shape, bool)
        marked.put(indices, True)
        return marked


class State(Points):
    """With `properties`, it has only those and the two inputs."""

    _shown = ("temperature", "pressure", "density", "phase", "warnings", "errors")
    enthalpy: Floats
    entropy: Floats
    vapor_fraction: Floats
    phase: Texts
    viscosity: Floats
    thermal_conductivity: Floats
    cp: Floats
    cv: Floats
    speed_of_sound: Floats
    compressibility_factor: Floats
    fugacity_coefficient: Floats
    isothermal_compressibility: Floats
    joule_thomson: Floats
    solubility_parameter: Floats


class Interval(Answer):
    confidence: float
    reason: str | None
    """Why `lower` and `upper` are NaN."""


class Prediction(Points):
    _shown = ("model", "mole_fraction", "diffusivity", "lower", "upper", "warnings", "errors")
    lower: Floats
    upper: Floats
    interval: Interval
    extrapolated: Flags
    """Also true where it is not known: at a failed point, or for constants with no range."""
    extrapolated_in: dict[str, Flags]
    model: str
    parameter_set_id: str | None
    solute: Json
    solute_sources: dict[str, Json]
    library: Json | None


class SolubilityPrediction(Prediction):
    """It has `concentration` and `mass_ratio` when the molar mass is known."""

    mole_fraction: Floats
    concentration: Floats
    mass_ratio: Floats
    procedure: list[Json] | None


class DiffusionPrediction(Prediction):
    solvent: Texts
    diffusivity: Floats
    schmidt_number: Floats
    viscosity: Floats


class MixedSolid(SolubilityPrediction):
    share: Floats


class MixturePrediction(Answer):
    solids: list[MixedSolid]
    total_mole_fraction: Floats
    units: dict[str, str]
    warnings: list[Notice]
