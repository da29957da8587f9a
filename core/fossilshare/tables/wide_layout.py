"""A row for each sample: telling the samples from all else that stands under a header."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from fossilshare.model.arrays import Indices
from fossilshare.model.errors import InputError
from fossilshare.model.table import Places
from fossilshare.tables.block import Block, Field, left_out
from fossilshare.tables.headers import Headers
from fossilshare.tables.meaning import LABELS, Role
from fossilshare.tables.numbers import is_number, means_no_value
from fossilshare.tables.qualifiers import is_qualifier
from fossilshare.tables.ragged import misaligned_rows
from fossilshare.tables.sheet import Sheet, text_of, texts_of
from fossilshare.tables.summaries import statistics_among, summaries_among
from fossilshare.tables.wide_header import WideHeader, known_headers, numbers_in, read_header

_PROSE = re.compile(r"(?i)[#*`†¹²³]|notes?\b|\w\)|.*[:.]$|.*: |(?:\S+ ){4}|\W*$")
_DESCRIPTIONS_OF_A_SAMPLE = 3


def wide_blocks(sheet: Sheet, header_row: int, headers: Headers) -> list[Block]:
    """A block for each header. Rows under a repeated header belong to the first."""
    bodies: dict[tuple[str, ...], _Body] = {}
    wordy: dict[tuple[int, ...], Indices] = {}
    row: int | None = header_row
    while row is not None:
        header = read_header(sheet, row, headers)
        names = tuple(sheet.texts(row))
        key = tuple(text for text, _ in header.columns)
        # A repeated header often comes without its row of units.
        earlier = (body for body in reversed(bodies.values()) if body.names == names == key)
        body = next(earlier, None) or bodies.setdefault(key, _Body(sheet, header, names))
        inputs = tuple(body.header.having(Role.INPUT))
        if inputs not in wordy:
            wordy[inputs] = _rows_without_numbers(sheet, inputs or range(len(names)))
        row = body.extend(header.end, wordy[inputs], headers)
    blocks = [body.block() for body in bodies.values() if body.header.having(Role.INPUT) or body.runs]
    if not any(block.having(Role.INPUT) and len(block) for block in blocks):
        raise InputError(f"{sheet.name} has a header in row {header_row + 1} but no values under it")
    return [block for block in blocks if len(block)]


def _rows_without_numbers(sheet: Sheet, columns: Sequence[int]) -> Indices:
    rows = np.arange(len(sheet.cells))
    for column in columns:
        rows = rows[np.array([cell == "" or not is_number(cell) for cell in sheet.cells[rows, column].tolist()], bool)]
    return rows


class _Body:
    """The rows under one header."""

    def __init__(self, sheet: Sheet, header: WideHeader, names: tuple[str, ...]) -> None:
        self.header, self.names = header, names
        self.runs: list[Indices] = []
        self._sheet = sheet
        self._inputs = header.having(Role.INPUT)
        first = next(column for column, name in enumerate(names) if name)
        self._labels = header.having(*LABELS)
        # Without an id column, a word such as `Total` stands at the left.
        self._captions = self._labels if first in self._labels + self._inputs else [*self._labels, first]
        self._left_out: list[str] = []

    def extend(self, start: int, wordy: Indices, headers: Headers) -> int | None:
        """Take the rows up to the next header, and give that header's row."""
        others: set[int] = set()
        stop = None
        for row in map(int, wordy[np.searchsorted(wordy, start) :]):
            if not (self._sheet.cells[row] != "").any():
                others.add(row)
            elif self._is_header(row, row - 1 in others, headers):
                stop = row
                break
            elif not self._is_sample(row, row - 1 in others):
                others.add(row)
        rows = np.arange(start, len(self._sheet.cells) if stop is None else stop)
        if len(rows := rows[~np.isin(rows, list(others))]):
            self.runs.append(rows)
        return stop

    def _is_header(self, row: int, after_gap: bool, headers: Headers) -> bool:
        texts = self._sheet.texts(row)
        words = [texts[column] for column in self._inputs if not means_no_value(texts[column])]
        if tuple(texts) == self.names:
            return True
        if sum(map(bool, texts)) < min(2, len(texts)) or numbers_in(self._sheet, row, headers):
            return False
        if self._inputs and not words and not after_gap:
            return False
        known = known_headers(self._sheet, row, headers)
        if any(meaning.role is Role.SAMPLE for meaning in known) or any(headers.glance(w).is_input for w in words):
            return True
        # The header of a table of other things, or a change of units: the numbers below are not what ours says.
        is_unlabelled = not any(texts[column] for column in self._labels)
        has_units = any(map(is_qualifier, words))
        has_numbers_below = any(map(is_number, self._sheet.cells[row + 1 : row + 3].ravel()))
        is_complete = len(words) >= min(2, len(self._inputs)) and not any(word.startswith("#") for word in words)
        return has_numbers_below and (has_units or (is_complete and (after_gap or is_unlabelled)))

    def _is_sample(self, row: int, after_gap: bool) -> bool:
        """Whether a row without values is a sample all the same, and no note."""
        texts = self._sheet.texts(row)
        captions = [texts[column] for column in self._captions if texts[column]]
        values = [texts[column] for column in self._inputs]
        if not self._captions:
            return not after_gap and any(re.search(r"\d|^[#=]", text) for text in values)
        if not captions or (self._sheet.widths is not None and self._sheet.widths[row] == 1 < len(texts)):
            return False
        is_alone = sum(map(bool, texts)) == 1
        if is_alone and len(captions[0]) > 2 and is_qualifier(captions[0]):
            return False
        if not _PROSE.match(captions[0]):
            has_words = any(text.replace(" ", "").isalpha() and not means_no_value(text) for text in values)
            return not (after_gap and (is_alone or has_words))
        has_digits = any(re.search(r"\d", text) for text in values) or any(map(is_number, texts))
        return has_digits and not (is_alone or after_gap or captions[0].startswith("#"))

    def _without_summaries(self, rows: Indices) -> Indices:
        found: dict[int, str] = {}
        for column in self._captions:
            cells = self._sheet.cells[rows, column].tolist()
            words = summaries_among(cells)
            found |= {index: cell for index, cell in enumerate(cells) if cell in words} if words else {}
        if len(found) == 1 and (index := min(found)) < len(rows) - 1:
            # Among other samples and described like them, `Average` is the name of one.
            descriptions = sum(not is_number(cell) and cell != "" for cell in self._sheet.cells[rows[index]])
            found = {} if descriptions > _DESCRIPTIONS_OF_A_SAMPLE else found
        found = self._statistics(rows) | found
        if len(found) == len(rows):
            return rows
        self._left_out = list(dict.fromkeys(map(text_of, found.values())))
        return np.delete(rows, list(found))

    def _statistics(self, rows: Indices) -> dict[int, str]:
        found: dict[int, str] = {}
        remarks = self.header.having(Role.IGNORE, Role.ASIDE, Role.SAMPLE)
        ids = self.header.having(Role.SAMPLE) or self._captions
        best = min(ids, key=lambda column: self.header.columns[column][1].rank, default=None)
        if remarks := [column for column in remarks if column != best]:
            samples = [""] * len(rows) if best is None else self._sheet.labels(best)[rows].tolist()
            for column in remarks:
                found |= statistics_among(self._sheet.cells[rows, column].tolist(), samples)
        return found

    def block(self) -> Block:
        sheet = self._sheet
        rows = self._without_summaries(np.concatenate([np.empty(0, np.intp), *self.runs]))
        is_unbroken = len(rows) and rows[-1] - rows[0] == len(rows) - 1
        cells, numbers = sheet.cells[rows[0] : rows[-1] + 1] if is_unbroken else sheet.cells[rows], rows + 1
        fields = []
        for column, (header, meaning) in enumerate(self.header.columns):
            is_label = meaning.role in (*LABELS, Role.BASIS, Role.UNIT) and sheet.spans
            own = sheet.labels(column)[rows] if is_label else cells[:, column]
            if header or any(texts_of(own[own != ""][:1])):
                fields.append(Field(meaning, own, Places(sheet.name, header, numbers, np.full(len(rows), column + 1))))
        errors, messages = misaligned_rows(sheet, self.header.row, rows)
        return Block(sheet.name, fields, numbers, errors, messages + left_out(sheet.name, self._left_out))
