"""Sheets that only sum up the others, and would count every tonne twice."""

from __future__ import annotations

import datetime
import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fossilshare.jobs.report.records.amounts import amounts_of, stream_keys
from fossilshare.jobs.report.records.kinds import LEAVING, STOCKS, Kind
from fossilshare.model.arrays import Mask
from fossilshare.model.labels import ColumnRole
from fossilshare.model.table import Table

_TITLE = re.compile(
    r"(?i)summary|overview|totals?(?![a-z])|pivot|recap|dashboard|übersicht|uebersicht|zusammenfassung|summen?(?![a-z])"
    r"|auswertung|gesamt"
)
# Our choices. A sum may be rounded to whole tonnes, which proves little of a small one.
_ROUNDING, _MOST_ROUNDING = 0.5, 0.005


class _Amount(NamedTuple):
    id: str
    stream: tuple[str, ...]
    day: datetime.date | None
    entry: str
    amount: float


class Summary(NamedTuple):
    """What is left out of one table."""

    rows: Mask
    agrees: bool
    """Whether its amounts are the sums of the others'."""


def _days(table: Table) -> list[datetime.date | None]:
    days = np.where(np.isnat(table.dates), table.periods[:, 0], table.dates).astype("datetime64[D]")
    return list(days.tolist())


def _amounts(table: Table) -> dict[int, _Amount]:
    """By row."""
    rows = zip(
        table.ids,
        stream_keys(table),
        _days(table),
        table.label(ColumnRole.ENTRY),
        amounts_of(table)[0].round(6).tolist(),
        strict=True,
    )
    return {row: _Amount(*each) for row, each in enumerate(rows) if not math.isnan(each[-1])}


def _looks_like_sums(table: Table) -> bool:
    """A sum has no ticket, and is dated on the first or last day of a month if at all."""
    turns = (day is None or 1 in (day.day, (day + datetime.timedelta(1)).day) for day in _days(table))
    return ColumnRole.TICKET not in table.labels and all(turns)


def _are_sums(rows: Sequence[_Amount], others: Counter[_Amount]) -> bool:
    """Whether each is what the others give for its stream and its month or year: net, arrived, or of all rows."""
    sums: dict[tuple[object, ...], list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])

    def keys(row: _Amount, named: tuple[bool, ...], dated: bool) -> list[tuple[object, ...]]:
        stream = tuple(name if wanted else None for name, wanted in zip(row.stream, named, strict=True))
        return (
            [(stream, row.day.year, month) for month in (0, row.day.month)] if dated and row.day else [(stream, dated)]
        )

    for shape in {(tuple(map(bool, row.stream)), row.day is not None) for row in rows}:
        for other, count in others.items():
            sign = (
                0
                if other.entry in (Kind.CANCELLED, *STOCKS)
                else -1
                if other.entry in LEAVING or other.amount < 0
                else 1
            )
            for key in keys(other, *shape):
                for position, factor in enumerate((sign, sign > 0, 1)):
                    sums[key][position] += count * factor * abs(other.amount)
    return all(
        any(
            abs(each - row.amount) <= min(_ROUNDING, _MOST_ROUNDING * row.amount)
            for key in keys(row, tuple(map(bool, row.stream)), row.day is not None)
            for each in sums[key]
        )
        for row in rows
    )


def _summary(own: dict[int, _Amount], others: Counter[_Amount], size: int, is_titled: bool) -> Summary | None:
    has = {(each.stream[0], each.entry in STOCKS) for each in others}
    repeated = {
        row: each
        for row, each in own.items()
        if any(
            is_stock == (each.entry in STOCKS) and (fuel == each.stream[0] or not (fuel and each.stream[0]))
            for fuel, is_stock in has
        )
    }
    # A consumption may be the sum of the deliveries, or allow for stocks as well.
    unchecked = (Kind.CANCELLED, *STOCKS, *LEAVING, *([Kind.CONSUMPTION] if is_titled else []))
    sums = [each for each in repeated.values() if each.entry not in unchecked and each.amount > 0]
    if not repeated or len(sums) >= others.total() + is_titled or not (sums or is_titled):
        return None
    agrees = _are_sums(sums, others)
    return Summary(np.isin(np.arange(size), list(repeated)), agrees) if agrees or is_titled else None


def summaries(tables: Sequence[Table], titles: Sequence[str]) -> dict[int, Summary]:
    """By position. A summary says so in its title, or holds the others' sums. What no other table has is kept."""
    is_titled = [
        bool(_TITLE.search(title)) and ColumnRole.TICKET not in table.labels
        for table, title in zip(tables, titles, strict=True)
    ]
    has_amounts = [position for position, table in enumerate(tables) if np.isfinite(amounts_of(table)[0]).any()]
    candidates = [each for each in has_amounts if is_titled[each] or _looks_like_sums(tables[each])]
    if not candidates or len(has_amounts) < 2:
        return {}
    amounts = {position: _amounts(tables[position]) for position in has_amounts}
    found: dict[int, Summary] = {}
    for position in sorted(candidates, key=lambda each: (not is_titled[each], len(amounts[each]))):
        if not is_titled[position] and all(each.entry in STOCKS for each in amounts[position].values()):
            continue
        # A ticket that stands on two sheets is in the sums once.
        others: Counter[_Amount] = Counter()
        for other in amounts.keys() - {position, *found}:
            others |= Counter(amounts[other].values())
        if summary := _summary(amounts[position], others, len(tables[position]), is_titled[position]):
            found[position] = summary
    return found
