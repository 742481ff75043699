"""Warnings: the answer stands, but the caller should know something about it."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto
from functools import lru_cache
from typing import Any

from solvus.domain.numerics.arrays import Mask, indices_of


class WarningCode(StrEnum):
    """Callers branch on these, so a code is never renamed."""

    NEAR_CRITICAL = auto()
    TWO_PHASE = auto()
    MULTIPLE_SOLUTIONS = auto()
    GAS_PHASE = auto()
    DENSITY_MISMATCH = auto()
    VISCOSITY_MISMATCH = auto()
    PROPERTY_SOURCE_CHANGED = auto()
    EXTRAPOLATED = auto()
    RISES_AT_LOW_DENSITY = auto()
    FAR_FROM_DATA = auto()
    RANGE_UNKNOWN = auto()
    SINGLE_ISOTHERM = auto()
    NO_DERIVATIVE = auto()
    SOLVENT_IGNORED = auto()
    NO_UNCERTAINTY = auto()
    POOR_FIT = auto()
    ABANDONED_ROWS = auto()
    IMPLAUSIBLE_MAGNITUDE = auto()
    OUTLIER = auto()
    DUPLICATE_ROWS = auto()
    INCONSISTENT_ISOTHERM = auto()
    ABOVE_MELTING_POINT = auto()
    OBJECTIVE_IGNORED = auto()
    ROUGH_ESTIMATE = auto()
    ESTIMATED_PROPERTY = auto()
    UNCOVERED_STRUCTURE = auto()
    SUBLIMATION_EXTRAPOLATED = auto()
    SUBLIMATION_IGNORED = auto()
    ROWS_LEFT_OUT = auto()
    MIXED_DATA = auto()
    COMPOSITION_ASSUMED = auto()
    SOURCES_DISAGREE = auto()
    FAR_FROM_LIBRARY = auto()
    NOT_DILUTE = auto()
    UNLIKE_MOLECULE = auto()
    LIQUID_IN_SEPARATOR = auto()
    DRY_ICE = auto()
    NEGATIVE_DUTY = auto()
    SEPARATION_UNCERTAIN = auto()
    SECONDARY_FLOW = auto()
    CHECK_SKIPPED = auto()
    OTHER_PEAKS = auto()
    PEAK_TAILING = auto()
    PEAK_DISTORTED = auto()
    SPIKES_LEFT_OUT = auto()
    UNEXPECTED_RETENTION = auto()
    NONLINEAR_DETECTOR = auto()
    AMOUNT_DEPENDENCE = auto()
    ENCODING_GUESSED = auto()
    UNIT_INFERRED = auto()
    SCALE_INFERRED = auto()
    SOLUTE_INFERRED = auto()
    COLUMN_IGNORED = auto()
    OPTION_IGNORED = auto()
    NOTE_OVERRIDDEN = auto()
    COLUMNS_DISAGREE = auto()
    CONFLICTING_ROWS = auto()
    MIXED_SOLIDS = auto()
    UNDEFINED_COSOLVENT = auto()
    NO_BOUNDARY = auto()
    SINGLE_COMPOSITION = auto()


@dataclass(frozen=True)
class Notice:
    """A warning. `indices` are the points that it is about; None means the whole answer."""

    code: WarningCode
    detail: str
    indices: tuple[int, ...] | None = None
    cause: str | None = None
    """Where `detail` adds a remedy for programs. This and the next two are as in `SolvusError`."""
    option: str | None = None
    example: list[str] | None = None


def with_remedy(code: WarningCode, cause: str, remedy: str, **facts: Any) -> Notice:
    """A notice that ends in a remedy for programs, which the page and the command line omit."""
    return Notice(code, f"{cause} {remedy}".strip(), cause=cause if remedy else None, **facts)


def notice_where(points: Mask, code: WarningCode, detail: str) -> list[Notice]:
    """One notice that names the marked points, or none when no point is marked.

    >>> import numpy as np
    >>> notice_where(np.array([False, True]), WarningCode.GAS_PHASE, "A gas.")[0].indices
    (1,)
    """
    if not points.ndim:
        return [_of_only_point(code, detail)] if points else []
    indices = indices_of(points)
    return [Notice(code, detail, tuple(indices))] if indices else []


@lru_cache(maxsize=256)
def _of_only_point(code: WarningCode, detail: str) -> Notice:
    return Notice(code, detail, (0,))


def merged(notices: list[Notice]) -> list[Notice]:
    """One notice for each code, in order of first appearance, with all its words and points."""
    if len(notices) < 2:
        return [*notices]
    by_code: dict[WarningCode, Notice] = {}
    for notice in notices:
        if (first := by_code.setdefault(notice.code, notice)) is notice:
            continue
        indices = (
            first.indices and notice.indices and tuple(sorted({*first.indices, *notice.indices}))
        )
        parts = [first] if notice.detail in first.detail else [first, notice]
        detail = " ".join(it.detail for it in parts)
        cause = " ".join(it.cause or it.detail for it in parts)
        by_code[notice.code] = replace(
            first if first.option else notice,
            detail=detail,
            indices=indices,
            cause=None if cause == detail else cause,
        )
    return list(by_code.values())
