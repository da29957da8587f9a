"""Samples in blocks that have the same inputs, so that each decision is taken once for all their rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from fossilshare.engine.inputs.lookup import Given, SharedInputs
from fossilshare.model.arrays import Indices
from fossilshare.model.results import Tier
from fossilshare.model.table import Column, Table

# Small enough for the processor's cache and for bounded memory, large enough to hide Python's overhead.
BLOCK_ROWS = 8192

_ABSENT, _PLAIN, _WITH_UNCERTAINTY, _UNREADABLE = range(4)


@attrs.frozen(eq=False)
class Block:
    """Rows of a table that share their fuel, their material and which cells are filled."""

    rows: Indices
    fuel: str
    material: str
    tiers: Sequence[Sequence[Given]]
    """Everything given for them, in the order of lookup."""

    def __len__(self) -> int:
        return len(self.rows)

    def part(self, rows: Indices) -> Block:
        return attrs.evolve(self, rows=rows)


def _states(column: Column, rows: Indices) -> Indices:
    states = np.where(np.isnan(column.uncertainties[rows]), _PLAIN, _WITH_UNCERTAINTY)
    states[np.isnan(column.values[rows])] = _ABSENT
    if column.errors:
        states[np.isin(rows, list(column.errors))] = _UNREADABLE
    return states


def _label_codes(labels: Sequence[str], rows: Indices) -> Indices:
    codes: dict[str, int] = {}
    return np.array([codes.setdefault(labels[row], len(codes)) for row in rows.tolist()], np.intp)


def _groups(keys: list[Indices]) -> list[Indices]:
    """Positions that agree in every key."""
    varying = [key for key in keys if key.min() != key.max()]
    if not varying:
        return [np.arange(len(keys[0]))]
    order = np.lexsort(varying)
    changes = np.any([np.diff(key[order]) != 0 for key in varying], axis=0)
    return np.split(order, np.flatnonzero(changes) + 1)


class Blocks:
    """Cuts a table into blocks."""

    def __init__(self, table: Table, shared: SharedInputs) -> None:
        self._table, self._shared = table, shared
        self._given = [Given(each.name, each.unit, each.basis, Tier.ROW, each) for each in table.columns]

    def of(self, rows: Indices, most: int) -> Iterator[Block]:
        if not len(rows):
            return
        table = self._table
        states = [_states(column, rows) for column in table.columns]
        counts = [np.diff(column.replicates.starts)[rows] for column in table.columns if column.replicates]
        for group in _groups([_label_codes(table.fuels, rows), _label_codes(table.materials, rows), *states, *counts]):
            first = int(rows[group[0]])
            fuel = table.fuels[first]
            material = self._shared.material(fuel, table.materials[first])
            own = [given for given, state in zip(self._given, states, strict=True) if state[group[0]] != _ABSENT]
            for start in range(0, len(group), most):
                tiers = [own, *self._shared.tiers(fuel, material)]
                yield Block(rows[group[start : start + most]], fuel, material, tiers)
