"""How every command ends when it cannot do its work."""

from typing import NoReturn

import typer


def fail(message: str) -> NoReturn:
    typer.echo(f"solvus: {message}", err=True)
    raise typer.Exit(1)
