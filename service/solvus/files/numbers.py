"""Numbers as tables print them: 5,51 E-04, 5.5 x 10^-4, 1.23 +- 0.04, 10 MPa."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from solvus.domain.errors import quoted
from solvus.domain.numerics.arrays import Floats
from solvus.files.options import ambiguous

Cell = str | float

_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_RAISED_LETTERS = re.compile("[ªᵃᵇᶜᵈᵉᶠᵍʰ]+")
_PLAIN = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\xd7·⋅∙•\u2217", "*")
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\xad", "")
    | dict.fromkeys("¶※", "†")
    | {"\u2019": "'"}
)
_DIGITS = r"[+-]? ?(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)"
# Pasted text loses what was raised, so x 104 is a power. But x 100 may be just what it says.
_POWER = (
    r"(?: ?(?:[eEdD] ?(?=[+-]|\d)|[x*X] ?10(?! ?0) ?(?:\^|\*\*)? ?)[({]?([+-]? ?\d{1,3})[)}]?)?"
)
_FOOTNOTES = (
    r"(?: ?[*†‡§#]| ?\(\*\)| ?[a-f]\)| ?\^\(?[a-z]\)?(?:,\^?[a-z])*|(?<!10)\^\d(?:,\^?\d)*\)?"
    r"| ?\([a-z]\)| ?\^?\[(?:[a-z]|\d\d?)\])*"
)
# It may be an error, a count or a calculated value. Only the column's title can tell.
IN_BRACKETS = re.compile(r" ?\((\d+[.,]\d+ ?%?|\d+ ?%)\)$")
_NUMBER = re.compile(
    rf"\(?({_DIGITS}){_POWER}(?: ?\(?(?:±|\+/?-) ?({_DIGITS}){_POWER}( ?%)?"
    rf"|\((\d{{1,3}})\))?\)?{_POWER}"
    rf"{_FOOTNOTES}(?: ?\(\d[\d.,]* ?%?\)$)?"
    r" ?(?P<word>[^\W\d].{0,20}|[%°].{0,3})?"
)
_PLAIN_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?").fullmatch
_PLAIN_COLUMN = re.compile(r"[0-9eE+\-.,\n ]*")
_PLAIN_PAIR = re.compile(r"[0-9.,]+ ?± ?[0-9.,]+")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
# A mark that cannot be setting off thousands.
_DECIMAL = {
    mark: re.compile(
        rf"(?<![\d.,])(?:0?|\d{{4,}})\{mark}\d|\d\{mark}(?:\d\d?|\d{{4,}})(?![\d.,])|\d\{mark}\d+[eE]"
    )
    for mark in ".,"
}
MISSING = re.compile(
    r"(?i)n\.? ?[/.]?[ad]\.?|nan|null|none|-+|\?+|\.|[<>≤≥].*|#\S+|b\.?d\.?l?\.?|lo[dq]|trace"
    r"|not .*"
)


def plain(text: str) -> str:
    """With raised digits behind a caret, and one kind of minus, times and space."""
    if not text.isascii():
        text = _RAISED.sub(lambda raised: "^" + raised[0], text.replace("º", "°"))
        text = _RAISED_LETTERS.sub(lambda raised: "^" + ",".join(raised[0]), text)
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN)
    if "^" in text:
        text = re.sub(r"(?<!10)\^[o0] ?(?=[CF]\b)", "°", text)
    return " ".join(text.split())


def is_plain_number(cell: Cell) -> bool:
    """A quick test, which most cells of data pass."""
    return not isinstance(cell, str) or _PLAIN_NUMBER(cell) is not None


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _number_in(cell: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(plain(cell)) if 0 < len(cell) < 80 else None


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_number_in(cell))


def is_bare_number(cell: Cell) -> bool:
    """With no unit or other word after it."""
    return not isinstance(cell, str) or bool((found := _number_in(cell)) and not found["word"])


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The one mark that these cells show to be the decimal one."""
    text = "\n".join(cell for cell in cells if isinstance(cell, str))
    marks = [mark for mark in ".," if mark in text and _DECIMAL[mark].search(text)]
    return marks[0] if len(marks) == 1 else None


@dataclass
class Numbers:
    """NaN where a cell holds no number."""

    values: Floats
    uncertainty: Floats | None = None
    words: dict[int, str] = field(default_factory=dict)
    """What follows a number in its cell, by row: its unit, or a footnote's mark."""


def read_numbers(cells: Sequence[Cell], stated_mark: str | None, usual_mark: str | None) -> Numbers:
    """`usual_mark` is the rest of the table's, for a column that does not show its own."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    mark = stated_mark or decimal_mark(texts[:2000]) or usual_mark
    joined = "\n".join(texts)
    if _PLAIN_COLUMN.fullmatch(joined) and ("." if mark == "," else ",") not in joined:
        with suppress(ValueError):
            ready = [it.replace(",", ".") or "nan" if isinstance(it, str) else it for it in cells]
            return Numbers(_finite(np.array(ready, dtype=np.float64)))
    if texts and len(texts) == len(cells) and (paired := _plain_pairs(texts, mark)):
        return paired
    values, uncertainty = np.full((2, len(cells)), np.nan)
    words = {}
    for row, cell in enumerate(cells):
        if not isinstance(cell, str):
            values[row] = cell
        elif found := _number_in(cell):
            with suppress(ValueError):
                values[row], uncertainty[row] = _value_and_error(found, mark)
                if found["word"]:
                    words[row] = found["word"]
    stated = None if np.isnan(uncertainty).all() else _finite(np.abs(uncertainty))
    return Numbers(_finite(values), stated, words)


def _plain_pairs(texts: list[str], mark: str | None) -> Numbers | None:
    """A quick way through a column that is all like 1.23 +- 0.04."""
    if not all(_PLAIN_PAIR.fullmatch(text) for text in texts):
        return None
    values, errors = zip(*(text.split("±") for text in texts), strict=True)
    return Numbers(read_numbers(values, mark, None).values, read_numbers(errors, mark, None).values)


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)


def _value_and_error(found: re.Match[str], mark: str | None) -> tuple[float, float]:
    digits, power, error, error_power, percent, last_digits, shared_power = found.groups()[:7]
    digits = _with_point(digits, mark, has_power=bool(power))
    # In 1.23 +- 0.04 E-4, the power is that of both.
    own, shared = (int((it or "0").replace(" ", "")) for it in (power, shared_power))
    of_error = int((error_power or "0").replace(" ", ""))
    if error_power and not power and float(_with_point(error, mark, True)) < abs(float(digits)):
        own = of_error
    value = float(f"{digits}e{own + shared}")
    if last_digits:
        return value, float(f"{last_digits}e{own + shared - len(digits.partition('.')[2])}")
    if not error:
        return value, np.nan
    size = _with_point(error, mark, has_power=False)
    return value, value * float(size) / 100 if percent else float(f"{size}e{of_error + shared}")


def _with_point(digits: str, mark: str | None, has_power: bool) -> str:
    digits = digits.replace(" ", "").replace("'", "")
    if "." in digits and "," in digits:
        decimal = max(".,", key=digits.rfind)
        whole, _, part = digits.rpartition(decimal)
        if not _GROUPED[".,".replace(decimal, "")].fullmatch(whole):
            raise ValueError("no number")
        return f"{re.sub('[.,]', '', whole)}.{part}"
    for found in ".,":
        if _GROUPED[found].fullmatch(digits) and not has_power:
            if digits.count(found) > 1 or mark not in (None, found):
                return digits.replace(found, "")
            if mark is None and found == ",":
                cause = (
                    f"In {quoted(digits)}, the comma may be a decimal mark or set off thousands."
                )
                raise ambiguous(cause, "decimal", "comma")
    return digits.replace(",", ".")
