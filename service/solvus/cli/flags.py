"""Flags that several commands take, and how their text becomes the fields of a request."""

from pathlib import Path
from typing import Annotated, Any

import typer

from solvus.cli.terminal import fail


def text_option(
    help: str, metavar: str, *names: str, panel: str | None = None
) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        *names, help=help, metavar=metavar, rich_help_panel=panel, show_default=False
    )
    return option


AsJson = Annotated[bool, typer.Option("--json", help="Write JSON, in SI.")]
AsCsv = Annotated[bool, typer.Option("--csv", help="Write CSV, in SI.")]
Grid = Annotated[bool, typer.Option("--grid", help="Every pair of temperature and pressure.")]
Derivatives = Annotated[
    bool, typer.Option("--derivatives", help="Add those by temperature and by pressure.")
]
Confidence = Annotated[str | None, text_option("Of the interval; 0.95 unless given.", "LEVEL")]
Cosolvents = Annotated[
    list[str] | None,
    text_option("Such as ethanol:0.05, or 'ethanol:5 mol%'.", "NAME:FRACTION", "--cosolvent"),
]
SoluteProperties = Annotated[
    list[str] | None,
    text_option("Such as 'molar_mass:228.3 g/mol'.", "NAME:VALUE", "--solute-property"),
]
Solute = Annotated[str | None, text_option("A compound, or one of several in --fit.", "NAME")]
FitFile = Annotated[Path | None, text_option("A file that `fit --output` wrote.", "FILE")]
ParameterSet = Annotated[str | None, text_option("A stored set's name or id.", "NAME")]
Smiles = Annotated[str | None, text_option("The solute's structure.", "SMILES", "--smiles")]
Inchi = Annotated[str | None, text_option("The same, as an InChI.", "INCHI", "--inchi")]
MeltingTemperature = Annotated[
    str | None, text_option("The solute's, such as '153 C'.", "QUANTITY", "--melting-temperature")
]
CosolventProperties = Annotated[
    list[str] | None,
    text_option(
        "Of one that is not built in, such as 'anisole.molar_mass:108 g/mol'.",
        "NAME:VALUE",
        "--cosolvent-property",
    ),
]


def one_or_list(values: list[str] | None) -> str | list[str] | None:
    """A flag that is given once holds for every point."""
    return values[0] if values and len(values) == 1 else values or None


def pairs(flag: str, entries: list[str] | None) -> dict[str, Any] | None:
    """As in a query, a repeated name makes a list."""
    found: dict[str, list[str]] = {}
    for entry in entries or ():
        name, colon, value = entry.partition(":")
        if not (name and colon):
            fail(f"{flag}: write a name, a colon and a value, not '{entry}'.")
        found.setdefault(name.strip(), []).append(value.strip())
    return {name: one_or_list(values) for name, values in found.items()} or None


def solute_fields(entries: list[str] | None, **by_own_flag: str | None) -> dict[str, Any] | None:
    """Those of --solute-property, with those that have a flag of their own."""
    found = nested_pairs("--solute-property", entries) or {}
    own = {name: value for name, value in by_own_flag.items() if value is not None}
    for name in own.keys() & found.keys():
        fail(f"Give --{name.replace('_', '-')} or --solute-property {name}, but not both.")
    return found | own or None


def check_source(
    fit: Path | None, parameter_set: str | None, solute: str | None, fields: dict[str, Any] | None
) -> None:
    """End a command that is not told what to predict from, or is told twice."""
    if fit and parameter_set is not None:
        fail("Give --fit or --parameter-set, but not both.")
    is_told = solute or {"smiles", "inchi"} & {*(fields or ())}
    if not (fit or parameter_set or is_told):
        fail("Say what to predict from: --smiles, --inchi, --solute, --fit or --parameter-set.")
    if fields and not is_told:
        fail("A --solute-property or melting temperature needs --solute, --smiles or --inchi.")


def solute_to_send(
    name: str | None, fields: dict[str, Any] | None, exported: dict[str, Any] | None
) -> str | dict[str, Any] | None:
    if fields:
        return fields | ({"name": name} if name else {})
    # The name has chosen among the file's fits. Only a family's set is told its solute.
    return None if exported and not exported.get("members") else name


def selection(entries: list[str] | None, excluded: list[int] | None) -> dict[str, Any] | None:
    """The command counts points from 1, and a request from 0."""
    select = pairs("--select", entries) or {}
    if "exclude" in select:
        fail("--select: leave a point out with --exclude NUMBER.")
    return select | ({"exclude": [it - 1 for it in excluded]} if excluded else {}) or None


def nested_pairs(flag: str, entries: list[str] | None) -> dict[str, Any] | None:
    """A dot leads one level down, as in `fedors_groups.CH3:2`."""
    flat = pairs(flag, entries) or {}
    nested = {name: value for name, value in flat.items() if "." not in name}
    for name, value in flat.items():
        outer, dot, inner = name.partition(".")
        if dot and outer in flat:
            fail(f"{flag}: give {outer} whole or by parts, but not both.")
        if dot:
            nested.setdefault(outer, {})[inner] = value
    return nested or None
