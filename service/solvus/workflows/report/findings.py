"""What a report concludes: enthalpies, the crossover, self-consistency and the data's checks."""

from dataclasses import dataclass

import numpy as np

from solvus.answers.report import DataCheck, Enthalpies, Enthalpy, SelfConsistency
from solvus.domain.analysis.enthalpies import apparent_enthalpies
from solvus.domain.analysis.fit import Fit
from solvus.domain.analysis.outliers import FEWEST_POINTS
from solvus.domain.analysis.self_consistency import can_be_tested
from solvus.domain.errors import SolvusError
from solvus.domain.models.model import Kind
from solvus.domain.models.ranges import ISOTHERM_KELVIN
from solvus.domain.models.series import composition_numbers, widest_composition
from solvus.domain.notices import WarningCode, merged
from solvus.domain.solubility.density_models import BARTLE, CHRASTIL, MST
from solvus.domain.solutes.solute import Solute
from solvus.plots.subject import Fluid
from solvus.workflows.examining import Examined
from solvus.workflows.identity import entry_of
from solvus.workflows.report.fits import Fits

# A molar mass shifts only Chrastil's b, so any will do for finding a.
_ANY_SOLUTE = Solute({"molar_mass": 0.2})


@dataclass(frozen=True)
class Findings:
    """Under the report's own names. One of diffusion has none of them."""

    enthalpies: Enthalpies | None = None
    enthalpies_kind: str | None = None
    enthalpies_detail: str | None = None
    crossover_pressure: float | None = None
    crossover_detail: str | None = None
    self_consistency: SelfConsistency | None = None


def of_solubility(fits: Fits) -> Findings:
    enthalpies, detail = _enthalpies(fits)
    return Findings(
        enthalpies=enthalpies,
        enthalpies_kind="apparent",
        enthalpies_detail=detail,
        crossover_pressure=fits.best.crossover_pressure if fits.best else None,
        crossover_detail=_crossover(fits),
        self_consistency=_self_consistency(fits),
    )


def _enthalpies(fits: Fits) -> tuple[Enthalpies, str]:
    """Both equations are fitted for this, whether or not they were chosen."""
    has_mass = fits.data.known.solute.has("molar_mass")
    both = fits.of(CHRASTIL) if has_mass else fits.attempt(CHRASTIL, _ANY_SOLUTE), fits.of(BARTLE)
    found = apparent_enthalpies(*(it if isinstance(it, Fit) else None for it in both))
    said = []
    if any(found):
        said.append(
            "These enthalpies are apparent: they are slopes against 1/T at constant density, not "
            "calorimetric heats."
        )
    if found.total and not has_mass:
        said.append("The solute's molar mass is unknown, but Chrastil's a does not depend on it.")
    if found.solvation:
        said.append("The error of the difference allows for both fits resting on the same points.")
    if any(isinstance(it, Fit) and it.parameter_set.undetermined for it in both):
        said.append("One isotherm gives no enthalpy.")
    for name, it in zip(("total", "vaporization"), both, strict=True):
        if isinstance(it, SolvusError):
            said.append(f"There is no {name} enthalpy. {it.cause}")
    total, vaporization, solvation = (Enthalpy(**vars(it)) if it else None for it in found)
    return Enthalpies(total=total, vaporization=vaporization, solvation=solvation), " ".join(said)


def _crossover(fits: Fits) -> str:
    if fits.best is None:
        return "No model was fitted, so no crossover pressure was found."
    at = fits.data.checked.conditions
    own = at.take(widest_composition(at))
    if np.ptp(own.temperature) <= ISOTHERM_KELVIN:
        return "One isotherm has no crossover pressure."
    which = f"the isotherms at {own.temperature.min():.5g} and {own.temperature.max():.5g} K"
    which += f" in {Fluid.of(own).text()}" if at.blend else ""
    by = f"By the best model ({fits.best.model.title}), {which}"
    if pressure := fits.best.crossover_pressure:
        said = (
            f"{by} cross at {pressure / 1e6:.3g} MPa. Below this crossover pressure the solubility "
            "falls as the temperature rises, and above it the solubility rises."
        )
    else:
        said = f"{by} have no crossover within the measured pressures."
    others = [it.crossover_pressure / 1e6 for it in fits.ranked[1:] if it.crossover_pressure]
    if others:
        span = " to ".join(dict.fromkeys(f"{it:.3g}" for it in (min(others), max(others))))
        count = len(fits.ranked) - 1
        who = "The other model gives" if count == 1 else f"The other {count} models give"
        if len(others) < count:
            who = f"Of the other {count} models, those that have one give"
        said += f" {who} {span} MPa."
    return said


def _self_consistency(fits: Fits) -> SelfConsistency:
    line = fits.of(MST)
    if isinstance(line, SolvusError):
        detail = f"The self-consistency test was not made. {line.cause}"
        return SelfConsistency(passed=None, aard_percent=None, detail=detail)
    aard = line.statistics.aard_percent
    scatter = f"The points lie {aard:.1f} % from Mendez-Santiago and Teja's line on average."
    at, notices = fits.data.checked.conditions, {it.code: it for it in fits.data.notices}
    passed: bool | None = False
    if stray := notices.get(WarningCode.INCONSISTENT_ISOTHERM):
        verdict = stray.detail
    elif any(it.code is WarningCode.POOR_FIT for it in line.notices):
        verdict = "The data fail the self-consistency test: they do not fall on one line."
    elif not can_be_tested(at, fits.outliers):
        passed = None
        verdict = (
            "The self-consistency test was not made: it needs 3 to 50 isotherms of at least three "
            "points, at one composition."
        )
    else:
        passed = True
        verdict = (
            "The data pass the self-consistency test: no isotherm lies well off the line through "
            "the others."
        )
        if composition_numbers(at).any():
            verdict += f" It was made in {Fluid.of(at.take(widest_composition(at))).text()}."
    return SelfConsistency(passed=passed, aard_percent=aard, detail=f"{verdict} {scatter}")


def checks_of(data: Examined) -> list[DataCheck]:
    """Those that found nothing too, so that silence is not taken for a pass."""
    found = {it.code: it for it in merged(data.chosen.placed(data.notices))}
    checks = []
    for code, title, obstacle in _checks(data):
        notice = found.get(code)
        checks.append(
            DataCheck(
                code=code,
                title=title,
                outcome="flagged" if notice else "not_made" if obstacle else "passed",
                detail=(notice.cause or notice.detail) if notice else obstacle or None,
                indices=list(notice.indices) if notice and notice.indices else None,
            )
        )
    return checks


def _checks(data: Examined) -> list[tuple[WarningCode, str, str]]:
    """The code and title of each, and what keeps it from being made, if anything."""
    points, at = data.chosen.data.points, data.checked.conditions
    is_solubility = data.chosen.data.kind is Kind.SOLUBILITY
    judged = len(points) if is_solubility else np.bincount(composition_numbers(at)).max()
    no_viscosity = not is_solubility and bool(np.isnan(at.viscosity).all())
    checks = [
        (
            WarningCode.OUTLIER,
            "Outliers",
            f"It needs {FEWEST_POINTS} points." if judged < FEWEST_POINTS else "",
        ),
        (WarningCode.DUPLICATE_ROWS, "Repeated rows", ""),
        (
            WarningCode.IMPLAUSIBLE_MAGNITUDE,
            "Order of magnitude",
            "The solvent's viscosity is not known." * no_viscosity,
        ),
    ]
    if not is_solubility:
        return checks
    is_listed, is_mixed = entry_of(data.given), bool(at.blend.present(len(points)).all())
    return [
        *checks,
        (
            WarningCode.ABOVE_MELTING_POINT,
            "Melting of the solute",
            "" if data.known.solute.has("melting_temperature") else "No melting point was given.",
        ),
        (
            WarningCode.FAR_FROM_LIBRARY,
            "Within tenfold of published data",
            "No row is in pure CO₂." * is_mixed if is_listed else "The library lacks this solute.",
        ),
    ]
