"""The carbon, oxygen and energy balances y = B b + F f, reconciled.

B and F are the tonnes of biogenic and fossil matter, b and f what a tonne of each gives, and y what the plant's
meters show. Three balances for two unknowns leave one degree of freedom. All of y, b and f are adjusted within their
uncertainties, by the least χ² that makes the balances hold.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fossilshare import Array

# Each pass shrinks the error by about the relative size of the adjustments. A fixed number keeps the result smooth.
_PASSES = 4
# It keeps inputs that are all called exact from dividing by zero: the heat then takes up the misfit.
_LEAST_HEAT_SPREAD = 1e-7

CARBON, OXYGEN, HEAT = range(3)


class Estimate(NamedTuple):
    """Carbon, oxygen and heat for each row, with the shape (3, rows), and their covariance, (3, 3, rows)."""

    value: Array
    covariance: Array

    def towards(self, direction: Array) -> Array:
        """The covariance times a vector."""
        return np.asarray(np.einsum("ijn,jn->in", self.covariance, direction))


class Reconciled(NamedTuple):
    """The solution, and the end members after adjustment."""

    biogenic_mass: Array
    fossil_mass: Array
    biogenic: Array
    fossil: Array
    chi_square: Array


def masses(observed: Array, biogenic: Array, fossil: Array) -> tuple[Array, Array]:
    """B and F from the carbon and oxygen balances alone."""
    determinant = biogenic[CARBON] * fossil[OXYGEN] - biogenic[OXYGEN] * fossil[CARBON]
    return (
        (observed[CARBON] * fossil[OXYGEN] - observed[OXYGEN] * fossil[CARBON]) / determinant,
        (observed[OXYGEN] * biogenic[CARBON] - observed[CARBON] * biogenic[OXYGEN]) / determinant,
    )


def _normal(first: Array, second: Array) -> Array:
    return np.array([first[i - 2] * second[i - 1] - first[i - 1] * second[i - 2] for i in range(3)])


def reconcile(observed: Estimate, biogenic: Estimate, fossil: Estimate) -> Reconciled:
    """Every mixture lies in the plane of b and f, so only the misfit along its normal has to be shared out."""
    b, f = biogenic.value, fossil.value
    mass_b, mass_f = masses(observed.value, b, f)
    for _ in range(_PASSES):
        normal = _normal(b, f)
        misfit = (normal * (observed.value - mass_b * biogenic.value - mass_f * fossil.value)).sum(axis=0)
        of_y, of_b, of_f = observed.towards(normal), mass_b * biogenic.towards(normal), mass_f * fossil.towards(normal)
        variance = (normal * (of_y + mass_b * of_b + mass_f * of_f)).sum(axis=0)
        pull = misfit / (variance + (_LEAST_HEAT_SPREAD * normal[HEAT] * observed.value[HEAT]) ** 2)
        b, f = biogenic.value + pull * of_b, fossil.value + pull * of_f
        mass_b, mass_f = masses(observed.value - pull * of_y, b, f)
    return Reconciled(mass_b, mass_f, b, f, pull * misfit)
