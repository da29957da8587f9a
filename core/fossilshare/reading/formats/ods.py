"""A look into an ods file's XML for what calamine does not tell: extent, formats, errors and merged cells."""

from __future__ import annotations

import itertools
import re
import zipfile
from xml.parsers import expat

from fossilshare.model import limits
from fossilshare.reading.formats.cell_formats import (
    Overrides,
    Shown,
    as_error,
    as_percent,
    shown_by_runs,
    shown_by_text,
)
from fossilshare.reading.formats.sheet import Span, check_size, check_unpacked_size, too_large

_CELLS = ("table:table-cell", "table:covered-table-cell")
_RAISED = re.compile("super|[1-9]")


class OdsSurvey:
    """Calamine loads all sheets of an ods file at once, so all are surveyed first."""

    def __init__(self, name: str, archive: zipfile.ZipFile) -> None:
        self._name = name
        self._sheets: dict[str, Overrides] = {}
        self._sheet = Overrides()
        self._rows = range(0)
        self._column = self._widest = self._area = self._earlier_area = self._copies = self._characters = 0
        self._raised_styles: set[str] = set()
        self._style = ""
        self._cell: tuple[range, dict[str, str]] | None = None
        self._runs: list[tuple[str, bool]] = []
        self._is_raised = False
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.CharacterDataHandler = self._text
        parser.EndElementHandler = self._end
        with archive.open("content.xml") as stream:
            parser.ParseFile(stream)

    def overrides(self, title: str, _name: str) -> Overrides:
        return self._sheets[title]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._sheet = self._sheets[attributes.get("table:name", "")] = Overrides()
            self._earlier_area += self._area
            self._rows, self._widest, self._area = range(0), 0, 0
        elif tag.startswith("style:"):
            self._style = attributes.get("style:name", self._style)
            if _RAISED.match(attributes.get("style:text-position", "")):
                self._raised_styles.add(self._style)
        elif tag == "text:span":
            self._is_raised = attributes.get("text:style-name") in self._raised_styles
        elif tag == "text:s":
            self._count(int(attributes.get("text:c", 1)))
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._column = range(self._rows.stop, self._rows.stop + repeats), 0
            if attributes.get("table:visibility", "visible") != "visible":
                self._sheet.hidden_rows.append(self._rows)
        elif tag in _CELLS:
            columns = range(self._column, self._column + int(attributes.get("table:number-columns-repeated", 1)))
            self._column, self._copies = columns.stop, len(columns) * len(self._rows)
            self._count(len(attributes.get("office:string-value", "")))
            if "office:value-type" in attributes or "table:formula" in attributes:
                self._filled(columns, attributes)

    def _text(self, text: str) -> None:
        self._count(len(text))
        if self._cell:
            self._runs.append((text, self._is_raised))

    def _end(self, tag: str) -> None:
        self._is_raised = False
        if tag == "office:annotation":
            self._runs = []
        elif tag in _CELLS and self._cell:
            columns, attributes = self._cell
            if shown := self._shown(attributes):
                self._sheet.shown.update(dict.fromkeys(itertools.product(self._rows, columns), shown))
            self._cell, self._runs = None, []

    def _shown(self, attributes: dict[str, str]) -> Shown | None:
        if attributes.get("calcext:value-type") == "error":
            return as_error
        # Calamine wraps the end of a logger's day round to its start.
        if attributes.get("office:time-value", "").startswith("PT24H00M00"):
            return lambda _: "24:00:00"
        kind = attributes.get("office:value-type")
        if kind == "float":
            return shown_by_text("".join(text for text, _ in self._runs).strip())
        return as_percent if kind == "percentage" else shown_by_runs(self._runs)

    def _count(self, characters: int) -> None:
        """Calamine makes a copy of a text for each repeat of its cell."""
        self._characters += characters * self._copies
        check_unpacked_size(self._name, self._characters)

    def _filled(self, columns: range, attributes: dict[str, str]) -> None:
        self._widest = max(self._widest, columns.stop)
        self._area = self._rows.stop * self._widest
        check_size(self._name, self._rows.stop, self._widest)
        if self._earlier_area + self._area > limits.CELLS:
            raise too_large(self._name, limits.CELLS, "cells")
        self._cell = (columns, attributes)
        height, width = (int(attributes.get(f"table:number-{each}-spanned", 1)) for each in ("rows", "columns"))
        if height * width > 1:
            top, left = self._rows.start, columns.start
            self._sheet.spans.append(Span(range(top, top + height), range(left, left + width)))
