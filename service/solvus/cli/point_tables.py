"""Show a state or a prediction: as a table for people, or as the service's JSON or CSV."""

from typing import TYPE_CHECKING, Any

from solvus.cli.terminal import as_json, digits_of, fail, number, say, show_table
from solvus.cli.wording import show_problems, with_flags

if TYPE_CHECKING:
    from solvus.answers.base import Json
    from solvus.store.records import Store

_FIRST = ("temperature", "pressure", "solvent", "mole_fraction", "diffusivity", "lower", "upper")
_OF_SOLUTE = ("mole_fraction", "lower", "upper", "concentration", "mass_ratio")
_MOST_SIDE_BY_SIDE = 6
_WITHOUT_UNIT = ("phase", "solvent", "extrapolated")


def chosen_format(is_json: bool, is_csv: bool) -> str:
    if is_json and is_csv:
        fail("Give --json or --csv, but not both.")
    return "json" if is_json else "csv" if is_csv else "table"


def show_points(route: str, body: "Json", form: str, store: "Store | None" = None) -> None:
    from solvus.calling.arguments import stated
    from solvus.calling.methods import Call
    from solvus.files.writers import as_csv
    from solvus.local.door import as_received, result_of

    result = result_of(Call(route, stated(body)), store)
    answer = as_received(result.as_json())
    if form == "json":
        print(as_json(answer))
    elif form == "csv":
        for line in as_csv(result.as_table()).splitlines():
            say(line)
    else:
        _show_table(answer)
    show_problems(answer, is_batch=result.is_batch)


def _show_table(answer: "Json") -> None:
    """A row for each property, and a column for each point; for many points, the reverse."""
    units = answer["units"]
    names = [name for name in answer if name in units or name in _WITHOUT_UNIT]
    names.sort(key=lambda name: _FIRST.index(name) if name in _FIRST else len(_FIRST))
    found = [(name, units.get(name, "1"), answer[name]) for name in names if name != "cosolvents"]
    found[2:2] = [(name, "mol/mol", it) for name, it in answer.get("cosolvents", {}).items()]
    slopes = {f"derivatives.{name}": it for name, it in answer.get("derivatives", {}).items()}
    found += [(name, units[name], it) for name, it in slopes.items()]
    rows = [row for it in found if (row := _row(*it, digits_of(answer, 6)))]
    if not rows:
        return  # Every point failed, and the errors say why.
    count = len(rows[0]) - 2
    points = [f"point {index + 1}" for index in range(count)] if count > 1 else ["value"]
    cited = answer.get("library") or {}
    if "model" in answer:
        source = f", from {cited['source']}" if cited and "sources" not in cited else ""
        say(f"{answer['solute'].get('name', 'The solute')}, by {answer['model']}{source}")
        if smiles := answer["solute"].get("smiles"):
            say(f"Structure: {smiles}")
        say()
    if count > _MOST_SIDE_BY_SIDE:
        labels, *cells, unit_row = zip(*rows, strict=True)
        numbered = [(str(place), *it) for place, it in enumerate(cells, 1)]
        show_table(["point", *labels], [("", *unit_row), *numbered], ">" * (len(labels) + 1))
    else:
        show_table(["property", *points, "unit"], rows, f"<{'>' * count}<")
    if interval := answer.get("interval"):
        level = f"{100 * interval['confidence']:g} %"
        say()
        if interval["reason"]:
            say(f"No interval: {with_flags(interval['reason'])}")
        else:
            say(f"lower to upper is the {level} interval for a new measurement.")
    if "sources" in cited:
        say()
        titles = ["weight", "K", "MPa", "published source"]
        show_table(titles, map(_source_row, cited["sources"]), ">>><")
    if similar := answer.get("similar_solutes"):
        say()
        titles = ["similarity", "at 323 K, 20 MPa", "most similar measured solute"]
        rows = [
            [f"{it['similarity']:.2f}", f"{it['mole_fraction']:.1e}", it["name"]] for it in similar
        ]
        show_table(titles, rows, ">><")


def _source_row(source: "Json") -> list[str]:
    def span(name: str, unit: float) -> str:
        return " to ".join(dict.fromkeys(f"{it / unit:.0f}" for it in source["range"][name]))

    spans = span("temperature", 1), span("pressure", 1e6)
    return [f"{source['weight']:.2f}", *spans, source["source"]]


def _row(name: str, unit: str, values: Any, digits: int) -> list[str] | None:
    values = values if isinstance(values, list) else [values]
    if name == "extrapolated":
        return [name, *({True: "yes", False: "no", None: "unknown"}[it] for it in values), ""]
    if name in ("pressure", "boundary_pressure"):
        values, unit = [it and it / 1e6 for it in values], "MPa"
    elif name != "temperature" and all(it is None for it in values):
        return None
    is_estimated = name in _OF_SOLUTE or name.startswith("derivatives.")
    form = f".{digits if is_estimated else 6}g"
    cells = (it if isinstance(it, str) else number(it and float(format(it, form))) for it in values)
    return [name, *cells, "" if unit == "1" else unit]
