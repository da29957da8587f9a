"""The tidy CSV."""

from __future__ import annotations

import functools
import itertools
import math
import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import numpy as np

from fossilshare.engine.comparison import Comparison, table_of
from fossilshare.model.document import Document
from fossilshare.model.result_table import ABSENT, Remark, ResultTable, Series
from fossilshare.model.results import NOTE_SEPARATOR, TIDY_COLUMNS, Result
from fossilshare.reports.printable import printable

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEEDS_QUOTES = re.compile(r'[",;\r\n\t]')
_CHUNK = 2048


@functools.lru_cache(maxsize=1024)
def csv_text(text: str) -> str:
    """A cell that stays text: an apostrophe goes before what a spreadsheet would take for a formula."""
    text = printable(text)
    if _FORMULA.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _number(value: float | None) -> str:
    return "" if value is None or math.isnan(value) else f"{value:.10g}"


def _ending(about: Result | Remark) -> str:
    return f"{csv_text(about.unit)},{about.origin},{about.status},{csv_text(NOTE_SEPARATOR.join(about.notes))}\n"


def _lines(results: Iterable[Result]) -> Iterator[str]:
    for each in results:
        names = ",".join(map(csv_text, (each.sample, each.method, each.quantity)))
        yield f"{names},{_number(each.value)},{_number(each.uncertainty)},{_ending(each)}"


def _series_lines(series: Series, rows: slice, ids: list[str], endings: list[str]) -> list[str]:
    names = f",{csv_text(series.method)},{csv_text(series.quantity)},"
    values, uncertainties, remarks = series.values[rows], series.uncertainties[rows], series.remarks[rows]
    if np.isnan(values).all():
        return [
            f"{sample}{names},,{endings[code]}" if code != ABSENT else ""
            for sample, code in zip(ids, remarks.tolist(), strict=True)
        ]
    columns = zip(ids, values.tolist(), uncertainties.tolist(), remarks.tolist(), strict=True)
    if np.isfinite(values + uncertainties).all():
        return [f"{sample}{names}{value:.10g},{u:.10g},{endings[code]}" for sample, value, u, code in columns]
    return [
        f"{sample}{names}{_number(value)},{_number(u)},{endings[code]}" if code != ABSENT else ""
        for sample, value, u, code in columns
    ]


def _table_lines(table: ResultTable) -> Iterator[str]:
    """The same lines as `_lines`, several times faster."""
    endings = [_ending(remark) for remark in table.remarks]
    for start in range(0, len(table.ids), _CHUNK):
        rows = slice(start, start + _CHUNK)
        ids = [csv_text(sample) for sample in table.ids[rows]]
        columns = [_series_lines(series, rows, ids, endings) for series in table.series]
        yield "".join(map("".join, zip(*columns, strict=True)))


def write_csv(document: Document, stream: BinaryIO) -> None:
    """As UTF-8."""
    stream.write((",".join(TIDY_COLUMNS) + "\n").encode())
    results = document.results
    lines = _table_lines(table_of(results)) if isinstance(results, Comparison) else _lines(results)
    for text in itertools.chain(lines, _lines(document.totals)):
        stream.write(text.encode())
