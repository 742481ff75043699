"""What a column's title says: its role, how its numbers are written, and which rows it is of."""

import re
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from functools import lru_cache

from solvus.domain.fluids.cosolvents import find_built_in
from solvus.domain.fluids.solvents import CO2_NAME, find_solvent, solvent_name
from solvus.files.numbers import plain
from solvus.files.scopes import Scope, without_scope, without_tolerance
from solvus.files.title_units import (
    without_footnote,
    without_logarithm,
    without_plus_or_minus,
    without_power,
    without_unit,
)
from solvus.files.vocabulary import MARKS, ROLES, in_english
from solvus.units.common import Unit
from solvus.units.reading import find_unit


class Role(StrEnum):
    TEMPERATURE = auto()
    PRESSURE = auto()
    MOLE_FRACTION = auto()
    CONCENTRATION = auto()
    MASS_RATIO = auto()
    MASS_FRACTION = auto()
    DIFFUSIVITY = auto()
    SOLUBILITY = auto()
    """Of a kind that the title does not tell."""
    LABEL = auto()
    """The title is only a temperature, a pressure or "run 2". Other text says what it holds."""
    UNCERTAINTY = auto()
    REPEAT = auto()
    """One of the measurements whose mean is kept."""
    DENSITY = auto()
    VISCOSITY = auto()
    SOLUTE = auto()
    SAMPLE = auto()
    """The solute, if its cells are names."""
    SOLVENT = auto()
    COSOLVENT = auto()
    """Its name."""
    COSOLVENT_FRACTION = auto()
    MOLAR_MASS = auto()
    MELTING_TEMPERATURE = auto()
    ABOUT = auto()
    """What Solvus writes beside its own exports."""
    IGNORED = auto()
    """It is understood, and not needed."""
    UNKNOWN = auto()


SOLUBILITIES = (Role.MOLE_FRACTION, Role.CONCENTRATION, Role.MASS_RATIO, Role.MASS_FRACTION)
MEASURED = (*SOLUBILITIES, Role.DIFFUSIVITY)
RESULTS = (*MEASURED, Role.SOLUBILITY, Role.LABEL)
"""Those that hold what was measured, whether or not they say what that is."""
STATE = (Role.TEMPERATURE, Role.PRESSURE)
NAMES = (Role.SOLUTE, Role.SOLVENT, Role.COSOLVENT)
UNUSED = (Role.IGNORED, Role.UNKNOWN)
TEXT = (*NAMES, Role.SAMPLE, Role.ABOUT, *UNUSED)
ELSEWHERE = 3
"""The remoteness of a separator's or a pump's conditions."""


@dataclass(frozen=True)
class Title:
    role: Role
    unit: Unit | None = None
    unknown_unit: str = ""
    power: int = 0
    """As written, the value is the printed number times 10 to this."""
    power_in_doubt: bool = False
    logarithm: float = 0.0
    """The printed number times this is the value's natural logarithm. 0 for a plain number."""
    coverage: int = 0
    """What follows the ± in its cells is this many standard uncertainties. 0 if it names none."""
    subject: str = ""
    """The rest of its words: a cosolvent's name, a solute's, or what an uncertainty is of."""
    scope: Scope = field(default_factory=Scope)
    component: int | None = None
    """The 2 of y2."""
    remoteness: int = 0
    """Of several temperatures or pressures, the least remote is the solution's."""
    is_gauge: bool = False
    is_mean: bool = False
    is_repeat: bool = False
    is_solute_a_guess: bool = False
    """Its scope's solute is only the words by which it differs from the column beside it."""

    @property
    def is_bare(self) -> bool:
        """It has no unit, no power of ten and no logarithm."""
        return not (self.unit or self.unknown_unit or self.power or self.logarithm)


_BY_UNIT = {
    "mole_fraction": Role.MOLE_FRACTION,
    "mass_per_volume": Role.CONCENTRATION,
    "amount_per_volume": Role.CONCENTRATION,
    "mass_ratio": Role.MASS_RATIO,
    "amount_per_mass": Role.MASS_RATIO,
    "mass_fraction": Role.MASS_FRACTION,
}
_ALONE = {
    "temperature": Role.TEMPERATURE,
    "pressure": Role.PRESSURE,
    "diffusivity": Role.DIFFUSIVITY,
}
_SHARES = ("mole_fraction", "mass_fraction", "volume_fraction", "ratio")


@lru_cache(maxsize=4096)
def read_title(written: str) -> Title:
    if exported := re.fullmatch(r"cosolvents\.(.+) \[mol/mol\]", written.strip()):
        return Title(Role.COSOLVENT_FRACTION, find_unit("mol/mol"), subject=exported[1])
    text, coverage = without_plus_or_minus(without_tolerance(standard_form(written)))
    text, scope = without_scope(text)
    argument, logarithm = without_logarithm(text.strip())
    title = replace(_of_quantity(argument, scope), logarithm=logarithm, coverage=coverage)
    if not logarithm or (title.role in RESULTS and not re.search(r"\b[pt]\b|rho", title.subject)):
        return title
    # Such as ln(y P), which is worked out for a plot; or a word that only begins like "log".
    return Title(Role.IGNORED) if title.role is not Role.UNKNOWN else _of_quantity(text, scope)


def standard_form(written: str) -> str:
    """In English, in plain characters, and with no footnote's mark."""
    text = MARKS["normal_state"].sub("STP", in_english(plain(written[:300]).lstrip("#' ")))
    return without_footnote(re.sub(r"# ?(?=\d)", "run ", text))


def _of_quantity(text: str, scope: Scope) -> Title:
    text, power, in_doubt = without_power(text)
    text, unit, unknown_unit = without_unit(text)
    if " " not in text.strip() and len(text) > 5:
        text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    words = " ".join(re.sub(r"[^\w±+-]|_|(?<=\w)-", " ", text.casefold()).split())
    words, repeats = MARKS["repeat"].subn(" ", words)
    words, means = MARKS["mean"].subn(" ", words)
    words = " ".join(MARKS["filler"].sub(" ", words).split())
    if MARKS["cosolvent_flow"].search(words):
        return Title(Role.UNKNOWN)
    role = next((Role(role) for role, it in ROLES.items() if it.fullmatch(words)), Role.UNKNOWN)
    numbered = re.search(r"\b[xyw] ?(\d)\b", words)
    title = Title(
        role,
        unit,
        unknown_unit,
        power,
        in_doubt,
        subject=" ".join(MARKS["quantity"].sub(" ", words).split()),
        scope=scope,
        component=int(numbered[1]) if numbered else None,
        remoteness=_remoteness(words),
        is_gauge=bool(MARKS["gauge"].search(words)),
        is_mean=bool(means),
        is_repeat=bool(repeats),
    )
    if role is Role.UNCERTAINTY:
        return replace(title, subject=re.sub(r"^U\b", "expanded", text.strip()).casefold())
    title = _with_full_unit(title, words)
    return title if role is Role.IGNORED else replace(title, role=_role_in_context(title, words))


def _remoteness(words: str) -> int:
    if MARKS["elsewhere"].search(words):
        return ELSEWHERE
    return 1 + bool(MARKS["setting"].search(words)) if MARKS["subscripted"].search(words) else 0


def _says_mole(words: str) -> bool:
    return bool(re.search(r"\b[xy]\d?\b|\bmol", words))


def _with_full_unit(title: Title, words: str) -> Title:
    """The words can say what a bare % is of, and that a pressure is above the atmosphere's."""
    unit = title.unit
    if unit and unit.measures == "ratio" and _says_mole(words):
        unit = replace(unit, measures="mole_fraction")
    if "mass frac" in words or "weight frac" in words:
        unit = unit or find_unit("w/w")
    subject = "" if title.role is Role.COSOLVENT_FRACTION else title.subject
    return replace(title, unit=as_gauge(unit) if title.is_gauge else unit, subject=subject)


def as_gauge(unit: Unit | None) -> Unit | None:
    return (find_unit(f"{unit.name}(g)") or unit) if unit and not unit.is_marked else unit


def _role_in_context(title: Title, words: str) -> Role:
    """The unit, or a solvent's name, can say more than the symbol."""
    role, subject, measures = title.role, title.subject, title.unit.measures if title.unit else ""
    is_share, says_mole = measures in _SHARES, _says_mole(words)
    if measures == "time":
        return Role.IGNORED
    if role is Role.COSOLVENT and (is_share or says_mole or "frac" in words or subject):
        return Role.COSOLVENT_FRACTION
    if (
        role in (Role.UNKNOWN, Role.MOLE_FRACTION, Role.MASS_FRACTION, Role.CONCENTRATION)
        and subject
    ):
        if solvent_name(subject) == CO2_NAME and not re.search("solub|solute", words):
            return Role.IGNORED
        # "Paracetamol (mol%)" ends like an alcohol too, and the table's other columns then tell.
        is_solvent = find_solvent(subject) or subject.endswith(("ol", "ane"))
        if (
            find_built_in(subject)
            or (is_solvent and is_share)
            or (says_mole and find_solvent(subject))
        ):
            return Role.COSOLVENT_FRACTION
    is_label = title.scope or title.is_mean or title.is_repeat
    if is_label and (not words or (words == "t" and title.scope.temperature and not measures)):
        return _BY_UNIT.get(measures) or _ALONE.get(measures, Role.LABEL)
    if role in (Role.SOLUBILITY, Role.CONCENTRATION, Role.MOLE_FRACTION) or not words:
        return _BY_UNIT.get(measures) or (role if words else _ALONE.get(measures, role))
    if role is Role.DIFFUSIVITY and measures == "mass_per_volume":
        return Role.DENSITY
    return role
