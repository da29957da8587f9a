"""Ways of giving the data that are allowed, but probably make a total or its interval wrong."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from fossilshare.engine import cells
from fossilshare.engine.reporting.batches import FOSSIL, Batches
from fossilshare.engine.reporting.choice import conventions
from fossilshare.engine.reporting.roster import Roster
from fossilshare.engine.study import Study
from fossilshare.model.arrays import Array, Indices
from fossilshare.model.method import Output
from fossilshare.model.results import Tier
from fossilshare.model.rounding import fixed
from fossilshare.model.table import Column
from fossilshare.tables.wording import listed

# Our choices: fewer equal neighbours can be chance, and less variance than this widens an interval by under 2.5 %.
_LEAST_REPEATS = 3
_NOTABLE_VARIANCE = 0.05


def tonnes_text(value: float) -> str:
    return f"{fixed(value, 0 if value >= 10 else 2)} t"


class Pitfalls:
    """Watches the batches that are counted. Fuels go by their position in the roster."""

    def __init__(self, study: Study, roster: Roster) -> None:
        self._study, self._roster = study, roster
        self._rows: dict[int, list[Indices]] = defaultdict(list)
        self._errors: dict[int, dict[Column, list[Array]]] = defaultdict(lambda: defaultdict(list))
        """What each row's own cell adds to the error of its fossil CO2."""
        self._weighed: dict[int, set[bool]] = defaultdict(set)
        self._shared_masses: Counter[str] = Counter()
        self._for_all: dict[int, set[str]] = defaultdict(set)
        self._apart: dict[Output, float] = defaultdict(float)

    def add(self, found: Batches) -> None:
        rows, fossil = found.block.rows, found.amounts[FOSSIL]
        fuel = int(self._roster.fuel[rows[0]])
        self._rows[fuel].append(rows)
        self._weighed[fuel].add("mass" in found.amounts)
        for output, tonnes in found.apart.items():
            self._apart[output] += tonnes
        for given in (reading.given for reading in cells.readings(fossil)):
            if given.name == "mass":
                self._shared_masses[given.owner] += len(rows) * (given.tier is not Tier.ROW)
            elif given.tier in (Tier.SET, Tier.FACILITY):
                self._for_all[fuel].add(given.name)
            elif isinstance(given.data, Column) and (part := fossil.parts.get(cells.source_of(given))) is not None:
                self._errors[fuel][given.data].append(np.broadcast_to(part, len(rows)))

    def messages(self, uncertainties: Array) -> Iterator[str]:
        """`uncertainties` are those of each fuel's fossil CO2."""
        for owner, count in self._shared_masses.items():
            if count and (count > 1 or self._has_own_masses()):
                yield f"the mass from {owner} counts once for each row without one, {count} in all: is it their total?"
        yield from self._meant_for_the_waste()
        if both := [self._roster.fuels[fuel].name for fuel, kinds in self._weighed.items() if len(kinds) > 1]:
            yield f"some batches of {listed(both)} count by mass and others by flue gas: is a fuel counted twice?"
        if pasted := sorted({name for fuel in self._errors for name in self._pasted(fuel, uncertainties[fuel])}):
            yield (
                f"the values of {listed(pasted)} repeat from row to row, yet each row's error counts as its own, so the"
                " intervals may be too narrow: give a value once, in its period's row, the site file or --set"
            )
        for output, tonnes in self._apart.items():
            if tonnes > 0:
                yield f"the totals leave out at least {tonnes_text(tonnes)} of {output.name}: {output.description}"

    def _has_own_masses(self) -> bool:
        return any(column.name == "mass" for column in self._study.table.columns)

    def _meant_for_the_waste(self) -> Iterator[str]:
        """An analysis given for all fuels also displaces the defaults of the coal beside the waste."""
        catalogue, by_default = self._study.registry.catalogue(), conventions(self._study.plan())
        for position, names in self._for_all.items() if len(self._rows) > 1 else ():
            analyses = sorted(name for name in names if not catalogue.has_default(name))
            if analyses and (fuel := self._roster.fuels[position]).method in by_default:
                yield (
                    f"{fuel.name} takes {listed(analyses)} from --set or the facility, as every fuel does: give one"
                    " fuel's value under that fuel in the site file"
                )

    def _pasted(self, fuel: int, uncertainty: float) -> list[str]:
        """The inputs that mostly equal those of the batch before, if one error for all rows would show in the total."""
        rows = np.sort(np.concatenate(self._rows[fuel]))
        rows = rows[np.argsort(self._roster.dates[rows], kind="stable")]
        hidden = {}
        for column in self._errors[fuel].keys() & {*self._study.table.columns}:
            values, errors = column.values[rows], np.concatenate(self._errors[fuel][column])
            values = values[np.isfinite(values)]
            # A run of zeros, as of an auxiliary fuel, is no pasted analysis.
            repeats = (np.diff(values) == 0) & (values[1:] != 0)
            if repeats.sum() >= max(_LEAST_REPEATS, len(repeats) / 2):
                hidden[column.name] = max(errors.sum() ** 2 - errors @ errors, 0.0)
        return list(hidden) if sum(hidden.values()) > _NOTABLE_VARIANCE * uncertainty**2 else []
