"""Turn a column's printed numbers into SI: its unit, and which way its power of ten goes."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from solvus.domain.errors import SolvusError, quoted
from solvus.domain.fluids.pure import CO2
from solvus.domain.notices import Notice, WarningCode
from solvus.domain.numerics.arrays import Floats
from solvus.domain.numerics.constants import zero_Celsius
from solvus.files.numbers import Numbers
from solvus.files.options import Options, ambiguous, unreadable
from solvus.files.table import Column
from solvus.files.titles import MEASURED, STATE, Role, as_gauge, read_title
from solvus.units.common import Unit, unit_named
from solvus.units.conversion import Conversion
from solvus.units.reading import find_unit


@dataclass(frozen=True)
class _Expected:
    measures: tuple[str, ...]
    lowest: float
    highest: float
    symbol: str


_UP_TO_1 = 1 + 1e-9
EXPECTED = {
    Role.TEMPERATURE: _Expected(("temperature",), 200, 1100, "T"),
    Role.PRESSURE: _Expected(("pressure",), 5e4, 1e9, "P"),
    Role.MOLE_FRACTION: _Expected(("mole_fraction",), 1e-14, 1, "y"),
    Role.CONCENTRATION: _Expected(("mass_per_volume", "amount_per_volume"), 1e-10, 2e3, "S"),
    Role.MASS_RATIO: _Expected(("mass_ratio", "amount_per_mass"), 1e-13, 10, "S"),
    Role.MASS_FRACTION: _Expected(("mass_fraction", "ratio", "mass_ratio"), 1e-13, 1, "w"),
    Role.DIFFUSIVITY: _Expected(("diffusivity",), 1e-12, 1e-6, "D"),
    Role.DENSITY: _Expected(("mass_per_volume", "amount_per_volume"), 1.5, 2500, "rho"),
    Role.VISCOSITY: _Expected(("viscosity",), 1e-6, 10, "eta"),
    Role.COSOLVENT_FRACTION: _Expected(("mole_fraction", "mass_fraction"), 1e-7, _UP_TO_1, ""),
    Role.MOLAR_MASS: _Expected(("molar_mass",), 1e-3, 10, "M"),
    Role.MELTING_TEMPERATURE: _Expected(("temperature",), 100, 1500, "Tm"),
}
_TEMPERATURES: list[tuple[str, float, float]] = [("K", 250, 1100), ("°C", -60, 87)]
# For a hint only: the printed values that suit dense CO2 in one unit, and in none of the others.
_LIKELY: dict[Role, list[tuple[str, float, float]]] = {
    Role.TEMPERATURE: _TEMPERATURES,
    Role.PRESSURE: [
        ("MPa", 4, 70),
        ("bar", 60, 1001),
        ("psi", 800, 7500),
        ("kPa", 6e3, 1e5),
        ("Pa", 1e6, 1e9),
    ],
    Role.DENSITY: [("kg/m3", 1.6, 2500), ("g/cm3", 0.03, 1.6), ("mol/L", 5, 28)],
    Role.MOLE_FRACTION: [("mol/mol", 1e-14, 0.02)],
}
# With no unit in the title: the range of printed values that leaves only one.
_UNSTATED: dict[Role, list[tuple[str, float, float]]] = {
    Role.TEMPERATURE: _TEMPERATURES,
    Role.MOLE_FRACTION: [("mol/mol", 0, np.inf)],
    Role.MASS_RATIO: [("kg/kg", 0, _UP_TO_1)],
    Role.MASS_FRACTION: [("w/w", 0, np.inf)],
    Role.DIFFUSIVITY: [("m2/s", 1e-12, 2e-7), ("cm2/s", 1e-6, 2e-3)],
    Role.DENSITY: [("kg/m3", 30, 2500), ("g/cm3", 0.03, 1.6)],
    Role.VISCOSITY: [("Pa s", 1e-6, 5e-3)],
    Role.COSOLVENT_FRACTION: [("mol/mol", 0, _UP_TO_1)],
    Role.MOLAR_MASS: [("g/mol", 10, 1e4), ("kg/mol", 0.01, 3)],
}
_RATIOS = ({"ratio", "mole_fraction"}, {"ratio", "mass_fraction", "mass_ratio"})
_EVIDENT = ("K", "mol/mol", "kg/kg", "w/w", "m2/s", "kg/m3", "Pa s", "g/mol")


@dataclass
class Scaled:
    values: Floats
    unit: Unit
    scale: Fraction
    """The printed number times this is in `unit`."""
    in_cells: dict[int, Unit]
    """By row, the units that cells have of their own."""
    remark: str = ""
    notices: list[Notice] = field(default_factory=list)


def to_si(column: Column, numbers: Numbers, options: Options, is_exact: bool) -> Scaled:
    """`is_exact` is for what Solvus wrote itself, which is taken at its word. A solubility by
    mole stays by mole."""
    title, expected = column.title, EXPECTED[column.title.role]
    stated = {Role.TEMPERATURE: options.temperature_unit, Role.PRESSURE: options.pressure_unit}
    chosen = find_unit(stated.get(title.role) or "", expected.measures[0])
    if title.is_gauge and not title.unit:
        chosen = as_gauge(chosen)
    in_cells = _units_in_cells(column, numbers)
    unit = chosen or title.unit or next(iter(in_cells.values()), None)
    unit = unit or find_unit(title.unknown_unit, expected.measures[0])
    if (unit is None and title.unknown_unit) or (unit and unit.measures not in expected.measures):
        written = unit.name if unit else title.unknown_unit
        cause = f"The unit {quoted(written)} of {column} cannot be read as a {title.role}."
        is_checked = title.role is Role.DENSITY and not title.power  # Against the reference.
        raise _unclear(
            column, cause, likely_unit(title.role, numbers.values) if is_checked else None
        )
    if unit and title.role in (*MEASURED, Role.COSOLVENT_FRACTION):
        for other in (it for it in in_cells.values() if not are_alike(it, unit)):
            raise unreadable(f"There are both {unit.name} and {other.name} in {column}. Use one.")
    scales = [Fraction(10) ** power for power in dict.fromkeys([title.power, -title.power])]
    if column.scale is not None:
        scales = [Fraction(str(column.scale))]
    readings = []
    for scale in scales:
        if own := unit or _unstated_unit(title.role, numbers.values * float(scale)):
            values = converted(numbers.values, own, scale, in_cells, title.role is Role.DENSITY)
            if is_exact or _is_plausible(values, expected):
                readings.append(Scaled(values, own, scale, in_cells))
    if not readings:
        raise _no_reading(column, numbers, unit)
    if len(readings) > 1 and title.power_in_doubt and title.role is not Role.PRESSURE:
        # Tables print numbers near 1, so a factor that makes tiny ones tinier is no likelier.
        if not (typical := np.nanmedian(np.abs(numbers.values))) >= 0.01:
            raise ambiguous(
                f"The power of ten of {column} could go either way, with values like "
                f"{typical:.3g}.",
                "scales",
                f"{column.letter}:{float(min(scales)):g}",
            )
        readings.sort(key=lambda it: it.scale)
    return _with_remarks(column, readings[0], unit, chosen, scales[0])


def are_alike(one: Unit, other: Unit) -> bool:
    """Whether a plain factor turns one into the other, with no molar mass or density."""
    kinds = {one.measures, other.measures}
    return len(kinds) == 1 or any(kinds <= it for it in _RATIOS)


def _units_in_cells(column: Column, numbers: Numbers) -> dict[int, Unit]:
    """A word after a number must be a unit of this column, or the letter of a footnote."""
    units, measures = {}, EXPECTED[column.title.role].measures
    own = column.title.unit
    for row, word in numbers.words.items():
        is_footnote = bool(re.fullmatch(r"[a-z](?:,[a-z])*", word))
        unit = None if own and is_footnote else find_unit(word)
        unit = as_gauge(unit) if column.title.is_gauge else unit
        if word == "%" and own and own.conversion.scale == Fraction(1, 100):
            continue
        if word == "%" and column.title.role is Role.MOLE_FRACTION:
            unit = unit_named("mol%")
        if unit and (unit.measures in measures or (word == "%" and not own)):
            units[row] = unit
        elif not is_footnote:
            numbers.values[row] = np.nan
    return units


def converted(
    printed: Floats,
    unit: Unit,
    scale: Fraction,
    in_cells: dict[int, Unit],
    is_density: bool = False,
) -> Floats:
    def convert(values: Floats, own: Unit) -> Floats:
        is_of_co2 = is_density and own.measures == "amount_per_volume"
        size = own.conversion.scale * scale * (Fraction(CO2.molar_mass) if is_of_co2 else 1)
        return Conversion(size, own.conversion.offset).to_si(values)

    values = convert(printed, unit).copy()
    for other in set(in_cells.values()) - {unit}:
        rows = [row for row, own in in_cells.items() if own == other]
        values[rows] = convert(printed[rows], other)
    return values


def _share_within(values: Floats, lowest: float, highest: float) -> float:
    given = values[np.isfinite(values) & (values != 0)]
    return float(np.mean((given >= lowest) & (given < highest))) if len(given) else 1.0


def _is_plausible(values: Floats, expected: _Expected) -> bool:
    """A few wild rows are left out one by one; more mean that the column is misread."""
    return _share_within(np.abs(values), expected.lowest, expected.highest) >= 0.8


def _unstated_unit(role: Role, values: Floats) -> Unit | None:
    for name, lowest, highest in _UNSTATED.get(role, []):
        if _share_within(values, lowest, highest) >= (0.6 if name == "°C" else 0.8):
            return unit_named(name)
    return None


def likely_unit(role: Role, printed: Floats) -> str | None:
    suited = [it for it, *span in _LIKELY.get(role, []) if _share_within(printed, *span) == 1]
    return suited[0] if len(suited) == 1 else None


def _unclear(column: Column, cause: str, likely: str | None = None) -> SolvusError:
    """The hint has a real unit only if the values leave no other."""
    title = column.title
    if title.role in STATE:
        unit = as_gauge(find_unit(likely)) if likely and title.is_gauge else None
        return ambiguous(cause, f"{title.role}_unit", unit.name if unit else likely or "UNIT")
    symbol = EXPECTED[title.role].symbol or title.subject or "cosolvent"
    return ambiguous(cause, "columns", f"{column.letter}:{symbol} ({likely or 'UNIT'})")


def _no_reading(column: Column, numbers: Numbers, unit: Unit | None) -> SolvusError:
    title, given = column.title, numbers.values[np.isfinite(numbers.values)]
    span = f"{given.min():.4g} to {given.max():.4g}" if len(given) else "none"
    likely = None if title.power or title.role in MEASURED else likely_unit(title.role, given)
    if title.logarithm:
        cause = f"As logarithms, the numbers of {column} give {span}. Their sign may be wrong."
        return _unclear(column, cause)
    if unit is None and title.role is not Role.MOLE_FRACTION:
        cause = f"No unit is given for {column}, and its values ({span}) do not tell."
        return _unclear(column, cause, likely)
    read_as = f"{title.role} in {unit.name if unit else 'mol/mol'}"
    cause = (
        f"The values of {column}, {span}, cannot be a {read_as}. A unit or a power of ten is "
        "wrong or missing."
    )
    return _unclear(column, cause, likely)


def _with_remarks(
    column: Column, found: Scaled, unit: Unit | None, chosen: Unit | None, literal: Fraction
) -> Scaled:
    title = column.title
    if column.scale is None and title.power and (title.power_in_doubt or found.scale != literal):
        found.remark = f"It was read as its number x {float(found.scale):g}, the plausible way."
        found.notices.append(Notice(WarningCode.SCALE_INFERRED, f"In {column}: {found.remark}"))
    if unit is None:
        found.remark = f"{found.remark} It has no unit; its values suit {found.unit.name}.".strip()
        if found.unit.name not in _EVIDENT:
            found.notices.append(Notice(WarningCode.UNIT_INFERRED, f"In {column}: {found.remark}"))
    elif chosen and title.unit and chosen != title.unit:
        found.remark = (
            f"It was read in {chosen.name}, as asked, though its title says {title.unit.name}."
        )
        found.notices.append(Notice(WarningCode.UNIT_INFERRED, f"In {column}: {found.remark}"))
    elif not chosen and not column.is_stated:
        _refuse_likely_slip(column, found)
    if contradiction := _contradiction(column, found):
        found.remark = (
            f"{found.remark} It was read as asked, though its title says {contradiction}.".strip()
        )
        found.notices.append(Notice(WarningCode.UNIT_INFERRED, f"In {column}: {found.remark}"))
    return found


def _contradiction(column: Column, found: Scaled) -> str | None:
    """What the file's own title says, where the caller's title or scale says otherwise."""
    own, stated = read_title(column.written), column.title
    as_titled = (Fraction(10) ** own.power, Fraction(10) ** -own.power)
    if own.power and found.scale not in as_titled:
        return f"a factor of 1e{own.power}"
    if not column.is_stated:
        return None
    is_logarithm = own.logarithm or re.match(r"(?i)\W*(?:ln|log|lg)\b", column.written)
    if is_logarithm and (not stated.logarithm or own.logarithm not in (0, stated.logarithm)):
        return "a logarithm" if not stated.logarithm else "another logarithm"
    if own.unit and own.unit != found.unit and own.unit.measures != "ratio":
        return own.unit.name
    if own.is_gauge and own.role is Role.PRESSURE and not found.unit.conversion.offset:
        return "gauge"
    if "/" in own.unknown_unit and own.unknown_unit != found.unit.name:
        return own.unknown_unit
    is_other = own.role in MEASURED and own.role is not stated.role and not own.component
    return own.role.replace("_", " ") if is_other else None


def _refuse_likely_slip(column: Column, found: Scaled) -> None:
    """Kelvin under a title of degrees, or bar under MPa, are possible and almost never meant."""
    slips = {"°C": (zero_Celsius + 270, zero_Celsius + 480), "MPa": (73e6, 1e9)}
    if (
        found.unit.name in slips
        and np.isfinite(found.values).any()
        and _share_within(found.values, *slips[found.unit.name]) == 1
    ):
        likely = "K" if found.unit.name == "°C" else "bar"
        raise _unclear(
            column, f"All values of {column} look like {likely}, not {found.unit.name}.", likely
        )
