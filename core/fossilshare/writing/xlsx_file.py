"""A document as a workbook: what the page shows, the tidy results, the inputs and the record of the run."""

from __future__ import annotations

import io
import re
import tempfile
from collections.abc import Sequence
from typing import BinaryIO

import attrs
import xlsxwriter

from fossilshare.model.document import Document, Grid, Section, Text
from fossilshare.model.results import TIDY_COLUMNS
from fossilshare.writing import audit_trail
from fossilshare.writing.printable import printable
from fossilshare.writing.worksheets import NO_DATE, Book, Sheet

# A longer table gets a sheet of its own, where it can be sorted and filtered.
_LONG = 60
_WIDTHS = (9, 42)
_HALF_WIDTH = re.compile(r"± (\d[\d ]*\d|\d)(\.\d+)?")


def _half_width(cell: str | Text) -> Text | None:
    if isinstance(cell, Text) and cell.number is not None and (match := _HALF_WIDTH.search(cell.text)):
        shown = match[0].removeprefix("± ")
        return Text(shown, cell.tone, number=float(shown.replace(" ", "")))
    return None


def _with_half_widths(grid: Grid) -> Grid:
    """A cell holds one number, so `64.4 ± 2.4` needs two columns."""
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
        for column, title in enumerate(grid.header):
            runs_on = column == len(grid.header) - 1 and grid.align[column] == "l"
            cells = () if runs_on else (cell for row in grid.rows[:_LONG] for cell in row[column : column + 1])
            widths[column] = max(widths[column], *map(len, title.split()), *map(_length, cells), 0)
    return [min(width, _WIDTHS[1]) + 2 for width in widths]


def _write_grid(book: Book, sheet: Sheet, grid: Grid, title: str) -> None:
    if len(grid.rows) > _LONG:
        own = Sheet(book, f"List - {title}", _widths([grid]), grid.header, grid.align)
        sheet.add([Text(f"{len(grid.rows)} rows: see the sheet '{own.name}'.", "faint")])
        sheet = own
    elif any(grid.header):
        sheet.add_header(grid.header, grid.align)
    for row in grid.rows:
        sheet.add(row, grid.align)


def _write_sections(book: Book, name: str, sections: Sequence[Section]) -> None:
    sections = [
        attrs.evolve(section, parts=[_with_half_widths(p) if isinstance(p, Grid) else p for p in section.parts])
        for section in sections
    ]
    short = [part for each in sections for part in each.parts if isinstance(part, Grid) and len(part.rows) <= _LONG]
    sheet = Sheet(book, name, _widths(short))
    for section in sections:
        if section.title:
            sheet.add([Text(section.title, "strong")])
        for part in section.parts:
            if isinstance(part, Grid):
                _write_grid(book, sheet, part, section.title)
            elif isinstance(part, str | Text):
                sheet.add([part])
        sheet.add([])


def _write_results(book: Book, document: Document) -> None:
    header = [f"{name} (k = 1)" if name == "uncertainty" else name for name in TIDY_COLUMNS]
    sheet = Sheet(book, "Results", (22, 19, 26, 13, 13, 8, 9, 9, 90), header, "lllrrllll")
    for result in document.every_result():
        sheet.add(list(result.as_record().values()))


def _write_inputs(book: Book, document: Document) -> None:
    sheet = Sheet(book, "Inputs", (22, 26, 12, 13, 8, 7, 13, 9, 90), audit_trail.INPUT_HEADER, audit_trail.INPUT_ALIGN)
    for record in document.inputs():
        sheet.add(audit_trail.input_row(record))


def write_xlsx(document: Document, stream: BinaryIO) -> None:
    """Rows wait in temporary files, so memory stays bounded."""
    packed = io.BytesIO()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        workbook = xlsxwriter.Workbook(packed, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        workbook.set_properties({"title": printable(document.title), "created": NO_DATE})
        book = Book(workbook)
        _write_sections(book, "Summary", [Section(document.title, []), *audit_trail.body(document)])
        _write_results(book, document)
        _write_inputs(book, document)
        _write_sections(book, "Run", [audit_trail.run_section(document.provenance)])
        try:
            workbook.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # The OSError that it wraps, such as a full disk.
    stream.write(packed.getbuffer())
