"""Work that is done once for a whole block, in as few pieces as its gaps allow, and then joined up again.

Each step of a calculation thus splits the rows only by what that step reads: a gap in a sorting column costs a method
that uses the elements nothing, and what is derived from a method's result does not depend on how it came about.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Generic, TypeAlias, TypeVar

import attrs
import numpy as np

from fossilshare.engine.block import Block
from fossilshare.engine.inputs.cells import UsedValue
from fossilshare.engine.unavailable import Missing, Unavailable, Unusable, same_in_all_rows
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.model.arrays import Array, Indices
from fossilshare.model.method import Flag

T = TypeVar("T")
Amounts: TypeAlias = Mapping[str, Uncertain]


@attrs.frozen(eq=False)
class Piece(Generic[T]):
    """What some rows of a whole block gave."""

    positions: Indices
    outcome: T | Unavailable


_all_positions = functools.lru_cache(maxsize=4)(np.arange)


def pieces_of(block: Block, work: Callable[[Block], T]) -> list[Piece[T]]:
    """Apply `work` to a whole block, in as many parts as it asks for."""

    def attempt(part: Block) -> T | Unavailable:
        try:
            return work(part)
        except Unavailable as why:
            return why

    done = block.in_parts(attempt)
    return [Piece(_all_positions(len(part)) if part.positions is None else part.positions, each) for part, each in done]


class Patchwork(Generic[T]):
    """Pieces that together cover a whole block. `cut` takes some of the rows out of what a piece gave."""

    def __init__(self, pieces: Sequence[Piece[T]], cut: Callable[[T, Indices], T]) -> None:
        self._pieces, self._cut = pieces, cut

    @functools.cached_property
    def _places(self) -> Indices:
        """For each row of the whole block, its piece and its row in that."""
        places = np.empty((2, sum(len(each.positions) for each in self._pieces)), np.intp)
        for number, piece in enumerate(self._pieces):
            places[0, piece.positions], places[1, piece.positions] = number, np.arange(len(piece.positions))
        return places

    def of(self, part: Block) -> T:
        """Raises `Unavailable` as the work did, or `Split` if the rows lie in several pieces."""
        if len(self._pieces) == 1:
            piece, rows = self._pieces[0], self._pieces[0].positions if part.positions is None else part.positions
        else:
            numbers, rows = self._places if part.positions is None else self._places[:, part.positions]
            piece = self._pieces[same_in_all_rows(numbers)]
        outcome = piece.outcome
        if isinstance(outcome, Unusable):
            raise type(outcome)(_in_rows(outcome.message, rows), outcome.kind)
        if isinstance(outcome, Unavailable):
            raise outcome.with_traceback(None)
        return outcome if len(rows) == len(piece.positions) else self._cut(outcome, rows)


def joined_alike(pieces: Sequence[Piece[Amounts]]) -> Patchwork[Amounts]:
    """Pieces with the same amounts become one, and so do those that lack the same inputs."""
    alike: dict[Hashable, list[Piece[Amounts]]] = {}
    for piece in pieces:
        outcome = piece.outcome
        key = (
            outcome.note()
            if isinstance(outcome, Missing)
            else piece
            if isinstance(outcome, Unavailable)
            else (*outcome,)
        )
        alike.setdefault(key, []).append(piece)
    return Patchwork([_joined(each) for each in alike.values()], _cut_amounts)


def joined_with_zeros(pieces: Sequence[Piece[Amounts]]) -> Patchwork[Amounts]:
    """All pieces become one. A row that lacks an amount has zero, without uncertainty or lineage, in its place."""
    filled = [Piece[Amounts](each.positions, {}) if isinstance(each.outcome, Unavailable) else each for each in pieces]
    return Patchwork([_joined(filled)], _cut_amounts)


def _joined(pieces: Sequence[Piece[Amounts]]) -> Piece[Amounts]:
    if len(pieces) == 1:
        return pieces[0]
    positions = np.sort(np.concatenate([piece.positions for piece in pieces]))
    by_name: dict[str, list[tuple[Indices, Uncertain]]] = {}
    for piece in pieces:
        if isinstance(piece.outcome, Unavailable):
            return Piece(positions, piece.outcome)
        rows = np.searchsorted(positions, piece.positions)
        for name, amount in piece.outcome.items():
            by_name.setdefault(name, []).append((rows, amount))
    return Piece(positions, {name: _joined_amount(each, len(positions)) for name, each in by_name.items()})


def _joined_amount(pieces: Sequence[tuple[Indices, Uncertain]], size: int) -> Uncertain:
    value = np.zeros(size)
    parts = {source: np.zeros(size) for source in {source: None for _, amount in pieces for source in amount.parts}}
    used: dict[Hashable, UsedValue] = {}
    # Only pieces with the same flags in the same order share them, so that each row keeps the order of its notes.
    flags: dict[Hashable, list[tuple[Indices, list[Flag]]]] = {}
    for rows, amount in pieces:
        value[rows] = amount.value
        for source, part in amount.parts.items():
            parts[source][rows] = part
        for item in amount.lineage:
            if isinstance(item, UsedValue):
                if (key := (item.given, item.assumed)) not in used:
                    used[key] = UsedValue(item.given, np.zeros(size), item.assumed, np.zeros(size, bool))
                used[key].uncertainty[rows] = np.where(item.rows, item.uncertainty, used[key].uncertainty[rows])
                used[key].rows[rows] |= item.rows
        own = [item for item in amount.lineage if isinstance(item, Flag) and item.applies]
        signature = tuple((flag.kind, flag.level, callable(flag.text) or flag.text) for flag in own)
        flags.setdefault(signature, []).append((rows, own))
    return Uncertain(
        value, parts, [*used.values(), *(each for alike in flags.values() for each in _flags(alike, size))]
    )


def _flags(pieces: Sequence[tuple[Indices, list[Flag]]], size: int) -> list[Flag]:
    piece_of_row, row_in_piece = np.zeros((2, size), np.intp)
    masks = np.zeros((len(pieces[0][1]), size), bool)
    for number, (rows, flags) in enumerate(pieces):
        piece_of_row[rows], row_in_piece[rows] = number, np.arange(len(rows))
        for mask, flag in zip(masks, flags, strict=True):
            mask[rows] = flag.rows

    def text(index: int, row: int) -> str:
        _, flags = pieces[int(piece_of_row[row])]
        return flags[index].note(int(row_in_piece[row]))

    return [
        attrs.evolve(flag, rows=mask, text=functools.partial(text, index) if callable(flag.text) else flag.text)
        for index, (mask, flag) in enumerate(zip(masks, pieces[0][1], strict=True))
    ]


def rows_of(array: Array, rows: Indices) -> Array:
    """Some rows of an array, of which one of length 1 stands for all."""
    return array if len(array) == 1 else array[rows]


def _in_rows(text: str | Callable[[int], str], rows: Indices) -> str | Callable[[int], str]:
    return text if isinstance(text, str) else lambda row: text(int(rows[row]))


def cut(amount: Uncertain, rows: Indices) -> Uncertain:
    """Some rows of an amount, with the part of its lineage that concerns them."""
    lineage: list[object] = []
    for item in amount.lineage:
        assert isinstance(item, Flag | UsedValue)
        mask = item.rows if isinstance(item.rows, np.ndarray) and item.rows.ndim else np.array([item.rows])
        # On small arrays count_nonzero takes a fifth of the time of any.
        if not np.count_nonzero(mask := mask if len(mask) == 1 else mask[rows]):
            continue
        if isinstance(item, Flag):
            lineage.append(attrs.evolve(item, rows=mask, text=_in_rows(item.text, rows)))
        else:
            lineage.append(UsedValue(item.given, rows_of(item.uncertainty, rows), item.assumed, mask))
    parts = {source: own for source, part in amount.parts.items() if np.count_nonzero(own := rows_of(part, rows))}
    return Uncertain(rows_of(amount.value, rows), parts, lineage)


def _cut_amounts(amounts: Amounts, rows: Indices) -> Amounts:
    return {name: cut(amount, rows) for name, amount in amounts.items()}
