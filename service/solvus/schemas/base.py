"""The base of every request, and the plain field types."""

import re
from collections.abc import Callable
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    WithJsonSchema,
    model_validator,
)

from solvus.domain.errors import ErrorCode, SolvusError, not_one_of, quoted
from solvus.limits import DEFAULT_LIMITS, LIMITS, LONGEST_TEXT
from solvus.store.references import looks_like_id


class FieldError(SolvusError, ValueError):
    """Raised in a validator, so that pydantic records the field. `loc` goes on from there."""

    def __init__(self, code: ErrorCode, cause: str, *loc: str | int, remedy: str = "") -> None:
        super().__init__(code, cause, loc, remedy)

    def under(self, *loc: str | int) -> "FieldError":
        return FieldError(self.code, self.cause, *loc, *self.loc, remedy=self.remedy)


def invalid(detail: str, *loc: str | int) -> FieldError:
    return FieldError(ErrorCode.INVALID_INPUT, detail, *loc)


class Schema(BaseModel):
    model_config = ConfigDict(extra="forbid", arbitrary_types_allowed=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_fields(cls, raw: object) -> object:
        if isinstance(raw, bytes):
            detail = "Send the body as JSON, with the header Content-Type: application/json."
            raise FieldError(ErrorCode.UNSUPPORTED_MEDIA_TYPE, detail)
        if not isinstance(raw, dict):
            raise invalid("This must be an object, with names and values in braces.")
        for key in raw:
            if key not in cls.model_fields:
                detail = not_one_of("field", key, cls.model_fields)
                raise FieldError(ErrorCode.UNKNOWN_FIELD, detail, key[:LONGEST_TEXT])
        return raw

    def stated(self) -> dict[str, Any]:
        """The fields that have a value."""
        return {name: value for name, value in self if value is not None}


def reads(read: Callable[[Any], object], json_schema: dict[str, Any]) -> tuple[Any, Any]:
    """The annotations of a field that `read` validates and `json_schema` documents."""
    return PlainValidator(read), WithJsonSchema(json_schema)


_CONTROL_OR_SURROGATE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def read_text(raw: object, longest: int | None = None) -> str:
    longest = longest or LIMITS.get().max_text_length
    if not isinstance(raw, str):
        raise invalid("This must be one piece of text.")
    if len(raw) > longest:
        raise FieldError(ErrorCode.TOO_LARGE, f"This text is longer than {longest} characters.")
    if not raw.strip():
        raise invalid("This text is empty.")
    if _CONTROL_OR_SURROGATE.search(raw):
        raise invalid("This text holds a control character or half a Unicode pair.")
    return raw.strip()


def read_reference(raw: object) -> str:
    """Whatever the setting is now, a name that was stored under another can be asked for."""
    return read_text(raw, LONGEST_TEXT + len("@123456789"))


def _read_name(raw: object) -> str:
    name = read_text(raw)
    if "@" in name:
        raise invalid("A name holds no @, which sets off its version. Versions are given for you.")
    if looks_like_id(name):
        raise invalid(f"A name cannot look like an id, as {quoted(name)} does.")
    return name


def choice(what: str, *options: str) -> tuple[Any, Any]:
    """The annotations of a field that takes one of `options`, which may be members of an enum."""

    def read(raw: object) -> str:
        text = read_text(raw)
        if text not in options:
            raise invalid(not_one_of(what, text, options))
        return options[options.index(text)]

    return reads(read, {"type": "string", "enum": [str(option) for option in options]})


def listed(most: int, fewest: int = 1) -> BeforeValidator:
    """The annotation of a list of objects or names."""

    def check(raw: object) -> object:
        if not isinstance(raw, list) or len(raw) < fewest:
            raise invalid(f"This must be a list of at least {fewest}.")
        if len(raw) > most:
            raise FieldError(ErrorCode.TOO_LARGE, f"This list takes at most {most}.")
        return raw

    return BeforeValidator(check)


def whole(lowest: int, highest: int) -> tuple[Any, Any]:
    """The annotations of a whole number in a query."""

    def read(raw: object) -> int:
        is_number = isinstance(raw, str) and re.fullmatch("[0-9]{1,9}", raw)
        if not is_number or not lowest <= int(str(raw)) <= highest:
            raise invalid(f"This is a whole number from {lowest} to {highest}.")
        return int(str(raw))

    return reads(read, {"type": "integer", "minimum": lowest, "maximum": highest})


def _read_flag(raw: object) -> bool:
    """A key alone, as in `?dry_run`, is true."""
    text = str(raw).lower()
    if text not in ("true", "1", "", "false", "0"):
        raise invalid("This must be true or false.")
    return text in ("true", "1", "")


Flag = Annotated[bool, *reads(_read_flag, {"type": "boolean"})]
TEXT_SCHEMA = {"type": "string", "minLength": 1, "maxLength": DEFAULT_LIMITS.max_text_length}
Text = Annotated[str, *reads(read_text, TEXT_SCHEMA)]
Name = Annotated[str, *reads(_read_name, TEXT_SCHEMA | {"pattern": "^[^@]+$"})]
Reference = Annotated[str, *reads(read_reference, {"type": "string", "minLength": 1})]
