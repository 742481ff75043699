"""The commands that evaluate points: `state` and `predict`."""

from contextlib import nullcontext
from typing import Annotated, Any

import typer

from solvus.cli import flags
from solvus.cli.fit_file import read_fit, taken_in
from solvus.cli.flags import nested_pairs, one_or_list, pairs, text_option
from solvus.cli.point_tables import chosen_format, show_points
from solvus.cli.setting_up import computing, users_store
from solvus.cli.terminal import fail, remark

commands = typer.Typer()
Values = list[str] | None
_TEMPERATURE = text_option("Such as '40 C' or 313.15.", "QUANTITY")
_PRESSURE = text_option("Such as '150 bar', 15MPa or 100bar..300bar:21.", "QUANTITY")


@commands.command()
def state(
    temperature: Annotated[Values, _TEMPERATURE] = None,
    pressure: Annotated[Values, _PRESSURE] = None,
    density: Annotated[Values, text_option("Such as '0.7 g/cm3'.", "QUANTITY")] = None,
    enthalpy: Annotated[Values, text_option("Such as '300 kJ/kg'.", "QUANTITY")] = None,
    entropy: Annotated[Values, text_option("Such as '1.3 kJ/(kg K)'.", "QUANTITY")] = None,
    vapor_fraction: Annotated[Values, text_option("From 0 to 1.", "NUMBER")] = None,
    properties: Annotated[
        Values, text_option("Only these, such as density,boundary_pressure.", "NAME", "--property")
    ] = None,
    cosolvents: flags.Cosolvents = None,
    cosolvent_properties: flags.CosolventProperties = None,
    grid: flags.Grid = False,
    derivatives: flags.Derivatives = False,
    property_source: Annotated[
        str | None, text_option("reference, mixture or peng_robinson.", "NAME")
    ] = None,
    as_json: flags.AsJson = False,
    as_csv: flags.AsCsv = False,
) -> None:
    """Give the properties of CO2 from any two variables.

    A bare number is in SI.
    For several points, repeat a flag or give a range.
    """
    form = chosen_format(as_json, as_csv)
    body = {
        "temperature": one_or_list(temperature),
        "pressure": one_or_list(pressure),
        "density": one_or_list(density),
        "enthalpy": one_or_list(enthalpy),
        "entropy": one_or_list(entropy),
        "vapor_fraction": one_or_list(vapor_fraction),
        "properties": properties or None,
        "cosolvents": pairs("--cosolvent", cosolvents),
        "grid": grid or None,
        "derivatives": derivatives or None,
        "cosolvent_definitions": nested_pairs("--cosolvent-property", cosolvent_properties),
        "property_source": property_source,
    }
    with computing():
        show_points("/co2/state", body, form)


@commands.command()
def predict(
    temperature: Annotated[list[str], _TEMPERATURE],
    pressure: Annotated[Values, _PRESSURE] = None,
    solute: flags.Solute = None,
    fit: flags.FitFile = None,
    parameter_set: flags.ParameterSet = None,
    model: Annotated[str | None, text_option("Such as structure or su_chen_2.", "NAME")] = None,
    diffusion: Annotated[
        bool, typer.Option("--diffusion", help="Predict the diffusivity. A fit knows its own kind.")
    ] = False,
    smiles: flags.Smiles = None,
    inchi: flags.Inchi = None,
    melting_temperature: flags.MeltingTemperature = None,
    solute_properties: flags.SoluteProperties = None,
    cosolvents: flags.Cosolvents = None,
    solvent: Annotated[Values, text_option("For diffusion, if not CO2.", "NAME")] = None,
    density: Annotated[
        Values, text_option("Your own, or in place of --pressure.", "QUANTITY")
    ] = None,
    viscosity: Annotated[Values, text_option("The solvent's, if your own.", "QUANTITY")] = None,
    confidence: flags.Confidence = None,
    grid: flags.Grid = False,
    derivatives: flags.Derivatives = False,
    as_json: flags.AsJson = False,
    as_csv: flags.AsCsv = False,
) -> None:
    """Predict a solubility or a diffusivity, with its interval.

    It comes from --fit, --parameter-set or the solute alone.
    For several points, repeat a flag or give a range.
    """
    form = chosen_format(as_json, as_csv)
    if not (pressure or density):
        raise typer.BadParameter("Give it, or in pure CO2 --density.", param_hint="'--pressure'")
    properties = flags.solute_fields(
        solute_properties, smiles=smiles, inchi=inchi, melting_temperature=melting_temperature
    )
    flags.check_source(fit, parameter_set, solute, properties)
    exported = read_fit(fit, solute, diffusion, model) if fit else None
    body: dict[str, Any] = {
        "temperature": one_or_list(temperature),
        "pressure": one_or_list(pressure),
        "solute": flags.solute_to_send(solute, properties, exported),
        "model": None if exported else model,
        "cosolvents": pairs("--cosolvent", cosolvents),
        "grid": grid or None,
        "derivatives": derivatives or None,
        "solvent": one_or_list(solvent),
        "density": one_or_list(density),
        "viscosity": one_or_list(viscosity),
        "confidence": confidence,
    }
    with computing(), nullcontext() if parameter_set is None else users_store() as store:
        from solvus.domain.catalog import model_names
        from solvus.domain.models.model import Kind
        from solvus.schemas.evaluating import ParameterSource
        from solvus.schemas.problems import validated

        kept = None
        if fit and exported:
            body["parameter_set"], kept = taken_in(exported, fit), exported
        elif store and parameter_set is not None:
            request = validated(ParameterSource, {"parameter_set": parameter_set})
            record = store.parameter_set(str(request.parameter_set))
            body["parameter_set"], kept = record.id, record.document
        is_diffusion = diffusion or model in model_names(Kind.DIFFUSION)
        kind = kept["kind"] if kept else "diffusion" if is_diffusion else "solubility"
        if kind == "solubility" and kept and diffusion:
            fail("--diffusion: this is a fit of solubility.")
        if kind == "solubility" and (solvent or viscosity):
            fail("--solvent and --viscosity are for diffusion; solubility is in CO2.")
        if kept and kept["warnings"]:
            remark(f"The fit itself warned of: {', '.join(it['code'] for it in kept['warnings'])}.")
        show_points(f"/{kind}/predict", body, form, store)
