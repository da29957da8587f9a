"""The consensus of several methods on one quantity, for the rows of a block."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import attrs
import numpy as np

from fossilshare.engine.consensus import least_squares
from fossilshare.engine.inputs.cells import UsedValue
from fossilshare.engine.unavailable import Missing, give_up
from fossilshare.engine.uncertainty.propagation import ErrorSource, Uncertain, chained, covariance
from fossilshare.model.arrays import Array, Mask
from fossilshare.model.method import Flag, Method, Role
from fossilshare.model.notes import Level

SIGNIFICANCE = 0.05
"""Methods disagree if a χ² as large as theirs has less than this probability."""

# A method with less weight than this does not pass its warnings on.
_NOTABLE_WEIGHT = 0.05
WIDENING = "disagreement between methods"


@attrs.frozen(eq=False)
class Member:
    """One method's result."""

    method: Method
    amount: Uncertain
    measured: Uncertain
    """The method's own result from which `amount` is derived, or `amount` itself."""
    causes: Sequence[Flag]
    present: Mask
    """The rows in which the method has this result. In the others its amounts are zero."""


def flagged(amount: Uncertain, level: Level, size: int) -> Mask:
    """The rows in which an amount carries a flag of this level."""
    masks = [item.rows for item in amount.lineage if isinstance(item, Flag) and item.level is level]
    return functools.reduce(np.logical_or, masks, np.zeros(size, bool))


class Pool:
    """Several results for the same thing. Raises `Missing` if none of them can be used."""

    def __init__(self, members: Sequence[Member], size: int) -> None:
        self.members = members
        if not members:
            raise Missing(reason="no method gave a result")
        self.values = np.column_stack([np.broadcast_to(member.amount.value, size) for member in members])
        self.covariance = np.empty((size, len(members), len(members)))
        for i, first in enumerate(members):
            for j, second in enumerate(members[: i + 1]):
                self.covariance[:, i, j] = self.covariance[:, j, i] = covariance(first.amount, second.amount)
        self.eligible = self._eligible()
        give_up(~self.eligible.any(axis=1), Missing(reason="no valid measurement to rest on"))
        self.active = least_squares.without_repeats(self.values, self.covariance, self.eligible)
        self.weights = least_squares.weights(self.covariance, self.active)
        self.chi_square, self.probability = least_squares.consistency(self.values, self.covariance, self.active)
        self.disagree = self.probability < SIGNIFICANCE

    def _eligible(self) -> Mask:
        roles = np.array([member.method.role for member in self.members])
        invalid = np.column_stack([flagged(member.amount, Level.INVALID, len(self.values)) for member in self.members])
        present = np.column_stack([member.present for member in self.members])
        eligible: Mask = present & ~invalid & (roles != Role.CONVENTION)
        # Estimates yield to measurements, and a result that claims no uncertainty must not take all the weight.
        uncertain = [np.broadcast_to(member.measured.uncertainty > 0, len(self.values)) for member in self.members]
        for preferred in (roles != Role.ESTIMATE, np.column_stack(uncertain)):
            eligible = np.where((eligible & preferred).any(axis=1, keepdims=True), eligible & preferred, eligible)
        return eligible

    @functools.cached_property
    def widening(self) -> Array:
        """Birge's ratio sqrt(χ² / degrees of freedom) where the methods disagree, else 1."""
        return np.where(self.disagree, np.sqrt(self.chi_square / np.maximum(self.active.sum(axis=1) - 1, 1)), 1.0)

    def mean(self, quantity: str) -> tuple[Uncertain, Uncertain]:
        """The weighted mean, and an error of zero mean that widens it to the honest interval."""
        used = [(m.amount, weight) for m, weight in zip(self.members, self.weights.T, strict=True) if weight.any()]
        mean = chained((self.values * self.weights).sum(axis=1), used)
        inherited: list[object] = []
        for amount, weight in used:
            for item in amount.lineage:
                if isinstance(item, UsedValue):
                    inherited.append(item if weight.all() else attrs.evolve(item, rows=item.rows & (weight > 0)))
                elif isinstance(item, Flag) and item.level is Level.WARNING:
                    inherited.append(attrs.evolve(item, rows=np.logical_and(item.rows, weight > _NOTABLE_WEIGHT)))
        honest = least_squares.variance_of_mean(self.covariance, self.weights) * self.widening**2
        extra = np.sqrt(np.where(honest > (own := covariance(mean, mean)) * (1 + 1e-9), honest - own, 0.0))
        # A disagreement is rarely chance, so it counts as common to all samples.
        widening = Uncertain(0.0, {ErrorSource(WIDENING, True, quantity): extra} if extra.any() else None)
        return Uncertain(mean.value, mean.parts, inherited), widening

    @functools.cached_property
    def odd_one(self) -> Array:
        """For each row, the index of the only method without which the others agree; NaN where that cannot be told."""
        odd = np.full(len(self.values), np.nan)
        rows = np.flatnonzero(self.disagree & (self.active.sum(axis=1) > 2))
        if len(rows):
            chances = np.zeros((len(rows), len(self.members)))
            for index in range(len(self.members)):
                others = self.active[rows] & (np.arange(len(self.members)) != index)
                chances[:, index] = least_squares.consistency(self.values[rows], self.covariance[rows], others)[1]
            restoring = chances >= SIGNIFICANCE
            odd[rows] = np.where(restoring.sum(axis=1) == 1, restoring.argmax(axis=1), np.nan)
        return odd
