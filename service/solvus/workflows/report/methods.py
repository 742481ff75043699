"""A report's title, its paragraph of methods, and the references that the paragraph cites."""

from collections.abc import Collection, Iterable, Iterator

from solvus.answers import report as answers
from solvus.domain.fluids.conditions import PropertySource
from solvus.domain.fluids.solvents import CO2_NAME
from solvus.domain.models import references as works
from solvus.domain.models.model import Kind
from solvus.domain.models.references import Reference
from solvus.domain.regression.objectives import Objective
from solvus.plots.subject import Fluid
from solvus.store.versions import library_versions
from solvus.workflows.examining import Examined
from solvus.workflows.report.findings import Findings
from solvus.workflows.report.fits import Fits, Scored

_MOST_NAMED = 4
_FITTED_BY = {
    Objective.AARD: "by minimising the average absolute relative deviation (AARD), with standard "
    "errors from a kernel sandwich estimate of the covariance",
    Objective.LOG_LEAST_SQUARES: "by least squares on the logarithm, with standard errors from "
    "the residuals",
    Objective.WEIGHTED: "by least squares weighted with the stated uncertainties, with standard "
    "errors widened where the scatter exceeds those",
}


class Citations:
    """Works are numbered as they are first cited."""

    def __init__(self) -> None:
        self._numbers: dict[Reference, int] = {}

    def numbers(self, *cited: Reference) -> list[int]:
        return sorted(self._numbers.setdefault(it, len(self._numbers) + 1) for it in cited)

    def __call__(self, *cited: Reference) -> str:
        return str(self.numbers(*cited))

    def listed(self) -> list[answers.Reference]:
        return [
            answers.Reference(number=number, **vars(it)) for it, number in self._numbers.items()
        ]


def title_of(data: Examined) -> str:
    points = data.chosen.data.points
    what = "Solubility" if data.chosen.data.kind is Kind.SOLUBILITY else "Diffusion coefficient"
    title = f"{what} of {data.given['name']} in {_names(points.solvents, 'solvents')}"
    if not points.blend:
        return title
    how = "with" if points.blend.present(len(points)).all() else "with and without"
    return f"{title}, {how} {_names(list(points.blend.fractions), 'cosolvents')}"


def _names(fluids: list[str], what: str) -> str:
    if len(fluids) > _MOST_NAMED:
        return f"{len(fluids)} {what}"
    return _listed(Fluid(it).text() for it in fluids)


def _listed(items: Iterable[str]) -> str:
    *most, last = items
    comma = "," * (len(most) > 0 and any(" and " in it for it in (*most, last)))
    return f"{', '.join(most)}{comma} and {last}" if most else last


def methods_of(fits: Fits, found: Findings, figures: Collection[str], cite: Citations) -> str:
    """It may be pasted into a paper, so it tells only of what was done."""
    versions = library_versions()
    sentences = [
        *_of_solvent(fits, cite),
        *_of_fits(fits.scored, cite),
        *_of_statistics(fits, cite),
        *_of_findings(found, figures, cite),
        f"The calculations were made with Solvus {versions['solvus']}, using CoolProp "
        f"{versions['coolprop']} {cite(works.COOLPROP)}, NumPy {versions['numpy']} and SciPy "
        f"{versions['scipy']}.",
    ]
    return " ".join(sentences)


def _of_solvent(fits: Fits, cite: Citations) -> Iterator[str]:
    points, source = fits.data.chosen.data.points, fits.data.checked.source
    is_diffusion, has_co2 = fits.kind is Kind.DIFFUSION, CO2_NAME in points.solvents
    given = list(points.given) if source is PropertySource.GIVEN else []
    calculated = [it for it in ["density", *["viscosity"] * is_diffusion] if it not in given]
    if given:
        yield f"The solvent's {_listed(given)} came with the data."
    if source is PropertySource.PENG_ROBINSON:
        yield f"The solvent's density is from {_equation(source, cite)}."
    elif has_co2 and "density" in calculated:
        yield f"The density of CO₂ is from {_equation(PropertySource.REFERENCE, cite)}."
    if has_co2 and "viscosity" in calculated:
        yield f"The viscosity of CO₂ is from Laesecke and Muzny {cite(works.LAESECKE_MUZNY)}."
    if set(points.solvents) != {CO2_NAME} and calculated:
        yield "Other solvents have the properties that CoolProp gives them, or else the data's own."
    if points.blend and "density" in calculated and source is not PropertySource.PENG_ROBINSON:
        used = source if source is PropertySource.MIXTURE else PropertySource.PENG_ROBINSON
        yield f"With a cosolvent, the density is from {_equation(used, cite)}."
    for other in (it for it in PropertySource if it is not source):
        if own := [it.model.title for it in fits.scored if it.fit.data.source is other]:
            yield f"For {_listed(own)}, the solvent is described by {_equation(other, cite)}."
    solute = fits.data.known.solute
    if not is_diffusion and solute.has("molar_mass"):
        yield (
            "Mole fractions y and concentrations c are related by c = \N{GREEK SMALL LETTER RHO} "
            "(M₂/M₁) y/(1 \N{MINUS SIGN} y), where M₁ is the solvent's molar mass, and the "
            f"solute's is M₂ = {1e3 * solute.properties['molar_mass']:.5g} g/mol."
        )


def _equation(source: PropertySource, cite: Citations) -> str:
    match source:
        case PropertySource.GIVEN:
            return "the values that came with the data"
        case PropertySource.PENG_ROBINSON:
            return f"the Peng-Robinson equation {cite(works.PENG_ROBINSON)}"
        case PropertySource.MIXTURE:
            return (
                "extended corresponding states, which map the mixture onto CO₂ by the "
                f"Peng-Robinson equation {cite(works.PENG_ROBINSON)}"
            )
    return f"Span and Wagner's equation of state {cite(works.SPAN_WAGNER)}"


def _of_fits(scored: list[Scored], cite: Citations) -> Iterator[str]:
    def named(own: list[Scored]) -> str:
        titles = (f"{it.model.title} {cite(*it.model.references)}" for it in own)
        return f"{'one model' if len(own) == 1 else f'{len(own)} models'} ({_listed(titles)})"

    for objective, how in _FITTED_BY.items():
        fitted = [it for it in scored if it.fit.data.target.objective is objective]
        if own := [it for it in fitted if it.fit.parameter_count]:
            yield f"The data were correlated with {named(own)} {how}."
    if own := [it for it in scored if not it.fit.parameter_count]:
        yield f"The data were predicted by {named(own)} with no fitted parameter."
    for it in scored:
        if it.model.has_prior:
            yield (
                "The consensus is Solvus's own Bayesian average of four flexible forms that extend "
                f"the density-based equations {cite(*it.model.references)}, with priors learned "
                "from other solutes."
            )


def _of_statistics(fits: Fits, cite: Citations) -> Iterator[str]:
    if not fits.scored:
        return
    symbol = "y" if fits.kind is Kind.SOLUBILITY else "D"
    yield (
        f"R², adjusted R² and the corrected Akaike criterion (AICc) {cite(works.HURVICH_TSAI)} "
        f"were calculated from the residuals of ln {symbol}."
    )
    tested = sum(it.holdout_aard_percent is not None for it in fits.scored)
    if fits.holdout and tested:
        how = "The models were ranked by their" if tested > 1 else "A model was judged by its"
        yield f"{how} AARD on points that were left out of the fit. {fits.holdout.detail}"


def _of_findings(found: Findings, figures: Collection[str], cite: Citations) -> Iterator[str]:
    enthalpies, consistency = found.enthalpies, found.self_consistency
    if enthalpies and enthalpies.total:
        yield f"The apparent total enthalpy is from Chrastil's equation {cite(works.CHRASTIL)}."
    if enthalpies and enthalpies.vaporization:
        yield f"The apparent enthalpy of vaporization is from Bartle's {cite(works.BARTLE)}."
    if consistency and (consistency.passed is not None or "consistency" in figures):
        method = f"the method of Mendez-Santiago and Teja {cite(works.MENDEZ_SANTIAGO_TEJA)}"
        if consistency.passed is None:
            yield f"The data were plotted by {method}."
        else:
            yield f"Self-consistency was examined by {method}."
    if "hydrodynamic" in figures:
        yield f"D/T was plotted against the viscosity as by Kong et al. {cite(works.KONG)}."
