"""JSON becomes objects by their annotations.

Nothing is validated: an answer from a newer service must still be read, above all after a write.
"""

import reprlib
from collections.abc import Callable
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, TypeAlias, Union, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

Json: TypeAlias = dict[str, Any]
Shape: TypeAlias = tuple[int, ...]


def _array_of(dtype: type, null: object) -> Callable[[Any, Shape | None], Any]:
    def read(raw: Any, shape: Shape | None) -> Any:
        if dtype is not float:  # numpy itself reads None as NaN.
            items = raw if isinstance(raw, list) else [raw]
            filled = [null if it is None else it for it in items]
            raw = filled if isinstance(raw, list) else filled[0]
        values: NDArray[Any] = np.array(raw, dtype)
        return (values.reshape(shape) if shape and values.ndim else values)[()]

    return read


def _read_columns(raw: Json, _: Shape | None) -> Json:
    return {
        name: _read_columns(it, None)
        if isinstance(it, dict)
        else np.array(it, str if name == "solvent" else float)
        for name, it in raw.items()
    }


Floats: TypeAlias = Annotated[NDArray[np.float64], _array_of(float, np.nan)]
Texts: TypeAlias = Annotated[NDArray[np.str_], _array_of(str, "")]
# What is not known to be inside a range must not pass for being inside.
Flags: TypeAlias = Annotated[NDArray[np.bool_], _array_of(bool, True)]
Columns: TypeAlias = Annotated[Json, _read_columns]


class Answer:
    """Each field of the service's JSON is an attribute, those that are not declared too."""

    _shown: ClassVar[tuple[str, ...]] = ()

    def __init__(self, raw: Json, shape: Shape | None = None) -> None:
        hints = _hints_of(type(self).__mro__[0])
        vars(self).update({name: None for name, it in hints.items() if NoneType in _choices(it)})
        vars(self).update({name: _read(hints.get(name), it, shape) for name, it in raw.items()})
        self._shape = shape or ()
        self.raw = raw
        """The JSON as it came."""

    def __repr__(self) -> str:
        brief = reprlib.Repr()
        brief.maxstring, brief.maxdict = 200, 12
        names = [name for name in self._shown or self.raw if name in self.raw]
        fields = ", ".join(f"{name}={brief.repr(self.raw[name])}" for name in names)
        return f"{type(self).__name__}({fields})"


@cache
def _hints_of(answer: type) -> dict[str, Any]:
    return get_type_hints(answer, include_extras=True)


def _choices(hint: Any) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else ()


def _read(hint: Any, raw: Any, shape: Shape | None) -> Any:
    if choices := _choices(hint):
        return None if raw is None else _read(choices[0], raw, shape)
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Annotated:
        return arguments[1](raw, shape)
    if origin is list and isinstance(raw, list):
        return [_read(arguments[0], it, shape) for it in raw]
    if origin is dict and isinstance(raw, dict):
        return {name: _read(arguments[1], it, shape) for name, it in raw.items()}
    if isinstance(hint, type) and issubclass(hint, Answer) and isinstance(raw, dict):
        return hint(raw, shape)
    return raw
