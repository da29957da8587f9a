"""What became of every row. None is dropped: each is counted once, or listed with the reason why not."""

from __future__ import annotations

import enum
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from fossilshare.engine.outcomes import Outcome
from fossilshare.engine.recorder import Recorder
from fossilshare.engine.study import Study
from fossilshare.engine.unavailable import Missing, Unavailable, Unusable
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.jobs.report.batches import FOSSIL, Batches, Idle, Unmendable
from fossilshare.jobs.report.choice import Choice
from fossilshare.jobs.report.records.lending import NOBODY, Loan, lenders
from fossilshare.jobs.report.records.roster import Roster
from fossilshare.model.arrays import Array, Indices, Mask
from fossilshare.model.method import Flag
from fossilshare.model.notes import Level
from fossilshare.model.quantities import QUANTITIES
from fossilshare.model.result_table import ResultTable
from fossilshare.model.results import Origin

_LISTED = {"mass": "t", "energy": "TJ"} | {name: each.unit for name, each in QUANTITIES.items()}


class Fate(enum.StrEnum):
    """What a report does with a row."""

    COUNTED = "counted"
    GAP = "gap"
    """It may have emitted CO2 that the totals lack."""
    IDLE = "idle"
    ANALYSIS = "period analysis"
    UNUSED = "unused analysis"
    OTHER_YEAR = "other year"


@attrs.frozen
class Entry:
    """One row of the files in a report."""

    sample: str
    fuel: str
    date: str
    """ISO 8601, or empty."""
    fate: Fate
    mass: float | None
    """t as received."""
    fossil_co2: float | None
    uncertainty: float | None
    taken_from: tuple[str, ...]
    """The samples whose analyses it takes."""
    reason: str
    """Why it is not counted, or has no date."""


def _number(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


class Ledger:
    """Each array has an entry for every row of the table."""

    def __init__(self, study: Study, roster: Roster, chosen: Sequence[Choice], loans: Sequence[Loan], period: str):
        self._table, self._roster, self._chosen, self._loans, self._period = study.table, roster, chosen, loans, period
        self._recorder = Recorder(study.table.ids, study.release)
        self._fates = np.zeros(len(study.table), np.int8)
        self._reasons: dict[int, str] = {}
        self.mass, self._fossil, self._uncertainty = np.full((3, len(study.table)), np.nan)
        self.borrows = np.any([np.zeros(len(study.table), bool), *(loan.donors != NOBODY for loan in loans)], axis=0)
        self.failures: dict[str, None] = {}
        self._set_aside()

    def having(self, fate: Fate) -> Mask:
        return np.asarray(self._fates == list(Fate).index(fate))

    def add(self, found: Batches) -> None:
        rows = found.block.rows
        self.mass[rows] = found.amounts["mass"].value if "mass" in found.amounts else np.nan
        for fault in found.faults:
            self.failures |= dict.fromkeys(fault.note(row) for row in range(len(rows)))
        if found.gap is None:
            self._count(found)
        elif isinstance(found.gap, Missing) and not isinstance(found.gap, Idle | Unmendable) and self._period != "none":
            undated, reason = self._roster.undated[rows], found.gap.reason
            self._leave(rows[undated], Fate.GAP, Missing(reason=f"{reason}; it has no date to find an analysis by"))
            self._leave(rows[~undated], Fate.GAP, Missing(reason=f"{reason}; its {self._period} has none to take"))
        else:
            self._leave(rows, Fate.IDLE if isinstance(found.gap, Idle) else Fate.GAP, found.gap)

    def results(self) -> ResultTable:
        return self._recorder.table(lambda series: (0, list(_LISTED).index(series.quantity)))

    def entries(self, rows: Indices) -> Iterator[Entry]:
        roster, fates = self._roster, list(Fate)
        figures: Array = np.column_stack([self.mass, self._fossil, self._uncertainty])
        for row in rows.tolist():
            date = "" if roster.undated[row] else str(roster.dates[row]).removesuffix("T00:00:00")
            mass, fossil, uncertainty = map(_number, figures[row])
            reason = self._reasons.get(row) or self._table.date_errors.get(row, "")
            about = self._table.ids[row], roster.fuels[roster.fuel[row]].name, date, fates[self._fates[row]]
            yield Entry(*about, mass, fossil, uncertainty, self._taken_from(row), reason)

    def _taken_from(self, row: int) -> tuple[str, ...]:
        donors = dict.fromkeys(int(loan.donors[row]) for loan in self._loans)
        return tuple(self._table.ids[donor] for donor in donors if donor != NOBODY)

    def _count(self, found: Batches) -> None:
        rows, fossil = found.block.rows, found.amounts[FOSSIL]
        self._fossil[rows], self._uncertainty[rows] = fossil.value, fossil.uncertainty

        def taken(row: int) -> str:
            return f"takes the analysis of {', '.join(self._taken_from(int(rows[row])))}"

        amounts: dict[str, Uncertain] = {**found.amounts}
        amounts[FOSSIL] = fossil.with_lineage(Flag(self.borrows[rows], Level.NOTE, taken))
        for name in amounts.keys() & _LISTED.keys():
            origin = Origin.DIRECT if name in (*found.direct, "mass") else Origin.DERIVED
            self._recorder.add(rows, Outcome(found.method, name, _LISTED[name], origin, amounts[name]))

    def _leave(self, rows: Indices, fate: Fate, why: Unavailable) -> None:
        self._fates[rows] = list(Fate).index(fate)
        reasons = {row: why.note(position) for position, row in enumerate(rows.tolist())}
        self._reasons |= reasons
        if isinstance(why, Unusable):
            self.failures |= dict.fromkeys(reasons.values())
        if len(rows):
            method = self._chosen[self._roster.fuel[rows[0]]].method
            self._recorder.add(rows, Outcome(method, FOSSIL, "t", Origin.DERIVED, why))

    def _passed_over(self) -> Mask:
        """The rows in whose fuel and month some batch takes an analysis."""
        roster = self._roster
        months = np.where(roster.undated, 0, roster.dates.astype("datetime64[M]").astype(np.int64))
        slots = months * len(roster.fuels) + roster.fuel
        return ~roster.undated & np.isin(slots, slots[self.borrows])

    def _set_aside(self) -> None:
        """The rows that need no calculation. The first reason that applies is given."""
        roster, errors = self._roster, self._table.date_errors
        misdated = np.isin(np.arange(len(self._table)), list(errors))
        reasons = (
            (roster.other_year, Fate.OTHER_YEAR, f"it is not dated in {roster.year}"),
            (misdated, Fate.GAP, None),
            (roster.is_batch, Fate.GAP, f"it has no date, so it may or may not belong to {roster.year}"),
            (lenders(self._loans, len(misdated)), Fate.ANALYSIS, "it has no mass, and batches take its analysis"),
            (self._passed_over(), Fate.UNUSED, "it has no mass, and the batches of its month have nearer analyses"),
            (~roster.is_batch, Fate.GAP, "it has no mass, and no batch of its fuel and period takes its analysis"),
        )
        left = ~roster.candidates
        for applies, fate, reason in reasons:
            for fuel in np.unique(roster.fuel[left & applies]):
                rows = np.flatnonzero(left & applies & (roster.fuel == fuel))
                why = (
                    Missing(reason=reason)
                    if reason
                    else Unusable([errors[row] for row in rows.tolist()].__getitem__, "unreadable date")
                )
                self._leave(rows, fate, why)
            left &= ~applies
