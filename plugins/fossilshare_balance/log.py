"""A plant's log: each row with its state, in the order of time."""

from __future__ import annotations

import datetime
import enum
import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

from fossilshare import Comparison, InputError, Measurement, Result, quantity
from fossilshare_balance.inputs import MASS
from fossilshare_balance.method import BALANCE
from fossilshare_balance.plausibility import IMPLAUSIBLE, MARGINAL, NO_FEED, SHUTDOWN
from fossilshare_balance.timeline import Timeline

# Our choice. A crane can feed two rows' waste in one, but a slip of the unit must not be filled in.
_MOST_FEED = 3


class State(enum.StrEnum):
    """What became of a row."""

    PASSED = "passed"
    MARGINAL = "marginal"
    IMPLAUSIBLE = "implausible"
    NO_RESULT = "no result"
    NO_MASS = "no mass"
    SHUTDOWN = "shutdown"


USED = (State.PASSED, State.MARGINAL)
"""Their own results enter the totals."""
UNUSABLE = (State.IMPLAUSIBLE, State.NO_RESULT)
"""Their waste is filled in."""


class Row(NamedTuple):
    """One row of the log."""

    sample: str
    date: datetime.datetime | None
    state: State
    weight: float
    """What turns its amounts into those of the log's unit: 1, or its duration if they are rates."""
    mass: float | None
    """As read, times the weight."""
    share: Result
    """The fossil carbon share."""

    @property
    def reasons(self) -> Sequence[str]:
        """Why it did not pass."""
        notes = self.share.notes
        if self.state in USED:
            return [note.removeprefix(MARGINAL) for note in notes if note.startswith(MARGINAL)]
        failed_tests = [note.removeprefix(IMPLAUSIBLE) for note in notes if note.startswith(IMPLAUSIBLE)]
        return failed_tests or [note for note in notes if not note.startswith(MARGINAL)][:1]


class Log(NamedTuple):
    """Every row of the files."""

    rows: Sequence[Row]
    timeline: Timeline
    per: str
    """Empty, unless the rows are rates of unknown duration: the totals are then mean rates per this time."""

    def of_state(self, *states: State) -> list[Row]:
        return [row for row in self.rows if row.state in states]

    @property
    def used(self) -> list[Row]:
        return self.of_state(*USED)

    @property
    def failed(self) -> list[Row]:
        """Those with a faulty value, unless nothing was fed."""
        return [
            row
            for row in self.rows
            if row.share.status == "failed" and row.mass != 0 and row.state is not State.SHUTDOWN
        ]

    def mass(self, *states: State) -> float:
        """What was weighed in the rows of these states."""
        return sum(row.mass for row in self.of_state(*states) if row.mass is not None)


def _state(share: Result, mass: Measurement | None) -> State:
    if mass is None or NO_FEED in share.notes:
        return State.NO_MASS
    # An idle plant's other cells are often empty or nonsense.
    if mass.value == 0 or SHUTDOWN in share.notes:
        return State.SHUTDOWN
    if share.value is None:
        return State.NO_RESULT
    if not share.valid:
        return State.IMPLAUSIBLE
    return State.MARGINAL if any(note.startswith(MARGINAL) for note in share.notes) else State.PASSED


def _without_absurd_masses(rows: Sequence[Row]) -> list[Row]:
    most = _MOST_FEED * max((row.mass or 0.0 for row in rows if row.state in USED), default=math.inf)
    return [
        row._replace(state=State.NO_MASS, mass=None) if row.state in UNUSABLE and (row.mass or 0.0) > most else row
        for row in rows
    ]


@functools.cache
def _length(period: str) -> datetime.timedelta:
    return datetime.timedelta(seconds=float(quantity(1, period).m_as("second")))


def read_log(comparison: Comparison) -> Log:
    """Raises `InputError` where the rows cannot be added up."""
    dates, masses = comparison.dates, comparison.input_values(MASS)
    if dates and (undated := [sample for sample in comparison.samples if sample not in dates]):
        raise InputError(f"the row '{undated[0]}' has no date, unlike others: give it one, or remove it if it is a sum")
    timeline = Timeline(dates.values())
    periods = {sample: mass.unit.partition("/")[2] for sample, mass in masses.items()}
    kinds = set(periods.values())
    if len(kinds) > 1 and timeline.step is None:
        raise InputError("the rows' masses refer to different times: give each row a date, or use one unit")
    per = "" if timeline.step else next(iter(kinds), "")
    rows = []
    for sample in sorted(comparison.samples, key=dates.__getitem__) if dates else comparison.samples:
        share, mass = comparison.result(sample, BALANCE.id), masses.get(sample)
        if per:
            weight = 1 / len(masses)
        else:
            weight = timeline.durations[dates[sample]] / _length(periods[sample]) if periods.get(sample) else 1.0
        weighed = None if mass is None else mass.value * weight
        rows.append(Row(sample, dates.get(sample), _state(share, mass), weight, weighed, share))
    return Log(_without_absurd_masses(rows), timeline, per)
