"""How every command ends when it cannot do its work."""

from typing import NoReturn

import typer

from solvus.cli.terminal import remark


def fail(message: str) -> NoReturn:
    remark(f"solvus: {message}")
    raise typer.Exit(1)
