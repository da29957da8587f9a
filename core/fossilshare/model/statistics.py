"""The two distribution functions that we need. Importing scipy's would double the start-up time."""

import math

import numpy as np
from numpy.typing import ArrayLike

from fossilshare.model.arrays import Array
from fossilshare.model.constants import COVERAGE_FACTOR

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


def student_factor(degrees_of_freedom: int) -> float:
    """How much wider Student's 95 % interval is than the normal one (Abramowitz and Stegun 26.7.5)."""
    if degrees_of_freedom == 1:
        # The series fails here, where the distribution is Cauchy's.
        return math.tan(0.475 * math.pi) / COVERAGE_FACTOR
    polynomials = ([1], [1, 1], [5, 16, 3], [3, 19, 17, -15], [79, 776, 1482, -1920, -945])
    terms = zip(polynomials, (1, 4, 96, 384, 92160), strict=True)
    z2 = COVERAGE_FACTOR**2
    return float(sum(np.polyval(each, z2) / by / degrees_of_freedom**power for power, (each, by) in enumerate(terms)))
