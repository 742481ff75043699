"""ThermoML, the XML in which NIST keeps the data of journals."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from solvus.answers.base import Json
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.fluids.conditions import COSOLVENT_PREFIX
from solvus.domain.fluids.cosolvents import cosolvent_name
from solvus.domain.fluids.solvents import CO2_NAME, solvent_name
from solvus.domain.notices import Notice, WarningCode
from solvus.domain.numerics.arrays import Floats
from solvus.domain.solubility.measures import from_mass_fraction
from solvus.domain.solutes.formulas import molar_mass_of
from solvus.files.found import Block, Reading
from solvus.files.options import check_rows, unreadable
from solvus.units.common import unit_named

_DILUTE = 0.01
_DIFFUSION = ("Binary diffusion coefficient, m2/s", "Tracer diffusion coefficient, m2/s")
_PRESSURES = ("Pressure, kPa", "Vapor or sublimation pressure, kPa")
_COMPOSITIONS = ("Mole fraction", "Mass fraction")


class _SomethingElseError(Exception):
    """The block is no measurement of ours. The message says why."""


@dataclass(frozen=True)
class _Compound:
    name: str
    molar_mass: float | None
    is_co2: bool


@dataclass(frozen=True)
class _Quantity:
    """A constraint, a variable or a property: the format lets an author choose which."""

    name: str
    compound: _Compound | None
    phase: str
    values: Floats
    uncertainty: Floats


def is_xml(content: bytes) -> bool:
    start = content[:1000].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith((b"<?xml", b"<!", b"<DataReport")) or bool(
        re.match(rb"<\w+:DataReport", start)
    )


def read_thermoml(content: bytes) -> Reading:
    try:
        root = fromstring(content.lstrip(b" \t\r\n"), forbid_dtd=True)
    except DefusedXmlException:
        raise unreadable(
            "XML with a DOCTYPE or entities is not read, and ThermoML has none."
        ) from None
    except ParseError as error:
        raise unreadable(f"The XML breaks off or goes wrong on line {error.position[0]}.") from None
    except (ValueError, LookupError):
        raise unreadable(
            "The XML is in an encoding that cannot be read. Save it as UTF-8."
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "DataReport":
        raise unreadable("This XML is not ThermoML. Save a table as CSV, xlsx, xls or ods.")
    check_rows(sum(1 for _ in root.iter("NumValues")))
    compounds = {_number_of(it): _compound(it) for it in root.findall("Compound")}
    reading, citation = Reading("thermoml"), _citation(root)
    blocks = [it for it in root if it.tag in ("PureOrMixtureData", "ReactionData")]
    for number, element in enumerate(blocks, 1):
        try:
            _read_block(element, number, compounds, citation, reading)
        except _SomethingElseError as reason:
            reading.skip("other_data", str(reason), block=number)
        except (KeyError, ValueError):
            raise unreadable(
                f"Block {number} has a value or a reference that is not valid."
            ) from None
    if not reading.blocks:
        raise _nothing_usable(root, compounds, reading)
    return reading


def _nothing_usable(
    root: Element, compounds: Mapping[str, _Compound], reading: Reading
) -> SolvusError:
    properties = dict.fromkeys(" ".join((it.text or "").split()) for it in root.iter("ePropName"))
    held, names = (
        "; ".join(it[:80] for it in list(each)[:6])
        for each in (properties, (it.name for it in compounds.values()))
    )
    cause = (
        "This ThermoML file has nothing to import: no solubility in CO2, and no diffusion "
        f"coefficient at high dilution. It holds {held or 'no data'}{names and f', for {names}'}."
    )
    remedy = "`skipped` says why each block was left out." if reading.skipped else ""
    return SolvusError(ErrorCode.UNREADABLE_FILE, cause, (), remedy, skipped=reading.skipped)


def _text(element: Element, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())


def _number_of(element: Element) -> str:
    return (
        _text(element, "RegNum/nOrgNum")
        or _text(element, "RegNum/nCASRNum")
        or _text(element, "nCompIndex")
    )


def _compound(element: Element) -> _Compound:
    formula = _text(element, "sFormulaMolec")
    name = _text(element, "sCommonName") or _text(element, "sIUPACName") or formula
    name = re.sub(r"\.(alpha|beta|gamma|delta)\.", r"\1", name)[:150]
    return _Compound(
        name, molar_mass_of(formula), formula == "CO2" or solvent_name(name) == CO2_NAME
    )


def _citation(root: Element) -> Json:
    paths = {
        "doi": "sDOI",
        "title": "sTitle",
        "journal": "sPubName",
        "year": "yrPubYr",
        "volume": "sVol",
        "pages": "sPage",
    }
    citation: Json = {
        name: text[:1000]
        for name, path in paths.items()
        if (text := _text(root, f"Citation/{path}"))
    }
    authors = [(it.text or "").strip()[:200] for it in root.findall("Citation/sAuthor")[:100]]
    return citation | ({"authors": authors} if authors else {})


def _quantities(block: Element, compounds: Mapping[str, _Compound]) -> list[_Quantity]:
    points = block.findall("NumValues")
    kinds = (
        ("Variable", "Var", "VariableID"),
        ("Property", "Prop", "Property-MethodID"),
        ("Constraint", "Constraint", "ConstraintID"),
    )
    if sum(len(block.findall(kind)) for kind, _, _ in kinds) > 30:
        raise _SomethingElseError("It has more quantities than any measurement of ours.")
    found = []
    for kind, short, identity in kinds:
        for declared in block.findall(kind):
            name = _text(declared, ".//ePropName") or _text(declared, f"{identity}/{kind}Type/*")
            if (
                not _text(declared, "ePresentation").startswith("Direct")
                and declared.find("ePresentation") is not None
            ):
                name += " (not a direct value)"
            number = _text(declared, f"n{short}Number")
            cells = [declared] * len(points)
            if kind != "Constraint":
                path = f"{kind}Value[n{short}Number='{int(number)}']"
                cells = [
                    Element("") if (it := point.find(path)) is None else it for point in points
                ]
            coverage = float(
                _text(declared, ".//nCombCoverageFactor")
                or _text(declared, ".//nCoverageFactor")
                or 2
            )
            subject = declared.find(identity)
            found.append(
                _Quantity(
                    name,
                    compounds[key]
                    if subject is not None and (key := _number_of(subject))
                    else None,
                    _text(declared, f".//e{short}Phase"),
                    np.array([float(_text(it, f"n{short}Value") or "nan") for it in cells]),
                    np.array([_standard_uncertainty(it, coverage) for it in cells]),
                )
            )
    return found


def _standard_uncertainty(cell: Element, coverage: float) -> float:
    for name, divisor in (
        ("nStdUncertValue", 1),
        ("nCombStdUncertValue", 1),
        ("nExpandUncertValue", coverage),
        ("nCombExpandUncertValue", coverage),
    ):
        if (text := _text(cell, f".//{name}")) and divisor > 0:
            return float(text) / divisor
    return np.nan


def _read_block(
    element: Element,
    number: int,
    compounds: Mapping[str, _Compound],
    citation: Json,
    reading: Reading,
) -> None:
    components = [compounds[_number_of(it)] for it in element.findall("Component")]
    quantities = _quantities(element, compounds)
    solids = [
        compounds[key]
        for it in element.findall("PhaseID")
        if _text(it, "ePhase").startswith("Crystal") and (key := _number_of(it))
    ]
    held = (
        ", ".join(_text(it, ".//ePropName") for it in element.findall("Property")) or "a reaction"
    )
    what = f"It holds {held} of {' + '.join(it.name for it in components)}"
    with np.errstate(all="ignore"):
        if any(it.name in _DIFFUSION for it in quantities):
            measured = [_diffusion(quantities, components, what)]
        else:
            measured = _solubilities(quantities, components, solids, what)
    state = {
        "temperature": _values(quantities, ("Temperature, K",), what),
        "pressure": unit_named("kPa").conversion.to_si(_values(quantities, _PRESSURES, what)),
    }
    for solute, columns in measured:
        columns = state | columns
        needed = [
            it > 0
            for name, it in columns.items()
            if name in (*state, "mole_fraction", "diffusivity")
        ]
        needed += [
            (it >= 0) & (it < 1)
            for name, it in columns.items()
            if name.startswith(COSOLVENT_PREFIX) or name == "mole_fraction"
        ]
        usable = np.all(needed, axis=0)
        for row in np.flatnonzero(~usable).tolist():
            detail = "This point has no usable value, or is not dilute."
            reading.skip("no_value", detail, block=number, point=row + 1)
        described: Json = {"name": solute.name} | (
            {"molar_mass": solute.molar_mass} if solute.molar_mass else {}
        )
        metadata = dict(citation)
        if others := [it.name for it in solids if it != solute]:
            described["name"] = f"{solute.name}, mixed with {' and '.join(others)}"[:200]
            metadata["mixed_with"] = others
            detail = "Solubilities from mixed solids are datasets of their own, named 'mixed with'."
            reading.notices.append(Notice(WarningCode.MIXED_SOLIDS, detail))
        if usable.any():
            taken = {name: column[usable] for name, column in columns.items()}
            reading.blocks.append(
                Block(described, taken, f"block {number}", about={"metadata": metadata})
            )


def _values(quantities: list[_Quantity], names: tuple[str, ...], what: str) -> Floats:
    for quantity in quantities:
        if quantity.name in names:
            return quantity.values
    raise _SomethingElseError(f"{what}, with no {names[0].split(',')[0].lower()}.")


def _solubilities(
    quantities: list[_Quantity], components: list[_Compound], solids: list[_Compound], what: str
) -> list[tuple[_Compound, dict[str, Floats]]]:
    co2 = next((it for it in components if it.is_co2), None)
    shares = [it for it in quantities if it.name in _COMPOSITIONS and it.compound]
    if co2 is None or not shares:
        raise _SomethingElseError(
            f"{what}, which is neither a solubility in CO2 nor a diffusion coefficient."
        )
    shares = [it for it in shares if it.phase.startswith(("Fluid", "Gas"))]
    solutes = solids or [
        it.compound for it in shares[-1:] if it.compound and not it.compound.is_co2
    ]
    found = []
    for share in shares:
        if share.compound and share.compound in solutes:
            others = [it for it in components if it != co2 and it not in solutes]
            fractions = {it: _cosolvent_fraction(it, co2, share, quantities, what) for it in others}
            if share.name == "Mass fraction" and len(solutes) > 1:
                raise _SomethingElseError(f"{what}, by mass for several solids.")
            values, error = _by_mole(share, share.compound, co2, fractions, what)
            columns = {COSOLVENT_PREFIX + cosolvent_name(it.name): x for it, x in fractions.items()}
            found.append(
                (share.compound, {"mole_fraction": values, "uncertainty": error, **columns})
            )
    if not found:
        raise _SomethingElseError(
            f"{what} in a liquid, or for no solute: it is no solubility in supercritical CO2."
        )
    return found


def _molar_mass(compound: _Compound, what: str) -> float:
    if compound.molar_mass is None:
        raise _SomethingElseError(
            f"{what} by mass, and {compound.name} has no formula to convert it by."
        )
    return compound.molar_mass


def _by_mole(
    share: _Quantity,
    solute: _Compound,
    co2: _Compound,
    fractions: Mapping[_Compound, Floats],
    what: str,
) -> tuple[Floats, Floats]:
    if share.name == "Mole fraction":
        return share.values, share.uncertainty
    of_co2 = _molar_mass(co2, what)
    solvent = of_co2 + sum(x * (_molar_mass(it, what) - of_co2) for it, x in fractions.items())
    values = from_mass_fraction(share.values, _molar_mass(solute, what), solvent)
    return values, share.uncertainty * values * (1 - values) / (share.values * (1 - share.values))


def _cosolvent_fraction(
    cosolvent: _Compound, co2: _Compound, solute: _Quantity, quantities: list[_Quantity], what: str
) -> Floats:
    """Solute-free, and by mole."""
    solvents = [it for it in quantities if it.name.startswith("Solvent: ")]
    for it in quantities:
        # CO2's own share tells the cosolvent's only if there is no third.
        if it.compound == cosolvent or (it.compound == co2 and solvents == [it]):
            share = it.values if it.compound == cosolvent else 1 - it.values
            if it.name == "Solvent: Mole fraction":
                return share
            if it.name == "Solvent: Mass fraction" and len(solvents) == 1:
                return from_mass_fraction(share, *(_molar_mass(x, what) for x in (cosolvent, co2)))
            if it.name == solute.name == "Mole fraction" and it.phase == solute.phase:
                return share / (1 - solute.values)
    raise _SomethingElseError(
        f"{what}, and the fraction of {cosolvent.name} is not given in a form that is read."
    )


def _diffusion(
    quantities: list[_Quantity], components: list[_Compound], what: str
) -> tuple[_Compound, dict[str, Floats]]:
    """Only at infinite dilution, which a pair with CO2 and no stated composition is taken to be."""
    measured = next(it for it in quantities if it.name in _DIFFUSION)
    shares = [it for it in quantities if it.compound and it is not measured]
    at_odds = _SomethingElseError(f"{what}, but not of one solute at infinite dilution.")
    if (
        len(components) != 2
        or len(shares) > 1
        or any(it.name not in _COMPOSITIONS for it in shares)
    ):
        raise at_odds
    solvent = next((it for it in components if it.is_co2), None)
    dilute = np.ones(len(measured.values), dtype=bool)
    for share in shares:
        solvent = solvent or next(
            it for it in components if (it == share.compound) == (np.median(share.values) > 0.5)
        )
        dilute = (1 - share.values if share.compound == solvent else share.values) <= _DILUTE
    if solvent is None or not dilute.any():
        raise at_odds
    (solute,) = (it for it in components if it != solvent)
    names = np.full(
        len(dilute), CO2_NAME if solvent.is_co2 else solvent_name(solvent.name), dtype=object
    )
    return solute, {
        "diffusivity": np.where(dilute, measured.values, np.nan),
        "uncertainty": measured.uncertainty,
        "solvent": names,
    }
