"""Five element balances x = (1 - m) b + m f, reconciled (Schwarzböck et al. 2017, section 2.1).

Sample and end members are all adjusted within their uncertainties. With independent inputs the adjustments can be
eliminated, which leaves χ² as a function of the fossil mass share m alone.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fossilshare import Array

# Far outside 0..1 χ² levels off, and an unbracketed iteration follows it to infinity.
SEARCH_RANGE = (-1.0, 2.0)
_GRID_POINTS = 31
_TOLERANCE = 1e-11
_MOST_STEPS = 60
# (g/kg)². It keeps a balance whose three values are all called exact from dividing by zero.
_LEAST_VARIANCE = 1e-10


class Balance(NamedTuple):
    """One element in g/kg, dry and ash-free: in the sample and the two end members, and their variances."""

    sample: Array
    biogenic: Array
    fossil: Array
    sample_variance: Array
    biogenic_variance: Array
    fossil_variance: Array

    def misfit(self, m: Array | float) -> Array:
        """x - (1 - m) b - m f."""
        return self.sample - self.biogenic - m * (self.fossil - self.biogenic)

    def variance(self, m: Array | float) -> Array:
        """Of the misfit."""
        return (
            self.sample_variance + _LEAST_VARIANCE + (1 - m) ** 2 * self.biogenic_variance + m**2 * self.fossil_variance
        )

    def residual(self, m: Array) -> Array:
        """The misfit in standard uncertainties."""
        return self.misfit(m) / np.sqrt(self.variance(m))

    def reconciled(self, m: Array) -> tuple[Array, Array]:
        """The biogenic and the fossil content after adjustment."""
        pull = self.misfit(m) / self.variance(m)
        return self.biogenic + (1 - m) * self.biogenic_variance * pull, self.fossil + m * self.fossil_variance * pull


def organic_content(total: Array, in_ash: Array, ash: Array) -> Array:
    """An element in the organic matter, in g/kg dry and ash-free (Schwarzböck et al. 2017, Eq. 1).

    `total` is in g/kg dry and ash-free, `in_ash` in g per kg of ash, and `ash` in kg per kg of dry fuel.

    >>> organic_content(600.0, 40.0, 0.2)
    590.0
    """
    return total - in_ash * ash / (1 - ash)


def chi_square(balances: Sequence[Balance], m: Array | float) -> Array:
    """Σ misfit² / variance."""
    return sum((each.misfit(m) ** 2 / each.variance(m) for each in balances), np.zeros(1))


def _slope_and_curvature(balances: Sequence[Balance], m: Array) -> tuple[Array, Array]:
    """Of χ²/2. Where it is not curved upwards, the Gauss-Newton curvature stands in."""
    slope, exact, gauss_newton = np.zeros((3, len(m)))
    for each in balances:
        span, variance = each.fossil - each.biogenic, each.variance(m)
        pull = each.misfit(m) / variance
        growth = m * each.fossil_variance - (1 - m) * each.biogenic_variance
        slope -= pull * (span + pull * growth)
        exact += (span + 2 * pull * growth) ** 2 / variance - pull**2 * (each.biogenic_variance + each.fossil_variance)
        gauss_newton += span**2 / variance
    inside = (m > SEARCH_RANGE[0] + 1e-6) & (m < SEARCH_RANGE[1] - 1e-6)
    return slope, np.where(inside & (exact > 0), exact, gauss_newton)


def newton_step(balances: Sequence[Balance], m: Array) -> Array:
    """The minimum to first order, if `m` was the minimum for slightly different inputs."""
    slope, curvature = _slope_and_curvature(balances, m)
    return m - slope / curvature


def fossil_mass_share(balances: Sequence[Balance]) -> Array:
    """The global minimum of χ² in `SEARCH_RANGE`: bracketed on a grid, then Newton's method inside the bracket."""
    grid, spacing = np.linspace(*SEARCH_RANGE, _GRID_POINTS, retstep=True)
    m = grid[np.argmin([chi_square(balances, float(point)) for point in grid], axis=0)]
    low, high = np.maximum(m - spacing, SEARCH_RANGE[0]), np.minimum(m + spacing, SEARCH_RANGE[1])
    for _ in range(_MOST_STEPS):
        slope, curvature = _slope_and_curvature(balances, m)
        low, high = np.where(slope < 0, m, low), np.where(slope > 0, m, high)
        newton = m - slope / curvature
        previous, m = m, np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
        if not (np.abs(m - previous) > _TOLERANCE).any():
            break
    return np.asarray(m)


def fossil_carbon_share(m: Array, biogenic_carbon: Array, fossil_carbon: Array) -> Array:
    """The fossil share of the organic carbon in kg/kg (Schwarzböck et al. 2017, section 2.1).

    `m` is the fossil mass share in kg/kg. The end members' carbon contents are in one unit.

    >>> fossil_carbon_share(0.5, 500.0, 750.0)
    0.6
    """
    return m * fossil_carbon / ((1 - m) * biogenic_carbon + m * fossil_carbon)


def with_carbonate(organic_share: Array, carbonate_share: Array) -> Array:
    """The fossil share of all carbon, from that of the organic carbon and the share that is in carbonate, in kg/kg.

    Carbonate counts as fossil (Regulation (EU) 2018/2066).

    >>> with_carbonate(0.5, 0.1)
    0.55
    """
    return organic_share + (1 - organic_share) * carbonate_share
