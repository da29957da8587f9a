"""Sums over samples. Common errors add up, independent ones add in quadrature, and no matrix spans the samples."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from fossilshare.engine.uncertainty.propagation import ErrorSource, Uncertain
from fossilshare.model.arrays import Array, Indices


class Sums:
    """Named amounts, summed for each of several groups. The sums keep their covariance, so ratios come out right."""

    def __init__(self, names: Sequence[str], groups: int) -> None:
        self._positions = {name: position for position, name in enumerate(names)}
        self._values = np.zeros((groups, len(names)))
        self._common: dict[ErrorSource, Array] = {}
        self._covariances: dict[str, Array] = {}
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
        for source in dict.fromkeys(source for amount in amounts.values() for source in amount.parts):
            present = {name: amount.parts[source] for name, amount in amounts.items() if source in amount.parts}
            self._add_source(source, self._side_by_side(present, len(groups)), members)

    def totals(self) -> dict[str, Uncertain]:
        """Each sum, with a row for each group. Different groups' independent errors are not to be combined again."""
        parts = dict(self._common)
        for label, covariance in self._covariances.items():
            # Scaling to correlations keeps small sums accurate beside large ones.
            scale = np.sqrt(np.einsum("gii->gi", covariance))
            safe = np.where(scale > 0, scale, 1.0)
            variances, directions = np.linalg.eigh(covariance / safe[:, :, None] / safe[:, None, :])
            factors = scale[:, :, None] * directions * np.sqrt(np.maximum(variances, 0))[:, None, :]
            parts |= {
                ErrorSource(label, False, "", number): factors[:, :, number] for number in self._positions.values()
            }
        return {
            name: Uncertain(self._values[:, position], {source: part[:, position] for source, part in parts.items()})
            for name, position in self._positions.items()
        }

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
            total[group] += parts[rows].sum(axis=0) if source.common else parts[rows].T @ parts[rows]
