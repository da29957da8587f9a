"""From an amount's lineage to the status and notes of each row."""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import TypeVar

import numpy as np

from fossilshare.engine.inputs.cells import UsedValue
from fossilshare.engine.outcomes import Outcome
from fossilshare.engine.unavailable import Missing
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.model.arrays import Indices, Mask
from fossilshare.model.method import Flag
from fossilshare.model.notes import ASSUMED, OUTSIDE_VALIDITY, TYPICAL_UNCERTAINTY, Level, Note
from fossilshare.model.result_table import Metadata
from fossilshare.model.results import Status

K = TypeVar("K", str, tuple[str, str])

_FROM_ONE_SOURCE = 3
_WARNS = (Level.INVALID, Level.WARNING)
_INVALID = Note("outside its validity, not in the consensus", OUTSIDE_VALIDITY)


def flags_of(amount: Uncertain) -> list[Flag]:
    """Those that apply to any row, warnings first."""
    flags = [item for item in amount.lineage if isinstance(item, Flag) and item.applies]
    return sorted(flags, key=lambda flag: flag.level not in _WARNS)


def _listing(start: str, kind: str, names: Iterable[str]) -> tuple[Note, ...]:
    # In a fixed order, so that a sample's notes do not depend on the way in which its block was split.
    distinct = sorted(set(names), key=lambda name: (name.casefold(), name))
    return (Note(f"{start}: {', '.join(distinct)}", kind, names=distinct),) if distinct else ()


@functools.lru_cache(maxsize=4096)
def _assumed(defaults: tuple[tuple[str, str], ...]) -> tuple[Note, ...]:
    """From the name and the source of each default."""
    counts = Counter(source for _, source in defaults)
    # Many defaults from one source are named by that source. Commas would read as the end of a name.
    names = (name if counts[source] < _FROM_ONE_SOURCE else f"defaults ({source})" for name, source in defaults)
    return _listing("assumed", ASSUMED, (name.replace(",", "") for name in names))


@functools.lru_cache(maxsize=4096)
def _typical(names: tuple[str, ...]) -> tuple[Note, ...]:
    return _listing("typical uncertainty assumed", TYPICAL_UNCERTAINTY, names)


def _by_key(keyed: Iterable[tuple[K, Mask]]) -> dict[K, Mask]:
    """The rows of each key, in the order of the keys."""
    found: dict[K, Mask] = {}
    for key, rows in keyed:
        found[key] = found[key] | rows if key in found and found[key] is not rows else rows
    return dict(sorted(found.items()))


def _used(amount: Uncertain) -> tuple[dict[str, Mask], dict[tuple[str, str], Mask], dict[str, Mask]]:
    """The rows that use each input, each default and each typical uncertainty."""
    used = [item for item in amount.lineage if isinstance(item, UsedValue)]
    defaults = {each.given.assumption: each.given.owner for each in used}
    return (
        _by_key((each.given.name, each.rows) for each in used),
        _by_key(((name, defaults[name]), each.rows) for each in used if (name := each.given.assumption)),
        _by_key((each.given.name, each.rows) for each in used if each.assumed),
    )


def assumptions(amount: Uncertain) -> list[Note]:
    """Notes that name the defaults and the typical uncertainties behind an amount, in any of its rows."""
    _, defaults, typical = _used(amount)
    return [*_assumed(tuple(defaults)), *_typical(tuple(typical))]


def _alike(masks: Sequence[Mask], apart: Sequence[Mask], size: int) -> tuple[Indices, Indices, list[list[bool]]]:
    """One row of each kind, every row's kind, and which masks hold for each kind. Rows `apart` are a kind each."""
    if all(len(mask) == 1 for mask in masks) and not apart:
        return np.zeros(1, np.intp), np.zeros(size, np.intp), [[bool(mask[0]) for mask in masks]]
    table = np.empty((len(masks), size), bool)
    for line, mask in zip(table, masks, strict=True):
        line[:] = mask
    own_words = functools.reduce(np.logical_or, apart, np.zeros(size, bool))
    numbers = np.where(own_words, np.arange(1, size + 1), 0).astype(np.uint32)[:, None].view(np.uint8)
    keys = np.ascontiguousarray(
        np.hstack([numbers, np.packbits(table[table.any(axis=1) != table.all(axis=1)], axis=0).T])
    )
    _, examples, kinds = np.unique(keys.view(f"V{keys.shape[1]}")[:, 0], return_index=True, return_inverse=True)
    return examples, kinds, table[:, examples].T.tolist()


def metadata_of(outcome: Outcome, size: int) -> tuple[list[Metadata], Indices]:
    """The distinct metadata of a block's rows, and each row's position among them."""
    amount, origin, unit = outcome.amount, outcome.origin, outcome.unit
    if isinstance(amount, Missing):
        return [Metadata(Status.SKIPPED, origin, unit, (amount.note(),))], np.zeros(size, np.intp)
    if not isinstance(amount, Uncertain):
        return [Metadata(Status.FAILED, origin, unit, (amount.note(row),)) for row in range(size)], np.arange(size)
    flags, (inputs, defaults, typical) = flags_of(amount), _used(amount)
    if outcome.is_diagnostic:
        defaults, typical = {}, {}
    flagged = [np.atleast_1d(flag.rows) for flag in flags]
    with_own_words = [rows for flag, rows in zip(flags, flagged, strict=True) if callable(flag.text)]
    examples, kinds, holding = _alike(
        [*flagged, *inputs.values(), *defaults.values(), *typical.values()], with_own_words, size
    )
    found = []
    for row, holds in zip(examples.tolist(), map(iter, holding), strict=True):
        notes = [flag.note(row) for flag in compress(flags, holds)]
        status = Status.WARNING if any(note.is_warning for note in notes) else Status.OK
        if any(note.level is Level.INVALID for note in notes):
            notes.append(_INVALID)
        names = tuple(compress(inputs, holds))
        notes += (*_assumed(tuple(compress(defaults, holds))), *_typical(tuple(compress(typical, holds))))
        found.append(Metadata(status, origin, unit, tuple(dict.fromkeys(notes)), names))
    return found, kinds
