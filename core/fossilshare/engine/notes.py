"""From an amount's lineage to the status and notes of each row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from fossilshare.engine.inputs.cells import readings
from fossilshare.engine.outcomes import Outcome
from fossilshare.engine.unavailable import Missing, Unusable
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.model.arrays import Indices
from fossilshare.model.method import Flag
from fossilshare.model.notes import ASSUMED, OUTSIDE_VALIDITY, TYPICAL_UNCERTAINTY, Level, Note
from fossilshare.model.result_table import Metadata
from fossilshare.model.results import Status

_FROM_ONE_SOURCE = 3
_WARNS = (Level.INVALID, Level.WARNING)
_INVALID = Note("outside its validity, not in the consensus", OUTSIDE_VALIDITY)


def flags_of(amount: Uncertain) -> list[Flag]:
    """Those that apply to any row, warnings first."""
    flags = [item for item in amount.lineage if isinstance(item, Flag) and np.any(item.rows)]
    return sorted(flags, key=lambda flag: flag.level not in _WARNS)


def _listing(start: str, kind: str, names: Iterable[str]) -> list[Note]:
    distinct = list(dict.fromkeys(filter(None, names)))
    return [Note(f"{start}: {', '.join(distinct)}", kind, names=distinct)] if distinct else []


def assumptions(amount: Uncertain) -> list[Note]:
    """Notes that name the defaults and the typical uncertainties behind an amount."""
    used = readings(amount)
    assumed = {reading.given.assumption: reading.given.owner for reading in used if reading.given.assumption}
    counts = Counter(assumed.values())
    # Many defaults from one source are named by that source. Commas would read as the end of a name.
    names = (name if counts[owner] < _FROM_ONE_SOURCE else f"defaults ({owner})" for name, owner in assumed.items())
    return [
        *_listing("assumed", ASSUMED, (name.replace(",", "") for name in names)),
        *_listing(
            "typical uncertainty assumed",
            TYPICAL_UNCERTAINTY,
            (reading.given.name for reading in used if reading.assumed),
        ),
    ]


def _alike(flags: Sequence[Flag], size: int) -> tuple[Indices, Indices]:
    """One row of each kind, and every row's kind. A row with words of its own is a kind by itself."""
    kinds = np.zeros(size, np.intp)
    if size == 1:
        return kinds, kinds
    for flag in flags:
        if callable(flag.text):
            kinds = np.where(flag.rows, -1 - np.arange(size), kinds)
        elif not np.all(flag.rows):
            kinds = np.unique(2 * kinds + flag.rows, return_inverse=True)[1]
    _, examples, kinds = np.unique(kinds, return_index=True, return_inverse=True)
    return examples, kinds


def metadata_of(outcome: Outcome, size: int) -> tuple[list[Metadata], Indices]:
    """The distinct metadata of a block's rows, and each row's position among them."""
    amount, origin, unit = outcome.amount, outcome.origin, outcome.unit
    if isinstance(amount, Missing):
        return [Metadata(Status.SKIPPED, origin, unit, (amount.note(),))], np.zeros(size, np.intp)
    if isinstance(amount, Unusable):
        return [Metadata(Status.FAILED, origin, unit, (amount.note(row),)) for row in range(size)], np.arange(size)
    assert isinstance(amount, Uncertain)
    flags = flags_of(amount)
    masks = [np.broadcast_to(flag.rows, size) for flag in flags]
    inputs = tuple(dict.fromkeys(reading.given.name for reading in readings(amount)))
    assumed = [] if outcome.is_diagnostic else assumptions(amount)
    examples, kinds = _alike(flags, size)
    found = []
    for row in examples.tolist():
        notes = [flag.note(row) for flag, mask in zip(flags, masks, strict=True) if mask[row]]
        status = Status.WARNING if any(note.is_warning for note in notes) else Status.OK
        if any(note.level is Level.INVALID for note in notes):
            notes.append(_INVALID)
        found.append(Metadata(status, origin, unit, tuple(dict.fromkeys([*notes, *assumed])), inputs))
    return found, kinds
