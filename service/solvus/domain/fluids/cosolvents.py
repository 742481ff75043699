"""The names of cosolvents, and how much of each is in the CO2."""

import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from solvus.domain.errors import ErrorCode, PointErrors, SolvusError, quoted, suggestion
from solvus.domain.fluids.cosolvent import Cosolvent
from solvus.domain.fluids.cosolvent_table import BUILT_IN, SAUCEAU, SYNONYMS
from solvus.domain.fluids.peng_robinson import CUBIC_CO2
from solvus.domain.fluids.solvents import lookup_key, stored_form
from solvus.domain.notices import Notice, WarningCode, notice_where
from solvus.domain.numerics.arrays import Floats, Mask, Rows, indices_of

_BY_KEY = {lookup_key(it): name for name in BUILT_IN for it in (name, *SYNONYMS[name])}
FRACTION_DETAIL = "A cosolvent's mole fraction lies between 0 and 1."
TOTAL_DETAIL = "The cosolvents' mole fractions add up to over 1."
NO_CO2_DETAIL = 'These fractions leave no CO2. If they are percentages, write "1 mol%".'
MOST_TOTAL = 1 + 1e-12


def built_in_name(name: str) -> str | None:
    """The built-in cosolvent that has this name, synonym or CAS number, if any.

    >>> built_in_name("2-Propanol"), built_in_name("limonene")
    ('isopropanol', None)
    """
    return _BY_KEY.get(lookup_key(unicodedata.normalize("NFKC", name)))


def find_built_in(name: str) -> Cosolvent | None:
    """Its constants, by any of its names."""
    return BUILT_IN.get(built_in_name(name) or "")


def cosolvent_name(name: str) -> str:
    """The spelling under which a cosolvent is stored.

    Only the five of Sauceau et al. are renamed. Stored sets and programs hold the others under the
    caller's own words, in fields and in parameters such as D_thf.

    >>> cosolvent_name("EtOAc"), cosolvent_name("67-68-5"), cosolvent_name("2-Propanol")
    ('ethyl_acetate', 'dmso', '2_propanol')
    """
    known = built_in_name(name)
    return known if known in SAUCEAU else stored_form(unicodedata.normalize("NFKC", name))


def definitions_of(names: Iterable[str], defined: Mapping[str, Cosolvent]) -> dict[str, Cosolvent]:
    """The whole constants of those that have any. The caller's own come before built-in ones."""
    found = {name: _whole(name, defined.get(name)) for name in names}
    return {name: it for name, it in found.items() if it}


def _whole(name: str, own: Cosolvent | None) -> Cosolvent | None:
    """What a stored set holds is whole already, and no later table may add to it."""
    if own is None:
        return find_built_in(name)
    if own.is_whole:
        return own
    built_in = find_built_in(name)
    return (own.filled_from(built_in) if built_in else own).completed()


@dataclass(frozen=True)
class Blend:
    """The solute-free mole fraction of each cosolvent at each point. Empty for a pure solvent."""

    fractions: Mapping[str, Floats] = field(default_factory=dict)
    definitions: Mapping[str, Cosolvent] = field(default_factory=dict)

    @classmethod
    def of(cls, fractions: Mapping[str, Floats], defined: Mapping[str, Cosolvent]) -> "Blend":
        """A cosolvent that is 0 at every point is not there."""
        present = {name: values for name, values in fractions.items() if values.any()}
        return cls(present, definitions_of(present, defined))

    def __bool__(self) -> bool:
        return bool(self.fractions)

    @property
    def is_defined(self) -> bool:
        """Whether every cosolvent has the constants that the Peng-Robinson equation needs."""
        return len(self.definitions) == len(self.fractions)

    def check_defined(self, *loc: str) -> None:
        """Refuse a cosolvent that has no constants, as a fault of the request's field `loc`."""
        for name in self.fractions:
            if name not in self.definitions:
                raise SolvusError(
                    ErrorCode.UNKNOWN_COSOLVENT,
                    f"The cosolvent {quoted(name)} is not built in, and no constants can be "
                    f"found under that name.{suggestion(name, BUILT_IN)} Try its full "
                    "name or its CAS number. Otherwise it needs its molar_mass, "
                    "critical_temperature, critical_pressure, acentric_factor, kij and lij.",
                    (*loc, "cosolvents", name),
                    "Give them in `cosolvent_definitions`.",
                    option="cosolvent_definitions",
                )

    def components(self) -> tuple[list[Cosolvent], list[Floats]]:
        """The constants of each cosolvent, and its mole fractions, in one order."""
        return [self.definitions[name] for name in self.fractions], list(self.fractions.values())

    def for_boundary(self) -> "Blend":
        """With the kij and lij by which the source 'mixture' finds a phase split."""
        return replace(
            self, definitions={n: it.for_boundary() for n, it in self.definitions.items()}
        )

    def named_as(self, names: Iterable[str]) -> "Blend":
        """With each synonym of a built-in cosolvent under the spelling that `names` have for it."""
        if self.fractions.keys() <= (names := set(names)):
            return self
        own = {built_in_name(name) or name: name for name in sorted(names)}
        fractions: dict[str, Floats] = {}
        for name, values in self.fractions.items():
            spelt = name if name in names else own.get(built_in_name(name) or name, name)
            fractions[spelt] = fractions.get(spelt, 0) + values
        return Blend.of(fractions, self.definitions)

    def total(self, size: int) -> Floats:
        """The mole fraction of all the cosolvents together, at each point."""
        return sum(self.fractions.values(), np.zeros(size))

    def present(self, size: int) -> Mask:
        """The points that have any cosolvent."""
        return self.total(size) > 0

    def errors(self, needs_co2: bool = False) -> PointErrors:
        """For each point whose fractions are impossible."""
        total = np.asarray(sum(self.fractions.values()))
        errors: PointErrors = {}
        faults = {NO_CO2_DETAIL: (total >= 1) & needs_co2, TOTAL_DETAIL: total > MOST_TOTAL}
        for detail, marked in faults.items():
            error = SolvusError(ErrorCode.OUT_OF_RANGE, detail, ("cosolvents",))
            errors |= dict.fromkeys(indices_of(marked), error)
        for name, values in self.fractions.items():
            error = SolvusError(ErrorCode.OUT_OF_RANGE, FRACTION_DETAIL, ("cosolvents", name))
            errors |= dict.fromkeys(indices_of((values < 0) | (values > 1)), error)
        return errors

    def notices(self) -> list[Notice]:
        """A warning for the points of each cosolvent whose kij is only a default."""
        return [
            notice
            for name, it in self.definitions.items()
            if it.has_default_kij
            for notice in notice_where(
                self.fractions[name] > 0,
                WarningCode.ESTIMATED_PROPERTY,
                f"The cosolvent {quoted(name)} is not built in. Its constants are looked up or "
                f"estimated, with a default kij of {it.kij:g}. Expect errors of some percent in "
                "density, and of 10 % or more in its boundary_pressure.",
            )
        ]

    @property
    def molar_mass(self) -> Floats | float:
        """Of the CO2 with its cosolvents, in kg/mol.

            M = M_CO2 + the sum of y3 (M3 - M_CO2)

        >>> Blend.of({"methanol": np.array([0.5])}, {}).molar_mass.round(5)  # (44.01 + 32.04)/2
        array([0.03803])
        """
        co2 = CUBIC_CO2.molar_mass
        excess: Floats | float = 0.0
        for name, fraction in self.fractions.items():
            excess = excess + fraction * (self.definitions[name].molar_mass - co2)
        return co2 + excess

    def take(self, rows: Rows | int) -> "Blend":
        """That of some points. A cosolvent stays, even if none of them has any."""
        if not self.fractions:
            return self
        return Blend({name: x[rows] for name, x in self.fractions.items()}, self.definitions)
