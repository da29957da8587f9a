"""Everything that looks wrong in a sample's own values, whether or not a method uses them."""

from __future__ import annotations

import functools

import numpy as np

from fossilshare.engine.calculation import Calculation
from fossilshare.engine.inputs.lookup import Given
from fossilshare.engine.notes import flags_of
from fossilshare.engine.unavailable import Unavailable, Unsettled, Unusable
from fossilshare.model.arrays import Mask
from fossilshare.model.inputs import Input
from fossilshare.model.method import Flag
from fossilshare.model.notes import Level, Note
from fossilshare.model.vocabulary.catalogue import Catalogue, fits


def _idle(calculation: Calculation) -> Mask:
    """Where nothing is burnt, readings are expected to look odd."""
    try:
        return np.asarray(calculation.mass().value == 0)
    except Unavailable:
        return np.array([False])


def _flags_of_cells(calculation: Calculation, given: Given, declared: Input) -> list[Flag]:
    if given not in calculation.block.own([given.name]):
        return []
    try:
        amount = calculation.resolver.convert(given, declared).amount
    except Unavailable as why:
        is_fault = isinstance(why, Unusable) and not isinstance(why, Unsettled)
        return [Flag(True, Level.FAILED, why.note, kind=why.note().kind)] if is_fault else []
    return [flag for flag in flags_of(amount) if flag.level is not Level.NOTE]


def findings(calculation: Calculation, catalogue: Catalogue) -> dict[int, tuple[Note, ...]]:
    """Notes for each row of the table that has any."""
    flagged = [(calculation.block, [finding.flag for finding in calculation.findings])]
    for given in calculation.block.cell_states:
        fitting = [each for each in catalogue.declarations(given.name) if fits(given.unit, each)]
        for declared in sorted(fitting, key=lambda each: each.basis is not given.basis)[:1]:
            flagged += calculation.in_parts(functools.partial(_flags_of_cells, given=given, declared=declared))
    idle = {
        row
        for part, rows in calculation.in_parts(_idle)
        for row in part.rows[np.broadcast_to(rows, len(part))].tolist()
    }
    found: dict[int, dict[Note, None]] = {}
    for part, flags in flagged:
        for flag in flags:
            for position in np.flatnonzero(np.broadcast_to(flag.rows, len(part))).tolist():
                if (row := int(part.rows[position])) not in idle or flag.level is Level.FAILED:
                    found.setdefault(row, {})[flag.note(position)] = None
    return {row: tuple(notes) for row, notes in found.items()}
