"""A straight line from a method's shares to the reference's, and the samples that do not lie on it. Shares are in %."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fossilshare.model.arrays import Array, Indices
from fossilshare.model.statistics import student_probability

# All of these are our choices.
_SLOPE_SPREAD = 0.3
"""Before any sample, a slope is 1 with this standard uncertainty. That settles it where the samples are all alike."""
_TREND_CHANCE = 0.025
_OUTLIER_CHANCE = 0.01
_LEAST_OUTLIER = 5.0
"""Points. A smaller misfit is no mistake, however well the other samples agree."""
_SAMPLES_PER_OUTLIER = 6
_LEAST_VARIANCE = 1e-6


class Line(NamedTuple):
    """reference = offset + slope × share."""

    offset: float
    slope: float
    slope_variance: float
    centre: float
    """The mean share, at which the slope's error has no effect."""

    def covariance(self, height_variance: float) -> Array:
        """Of the offset and the slope, from the variance of the line's height at its centre."""
        both = -self.centre * self.slope_variance
        return np.array([[height_variance - self.centre * both, both], [both, self.slope_variance]])


def _scatter(shares: Array, references: Array) -> tuple[float, float]:
    """The least-squares slope, and the variance of the references about that line."""
    x, y = shares - shares.mean(), references - references.mean()
    slope = float(x @ y / (x @ x)) if np.ptp(shares) else 1.0
    return slope, max(float(np.sum((y - slope * x) ** 2)) / max(len(x) - 2, 1), _LEAST_VARIANCE)


def fit_line(shares: Array, references: Array) -> Line:
    """By least squares, with the slope drawn towards 1 as far as the samples leave it open.

    >>> line = fit_line(np.array([20.0, 40.0, 60.0]), np.array([21.0, 37.0, 53.0]))
    >>> round(line.offset, 3), round(line.slope, 3)
    (5.0, 0.8)
    """
    slope, variance = _scatter(shares, references)
    weight, prior_weight = float(np.sum((shares - shares.mean()) ** 2)) / variance, _SLOPE_SPREAD**-2
    slope = (weight * slope + prior_weight) / (weight + prior_weight)
    centre = float(shares.mean())
    return Line(float(references.mean()) - slope * centre, slope, 1 / (weight + prior_weight), centre)


def left_out_errors(shares: Array, references: Array, folds: Indices) -> Array:
    """Each sample's corrected share less its reference, by a line fitted without the sample's fold."""
    errors = np.zeros(len(shares))
    for fold in np.unique(folds):
        line, own = fit_line(shares[folds != fold], references[folds != fold]), folds == fold
        errors[own] = line.offset + line.slope * shares[own] - references[own]
    return errors


def trend(shares: Array, references: Array) -> int:
    """1 if the references rise with the shares beyond chance, -1 if they fall, or else 0."""
    slope, variance = _scatter(shares, references)
    t = slope * math.sqrt(float(np.sum((shares - shares.mean()) ** 2)) / variance)
    return int(np.sign(t)) if student_probability(t, len(shares) - 2) / 2 < _TREND_CHANCE else 0


def _worst(shares: Array, references: Array) -> tuple[int, float, float]:
    """The sample that fits the others' line least, its distance from that line, and the chance of any one so far."""
    count, x = len(shares), shares - shares.mean()
    slope, variance = _scatter(shares, references)
    residuals = references - references.mean() - slope * x
    free = np.maximum(1 - 1 / count - (x**2 / (x @ x) if np.ptp(shares) else 0.0), _LEAST_VARIANCE) * np.ones(count)
    without = np.maximum((variance * (count - 2) - residuals**2 / free) / (count - 3), _LEAST_VARIANCE)
    studentised = residuals / np.sqrt(without * free)
    worst = int(np.argmax(np.abs(studentised)))
    return worst, float(residuals[worst] / free[worst]), count * student_probability(studentised[worst], count - 3)


def outliers(shares: Array, references: Array) -> dict[int, float]:
    """By position, how many points an outlier's reference lies above the line of the others.

    The test is that of the studentised deleted residual, with Bonferroni's bound. Up to a sixth of the samples are
    taken away in turn, since two outliers hide each other.
    """
    kept, suspects, found = np.arange(len(shares)), {}, {}
    for _ in range(len(shares) // _SAMPLES_PER_OUTLIER):
        worst, distance, chance = _worst(shares[kept], references[kept])
        if abs(distance) < _LEAST_OUTLIER:
            break
        suspects[int(kept[worst])], kept = distance, np.delete(kept, worst)
        if chance < _OUTLIER_CHANCE:
            found = dict(suspects)
    return found
