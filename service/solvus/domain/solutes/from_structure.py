"""Every property that a structure gives, each with its method, and why not the others."""

from collections.abc import Iterator, Mapping
from collections.abc import Set as AbstractSet
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from math import log

import numpy as np

from solvus.domain.errors import SolvusError
from solvus.domain.numerics.constants import R
from solvus.domain.solutes import critical, volatility
from solvus.domain.solutes.covering import UncoveredError
from solvus.domain.solutes.estimates import COHESION, GroupMethod, Origin, Supplied
from solvus.domain.solutes.fedors import fedors_counts
from solvus.domain.solutes.structure import Structure
from solvus.domain.solutes.unifac import unifac_counts, unifac_equivalents

_CRITICAL = ("critical_temperature", "critical_pressure", "acentric_factor")
_SUBLIMATION = ("sublimation_pressure", "sublimation_enthalpy")
_TABLE_TEMPERATURES = np.arange(280.0, 481.0, 20.0)
_USUAL_TEMPERATURE = 320.0
# Below this logarithm of a pressure in Pa, a float is 0.
_LEAST_LOG_PRESSURE = -700


@dataclass
class Estimates:
    """`gaps` has, for each property that a method could not give, a sentence on why."""

    supplied: dict[str, Supplied] = field(default_factory=dict)
    gaps: dict[str, str] = field(default_factory=dict)

    def add(self, name: str, value: object, method: str) -> None:
        """Record an estimate."""
        self.supplied[name] = Supplied(value, Origin.ESTIMATED, method)

    @contextmanager
    def trying(self, method: str, *names: str) -> Iterator[None]:
        """A part that the method does not cover becomes the gap of these properties."""
        try:
            yield
        except UncoveredError as part:
            self.gaps |= dict.fromkeys(names, f"{method} does not cover {part}.")


@dataclass(frozen=True)
class Anchors:
    """What is known of the compound, in K and J/mol. Estimates rest on it where they can."""

    melting: float | None = None
    boiling: float | None = None
    sublimation_enthalpy: float | None = None


def estimate_all(
    structure: Structure,
    known: Anchors,
    fedors: GroupMethod,
    unifac: GroupMethod,
    wanted: AbstractSet[str] | None = None,
) -> Estimates:
    """The groups, volumes, critical constants and sublimation pressure of a molecule, in SI.

    With `wanted`, a method that gives none of those properties is spared.
    """
    found = Estimates()

    def by_fedors() -> None:
        found.supplied |= _by_groups(fedors, fedors_counts(structure))

    def critical_volume() -> None:
        volume = critical.fedors_critical_volume(structure)
        found.add("critical_volume", volume, "Fedors' (1979) increments of atoms and rings")

    def solid_volume() -> None:
        volume = critical.hofmann_solid_volume(structure)
        found.add("solid_molar_volume", volume, "Hofmann's mean volumes of atoms in crystals")

    by_unifac = partial(_by_unifac, found, structure, unifac)
    by_boiling_point = partial(_from_boiling_point, found, structure, known)
    for method, step, names in (
        ("Fedors' method", by_fedors, (fedors.field, *COHESION)),
        ("UNIFAC", by_unifac, (unifac.field, "uniquac_r", "uniquac_q")),
        ("Fedors' critical volume", critical_volume, ("critical_volume",)),
        ("Hofmann's method", solid_volume, ("solid_molar_volume",)),
        ("Stein and Brown's boiling point", by_boiling_point, (*_CRITICAL, *_SUBLIMATION)),
    ):
        if wanted is None or not wanted.isdisjoint(names):
            with found.trying(method, *names):
                step()
    return found


def _by_unifac(found: Estimates, structure: Structure, unifac: GroupMethod) -> None:
    with found.trying("UNIFAC", unifac.field):
        found.supplied |= _by_groups(unifac, unifac_counts(structure))
    if gap := found.gaps.get(unifac.field):
        for name, it in unifac.estimate(unifac_equivalents(structure)).items():
            found.add(name, it.value, f"{it.source}. {gap} Differences of groups stand in")


def _by_groups(method: GroupMethod, counts: Mapping[str, int]) -> dict[str, Supplied]:
    try:
        sums = method.estimate(counts)
    except SolvusError:
        raise UncoveredError("a molecule so fused that its groups add up to no volume") from None
    return sums | {method.field: Supplied(counts, Origin.ESTIMATED, "Counted in the structure")}


def _from_boiling_point(found: Estimates, structure: Structure, known: Anchors) -> None:
    boiling = known.boiling or volatility.stein_brown_boiling_temperature(structure)
    whose = "the measured" if known.boiling else "Stein and Brown's"
    basis = f"from {whose} boiling point of {boiling:.0f} K"
    with found.trying("Wilson and Jasperson's method", *_CRITICAL):
        constants = critical.wilson_jasperson_constants(structure, boiling)
        for name, value in zip(_CRITICAL, constants, strict=False):
            found.add(name, value, f"Wilson and Jasperson's method, {basis}")
        factor = critical.edmister_acentric_factor(boiling, *constants)
        found.add("acentric_factor", factor, f"Edmister's equation, {basis}")
    if known.melting is None:
        return
    method = "Myrdal and Yalkowsky's equation"
    with found.trying(method, *_SUBLIMATION):
        table = _sublimation_table(structure, boiling, known.melting, known.sublimation_enthalpy)
        doubt = "It is typically off by a factor of 5, and one time in ten by over 200"
        found.add("sublimation_pressure", table, f"{method}, {basis}. {doubt}")
        if known.melting > _USUAL_TEMPERATURE:
            (low, high), pressures = table["temperature"][1:3], table["pressure"][1:3]
            enthalpy = R * log(pressures[1] / pressures[0]) / (1 / low - 1 / high)
            found.add("sublimation_enthalpy", enthalpy, f"The slope of {method}, near 310 K")


def _sublimation_table(
    structure: Structure, boiling: float, melting: float, enthalpy: float | None
) -> dict[str, list[float]]:
    """It bends at the melting point. A known enthalpy sets the slope, and leaves only the level."""
    at = _TABLE_TEMPERATURES
    if at[0] < melting < at[-1]:
        at = np.union1d(at, [melting])
    anchor = at if enthalpy is None else np.array([_USUAL_TEMPERATURE])
    with np.errstate(all="ignore"):
        level = volatility.myrdal_yalkowsky_pressure(structure, anchor, boiling, melting)
        logarithm = np.log(level) - (enthalpy or 0) / R * (1 / at - 1 / anchor)
    if not (np.abs(logarithm) < -_LEAST_LOG_PRESSURE).all():
        raise UncoveredError("a solid of so little volatility")
    return {"temperature": at.tolist(), "pressure": np.exp(logarithm).tolist()}
