"""Round numbers along an axis, written without matplotlib's mathematical text."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvus.domain.numerics.arrays import Floats
from solvus.plots.chart import Axis, ColourScale

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_IN_A_DECADE = ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))


def round_steps(axis: Axis, most: int) -> Floats:
    """Ascending from at or below the axis to at or above it, with about `most` on it, or fewer."""
    lowest, highest = axis.limits
    if axis.log and highest > 4 * lowest:
        first, last = int(np.floor(np.log10(lowest))), int(np.ceil(np.log10(highest)))
        span = np.log10(highest / lowest)
        digits = next((it for it in _IN_A_DECADE if len(it) * span <= most), (1,))
        stride = int(np.ceil(span / most))
        powers = range(first - first % stride, last + stride, stride)
        steps = np.array([float(f"{digit}e{power}") for power in powers for digit in digits])
    else:
        least = (highest - lowest) / most
        step = next(
            it
            for it in 10 ** np.floor(np.log10(least)) * np.array([1, 2, 5, 10, 20])
            if it >= least
        )
        steps = step * np.arange(np.floor(lowest / step), np.ceil(highest / step) + 1)
        if axis.log:
            steps[0] = steps[0] or lowest
    start = max(int(np.searchsorted(steps, lowest, "right")) - 1, 0)
    return steps[start : np.searchsorted(steps, highest) + 1]


def stepped_colours(axis: Axis) -> ColourScale:
    """For a map: about a dozen round steps that hold the axis."""
    levels = round_steps(axis, 12)
    return ColourScale(replace(axis, limits=(levels[0], levels[-1])), levels)


def ticks_on(axis: Axis, most: int) -> list[float]:
    slack = 0.0 if axis.log else 1e-9 * (axis.limits[1] - axis.limits[0])
    steps: list[float] = round_steps(axis, most).tolist()
    return [it for it in steps if axis.limits[0] - slack <= it <= axis.limits[1] + slack]


def tick_labels(values: Sequence[float]) -> list[str]:
    """All plain, or all with powers of ten."""
    sizes = [abs(it) for it in values if it]
    is_plain = not sizes or (min(sizes) > 0.99e-3 and max(sizes) < 1e6)
    parts = [f"{it:.9e}".split("e") for it in values]
    are_powers = all(float(digits) in (0, 1) for digits, _ in parts)
    labels = []
    for value, (digits, power) in zip(values, parts, strict=True):
        factor = "" if are_powers else f"{float(digits):.10g}\N{MULTIPLICATION SIGN}"
        raised = f"{factor}10{str(int(power)).translate(_RAISED)}"
        labels.append(f"{value + 0.0:.10g}" if is_plain or not value else raised)
    return [label.replace("-", "\N{MINUS SIGN}") for label in labels]
