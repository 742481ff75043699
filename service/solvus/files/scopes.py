"""What a title says of all the rows under it, as in "y at 308 K" or "y (nabumetone)"."""

import re
from dataclasses import dataclass, fields

from solvus.domain.fluids.cosolvents import cosolvent_name, find_built_in
from solvus.domain.fluids.solvents import CO2_NAME, find_solvent, solvent_name

_NUMBER = r"(?<![\d^.,-])(\d+(?:[.,]\d+)?(?:[eE]\+?0?\d)?)"
COSOLVENT_WORD = r"(?:co-?solvent|modifier|entrainer)"
A_LIQUID = r"((?:\d-)?[a-z]+(?![a-z]*\d)(?: [a-z]+)?)"
# One digit before a degree may also be a tolerance, a rate of heating, or a gas's standard state.
_UNDER_TEN = (
    r"(?<![\w^.,±-])(?<!± )(?<!within )(?<!(?:/L|m3) at )(?<!(?:/L|m3), )"
    r"(?:[1-9](?:[.,]\d+)?|0(?:[.,]0+)?(?! ?°C(?:,| and) (?:1 ?atm|1 ?bar|101)))"
    r"(?= ?°(?! ?[CF] ?/ ?(?:min|h|s)))"
)
_BELOW_ZERO = r"(?<![\w^.,)/+-])(?<!\d )-\d\d?(?:[.,]\d+)?(?! ?K)"
A_TEMPERATURE = re.compile(
    r"(?i)(?:\b(?:t_?\d?|temp\w*\.?) ?[=:] ?|^temp\w* |\bat |@ ?)?"
    rf"((?<![\d^.,-])\d{{2,3}}(?:[.,]\d+)?|{_UNDER_TEN}|{_BELOW_ZERO}) ?(K|°? ?[CF])(?![a-z\d])"
)
_LOOSE_MINUS = re.compile(r"(?i)(?:(?<=\bat )|(?<==)|(?<== ))(?:-|minus) (?=\d)")
A_PRESSURE = re.compile(
    rf"(?:(?i:\b(?:p_?\d?|pressure) ?[=:] ?|\bat )|@ ?)?{_NUMBER} ?"
    r"((?:[MmkK][Pp]a|Pa|[Bb]ar|atm|psi|kgf/cm2)"
    r"(?:[ag]\b|(?i: ?\(g(?:auge)?\)| gauge| g(?![\w/]))|\b))"
)
A_SHARE = re.compile(
    r"(?i)((?<![\w.])\.\d+|\d+(?:[.,]\d+)?) ?(mole? ?%|wt\.? ?%|vol\.? ?%|%)"
    r"(?: of| d[ei])?(?: | d')" + A_LIQUID
)
_SHARE_LAST = re.compile(
    rf"(?i)\b((?:\d-)?[a-z]+(?: acetate)?)(?: as)?(?: {COSOLVENT_WORD})?"
    r" ?[(,:=] ?(\d+(?:[.,]\d+)? ?(?:mole?|wt\.?|vol\.?)? ?%)\)?"
)
_WITH_TOLERANCE = re.compile(
    r"(?i)(^|\b[tp] ?= ?)\(?(-?\d+(?:[.,]\d+)?) ?± ?\d+(?:[.,]\d+)?\)?(?= ?(?:K|°C|MPa|bar)\b)"
)
_UNIT_FIRST = re.compile(
    r"(?i)\b(?:[TP]|temperature|pressure) ?[/(\[] ?(K|°C|[Mk]Pa|bar|atm|psi)[)\]]? ?[=:]? ?"
    r"((?:(?<=[=:] )-|(?<=[=:])-)?\d+(?:[.,]\d+)?)"
    r"(?![\d^]|[.,]\d| ?(?:[K°%-]|[CF]\b|[Mk]Pa|bar|atm|psi|mol|wt))"
)
_SPACED_THOUSANDS = re.compile(r"(?<![\w.,^-])(?<!run )(\d\d?) (\d{3})(?= ?(?:psi|[kK][Pp]a))")
_ALCOHOL = re.compile(r"(?:\d|n|iso|tert)?_?(?:prop|but|pent|hex|oct)an(?:_\d_)?ol")


@dataclass(frozen=True)
class Scope:
    """Each is as written, and empty where the title leaves it open."""

    temperature: str = ""
    pressure: str = ""
    cosolvent: str = ""
    solute: str = ""

    def __bool__(self) -> bool:
        return any(vars(self).values())

    def __or__(self, other: "Scope") -> "Scope":
        return Scope(*(getattr(self, it.name) or getattr(other, it.name) for it in fields(self)))

    def agrees_with(self, other: "Scope") -> bool:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return all(own == theirs for own, theirs in pairs if own and theirs)


def with_unit_last(text: str) -> str:
    """T/K = 308 becomes 308 K, and 3 500 psi becomes 3500 psi."""
    text = _LOOSE_MINUS.sub("-", _SPACED_THOUSANDS.sub(r"\1\2", text))
    return _UNIT_FIRST.sub(r"\2 \1", without_tolerance(text))


def without_tolerance(text: str) -> str:
    """T = (308 ± 0.1) K becomes T = 308 K."""
    return _WITH_TOLERANCE.sub(r"\1\2", text) if "±" in text else text


def with_share_first(text: str) -> str:
    """Ethanol (5 mol%) becomes 5 mol% ethanol."""
    return _SHARE_LAST.sub(lambda it: f"{it[2]} {it[1]}" if cosolvent_in(it[1]) else it[0], text)


def without_scope(text: str) -> tuple[str, Scope]:
    text, found = with_share_first(with_unit_last(text)), {}
    for name, pattern in (("temperature", A_TEMPERATURE), ("pressure", A_PRESSURE)):
        if named := pattern.search(text):
            found[name], text = f"{named[1]} {named[2]}", text.replace(named[0], " ", 1)
            # The same in another unit, as in "40 °C (313 K)".
            again = pattern.search(text)
            text = text.replace(f"  ({again[0]})", " ") if again else text
    if (share := A_SHARE.search(text)) and (cosolvent := cosolvent_in(share[3])):
        found["cosolvent"] = f"{share[1]} {share[2]} {cosolvent.replace('_', ' ')}"
        text = re.sub(rf"(?i)(?:with |(?:CO2 ?)?\+ ?)?{re.escape(share[0])}", " ", text)
    elif pure := re.search(r"(?i)\b(?:pure|neat) (?:sc-?)?CO2|\b(?:no|without) co-?solvent", text):
        found["cosolvent"], text = "none", text.replace(pure[0], " ")
    return text, Scope(**found)


def cosolvent_in(words: str) -> str | None:
    """The stored name of the liquid that these words, or the first of them, name."""
    for name in filter(None, (words, *words.split()[:1])):
        stored = cosolvent_name(name)
        is_fluid = find_solvent(name) and solvent_name(name) != CO2_NAME
        if find_built_in(name) or is_fluid or _ALCOHOL.fullmatch(stored):
            return stored
    return None
