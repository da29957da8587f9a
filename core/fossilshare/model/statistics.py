"""The few distribution functions that we need. Importing scipy's would double the start-up time."""

import math

import numpy as np
from numpy.typing import ArrayLike

from fossilshare.model.arrays import Array
from fossilshare.model.constants import COVERAGE_FACTOR

# Our fit of ν ln(t / z) as a polynomial in 1 / ν. The tests hold it within 0.01 % of scipy.
_STUDENT_FIT = (0.00061, 0.10384, -0.32605, 0.17508, 0.7053, 1.21042)

_erfc = np.frompyfunc(math.erfc, 1, 1)


def chi_square_probability(chi_square: ArrayLike, degrees_of_freedom: ArrayLike) -> Array:
    """The chance of a χ² at least this large, for whole degrees of freedom (Abramowitz and Stegun 26.4.4, 26.4.5).

    With no degree of freedom nothing can disagree, and the chance is 1.
    """
    half, freedom = np.broadcast_arrays(np.clip(np.asarray(chi_square, float), 0, 1e6) / 2, degrees_of_freedom)
    odd = freedom % 2 == 1
    probability = np.zeros(half.shape)
    probability[odd] = _erfc(np.sqrt(half[odd]))
    term = np.exp(-half) * np.where(odd, 2 * np.sqrt(half / math.pi), 1.0)
    for step in range(int(freedom.max(initial=0)) // 2):
        probability += np.where(step < freedom // 2, term, 0.0)
        term = term * half / (step + 1 + odd / 2)
    return np.where(freedom > 0, np.minimum(probability, 1.0), 1.0)


def student_probability(t: float, degrees_of_freedom: int) -> float:
    """The chance of a Student's t at least this far from zero (Abramowitz and Stegun 26.7.3, 26.7.4).

    >>> round(student_probability(4.303, 2), 3)
    0.05
    """
    angle = math.atan(abs(t) / math.sqrt(degrees_of_freedom))
    odd = degrees_of_freedom % 2
    total, term = 0.0, math.cos(angle) if odd else 1.0
    for power in range(odd, degrees_of_freedom - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    inside = 2 / math.pi * (angle + math.sin(angle) * total) if odd else math.sin(angle) * total
    return max(1 - inside, 0.0)


def student_factor(degrees_of_freedom: float) -> float:
    """How much wider Student's 95 % interval is than the normal one, for any degrees of freedom from 1 to infinity.

    >>> round(1.96 * student_factor(2), 2)
    4.3
    """
    inverse = 1 / max(degrees_of_freedom, 1)
    return math.exp(inverse * float(np.polyval(_STUDENT_FIT, inverse)))


def degrees_of_freedom_for(factors: Array) -> Array:
    """The inverse of `student_factor`; infinite for a factor of 1 or less."""
    inverses = np.linspace(0, 1, 201)
    with np.errstate(divide="ignore"):
        return 1 / np.interp(np.log(factors), inverses * np.polyval(_STUDENT_FIT, inverses), inverses)


def half_width(uncertainty: float, degrees_of_freedom: float | None = None) -> float:
    """Half of the 95 % interval that goes with a standard uncertainty (JCGM 100, G.3); normal by default."""
    return COVERAGE_FACTOR * uncertainty * (student_factor(degrees_of_freedom) if degrees_of_freedom else 1.0)
