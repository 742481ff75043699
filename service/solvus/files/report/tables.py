"""The tables of a report."""

from collections.abc import Iterator, Sequence

from solvus.answers.report import Enthalpies, Report, ReportedModel
from solvus.domain.fluids.solvents import CO2_NAME
from solvus.files.report import wording
from solvus.files.report.blocks import NEW_LINE, Cell, Column, Number, Span, Table, Text
from solvus.files.report.notation import (
    DASH,
    GAP,
    as_given,
    fixed,
    formula,
    power_for,
    rounded,
    scaled,
    significant,
    unit,
    with_error,
)

# The symbol and unit of each measure. A kg/m3 is a g/L.
_MEASURES = {
    "mole_fraction": ("y", ""),
    "concentration": ("c", "g/L"),
    "diffusivity": ("D", "m2/s"),
}
_MEANINGS = {
    "density": "rho is the density of the solvent",
    "viscosity": "eta is its viscosity",
    "mole_fraction": "y is the mole fraction of the solute",
    "concentration": "c is its mass per volume of solvent",
    "diffusivity": "D is the diffusion coefficient",
}
_OUTCOMES = {"passed": "Passed", "flagged": "Flagged", "not_made": "Not made"}
_ENTHALPIES: dict[str, tuple[str, Text]] = {
    "total": ("Total", [*formula("-R a"), Span(", of Chrastil's equation")]),
    "vaporization": ("Vaporization", [*formula("-R B"), Span(", of Bartle's equation")]),
    "solvation": ("Solvation", "Total less vaporization"),
}
_SYMBOLS = {"density": "rho", "concentration": "c", "viscosity": "eta", "diffusivity": "D"}
_FULL_DIGITS = 7


def _title(symbol: str, of: str = "") -> list[Span]:
    return formula(symbol) + ([Span(" ("), *unit(of), Span(")")] if of else [])


def _state_columns(report: Report) -> Iterator[Column]:
    data = report.measurements
    yield Column("No.", [fixed(it + 1, 0) for it in data["row"]], 0.6)
    if set(data.get("solvent", ())) - {CO2_NAME}:
        yield Column("Solvent", ["CO₂" if it == CO2_NAME else it for it in data["solvent"]], 1.3)
    yield Column(_title("T", "K"), as_given(data["temperature"], 1, 2))
    yield Column(_title("P", "MPa"), as_given([it / 1e6 for it in data["pressure"]], 1, 3))
    for name, fractions in data.get("cosolvents", {}).items():
        title = f"{name.replace('_', ' ')} (mol{GAP}%)"
        yield Column(title, as_given([100 * it for it in fractions], 1, 3))


def measurements(report: Report) -> Table:
    data, columns = report.measurements, list(_state_columns(report))
    if "density" in data:
        columns.append(Column(_title("rho", "kg/m3"), [fixed(it, 1) for it in data["density"]]))
    if "viscosity" in data:
        cells = [fixed(1e6 * it, 1) for it in data["viscosity"]]
        columns.append(Column(_title("eta", "µPa s"), cells))
    for name, (symbol, of) in _MEASURES.items():
        if name not in data:
            continue
        power = power_for(data[name])
        power = 0 if abs(power) < 2 else power
        columns.append(Column(_title(symbol, of), scaled(data[name], power, 3), 1.1, power))
        if errors := data.get(f"{name}_uncertainty"):
            columns.append(Column(_title(f"u({symbol})", of), scaled(errors, power, 2), 1.2, power))
    meanings = [it for name, it in _MEANINGS.items() if name in data]
    is_stated = any(name.endswith("_uncertainty") for name in data)
    meanings += ["u is the standard uncertainty"] * is_stated
    note = f"{'; '.join(meanings)}." + " No uncertainties were given." * (not is_stated)
    if report.kind == "solubility" and "concentration" not in data:
        note += " There is no column in g/L, since the molar mass of the solute is not known."
    return Table("Measurements", f"{report.title}.", columns, [_prose(note)])


def _prose(text: str) -> list[Span]:
    """Only a word before " is " is a symbol, where `formula` would take every "a" for one."""
    found: list[Span] = []
    for place, clause in enumerate(text.split("; ")):
        symbol, verb, rest = clause.partition(" is ")
        found += [Span("; " * bool(place)), *formula(symbol), Span(verb + rest)]
    return found


def models(report: Report) -> Table:
    every = report.models
    counts = [fixed(it.parameter_count, 1 if it.weights else 0) for it in every]
    squared = [Span("R", "i"), Span("2", "sup")]
    columns = [
        Column(
            "Model", [f"{it.title} {str(it.references).replace(' ', '')}" for it in every], 2.35
        ),
        Column("Equation", [_equation(it) for it in every], 2.8),
        Column("Parameters", [_parameters(it) for it in every], 3.85),
        Column(formula("p"), counts, 0.85),
        Column("AARD (%)", [fixed(it.aard_percent, 2) for it in every], 1.35),
        Column(squared, [_r_squared(it.r_squared) for it in every], 1.35),
        Column(
            [Span("Adj. "), *squared], [_r_squared(it.adjusted_r_squared) for it in every], 1.35
        ),
        Column("AICc", [fixed(it.aicc, 1) for it in every], 1.35),
        Column("Left-out AARD (%)", [fixed(it.holdout_aard_percent, 2) for it in every], 1.35),
    ]
    caption = f"The models, for {report.points:,} point{'s' * (report.points > 1)}."
    return Table("Models", caption, columns, list(_model_notes(report)))


def _r_squared(value: float | None) -> Cell:
    """Word would break a number that is too long for its column."""
    return fixed(value, 4 if (value or 0) >= 0 else 2)


def _equation(model: ReportedModel) -> Text:
    if model.weights:
        return "A weighted average of four flexible forms"
    has_cosolvent = any(name.startswith("D_") for name in model.parameters)
    equation = model.equation.replace(" + sum of D y3", " + Σ D y3" * has_cosolvent)
    if "P0" in equation and "P0 =" not in equation:
        equation += f", with P0 = 1 {model.basis['pressure']}"
    return formula(equation)


def _parameters(model: ReportedModel) -> Text:
    """The consensus has dozens, which mean nothing one by one."""
    if model.weights:
        shares = (f"{name.replace('_', ' ')} {it:.2f}" for name, it in model.weights.items())
        return f"Weights: {', '.join(shares)}"
    found: list[Span] = []
    for name, value in model.parameters.items():
        found += [*[NEW_LINE] * bool(found), *formula(name), Span(f"{GAP}={GAP}")]
        if name in model.undetermined:
            found.append(Span("0 (held)"))
            continue
        found += with_error(value, model.standard_errors[name])
        if (of := model.parameter_units[name]) != "1":
            found += [Span(" "), *unit(of)]
    return found or "None"


def _units_taken(every: Sequence[ReportedModel]) -> str:
    """They may differ from those in the table of measurements."""
    taken = {
        _SYMBOLS[name]: of for it in every for name, of in it.basis.items() if name in _SYMBOLS
    }
    return ", ".join(["T is in K", *(f"{symbol} in {of}" for symbol, of in taken.items())])


def _model_notes(report: Report) -> Iterator[Text]:
    symbol = "y" if report.kind == "solubility" else "D"
    yield formula(
        f"In the equations, {_units_taken(report.models)}. "
        "p counts the fitted parameters. AARD is the mean of "
        f"|calculated/measured - 1|. R^2, adjusted R^2 and AICc are of ln {symbol}; the lower the "
        "AICc, the better."
    )
    if report.holdout:
        yield f"Left-out AARD is on points that the fit had not seen. {report.holdout['detail']}"
    if predictive := [it.title for it in report.models if not it.parameters]:
        yield f"These keep the symbols and units of their sources: {'; '.join(predictive)}."
    if any(it.parameters and not it.weights for it in report.models):
        yield (
            "Parameters are rounded to their standard errors. They are strongly correlated, so "
            "calculate with the unrounded ones in the appendix."
        )
    if any(it.weights for it in report.models):
        yield [
            Span("For the consensus, "),
            *formula("p"),
            Span(
                " is the effective number: the sum of the points' leverages, with each isotherm's "
                "own offset counted in. It does not count what was learned from other solutes, so "
                "its adjusted R² and AICc are approximate. The left-out AARD needs no such count."
            ),
        ]


def enthalpies(found: Enthalpies, detail: str) -> Table:
    own = {name: it for name in _ENTHALPIES if (it := getattr(found, name))}
    pairs = [
        rounded(it.value / 1e3, it.standard_error and it.standard_error / 1e3)
        for it in own.values()
    ]
    columns = [
        Column("Enthalpy", [_ENTHALPIES[name][0] for name in own]),
        Column("From", [_ENTHALPIES[name][1] for name in own], 2),
        Column("Value (kJ/mol)", [value for value, _ in pairs]),
        Column("Standard error (kJ/mol)", [error for _, error in pairs], 1.4),
    ]
    return Table("Enthalpies", "Apparent enthalpies.", columns, [wording.remark(detail)])


def checks(report: Report) -> Table:
    every = report.checks
    columns = [
        Column("Check", [it.title for it in every], 2),
        Column("Outcome", [_OUTCOMES[it.outcome] for it in every]),
        Column("Remark", [wording.remark(it.detail or "", it.indices) for it in every], 4),
    ]
    shown = columns if any(it.detail for it in every) else columns[:-1]
    return Table("Checks", "Checks of the measurements. They drop no point.", shown)


def parameters(name: str, every: Sequence[ReportedModel], is_printed: bool) -> Table:
    rows = [(model, it) for model in every for it in model.parameters]
    values = [model.parameters[it] for model, it in rows]
    errors = [model.standard_errors[it] for model, it in rows]
    units = [model.parameter_units[it] for model, it in rows]
    columns = [
        Column("Model", [model.title for model, _ in rows], 2.5),
        Column("Parameter", [formula(it) if is_printed else it for _, it in rows]),
        Column("Unit", ["" if it == "1" else unit(it) for it in units]),
        Column("Value", [Number(it, significant(it, _FULL_DIGITS)) for it in values], 1.3),
        Column(
            "Standard error", [Number(x, significant(x, 2)) if x else DASH for x in errors], 1.3
        ),
    ]
    return Table(name, "The parameters, to calculate with.", columns, is_printed=is_printed)


def calculated(report: Report) -> Table:
    """For drawing one's own figures."""
    name = "mole_fraction" if report.kind == "solubility" else "diffusivity"
    series = {"Measured": report.measurements[name]} | {it.title: it.fitted for it in report.models}
    columns = [Column(title, scaled(values, 0, 4)) for title, values in series.items()]
    caption = [*_title(*_MEASURES[name]), Span(", measured and by each model.")]
    return Table("Calculated", caption, [*_state_columns(report), *columns], is_printed=False)
