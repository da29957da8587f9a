"""Sums over samples. Common errors add up, independent ones add in quadrature, and no matrix spans the samples."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from fossilshare.engine.uncertainty.propagation import ErrorSource, Uncertain
from fossilshare.model.arrays import Array, Indices

# Degrees of freedom that widen an interval by about 1 %.
_AS_GOOD_AS_INFINITE = 100


class Sums:
    """Named amounts, summed for each of several groups. The sums keep their covariance, so ratios come out right."""

    def __init__(self, names: Sequence[str], groups: int) -> None:
        self._positions = {name: position for position, name in enumerate(names)}
        self._values = np.zeros((groups, len(names)))
        self._common: dict[ErrorSource, Array] = {}
        self._covariances: dict[str, Array] = {}
        self._denominators: dict[str, Array] = {}
        """For each label, the sum of variance² / degrees of freedom over its rows (Welch and Satterthwaite)."""
        self.counts = {name: np.zeros(groups, np.intp) for name in names}
        """How many rows went into each sum. Where it is zero, the sum is no zero but missing."""

    def add(self, groups: Indices, amounts: Mapping[str, Uncertain]) -> None:
        """Add a block; `groups` has each row's group, or -1 to leave the row out. Absent names add nothing."""
        members = {int(group): np.flatnonzero(groups == group) for group in np.unique(groups[groups >= 0])}
        values = self._side_by_side({name: amount.value for name, amount in amounts.items()}, len(groups))
        for group, rows in members.items():
            self._values[group] += values[rows].sum(axis=0)
            for name in amounts:
                self.counts[name][group] += len(rows)
        estimates: dict[ErrorSource, Array | float] = {}
        for source in dict.fromkeys(source for amount in amounts.values() for source in amount.parts):
            present = {name: amount.parts[source] for name, amount in amounts.items() if source in amount.parts}
            parts = self._side_by_side(present, len(groups))
            self._add_source(source, parts, members)
            if not source.common and source.degrees_of_freedom < math.inf:
                estimate = source._replace(number=0)
                estimates[estimate] = estimates.get(estimate, 0.0) + parts**2
        for source, variances in estimates.items():
            denominators = self._denominators.setdefault(source.label, np.zeros(self._values.shape))
            np.add.at(denominators, groups[groups >= 0], np.square(variances)[groups >= 0] / source.degrees_of_freedom)

    def totals(self) -> dict[str, Uncertain]:
        """Each sum, with a row for each group. Different groups' independent errors are not to be combined again."""
        parts = dict(self._common)
        for label, covariance in self._covariances.items():
            # Scaling to correlations keeps small sums accurate beside large ones.
            scale = np.sqrt(np.einsum("gii->gi", covariance))
            safe = np.where(scale > 0, scale, 1.0)
            variances, directions = np.linalg.eigh(covariance / safe[:, :, None] / safe[:, None, :])
            factors = scale[:, :, None] * directions * np.sqrt(np.maximum(variances, 0))[:, None, :]
            freedom = self._degrees_of_freedom(label, scale)
            for each in np.unique(freedom).tolist():
                for number in self._positions.values():
                    parts[ErrorSource(label, False, "", number, each)] = (
                        factors[:, :, number] * (freedom == each)[:, None]
                    )
        return {
            name: Uncertain(self._values[:, position], {source: part[:, position] for source, part in parts.items()})
            for name, position in self._positions.items()
        }

    def _degrees_of_freedom(self, label: str, uncertainties: Array) -> Array:
        """For each group, the fewest that any of its sums has, rounded down as in JCGM 100, G.4.1."""
        denominators = self._denominators.get(label, np.zeros(self._values.shape))
        with np.errstate(all="ignore"):
            fewest = np.where(denominators > 0, uncertainties**4 / denominators, math.inf).min(axis=1)
        return np.where(fewest < _AS_GOOD_AS_INFINITE, np.floor(fewest + 1e-9), math.inf)

    def _side_by_side(self, arrays: Mapping[str, Array], size: int) -> Array:
        matrix = np.zeros((size, len(self._positions)))
        for name, array in arrays.items():
            matrix[:, self._positions[name]] = array
        return matrix

    def _add_source(self, source: ErrorSource, parts: Array, members: Mapping[int, Indices]) -> None:
        groups, count = self._values.shape
        if source.common:
            total = self._common.setdefault(source, np.zeros((groups, count)))
        else:
            total = self._covariances.setdefault(source.label, np.zeros((groups, count, count)))
        for group, rows in members.items():
            own = parts.take(rows, axis=0)
            total[group] += np.einsum("ri->i", own) if source.common else own.T @ own
