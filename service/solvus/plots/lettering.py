"""Set any text so that it stays text: in a font that has it, and within the room for it."""

import re
import textwrap
import unicodedata
from contextlib import suppress
from functools import cache

import matplotlib
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import text_to_path

OWN_FONT = "DejaVu Sans"
# It has a sign for every script. When it is named, matplotlib uses it without a warning.
_LAST_RESORT = "Last Resort High-Efficiency"
# Overrides of direction would turn round the words that follow a name.
_DIRECTIONS = re.compile("[\u202a-\u202e\u2066-\u2069]")
_NOT_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")
_MOST_MARKS = 3
_LONGEST = 400


def printable(text: str) -> str:
    """One line, without control characters or towers of accents."""
    kept, marks = [], 0
    for character in _NOT_IN_XML.sub("\ufffd", _DIRECTIONS.sub("", text[:_LONGEST])):
        category = unicodedata.category(character)
        marks = marks + 1 if category in ("Mn", "Me", "Cf") else 0
        if marks <= _MOST_MARKS:
            kept.append(" " if category in ("Cc", "Zl", "Zp") else character)
    return "".join(kept)


def font_for(text: str, size: float, weight: str = "normal") -> FontProperties:
    """Matplotlib's own, then any installed one that has what that lacks."""
    families = [OWN_FONT]
    if lacking := {ord(it) for it in text} - _own_characters(weight):
        for name, characters in _installed():
            if lacking & characters:
                families.append(name)
                lacking -= characters
        families.append(_LAST_RESORT)
        weight = "normal"
    return FontProperties(family=families, size=size, weight=weight)


@cache
def _own_characters(weight: str) -> frozenset[int]:
    path = fontManager.findfont(FontProperties(family=[OWN_FONT], weight=weight))
    return frozenset(FT2Font(path).get_charmap())


@cache
def _installed() -> list[tuple[str, frozenset[int]]]:
    """Upright fonts, those with the most characters first. Matplotlib's others are for formulas."""
    found: dict[str, frozenset[int]] = {}
    for font in fontManager.ttflist:
        is_upright = (font.style, font.weight, font.stretch) == ("normal", 400, "normal")
        is_bundled = font.fname.startswith(matplotlib.get_data_path())
        if is_upright and not is_bundled and font.name not in found:
            with suppress(OSError, RuntimeError):
                found[font.name] = frozenset(FT2Font(font.fname).get_charmap()) - _own_characters(
                    "normal"
                )
    return sorted(found.items(), key=lambda it: (-len(it[1]), it[0]))


def width_of(text: str, font: FontProperties) -> float:
    """In points."""
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


def fitted(
    text: str, room: float, size: float, weight: str = "normal"
) -> tuple[str, FontProperties]:
    """The text, cut short if it is wider than `room` points, and its font."""
    text = printable(text)
    font = font_for(text, size, weight)
    while len(text) > 2 and (width := width_of(text, font)) > room:
        text = text[: max(min(int(len(text) * room / width) - 1, len(text) - 2), 1)] + "…"
    return text, font


def wrapped(text: str, room: float, size: float) -> list[str]:
    """Lines of about `room` points at most."""
    text = printable(text)
    width = width_of(text, font_for(text, size))
    return [text] if width <= room else textwrap.wrap(text, int(0.92 * len(text) * room / width))
