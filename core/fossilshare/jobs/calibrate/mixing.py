"""A Bayesian fit of two end members to samples whose fossil share is known.

A sample is y = (1 - m) b + m f, for all `PROPERTIES` at once. The end members of the fuel's material are the prior
for b and f, and each sample's own b and f scatter about the fuel's by a fraction of the material's spread.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from fossilshare.model.arrays import Array, Mask
from fossilshare.model.material import Material
from fossilshare.model.quantities import CARBON_SHARE, ENERGY_SHARE
from fossilshare.model.vocabulary.end_members import KINDS, PROPERTIES

# The evidence chooses among these (our grid): the scatter within the fuel, and the width of the prior, both as
# multiples of the material's spread. The wider prior lets an unusual fuel be what it is.
_SCATTERS = (0.15, 0.3, 0.5, 0.75, 1.0, 1.4)
_PRIOR_WIDTHS = (1.0, 2.0)
# The mass share follows from a carbon or energy share through the end members, so the fit is repeated.
_ROUNDS = 4
_UNMEASURED_VARIANCE = 1e12
_COUNT = len(PROPERTIES)
_SHARED_PROPERTY = {CARBON_SHARE: PROPERTIES.index("C"), ENERGY_SHARE: PROPERTIES.index("HHV")}


class Observations(NamedTuple):
    """A row for each sample."""

    quantity: str
    """Which share is known."""
    shares: Array
    """As fractions."""
    share_variances: Array
    properties: Array
    """Dry and ash-free, in the end members' units; NaN where not measured."""
    variances: Array

    @property
    def is_informative(self) -> Mask:
        """The samples that have carbon or a calorific value."""
        return np.asarray(np.isfinite(self.properties[:, list(_SHARED_PROPERTY.values())]).any(axis=1))

    def only(self, rows: Mask) -> Observations:
        return Observations(self.quantity, *(array[rows] for array in self[1:] if not isinstance(array, str)))


class EndMembers(NamedTuple):
    """The biogenic properties, then the fossil ones."""

    mean: Array
    covariance: Array
    """For one more sample of the fuel: the uncertainty of the fit and the scatter within the fuel."""
    evidence: float


def prior_of(material: Material) -> tuple[Array, Array]:
    """The mean and the covariance of the end members of a material that has them."""
    members = zip(KINDS, (material.biogenic, material.fossil), strict=True)
    (biogenic, of_biogenic), (fossil, of_fossil) = (member.statistics(kind) for kind, member in members if member)
    zero = np.zeros((_COUNT, _COUNT))
    return np.concatenate([biogenic, fossil]), np.block([[of_biogenic, zero], [zero, of_fossil]])


def _mass_shares(observed: Observations, mean: Array) -> Array:
    if (index := _SHARED_PROPERTY.get(observed.quantity)) is None:
        return observed.shares
    biogenic, fossil = mean[index], mean[_COUNT + index]
    return np.asarray(observed.shares * biogenic / (observed.shares * biogenic + (1 - observed.shares) * fossil))


def _posterior(
    observed: Observations, guess: Array, prior: tuple[Array, Array], scatter: float, width: float
) -> EndMembers:
    centre, spread = prior
    m = _mass_shares(observed, guess)[:, None, None]
    design = np.concatenate([(1 - m) * np.eye(_COUNT), m * np.eye(_COUNT)], axis=2)
    span = guess[_COUNT:] - guess[:_COUNT]
    measured = np.isfinite(observed.properties)
    noise = (
        scatter**2 * design @ spread @ design.transpose(0, 2, 1)
        + np.where(measured, observed.variances, _UNMEASURED_VARIANCE)[:, :, None] * np.eye(_COUNT)
        + observed.share_variances[:, None, None] * np.outer(span, span)
    )
    misfit = np.where(measured, observed.properties - design @ centre, 0.0)
    weight = np.linalg.inv(noise)
    precision = np.linalg.inv(width**2 * spread) + (design.transpose(0, 2, 1) @ weight @ design).sum(axis=0)
    pull = np.einsum("nij,nik,nk->j", design, weight, misfit)
    shift = np.linalg.solve(precision, pull)
    determinants = np.linalg.slogdet(noise)[1].sum() + np.linalg.slogdet(precision @ (width**2 * spread))[1]
    evidence = -0.5 * (np.einsum("ni,nij,nj->", misfit, weight, misfit) - pull @ shift + determinants)
    return EndMembers(np.maximum(centre + shift, 0), np.linalg.inv(precision) + scatter**2 * spread, float(evidence))


def fit(observed: Observations, prior: tuple[Array, Array]) -> EndMembers:
    """The posterior under the best-supported scatter and prior width."""
    best = EndMembers(*prior, -np.inf)
    for _ in range(_ROUNDS):
        fits = [_posterior(observed, best.mean, prior, *each) for each in itertools.product(_SCATTERS, _PRIOR_WIDTHS)]
        best = max(fits, key=lambda each: each.evidence)
    return best
