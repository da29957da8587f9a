"""The old binary Excel format. It is read with xlrd, since calamine does not tell which cells are percentages."""

from __future__ import annotations

import datetime
import io
from typing import Any

import xlrd  # type: ignore[import-untyped]

from fossilshare.reading.formats.cell_formats import as_error, moment_text, shown_by, shown_by_runs
from fossilshare.reading.formats.sheet import Cell, Sheet, Span, rectangle

_SUPERSCRIPT = 1
# Any number can be formatted as a date, and xlrd overflows on a large one.
_DAYS_TO_THE_YEAR_9000 = 2_600_000


class XlsWorkbook:
    """The format itself bounds a sheet at 65 536 rows of 256 columns."""

    def __init__(self, content: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.visible: dict[str, bool] = {sheet.name: not sheet.visibility for sheet in self._book.sheets()}
        formats = {key: each.format_str or "" for key, each in self._book.format_map.items()}
        self._shown = [shown_by(formats.get(style.format_key, "")) for style in self._book.xf_list]

    def sheet(self, title: str, name: str) -> Sheet:
        sheet = self._book.sheet_by_name(title)
        cells, _ = rectangle(name, ([self._cell(cell) for cell in row] for row in sheet.get_rows()))
        for place, runs in sheet.rich_text_runlist_map.items():
            if shown := shown_by_runs(self._runs(cells[place], runs)):
                cells[place] = shown(cells[place])
        hidden = [range(row, row + 1) for row, info in sheet.rowinfo_map.items() if info.hidden]
        spans = (Span(range(top, bottom), range(left, right)) for top, bottom, left, right in sheet.merged_cells)
        return Sheet(name, cells, spans=tuple(spans), hidden_rows=hidden)

    def _runs(self, text: str, runs: list[tuple[int, int]]) -> list[tuple[str, bool]]:
        starts = [0, *(start for start, _ in runs)]
        raised = [False, *(self._book.font_list[font].escapement == _SUPERSCRIPT for _, font in runs)]
        return [(text[start:end], up) for start, end, up in zip(starts, [*starts[1:], None], raised, strict=True)]

    def _cell(self, cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            shown = self._shown[cell.xf_index]
            return shown(float(cell.value)) if shown else float(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < _DAYS_TO_THE_YEAR_9000:
            moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
            # A logger's day ends at 24:00.
            return moment_text(datetime.timedelta(cell.value) if cell.value <= 1 else moment)
        if cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_DATE):
            return as_error(cell.value)
        return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
