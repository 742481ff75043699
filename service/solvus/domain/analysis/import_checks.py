"""Signs that a file was misread, or was wrong, which show before any fit."""

from collections.abc import Mapping, Sequence

import numpy as np

from solvus.domain.analysis.data_checks import check_row_by_row
from solvus.domain.analysis.measurements import Measurements
from solvus.domain.fluids.conditions import Conditions, PropertySource, resolve_conditions
from solvus.domain.fluids.pure import CO2
from solvus.domain.models.model import Kind
from solvus.domain.models.series import composition_numbers, numbered
from solvus.domain.notices import Notice, WarningCode, notice_where, with_remedy
from solvus.domain.numerics.arrays import Floats, Mask
from solvus.domain.solubility.measures import mass_ratio
from solvus.domain.solutes.solute import Solute

_OF_MISREADING = (
    WarningCode.DENSITY_MISMATCH,
    WarningCode.VISCOSITY_MISMATCH,
    WarningCode.GAS_PHASE,
)
_FAR_APART = 3.0
_OTHER_MEASURES = {
    "concentration": "concentration",
    "mass_ratio": "solubility by mass",
    "unstated": "other column of solubility, read as g/L,",
}


def check_import(data: Measurements, solute: Solute) -> list[Notice]:
    """Warnings about one dataset as it was read from a file, in SI. It refuses nothing.

    A wrong unit shows as a gas, as a density or viscosity far from the reference equation's, or as
    an implausible magnitude. Two series read as one show as rows at the same conditions whose
    values differ by over a factor 1.5. It also warns of duplicates and of undefined cosolvents.
    """
    points, unknown = data.points, np.full(len(data.points), np.nan)
    at = Conditions(
        points.temperature, points.pressure, unknown, unknown, points.solvent, points.blend
    )
    notices = []
    if points.given or points.pressure.min() < CO2.critical_pressure:
        resolved = resolve_conditions(
            points, PropertySource.REFERENCE, None, "viscosity" in points.given
        )
        notices = [notice for notice in resolved.notices if notice.code in _OF_MISREADING]
    if data.kind is Kind.SOLUBILITY and not points.blend.is_defined:
        names = ", ".join(it for it in points.blend.fractions if it not in points.blend.definitions)
        cause = f"A fit will need the constants of {names}."
        remedy = "Give them in `cosolvent_definitions`."
        notices.append(with_remedy(WarningCode.UNDEFINED_COSOLVENT, cause, remedy))
        solute = Solute()
    if data.quantity == data.kind.quantity:
        notices += check_row_by_row(data.kind, at, data.values, solute)
    return notices + _conflicting(at, data.values)


def _conflicting(at: Conditions, values: Floats) -> list[Notice]:
    states = numbered(composition_numbers(at), at.temperature, at.pressure)
    highest, lowest = np.zeros(states.max() + 1), np.full(states.max() + 1, np.inf)
    np.maximum.at(highest, states, values)
    np.minimum.at(lowest, states, values)
    return notice_where(
        (highest / 1.5 > lowest)[states],
        WarningCode.CONFLICTING_ROWS,
        "These rows have the same conditions and very different values. They may be of other "
        "solutes, solvents or sources, told apart by a column or heading that was not understood.",
    )


def disagreeing_measures(
    data: Sequence[Measurements], solutes: Sequence[Solute], others: Sequence[Mapping[str, Floats]]
) -> list[list[Notice]]:
    """For each dataset, the rows where another column of solubility contradicts the one kept.

    `others` holds those columns: a `concentration` in kg/m3, a `mass_ratio`, or one whose unit is
    `unstated`. They are compared by

        w = (M2/M1) y/(1 - y),    c = rho w

    and a row disagrees beyond a factor 3, which no rounding or equation of state explains. An
    unstated unit is taken for g/L only if most of the file's rows bear that out. With no molar
    mass, a row is judged against the median of its dataset.
    """
    ratios = [_ratios(*each) for each in zip(data, solutes, others, strict=True)]
    guessed = np.concatenate([[], *(it.get("unstated", []) for it in ratios)])
    is_borne_out = 2 * _is_far(guessed).sum() < np.isfinite(guessed).sum()
    notices: list[list[Notice]] = [[] for _ in ratios]
    for own, it, by_name in zip(notices, data, ratios, strict=True):
        for name, ratio in by_name.items():
            if (far := _is_far(ratio)).any() and (is_borne_out or name != "unstated"):
                kept = it.quantity.replace("_", " ")
                detail = (
                    f"At these rows the table's {_OTHER_MEASURES[name]} is about "
                    f"{np.quantile(ratio[far], 0.5, method='lower'):.2g} times what its {kept} "
                    f"gives. The {kept} was kept: check which column has the slip."
                )
                own += notice_where(far, WarningCode.COLUMNS_DISAGREE, detail)
    return notices


def _is_far(ratio: Floats) -> Mask:
    return (ratio < 1 / _FAR_APART) | (ratio > _FAR_APART)


def _ratios(data: Measurements, solute: Solute, others: Mapping[str, Floats]) -> dict[str, Floats]:
    """Of each other measure to what the kept one gives for it. NaN where that is not known."""
    blend = data.points.blend
    if not others or data.kind is not Kind.SOLUBILITY or not blend.is_defined:
        return {}
    source = PropertySource.PENG_ROBINSON if blend else PropertySource.REFERENCE
    density = resolve_conditions(data.points, source, None, False).conditions.density
    molar_mass = solute.properties.get("molar_mass")
    found = {}
    with np.errstate(all="ignore"):
        by_mass = data.values / (density if data.quantity == "concentration" else 1.0)
        if data.quantity == "mole_fraction":
            by_mass = mass_ratio(data.values, molar_mass or 1.0, blend.molar_mass)
        for name, other in others.items():
            ratio = other / (by_mass * (1.0 if name == "mass_ratio" else density))
            if not (known := (ratio > 0) & (ratio < np.inf)).any():
                continue
            if data.quantity == "mole_fraction" and molar_mass is None:
                if name == "unstated":
                    continue
                ratio /= np.quantile(ratio[known], 0.5, method="lower")
            found[name] = np.where(known, ratio, np.nan)
    return found
