"""The parts of a period that get a total: all of it, each fuel, each month, and each fuel in each month."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fossilshare.jobs.report.choice import Choice
from fossilshare.jobs.report.records.lending import NOBODY
from fossilshare.jobs.report.records.roster import Roster
from fossilshare.model.arrays import Array, Indices, Mask
from fossilshare.model.quantities import TOTAL

UNDATED = "undated"
PER_FUEL = "per-fuel"
"""The method of a total whose fuels are measured in different ways."""


class Scope(NamedTuple):
    """An empty field stands for all."""

    fuel: str = ""
    month: str = ""
    """`2025-02`, or `undated`."""

    @property
    def name(self) -> str:
        """Its sample in the tidy results: `total`, `total (RDF)`, `total 2025-02` or `total (RDF) 2025-02`."""
        return " ".join(filter(None, (TOTAL, self.fuel and f"({self.fuel})", self.month)))


class Scopes:
    """The whole comes first, and then the fuels in the order of the roster."""

    def __init__(self, roster: Roster, chosen: Sequence[Choice]) -> None:
        names = [fuel.name for fuel in roster.fuels]
        self.all = [Scope(), *map(Scope, names)]
        self._groups = [np.zeros(len(roster.fuel), np.intp), 1 + roster.fuel]
        if not roster.undated.all():
            months, month = np.unique(roster.dates.astype("datetime64[M]"), return_inverse=True)
            labels = [UNDATED if np.isnat(each) else str(each) for each in months]
            for keys, by_fuel in ((month, False), (roster.fuel * len(months) + month, True)):
                used = np.unique(keys[~roster.other_year])
                self._groups.append(np.where(roster.other_year, NOBODY, len(self.all) + np.searchsorted(used, keys)))
                self.all += [Scope(names[key // len(months)] * by_fuel, labels[key % len(months)]) for key in used]
        present = [chosen[fuel] for fuel in np.unique(roster.fuel[roster.candidates]).tolist()] or chosen
        measured = {each.method for each in present if not each.is_convention}
        methods = measured or {each.method for each in present}
        self.has_measured_fuel = bool(measured)
        self._methods = {"": min(methods) if len(methods) == 1 else PER_FUEL}
        self._methods |= {name: choice.method for name, choice in zip(names, chosen, strict=True)}

    def method(self, scope: Scope) -> str:
        """That of its fuel, or else the one that all measured fuels share."""
        return self._methods[scope.fuel]

    def groupings(self, rows: Indices) -> list[Indices]:
        """For each kind of scope, the positions in `all` that these rows count in."""
        return [groups[rows] for groups in self._groups]

    def tally(self, wanted: Mask, values: Array | None = None) -> Array:
        """For each scope, the number of the wanted rows or the sum of their values."""
        total = np.zeros(len(self.all))
        for groups in self._groups:
            kept = wanted & (groups != NOBODY)
            total += np.bincount(groups[kept], None if values is None else values[kept], len(self.all))
        return total
