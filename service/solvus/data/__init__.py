"""Published tables, each named for its source. docs/sources.md gives the full credit."""

import csv
from importlib.resources import files


def published_table(name: str) -> dict[str, list[float]]:
    """The columns of one table, by header."""
    lines = files(__name__).joinpath(f"{name}.csv").read_text(encoding="utf-8").splitlines()
    header, *rows = csv.reader(lines)
    return {title: [float(row[i]) for row in rows] for i, title in enumerate(header)}
