"""Collects the outcomes of blocks into one table of results, and keeps what they were computed from."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import attrs
import numpy as np

from fossilshare.engine.inputs.cells import UsedValue
from fossilshare.engine.notes import metadata_of
from fossilshare.engine.outcomes import Outcome
from fossilshare.engine.uncertainty.monte_carlo import Simulated
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.model.arrays import Array, Indices, Mask
from fossilshare.model.method import Flag
from fossilshare.model.notes import SIMULATED, Level
from fossilshare.model.result_table import ABSENT, Metadata, ResultTable, Series
from fossilshare.model.results import InputRecord, Tier
from fossilshare.model.rounding import span
from fossilshare.model.table import Column

# With fewer usable draws than this the simulated interval is not to be trusted (our choice).
_USABLE_DRAWS = 0.99


class InputLog:
    """Every given value that a result used."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._ids = ids
        self._shared: dict[tuple[object, ...], InputRecord] = {}
        self._own: dict[Column, tuple[Array, Mask]] = {}
        """For each row, the uncertainty as used, or NaN if the cell was not used; and whether that is a typical one."""

    def add(self, rows: Indices, amounts: Iterable[Uncertain]) -> None:
        for used in (item for amount in amounts for item in amount.lineage if isinstance(item, UsedValue)):
            given, data = used.given, used.given.data
            if isinstance(data, Column):
                if data not in self._own:
                    self._own[data] = np.full(len(self._ids), np.nan), np.zeros(len(self._ids), bool)
                uncertainties, assumed = self._own[data]
                new = used.rows & np.isnan(uncertainties[rows])
                if new.any():
                    uncertainties[rows[new]] = np.broadcast_to(used.uncertainty, len(rows))[new]
                    assumed[rows[new]] = used.assumed
            elif (key := (given.name, given.basis, given.owner)) not in self._shared:
                uncertainty = float(used.uncertainty[min(int(used.rows.argmax()), len(used.uncertainty) - 1)])
                about = given.unit, str(given.basis or ""), given.tier, given.place(0), used.assumed
                self._shared[key] = InputRecord("", given.name, data.value, uncertainty, *about)

    def __iter__(self) -> Iterator[InputRecord]:
        """The shared values, each once, and then the samples' own in the order of the table."""
        yield from sorted(self._shared.values(), key=lambda record: (list(Tier).index(record.tier), record.name))
        columns = sorted(self._own.items(), key=lambda each: (each[0].name.casefold(), str(each[0].basis)))
        for row, sample in enumerate(self._ids):
            for column, (uncertainties, assumed) in columns:
                if not math.isnan(uncertainty := float(uncertainties[row])):
                    about = (
                        column.unit,
                        str(column.basis or ""),
                        Tier.ROW,
                        column.places.describe(row),
                        bool(assumed[row]),
                    )
                    yield InputRecord(sample, column.name, float(column.values[row]), uncertainty, *about)


class Recorder:
    """Builds a `ResultTable`."""

    def __init__(self, ids: Sequence[str], release: Callable[[str], str]) -> None:
        self._ids, self._release = ids, release
        self._series: dict[tuple[str, str], Series] = {}
        self._metadata: dict[Metadata, int] = {}

    def add(self, rows: Indices, outcome: Outcome, simulated: Simulated | None = None) -> None:
        series = self._series_for(outcome, simulated is not None)
        if isinstance(amount := outcome.amount, Uncertain):
            series.values[rows] = amount.value
            if np.isfinite(freedom := amount.degrees_of_freedom).any():
                series.degrees_of_freedom[rows] = np.where(np.isfinite(freedom), freedom, np.nan)
            if simulated and series.intervals is not None:
                series.uncertainties[rows], series.intervals[rows] = simulated.uncertainty, simulated.interval
                outcome = outcome._replace(amount=amount.with_lineage(*_simulation_flags(simulated, outcome.unit)))
            elif not outcome.is_diagnostic:
                series.uncertainties[rows] = amount.uncertainty
        distinct, kinds = metadata_of(outcome, len(rows))
        codes = [self._metadata.setdefault(about, len(self._metadata)) for about in distinct]
        series.codes[rows] = np.array(codes)[kinds]
        if outcome.is_diagnostic and isinstance(amount, Uncertain):
            series.codes[rows[np.isnan(series.values[rows])]] = ABSENT

    def table(self, order: Callable[[Series], tuple[int, int]]) -> ResultTable:
        return ResultTable(self._ids, sorted(self._series.values(), key=order), list(self._metadata))

    def _series_for(self, outcome: Outcome, with_intervals: bool) -> Series:
        key, size = (outcome.method, outcome.quantity), len(self._ids)
        if key not in self._series:
            values, uncertainties, freedom = np.full((3, size), np.nan)
            absent = np.full(size, ABSENT, np.int32)
            self._series[key] = Series(*key, self._release(outcome.method), values, uncertainties, freedom, absent)
        if with_intervals and self._series[key].intervals is None:
            self._series[key] = attrs.evolve(self._series[key], intervals=np.full((size, 2), np.nan))
        return self._series[key]


def _simulation_flags(simulated: Simulated, unit: str) -> list[Flag]:
    def interval(row: int) -> str:
        low, high = simulated.interval[row]
        return f"Monte Carlo 95 % interval {span(low, high, simulated.uncertainty[row])} {unit}"

    def lost(row: int) -> str:
        return f"{1 - simulated.usable[row]:.0%} of the Monte Carlo draws gave no result"

    return [
        Flag(simulated.usable > 0, Level.NOTE, interval, kind=SIMULATED),
        Flag(simulated.usable < _USABLE_DRAWS, Level.WARNING, lost, kind="Monte Carlo draws lost"),
    ]
