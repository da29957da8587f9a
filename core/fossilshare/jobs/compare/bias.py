"""How one method's results lie against another's, across samples."""

from __future__ import annotations

import math

import attrs
import numpy as np

from fossilshare.model.result_table import Series


@attrs.frozen
class Bias:
    """Of a method minus the reference, in the quantity's unit."""

    method: str
    reference: str
    quantity: str
    samples: int
    bias: float
    """The mean difference."""
    scatter: float | None
    """The standard deviation of the differences; None for a single sample."""
    rmse: float

    @property
    def standard_error(self) -> float | None:
        """Of the bias, from the scatter alone."""
        return None if self.scatter is None else self.scatter / math.sqrt(self.samples)


def bias(series: Series, reference: Series) -> Bias | None:
    """None if no sample has both results."""
    differences = series.values - reference.values
    differences = differences[np.isfinite(differences)]
    if not len(differences):
        return None
    scatter = float(differences.std(ddof=1)) if len(differences) > 1 else None
    mean, rmse = float(differences.mean()), float(np.sqrt(np.mean(differences**2)))
    return Bias(series.method, reference.method, series.quantity, len(differences), mean, scatter, rmse)
