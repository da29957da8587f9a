"""The samples of one fuel that have a reference result, gathered for a calibration."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fossilshare.engine.calculation import Calculation, results_of
from fossilshare.engine.consensus.pool import flagged
from fossilshare.engine.inputs.conversion import standard
from fossilshare.engine.notes import flags_of
from fossilshare.engine.study import Study
from fossilshare.engine.unavailable import Unavailable
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.jobs.calibrate.mixing import Observations
from fossilshare.model.arrays import Array, Indices, Mask
from fossilshare.model.basis import Basis
from fossilshare.model.method import Method
from fossilshare.model.notes import Level
from fossilshare.model.quantities import CARBON_SHARE, SHARES
from fossilshare.model.vocabulary.end_members import END_MEMBER_INPUTS, PROPERTIES

MOST_FOLDS = 30
"""Up to this many samples, each is left out by itself; more are left out in this many groups."""


class References(NamedTuple):
    """The usable samples."""

    method: str
    rows: Indices
    observed: Observations
    common_uncertainty: float
    """Of the reference's share in points: the part that its samples share, which no fit can reveal."""
    typical_uncertainty: float
    """Of its fossil carbon share, by which references are ranked."""
    warnings: list[str]
    """Those of its results, such as an assumed 14C reference: the fit inherits whatever is wrong there."""

    def only(self, kept: Mask) -> References:
        return self._replace(rows=self.rows[kept], observed=self.observed.only(kept))


def folds_of(count: int) -> Indices:
    """The group in which each of so many samples is left out."""
    return np.arange(count) % MOST_FOLDS


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def per_row(study: Study, rows: Indices, width: int, figures: Callable[[Calculation], list[Array]]) -> Array:
    """`width` figures for each of these sorted rows; NaN where they are unavailable."""

    def work(calculation: Calculation) -> tuple[Indices, list[Array]]:
        try:
            return calculation.block.rows, figures(calculation)
        except Unavailable:
            return calculation.block.rows, []

    table = np.full((width, len(rows)), np.nan)
    for done, columns in study.each_block(work, study.plan(), rows):
        for position, column in enumerate(columns):
            table[position, np.searchsorted(rows, done)] = column
    return table


def shares_by(study: Study, rows: Indices, method: str, quantity: str) -> Array:
    """In %, whether valid or not: a method may be invalid only for want of a calibration."""
    return np.asarray(per_row(study, rows, 1, lambda calculation: [calculation.amount(method, quantity).value])[0])


def _valid(amount: Uncertain, size: int) -> Array:
    return np.where(flagged(amount, Level.INVALID, size), np.nan, amount.value)


def _properties(calculation: Calculation) -> list[Array]:
    values, variances = [], []
    for name, like in zip(PROPERTIES, END_MEMBER_INPUTS, strict=False):
        try:
            amount = calculation.resolver(standard(name, like.unit, Basis.DAF))
        except Unavailable:
            amount = Uncertain(np.nan)
        values.append(_valid(amount, len(calculation.block)))
        variances.append(amount.uncertainty**2)
    return values + variances


def references(study: Study, rows: Indices, method: Method) -> References | None:
    """None if the method yields no share of its own."""
    if (quantity := next((share for share in SHARES if share in results_of(method)), None)) is None:
        return None

    warnings: dict[str, str] = {}

    def shares(calculation: Calculation) -> list[Array]:
        amount = calculation.amount(method.id, quantity)
        texts = (flag.note() for flag in flags_of(amount) if flag.level is Level.WARNING)
        warnings.update({text.kind: text for text in texts})
        common = sum((part**2 for source, part in amount.parts.items() if source.common), np.zeros(1))
        carbon = calculation.amount(method.id, CARBON_SHARE)
        return [_valid(amount, len(calculation.block)), amount.uncertainty**2 - common, common, carbon.uncertainty]

    share, own, common, typical = per_row(study, rows, 4, shares)
    properties, variances = (half.T for half in np.split(per_row(study, rows, 2 * len(PROPERTIES), _properties), 2))
    usable = np.isfinite(share)
    if not usable.any():
        return None
    observed = Observations(quantity, share / 100, np.maximum(own, 0) / 100**2, properties, variances).only(usable)
    uncertainties = float(np.sqrt(common[usable].mean())), float(np.median(typical[usable]))
    return References(method.id, rows[usable], observed, *uncertainties, list(warnings.values()))
