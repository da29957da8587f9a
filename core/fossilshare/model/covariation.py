"""Shared values whose errors move together."""

import attrs
import numpy as np

from fossilshare.model.arrays import Array


@attrs.frozen
class Covariation:
    """A value's error is its uncertainty times `loadings` times independent standard normal errors.

    All values with this `label` and the same owner share those errors. The squares of the loadings sum to 1.
    """

    label: str
    loadings: tuple[float, ...]


def covarying(label: str, covariance: Array) -> list[Covariation]:
    """One for each row of a covariance matrix, from its Cholesky factor."""
    factor = np.linalg.cholesky(covariance) / np.sqrt(np.diag(covariance))[:, None]
    return [Covariation(label, tuple(row[: index + 1].tolist())) for index, row in enumerate(factor)]
