"""How a caller points at a record: by id, by `name`, or by `name@version`."""

import re
from dataclasses import dataclass

_ID = re.compile(r"[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}", re.IGNORECASE)
_VERSIONED = re.compile(r"([^@]+)@([0-9]{1,9})")


def looks_like_id(text: str) -> bool:
    return _ID.fullmatch(text) is not None


@dataclass(frozen=True)
class Label:
    name: str
    version: int

    def __str__(self) -> str:
        return f"{self.name}@{self.version}"


def split_version(reference: str) -> tuple[str, int | None]:
    versioned = _VERSIONED.fullmatch(reference)
    return (versioned[1], int(versioned[2])) if versioned else (reference, None)
