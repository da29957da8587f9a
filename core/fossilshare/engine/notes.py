"""From an amount's lineage to the status and notes of each row."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from fossilshare.engine.inputs.cells import readings
from fossilshare.engine.outcomes import Outcome
from fossilshare.engine.unavailable import Missing, Unusable
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.model.arrays import Indices
from fossilshare.model.method import Flag, Level
from fossilshare.model.result_table import Remark
from fossilshare.model.results import OUTSIDE_VALIDITY, Status

ASSUMED = "assumed: "
TYPICAL = "typical uncertainty assumed: "
_FROM_ONE_SOURCE = 3
_FIGURES = re.compile(r"(?<![\w.])[-+]?\d+(\.\d+)?(e[-+]?\d+)?\b")
_WARNS = (Level.INVALID, Level.WARNING)


def text_of(text: str | Callable[[int], str], row: int) -> str:
    """A flag's or a failure's words for one row of its block."""
    return text if isinstance(text, str) else text(row)


def first_text(flag: Flag) -> str:
    """Its words for the first row that it applies to."""
    return text_of(flag.text, int(np.argmax(flag.rows)))


def kind_of(note: str) -> str:
    """What notes share that differ only in their figures."""
    return _FIGURES.sub("#", note)


def flags_of(amount: Uncertain) -> list[Flag]:
    """Those that apply to any row, warnings first."""
    flags = [item for item in amount.lineage if isinstance(item, Flag) and np.any(item.rows)]
    return sorted(flags, key=lambda flag: flag.level not in _WARNS)


def _listed(prefix: str, names: Iterable[str]) -> list[str]:
    text = ", ".join(dict.fromkeys(filter(None, names)))
    return [prefix + text] if text else []


def assumptions(amount: Uncertain) -> list[str]:
    """Notes that name the defaults and the typical uncertainties behind an amount."""
    used = readings(amount)
    assumed = {reading.given.assumption: reading.given.owner for reading in used if reading.given.assumption}
    counts = Counter(assumed.values())
    # Many defaults from one source are named by that source. Commas would read as the end of a name.
    names = (name if counts[owner] < _FROM_ONE_SOURCE else f"defaults ({owner})" for name, owner in assumed.items())
    return [
        *_listed(ASSUMED, (name.replace(",", "") for name in names)),
        *_listed(TYPICAL, (reading.given.name for reading in used if reading.assumed)),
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


def remarks(outcome: Outcome, size: int) -> tuple[list[Remark], Indices]:
    """The distinct remarks of a block's rows, and each row's position among them."""
    amount, origin, unit = outcome.amount, outcome.origin, outcome.unit
    if isinstance(amount, Missing):
        return [Remark(Status.SKIPPED, origin, unit, (amount.reason,))], np.zeros(size, np.intp)
    if isinstance(amount, Unusable):
        messages = ((text_of(amount.message, row),) for row in range(size))
        failed = [Remark(Status.FAILED, origin, unit, message, troubles=message) for message in messages]
        return failed, np.arange(size)
    assert isinstance(amount, Uncertain)
    flags = flags_of(amount)
    masks = [np.broadcast_to(flag.rows, size) for flag in flags]
    inputs = tuple(dict.fromkeys(reading.given.name for reading in readings(amount)))
    assumed = [] if outcome.is_diagnostic else assumptions(amount)
    examples, kinds = _alike(flags, size)
    found = []
    for row in examples.tolist():
        raised = [flag for flag, mask in zip(flags, masks, strict=True) if mask[row]]
        notes = [text_of(flag.text, row) for flag in raised]
        troubles = tuple(note for note, flag in zip(notes, raised, strict=True) if flag.level in _WARNS)
        notes += [OUTSIDE_VALIDITY] * any(flag.level is Level.INVALID for flag in raised)
        status = Status.WARNING if troubles else Status.OK
        found.append(Remark(status, origin, unit, tuple(dict.fromkeys([*notes, *assumed])), inputs, troubles))
    return found, kinds
