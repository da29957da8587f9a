"""A look into an xlsx file's XML for what calamine does not tell: extent, formats, errors and missing results."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.parsers import expat

from fossilshare.model import limits
from fossilshare.reading.formats.cell_formats import (
    Overrides,
    Shown,
    as_error,
    as_uncalculated,
    shown_by,
    shown_by_runs,
)
from fossilshare.reading.formats.sheet import check_size, check_unpacked_size

# ECMA-376, part 1, 18.8.30.
_BUILT_IN_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}
_FILLED_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)["'][^>/]*>""")
_ERROR_FORMULA_OR_HIDDEN = re.compile(rb"""t=["']e["']|[<:]f[\s>]|hidden=["'][1t]""")
_UNNUMBERED_CELL = re.compile(rb"[<:]c(?:>|\s(?![^>]*\br\s*=))")
_RAISED = "{*}rPr/{*}vertAlign[@val='superscript']"
_ADDRESS = re.compile(r"([A-Za-z]+)(\d+)")


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _local(name: str) -> str:
    return name.rpartition(":")[2]


class XlsxSurvey:
    """The number formats of a workbook, and where its sheets are."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts = {name.replace("\\", "/").casefold(): name for name in archive.namelist()}
        links = self._elements("xl/_rels/workbook.xml.rels")
        targets = {link["Id"]: link["Target"] for tag, link in links if tag == "Relationship"}
        workbook = self._elements("xl/workbook.xml")
        self._targets = {
            sheet["name"]: targets.get(sheet.get("id", ""), "") for tag, sheet in workbook if tag == "sheet"
        }
        # Programs that write formulas without calculating them store 0 and set this.
        self._uncalculated = any(each.get("fullCalcOnLoad") in ("1", "true") for _, each in workbook)
        self._styles = self._shown_by_style() if "xl/styles.xml" in self._parts else {}
        shared = self._parts.get("xl/sharedstrings.xml")
        self._text_lengths = self._shared_text_lengths(shared) if shared else []
        self._raised = self._shown_by_shared_text(shared) if shared else {}

    def _shown_by_shared_text(self, part: str) -> dict[str, Shown]:
        if not any(b"superscript" in chunk for chunk in self._chunks(part)):
            return {}
        found = {}
        with self._archive.open(part) as stream:
            items = (each for _, each in ElementTree.iterparse(stream) if each.tag.endswith("}si"))
            for number, item in enumerate(items):
                runs = item.iterfind("{*}r")
                if shown := shown_by_runs((run.findtext("{*}t", ""), run.find(_RAISED) is not None) for run in runs):
                    found[str(number)] = shown
                item.clear()
        return found

    def _shared_text_lengths(self, part: str) -> list[int]:
        lengths = [0]
        for chunk in self._chunks(part):
            first, *others = map(len, re.split(rb"<(?:\w+:)?si[\s/>]", chunk))
            lengths[-1] += first
            lengths += others
        return lengths[1:]

    def _elements(self, part: str) -> list[tuple[str, dict[str, str]]]:
        found: list[tuple[str, dict[str, str]]] = []
        parser = expat.ParserCreate()
        parser.StartElementHandler = lambda tag, attributes: found.append(
            (_local(tag), {_local(key): value for key, value in attributes.items()})
        )
        with self._archive.open(self._parts[part]) as stream:
            parser.ParseFile(stream)
        return found

    def _shown_by_style(self) -> dict[str, Shown]:
        formats, of_cells = dict(_BUILT_IN_PERCENT_FORMATS), False
        styles: list[Shown | None] = []
        for tag, attributes in self._elements("xl/styles.xml"):
            if tag == "numFmt":
                formats[attributes["numFmtId"]] = attributes["formatCode"]
            elif tag in ("cellXfs", "cellStyleXfs"):
                of_cells = tag == "cellXfs"
            elif tag == "xf" and of_cells:
                styles.append(shown_by(formats.get(attributes.get("numFmtId", ""), "")))
        return {str(number): shown for number, shown in enumerate(styles) if shown}

    def overrides(self, title: str, name: str) -> Overrides:
        """Also refuses a sheet that spans too many cells."""
        target = self._targets[title].casefold().lstrip("/")
        part = self._parts[target if target.startswith("xl/") else f"xl/{target}"]
        rows, columns, plain = 0, 0, not (self._styles or self._raised)
        for chunk in self._chunks(part):
            addresses = _FILLED_CELL.findall(chunk)
            rows = max([rows, *map(int, {row for _, row in addresses})])
            columns = max([columns, *(_column_number(each.decode()) for each in {column for column, _ in addresses})])
            check_size(name, rows, columns)
            plain = plain and not _ERROR_FORMULA_OR_HIDDEN.search(chunk) and not _UNNUMBERED_CELL.search(chunk)
        walk = _CellWalk(name, self._styles, self._raised, self._text_lengths, uncalculated=self._uncalculated)
        # Calamine makes a copy of a shared text for each cell that uses it.
        if not plain or max(self._text_lengths, default=0) * rows * columns > limits.UNPACKED_WORKBOOK_BYTES:
            with self._archive.open(part) as stream:
                walk.parser.ParseFile(stream)
        return walk.overrides

    def _chunks(self, part: str) -> Iterator[bytes]:
        with self._archive.open(part) as stream:
            rest = b""
            while chunk := stream.read(2**20):
                whole, end, rest = (rest + chunk).rpartition(b">")
                yield whole + end
                rest = rest[-(2**20) :]


class _CellWalk:
    """Visits every cell, which is slow enough to be left out for a plain sheet."""

    def __init__(
        self,
        name: str,
        styles: dict[str, Shown],
        raised: dict[str, Shown],
        text_lengths: list[int],
        *,
        uncalculated: bool,
    ) -> None:
        self.overrides = Overrides()
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.CharacterDataHandler = self._value
        self.parser.buffer_text = True
        # Without a handler here, the blanks after a value would be joined to it.
        self.parser.EndElementHandler = lambda _: None
        self._name, self._styles, self._uncalculated = name, styles, uncalculated
        self._row = self._column = self._widest = self._characters = 0
        self._raised, self._text_lengths = raised, text_lengths
        self._cell: dict[str, str] = {}
        self._has_formula = self._in_value = False

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = _local(tag)
        self._in_value = tag == "v"
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            if attributes.get("hidden") in ("1", "true"):
                self.overrides.hidden_rows.append(range(self._row - 1, self._row))
        elif tag == "c":
            address = _ADDRESS.fullmatch(attributes.get("r", ""))
            self._row, self._column = (
                (int(address[2]), _column_number(address[1])) if address else (self._row, self._column + 1)
            )
            self._cell, self._has_formula = attributes, False
        elif tag == "f" and self._cell:
            self._has_formula = True
            self._show(None if self._cell.get("t") == "str" else as_uncalculated)
        elif tag == "extLst":
            self._cell = {}
        if tag in ("v", "is", "f"):
            self._widest = max(self._widest, self._column)
            check_size(self._name, self._row, self._widest)

    def _value(self, text: str) -> None:
        if not self._in_value:
            return
        self._in_value = False
        if self._cell.get("t") == "s" and text.isdigit():
            self._characters += self._text_lengths[int(text)]
            check_unpacked_size(self._name, self._characters)
            self._show(self._raised.get(text))
        elif self._cell.get("t") == "e":
            self._show(as_error)
        elif not (self._has_formula and self._uncalculated and text == "0"):
            self._show(self._styles.get(self._cell.get("s", "0")))

    def _show(self, shown: Shown | None) -> None:
        place = (self._row - 1, self._column - 1)
        if shown:
            self.overrides.shown[place] = shown
        else:
            self.overrides.shown.pop(place, None)
