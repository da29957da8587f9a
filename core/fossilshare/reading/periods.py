"""The time that a row stands for: from two columns, or from a month, quarter or year."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fossilshare.reading.values.dates import read_dates
from fossilshare.reading.values.numbers import means_no_value
from fossilshare.reading.wording import quoted

Moments = NDArray[np.datetime64]

DAY, MONTH, YEAR = (np.timedelta64(1, unit) for unit in ("D", "M", "Y"))
_YEAR_TEXT = re.compile(r"(?:19|20)\d\d")
_QUARTER_TEXT = re.compile(
    r"(?i)(?:(?P<before>\d{4})\W*)?(?:Q(?P<q>[1-4])|(?P<n>[1-4])\W*Q(?:uartal)?)\W*(?P<after>\d{4})?"
)
_MONTH_TEXT = re.compile(r"\d{4}[-/.]\d\d?|(?:\d\d?|[^\W\d]+)[-/., ]+\d{4}")
_UNTIL = re.compile(r"(?i) (?:-|to|bis) |\s*–\s*|(?<=\d{4})[-/](?=\d\d?\.\d\d?\.|\d{4}-)")


def periods_between(starts: Sequence[str], ends: Sequence[str], order: str | None) -> tuple[Moments, dict[int, str]]:
    """A start and an end for each row, and by position why a row has none. A last day or month counts whole."""
    count = len(starts)
    moments, unreadable = read_dates([*starts, *ends], order)
    start, end = moments[:count], moments[count:]
    is_month = np.array([bool(_MONTH_TEXT.fullmatch(text)) for text in ends], bool)
    end = np.where(is_month, (end.astype("datetime64[M]") + MONTH).astype(end.dtype), end)
    known = moments[~np.isnat(moments)]
    if (known == known.astype("datetime64[D]")).all():
        # Where periods mostly end on the day on which the next starts, that day belongs to the next.
        adjoin = np.isin(end[end > start], start).sum() > np.isin(end + DAY, start).sum()
        end = np.where(is_month | (adjoin & np.isin(end, start) & (end > start)), end, end + DAY)
    errors = dict.fromkeys(np.flatnonzero(np.isnat(start) != np.isnat(end)).tolist(), "a period needs both its ends")
    errors |= dict.fromkeys(np.flatnonzero(end <= start).tolist(), "the period ends before it starts: correct it")
    errors |= {index % count: why for index, why in unreadable.items()}
    periods = np.column_stack([start, end])
    periods[list(errors)] = np.datetime64("NaT", "s")
    return periods, errors


def named_periods(texts: Sequence[str], order: str | None) -> tuple[Moments, dict[int, str]]:
    """The same from one column, with cells such as `2025-03`, `Q1 2025`, `2025` or `1.3.2025 - 15.3.2025`."""
    ends = {text: _ends(text) for text in set(texts)}
    periods, errors = periods_between([ends[text][0] for text in texts], [ends[text][1] for text in texts], order)
    example = "write one such as 2025-03 or Q1 2025"
    return periods, {index: f"{quoted(texts[index])} is no period: {example}" for index in errors}


def _ends(text: str) -> tuple[str, str]:
    if means_no_value(text):
        return "", ""
    if _YEAR_TEXT.fullmatch(text):
        return f"{text}-01", f"{text}-12"
    if (quarter := _QUARTER_TEXT.fullmatch(text)) and (year := quarter["before"] or quarter["after"]):
        last = 3 * int(quarter["q"] or quarter["n"])
        return f"{year}-{last - 2:02}", f"{year}-{last:02}"
    if first := re.fullmatch(r"(\d{4}-\d\d)-01(?: 00:00:00)?", text):  # How a spreadsheet keeps a month.
        return first[1], first[1]
    start, *end = _UNTIL.split(text, 1)
    return start, end[0] if end else start
