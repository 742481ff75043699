"""The arrays that the science passes around.

Arithmetic on an array of one costs several times that on a number, and reads the same. So the sums
of a single point are made on numpy's numbers. A few of numpy's functions are slow on those, and
have stand-ins here.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Labels = NDArray[np.object_]
Rows = Mask | NDArray[np.intp] | slice
"""A choice of points."""
Scalar = TypeVar("Scalar", bound=np.generic)
_CACHED_CELLS = 15_000
_ZERO = cast(Floats, np.float64(0))


def blank(shape: int | tuple[int, ...]) -> Floats:
    """An array of NaN, for values that are not known yet."""
    values = np.empty(shape)
    values.fill(np.nan)
    return values


def stacked(rows: Sequence[Floats | float], shape: tuple[int, ...]) -> Floats:
    """One array of rows that all have this shape. A number fills its row."""
    if not shape:
        return np.array(rows, float)
    matrix = np.empty((len(rows), *shape))
    for index, row in enumerate(rows):
        matrix[index] = row
    return matrix


def among(marked: Mask, block: Floats) -> Floats:
    """A square matrix that has `block` in its `marked` rows and columns, and 0 elsewhere."""
    matrix = np.zeros((len(marked), len(marked)))
    matrix[marked[:, None] & marked] = block.ravel()
    return matrix


def in_pieces(function: Callable[[Floats], Floats], stack: Floats, points: int) -> Floats:
    """function(stack), in pieces that stay in the processor's cache.

    The function must work out each vector of the stack on its own, at so many `points`.
    """
    count = min(len(stack), 1 + stack[..., 0].size * points // _CACHED_CELLS)
    if stack.ndim < 2 or count < 2:
        return function(stack)
    return np.concatenate([function(piece) for piece in np.array_split(stack, count)])


def number(value: float) -> Floats:
    """One point's value, where a column may stand. Unlike a float, it can be divided by 0."""
    return np.float64(value)  # type: ignore[return-value]


def as_column(values: NDArray[Scalar]) -> NDArray[Scalar]:
    """The column; or a column of one, for a number."""
    return values if values.ndim else values[np.newaxis]


def positive_part(values: Floats) -> Floats:
    """As `np.fmax(values, 0)`: NaN gives 0."""
    if values.ndim:
        return np.fmax(values, 0.0)
    return values if values > 0 else _ZERO


def at_least(values: Floats, lowest: float) -> Floats:
    """As `np.maximum(values, lowest)`: NaN stays."""
    return np.maximum(values, lowest) if values.ndim or values < lowest else values


def at_most(values: Floats, highest: float) -> Floats:
    """As `np.minimum(values, highest)`: NaN stays."""
    return np.minimum(values, highest) if values.ndim or values > highest else values


def is_nan(values: Floats) -> Mask:
    """As `np.isnan(values)`."""
    found: Mask = values != values
    return found


def all_marked(marked: Mask) -> bool:
    """As `marked.all()`."""
    return bool(marked.all() if marked.ndim else marked)


def any_marked(marked: Mask) -> bool:
    """As `marked.any()`."""
    return bool(marked.any() if marked.ndim else marked)


def indices_of(marked: Mask) -> list[int]:
    """The marked points."""
    if not marked.ndim:
        return [0] if marked else []
    indices: list[int] = marked.nonzero()[0].tolist()
    return indices


def distinct(labels: Labels) -> list[str]:
    """In order of first appearance."""
    # A label that was broadcast is one object, seen many times.
    if len(labels) == 1 or (len(labels) and labels.strides == (0,)):
        return [labels[0]]
    return list(dict.fromkeys(labels.tolist()))


def rows_by_label(labels: Labels) -> dict[str, NDArray[np.intp]]:
    """The points that bear each label, in order of first appearance.

    >>> rows_by_label(np.array(["co2", "water", "co2"], dtype=object))
    {'co2': array([0, 2]), 'water': array([1])}
    """
    if len(names := distinct(labels)) == 1:
        return {names[0]: np.arange(len(labels))}
    rows: dict[str, list[int]] = {}
    for index, name in enumerate(labels.tolist()):
        rows.setdefault(name, []).append(index)
    return {name: np.array(found) for name, found in rows.items()}


@lru_cache(maxsize=16)
def same_label(label: str, size: int) -> Labels:
    """A read-only column that takes no memory, however long it is."""
    return np.broadcast_to(np.array(label, dtype=object), size)
