"""A document as a workbook: what the page shows, the tidy results, the inputs and the record of the run."""

from __future__ import annotations

import contextlib
import functools
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import BinaryIO, NamedTuple

import attrs
import numpy as np

from fossilshare.model.document import Document, Grid, Section, Text
from fossilshare.model.result_table import ABSENT, ResultTable, runs_of
from fossilshare.model.results import NOTE_SEPARATOR, TIDY_COLUMNS, Result
from fossilshare.model.table import column_letters
from fossilshare.writing import audit_trail, worksheets
from fossilshare.writing.workbook import Book, escaped
from fossilshare.writing.worksheets import ROW, Cell, Sheet

# A longer table gets a sheet of its own, where it can be sorted and filtered.
_LONG = 60
_WIDTHS = (9, 42)
_SUMMARY_COLUMNS = 9
_CHUNK = 512
_REFERENCE = re.compile(r"\{(?:([^{}!]*)!)?([^{}]*)\}")
_HALF_WIDTH = re.compile(r"± (\d[\d ]*\d|\d)(\.\d+)?")


def _half_width(cell: str | Text) -> Text | None:
    if isinstance(cell, Text) and cell.number is not None and (match := _HALF_WIDTH.search(cell.text)):
        shown = match[0].removeprefix("± ")
        return Text(shown, cell.tone, number=float(shown.replace(" ", "")))
    return None


def _with_half_widths(grid: Grid) -> Grid:
    """A cell holds one number, so `64.4 ± 2.4` needs two columns."""
    if grid.sheet:
        return grid
    split = {column for row in grid.rows for column, cell in enumerate(row) if _half_width(cell)}
    header, align = [], ""
    for column, title in enumerate(grid.header):
        header += [title, "± (95 %)" if any(grid.header) else ""] if column in split else [title]
        align += "rr" if column in split else grid.align[column : column + 1] or "l"
    rows = [
        [
            part
            for column, cell in enumerate(row)
            for part in ((cell, _half_width(cell) or "") if column in split else (cell,))
        ]
        for row in grid.rows
    ]
    return Grid(header, rows, align)


def _length(cell: str | Text) -> int:
    return len(cell) if isinstance(cell, str) else len(cell.text.partition(" ±")[0])


def _widths(grids: Sequence[Grid]) -> list[int]:
    """Headers wrap, and a row's last cell can run on into the empty ones beside it."""
    widths = [_WIDTHS[0]] * max((len(grid.header) for grid in grids), default=0)
    for grid in grids:
        sample = [*grid.rows[:_LONG], *grid.rows[-1:]]
        for column, title in enumerate(grid.header):
            runs_on = column == len(grid.header) - 1 and grid.align[column : column + 1] != "r"
            cells = () if runs_on else (cell for row in sample for cell in row[column : column + 1])
            widths[column] = max(widths[column], *map(len, title.split()), *map(_length, cells), 0)
    return [min(width, _WIDTHS[1]) + 2 for width in widths]


class _OwnSheet(NamedTuple):
    """A table with a sheet of its own."""

    sheet: Sheet
    grid: Grid
    body: int
    """How many rows it has, without a last one that sums them."""


def _own_sheet(book: Book, grid: Grid, title: str) -> _OwnSheet:
    last = grid.rows[-1] if grid.rows else ()
    has_sum = any(isinstance(cell, Text) and f"{{{grid.sheet}!" in cell.formula for cell in last)
    sheet = Sheet(book, grid.sheet or f"List - {title}", _widths([grid]), grid.header, grid.align)
    return _OwnSheet(sheet, grid, len(grid.rows) - has_sum)


def _addressed(tables: Mapping[str, _OwnSheet], own: _OwnSheet | None, formula: str) -> str:
    """A formula with addresses in place of titles. Nothing if one of them has none, so that the value stands alone."""

    def address(match: re.Match[str]) -> str:
        table = tables.get(match[1]) if match[1] else own
        if table is None or not table.body or (match[1] and table.body >= worksheets.SHEET_ROWS):
            raise ValueError(match[0])
        letters = column_letters(table.grid.header.index(match[2]) + 1)
        return f"'{table.sheet.name}'!${letters}$2:${letters}${table.body + 1}" if match[1] else f"{letters}{ROW}"

    try:
        return ROW.join(map(escaped, _REFERENCE.sub(address, formula).split(ROW)))
    except ValueError:
        return ""


def _write_sections(book: Book, name: str, sections: Sequence[Section]) -> None:
    sections = [
        attrs.evolve(section, parts=[_with_half_widths(p) if isinstance(p, Grid) else p for p in section.parts])
        for section in sections
    ]
    grids = {part: each.title for each in sections for part in each.parts if isinstance(part, Grid)}
    short = [grid for grid in grids if len(grid.rows) <= _LONG and not grid.sheet]
    widths = _widths(short)
    sheet = Sheet(book, name, widths + [_WIDTHS[0] + 2] * (_SUMMARY_COLUMNS - len(widths)))
    apart = {
        grid: _own_sheet(book, grid, grids[grid])
        for grid in sorted(grids, key=lambda each: not each.sheet)
        if grid not in short
    }
    named = {grid.sheet: own for grid, own in apart.items()}
    for section in sections:
        if section.title:
            sheet.add_paragraph(Text(section.title, "strong"))
        for before, part in itertools.pairwise([None, *section.parts]):
            if isinstance(before, Grid) and isinstance(part, Grid):
                sheet.add([])
            if isinstance(part, str | Text):
                sheet.add_paragraph(Text(part) if isinstance(part, str) else part)
            elif isinstance(part, Grid):
                own = apart.get(part)
                _write_grid(sheet, part, own, functools.cache(functools.partial(_addressed, named, own)))
        sheet.add([])


def _write_grid(summary: Sheet, grid: Grid, own: _OwnSheet | None, formulas: worksheets.Formulas) -> None:
    if own:
        summary.add_paragraph(Text(f"The table is on the sheet '{own.sheet.name}'.", "faint"))
    elif any(grid.header):
        summary.add_header(grid.header, grid.align)
    sheet = own.sheet if own else summary
    for place, row in enumerate(grid.rows):
        if own and place == own.body:
            sheet.end_table()
        sheet.add(row, grid.align, formulas)


def _rows_of_results(results: Iterable[Result]) -> Iterator[Sequence[Cell]]:
    return (list(result.as_record().values()) for result in results)


def _rows_of_table(table: ResultTable) -> Iterator[Sequence[Cell]]:
    """The same rows as `_rows_of_results`, many times faster."""
    endings = [(each.unit, each.origin, each.status, NOTE_SEPARATOR.join(each.notes)) for each in table.metadata]
    for start in range(0, len(table.ids), _CHUNK):
        rows = slice(start, start + _CHUNK)
        columns = [(each.values[rows], each.uncertainties[rows], each.codes[rows]) for each in table.series]
        for sample, numbers in zip(
            table.ids[rows], np.transpose(columns, (2, 0, 1)).tolist() if columns else (), strict=False
        ):
            for series, (value, uncertainty, code) in zip(table.series, numbers, strict=True):
                if code != ABSENT:
                    yield sample, series.method, series.quantity, value, uncertainty, *endings[int(code)]


def _write_results(book: Book, document: Document) -> None:
    header = [f"{name} (k = 1)" if name == "uncertainty" else name for name in TIDY_COLUMNS]
    sheet = Sheet(book, "Results", (22, 19, 26, 13, 13, 8, 9, 9, 90), header, "lllrrllll")
    for run in runs_of(document.results, document.totals):
        for row in _rows_of_table(run) if isinstance(run, ResultTable) else _rows_of_results(run):
            sheet.add(row)


def _write_inputs(book: Book, document: Document) -> None:
    sheet = Sheet(book, "Inputs", (22, 26, 12, 13, 8, 7, 13, 9, 90), audit_trail.INPUT_HEADER, audit_trail.INPUT_ALIGN)
    for record in document.inputs():
        sheet.add(audit_trail.input_row(record))


def write_xlsx(document: Document, stream: BinaryIO) -> None:
    """Rows wait in temporary files, so memory stays bounded."""
    # A stream that cannot seek, such as a pipe, would get other bytes.
    packed = io.BytesIO()
    with contextlib.closing(Book()) as book:
        _write_sections(book, "Summary", [Section(document.title, []), *audit_trail.body(document)])
        _write_results(book, document)
        _write_inputs(book, document)
        _write_sections(book, "Run", [audit_trail.run_section(document.provenance)])
        book.save(packed, document.title)
    stream.write(packed.getbuffer())
