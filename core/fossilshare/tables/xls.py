"""The old binary Excel format. It is read with xlrd, since calamine does not tell which cells are percentages."""

from __future__ import annotations

import io
from typing import Any

import xlrd  # type: ignore[import-untyped]

from fossilshare.tables.cell_formats import as_error, shown_by
from fossilshare.tables.sheet import Cell, Sheet, Span, rectangle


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
        spans = (Span(range(top, bottom), range(left, right)) for top, bottom, left, right in sheet.merged_cells)
        return Sheet(name, cells, spans=tuple(spans))

    def _cell(self, cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            shown = self._shown[cell.xf_index]
            return shown(float(cell.value)) if shown else float(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
            return str(moment.time() if cell.value < 1 else moment)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return as_error(cell.value)
        return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
