"""What `fit` shows: how the file was read, the ranking and the fit, or all of it as JSON."""

from typing import Any

from solvus.answers.base import Json
from solvus.answers.choosing import Comparison
from solvus.answers.files import Import, TableReading
from solvus.answers.records import ParameterSet
from solvus.cli.fit_steps import Result
from solvus.cli.terminal import number, remark, say, show_table
from solvus.cli.wording import said, show_warnings

_MOST_IN_FULL = 5
_MOST_LISTED = 10
_LEFT_TO_THE_FIT = (
    "duplicate_rows",
    "implausible_magnitude",
    "density_mismatch",
    "viscosity_mismatch",
    "undefined_cosolvent",
)
"""Warnings of an import that the fit gives again, if they still hold."""
_PLACES = ("sheet", "block", "point", "line", "column")


def as_document(read: Import, results: list[Result]) -> Json:
    how = {name: read.raw[name] for name in ("format", "encoding", "tables", "skipped", "warnings")}
    return {"results": [_entry(result) for result in results], "file": how}


def _entry(result: Result) -> Json:
    fit = result.saved or result.fit
    return {
        "solute": result.dataset.solute["name"],
        "kind": result.dataset.kind,
        "points": result.dataset.points,
        "comparison": result.comparison and result.comparison.raw,
        "fit": fit and fit.raw | {"dataset": result.dataset.raw},
        "plot": str(result.plots[0]) if result.plots else None,
        "plots": [str(it) for it in result.plots],
        "errors": result.errors,
    }


def show_reading(read: Import, options: Json) -> None:
    for line in list(dict.fromkeys(_how_read(it, options) for it in read.tables))[:_MOST_LISTED]:
        remark(line)
    show_warnings(it.raw for it in read.warnings if it.code not in _LEFT_TO_THE_FIT)
    faulty = [it for it in read.skipped if it["code"] != "other_solute"]
    for skipped in faulty[:_MOST_LISTED]:
        place = ",".join(f" {name} {skipped.get(name)}" for name in _PLACES if skipped.get(name))
        remark(f"Left out{place}: {skipped['detail']}")
    if len(faulty) < len(read.skipped):
        remark("Left out the file's other solutes; --json lists them.")
    if len(faulty) > _MOST_LISTED:
        remark("More was left out; --json lists it.")


def _how_read(table: TableReading, options: Json) -> str:
    parts = []
    for column in table["columns"]:
        unit = f" in {column['unit']}" if column["unit"] not in (None, "", "1") else ""
        scale = f", times {column['scale']:g}" if column["scale"] not in (None, 1) else ""
        label = column["temperature"] or column["pressure"]
        scope = (f" of {column['solute']}" if column["solute"] else "") + (
            f" at {label}" if label else ""
        )
        parts.append(f"'{column['title']}' as {column['role']}{unit}{scale}{scope}")
    for name, values in table["from_notes"].items():
        flag = "cosolvent" if name == "cosolvents" else name
        source = f"--{flag}" if options.get(flag) else "the text around the table"
        parts.append(f"{name} {_in_words(name, values)} from {source}")
    return f"Read {'; '.join(parts)}."


def _in_words(name: str, values: Any) -> str:
    def word(value: Any) -> str:
        if isinstance(value, dict):
            return " with ".join(f"{100 * x:g} mol% {cosolvent}" for cosolvent, x in value.items())
        if name == "pressure":
            return f"{value / 1e6:g} MPa"
        return f"{value:g} K" if name == "temperature" else str(value)

    return ", ".join(map(word, values if isinstance(values, list) else [values]))


def show_results(results: list[Result], *, tables: bool) -> None:
    in_full = tables and len({id(it.dataset) for it in results}) <= _MOST_IN_FULL
    if tables and not in_full:
        _show_summary(results)
    for index, result in enumerate(results):
        if in_full:
            if index == 0 or results[index - 1].dataset is not result.dataset:
                _show_data(result, [it.fit for it in results if it.dataset is result.dataset])
            _show_in_full(result)
        elif not tables and (codes := _warning_codes(result)):
            remark(f"Warnings for {result.dataset.solute['name']}: {codes}")
        # What is wrong with the data stops both the ranking and the fit, and is said once.
        for detail, step in {it["detail"]: it["step"] for it in result.errors}.items():
            remark(f"solvus: cannot {step} {result.dataset.solute['name']}: {detail}")


def _show_data(result: Result, fits: list[ParameterSet | None]) -> None:
    """What the fits of one dataset share."""
    dataset = result.dataset
    if (answer := result.comparison or next(filter(None, fits), None)) is None:
        return
    (cold, hot), (low, high) = dataset.range["temperature"], dataset.range["pressure"]
    span = f"{cold:g} to {hot:g} K, {low / 1e6:g} to {high / 1e6:g} MPa"
    say()
    say(f"{dataset.solute['name']}: {dataset.kind}, {dataset.points} points, {span}")
    if answer.selection:
        left_out = len(answer.selection["left_out"])
        say(f"Selected {dataset.points - left_out} of them, and left out {left_out}.")
    if result.comparison:
        _show_ranking(result.comparison, [_ranked_as(it) for it in fits])


def _show_in_full(result: Result) -> None:
    if result.fit:
        _show_fit(result.fit)
    show_warnings(_warnings(result))
    if result.saved:
        say(f"Stored as {_reference(result.saved)}")
    for plot in result.plots:
        remark(f"Wrote {plot}")


def _show_ranking(comparison: Comparison, fitted: list[str | None]) -> None:
    say()
    if not comparison.ranking:
        say(f"No model could be ranked. {said(comparison.skipped[0].raw)}")
        return
    titles = ["rank", "model", "held-out AARD %", "worst %", "AARD %", "parameters", ""]
    rows = [
        [
            str(place),
            it.model,
            number(it.holdout_aard_percent, ".2f"),
            number(it.holdout_worst_percent, ".1f"),
            number(it.aard_percent, ".2f"),
            number(it.parameter_count, ".3g"),
            " ".join(["fitted"] * (it.model in fitted) + [notice.code for notice in it.warnings]),
        ]
        for place, it in enumerate(comparison.ranking, 1)
    ]
    show_table(titles, rows, "><>>>><")
    say()
    say(f"{comparison.holdout['detail']} Close scores are ties.")
    if comparison.skipped:
        say(f"{len(comparison.skipped)} more could not be ranked; --json says why.")


def _show_fit(fit: ParameterSet) -> None:
    say()
    if scores := fit.statistics:
        worst = f"largest deviation {scores.max_deviation_percent:.1f} %"
        say(f"Fitted {fit.model}: AARD {scores.aard_percent:.2f} %, {worst}")
    if fit.weights:
        # Its many coefficients mean nothing one by one.
        heaviest = sorted(fit.weights.items(), key=lambda it: -it[1])[:3]
        say(f"Heaviest members: {', '.join(f'{name} {share:.0%}' for name, share in heaviest)}")
    else:
        say(fit.provenance["equation"])
        rows = [
            # In full, since the parameters are too strongly correlated to be rounded.
            [name, repr(value), number(fit.standard_errors.get(name), ".3g"), _unit(fit, name)]
            for name, value in fit.parameters.items()
        ]
        show_table(["parameter", "value", "standard error", "unit"], rows, "<>><")
    if fit.crossover_pressure:
        say(f"Crossover pressure: {fit.crossover_pressure / 1e6:.1f} MPa")


def _unit(fit: ParameterSet, name: str) -> str:
    return "" if (unit := fit.parameter_units.get(name, "1")) == "1" else unit


def _show_summary(results: list[Result]) -> None:
    rows = []
    for result in results:
        fit, ranking = result.fit, result.comparison.ranking if result.comparison else []
        own = next((it for it in ranking if it.model == _ranked_as(fit)), None)
        rows.append(
            {
                "solute": result.dataset.solute["name"],
                "points": str(result.dataset.points),
                "fitted": fit.model if fit else "failed",
                "AARD %": number(fit and fit.statistics and fit.statistics.aard_percent, ".2f"),
                "held-out %": number(own and own.holdout_aard_percent, ".2f"),
                "first in rank": ranking[0].model if ranking else "-",
                "its held-out %": number(
                    ranking[0].holdout_aard_percent if ranking else None, ".2f"
                ),
                "stored as": _reference(result.saved) if result.saved else "-",
                "plot": " ".join(map(str, result.plots)) or "-",
                "warnings": _warning_codes(result),
            }
        )
    titles = [title for title in rows[0] if any(row[title] != "-" for row in rows)]
    aligned = "".join(">" if title.endswith(("%", "points")) else "<" for title in titles)
    show_table(titles, ([row[title] for title in titles] for row in rows), aligned)
    say()
    say("For one solute's ranking and warnings in full, give --solute NAME.")


def _ranked_as(fit: ParameterSet | None) -> str | None:
    """The ranking holds no parameter fixed, so its scores are not those of a fit that does."""
    return fit.model if fit and not fit.fixed else None


def _warnings(result: Result) -> list[Json]:
    of_ranking = result.comparison.warnings if result.comparison else []
    of_fit = result.fit.warnings if result.fit else []
    return list({it.code: it.raw for it in of_ranking + of_fit}.values())


def _warning_codes(result: Result) -> str:
    return " ".join(it["code"] for it in _warnings(result))


def _reference(saved: ParameterSet) -> str:
    return f"{saved.name}@{saved.version}" if saved.name else str(saved.id)
