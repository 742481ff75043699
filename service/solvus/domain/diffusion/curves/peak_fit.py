"""Fit the shape of a dispersed pulse to one peak of a trace, with the baseline under it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvus.domain.diffusion.curves.noise import long_run_variance, resolution, white_noise
from solvus.domain.diffusion.curves.peak_shape import Shape, examine_shape
from solvus.domain.diffusion.curves.peaks import Peak
from solvus.domain.diffusion.curves.pulses import Pulses, pulse, skewness_deficit
from solvus.domain.diffusion.curves.spikes import LEAST_HEIGHT, find_spikes
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.numerics.arrays import Floats, Mask
from solvus.domain.regression.least_absolute import least_absolute_residuals

# In standard deviations of the peak: the stretch that is fitted, and the least that must be there.
_FIT_SIGMAS, _LEAST_SIGMAS = 8.0, 2.5
_TENTH_HEIGHT = float(np.sqrt(2 * np.log(10)))
_ROOT_TWO_PI = float(np.sqrt(2 * np.pi))
_FEWEST_POINTS, _FEW_POINTS = 10, 40
_WORST_ERROR = 0.25


@dataclass(frozen=True)
class PeakFit:
    """Kong's Eq. 1, behind a first-order lag if the peak tails. Times are in s.

    `transit` and `sigma` are the pulse's as it leaves the column, before any lag.
    """

    height: float
    area: float
    transit: float
    sigma: float
    lag: float | None
    covariance: Floats
    """Of the logarithms of `transit` and `sigma`, from the noise."""
    shape: Shape
    rms_error: float
    """Eq. 2, between the two times in `tenth_height`."""
    tenth_height: tuple[float, float]
    baseline: Floats
    """At every time of the trace, as are `fitted` and `spikes`."""
    fitted: Floats
    spikes: Mask
    """The samples that were left out."""
    overlapped: bool


@dataclass(frozen=True)
class _Stretch:
    """A trace in units of one peak's rough height, and the samples `near` that peak."""

    time: Floats
    signal: Floats
    peak: Peak
    neighbours: list[Peak]
    near: Mask
    limits: tuple[float, float]

    @property
    def distance(self) -> Floats:
        return (self.time - self.peak.time) / self.peak.sigma

    def powers(self, terms: int) -> Floats:
        return np.vander(self.distance / _FIT_SIGMAS, terms, increasing=True)

    def spikes(self, residuals: Floats) -> Mask:
        near, found = self.near, np.zeros(len(self.time), bool)
        step = resolution(self.signal[near])
        found[near] = find_spikes(residuals[near], self.distance[near], step)
        return found


def fit_peak(
    time: Floats,
    signal: Floats,
    peak: Peak,
    others: Sequence[Peak] = (),
    window: tuple[float, float] | None = None,
    suspects: Mask | None = None,
    hold_up_time: float | None = None,
    expects_tail: bool = False,
) -> PeakFit:
    """Fit `pulse` to one of a trace's peaks by least squares. Times are in s.

        rms_error = sqrt(sum (measured - fitted)^2 / sum measured^2)

    First the peak and its baseline together, without the `suspects` and then without the spikes
    that this shows. Then, as the paper does, the peak alone between the times at a tenth of its
    height. If `examine_shape` finds a tail, its fit stands instead. A peak that is clipped, cut
    off within 2.5 sigma, or has under 10 samples there, is refused.
    Kong, Watanabe and Funazukuri (2013), Eq. 2.

    >>> time = np.arange(800.0, 1200)
    >>> signal = 3 + time / 1000 + pulse(time, np.array([2, *np.log([1000, 10])]))
    >>> fit = fit_peak(time, signal, Peak(998, 12, 1.9, at_edge=False))
    >>> round(fit.height, 3), round(fit.transit, 3), round(fit.sigma, 3)
    (2.0, 1000.0, 10.0)
    """
    first, last = window or (time[0], time[-1])
    first, last = max(first, time[0]), min(last, time[-1])
    _check_complete(peak.time, peak.sigma, first, last, peak.at_edge)
    near, neighbours = _fit_region(time, peak, others)
    near &= (time >= first) & (time <= last)
    # Of order 1, so that no detector's unit is too large or small for the solver.
    level = float(np.median(signal))
    stretch = _Stretch(time, (signal - level) / peak.height, peak, neighbours, near, (first, last))
    deficit = skewness_deficit(max(peak.time / (hold_up_time or peak.time) - 1, 0))

    spikes = near & (False if suspects is None else suspects)
    for attempt in range(3):
        whole = _fit_with_baseline(stretch, near & ~spikes)
        found = stretch.spikes(_robust_residuals(stretch, whole))
        if attempt == 2 or np.array_equal(found, spikes):
            break
        spikes = found
    fit = _fit_shape(stretch, whole, deficit, expects_tail)
    # A tail's misfit can hide a spike, or look like one.
    if (tail := fit.shape.tail) and np.any((found := stretch.spikes(tail.residuals)) != spikes):
        fit = _fit_shape(stretch, _fit_with_baseline(stretch, near & ~found), deficit, expects_tail)
    if fit.rms_error > _WORST_ERROR:
        raise _not_a_pulse(peak)
    return replace(
        fit,
        height=fit.height * peak.height,
        area=fit.area * peak.height,
        baseline=level + peak.height * fit.baseline,
        fitted=level + peak.height * fit.fitted,
    )


@dataclass(frozen=True)
class _WholeFit:
    """Of the pulses and the baseline together, to the samples `used`."""

    used: Mask
    model: Pulses
    coefficients: Floats
    residuals: Floats
    values: Floats
    """At every time."""


def _fit_with_baseline(stretch: _Stretch, used: Mask) -> _WholeFit:
    """On a straight baseline; or on a bent one, if both sides show it beyond doubt."""
    peaks, powers = [stretch.peak, *stretch.neighbours], stretch.powers(3)
    time, signal = stretch.time[used], stretch.signal[used]
    start = np.ravel([[it.height / peaks[0].height, *np.log([it.time, it.sigma])] for it in peaks])
    if len(signal) <= len(start) + 3:
        raise _too_coarse()
    model = Pulses(time, powers[used, :2])
    found, residuals = model.fit(signal, np.array([*start, np.median(signal), 0.0]))
    if min(-stretch.distance[used][0], stretch.distance[used][-1]) > 5:
        bent = Pulses(time, powers[used])
        other, misses = bent.fit(signal, np.append(found, 0.0))
        if residuals @ residuals - misses @ misses > 10 * long_run_variance(misses, len(other)):
            model, found, residuals = bent, other, misses
    values = Pulses(stretch.time, powers[:, : model.powers.shape[1]]).values(found)
    return _WholeFit(used, model, found, residuals, values)


def _robust_residuals(stretch: _Stretch, whole: _WholeFit) -> Floats:
    residuals, on_peak = stretch.signal - whole.values, np.abs(stretch.distance[whole.used]) < 2
    if on_peak.sum() < _FEW_POINTS and np.abs(whole.residuals).max() > 0.01:
        jacobian = whole.model.jacobian(whole.coefficients)
        residuals[whole.used] = least_absolute_residuals(
            residuals[whole.used], jacobian, LEAST_HEIGHT / 10
        )
    return residuals


def _fit_shape(stretch: _Stretch, whole: _WholeFit, deficit: float, expects_tail: bool) -> PeakFit:
    time, signal, used, found = stretch.time, stretch.signal, whole.used, whole.coefficients
    _check_not_flat_topped(signal[used], stretch.distance[used])
    height, transit, sigma = found[0], *np.exp(found[1:3])
    if not (height > 0.2 and abs(transit - stretch.peak.time) < 2 * stretch.peak.sigma):
        raise _not_a_pulse(stretch.peak)
    _check_complete(transit, sigma, *stretch.limits, at_edge=False)
    own = pulse(time, found[:3])
    core = used & (own >= 0.1 * height)
    if core.sum() < _FEWEST_POINTS:
        raise _too_coarse()
    terms = whole.model.powers.shape[1]
    measured = (signal - whole.values + own)[core]
    alone = Pulses(time[core], np.empty((len(measured), 0)))
    top, misses = alone.fit(measured, found[:3])

    # How each sample moves the result: directly, and through the baseline of the first fit.
    jacobian, direct = whole.model.jacobian(found), np.linalg.pinv(alone.jacobian(top))
    influence = -(direct @ jacobian[core[used], 3:]) @ np.linalg.pinv(jacobian)[3:]
    influence[:, core[used]] += direct
    covariance = long_run_variance(whole.residuals, len(found)) * (influence @ influence.T)[1:, 1:]

    neighbours = []
    for size, *logarithms in found[3:-terms].reshape(-1, 3):
        centre, width = np.exp(logarithms)
        area = size / height * width / sigma * _ROOT_TWO_PI
        neighbours += [area, (centre - transit) / sigma, np.log(width / sigma)]
    shape = examine_shape(
        (time - transit) / sigma,
        signal / height,
        used,
        transit / sigma,
        neighbours,
        deficit,
        expects_tail,
    )
    if not shape.tail:
        _check_not_saturated(alone, measured, top)
    baseline = stretch.powers(terms) @ found[-terms:]
    fit = PeakFit(
        height=float(top[0]),
        area=float(top[0] * np.exp(top[2]) * _ROOT_TWO_PI),
        transit=float(np.exp(top[1])),
        sigma=float(np.exp(top[2])),
        lag=None,
        covariance=covariance,
        shape=shape,
        rms_error=float(np.linalg.norm(misses) / np.linalg.norm(measured)),
        tenth_height=(float(time[core][0]), float(time[core][-1])),
        baseline=baseline,
        fitted=baseline + pulse(time, top),
        spikes=stretch.near & ~used,
        overlapped=bool(stretch.neighbours),
    )
    if not (tail := shape.tail):
        return fit
    core = used & (tail.pulse >= 0.1 * tail.pulse.max())
    error = np.linalg.norm(tail.residuals[core]) / np.linalg.norm(
        (tail.pulse + tail.residuals)[core]
    )
    return replace(
        fit,
        height=float(height * tail.pulse.max()),
        area=float(height * sigma * tail.area),
        transit=float(transit + sigma * tail.centre),
        sigma=float(sigma * tail.sigma),
        lag=float(sigma * tail.lag),
        covariance=np.diag([covariance[0, 0], tail.variance]),
        rms_error=float(error),
        tenth_height=(float(time[core][0]), float(time[core][-1])),
        baseline=height * tail.baseline,
        fitted=height * (tail.baseline + tail.pulse),
    )


def _fit_region(time: Floats, peak: Peak, others: Sequence[Peak]) -> tuple[Mask, list[Peak]]:
    """The samples to fit, which stop short of other peaks; and the peaks too close for that."""
    near = np.abs(time - peak.time) <= _FIT_SIGMAS * peak.sigma
    neighbours = []
    for other in others:
        gap = abs(other.time - peak.time)
        if other.at_edge or (other.sigma > peak.sigma and abs(other.height / peak.height) < 0.1):
            continue  # The baseline bending.
        if gap < 3.2 * peak.sigma + 4.5 * other.sigma and other.time > 0:
            neighbours.append(other)
        else:
            # As far as a tailing peak may reach, while that leaves this one its own feet.
            near &= np.abs(time - other.time) > min(10 * other.sigma, gap - 3.2 * peak.sigma)
    return near, sorted(neighbours, key=lambda it: -it.area)[:3]


def _check_complete(transit: float, sigma: float, first: float, last: float, at_edge: bool) -> None:
    if at_edge or min(transit - first, last - transit) < _LEAST_SIGMAS * sigma:
        side = "begins" if transit - first < last - transit else "ends"
        raise SolvusError(
            ErrorCode.CUT_OFF_PEAK,
            f"The peak near {transit:.5g} s is cut off: the trace, or the window, {side} while the "
            "signal is off its baseline. It needs some baseline on both sides. If an earlier peak "
            "is the solute's, give a `window`.",
            ("signal",),
        )


def _check_not_flat_topped(signal: Floats, distance: Floats) -> None:
    """A saturated detector repeats one value for longer than its steps can explain."""
    top = signal[np.abs(distance) <= 1.2]
    if len(top) < 3:
        raise _too_coarse()
    levels = np.unique(signal[np.abs(distance) <= _TENTH_HEIGHT])
    step = np.diff(levels).min() if len(levels) > 1 else 0.0
    # The share of these samples that lie within two steps of a Gaussian's top.
    explained = np.sqrt(4 * step) / 1.2
    if np.sum(top == top.max()) > max(2, (explained + 0.04) * len(top)):
        raise _clipped()


def _check_not_saturated(alone: Pulses, measured: Floats, shape: Floats) -> None:
    """A detector that saturates softly leaves the top lower than the flanks foretell."""
    relative = alone.values(shape) / shape[0]
    flanks, top = relative < 0.75, relative > 0.93
    if flanks.sum() < 8 or not top.any():
        return
    flank_fit, _ = Pulses(alone.time[flanks], alone.powers[flanks]).fit(measured[flanks], shape)
    shortfall = 1 - measured[top].mean() / alone.values(flank_fit)[top].mean()
    if shortfall > 0.06 + 30 * white_noise(measured) / np.sqrt(flanks.sum()):
        raise _clipped()


def _clipped() -> SolvusError:
    return SolvusError(
        ErrorCode.CLIPPED_PEAK,
        "The peak is clipped: its top is flat, as when the detector saturates or two peaks merge. "
        "Inject less, or use a wavelength that absorbs less.",
        ("signal",),
    )


def _too_coarse() -> SolvusError:
    detail = f"The peak has under {_FEWEST_POINTS} samples above a tenth of its height."
    return SolvusError(ErrorCode.TOO_FEW_POINTS, f"{detail} Sample faster.", ("time",))


def _not_a_pulse(peak: Peak) -> SolvusError:
    detail = (
        f"What stands out near {peak.time:.5g} s is too noisy or misshapen to be fitted as a "
        "dispersed pulse. Check the channel, or give a `window`."
    )
    return SolvusError(ErrorCode.NO_PEAK, detail, ("signal",))
