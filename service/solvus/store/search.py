"""The keys by which records are found. They are stored, so changing one takes a migration."""

import hashlib
import unicodedata
from collections.abc import Iterator, Mapping

import orjson


def solute_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def digest(content: object) -> str:
    """Equal for equal JSON, whatever the order of its keys."""
    options = orjson.OPT_SORT_KEYS | orjson.OPT_SERIALIZE_NUMPY
    return hashlib.sha256(orjson.dumps(content, option=options)).hexdigest()


def metadata_digest(key: str, value: str) -> str:
    return digest([key, value])


def metadata_digests(metadata: Mapping[str, object]) -> set[str]:
    """Nested keys are joined by dots, each item of a list counts, and values compare as text."""
    return {
        metadata_digest(path, text)
        for key, value in metadata.items()
        for path, text in _leaves(key, value)
    }


def _leaves(path: str, value: object) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _leaves(f"{path}.{key}", item)
    elif isinstance(value, list):
        for item in value:
            yield from _leaves(path, item)
    else:
        yield path, value if isinstance(value, str) else orjson.dumps(value).decode()
