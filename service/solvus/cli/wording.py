"""The service's messages name its fields. Here they name the command's flags instead."""

import re
import shlex
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import typer

from solvus.cli.terminal import remark

if TYPE_CHECKING:
    from solvus.client import SolvusError

_SAME_NAME = """temperature pressure density enthalpy entropy vapor_fraction viscosity solvent
    solute model parameter_set confidence objective property_source fixed name sheet delimiter
    decimal encoding temperature_unit pressure_unit cosolvent header_line headings metadata
    select grid saturation pump_efficiency subcooling production loading second_solute
    second_parameter_set also_fit molar_mass"""
_FLAGS = {name: f"--{name.replace('_', '-')}" for name in _SAME_NAME.split()} | {
    "properties": "--property",
    "cosolvents": "--cosolvent",
    "cosolvent_definitions": "--cosolvent-property",
    "columns": "--column",
    "models": "--model",
    "scales": "--scale",
    "kind": "--plot-kind",
}


def with_flags(text: str) -> str:
    """A message marks the name of a request's field with backticks."""
    return re.sub(r"`(\w+)`", lambda found: _FLAGS.get(found[1], found[0]), text)


def said(entry: Mapping[str, Any]) -> str:
    """The cause of an error or a warning, and the flag that settles it."""
    cause = with_flags(entry.get("cause") or entry["detail"])
    if not (flag := _FLAGS.get(entry.get("option", ""))):
        return cause
    example = "".join(f" {flag} {shlex.quote(it)}" for it in entry.get("example") or ())
    return f"{cause} Settle it with {flag}{example and ', as in'}{example}."


def explained(error: "SolvusError") -> str:
    detail = said(error.problem)
    if not error.fields or error.code == "ambiguous_file":
        return detail
    field, *rest = error.fields[0].loc
    if error.code == "missing_property" and field == "solute":
        return f"{detail} Give it as --solute-property {rest[0] if rest else 'NAME'}:VALUE."
    if field == "solute" and rest and rest != ["name"]:
        return f"--solute-property {rest[0]}: {detail}"
    if field == "select" and rest[:1] == ["exclude"]:
        return f"--exclude: {detail}"
    if field in ("extractor", "separator") and rest:
        return f"--{'separator-' * (field == 'separator')}{rest[0]}: {detail}"
    if field in _FLAGS:
        return f"{_FLAGS[str(field)]}: {detail}"
    # A place in the data, where the service counts from 0.
    place = [f"point {it + 1}" if isinstance(it, int) else it for it in rest]
    return f"{', '.join(place)}: {detail}" if place and field == "data" else detail


def show_problems(answer: Mapping[str, Any], *, is_batch: bool) -> None:
    """The answer's warnings and failed points. With any of those points, the command fails."""
    show_warnings(answer["warnings"], of_points=is_batch)
    for error in answer["errors"]:
        remark(f"solvus: point {error['index'] + 1}: {said(error)}")
    if answer["errors"]:
        raise typer.Exit(1)


def show_warnings(warnings: Iterable[Mapping[str, Any]], *, of_points: bool = True) -> None:
    for warning in warnings:
        indices = warning.get("indices") or [] if of_points else []
        listed = ", ".join(str(index + 1) for index in indices[:10])
        more = f" and {len(indices) - 10} more" if len(indices) > 10 else ""
        where = f", point{'s' * (len(indices) > 1)} {listed}{more}" if indices else ""
        remark(f"Warning ({warning['code']}{where}): {said(warning)}")
