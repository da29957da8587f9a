"""Opening what a job is given: files in our formats or a plugin's, data frames, and files that hold one curve."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import PurePath
from typing import TypeAlias

import attrs

from fossilshare.model.curve import CURVE, Curve
from fossilshare.model.errors import InputError
from fossilshare.model.reader import Row
from fossilshare.model.sample import Sample
from fossilshare.model.table import SourceFile
from fossilshare.model.vocabulary.catalogue import Catalogue
from fossilshare.reading.curves import NumberedCurves
from fossilshare.reading.formats.files import file_content, sheets
from fossilshare.reading.formats.sheet import Cell, Sheet, check_cell_lengths, rectangle
from fossilshare.reading.frames import Frame, FrameFile, cell_of, frame_file, is_frame
from fossilshare.reading.options import ReadOptions

Source: TypeAlias = "str | os.PathLike[str] | Sample"
Sources: TypeAlias = "Source | Frame | Iterable[Source | Frame]"


def flattened(sources: Iterable[Sources]) -> list[Source]:
    """Lists unpacked, and each data frame as a file in memory."""
    items: list[object] = []
    for source in sources:
        is_list = isinstance(source, Iterable) and not (isinstance(source, str | bytes | Mapping) or is_frame(source))
        items.extend(source if is_list and isinstance(source, Iterable) else [source])
    found: list[Source] = []
    frames = 0
    for item in items:
        if is_frame(item):
            frames += 1
            found.append(frame_file(item, f"data frame {frames}" if frames > 1 else "data frame"))
        elif isinstance(item, str | os.PathLike | Sample):
            found.append(item)
        else:
            raise InputError(f"give files, data frames or Sample objects, not {type(item).__name__}")
    return found


class Opener:
    """Opens the files of one run. A curve goes into its sheet as a number, which `curves.attached` resolves."""

    def __init__(self, catalogue: Catalogue, options: ReadOptions, is_header: Callable[[str], bool]) -> None:
        self._options, self._is_header = options, is_header
        self.curves = NumberedCurves(catalogue)

    def open(self, path: str | os.PathLike[str]) -> tuple[SourceFile, Iterator[Sheet]]:
        """The file's record for the audit trail, and the sheets that may hold a table."""
        if isinstance(path, FrameFile):
            return SourceFile(path.name, hashlib.sha256(path.content).hexdigest()), iter([path.sheet])
        name, content = file_content(path)
        file = SourceFile(name, hashlib.sha256(content).hexdigest())
        for reader in self._options.readers:
            if reader.accepts(name, content):
                return attrs.evolve(file, reader=reader.id), iter([self._sheet(name, reader.rows(name, content))])
        found = sheets(name, content, attrs.evolve(self._options, readers=()), self._is_header)
        return file, (self._curve_as_row(sheet, PurePath(name).stem) for sheet in found)

    def _curve_as_row(self, sheet: Sheet, sample: str) -> Sheet:
        if found := self.curves.on_sheet(sheet, self._options.decimal):
            return self._sheet(sheet.name, [["sample", found[0]], [sample, found[1]]])
        return sheet

    def _sheet(self, name: str, rows: Iterable[Row]) -> Sheet:
        table: list[list[Cell]] = []
        for row in rows:
            table.append([self.curves.number(cell) if isinstance(cell, Curve) else cell_of(cell) for cell in row])
            for column in (column for column, cell in enumerate(row) if isinstance(cell, Curve)):
                header = str(table[0][column]) if column < len(table[0]) else ""
                if (curve := self.curves.name_of(header)) is None:
                    raise InputError(f"{name}: no method reads a curve called '{header}'")
                table[0][column] = f"{curve} [{CURVE}]"
        cells, _ = rectangle(name, table)
        check_cell_lengths(name, cells)
        return Sheet(name, cells)
