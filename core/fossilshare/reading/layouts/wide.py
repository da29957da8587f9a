"""The wide layout, with a row for each sample: finding the header, and the samples under it."""

from __future__ import annotations

import re
from collections.abc import Sequence

import attrs
import numpy as np

from fossilshare.model.arrays import Indices
from fossilshare.model.table import Places
from fossilshare.model.vocabulary.labels import LABELS, ColumnRole
from fossilshare.reading.formats.sheet import Sheet, text_of, texts_of
from fossilshare.reading.headers.mapping import Headers, Heading
from fossilshare.reading.headers.meaning import Meaning
from fossilshare.reading.headers.qualifiers import is_qualifier, is_unit, stated
from fossilshare.reading.layouts.ragged import misaligned_rows
from fossilshare.reading.layouts.region import WIDE, Field, Region, left_out
from fossilshare.reading.layouts.summaries import is_mean, is_summary, statistics_among, summaries_among
from fossilshare.reading.values.numbers import is_number, means_no_value

_MOST_ROWS_BELOW = 8
_MOST_ROWS_ABOVE = 4
_IDS = (ColumnRole.SAMPLE, ColumnRole.TICKET)


@attrs.frozen
class WideHeader:
    row: int
    """The one with the names; -1 if there is none."""
    end: int
    """The first row after the header."""
    columns: list[tuple[str, Meaning]]

    def having(self, *roles: ColumnRole) -> list[int]:
        return [column for column, (_, meaning) in enumerate(self.columns) if meaning.role in roles]


def known_headers(sheet: Sheet, row: int, headers: Headers) -> list[Meaning]:
    """What a row would give as a header; nothing if it is data."""
    numbers = numbers_in(sheet, row, headers)
    if numbers * 2 >= (sheet.cells[row] != "").sum():
        return []
    texts = sheet.texts(row)
    if not any(headers.glance(text).role in LABELS for text in texts):
        above = _texts_above(sheet, row)
        texts = [text for text, name in zip(texts, above, strict=True) if not (name and is_unit(text))]
    known = [meaning for text in texts if (meaning := headers.glance(text)).role is not ColumnRole.IGNORE]
    names = {each.names for each in known if each.is_input or each.role in _IDS}
    return known if not numbers or len(names) > numbers else []


def _is_caption(sheet: Sheet, row: int) -> bool:
    """Whether a row is empty or holds one text, and so parts no names from their units."""
    filled = sheet.cells[row][sheet.cells[row] != ""]
    return len(filled) <= 1 and not any(map(is_number, filled))


def _texts_above(sheet: Sheet, row: int) -> list[str]:
    """The names that a row could give the units of."""
    for above in range(row - 1, max(row - 1 - _MOST_ROWS_ABOVE, -1), -1):
        if not _is_caption(sheet, above):
            return [""] * sheet.cells.shape[1] if any(map(is_number, sheet.cells[above])) else _spread(sheet, above)
    return [""] * sheet.cells.shape[1]


def numbers_in(sheet: Sheet, row: int, headers: Headers) -> int:
    """`2 sigma` starts like a number, but is a header."""
    numbers = map(text_of, filter(is_number, sheet.cells[row]))
    return sum(not (any(map(str.isalpha, text)) and headers.is_known(text)) for text in numbers)


def _first_header_row(sheet: Sheet, rows: Sequence[int], headers: Headers) -> int | None:
    """The best candidate above the first row that has a number under one of its inputs."""
    best: WideHeader | None = None
    merit = (0, 0)
    fallback = None
    for row in rows:
        if best and row < best.end:
            continue
        inputs = best.having(ColumnRole.INPUT) if best else []
        filled = [column for column in inputs if is_number(sheet.cells[row, column])]
        if best and any(best.columns[column][1].unit for column in filled):
            return best.row
        if known := known_headers(sheet, row, headers):
            header = read_header(sheet, row, headers)
            own = (len(header.having(ColumnRole.INPUT)), len(known))
            if own[0] and own > merit:
                best, merit = header, own
        elif best and filled:
            if merit > (1, 1):
                return best.row
            # One bare name may be a word in the letterhead, above an order number.
            fallback = best.row if fallback is None else fallback
            best, merit = None, (0, 0)
    return best.row if best and (fallback is None or merit > (1, 1)) else fallback


def read_header(
    sheet: Sheet, row: int, headers: Headers, *, any_letter: bool = False, units_row: int | None = None
) -> WideHeader:
    """The header whose names stand in this row, with the rows above and below that belong to it.

    A `units_row` further down takes the place of the rows below.
    """
    names = _spread(sheet, row)
    lower: list[list[str]] = []
    end = row + 1 if units_row is None else units_row
    for other in range(end, min(len(sheet.cells), end + _MOST_ROWS_BELOW)):
        texts = sheet.texts(other)
        caption = next(filter(None, texts), "")
        if headers.glance(caption).role is ColumnRole.ASIDE and is_summary(caption):
            end = other + 1
        elif (other == end or any(map(is_qualifier, texts))) and _continues(names, sheet, other, headers):
            lower.append(_spread(sheet, other))
            end = other + 1
        elif not _is_caption(sheet, other):
            break
    below = [" ".join(dict.fromkeys(filter(None, texts))) for texts in zip(*lower, strict=True)] or [""] * len(names)
    for column in range(1, len(names)):
        # `Carbon` once, over `ar` and `dry`.
        if not names[column] and _are_two_bases(below[column - 1], below[column]):
            names[column] = names[column - 1]
    groups = _groups(sheet, row, names, headers)
    for column in (each for each, name in enumerate(names) if not (name or below[each])):
        names[column] = _title_above(sheet, row, column, headers)
    # Most headings, such as `Results`, say nothing, and would only lengthen the headers that a mapping must name.
    headings = [
        Heading(name, under, group if headers.matters(group, name) else "", headers.parts.of(group) if group else "")
        for name, under, group in zip(names, below, groups, strict=True)
    ]
    return WideHeader(row, end, headers.read_all(headings, headers.by_position(names, any_letter=any_letter)))


def _title_above(sheet: Sheet, row: int, column: int, headers: Headers) -> str:
    """The title of the ids or dates may stand in the top row of a header of several."""
    for above in range(row - 1, max(row - 1 - _MOST_ROWS_ABOVE, -1), -1):
        if text := text_of(sheet.cells[above, column]):
            # In a letterhead, `Date` has its value beside it.
            is_letterhead = text.endswith(":") or any(each[:1].isdigit() for each in sheet.texts(above))
            return text if headers.glance(text).role in LABELS and not is_letterhead else ""
    return ""


def _are_two_bases(left: str, right: str) -> bool:
    return left != right and all(is_qualifier(text) and stated(text).basis for text in (left, right))


def _spread(sheet: Sheet, row: int) -> list[str]:
    """A row's texts, that of merged cells in each of their columns."""
    texts = sheet.texts(row)
    for span in sheet.spans:
        if span.rows.start == row and span.columns.start < len(texts):
            for column in range(span.columns.start, min(span.columns.stop, len(texts))):
                texts[column] = texts[span.columns.start]
    return texts


def _continues(names: list[str], sheet: Sheet, row: int, headers: Headers) -> bool:
    pairs = [(name, text) for name, text in zip(names, sheet.texts(row), strict=True) if text]
    has_own_names = any(
        (own := headers.glance(text)).is_input
        and not (is_qualifier(text) or (name and is_unit(text)))
        and own.names != headers.glance(name).names
        for name, text in pairs
        if headers.glance(name).role not in LABELS
    )
    if has_own_names or numbers_in(sheet, row, headers):
        return False
    labelled = [text for name, text in pairs if headers.glance(name).role in LABELS]
    others = [(name, text) for name, text in pairs if headers.glance(name).role not in LABELS]
    if any(
        (is_qualifier(text) and not means_no_value(text) and (not name or headers.is_known(name)))
        or (is_unit(text) and len(text) > 1)
        or headers.glance(text).role is ColumnRole.UNCERTAINTY
        or (name and not headers.is_known(name) and headers.glance(f"{name} {text}").is_input)
        for name, text in others
    ):
        return True
    has_label_column = any(headers.glance(name).role in LABELS for name in names)
    under_inputs = [text for name, text in others if headers.glance(name).is_input]
    is_unlabelled = has_label_column and all(means_no_value(text) or headers.is_known(text) for text in labelled)
    return is_unlabelled and bool(under_inputs)


def _groups(sheet: Sheet, row: int, names: list[str], headers: Headers) -> list[str]:
    """The row above, if it heads groups of columns and is no title or letterhead."""
    nothing = [""] * len(names)
    if row == 0 or any(map(is_number, sheet.cells[row - 1])):
        return nothing
    own = sheet.texts(row - 1)
    filled = [column for column, text in enumerate(own) if text]
    if not filled or filled == [0] or own[filled[0]].endswith(":") or own[filled[0]].startswith("#"):
        return nothing
    if any(span.rows.start == row - 1 and len(span.columns) > 1 for span in sheet.spans):
        groups = _spread(sheet, row - 1)
    else:
        groups = own
        for column in range(1, len(groups)):
            if not groups[column] and names[column] and headers.glance(names[column]).role not in LABELS:
                groups[column] = groups[column - 1]
    for column, (group, name) in enumerate(zip(groups, names, strict=True)):
        if not name:
            names[column], groups[column] = group, ""
    return groups


_PROSE = re.compile(r"(?i)[#*`†¹²³]|notes?\b|\w\)|.*[:.]$|.*: |(?:\S+ ){4}|\W*$")
_DESCRIPTIONS_OF_A_SAMPLE = 3


def wide_regions(sheet: Sheet, rows: Sequence[int], headers: Headers) -> list[Region]:
    """The tables under the first header among these rows, and under those that follow."""
    row = _first_header_row(sheet, rows, headers)
    return [] if row is None else _regions(sheet, read_header(sheet, row, headers), headers)


def regions_by_position(sheet: Sheet, rows: Sequence[int], headers: Headers) -> list[Region]:
    """The same for a sheet without a known header, whose columns the user has named by their letters."""
    blank = [""] * sheet.cells.shape[1]
    bare = WideHeader(-1, 0, headers.read_all([Heading("")] * len(blank), headers.by_position(blank)))
    inputs = bare.having(ColumnRole.INPUT)
    start = next((row for row in rows if any(map(is_number, sheet.cells[row, inputs]))), None)
    if start is None:
        return []
    above = [row for row in rows if row < start and not _is_caption(sheet, row)][-_MOST_ROWS_ABOVE:]
    titled = [row for row in above if (sheet.cells[row, inputs] != "").all() and not numbers_in(sheet, row, headers)]
    if names := [row for row in titled if not any(map(is_unit, texts_of(sheet.cells[row, inputs])))] or titled:
        header = read_header(sheet, names[-1], headers, any_letter=True)
    else:
        header = attrs.evolve(bare, end=start)
    return _regions(sheet, header, headers) if header.having(ColumnRole.INPUT) else []


def _regions(sheet: Sheet, first: WideHeader, headers: Headers) -> list[Region]:
    """A region for each header, perhaps an empty one. Rows under a repeated header belong to the first."""
    bodies: dict[tuple[str, ...], _Body] = {}
    wordy: dict[tuple[int, ...], Indices] = {}
    header: WideHeader | None = first
    while header is not None:
        names = tuple(sheet.texts(header.row)) if header.row >= 0 else ("",) * len(header.columns)
        key = tuple(text for text, _ in header.columns)
        # A repeated header often comes without its row of units.
        earlier = (body for body in reversed(bodies.values()) if body.names == names == key)
        body = next(earlier, None) or bodies.setdefault(key, _Body(sheet, header, names))
        inputs = tuple(body.header.having(ColumnRole.INPUT))
        if inputs not in wordy:
            wordy[inputs] = _rows_without_numbers(sheet, inputs or range(len(names)))
        row = body.extend(header.end, wordy[inputs], headers)
        header = None if row is None else _next_header(sheet, row, header, headers)
    return [body.region() for body in bodies.values() if body.header.having(ColumnRole.INPUT) or body.runs]


def _next_header(sheet: Sheet, row: int, last: WideHeader, headers: Headers) -> WideHeader:
    """A row of nothing but units changes the units and keeps the names."""
    if last.row >= 0 and all(is_qualifier(text) or is_unit(text) for text in sheet.texts(row) if text):
        header = read_header(sheet, last.row, headers, units_row=row)
        if header.end > row:
            return header
    return read_header(sheet, row, headers)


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
        self._inputs = header.having(ColumnRole.INPUT)
        first = next((column for column, (text, _) in enumerate(header.columns) if text or names[column]), 0)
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
        if any(meaning.role in _IDS for meaning in known) or any(headers.glance(w).is_input for w in words):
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
            return not (after_gap and (is_alone or has_words or not re.search(r"\d", "".join(texts))))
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
            # Of a mean and its bounds, the mean is the sample.
            found = {index: caption for index, caption in found.items() if not is_mean(caption)}
        if len(found) == len(rows):
            return rows
        self._left_out = list(dict.fromkeys(map(text_of, found.values())))
        return np.delete(rows, list(found))

    def _statistics(self, rows: Indices) -> dict[int, str]:
        found: dict[int, str] = {}
        remarks = self.header.having(ColumnRole.IGNORE, ColumnRole.ASIDE, ColumnRole.SAMPLE)
        ids = self.header.having(ColumnRole.SAMPLE) or self._captions
        best = min(ids, key=lambda column: self.header.columns[column][1].rank, default=None)
        if remarks := [column for column in remarks if column != best]:
            samples = [""] * len(rows) if best is None else self._sheet.labels(best)[rows].tolist()
            for column in remarks:
                found |= statistics_among(self._sheet.cells[rows, column].tolist(), samples)
        return found

    def region(self) -> Region:
        sheet = self._sheet
        rows = self._without_summaries(np.concatenate([np.empty(0, np.intp), *self.runs]))
        is_unbroken = len(rows) and rows[-1] - rows[0] == len(rows) - 1
        cells, numbers = sheet.cells[rows[0] : rows[-1] + 1] if is_unbroken else sheet.cells[rows], rows + 1
        fields = []
        for column, (header, meaning) in enumerate(self.header.columns):
            is_label = meaning.role in (*LABELS, ColumnRole.BASIS, ColumnRole.UNIT) and sheet.spans
            own = sheet.labels(column)[rows] if is_label else cells[:, column]
            if header or meaning.mapped or any(texts_of(own[own != ""][:1])):
                places = Places(sheet.name, header, numbers, np.full(len(rows), column + 1))
                fields.append(Field(meaning, own, places, column=column + 1))
        errors, messages = misaligned_rows(sheet, self.header.row if self.header.row >= 0 else self.header.end, rows)
        messages += left_out(sheet.name, self._left_out)
        return Region(sheet, WIDE, self.header.row + 1, fields, numbers, errors, messages)
