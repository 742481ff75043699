"""A diffusion coefficient from one response curve: Taylor dispersion, or the chromatographic
impulse response (CIR) in a coated column. Eq. 1 and 2 of Kong, Watanabe and Funazukuri (2013)."""

from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np

from solvus.domain.diffusion.curves.dispersion import (
    Experiment,
    Method,
    dean_schmidt,
    diffusivities,
)
from solvus.domain.diffusion.curves.peak_choice import UNRETAINED, choose_peak
from solvus.domain.diffusion.curves.peak_fit import PeakFit, fit_peak
from solvus.domain.diffusion.curves.peak_shape import Distortion
from solvus.domain.diffusion.curves.peaks import find_trace_peaks
from solvus.domain.diffusion.curves.unit_slips import implausibility, likely_slip
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.notices import Notice, WarningCode
from solvus.domain.numerics.arrays import Floats

_SECONDARY_FLOW_LIMIT = 8.0
_CLOSE_ROOTS = 10.0
_POSSIBLE = (1e-12, 1e-6)
_GOOD, _ACCEPTABLE = 0.01, 0.03
_CODES = {
    Distortion.FAINT_TAIL: WarningCode.PEAK_TAILING,
    Distortion.SATURATION: WarningCode.NONLINEAR_DETECTOR,
}
_DISTORTIONS = {
    Distortion.FAINT_TAIL: "The peak seems to tail, as dead volume makes it, but the trace does "
    "not show enough of the tail to correct for it.",
    Distortion.TAILING: "The peak tails, and not as one dead volume would make it. Look for "
    "adsorption, too much solute or an impurity.",
    Distortion.FRONTING: "The peak fronts. Look for too much solute, a strong injection solvent "
    "or an impurity.",
    Distortion.SATURATION: "The peak's top is too flat, as when the detector begins to saturate. "
    "Inject less, or use a wavelength that absorbs less. Rule out a long injection too, which "
    "looks the same and costs more.",
    Distortion.OTHER: "The peak does not have the shape of a dispersed pulse. Look for a second "
    "substance under it, or a disturbed baseline.",
}


class Quality(StrEnum):
    GOOD = auto()
    ACCEPTABLE = auto()
    POOR = auto()


@dataclass(frozen=True)
class Trace:
    """`time` counts from the injection. `velocity` is the solvent's mean, as measured."""

    time: Floats
    signal: Floats
    velocity: float | None = None
    window: tuple[float, float] | None = None
    wavelength: float | None = None
    amount: float | None = None


@dataclass(frozen=True)
class Response:
    diffusivity: float
    random_error: float
    """From the trace's noise."""
    systematic_error: float
    """From the peak's shape. Repeats do not lessen it."""
    bias: float | None
    """The likely D/(true D) - 1, where a distortion was found and not corrected."""
    other_diffusivity: float
    """The larger root, which fits equally well."""
    retention_factor: float
    velocity: float
    dean_schmidt: float | None
    is_plausible: bool
    peak: PeakFit
    notices: list[Notice]

    @property
    def standard_error(self) -> float:
        """The random and the systematic error in quadrature, in m2/s."""
        return float(np.hypot(self.random_error, self.systematic_error))

    @property
    def quality(self) -> Quality:
        """The paper's grades: an rms error under 1 % is good, and under 3 % acceptable.

        A small misfit can go with a large bias, so the relative standard error of a distorted
        peak is held to the same limits, and one whose shape is in doubt is not good. An
        implausible result is poor.
        """
        error = self.peak.rms_error
        if self.peak.lag or self.bias is not None:
            error = max(error, self.standard_error / self.diffusivity)
        elif self.peak.shape.doubt > _ACCEPTABLE:
            error = max(error, _GOOD)
        if error >= _ACCEPTABLE or not self.is_plausible:
            return Quality.POOR
        return Quality.GOOD if error < _GOOD else Quality.ACCEPTABLE


def fit_response(experiment: Experiment, trace: Trace, expects_tail: bool = False) -> Response:
    """The diffusion coefficient D in m2/s, from a raw trace with its times in s.

    It finds the peaks, chooses the solute's, fits it by `fit_peak`, and takes the smaller of
    the `diffusivities` that its time and width imply. For laminar flow at infinite dilution, and in
    a coil for De sqrt(Sc) < 8. Kong, Watanabe and Funazukuri (2013), Eq. 1.

    >>> from solvus.domain.diffusion.curves.dispersion import Column
    >>> time = np.arange(4000.0, 6000)
    >>> trace = Trace(time, np.exp(-0.5 * ((time - 5000) / 50) ** 2))
    >>> taylor = Experiment(Method.TAYLOR, Column(20, 3e-4, None), None)
    >>> f"{fit_response(taylor, trace).diffusivity:.1e}"  # Taylor's R^2 tR/(24 sigma^2)
    '7.5e-09'
    """
    column = experiment.column
    measured = experiment.solvent_velocity(trace.velocity)
    hold_up = measured and column.length / measured
    with np.errstate(all="ignore"):
        peaks, suspects = find_trace_peaks(trace.time, trace.signal)
        chosen, notices = choose_peak(peaks, trace.window, hold_up)
        others = [peak for peak in peaks if peak is not chosen]
        peak = fit_peak(
            trace.time, trace.signal, chosen, others, trace.window, suspects, hold_up, expects_tail
        )

        def roots(logarithms: Floats) -> Floats:
            return diffusivities(column, measured, *np.exp(logarithms))

        centre = np.log([peak.transit, peak.sigma])
        smaller, larger = roots(centre).tolist()
        steps = 1e-7 * np.eye(2)
        gradient = np.array([roots(centre + h)[0] - roots(centre - h)[0] for h in steps]) / 2e-7
        error = float(np.sqrt(gradient @ peak.covariance @ gradient))
    velocity = measured or column.length / peak.transit
    retention = velocity * peak.transit / column.length - 1 if measured else 0.0
    seen = (experiment, trace.velocity, peak.transit, peak.sigma)
    if refusal := _impossibility(smaller, error, retention):
        raise SolvusError(refusal.code, refusal.detail + likely_slip(*seen), refusal.loc)
    if problem := implausibility(*seen):
        advice = likely_slip(*seen) or " Check the units of the time, velocity and column."
        notices.append(Notice(WarningCode.IMPLAUSIBLE_MAGNITUDE, problem + advice))
    elif trace.velocity and abs(trace.velocity / velocity - 1) > UNRETAINED:
        is_far = abs(np.log(trace.velocity / velocity)) > np.log(2)
        detail = (
            "The peak does not move at the given velocity, as it must in Taylor dispersion. If the "
            f"wall retains the solute, use the method 'cir'.{likely_slip(*seen) if is_far else ''}"
        )
        notices.append(Notice(WarningCode.UNEXPECTED_RETENTION, detail))
    # d ln D/d ln sigma^2, which is -1 unless the flow is slow.
    sensitivity, shape = float(gradient[1] / smaller / 2), peak.shape
    response = Response(
        smaller,
        random_error=error,
        systematic_error=smaller * float(np.expm1(min(abs(sensitivity) * shape.doubt, 1))),
        bias=float(np.expm1(sensitivity * shape.excess_variance)) if shape.distortion else None,
        other_diffusivity=larger,
        retention_factor=retention,
        velocity=velocity,
        dean_schmidt=dean_schmidt(experiment, velocity, smaller),
        is_plausible=problem is None,
        peak=peak,
        notices=notices,
    )
    notices += _notices(response, experiment)
    return response


def _impossibility(diffusivity: float, error: float, retention: float) -> SolvusError | None:
    if retention < -UNRETAINED:
        return SolvusError(
            ErrorCode.INVALID_INPUT,
            f"The peak comes before the solvent could, at this velocity (k = {retention:.3g}). "
            "Check the velocity, the length and the unit of time, which counts from the injection.",
            ("velocity",),
        )
    if not np.isfinite([diffusivity, error]).all():
        problem = "The peak is narrower than any diffusion coefficient could leave it"
    elif not _POSSIBLE[0] < diffusivity < _POSSIBLE[1]:
        problem = "The peak's width gives a diffusion coefficient that no dense fluid has"
    else:
        return None
    return SolvusError(
        ErrorCode.FIT_FAILED,
        f"{problem}. Check the column's radius and length, and the unit of time, which counts from "
        "the injection.",
        ("column",),
    )


def _notices(response: Response, experiment: Experiment) -> list[Notice]:
    found, peak = {}, response.peak
    if peak.lag:
        found[WarningCode.PEAK_TAILING] = (
            "The peak tails, as dead volume or a slow detector makes it. The tail was fitted as a "
            "first-order lag, and D is corrected for it."
        )
    if distortion := peak.shape.distortion:
        code = _CODES.get(distortion, WarningCode.PEAK_DISTORTED)
        found[code] = f"{_DISTORTIONS[distortion]} {_likely_bias(response)}"
    if peak.spikes.any():
        found[WarningCode.SPIKES_LEFT_OUT] = (
            "Spikes on or beside the peak were left out of the fit."
        )
    if (response.dean_schmidt or 0) >= _SECONDARY_FLOW_LIMIT:
        found[WarningCode.SECONDARY_FLOW] = (
            f"De sqrt(Sc) is not under {_SECONDARY_FLOW_LIMIT:g}, so the coil's secondary flow "
            "makes the diffusion coefficient too high. Lower the velocity."
        )
    if response.other_diffusivity < _CLOSE_ROOTS * response.diffusivity:
        found[WarningCode.MULTIPLE_SOLUTIONS] = (
            "The flow is so slow that `other_diffusivity`, which fits equally well, is close to "
            "the one given. A run at another velocity tells them apart."
        )
    if peak.rms_error >= _ACCEPTABLE:
        found[WarningCode.POOR_FIT] = (
            "The fit misses the peak by over 3 %, which the paper does not accept. Look for noise, "
            "or for tailing from adsorption or too much solute."
        )
    if peak.overlapped:
        found[WarningCode.OTHER_PEAKS] = "Another peak overlaps this one, and was fitted with it."
    if experiment.method is Method.CIR and response.retention_factor < UNRETAINED:
        found[WarningCode.UNEXPECTED_RETENTION] = (
            "This peak is not retained, so it may be the injection solvent's."
        )
    return [Notice(code, detail) for code, detail in found.items()]


def _likely_bias(response: Response) -> str:
    bias, doubt = response.bias or 0.0, response.systematic_error / response.diffusivity
    if abs(bias) < doubt / 2:
        return f"D may be off by about {100 * doubt:.0f} %."
    return f"D is likely too {'low' if bias < 0 else 'high'}, by about {100 * abs(bias):.0f} %."
