"""Rows of cells into a workbook: numbers as numbers, text as text, and never past a sheet's last row."""

from __future__ import annotations

import datetime
import functools
import math
import re
import tempfile
import textwrap
from collections.abc import Callable, Sequence
from typing import IO, TypeAlias

from fossilshare.model.document import Text, Tone
from fossilshare.model.table import column_letters
from fossilshare.writing.workbook import Book, Style

Cell: TypeAlias = str | Text | float | None
Formulas: TypeAlias = Callable[[str], str]
"""Gives a cell's formula as a worksheet's XML has it, with `ROW` for the number of its row; or else nothing."""

ROW = "\0"
SHEET_ROWS = 1_048_576
"""Excel's limit."""
NO_DATE = datetime.datetime(1980, 1, 1)
"""The same inputs must give the same bytes, so a workbook's own date is the start of the ZIP calendar."""

_FIXED_POINT = re.compile(r"[-+]?[\d ]*\d(\.\d+)?(?![\d.e])")
_ZEROS = str.maketrans("123456789", "000000000")
_BYTES_IN_MEMORY = 2**24
_LINE_HEIGHT = 15
_PARAGRAPH_WIDTH = 110
_letters = functools.cache(column_letters)


def _number_format(text: str) -> str:
    """One that shows as many decimals as the text does, and its footnote mark."""
    if not (match := _FIXED_POINT.match(text)):
        return "General"
    return ("#,##0" if " " in match[0] else "0") + (match[1] or "") + ('"*"' if text.endswith("*") else "")


@functools.cache
def _sides(align: str, columns: int) -> list[str]:
    """Text that follows a column of numbers is indented, or the two would touch."""
    padded = align.ljust(columns, "l")
    return [
        "right" if own == "r" else "indented" if before == "r" else "left"
        for before, own in zip(f"l{padded}", padded, strict=False)
    ]


class _Tab:
    """One worksheet. With a header, that row stays in view and has filters."""

    def __init__(self, book: Book, title: str, widths: Sequence[float], *, has_header: bool) -> None:
        self.name = book.free_name(title)
        self.rows: IO[bytes] = tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY)  # noqa: SIM115 - the book closes it
        self.count, self.columns = 0, 1
        self.filtered: int | None = None
        """The last row that filters apply to, unless they reach to the end."""
        self.merged: list[str] = []
        self._widths, self._has_header = widths, has_header
        book.tabs.append(self)

    def ranges(self) -> dict[str, str]:
        table = f"$A$1:${_letters(self.columns)}${self.filtered or self.count}"
        return {"_FilterDatabase": table, "Print_Titles": "$1:$1"} if self._has_header else {}

    def around_rows(self) -> tuple[str, str]:
        pane = table = ""
        if self._has_header:
            pane = '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/>'
            table = f'<autoFilter ref="{self.ranges()["_FilterDatabase"].replace("$", "")}"/>'
        widths = "".join(
            f'<col min="{number}" max="{number}" width="{width}" customWidth="1"/>'
            for number, width in enumerate(self._widths, 1)
        )
        merged = "".join(f'<mergeCell ref="{cells}"/>' for cells in self.merged)
        return (
            '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
            f'<dimension ref="A1:{_letters(self.columns)}{max(self.count, 1)}"/>'
            f'<sheetViews><sheetView workbookViewId="0">{pane}</sheetView></sheetViews>'
            f"{widths and f'<cols>{widths}</cols>'}",
            f"{table}{merged and f'<mergeCells>{merged}</mergeCells>'}"
            '<pageSetup paperSize="9" fitToHeight="0" orientation="landscape"/>',
        )


class Sheet:
    """Takes rows from top to bottom. When it is full it goes on in a new sheet, under the same header."""

    def __init__(
        self, book: Book, title: str, widths: Sequence[float], header: Sequence[str] = (), align: str = ""
    ) -> None:
        self._book, self._title, self._widths, self._header, self._align = book, title, widths, header, align
        self._number_style = functools.cache(self._style_of_number)
        self._text_style = functools.cache(self._style_of_text)
        self._start()
        self.name = self._tab.name

    def _start(self) -> None:
        self._tab = _Tab(self._book, self._title, self._widths, has_header=bool(self._header))
        if self._header:
            self.add_header(self._header, self._align)

    def add_header(self, titles: Sequence[str], align: str) -> None:
        sides = _sides(align, len(titles))
        styles = [self._book.style(Style("strong", align=side, wraps=True, is_header=True)) for side in sides]
        wrapped = (textwrap.wrap(title, int(width) - 2) for title, width in zip(titles, self._widths, strict=False))
        # Filter buttons need a line of their own.
        lines = max(map(len, wrapped), default=1) + bool(self._header)
        self._write(
            [
                f' s="{style}"{self._book.text(each) if each else "/>"}'
                for style, each in zip(styles, titles, strict=False)
            ],
            lines,
        )

    def add_paragraph(self, text: Text) -> None:
        """Over as many columns and lines as it needs."""
        columns = next(
            (count for count in range(1, len(self._widths)) if sum(self._widths[:count]) >= _PARAGRAPH_WIDTH),
            len(self._widths),
        )
        lines = len(textwrap.wrap(text.text, int(sum(self._widths[:columns]))))
        style = self._book.style(Style(text.tone, wraps=True))
        self._write([f' s="{style}"{self._book.text(text.text)}'], lines)
        if columns > 1:
            self._tab.merged.append(f"A{self._tab.count}:{_letters(columns)}{self._tab.count}")

    def add(self, cells: Sequence[Cell], align: str = "", formulas: Formulas | None = None) -> None:
        contents = []
        for cell, side in zip(cells, _sides(align, len(cells)), strict=False):
            if isinstance(cell, str):
                contents.append(cell and self._text_style("plain", side) + self._book.text(cell))
            elif isinstance(cell, Text):
                contents.append(self._styled(cell, side, formulas))
            else:
                contents.append(f"><v>{cell:.16G}</v></c>" if cell is not None and math.isfinite(cell) else "")
        self._write(contents)

    def end_table(self) -> None:
        """Leave an empty row, so that what follows is neither filtered nor sorted."""
        self._tab.filtered = self._tab.count
        self._write([])

    def _style_of_text(self, tone: Tone, side: str) -> str:
        return "" if (tone, side) == ("plain", "left") else f' s="{self._book.style(Style(tone, align=side))}"'

    def _style_of_number(self, tone: Tone, zeros: str) -> int:
        return self._book.style(Style(tone, _number_format(zeros)))

    def _styled(self, cell: Text, side: str, formulas: Formulas | None) -> str:
        if cell.number is None or not math.isfinite(cell.number):
            return cell.text and self._text_style(cell.tone, side) + self._book.text(cell.text)
        style = self._number_style(cell.tone, cell.text.translate(_ZEROS))
        formula = formulas(cell.formula) if cell.formula and formulas else ""
        return f' s="{style}">{formula and f"<f>{formula}</f>"}<v>{cell.number:.16G}</v></c>'

    def _write(self, contents: Sequence[str], lines: int = 1) -> None:
        """Each content is a cell's XML after its address, or empty."""
        if self._tab.count == SHEET_ROWS:
            self._start()
        tab = self._tab
        tab.count += 1
        tab.columns = max(tab.columns, len(contents))
        row = str(tab.count)
        cells = "".join([f'<c r="{_letters(n)}{row}"{each}' for n, each in enumerate(contents, 1) if each])
        height = f' ht="{min(lines * _LINE_HEIGHT, 409)}" customHeight="1"' if lines > 1 else ""
        tab.rows.write(f'<row r="{row}"{height}>{cells.replace(ROW, row)}</row>'.encode())
