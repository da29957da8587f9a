"""The rows of a plant's log in time: how long each lasts, and what is missing between them."""

from __future__ import annotations

import calendar
import datetime
import itertools
import statistics
from collections.abc import Iterable
from typing import NamedTuple

# Months and the days on which clocks change differ in length; a missing row doubles the distance.
_LONGEST_STEP = 1.5


class Gap(NamedTuple):
    """A stretch of time without rows."""

    start: datetime.datetime
    end: datetime.datetime


def _usual_length(moment: datetime.datetime, step: datetime.timedelta) -> datetime.timedelta:
    is_monthly = 28 <= step.days <= 31
    return datetime.timedelta(days=calendar.monthrange(moment.year, moment.month)[1]) if is_monthly else step


class Timeline:
    """A row lasts until the next one, or for the usual step if a gap or the end follows."""

    def __init__(self, dates: Iterable[datetime.datetime]) -> None:
        self.moments = sorted(set(dates))
        pairs = list(itertools.pairwise(self.moments))
        self.step = statistics.median_low(end - start for start, end in pairs) if pairs else None
        """None with fewer than two dates."""
        self.gaps: list[Gap] = []
        self.durations: dict[datetime.datetime, datetime.timedelta] = {}
        if self.step is None:
            return
        self.durations = {moment: _usual_length(moment, self.step) for moment in self.moments}
        for start, end in pairs:
            if end - start > _LONGEST_STEP * self.step:
                self.gaps.append(Gap(start + self.durations[start], end))
            else:
                self.durations[start] = end - start

    @property
    def missing(self) -> datetime.timedelta:
        """All gaps together."""
        return sum((gap.end - gap.start for gap in self.gaps), datetime.timedelta())


def moment_text(moment: datetime.datetime, step: datetime.timedelta | None) -> str:
    """With the time of day only where rows are shorter than a day."""
    return moment.strftime("%Y-%m-%d %H:%M" if step and step < datetime.timedelta(hours=23) else "%Y-%m-%d")


def duration_text(duration: datetime.timedelta) -> str:
    """In the largest of minutes, hours and days that suits it."""
    hours = duration / datetime.timedelta(hours=1)
    if hours < 1:
        return f"{60 * hours:.3g} min"
    return f"{hours:.3g} h" if hours < 24 else f"{hours / 24:.4g} d"
