"""Datasets and fits as tables that read well in a spreadsheet, and that import again unchanged."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import cast

import numpy as np
import orjson

from solvus.answers.base import Json, as_json
from solvus.files.writers import FreeSheets, Table, Value, as_csv, as_xlsx
from solvus.store.documents import columns_from
from solvus.store.records import Record
from solvus.units.dimensions import si_units
from solvus.workflows.points import column_title

# A spreadsheet's cell holds 32,767 characters.
_CELL_CHARACTERS = 30_000
_OWN_TO_A_RECORD = ("parameters.", "standard_errors.", "range.", "metadata.")
_NOT_LISTED = {
    *("units", "parameter_units", "parameter_order", "covariance", "interval_model", "isotherms"),
    *("members", "weights", "solute_sources", "solvent_ranges", "provenance.versions"),
}


@dataclass(frozen=True)
class Tables:
    filename: str
    sheets: dict[str, Table]
    free_sheets: FreeSheets = field(default_factory=dict)

    def content(self, chosen: str) -> bytes:
        """As xlsx or as csv, which has room for the first sheet only."""
        if chosen == "xlsx":
            return as_xlsx(self.sheets, self.free_sheets)
        # Without the mark, Excel reads names in the computer's own code page.
        text = as_csv(next(iter(self.sheets.values())))
        return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _dataset_table(dataset: Record) -> Table:
    """The first row of the last column holds what is no column: properties and metadata."""
    document = dataset.document
    names = ("solute", "metadata", "cosolvent_definitions")
    about = orjson.dumps({name: document[name] for name in names if name in document}).decode()
    # Readers trim their cells, and spreadsheets unescape _x0041_.
    about = (
        re.sub("[ _']", lambda it: f"\\u{ord(it[0]):04x}", about)
        if len(about) > _CELL_CHARACTERS or "_x" in about
        else about
    )
    parts = [
        about[start : start + _CELL_CHARACTERS] for start in range(0, len(about), _CELL_CHARACTERS)
    ]
    return [
        ("solute", [document["solute"]["name"]] * document["points"]),
        *(
            (column_title(name, document["units"]), it.tolist())
            for name, it in columns_from(dataset).items()
        ),
        *(("solvus_about", [f"~{part}" if index else part]) for index, part in enumerate(parts)),
    ]


def _parameter_table(document: Json) -> Table:
    names = list(document["parameters"])
    columns: dict[str, list[Value]] = {
        "parameter": [*names],
        "value": [document["parameters"][name] for name in names],
        "standard_error": [document["standard_errors"].get(name) for name in names],
        "unit": [document["parameter_units"].get(name) for name in names],
    }
    return list(columns.items())


def _summary_table(record_id: str | None, document: Json) -> Table:
    facts = {
        "id": record_id,
        "solute": document["solute"]["name"],
        "model": document["model"],
        "equation": document["provenance"]["equation"],
        "property_source": document["provenance"]["property_source"],
        **(document["statistics"] or {}),
        **{f"warning: {it['code']}": it["detail"] for it in document["warnings"]},
    }
    return [("about", list(facts)), ("value", list(facts.values()))]


def listed_table(items: Sequence[object]) -> Table:
    """A row for each item of a list, and a column for each plain field, however deep it lies."""
    rows = [
        {column_title(name, _units_in(item, name)): it for name, it in _plain_fields("", item)}
        for item in orjson.loads(as_json(items))
    ]
    titles = dict.fromkeys(title for row in rows for title in row) or ["id", "name"]
    # These differ from record to record, so the rest keep their places before them.
    ordered = sorted(titles, key=lambda it: it.startswith(_OWN_TO_A_RECORD))
    return [(title, [row.get(title) for row in rows]) for title in ordered]


def _plain_fields(path: str, value: object) -> Iterator[tuple[str, Value]]:
    if path in _NOT_LISTED:
        return
    if isinstance(value, dict):
        for key, member in value.items():
            yield from _plain_fields(f"{path}.{key}" if path else key, member)
    elif not isinstance(value, list):
        yield path, cast(Value, value)
    elif path.startswith("range."):
        yield from zip((f"{path}.lowest", f"{path}.highest"), value, strict=True)
    else:
        named = (it.get("code", it.get("name")) if isinstance(it, dict) else it for it in value)
        yield path, "; ".join(str(it) for it in named if it is not None)


def _units_in(item: Json, path: str) -> dict[str, str]:
    """For `column_title`, the unit of the column at this path."""
    group, _, member = path.partition(".")
    if group in ("parameters", "standard_errors"):
        return {group: item.get("parameter_units", {}).get(member, "1")}
    if group == "metadata" or path == "cosolvents":  # The user's own words, and a list of names.
        return {}
    units = [*si_units(reversed(path.split("."))).values(), item.get("units", {}).get(group, "1")]
    return {group: units[0]}


def dataset_tables(record: Record) -> Tables:
    return Tables(f"dataset-{record.id}", {"Data": _dataset_table(record)})


def parameter_set_tables(record: Record) -> Tables:
    """CSV has the first sheet alone: a fit's points, or else the parameters."""
    document, sheets = record.document, {}
    if record.dataset:
        arrays = {name: np.asarray(it).tolist() for name, it in record.arrays.items()}
        fitted = (column_title("fitted", document["units"]), arrays["fitted"])
        deviations = ("deviation [%]", arrays["deviation_percent"])
        sheets["Data"] = [*_dataset_table(record.dataset), fitted, deviations]
    about = {
        "Parameters": _parameter_table(document),
        "Summary": _summary_table(record.id, document),
    }
    return Tables(f"parameter-set-{record.id or 'unsaved'}", {**sheets, **about})
