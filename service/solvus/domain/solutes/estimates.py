"""Estimates of a solute's properties, as the papers make them when none is measured."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum, auto
from math import sqrt
from typing import Any

from solvus.domain.errors import ErrorCode, SolvusError

# J/(mol K). It gives back the estimated enthalpies in Su and Chen's Table 6.
FUSION_ENTROPY = 56.5
COHESION = ("vaporization_energy", "liquid_molar_volume", "solubility_parameter")


class Origin(StrEnum):
    """Where a property that the caller did not give is from. `derived` is exact."""

    LIBRARY = auto()
    ESTIMATED = auto()
    DERIVED = auto()


@dataclass(frozen=True)
class Supplied:
    """What the caller did not give: a number, or else a SMILES, counts of groups or a table."""

    value: Any
    origin: Origin
    source: str


@dataclass(frozen=True)
class Group:
    """A part of a molecule, in a group-contribution method."""

    description: str
    contributions: Mapping[str, float]
    """To each property, in SI."""


@dataclass(frozen=True)
class GroupMethod:
    """Properties that add up over a molecule's groups. `field` names the counts in a request."""

    field: str
    source: str
    groups: Mapping[str, Group]

    def estimate(self, counts: Mapping[str, float]) -> dict[str, Supplied]:
        """Each property in SI by mole, from the count of each group. It refuses a sum of 0 or less.

            property = sum of count * contribution

        Fedors (1974) gives the vaporization energy and liquid volume at 298.15 K so, and UNIFAC the
        volume r and area q. Neither can tell apart isomers of the same groups.

        >>> groups = {"CH3": 4710, "CH2": 4940}  # Fedors' energies, in J/mol
        >>> groups = {name: Group("", {"energy": value}) for name, value in groups.items()}
        >>> hexane = {"CH3": 2, "CH2": 4}
        >>> GroupMethod("", "Fedors", groups).estimate(hexane)["energy"].value
        29180
        """
        names = next(iter(self.groups.values())).contributions
        sums = {
            name: sum(n * self.groups[group].contributions[name] for group, n in counts.items())
            for name in names
        }
        for name, value in sums.items():
            if value <= 0:
                detail = (
                    f"These groups add up to a {name} of {value:.3g}. Count the whole molecule."
                )
                raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("solute", self.field))
        return {name: Supplied(it, Origin.ESTIMATED, self.source) for name, it in sums.items()}


def supply(given: Mapping[str, float], *offers: Mapping[str, Supplied]) -> dict[str, Supplied]:
    """Every property that can be added to `given`, all in SI by mole.

    The caller's word comes first, then what follows from it, then each of the `offers` in turn, and
    the crudest estimate last. Two relations fill gaps:

        dU = v delta^2      any two of vaporization energy, liquid volume and solubility parameter
        dHf = 56.5 Tm       the enthalpy of fusion

    The second is for rigid molecules. It is too low for long chains, whose entropy of fusion is
    larger. Yalkowsky, Ind. Eng. Chem. Fundam. 18, 108 (1979), as Su and Chen (2008) use it.

    >>> found = supply({"melting_temperature": 353.15})
    >>> round(found["fusion_enthalpy"].value, -1)  # nabumetone: 19.95 kJ/mol in their Table 6
    19950.0
    """
    supplied: dict[str, Supplied] = {}

    def known() -> dict[str, float]:
        return {name: it.value for name, it in supplied.items()} | dict(given)

    for offered in ({}, *offers):
        supplied |= {name: it for name, it in offered.items() if name not in known()}
        supplied |= _missing_cohesion_property(known(), supplied)
    if "melting_temperature" in known() and "fusion_enthalpy" not in known():
        enthalpy = FUSION_ENTROPY * known()["melting_temperature"]
        source = "Yalkowsky's entropy of fusion of a rigid molecule, 56.5 J/(mol K)"
        supplied["fusion_enthalpy"] = Supplied(enthalpy, Origin.ESTIMATED, source)
    return supplied


def _missing_cohesion_property(
    known: Mapping[str, float], supplied: Mapping[str, Supplied]
) -> dict[str, Supplied]:
    """The energy is the volume times the square of the solubility parameter."""
    match [known.get(name) for name in COHESION]:
        case [None, float(volume), float(parameter)]:
            name, value = COHESION[0], volume * parameter * parameter
        case [float(energy), None, float(parameter)]:
            name, value = COHESION[1], energy / parameter / parameter
        case [float(energy), float(volume), None]:
            name, value = COHESION[2], sqrt(energy / volume)
        case _:
            return {}
    others = [other for other in COHESION if other != name]
    rough = any(it in supplied and supplied[it].origin is Origin.ESTIMATED for it in others)
    origin = Origin.ESTIMATED if rough else Origin.DERIVED
    return {name: Supplied(value, origin, f"From the {' and '.join(others)}")}
