"""The common units, in the many ways that they are written."""

import re
import unicodedata
from dataclasses import dataclass, field
from fractions import Fraction

from solvus.units.conversion import Conversion


@dataclass(frozen=True)
class Unit:
    name: str
    measures: str
    conversion: Conversion
    is_marked: bool = field(default=False, compare=False)
    """As a gauge or an absolute pressure."""

    @property
    def is_by_mole(self) -> bool:
        """As mol/L and mol/kg are, which take a molar mass to become a mass."""
        return self.measures in ("amount_per_volume", "amount_per_mass")


def normalized(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("º", "°"))
    return re.sub("[·⋅]", " ", text.replace("\N{MINUS SIGN}", "-")).strip()


def key(text: str) -> str:
    """kg/m3, KG m^-3 and (kg.m-3) are alike."""
    text = normalized(text).casefold().replace("\u03bc", "u")
    text = re.sub(r"[\s.*^_()\[\]{}°]|\bco2\b", "", text).replace("per", "/")
    text = re.sub(r"^deg(?:rees?)?|^o(?=[cf]$)", "", text)
    return re.sub(r"/([a-z]+)(\d?)$", lambda it: f"{it[1]}-{it[2] or 1}", text)


def common(text: str) -> Unit | None:
    return _UNITS.get(key(text))


def unit_named(name: str) -> Unit:
    return _UNITS[key(name)]


def _add(measures: str, spellings: str, offset: Fraction | int = 0) -> None:
    """Each unit is "name|other spelling = size in SI"."""
    for entry in spellings.split(", "):
        names, size = entry.split(" = ")
        unit = Unit(names.split("|")[0], measures, Conversion(Fraction(size), Fraction(offset)))
        _UNITS.update(dict.fromkeys(map(key, names.split("|")), unit))
        SI_UNITS.setdefault(measures, unit.name)


ATMOSPHERE = Fraction(101325)
_PSI = Fraction("0.45359237") * Fraction("9.80665") / Fraction("0.0254") ** 2
_UNITS: dict[str, Unit] = {}
SI_UNITS = {"ratio": "1", "mass_fraction": "", "volume_fraction": ""}
"""By what they measure: the first of each kind below. No request takes the two with none."""

_add("temperature", "K|kelvin = 1")
_add("temperature", "°C|celsius = 1", Fraction("273.15"))
_add("temperature", "°F|fahrenheit = 5/9", Fraction("459.67") * 5 / 9)
_add("pressure", "Pa = 1, hPa = 100, kPa = 1e3, MPa = 1e6, GPa = 1e9, atm = 101325")
_add("pressure", f"bar|bars = 1e5, mbar = 100, kbar = 1e8, psi = {_PSI}")
_add("pressure", "kgf/cm2|kg/cm2 = 98066.5, torr = 101325/760, mmHg = 133.322387415")
_add("mole_fraction", "mol/mol|mole/mole = 1, mol%|mole%|%mol|mol pct = 1e-2")
_add("mole_fraction", "mmol/mol = 1e-3, umol/mol = 1e-6")
_add("mass_ratio", "kg/kg|g/g = 1, g/100g = 1e-2, g/kg|mg/g = 1e-3, mg/kg|ug/g = 1e-6")
_add("mass_fraction", "wt%|mass%|%w/w|w/w%|%wt|weight% = 1e-2, w/w = 1")
_add("volume_fraction", "vol%|%v/v|v/v%|%vol = 1e-2, v/v = 1")
_add("ratio", "%|percent|pct = 1e-2, ppm = 1e-6")
_add("mass_per_volume", "kg/m3|g/L|g/dm3|mg/mL|mg/cm3 = 1, g/cm3|g/mL|kg/L|kg/dm3|g/cc = 1e3")
_add("mass_per_volume", "mg/L|g/m3|ug/mL|mg/dm3 = 1e-3, ug/L|mg/m3 = 1e-6")
_add("amount_per_volume", "mol/m3|mmol/L = 1, mol/L|mol/dm3|kmol/m3 = 1e3, mol/cm3 = 1e6")
_add(
    "amount_per_volume", "umol/L|mmol/m3 = 1e-3, mol/mL = 1e6, mmol/mL|mmol/cm3 = 1e3, mmol/dm3 = 1"
)
_add("amount_per_mass", "mol/kg|mmol/g = 1, mmol/kg|umol/g = 1e-3, mol/g = 1e3")
_add("diffusivity", "m2/s = 1, cm2/s = 1e-4, mm2/s = 1e-6, um2/s = 1e-12")
_add("viscosity", "Pa s = 1, mPa s|cP = 1e-3, uPa s = 1e-6, uP = 1e-7")
_add("molar_mass", "kg/mol = 1, g/mol|Da|kg/kmol = 1e-3")
_add("time", "s|sec|seconds = 1, min|minutes|mins = 60, h|hr|hours = 3600, ms|msec = 1e-3")
IN_TITLES = frozenset(SI_UNITS)
"""No column that is read holds one of the rest, and in a title M or mM is no length."""
_add("length", "m = 1, cm = 1e-2, mm = 1e-3, um = 1e-6, nm = 1e-9")
_add("velocity", "m/s = 1, cm/s = 1e-2, mm/s = 1e-3")
_add("energy_by_mass", "J/kg = 1, kJ/kg = 1e3")
_add("entropy_by_mass", "J/(kg K) = 1, kJ/(kg K) = 1e3")
_add("energy_by_mole", "J/mol = 1, kJ/mol = 1e3")
_add("heat_capacity_by_mole", "J/(mol K)|kJ/(kmol K) = 1")
_add("mass_flow", "kg/s = 1, kg/h = 1/3600, g/min = 1/60000, t/d = 1000/86400")
_add("molar_volume", "m3/mol = 1, L/mol = 1e-3, cm3/mol|mL/mol = 1e-6")
_add("solubility_parameter", "Pa^0.5 = 1, MPa^0.5 = 1e3")
