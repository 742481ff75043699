"""Read a quantity in any of its forms. It becomes SI here, once.

The result is an array with no axis for a single value, and with one for a list.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from solvus.domain.errors import ErrorCode, SolvusError, quoted
from solvus.domain.numerics.arrays import Floats, Mask
from solvus.limits import LIMITS, LONGEST_TEXT, declare_heavy
from solvus.schemas.base import FieldError, invalid, read_text, reads
from solvus.units.dimensions import Dimension
from solvus.units.reading import require_conversion

_NUMBER_AND_UNIT = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)\s*(.*)")
_REST_OF_A_NUMBER = re.compile(r"[0-9,.]")
# Spreadsheets put 1E+07 into a URL as it is, and there a plus stands for a space.
_LOST_PLUS = re.compile(r"(?<=[0-9.][eE]) (?=[0-9])")
_MOST_RANGES = 100
_NOT_FINITE = "This must be a finite number, not NaN or infinity."


@dataclass(frozen=True)
class Written:
    """Numbers as sent, and which of them carry which unit. A bare number's unit is None."""

    values: Floats
    units: Mapping[str | None, Mask]


def read_written(raw: object, *, nullable: bool = False) -> Written:
    raw, unit = _apart(raw) if isinstance(raw, dict) else (raw, None)
    if not isinstance(raw, list | np.ndarray):
        value, unit = _read_item(raw, unit)
        return Written(np.array(value), {unit: np.array(True)})
    check_list_length(len(raw))
    if isinstance(raw, np.ndarray) or set(map(type, raw)) <= {int, float}:
        with suppress(OverflowError):
            values = raw if isinstance(raw, np.ndarray) else np.fromiter(raw, np.float64, len(raw))
            refuse_where(~(np.abs(values) < 1e308), _NOT_FINITE)
            return Written(values, {unit: np.ones(len(raw), dtype=bool)})
    return _read_items(list(raw), unit, nullable)


def read_number(raw: object) -> tuple[float, str | None]:
    """One value as it is written, and its unit. It refuses a list or a range."""
    return _read_item(*_apart(raw)) if isinstance(raw, dict) else _read_item(raw, None)


def _apart(raw: dict[str, object]) -> tuple[object, str | None]:
    if raw.keys() != {"value", "unit"} or not isinstance(unit := raw["unit"], str):
        raise invalid('A quantity with a unit is written {"value": ..., "unit": "..."}.')
    return raw["value"], unit.strip()


def check_list_length(length: int) -> None:
    if length == 0:
        raise invalid("This list is empty.")
    # Whether it is of a batch or of a dataset is not known yet.
    limits = LIMITS.get()
    if length > (most := max(limits.max_batch_points, limits.max_dataset_rows)):
        raise FieldError(ErrorCode.TOO_LARGE, f"A list holds at most {most:,} values.")


def check_batch(points: int, what: str = "points") -> None:
    if points > (most := LIMITS.get().max_batch_points):
        raise FieldError(ErrorCode.TOO_LARGE, f"A batch holds at most {most:,} {what}.")
    declare_heavy(points)


def _read_items(raw: list[object], unit: str | None, nullable: bool) -> Written:
    values = np.full(len(raw), np.nan)
    units: dict[str | None, Mask] = {}
    for index, item in enumerate(raw):
        if item is None and nullable:
            continue
        try:
            values[index], item_unit = _read_item(item, unit)
        except FieldError as error:
            raise error.under(index) from None
        if item_unit not in units:
            if len(units) == 10:
                raise invalid("One list takes at most 10 different units.", index)
            units[item_unit] = np.zeros(len(raw), dtype=bool)
        units[item_unit][index] = True
    # In ["100 bar", 2000], the second is hardly meant as pascals.
    if None in units and len(units) > 1:
        refuse_where(units[None], "Other values in this list have a unit, so this one needs one.")
    return Written(values, units)


def _read_item(raw: object, unit: str | None) -> tuple[float, str | None]:
    if isinstance(raw, str):
        # Mere digits are the commonest, and need no pattern.
        if len(raw) < 30 and raw.isascii() and raw.replace(".", "", 1).isdigit():
            return float(raw), unit
        text = _LOST_PLUS.sub("+", raw.strip().replace("\N{MINUS SIGN}", "-"))
        parts = _NUMBER_AND_UNIT.fullmatch(text) if len(text) <= LONGEST_TEXT else None
        if parts is None or _REST_OF_A_NUMBER.match(parts[2]):
            raise invalid(
                f"{quoted(raw)} is not a finite number with an optional unit, such as '150.5 bar'. "
                "Use a decimal point and no separators."
            )
        if parts[2] and unit is not None:
            raise invalid(f"{quoted(raw)} has a unit of its own beside `unit`. Give one.")
        raw, unit = float(parts[1]), parts[2] or unit
    if isinstance(raw, bool) or not isinstance(raw, int | float):
        raise invalid("This must be a number, or text such as '150 bar'.")
    if not abs(raw) < 1e308:
        raise invalid(_NOT_FINITE)
    return float(raw), unit


def to_si(written: Written, dimension: Dimension) -> Floats:
    values = written.values.copy()
    for unit, where in written.units.items():
        if unit is None:
            _refuse_slip(values, dimension)
            continue
        try:
            values[where] = require_conversion(unit, dimension).to_si(values[where])
        except SolvusError as refusal:
            raise FieldError(refusal.code, refusal.detail) from None
    refuse_where(np.isinf(values), _NOT_FINITE)
    return values


def _refuse_slip(values: Floats, dimension: Dimension) -> None:
    if (slip := dimension.slip) is None:
        return
    suspects = slip.suspects(values)
    if suspects.mean() > slip.tolerated_share:
        value = f"{values[suspects][0]:.12g}"
        raise FieldError(
            ErrorCode.UNIT_SLIP,
            f"A bare {dimension.name} is in {dimension.si_unit}, and {value} {dimension.si_unit} "
            f'is unlikely. Is it in {slip.likely_unit}? State the unit: "{value} '
            f'{slip.likely_unit}". Units include {dimension.examples}.',
            *_first_index(suspects),
            remedy=f'A list is written {{"value": [...], "unit": "{slip.likely_unit}"}}.',
        )


def _first_index(marked: Mask) -> list[int]:
    return [int(np.argmax(marked))] if np.ndim(marked) else []


def refuse_where(wrong: Mask, detail: str, code: ErrorCode = ErrorCode.INVALID_INPUT) -> None:
    if wrong.any():
        raise FieldError(code, detail, *_first_index(wrong))


def read_quantity(
    raw: object, dimension: Dimension, *, positive: bool = False, nullable: bool = False
) -> Floats:
    if (values := _read_ranges(raw, dimension)) is None:
        values = to_si(read_written(raw, nullable=nullable), dimension)
    if positive:
        refuse_where(values <= 0, f"The {dimension.name} must be above 0.", ErrorCode.OUT_OF_RANGE)
    return values


def ends_of(raw: object) -> object:
    """Text such as '100..300 bar' as a list of its two ends. Anything else stays as it is."""
    if not _is_range(raw):
        return raw
    first, _, last = (it.strip() for it in str(raw).partition(".."))
    if last.startswith(".") or ".." in last:
        raise invalid(f"{quoted(raw)} is no range. Put two dots between its ends, as in 0.1..0.5.")
    (_, own), (_, unit) = _read_item(first, None), _read_item(last, None)
    return [f"{first} {unit}" if unit and not own else first, last]


def _is_range(raw: object) -> bool:
    return isinstance(raw, str) and ".." in raw


def _read_ranges(raw: object, dimension: Dimension) -> Floats | None:
    """The points of '100bar..300bar:21', or of a short list that has such items. None if none."""
    if _is_range(raw):
        span, _, count = str(raw).rpartition(":")
        if not (_is_range(span) and re.fullmatch("[0-9]{1,9}", count.strip()) and int(count) > 1):
            raise invalid(
                f"{quoted(raw)} is no range. Write its ends and its number of points, which is at "
                "least 2, as in 100bar..300bar:21."
            )
        check_batch(int(count))
        first, last = to_si(read_written(ends_of(span)), dimension).tolist()
        return np.linspace(first, last, int(count))
    if not (isinstance(raw, list) and len(raw) <= _MOST_RANGES and any(map(_is_range, raw))):
        return None
    if not all(isinstance(it, str | int | float) for it in raw):
        raise invalid("A list with a range holds only numbers and text.")
    parts = [np.atleast_1d(read_quantity(it, dimension)) for it in raw]
    check_batch(sum(map(len, parts)))
    # As in any list, a bare number among others with a unit is refused.
    read_written([re.split(r"\.\.|:", str(it))[1] if _is_range(it) else it for it in raw])
    return np.concatenate(parts)


def _read_scalar(raw: object, dimension: Dimension, positive: bool) -> float:
    values = read_quantity(raw, dimension, positive=positive)
    if values.ndim:
        raise invalid("This must be one value, not a list.")
    return float(values)


def quantity_schema(unit: str, *, lists: bool = True, nullable: bool = False) -> dict[str, Any]:
    item = {"type": ["number", "string", "null"] if nullable else ["number", "string"]}
    forms: list[dict[str, Any]] = [{"type": ["number", "string"]}]
    if lists:
        forms.append({"type": "array", "items": item, "minItems": 1})
    with_unit = {
        "type": "object",
        "properties": {
            "value": {"anyOf": forms} if len(forms) > 1 else forms[0],
            "unit": {"type": "string"},
        },
        "required": ["value", "unit"],
        "additionalProperties": False,
    }
    return {"anyOf": [*forms, with_unit], "description": f"In {unit}, unless a unit is given."}


def column(dimension: Dimension, *, positive: bool = False, nullable: bool = False) -> Any:
    """The annotations of a field that takes one value or a list."""
    return reads(
        lambda raw: read_quantity(raw, dimension, positive=positive, nullable=nullable),
        quantity_schema(dimension.si_unit, nullable=nullable),
    )


def scalar(dimension: Dimension, *, positive: bool = True) -> Any:
    """The annotations of a field that takes one value."""
    schema = quantity_schema(dimension.si_unit, lists=False)
    return reads(lambda raw: _read_scalar(raw, dimension, positive), schema)


def _read_parameters(raw: object) -> dict[str, float]:
    if not isinstance(raw, dict):
        raise invalid('Parameters are an object of names and numbers, such as {"k": 5.96}.')
    values = {}
    for name, item in raw.items():
        try:
            value, unit = _read_item(item, None)
            if unit is not None:
                raise invalid("A parameter is a bare number. A paper's units go in `basis`.")
        except FieldError as error:
            raise error.under(name[:LONGEST_TEXT]) from None
        values[read_text(name)] = value
    return values


ParameterValues = Annotated[
    dict[str, float],
    *reads(_read_parameters, {"type": "object", "additionalProperties": {"type": "number"}}),
]


def check_lengths(columns: Mapping[str, NDArray[Any] | None]) -> int | None:
    """The common length of the lists, or None if all are single values."""
    lengths = {name: len(c) for name, c in columns.items() if c is not None and c.ndim}
    first = next(iter(lengths), None)
    for name, length in lengths.items():
        if first is not None and length != lengths[first]:
            raise FieldError(
                ErrorCode.LENGTH_MISMATCH,
                f"{name} has {length} values, but {first} has {lengths[first]}. Lists must be of "
                "equal length; a single value, with no brackets, holds for every point.",
                *name.split(".", 1),
            )
    return lengths[first] if first is not None else None


def broadcast(columns: Mapping[str, NDArray[Any] | None]) -> dict[str, NDArray[Any]]:
    """The columns that are present, each as long as the lists."""
    size = check_lengths(columns) or 1
    return {
        name: values if values.ndim else np.repeat(values, size)
        for name, values in columns.items()
        if values is not None
    }
