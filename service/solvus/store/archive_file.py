"""An export's lines on disk: written whole or not at all, and read as they may have been saved."""

import codecs
import gzip
import io
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from solvus.store.database import StoreSetupError


def write_lines(file: Path, lines: Iterable[bytes]) -> None:
    """A failure leaves an earlier backup of that name as it was."""
    if file.exists() and not file.is_file():
        raise StoreSetupError(
            f"{file} is not a plain file. To write to a pipe, give - as the file."
        )
    handle, partial = tempfile.mkstemp(dir=file.parent, prefix=".solvus-export-")
    try:
        with os.fdopen(handle, "wb") as stream:
            if file.suffix == ".gz":
                with gzip.GzipFile("", "wb", 6, stream) as packed:
                    packed.writelines(lines)
            else:
                stream.writelines(lines)
            stream.flush()
            os.fsync(handle)
        Path(partial).replace(file)
    finally:
        Path(partial).unlink(missing_ok=True)


def read_lines(stream: io.BufferedReader) -> Iterator[str]:
    """Compressed or not, with any line ending, and in the UTF-16 that PowerShell's > makes."""
    try:
        plain: Any = gzip.GzipFile(fileobj=stream) if stream.peek(2)[:2] == b"\x1f\x8b" else stream
        is_wide = plain.peek(2)[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        with io.TextIOWrapper(plain, "utf-16" if is_wide else "utf-8-sig") as text:
            yield from text
    except (UnicodeError, EOFError, zlib.error, gzip.BadGzipFile):
        raise StoreSetupError("The file is damaged, or was not made by `solvus export`.") from None
