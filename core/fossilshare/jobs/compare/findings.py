"""Everything that looks wrong in a sample's own values, whether or not a method uses them."""

from __future__ import annotations

import numpy as np

from fossilshare.engine.calculation import Calculation
from fossilshare.engine.notes import flags_of
from fossilshare.engine.unavailable import Unavailable, Unsettled, Unusable
from fossilshare.model.arrays import Mask
from fossilshare.model.catalogue import Catalogue, fits
from fossilshare.model.method import Flag
from fossilshare.model.notes import Level, Note


def _idle(calculation: Calculation) -> Mask:
    """Where nothing is burnt, readings are expected to look odd."""
    try:
        return np.asarray(calculation.mass().value == 0)
    except Unavailable:
        return np.array([False])


def findings(calculation: Calculation, catalogue: Catalogue) -> dict[int, tuple[Note, ...]]:
    """Notes for each row of the table that has any."""
    block = calculation.block
    flags = [finding.flag for finding in calculation.findings]
    for given in block.tiers[0]:
        fitting = [each for each in catalogue.declarations(given.name) if fits(given.unit, each)]
        for declared in sorted(fitting, key=lambda each: each.basis is not given.basis)[:1]:
            try:
                amount = calculation.resolver.convert(given, declared).amount
            except Unavailable as problem:
                if isinstance(problem, Unusable) and not isinstance(problem, Unsettled):
                    flags.append(Flag(True, Level.FAILED, problem.message, kind=problem.kind))
            else:
                flags += [flag for flag in flags_of(amount) if flag.level is not Level.NOTE]
    found: dict[int, dict[Note, None]] = {}
    idle = _idle(calculation)
    for flag in flags:
        rows = np.logical_and(flag.rows, ~idle | (flag.level is Level.FAILED))
        for row in np.flatnonzero(np.broadcast_to(rows, len(block))).tolist():
            found.setdefault(int(block.rows[row]), {})[flag.note(row)] = None
    return {row: tuple(texts) for row, texts in found.items()}
