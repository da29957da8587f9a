"""A look into an ods file's XML for what calamine does not tell: extent, percentages, errors and merged cells."""

from __future__ import annotations

import itertools
import zipfile
from xml.parsers import expat

from fossilshare.model import limits
from fossilshare.tables.cell_formats import Overrides, as_error, as_percent
from fossilshare.tables.sheet import Span, check_size, check_unpacked_size, too_large


class OdsSurvey:
    """Calamine loads all sheets of an ods file at once, so all are surveyed first."""

    def __init__(self, name: str, archive: zipfile.ZipFile) -> None:
        self._name = name
        self._sheets: dict[str, Overrides] = {}
        self._sheet = Overrides()
        self._rows = range(0)
        self._column = self._widest = self._area = self._earlier_area = self._copies = self._characters = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.CharacterDataHandler = lambda text: self._count(len(text))
        with archive.open("content.xml") as stream:
            parser.ParseFile(stream)

    def overrides(self, title: str, _name: str) -> Overrides:
        return self._sheets[title]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._sheet = self._sheets[attributes.get("table:name", "")] = Overrides()
            self._earlier_area += self._area
            self._rows, self._widest, self._area = range(0), 0, 0
        elif tag == "text:s":
            self._count(int(attributes.get("text:c", 1)))
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._column = range(self._rows.stop, self._rows.stop + repeats), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            columns = range(self._column, self._column + int(attributes.get("table:number-columns-repeated", 1)))
            self._column, self._copies = columns.stop, len(columns) * len(self._rows)
            self._count(len(attributes.get("office:string-value", "")))
            if "office:value-type" in attributes or "table:formula" in attributes:
                self._filled(columns, attributes)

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
        failed = attributes.get("calcext:value-type") == "error"
        if failed or attributes.get("office:value-type") == "percentage":
            places = itertools.product(self._rows, columns)
            self._sheet.shown.update(dict.fromkeys(places, as_error if failed else as_percent))
        height, width = (int(attributes.get(f"table:number-{each}-spanned", 1)) for each in ("rows", "columns"))
        if height * width > 1:
            top, left = self._rows.start, columns.start
            self._sheet.spans.append(Span(range(top, top + height), range(left, left + width)))
