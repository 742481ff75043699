"""The command `extract`: a closed loop, or the best conditions for one."""

from contextlib import nullcontext
from typing import TYPE_CHECKING, Annotated, Any

import typer

from solvus.cli import flags
from solvus.cli.fit_file import read_fit, taken_in
from solvus.cli.flags import one_or_list, text_option
from solvus.cli.setting_up import computing, users_store
from solvus.cli.terminal import as_json, digits_of, fail, number, say, show_table
from solvus.cli.wording import show_problems, with_flags

if TYPE_CHECKING:
    from solvus.answers.base import Json

commands = typer.Typer()
_Values = list[str] | None
# For each field: its words, and the unit in which it is shown with that unit's size in SI.
_YIELDS = {
    "co2_per_solute": ("CO2 for a kg of product", "kg", 1),
    "energy_per_solute": ("heat and work for a kg", "MJ", 1e6),
    "loading": ("loading", "g/kg", 1e-3),
    "residual_loading": ("residual loading", "g/kg", 1e-3),
    "recovery": ("recovery", "%", 1e-2),
    "selectivity": ("selectivity", "kg/kg", 1),
}
_GOALS = {
    "co2": "Least CO2",
    "energy": "Least energy",
    "selectivity": "Most selective",
    "pressure": "Lowest pressure",
}


@commands.command()
def extract(
    temperature: Annotated[
        list[str], text_option("The extractor's: '60 C', or a window, 40..80C.", "QUANTITY")
    ],
    pressure: Annotated[
        list[str], text_option("The extractor's: '300 bar', or a window, 100..300bar.", "QUANTITY")
    ],
    solute: flags.Solute = None,
    fit: flags.FitFile = None,
    parameter_set: flags.ParameterSet = None,
    model: Annotated[str | None, text_option("Such as su_chen_2.", "NAME")] = None,
    smiles: flags.Smiles = None,
    inchi: flags.Inchi = None,
    melting_temperature: flags.MeltingTemperature = None,
    solute_properties: flags.SoluteProperties = None,
    separator_temperature: Annotated[_Values, text_option("25 C unless given.", "QUANTITY")] = None,
    separator_pressure: Annotated[_Values, text_option("50 bar unless given.", "QUANTITY")] = None,
    saturation: Annotated[
        _Values, text_option("How near the outlet is to equilibrium; 1 unless given.", "SHARE")
    ] = None,
    pump_efficiency: Annotated[_Values, text_option("0.75 unless given.", "SHARE")] = None,
    subcooling: Annotated[
        _Values, text_option("At the pump; 5 K unless given.", "QUANTITY")
    ] = None,
    production: Annotated[_Values, text_option("Such as '10 kg/h'.", "QUANTITY")] = None,
    second_solute: Annotated[str | None, text_option("For the selectivity.", "NAME")] = None,
    second_parameter_set: Annotated[str | None, text_option("The same, stored.", "NAME")] = None,
    objective: Annotated[
        str | None, text_option("In a window: co2, energy or selectivity.", "NAME")
    ] = None,
    loading: Annotated[
        str | None, text_option("Find the lowest pressure that reaches it: '1 g/kg'.", "QUANTITY")
    ] = None,
    confidence: flags.Confidence = None,
    is_json: flags.AsJson = False,
) -> None:
    """Say how much CO2, heat and work a kilogram of product takes.

    With a window for --temperature or --pressure, it finds the best conditions first.
    """
    properties = flags.solute_fields(
        solute_properties, smiles=smiles, inchi=inchi, melting_temperature=melting_temperature
    )
    flags.check_source(fit, parameter_set, solute, properties)
    exported = read_fit(fit, solute, False, model) if fit else None
    extractor = {"temperature": one_or_list(temperature), "pressure": one_or_list(pressure)}
    body: dict[str, Any] = {
        "solute": flags.solute_to_send(solute, properties, exported),
        "parameter_set": parameter_set,
        "model": None if exported else model,
        "extractor": extractor,
        "separator": {
            "temperature": one_or_list(separator_temperature) or "25 C",
            "pressure": one_or_list(separator_pressure) or "50 bar",
        },
        "saturation": one_or_list(saturation),
        "pump_efficiency": one_or_list(pump_efficiency),
        "subcooling": one_or_list(subcooling),
        "production": one_or_list(production),
        "second_solute": second_solute,
        "second_parameter_set": second_parameter_set,
        "objective": objective,
        "loading": loading,
        "confidence": confidence,
    }
    # With a count, as in 100..300bar:5, a range is a list of loops.
    has_window = any(".." in it and ":" not in it for it in temperature + pressure)
    if (objective or loading) and not has_window:
        fail("--objective and --loading need a window, such as --pressure 100..300bar.")
    route = "/process/best-conditions" if has_window else "/process/extraction"
    needs_store = parameter_set is not None or second_parameter_set is not None
    if fit and needs_store:
        fail("Give --fit or --second-parameter-set, but not both.")
    with computing(), users_store() if needs_store else nullcontext() as store:
        from solvus.calling.arguments import stated
        from solvus.calling.methods import Call
        from solvus.local.door import as_received, result_of

        if fit and exported:
            body["parameter_set"] = taken_in(exported, fit)
        answer = as_received(result_of(Call(route, stated(body)), store))
    is_batch = isinstance(answer["loading"], list)
    if is_json:
        print(as_json(answer))
    else:
        _show(answer, is_batch)
    show_problems(answer, is_batch=is_batch)


def _show(answer: "Json", is_batch: bool) -> None:
    say(f"{answer['solute'].get('name', 'The solute')}, by {answer['model']}")
    if "objective" in answer:
        _show_best(answer)
    say()
    if is_batch:
        _show_loops(answer)
    else:
        for show in (_show_yields, _show_duties, _show_states):
            show(answer)
            say()
    say("This is the equilibrium limit, in pure CO2. A real bed is slower.")


def _show_best(answer: "Json") -> None:
    def span(values: list[float], unit: float) -> str:
        return " to ".join(dict.fromkeys(f"{it / unit:.4g}" for it in values))

    kelvin, megapascals = answer["temperature"], answer["pressure"] / 1e6
    where = f"{kelvin:.1f} K ({kelvin - 273.15:.1f} C) and {megapascals:.4g} MPa"
    say(f"{_GOALS[answer['objective']]}: {where}")
    if edges := " and the ".join(it.replace("_", " ") for it in answer["edges"]):
        say(f"That is at the {edges} of the window.")
    if answer["extrapolated"]:
        say("It lies outside the data.")
    if region := answer["region"]:
        say(
            f"The interval cannot tell it from {100 * region['share']:.0f} % of the window, within "
            f"{span(region['temperature'], 1)} K and {span(region['pressure'], 1e6)} MPa."
        )


def _cell(value: float | None, size: float, digits: int) -> str:
    """With no exponent for a large number."""
    if value is None:
        return "-"
    shown = float(f"{value / size:.{digits}g}")
    return f"{shown:.0f}" if 1e3 <= abs(shown) < 1e9 else number(shown)


def _show_yields(answer: "Json") -> None:
    interval, digits = answer["interval"], digits_of(answer, 4)
    ends, rows = (answer, answer["lower"], answer["upper"]), []
    for name, (words, unit, size) in _YIELDS.items():
        if name in answer:
            shown = 4 if name == "recovery" else digits
            rows.append([words, *(_cell(it[name], size, shown) for it in ends), unit])
    if flows := answer.get("flows"):
        needed = (_cell(it["co2_per_solute"], 1 / 3600 / flows["solute"], digits) for it in ends)
        rows.append(["CO2 flow", *needed, "kg/h"])
    show_table(["", "value", "lower", "upper", "unit"], rows, "<>>><")
    if interval["reason"]:
        say(f"No interval: {with_flags(interval['reason'])}")
    else:
        say(f"lower to upper is the {100 * interval['confidence']:g} % interval.")


def _show_duties(answer: "Json") -> None:
    digits = digits_of(answer, 4)
    columns = {"kJ/kg CO2": ("duties", 1e3, 4), "MJ/kg product": ("duties_per_solute", 1e6, digits)}
    columns |= {"kW": ("powers", 1e3, digits)} if "powers" in answer else {}
    rows = [
        [name, *(_cell(answer[field][name], size, n) for field, size, n in columns.values())]
        for name in answer["duties"]
    ]
    show_table(["duty", *columns], rows, "<" + ">" * len(columns))


def _show_states(answer: "Json") -> None:
    sizes = {"temperature": 1, "pressure": 1e6, "density": 1, "enthalpy": 1e3, "vapor_fraction": 1}
    rows = [
        [
            place.replace("_", " "),
            *(_cell(state[name], size, 5) for name, size in sizes.items()),
            state["phase"] or "-",
        ]
        for place, state in answer["states"].items()
    ]
    show_table(["state", "K", "MPa", "kg/m3", "kJ/kg", "vapour", "phase"], rows, "<>>>>><")


def _show_loops(answer: "Json") -> None:
    """A row for each loop. The JSON has the rest."""
    columns = {
        f"{vessel} {unit}": (answer["states"][vessel][name], size)
        for vessel in ("extractor", "separator")
        for name, unit, size in (("temperature", "K", 1), ("pressure", "MPa", 1e6))
    }
    exact = [*columns, "recovery %"]
    columns |= {
        "loading g/kg": (answer["loading"], 1e-3),
        "recovery %": (answer["recovery"], 1e-2),
        "CO2 kg/kg": (answer["co2_per_solute"], 1),
        "lower": (answer["lower"]["co2_per_solute"], 1),
        "upper": (answer["upper"]["co2_per_solute"], 1),
        "MJ/kg": (answer["energy_per_solute"], 1e6),
    }
    if "selectivity" in answer:
        columns["selectivity"] = answer["selectivity"], 1
    if "flows" in answer:
        columns["CO2 kg/h"] = answer["flows"]["co2"], 1 / 3600
    digits = dict.fromkeys(columns, digits_of(answer, 5)) | dict.fromkeys(exact, 5)
    cells = [
        [_cell(it, size, digits[name]) for it in each] for name, (each, size) in columns.items()
    ]
    show_table(list(columns), zip(*cells, strict=True), ">" * len(columns))
    say()
