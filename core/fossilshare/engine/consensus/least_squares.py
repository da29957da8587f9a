"""The generalised least-squares mean of correlated results, for many rows at once.

Arrays have a row per sample and then an axis per method; `active` says which methods take part in a row.
"""

from __future__ import annotations

import numpy as np

from fossilshare.model.arrays import Array, Mask
from fossilshare.model.statistics import chi_square_probability

# No two models are trusted to cancel each other's errors exactly: this share of each variance (a twentieth of the
# uncertainty; our choice) counts as the method's own when weights and differences are worked out.
_OWN_VARIANCE = 0.0025
_SAME = 1e-3


def _variances(covariance: Array) -> Array:
    return np.diagonal(covariance, axis1=1, axis2=2)


def without_repeats(values: Array, covariance: Array, active: Mask) -> Mask:
    """Leave out a result that is another one over again."""
    active, variances = active.copy(), _variances(covariance)
    for second in range(values.shape[1]):
        for first in range(second):
            apart = variances[:, first] + variances[:, second] - 2 * covariance[:, first, second]
            same = apart + (values[:, first] - values[:, second]) ** 2 <= _SAME**2 * variances[:, first]
            active[:, second] &= ~(same & active[:, first])
    return active


def _solve(covariance: Array, active: Mask, right: Array) -> Array:
    """C⁻¹ × right among the active methods; zero for the others."""
    count = active.shape[1]
    matrix = np.where(active[:, :, None] & active[:, None, :], covariance, 0.0)
    variances = _variances(covariance)
    matrix[:, np.arange(count), np.arange(count)] = np.where(
        active & (variances > 0), variances * (1 + _OWN_VARIANCE), 1.0
    )
    return np.asarray(np.linalg.solve(matrix, np.where(active[:, :, None], right, 0.0)), np.float64)


def weights(covariance: Array, active: Mask) -> Array:
    """w = C⁻¹1 / 1ᵀC⁻¹1, dropping the most negative until none is left.

    Negative weights would put the mean outside all results and claim that their shared error cancels.
    """
    raw = _solve(covariance, active, np.ones((*active.shape, 1)))[:, :, 0]
    result = raw / raw.sum(axis=1, keepdims=True)
    rows = np.flatnonzero((result < 0).any(axis=1))
    if len(rows):
        fewer = active[rows]
        fewer[np.arange(len(rows)), result[rows].argmin(axis=1)] = False
        result[rows] = weights(covariance[rows], fewer)
    return np.where(np.isfinite(result), result, 0.0)


def consistency(values: Array, covariance: Array, active: Mask) -> tuple[Array, Array]:
    """χ² of the results about their least-squares mean, and its probability."""
    centred = values - np.where(active, values, 0).sum(axis=1, keepdims=True) / active.sum(axis=1, keepdims=True)
    centred = np.where(active, centred, 0.0)
    of_ones, of_values = np.moveaxis(_solve(covariance, active, np.stack([active * 1.0, centred], axis=2)), 2, 0)
    chi_square = (centred * of_values).sum(axis=1) - of_values.sum(axis=1) ** 2 / of_ones.sum(axis=1)
    chi_square = np.maximum(np.nan_to_num(chi_square), 0.0)
    return chi_square, chi_square_probability(chi_square, active.sum(axis=1) - 1)


def variance_of_mean(covariance: Array, weight: Array) -> Array:
    """wᵀCw, with no credit for errors that are expected to cancel."""
    return np.asarray(np.einsum("ni,nij,nj->n", weight, np.maximum(covariance, 0), weight))


def uncertainty_of_difference(covariance: Array, first: int, second: int) -> Array:
    """Standard uncertainty of the difference of two results."""
    both = covariance[:, first, first] + covariance[:, second, second]
    return np.sqrt(np.maximum(both - 2 * covariance[:, first, second], 0) + _OWN_VARIANCE * both)
