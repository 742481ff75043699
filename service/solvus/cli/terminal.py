"""Writing to a terminal. Text from users and their files is never markup or a control code."""

import io
import json
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

import typer

# Control codes, line separators, and the marks that reverse the direction of a line.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_UNWRAPPED = 100_000


def survive_any_encoding() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def printable(text: str) -> str:
    text = _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def say(line: str = "") -> None:
    print(printable(line), flush=True)


def remark(line: str) -> None:
    """On stderr, so that it is seen when the output goes to a file."""
    print(printable(line), file=sys.stderr, flush=True)


def fail(message: str) -> NoReturn:
    """How every command ends when it cannot do its work."""
    remark(f"solvus: {message}")
    raise typer.Exit(1)


def as_json(document: object) -> str:
    return json.dumps(document, indent=2)


def number(value: Any, form: str = ".6g") -> str:
    return "-" if value is None else format(value, form)


def digits_of(answer: dict[str, Any], usual: int) -> int:
    """To show its values with. An estimate from the structure may be twofold off, or more."""
    return 2 if answer.get("evidence") == "structure" else usual


def show_table(titles: Sequence[str], rows: Iterable[Sequence[str]], aligned: str) -> None:
    """`aligned` has < or > for each column. No cell is cut to fit: half a number is a wrong one."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False)
    for title, side in zip(titles, aligned, strict=True):
        table.add_column(Text(printable(title)), justify="left" if side == "<" else "right")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    console = Console(width=_UNWRAPPED, height=_UNWRAPPED)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()), flush=True)
