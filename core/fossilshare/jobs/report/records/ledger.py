"""What became of every row. None is dropped: each is counted once, or listed with the reason why not."""

from __future__ import annotations

import functools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from fossilshare.engine.outcomes import Outcome
from fossilshare.engine.recorder import Recorder
from fossilshare.engine.unavailable import Missing, Unavailable, Unusable
from fossilshare.engine.uncertainty.propagation import ErrorSource, Uncertain
from fossilshare.jobs.report.batches import FOSSIL, OF_THE_METHOD, Batches, Idle, Unmendable
from fossilshare.jobs.report.choice import Choice
from fossilshare.jobs.report.records.amounts import FUEL_AMOUNTS
from fossilshare.jobs.report.records.assignment import PERIODS
from fossilshare.jobs.report.records.batch_parts import BatchParts
from fossilshare.jobs.report.records.kinds import Kind, Treatment
from fossilshare.jobs.report.records.shared_errors import RowSums
from fossilshare.jobs.report.records.tables import NOBODY, filled, ids_at
from fossilshare.model.arrays import Array, Indices, Mask
from fossilshare.model.notes import Note
from fossilshare.model.quantities import CARBON_SHARE, QUANTITIES
from fossilshare.model.result_table import ABSENT, Metadata, ResultTable
from fossilshare.model.results import Origin
from fossilshare.reading.wording import listed

_LISTED = {"mass": "t", "energy": "TJ"} | {name: each.unit for name, each in QUANTITIES.items()}
_SUMMED = ("mass", "energy", FOSSIL, *OF_THE_METHOD)
_IN_ENTRIES = ("mass", "energy", "unoxidised_co2", "total_co2", FOSSIL)
_TREATMENTS = list(Treatment)


@attrs.frozen
class Entry:
    """One row of the files in a report. Its figures are negative if it is fuel that was not burned."""

    sample: str
    fuel: str
    date: str
    """ISO 8601, or empty."""
    treatment: Treatment
    mass: float | None
    """t as received."""
    fossil_co2: float | None
    uncertainty: float | None
    taken_from: tuple[str, ...]
    """The samples whose analyses it takes."""
    reason: str
    """Why it is not counted, or has no date."""
    stream: str
    kind: Kind
    amount: float | None
    """As it counts: a stock that closes one month and opens the next counts for nothing."""
    unit: str
    energy: float | None
    """TJ, net."""
    unoxidised_co2: float | None
    """t, fossil and biogenic, before the oxidation factor."""
    total_co2: float | None
    degrees_of_freedom: float | None
    substitute: float | None = None
    """t of fossil CO2 that stand in for a gap, if that was asked for. They are in no other figure."""

    @property
    def fate(self) -> Treatment:
        """The same as `treatment`."""
        return self.treatment


def _numbers(values: Array) -> list[float | None]:
    return np.where(np.isnan(values), None, values).tolist()  # type: ignore[no-any-return, call-overload]


def _condensed(amount: Uncertain) -> Uncertain:
    """With the same uncertainty and degrees of freedom, in far less memory."""
    estimated = {source: part for source, part in amount.parts.items() if source.degrees_of_freedom < math.inf}
    known = Uncertain(0.0, {source: part for source, part in amount.parts.items() if source not in estimated})
    return Uncertain(amount.value, {**estimated, ErrorSource("all others", False): known.uncertainty}, amount.lineage)


class Ledger:
    """Each array has an entry for every part."""

    def __init__(self, parts: BatchParts, chosen: Sequence[Choice], period: str) -> None:
        self._parts, self._chosen, self._period = parts, chosen, period
        self._table, self._records = parts.study.table, parts.records
        self._outcomes: list[tuple[Indices, Outcome]] = []
        """Wording each row's notes is slow, and is put off until somebody asks for the rows."""
        self._treatments = np.zeros(len(self._records), np.int8)
        self._reasons: dict[int, Note] = {}
        self._of_several_parts = RowSums(self._records, _SUMMED)
        self.figures = {name: np.full(len(self._records), np.nan) for name in _IN_ENTRIES}
        self.failures: dict[str, None] = {}
        self._set_aside_at_once()

    def having(self, *treatments: Treatment) -> Mask:
        return np.isin(self._treatments, [_TREATMENTS.index(each) for each in treatments])

    def add(self, found: Batches) -> None:
        rows = found.block.rows
        for name in found.amounts.keys() & self.figures.keys():
            self.figures[name][rows] = found.amounts[name].value
        for fault in found.faults:
            self.failures |= dict.fromkeys(fault.note(row) for row in range(len(rows)))
        if found.gap is None:
            self._count(found)
        elif isinstance(found.gap, Missing) and not isinstance(found.gap, Idle | Unmendable) and self._period != "none":
            undated, reason = self._records.undated[rows], found.gap.reason
            self.set_aside(rows[undated], Treatment.GAP, f"{reason}; it has no date to find an analysis by")
            for stream in np.unique(self._records.stream[rows]).tolist():
                _, supplier, line, name = self._records.streams[stream]
                lacks = f"its {self._period} has none to take" + (f" for {name}" if supplier or line else "")
                self.set_aside(
                    rows[~undated & (self._records.stream[rows] == stream)], Treatment.GAP, f"{reason}; {lacks}"
                )
        else:
            self.set_aside(rows, Treatment.IDLE if isinstance(found.gap, Idle) else Treatment.GAP, found.gap)

    def set_aside(self, rows: Indices, treatment: Treatment, why: Unavailable | str) -> None:
        """These parts are not counted. An `Unusable` words its reason by the position among `rows`."""
        why = Missing(reason=why) if isinstance(why, str) else why
        self._treatments[rows] = _TREATMENTS.index(treatment)
        reasons = {row: why.note(position) for position, row in enumerate(rows.tolist())}
        self._reasons |= reasons
        if isinstance(why, Unusable):
            self.failures |= dict.fromkeys(reasons.values())
        fuels = self._records.fuel[rows]
        for fuel in np.unique(fuels).tolist():
            own = rows[fuels == fuel]
            worded = (
                Unusable([reasons[row] for row in own.tolist()].__getitem__, why.kind)
                if isinstance(why, Unusable)
                else why
            )
            self._outcomes.append((own, Outcome(self._chosen[fuel].method, FOSSIL, "t", Origin.DERIVED, worded)))

    def _count(self, found: Batches) -> None:
        for name in found.amounts.keys() & _LISTED.keys():
            origin = Origin.DIRECT if name in (*found.direct, "mass") else Origin.DERIVED
            outcome = Outcome(found.method, name, _LISTED[name], origin, _condensed(found.amounts[name]))
            self._outcomes.append((found.block.rows, outcome))
        amounts = {name: amount for name, amount in found.amounts.items() if name in _SUMMED}
        if CARBON_SHARE in amounts and "total_co2" in amounts:
            amounts[CARBON_SHARE] = amounts[CARBON_SHARE] * amounts["total_co2"].value
        self._of_several_parts.add(found.block, amounts)

    def _among_batches(self) -> Mask:
        """The rows in whose stream and calendar period something is burned."""
        records, months = self._records, max(PERIODS[self._period], default=1)
        slots = np.where(records.undated, 0, records.dates.astype("datetime64[M]").astype(np.int64) // months)
        burning = records.candidates & (records.amount != 0) & ~records.undated
        found = np.zeros(len(records), bool)
        for stream in np.unique(records.stream[~records.is_batch]).tolist():
            alike = burning & records.in_streams_like(records.streams[stream])
            # A composite sample says itself that it is an analysis, whatever its period.
            in_time = np.isin(slots, slots[alike]) | (~np.isnat(records.periods[:, 0]) & alike.any())
            found |= (records.stream == stream) & in_time & ~records.undated
        return found

    def _set_aside_at_once(self) -> None:
        """The rows that need no calculation. The first reason that applies is given."""
        records, errors = self._records, self._table.date_errors
        left = ~records.candidates
        known: dict[tuple[Treatment, Note], list[int]] = defaultdict(list)
        for row, why in records.set_aside.items():
            known[why].append(row)
        for (treatment, reason), rows in known.items():
            own = np.array(rows, np.intp)[~records.other_year[rows]]
            self.set_aside(own, treatment, reason)
            left[own] = False
        misdated = np.isin(np.arange(len(records)), list(errors)) & records.undated
        reasons = (
            (records.other_year, Treatment.OTHER_YEAR, f"it is not dated in {records.year}"),
            (
                records.is_batch & ~misdated,
                Treatment.GAP,
                f"it has no date, so it may or may not belong to {records.year}",
            ),
            (self._parts.analyses_taken(), Treatment.ANALYSIS, "it has no mass, and batches take its analysis"),
            (misdated, Treatment.GAP, ""),
            (self._among_batches(), Treatment.UNUSED, "it has no mass, and no batch needs its analysis"),
            (left, Treatment.GAP, "it has no mass, and no batch of its stream and period takes its analysis"),
        )
        for applies, treatment, text in reasons:
            own = np.flatnonzero(left & applies)
            unreadable = Unusable([errors.get(row, "") for row in own.tolist()].__getitem__, "unreadable date")
            self.set_aside(own, treatment, text or unreadable)
            left = left & ~applies
        unweighed = (
            self.having(Treatment.GAP) & (records.measure == 0) & records.of_kind(Kind.DELIVERY, Kind.CONSUMPTION)
        )
        self.figures["mass"][unweighed] = (records.amount * records.weight)[unweighed]

    @functools.cached_property
    def _taken_from(self) -> dict[int, tuple[str, ...]]:
        """By row of the files."""
        record, ids = self._records.record, self._table.ids
        columns = {family.sources.tobytes(): family.sources for family in self._parts.families}
        found: dict[int, dict[str, None]] = defaultdict(dict)
        for sources in columns.values():
            taking = sources != NOBODY
            for row, source in zip(record[taking].tolist(), sources[taking].tolist(), strict=True):
                found[row][ids[source]] = None
        return {row: tuple(names) for row, names in found.items()}

    @functools.cached_property
    def _telling_parts(self) -> Indices:
        """For each row of the files, the part that tells its treatment: a gap, or else one that is counted."""
        rank = np.where(self.having(Treatment.GAP), 0, np.where(self.having(Treatment.COUNTED), 1, 2))
        order = np.lexsort((rank, self._records.record))
        return order[np.unique(self._records.record[order], return_index=True)[1]]

    def analyses(self) -> list[str]:
        counted, table = self.having(Treatment.COUNTED), self._table
        used = counted & filled((column for family in self._parts.families for column in family.columns), len(table))
        for family in self._parts.families:
            used[family.sources[counted & (family.sources != NOBODY)]] = True
        return ids_at(table, used)

    def treatments(self) -> dict[Treatment, int]:
        """How many rows of the files have each."""
        counts = np.bincount(self._treatments[self._telling_parts], minlength=len(Treatment))
        return dict(zip(Treatment, counts.tolist(), strict=True))

    @functools.cached_property
    def _results(self) -> ResultTable:
        """With the parts of each row summed up."""
        recorder, size = Recorder(self._table.ids, self._parts.study.release), self._records.size
        for each in self._outcomes:
            recorder.add(*each)
        table = recorder.table(lambda series: (0, list(_LISTED).index(series.quantity)))
        rows, sums = self._of_several_parts.totals()
        with np.errstate(all="ignore"):
            sums[CARBON_SHARE] = sums[CARBON_SHARE] / sums["total_co2"].value
        counted = np.flatnonzero(self.having(Treatment.COUNTED))
        counted = counted[np.unique(self._records.record[counted], return_index=True)[1]]
        counted = counted[np.isin(self._records.record[counted], rows)]
        for series in table.series:
            total, present = sums[series.quantity], series.codes[counted] != ABSENT
            value, uncertainty, freedom = np.broadcast_arrays(total.value, total.uncertainty, total.degrees_of_freedom)
            series.codes[rows] = np.where(present & np.isfinite(value), series.codes[counted], ABSENT)
            own = rows[present]
            series.values[own], series.uncertainties[own] = value[present], uncertainty[present]
            series.degrees_of_freedom[own] = np.where(np.isfinite(freedom), freedom, np.nan)[present]
        return attrs.evolve(table, ids=table.ids[:size])

    def results(self) -> ResultTable:
        """Those of each row of the files. Its fossil CO2 says what the row is, and whose analyses it takes."""
        table, kinds = self._results, self._records.kinds()
        metadata: dict[Metadata, int] = {about: code for code, about in enumerate(table.metadata)}
        codes: dict[tuple[int, Kind, tuple[str, ...]], int] = {}
        series = [attrs.evolve(each, codes=each.codes.copy()) for each in table.series]
        for each in (each for each in series if each.quantity == FOSSIL):
            for row in np.flatnonzero(np.isfinite(each.values[: len(table.ids)])).tolist():
                key = int(each.codes[row]), kinds[row], self._taken_from.get(row, ())
                if key not in codes:
                    about = table.metadata[key[0]]
                    about = about._replace(notes=(*about.notes, *_about_row(*key[1:])))
                    codes[key] = metadata.setdefault(about, len(metadata))
                each.codes[row] = codes[key]
        return ResultTable(table.ids, series, list(metadata))

    def amounts(self) -> tuple[Array, list[str]]:
        """What each part counts for, and the unit: its mass if that is known, or else its amount as it is given."""
        records, mass = self._records, self.figures["mass"]
        is_meant = self.having(Treatment.COUNTED, Treatment.GAP) & (records.measure > 0)
        amounts = np.where(np.isnan(mass) & is_meant, records.amount * records.weight, mass)
        units = [*FUEL_AMOUNTS.values(), ""]
        return amounts, [units[each] for each in np.where(np.isnan(mass), records.measure, 0).tolist()]

    def _by_row(self, values: Array) -> Array:
        """Sums over each row's parts. What the parts of a stock leave of each other is rounding."""
        record, known = self._records.record, ~np.isnan(values)
        sums, sizes = (np.bincount(record[known], each[known], self._records.size) for each in (values, abs(values)))
        present = np.bincount(record[known], minlength=self._records.size) > 0
        return np.where(present, np.where(abs(sums) < 1e-12 * sizes, 0.0, sums), np.nan)

    def entries(self, treatment: Treatment | None = None) -> Iterator[Entry]:
        """Of all rows of the files, or of those with one treatment."""
        records, table = self._records, self._table
        parts = self._telling_parts
        rows = np.flatnonzero(self.having(treatment)[parts]) if treatment else np.arange(records.size)
        if not len(rows):
            return
        amounts, units = self.amounts()
        figures = {name: self._by_row(values) for name, values in (self.figures | {"amount": amounts}).items()}
        figures["uncertainty"], figures["degrees_of_freedom"] = np.full((2, records.size), np.nan)
        for series in self._results.valued(FOSSIL):
            own = np.isfinite(series.values[: records.size])
            figures["uncertainty"][own] = series.uncertainties[: records.size][own]
            figures["degrees_of_freedom"][own] = series.degrees_of_freedom[: records.size][own]
        numbers = zip(*(_numbers(values[rows]) for values in figures.values()), strict=True)
        dates = np.datetime_as_string(np.where(np.isnat(table.dates), table.periods[:, 0], table.dates)[rows]).tolist()
        kinds, streams = records.kinds(), self._parts.named_streams.tolist()
        for row, part, date, own_numbers in zip(rows.tolist(), parts[rows].tolist(), dates, numbers, strict=True):
            stream = records.streams[streams[row]]
            yield Entry(
                sample=table.ids[row],
                fuel=records.fuels[stream.fuel].name,
                date="" if date == "NaT" else date.removesuffix("T00:00:00"),
                treatment=_TREATMENTS[self._treatments[part]],
                taken_from=self._taken_from.get(row, ()),
                reason=self._reasons.get(part) or table.date_errors.get(row, ""),
                stream=stream.name,
                kind=kinds[row],
                unit=units[part],
                **dict(zip(figures, own_numbers, strict=True)),
            )

    def entries_by_stream(self) -> Iterator[Entry]:
        """As `entries`, but the counted parts of a row that several streams share, or that is a gap, stand apart."""
        records, counted = self._records, self.having(Treatment.COUNTED)
        elsewhere = records.stream != self._parts.named_streams[records.record]
        apart = set(records.record[counted & (elsewhere | ~counted[self._telling_parts][records.record])].tolist())
        parts_of: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for part in np.flatnonzero(counted & np.isin(records.record, list(apart))).tolist():
            parts_of[int(records.record[part])][int(records.stream[part])].append(part)
        figures = self.figures | {"amount": self.amounts()[0]}
        for row, entry in enumerate(self.entries()):
            if row not in apart or entry.treatment is not Treatment.COUNTED:
                yield entry
            for stream, parts in sorted(parts_of.get(row, {}).items()):
                sums = _numbers(np.array([values[parts].sum().round(12) for values in figures.values()]))
                own: dict[str, Any] = dict(zip(figures, sums, strict=True))
                own |= {"stream": records.streams[stream].name, "uncertainty": None, "degrees_of_freedom": None}
                yield attrs.evolve(entry, treatment=Treatment.COUNTED, reason="", **own)


def _about_row(kind: Kind, taken_from: tuple[str, ...]) -> Iterator[Note]:
    if kind not in (Kind.DELIVERY, Kind.CONSUMPTION):
        yield Note(f"counted as {kind}", "kind of record", names=[kind])
    if taken_from:
        names = listed(taken_from) if len(taken_from) > 12 else ", ".join(taken_from)
        yield Note(f"takes the analysis of {names}", "analyses taken", names=taken_from)
