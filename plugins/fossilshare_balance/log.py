"""Each row of a plant's log with its state in the balance."""

from __future__ import annotations

import datetime
import enum
import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

from fossilshare import Comparison, InputError, Measurement, Note, Result, quantity
from fossilshare.toolkit import LogRow, PlantLog, read_log
from fossilshare_balance.inputs import MASS
from fossilshare_balance.method import BALANCE
from fossilshare_balance.plausibility import MARGINAL, NO_FEED, SHUTDOWN

# Our choice. A crane can feed two rows' waste in one, but a slip of the unit must not be filled in.
_MOST_FEED = 3


class State(enum.StrEnum):
    """What became of a row."""

    PASSED = "passed"
    MARGINAL = "marginal"
    IMPLAUSIBLE = "implausible"
    NO_RESULT = "no result"
    NO_MASS = "no mass"
    UNSOUND = "flagged or frozen"
    SHUTDOWN = "shutdown"


USED = (State.PASSED, State.MARGINAL)
"""Their own results enter the totals."""
FILLED_IN = (State.IMPLAUSIBLE, State.NO_RESULT)
"""Their waste is taken to be like the rest."""
LEFT_OUT = (State.NO_MASS, State.UNSOUND)
"""Nothing tells how much they burned."""


class Row(NamedTuple):
    """One row of the log."""

    sample: str
    line: str
    date: datetime.datetime | None
    hours: float | None
    state: State
    weight: float
    """What turns its amounts into those of the log's unit: 1, or its duration if they are rates."""
    mass: float | None
    """As read, times the weight."""
    share: Result
    """The fossil carbon share."""
    reasons: Sequence[Note]
    """Why it did not pass."""


class Log(NamedTuple):
    """Every row of the files."""

    rows: Sequence[Row]
    times: PlantLog
    per: str
    """Empty, unless the rows are rates of unknown duration: the totals are then mean rates per this time."""

    def of_state(self, *states: State) -> list[Row]:
        return [row for row in self.rows if row.state in states]

    @property
    def used(self) -> list[Row]:
        return self.of_state(*USED)

    @property
    def failed(self) -> list[Row]:
        """Those with a faulty value, unless nothing was fed or the plant has flagged them itself."""
        rows = self.of_state(State.NO_RESULT, State.NO_MASS)
        return [row for row in rows if row.share.status == "failed" and row.mass != 0]

    @property
    def unit(self) -> str:
        """Of its masses and of the totals."""
        return f"t/{self.per}" if self.per else "t"

    def mass(self, *states: State) -> float:
        """What was weighed in the rows of these states."""
        return sum(row.mass for row in self.of_state(*states) if row.mass is not None)


def _state(row: LogRow, share: Result, mass: Measurement | None) -> tuple[State, Sequence[Note]]:
    kinds = {note.kind for note in share.notes}
    if row.unsound:
        return State.UNSOUND, [row.unsound]
    if row.idle:
        return State.SHUTDOWN, []
    if mass is None or NO_FEED in kinds:
        return State.NO_MASS, share.notes[:1]
    # An idle plant's other cells are often empty or nonsense.
    if mass.value == 0 or SHUTDOWN in kinds:
        return State.SHUTDOWN, []
    if share.value is None:
        return State.NO_RESULT, share.notes[:1]
    if not share.valid:
        return State.IMPLAUSIBLE, [note for note in share.notes if note.level == "invalid"]
    misses = [note for note in share.notes if note.kind in MARGINAL]
    return State.MARGINAL if misses else State.PASSED, misses


def _without_absurd_masses(rows: Sequence[Row]) -> list[Row]:
    most = _MOST_FEED * max((row.mass or 0.0 for row in rows if row.state in USED), default=math.inf)
    return [
        row._replace(state=State.NO_MASS, mass=None) if row.state in FILLED_IN and (row.mass or 0.0) > most else row
        for row in rows
    ]


@functools.cache
def _hours_in(period: str) -> float:
    return float(quantity(1, period).m_as("hour"))


def balance_log(comparison: Comparison) -> Log:
    """Raises `InputError` where the rows cannot be added up."""
    times, masses = read_log(comparison), comparison.input_values(MASS)
    periods = {sample: mass.unit.partition("/")[2] for sample, mass in masses.items()}
    untimed = any(periods.get(row.sample) and row.hours is None for row in times.rows)
    if untimed and (len(set(periods.values())) > 1 or times.step):
        raise InputError("a rate lasts for no known time: give each line two dated rows or more, or give amounts in t")
    per = next(iter(periods.values())) if untimed else ""
    rows = []
    for row in times.rows:
        share, mass, period = comparison.result(row.sample, BALANCE.id), masses.get(row.sample), periods.get(row.sample)
        weight = 1 / len(masses) if per else 1.0
        if period and row.hours is not None:
            weight = row.hours / _hours_in(period)
        state, reasons = _state(row, share, mass)
        weighed = None if mass is None or state is State.UNSOUND else mass.value * weight
        rows.append(Row(row.sample, row.line, row.start, row.hours, state, weight, weighed, share, reasons))
    return Log(_without_absurd_masses(rows), times, per)
