"""Rows of cells into a workbook: numbers as numbers, text as text, and never past a sheet's last row."""

from __future__ import annotations

import datetime
import functools
import math
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

from fossilshare.model.document import Text, Tone
from fossilshare.writing.printable import printable

Cell: TypeAlias = str | Text | float | None

SHEET_ROWS = 1_048_576
"""Excel's limit."""
NO_DATE = datetime.datetime(1980, 1, 1)
"""The same inputs must give the same bytes, so a workbook's own date is the start of the ZIP calendar."""

_NAME_LENGTH = 26  # Of Excel's 31 characters, the rest are for a number.
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\'\s]+")
_FIXED_POINT = re.compile(r"[-+]?[\d ]*\d(\.\d+)?(?![\d.e])")
_TONES: dict[Tone, dict[str, object]] = {
    "plain": {},
    "strong": {"bold": True},
    "faint": {"font_color": "#5c6670"},
    "good": {"font_color": "#1b6532"},
    "warning": {"font_color": "#845000"},
    "bad": {"font_color": "#a51d1d", "bold": True},
}
_HEADER = {"bold": True, "bg_color": "#e6ebf0", "bottom": 1, "text_wrap": True}


def _number_format(text: str) -> str:
    """One that shows as many decimals as the text does, and its footnote mark."""
    if not (match := _FIXED_POINT.match(text)):
        return "General"
    return ("#,##0" if " " in match[0] else "0") + re.sub(r"\d", "0", match[1] or "") + '"*"' * text.endswith("*")


class Book:
    """An xlsxwriter workbook, with its styles and sheet names."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._names: set[str] = set()
        self.style = functools.cache(self._style)
        self.header_style = functools.cache(lambda align: workbook.add_format(_HEADER | {"align": align}))

    def _style(self, tone: Tone, number_format: str = "General", align: str = "general") -> Any:
        return self._workbook.add_format(_TONES[tone] | {"num_format": number_format, "align": align})

    def add_sheet(self, title: str) -> Any:
        """Under the nearest name that is allowed and free."""
        name = stem = _NOT_IN_NAMES.sub(" ", printable(title))[:_NAME_LENGTH].strip()
        number = 1
        while name.casefold() in self._names:
            number += 1
            name = f"{stem} {number}"
        self._names.add(name.casefold())
        sheet = self._workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet


class Sheet:
    """Takes rows from top to bottom. When it is full it goes on in a new sheet, under the same header."""

    def __init__(
        self, book: Book, title: str, widths: Sequence[float], header: Sequence[str] = (), align: str = ""
    ) -> None:
        self._book, self._title, self._widths, self._header, self._align = book, title, widths, header, align
        self._start()
        self.name: str = self._sheet.name

    def _start(self) -> None:
        self._sheet, self._row = self._book.add_sheet(self._title), 0
        for column, width in enumerate(self._widths):
            self._sheet.set_column(column, column, width)
        if self._header:
            self._sheet.freeze_panes(1, 0)
            self._sheet.repeat_rows(0)
            self.add_header(self._header, self._align)

    def add_header(self, titles: Sequence[str], align: str) -> None:
        row = self._next_row()
        for column, title in enumerate(titles):
            side = "right" if align[column : column + 1] == "r" else "left"
            self._write_text(row, column, title, self._book.header_style(side))

    def add(self, cells: Sequence[Cell], align: str = "") -> None:
        row = self._next_row()
        for column, cell in enumerate(cells):
            if isinstance(cell, Text):
                self._write_styled(row, column, cell, align[column : column + 1] == "r")
            elif isinstance(cell, str):
                if cell:
                    self._write_text(row, column, cell, None)
            elif cell is not None and math.isfinite(cell):
                self._sheet.write_number(row, column, cell)

    def _next_row(self) -> int:
        if self._row == SHEET_ROWS:
            self._start()
        self._row += 1
        return self._row - 1

    def _write_styled(self, row: int, column: int, cell: Text, right: bool) -> None:
        if cell.number is not None and math.isfinite(cell.number):
            self._sheet.write_number(row, column, cell.number, self._book.style(cell.tone, _number_format(cell.text)))
        elif cell.text:
            self._write_text(row, column, cell.text, self._book.style(cell.tone, align="right" if right else "left"))

    def _write_text(self, row: int, column: int, text: str, style: Any) -> None:
        text = printable(text)
        if text.startswith("<r>") and text.endswith("</r>"):
            # xlsxwriter would take this for its own rich-text XML and write it unescaped.
            self._sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
        else:
            self._sheet.write_string(row, column, text, style)
