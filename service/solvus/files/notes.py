"""What the text around a table says of all its rows: the solute, the solvent, a temperature."""

import re
from collections.abc import Iterable

import numpy as np

from solvus.data.library import library
from solvus.domain.errors import ErrorCode, SolvusError, quoted
from solvus.domain.fluids.solvents import find_solvent, solvent_name
from solvus.domain.numerics.constants import atm
from solvus.files.numbers import plain
from solvus.files.scaling import EXPECTED
from solvus.files.scopes import (
    A_LIQUID,
    A_PRESSURE,
    A_SHARE,
    A_TEMPERATURE,
    COSOLVENT_WORD,
    cosolvent_in,
    with_share_first,
    with_unit_last,
    without_tolerance,
)
from solvus.files.titles import MEASURED, Role, Title, read_title
from solvus.files.vocabulary import in_english
from solvus.units.reading import find_unit

_LABELLED = re.compile(
    r"(?i)^[#\s]*(?:solute|compound|drug|substance)(?: name)? *[:=\t]\s*(.{1,100})$"
)
_OF = re.compile(
    r"(?i)(?:solubilit(?:y|ies)|diffusi\w+(?: coefficients?)?)(?: data)?(?: \S{1,6})? of "
    r"(?:solid )?(.{1,80}?)(?: \(\d\))?(?: in\b| at\b|$)"
)
# How a note names what a grid holds: "y x 10^5", "solubility (g/L)", "ln y".
_QUANTITY = re.compile(
    r"(?i)(?:-? ?\b(?:ln|lg|log(?:10)?)\b[ (]*)?(?:10\S{1,4} ?\*? ?)?"
    r"(?<![a-z])(?:y ?_?2?|D ?_?12|D(?= ?[(/*x])"
    r"|mole fractions?|solubility|diffusion coefficients?|diffusivity|[Sc](?= ?[(/]))"
    r"(?![a-z])(?: ?[*x] ?10\S{1,4})?(?: ?[(\[][^)\]]*[)\]]| ?/\S+| in \S+/\S+)?"
    r"(?: ?[*x] ?10\S{1,4})?(?: at STP)?"
)
# In a CSV file, the commas of a caption are lost.
_TAILS = [
    re.compile(rf"((?: (?:of|d[ei]|von|in|en) [^,()]{{1,80}})?)(?:{gap})([^,]{{1,30}})")
    for gap in (r",? in |, ?| ?\(", " ")
]
_OF_SOMETHING_ELSE = re.compile(r"(?i)\+|\b(?:and|with|as|at|versus|vs|against|for)\b")
_OF_AN_ERROR = re.compile(r"(?i)uncertaint|\bu\(|±|accura|error|melt")
_KEPT_COLD = re.compile(
    r"(?i)\b(?:stor(?:ed|age)|trap\w*|collected|liquefied|chiller|pump)\b[a-z ]{0,20} "
    r"(?:-\d+|\d) ?°"
)
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
# What stands before the last of several shares, as in "2 to 5 mol% ethanol".
_OTHER_SHARES = re.compile(
    r"(?i)(?:(?<![\w.,])\d[\d.,]* ?(?:[a-z]* ?%)?(?:-|,? (?:to|and|or) )|\bup to )$"
)
_NAMED_COSOLVENT = (
    re.compile(rf"(?i)(?:\bwith|\+|modified by|{COSOLVENT_WORD}(?::| ?=| was| is)?) {A_LIQUID}"),
    re.compile(
        rf"(?i)\b([a-z]+)(?:-modified|(?: was| is)?(?: used| added)?"
        rf"(?: as)?(?: an?| the)? {COSOLVENT_WORD})"
    ),
)
_ELSEWHERE_OR_NOT = re.compile(r"(?i)\b(?:without|no|not|see|in table|in ref|refs?|compared?)\b")
# As in "5 °C (278 K)".
_SAME_KELVIN = 0.2
_MARK = r"\*+|[†‡§#]|\^[a-z]\)?"


def footnote_of(title: str, notes: Iterable[str]) -> str:
    """In English, the note that begins with the mark that the title ends in."""
    mark = re.search(f"(?:{_MARK})$", plain(title))
    for text in map(plain, notes) if mark else []:
        if (own := re.match(_MARK, text)) and mark and own[0] == mark[0]:
            return in_english(text[own.end() :])
    return ""


def solute_in(notes: Iterable[str]) -> str | None:
    for note in notes:
        if found := _LABELLED.search(note) or _OF.search(note):
            return found[1].strip(" .,:;*")
        if library().find(note.strip("#: ")):
            return note.strip("#: ")
    return None


def in_si(written: str, decimal_mark: str | None = None) -> float:
    """A number and a unit that is known, with a space between them."""
    digits, name = written.split(" ", 1)
    if not (unit := find_unit(name)):
        return np.nan
    number = float(digits.replace(",", "."))
    if unit.measures == "pressure" and _MAY_BE_THOUSANDS.fullmatch(digits):
        # The mark of 10,125 MPa can only be a decimal one. That of 1,013 bar must be the table's.
        size, expected = number * unit.conversion.scale, EXPECTED[Role.PRESSURE]
        is_decimal = size >= expected.lowest and ("." in digits or decimal_mark == ",")
        if not is_decimal and 1000 * size <= expected.highest:
            cause = (
                f"In {quoted(written)}, the mark may set off thousands. If so, write it without."
            )
            raise SolvusError(ErrorCode.AMBIGUOUS_FILE, cause)
    return float(unit.conversion.to_si(np.array(number)))


def _statements(notes: Iterable[str]) -> list[str]:
    """Without those on errors, and on ranges, which are no state."""
    nominal = (without_tolerance(plain(note)) for note in notes)
    texts = [in_english(it) for it in nominal if not _OF_AN_ERROR.search(it)]
    return [
        text
        for text in texts
        if not re.search(r"\d ?(?:-|to|and|,) -?\d|\d-\d+(?:\.\d+)? ?[KM°b]", text)
    ]


def temperature_in(notes: Iterable[str]) -> float | None:
    texts = (_KEPT_COLD.sub("", with_unit_last(it)) for it in _statements(notes))
    found = [in_si(" ".join(it)) for text in texts for it in A_TEMPERATURE.findall(text)]
    return found[0] if found and np.ptp(found) < _SAME_KELVIN else None


def pressure_in(notes: Iterable[str], decimal_mark: str | None) -> float | None:
    texts = list(map(with_unit_last, _statements(notes)))
    found = {in_si(" ".join(it), decimal_mark) for text in texts for it in A_PRESSURE.findall(text)}
    found |= {atm for text in texts if "atmospheric pressure" in text.lower()}
    return found.pop() if len(found) == 1 else None


def qualified(quantity: str, words: str) -> Title | None:
    """The quantity, if the words are only a unit that it can have, or a power of ten."""
    words = re.sub(r"(?i)^(?:(?:values|are|given|expressed|units?|in|as|of)\b:? ?)+", "", words)
    words = words.strip("()[]. ")
    own, title = read_title(quantity), read_title(f"{quantity} ({words})")
    if own.role is Role.SOLUBILITY and read_title(words).role in MEASURED:
        return read_title(words)
    is_same = own.role in (title.role, Role.SOLUBILITY) and title.role in MEASURED
    says_more = (title.unit and not own.unit) or (title.power and not own.power)
    is_all_read = not (title.unknown_unit or title.scope) and title.subject == own.subject
    return title if is_same and says_more and is_all_read else None


def _quantities(text: str) -> list[Title]:
    """The last may have its unit far behind it: "solubility of caffeine in CO2 (g/kg)"."""
    found = list(_QUANTITY.finditer(text))
    titles = [read_title(it[0]) for it in found]
    tails = (it.fullmatch(text[found[-1].end() :]) for it in _TAILS if found)
    if (tail := next(filter(None, tails), None)) and not _OF_SOMETHING_ELSE.search(tail[1]):
        is_fraction = any(it.role is Role.MOLE_FRACTION for it in titles)
        quantity = "y" if is_fraction and titles[-1].role is Role.SOLUBILITY else found[-1][0]
        titles[-1] = qualified(quantity, tail[2]) or titles[-1]
    return titles


def quantity_in(notes: Iterable[str]) -> Title | None:
    """What they say was measured, with its unit and power of ten, if they name one such thing."""
    titles = [it for note in notes for it in _quantities(in_english(plain(note)))]
    titles = [it for it in titles if it.role in MEASURED]
    if len({it.role for it in titles}) != 1:
        return None
    return max(titles, key=lambda it: (bool(it.logarithm), bool(it.power), bool(it.unit)))


def solvents_in(notes: Iterable[str]) -> set[str]:
    pattern = (
        r"(?i)(?:\bin|solvent:?) (?:supercritical |liquid |pure |dense )?([\w-]+(?: dioxide)?)"
    )
    names = (name for note in notes for name in re.findall(pattern, plain(note)))
    return {solvent_name(name) for name in names if find_solvent(name)}


def cosolvents_in(notes: Iterable[str]) -> dict[str, float]:
    """Those that are named as part of the solvent. NaN where no one mole fraction is given."""
    found: dict[str, set[float]] = {}
    for text in map(in_english, map(plain, notes)):
        patterns = _NAMED_COSOLVENT[: 1 if _ELSEWHERE_OR_NOT.search(text) else 2]
        for words in (it for pattern in patterns for it in pattern.findall(text)):
            if name := cosolvent_in(words):
                found.setdefault(name, set())
        for share in A_SHARE.finditer(with_share_first(text)):
            number, unit, words = share.groups()
            if name := cosolvent_in(words):
                before = share.string[: share.start()][-40:]
                is_one = "mol" in unit.lower() and not _OTHER_SHARES.search(before)
                found.setdefault(name, set()).add(in_si(f"{number} mol%") if is_one else np.nan)
    return {name: it.pop() if len(it) == 1 else np.nan for name, it in found.items()}


def of_the_fluid(footnotes: Iterable[str]) -> list[str]:
    """Those that give the rows a cosolvent. Others name the liquids of a trap or an analysis."""
    return [
        note
        for note in footnotes
        if re.search(f"(?i){COSOLVENT_WORD}|mole? ?%", text := in_english(plain(note)))
        and not _ELSEWHERE_OR_NOT.search(text)
        and cosolvents_in([note])
    ]
