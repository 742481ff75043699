"""The words of titles, from `vocabulary.toml`."""

import re
import tomllib
import unicodedata
from importlib.resources import files
from itertools import groupby

_WORDS = tomllib.loads(files("solvus.files").joinpath("vocabulary.toml").read_text("utf-8"))
ROLES = {role: re.compile("|".join(patterns)) for role, patterns in _WORDS["roles"].items()}
MARKS = {name: re.compile(pattern, re.IGNORECASE) for name, pattern in _WORDS["marks"].items()}
# Of the scripts that put spaces between their words. It has both cases, and folding them is slow.
_LETTER = "(?-i:[A-Za-z\xc0-\xd6\xd8-\xf6\xf8-\u04ff])"


def _letters(spelling: str) -> str:
    """With or without each accent."""
    bare = (unicodedata.normalize("NFD", it)[0] if it < "\u0250" else it for it in spelling)
    return "".join(
        f"{_LETTER}*" if own == "*" else re.escape(own) if own == it else f"[{own}{it}]"
        for own, it in zip(spelling, bare, strict=True)
    )


def _edges(spelling: str) -> tuple[str, str]:
    """What stands before and after it, so that it is found only as a whole word."""
    before = f"(?<!{_LETTER})" if re.match(_LETTER, spelling) else ""
    return before, f"(?!{_LETTER})" if re.match(_LETTER, spelling[-1]) else ""


_SPELLINGS = sorted(
    ((it, term) for term, spellings in _WORDS["translations"].items() for it in spellings),
    key=lambda pair: (_edges(pair[0])[0], -len(pair[0])),
)
# Neighbours share their edges, since each class of letters takes long to compile.
_FOREIGN = re.compile(
    "|".join(
        f"{before}(?:{'|'.join(f'{_letters(it)}()' for it in alike)}){after}"
        for (before, after), alike in groupby((it for it, _ in _SPELLINGS), _edges)
    ),
    re.IGNORECASE,
)


def in_english(text: str) -> str:
    """Only the words of the vocabulary change."""

    def term(found: re.Match[str]) -> str:
        english = _SPELLINGS[(found.lastindex or 1) - 1][1]
        return english if re.match(f"{_LETTER}|°", found[0]) else f" {english} "

    return " ".join(_FOREIGN.sub(term, text).split())


def foreign_words(text: str) -> int:
    """How many words of the vocabulary it has that need more than ASCII."""
    return sum(len(it[0]) > 1 and not it[0].isascii() for it in _FOREIGN.finditer(text))
