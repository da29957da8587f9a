"""Sheets that only sum up the others, and would count every tonne twice."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fossilshare.jobs.report.records.amounts import amounts_of, of_kind, stream_keys
from fossilshare.jobs.report.records.kinds import LEAVING, STOCKS, Kind
from fossilshare.jobs.report.records.tables import NOBODY
from fossilshare.model.arrays import Array, Mask
from fossilshare.model.table import Table
from fossilshare.reading.periods import Moments

_TITLE = re.compile(
    r"(?i)summary|overview|totals?(?![a-z])|pivot|recap|dashboard|übersicht|uebersicht|zusammenfassung|summen?(?![a-z])"
    r"|auswertung|gesamt"
)
# Our choices. A sum may be rounded to whole tonnes, which proves little of a small one.
_ROUNDING, _MOST_ROUNDING = 0.5, 0.005
_MOST_ROWS = 2000


class _Rows(NamedTuple):
    """Of one table, or of several together."""

    streams: list[tuple[str, ...]]
    dates: Moments
    amounts: Array
    signs: Array
    """1 for what arrives, -1 for what leaves, 0 for a stock or a cancelled ticket."""
    has_amount: Mask


def _rows_of(table: Table) -> _Rows:
    amounts, which = amounts_of(table)
    leaving = of_kind(table, *LEAVING) | (amounts < 0)
    signs = np.where(of_kind(table, Kind.CANCELLED, *STOCKS), 0.0, np.where(leaving, -1.0, 1.0))
    dates = np.where(np.isnat(table.dates), table.periods[:, 0], table.dates)
    return _Rows(stream_keys(table), dates, np.nan_to_num(abs(amounts)), signs, which != NOBODY)


def _sums_up(own: _Rows, others: Sequence[_Rows], unit: str) -> Mask:
    """The rows that equal the others' sum for their stream and their month (`M`) or year (`Y`)."""
    wanted = np.flatnonzero(own.has_amount & (own.signs > 0)).tolist()
    shapes = {(tuple(map(bool, own.streams[row])), not np.isnat(own.dates[row])) for row in wanted}
    found = np.zeros(len(own.streams), bool)
    for named, dated in shapes:

        def keys(rows: _Rows, named: tuple[bool, ...] = named, dated: bool = dated) -> list[tuple[object, ...]]:
            times = rows.dates.astype(f"datetime64[{unit}]").tolist() if dated else [None] * len(rows.streams)
            short = {
                each: tuple(name if keep else "" for name, keep in zip(each, named, strict=True))
                for each in set(rows.streams)
            }
            return [(short[stream], time) for stream, time in zip(rows.streams, times, strict=True)]

        members: dict[tuple[object, ...], list[tuple[float, float]]] = defaultdict(list)
        for rows in others:
            for key, amount, sign, has in zip(
                keys(rows), rows.amounts.tolist(), rows.signs.tolist(), rows.has_amount.tolist(), strict=True
            ):
                if has:
                    members[key].append((amount, sign))
        own_keys = keys(own)
        for row in wanted:
            amounts, signs = np.array(members.get(own_keys[row], [(0.0, 0.0)])).T
            sums = np.array([amounts @ signs, amounts @ (signs > 0), amounts.sum()])
            found[row] |= abs(sums - own.amounts[row]).min() <= min(_ROUNDING, _MOST_ROUNDING * own.amounts[row])
    return found


def _is_dated_like_sums(rows: _Rows) -> bool:
    days = rows.dates[rows.has_amount & ~np.isnat(rows.dates)].astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    return bool(((days == months) | (days + 1 == months + 1)).all())


class Summary(NamedTuple):
    """What is left out of one table."""

    rows: Mask
    agrees: bool
    """Whether its amounts are the sums of the others'."""


def summaries(
    tables: Sequence[Table], titles: Sequence[str], has_tickets: Callable[[Table], bool]
) -> dict[int, Summary]:
    """By position. A summary says so in its title, or has no tickets and holds nothing but the others' sums.

    Of one that says so, the fuels that no other table has are kept, as are its stocks.
    """
    rows = [_rows_of(table) for table in tables]
    is_titled = [bool(_TITLE.search(title)) for title in titles]
    found: dict[int, Summary] = {}
    for position in sorted(range(len(tables)), key=lambda each: (not is_titled[each], rows[each].has_amount.sum())):
        own, count = rows[position], rows[position].has_amount.sum()
        is_candidate = is_titled[position] or (_is_dated_like_sums(own) and not has_tickets(tables[position]))
        others = [each for other, each in enumerate(rows) if other != position and other not in found]
        if not is_candidate or not count or count > _MOST_ROWS or not any(each.has_amount.any() for each in others):
            continue
        fuels = {
            each.streams[row][0]
            for each in others
            for row in np.flatnonzero(each.has_amount & (each.signs > 0)).tolist()
        }
        elsewhere = np.array(
            [bool(fuels) and (stream[0] in fuels or not stream[0] or fuels == {""}) for stream in own.streams]
        )
        repeated = elsewhere & own.has_amount & (own.signs != 0)
        is_sum = _sums_up(own, others, "M") | _sums_up(own, others, "Y") | (own.signs < 0)
        agrees = bool(is_sum[repeated].all())
        is_shorter = repeated.sum() < sum(each.has_amount.sum() for each in others)
        if repeated.any() and is_shorter and (is_titled[position] or (agrees and (own.amounts[repeated] > 0).any())):
            found[position] = Summary(repeated, agrees)
    return found
