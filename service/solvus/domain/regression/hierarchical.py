"""Bayesian linear regression whose scales are not known, and are averaged over on a grid.

    value = trend + bend + series effect + noise

The trend's coefficients have a normal prior. Those of the bend, and of each series of measurements,
are normal about 0, each kind with a scale of its own. Time and memory are linear in the points.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from solvus.domain.numerics.arrays import Floats
from solvus.domain.numerics.time_limit import check_time

_SERIES_SCALES = np.geomspace(0.008, 0.5, 5)
_BEND_SCALES = np.geomspace(0.015, 0.8, 4)
_NOISE_SCALES = np.geomspace(0.008, 0.8, 12)
LOG_SCALES = np.log(list(product(_SERIES_SCALES, _BEND_SCALES, _NOISE_SCALES)))
_NOISE_VARIANCES = _NOISE_SCALES[:, None] ** 2
_SERIES_RIDGES = _NOISE_VARIANCES[..., None] / _SERIES_SCALES[:, None] ** 2
# Student's t, both for the noise and for the prior of the scales, so that neither is surprised.
_NOISE_DEGREES, _PRIOR_DEGREES = 4.0, 6.0
_MOST_REWEIGHTINGS = 12


@dataclass(frozen=True)
class Prior:
    """coefficients = mean + trend @ (standard normal) + bend_scale * bend @ (standard normal)."""

    mean: Floats
    trend: Floats
    bend: Floats
    scales_mean: Floats
    """Of the logarithms of the three scales: series, bend and noise."""
    scales_covariance: Floats

    @cached_property
    def log_scales(self) -> Floats:
        """The logarithm of the probability of each row of LOG_SCALES."""
        offsets = LOG_SCALES - self.scales_mean
        distance = np.einsum("ij,ij->i", offsets @ np.linalg.inv(self.scales_covariance), offsets)
        density = (1 + distance / _PRIOR_DEGREES) ** (-(_PRIOR_DEGREES + 3) / 2)
        return np.asarray(np.log(density / density.sum()))


@dataclass(frozen=True)
class Sample:
    """Values on the linear scale. A design has a row a point and a column a coefficient."""

    design: Floats
    series_design: Floats
    values: Floats
    noise_shape: Floats
    """Each point's noise variance, relative to the others'."""
    stated_variance: Floats
    """What is known to come on top of that."""


@dataclass(frozen=True)
class Posterior:
    """Of the coefficients, averaged over the scales.

    `log_evidence` lacks the terms that depend only on the number of points and their weights.
    """

    mean: Floats
    covariance: Floats
    trend_mean: Floats
    """Of the trend's standard normals, as is `trend_covariance`."""
    trend_covariance: Floats
    scale_weights: Floats
    """Of each row of LOG_SCALES."""
    log_evidence: float
    residuals: Floats
    fitted_variance: Floats
    """At each point, with its series' own effect, as are `residuals`."""

    @property
    def series_variance(self) -> float:
        """The posterior mean of the squared scale of a series' effect."""
        return float(self.scale_weights @ np.exp(2 * LOG_SCALES[:, 0]))

    @property
    def noise_variance(self) -> float:
        """The posterior mean of the noise variance, for a point of weight 1."""
        return float(self.scale_weights @ np.exp(2 * LOG_SCALES[:, 2]))


def posterior(prior: Prior, sample: Sample, weights: Floats, likeliest: bool = False) -> Posterior:
    """The posterior under normal noise, as a mixture over the grid of scales.

        values = design @ coefficients + series_design @ effects + noise
        variance of noise_i = noise_scale^2/weights_i

    For given scales the posterior is normal, and exact. Each node of the grid then counts as its
    prior times its marginal likelihood. The grid bounds the noise scale to 0.008 to 0.8, which
    suits values that are logarithms. With `likeliest`, only the node that counts most is kept.
    """
    loadings = np.hstack([prior.trend, prior.bend])
    design = np.hstack([sample.design @ loadings, sample.series_design])
    values = sample.values - sample.design @ prior.mean
    trends, shared = prior.trend.shape[1], loadings.shape[1]
    grid = _Grid(np.column_stack([design, values]), weights, trends, shared)
    log_joint = prior.log_scales + grid.log_likelihoods()
    shares = np.exp(log_joint - log_joint.max())
    log_evidence = float(log_joint.max() + np.log(shares.sum()))
    if likeliest:
        shares = np.arange(len(shares)) == shares.argmax()
    mean, covariance = grid.mixture(shares := shares / shares.sum())
    return Posterior(
        prior.mean + loadings @ mean[:shared],
        loadings @ covariance[:shared, :shared] @ loadings.T,
        mean[:trends],
        covariance[:trends, :trends],
        shares,
        log_evidence,
        values - design @ mean,
        np.einsum("ij,ij->i", design @ covariance, design),
    )


class _Grid:
    """The normal posterior at every node, by eliminating first the curve and then the series.

    An eigensystem of the curve's equations serves every scale of the noise, and one of the
    equations that are left serves every scale of the series. Arrays have the scales of the bend and
    of the noise as their first axes, and then those of the series where these matter.
    """

    def __init__(self, columns: Floats, weights: Floats, trends: int, shared: int) -> None:
        """`columns` are the trends', then the bend's up to `shared`, the series' and the values."""
        self._size, gram = len(weights), (columns.T * weights) @ columns
        scales = np.where(np.arange(shared) < trends, 1.0, _BEND_SCALES[:, None])[..., None]
        eigenvalues, axes = np.linalg.eigh(scales * gram[:shared, :shared] * scales.mT)
        self._axes = scales * axes
        self._precision = np.maximum(eigenvalues, 0)[:, None] + _NOISE_VARIANCES
        cross = (self._axes.mT @ gram[:shared, shared:])[:, None]
        self._explained = cross / self._precision[..., None]

        left = gram[shared:, shared:] - cross.mT @ self._explained
        eigenvalues, self._series_axes = np.linalg.eigh(left[..., :-1, :-1])
        self._series_precision = np.maximum(eigenvalues, 0)[:, :, None] + _SERIES_RIDGES
        projected = left[..., -1:, :-1] @ self._series_axes
        self._effects = projected / self._series_precision
        self._misfit = left[..., -1, -1:] - (projected * self._effects).sum(axis=-1)

    def log_likelihoods(self) -> Floats:
        """The marginal likelihood of each row of LOG_SCALES."""
        of_curve = np.log(self._precision / _NOISE_VARIANCES).sum(axis=-1, keepdims=True)
        of_series = np.log(self._series_precision / _SERIES_RIDGES).sum(axis=-1)
        log_determinant = self._size * np.log(_NOISE_VARIANCES) + of_curve + of_series
        total = self._misfit / _NOISE_VARIANCES + log_determinant
        return np.asarray(-total.transpose(2, 0, 1).ravel() / 2)

    def mixture(self, shares: Floats) -> tuple[Floats, Floats]:
        """The coefficients' mean and covariance, with these shares of the rows of LOG_SCALES."""
        shares = shares.reshape(-1, *self._misfit.shape[:2]).transpose(1, 2, 0)[..., None]
        # The curve that meets each series' column, and last the one that meets the values.
        curves = self._explained.mT @ self._axes.mT[:, None]
        shared, directions = curves.shape[-1], self._series_axes.mT
        moves = np.concatenate([-directions @ curves[..., :-1, :], directions], axis=-1)
        means = self._effects @ moves
        means[..., :shared] += curves[..., -1:, :]
        mean = shares.ravel() @ means.reshape(shares.size, -1)

        of_series = (shares * _NOISE_VARIANCES[..., None] / self._series_precision).sum(axis=2)
        parts = np.sqrt(shares) * (means - mean), np.sqrt(of_series)[..., None] * moves
        roots = np.concatenate(parts, axis=2).reshape(-1, len(mean))
        of_curve = (shares.sum(axis=2) * _NOISE_VARIANCES / self._precision).sum(axis=1)[:, None]
        covariance = roots.T @ roots
        covariance[:shared, :shared] += (self._axes * of_curve @ self._axes.mT).sum(axis=0)
        return mean, covariance


def robust_weights(prior: Prior, sample: Sample) -> Floats:
    """Weights under which a wild point counts for little: those of Student's t noise.

        weight = (nu + 1)/(nu + z^2)/shape,    nu = 4

    z^2 is the point's expected squared residual over its noise variance, and `shape` is that
    variance relative to the noise scale's. They are iterated with `posterior`, 12 times at most.
    """
    weights = 1 / sample.noise_shape
    for _ in range(_MOST_REWEIGHTINGS):
        check_time()
        found = posterior(prior, sample, weights)
        shape = sample.noise_shape + sample.stated_variance / found.noise_variance
        z_squared = (found.residuals**2 + found.fitted_variance) / (shape * found.noise_variance)
        following = (_NOISE_DEGREES + 1) / (_NOISE_DEGREES + z_squared) / shape
        change, weights = np.abs(np.log(following / weights)).max(), following
        # Among many points, one that has yet to settle moves nothing.
        if change < 0.2 * max(1, len(weights) / 200) ** 0.5:
            break
    return weights


def average(posteriors: Sequence[Posterior], shares: Floats) -> tuple[Floats, Floats]:
    """The mean and covariance of a mixture, in which disagreement counts as uncertainty.

        m = sum of s_k m_k,    C = sum of s_k (C_k + (m_k - m)(m_k - m)')

    That is the law of total variance. The `shares` s must add up to 1.
    """
    means = np.array([it.mean for it in posteriors])
    mean = shares @ means
    within = np.tensordot(shares, [it.covariance for it in posteriors], axes=1)
    covariance = within + ((means - mean).T * shares) @ (means - mean)
    return mean, (covariance + covariance.T) / 2


def conditioned(
    mean: Floats, covariance: Floats, rows: Floats, values: Floats, deviations: Floats
) -> tuple[Floats, Floats]:
    """The mean and covariance of normal coefficients c, given rows @ c = values +- deviations.

        K = C H' (H C H' + diag(deviations^2))^-1,    m + K (values - H m),    C - K H C

    That is Kalman's update. Two equal uncertainties meet halfway, with half the variance:

    >>> conditioned(np.zeros(1), np.eye(1), np.eye(1), np.array([3.0]), np.ones(1))
    (array([1.5]), array([[0.5]]))
    """
    cross = rows @ covariance
    gain = np.linalg.solve(cross @ rows.T + np.diag(deviations**2), cross).T
    narrowed = covariance - gain @ cross
    return mean + gain @ (values - rows @ mean), (narrowed + narrowed.T) / 2
