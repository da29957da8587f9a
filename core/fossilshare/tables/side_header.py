"""What the columns are for, where the names of the inputs run down the side."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath

import attrs

from fossilshare.model.table import column_letters
from fossilshare.tables.headers import Headers
from fossilshare.tables.meaning import LABELS, Meaning, Role
from fossilshare.tables.numbers import is_number, means_no_value
from fossilshare.tables.qualifiers import is_qualifier, stated
from fossilshare.tables.sheet import Sheet, text_of, texts_of
from fossilshare.tables.words import SUMMARY

_TITLES = (Role.ANALYTE, Role.UNIT, Role.RESULT)
_NO_VALUES = (*LABELS, Role.UNIT, Role.BASIS, Role.ANALYTE, Role.ASIDE, Role.UNCERTAINTY)
_SIGNS = {"<", "≤", "<=", ">", "≥", ">=", "="}
_SAMPLED_ROWS = 200


@attrs.frozen
class SpreadColumn:
    number: int
    header: str
    meaning: Meaning


@attrs.frozen
class ValueColumn:
    number: int
    labels: tuple[str, ...]
    """Its sample's id, date and so on, in the order of `LABELS`. In the long form each row has its own."""
    stated: str
    """Unit or basis of the whole column."""
    spread: SpreadColumn | None
    signs: int | None


@attrs.frozen
class Page:
    """A header and the rows under it. A certificate may have several, for the same samples or for others."""

    header_row: int
    rows: list[int]
    values: list[ValueColumn]
    qualifier_columns: list[int]
    label_columns: dict[Role, int]
    label_headers: dict[Role, str]
    section: str
    """The heading in force at the first row, such as `dry basis`."""
    left_out: list[str]

    @property
    def is_long(self) -> bool:
        return bool(self.label_columns)


def pages(sheet: Sheet, name_column: int, names: list[str], headers: Headers) -> Iterator[Page]:
    """Split where a new header follows an input."""
    meanings = {name: headers.glance(name) for name in set(names)}
    start, first_input = 0, None
    for row, name in enumerate(names):
        # `Dry matter` without a value heads a section.
        if meanings[name].is_input and (not is_qualifier(name) or any(map(is_number, sheet.cells[row]))):
            first_input = row if first_input is None else first_input
        elif first_input is not None and _opens_page(sheet, row, name, meanings[name], headers):
            yield _PageReader(sheet, name_column, names, headers, range(start, first_input), row).page()
            start, first_input = row, None
    if first_input is not None:
        yield _PageReader(sheet, name_column, names, headers, range(start, first_input), len(names)).page()


def _opens_page(sheet: Sheet, row: int, name: str, meaning: Meaning, headers: Headers) -> bool:
    if meaning.role in (Role.ANALYTE, Role.SAMPLE) or _named_sample(name, headers):
        return True
    if name and any(map(is_number, sheet.cells[row])):
        return False
    texts = [text for text in sheet.texts(row) if text and text != name and not means_no_value(text)]
    if any(headers.glance(text).role in _TITLES for text in texts):
        return True
    return bool(texts) and not name and not any(map(is_qualifier, texts))


def _named_sample(text: str, headers: Headers) -> str:
    """The id in a letterhead's `Sample: RDF 7`."""
    label, _, sample = text.partition(":")
    return sample.strip() if sample and headers.glance(label).role is Role.SAMPLE else ""


def _split_basis(text: str, headers: Headers) -> tuple[str, str]:
    """`RDF 7 (dry)` as its two parts. One letter is a sample's name, though `d` can be a basis."""
    for gap in re.finditer(r"^|[\s,_(\[]+", text):
        rest = text[gap.end() :].strip(")] ")
        if len(rest) > 1 and is_qualifier(rest) and (stated(rest).basis or headers.glance(text).role is Role.RESULT):
            return text[: gap.start()], rest
    return text, ""


class _PageReader:
    def __init__(
        self, sheet: Sheet, name_column: int, names: list[str], headers: Headers, top: range, end: int
    ) -> None:
        self._sheet, self._name_column, self._names, self._headers, self._end = sheet, name_column, names, headers, end
        self._top = {row: texts for row in top[:_SAMPLED_ROWS] if any(texts := sheet.texts(row))}
        self._inputs = [row for row in range(top.stop, end) if headers.glance(names[row]).is_input][:_SAMPLED_ROWS]
        titled = [row for row, texts in self._top.items() if any(headers.glance(t).role in _TITLES for t in texts)]
        self._title_row = max(titled, key=self._titles_in, default=None)
        if self._title_row is None:
            self._title_row = next((row for row in reversed(self._top) if self._heads_values(row)), None)
        self._titles = [""] * sheet.cells.shape[1] if self._title_row is None else self._top[self._title_row]
        self._meanings = [headers.glance(title) for title in self._titles]
        self._first = top.stop if self._title_row is None else self._title_row + 1

    def _titles_in(self, row: int) -> int:
        return sum(self._headers.glance(text).role in _TITLES for text in self._top[row])

    def _heads_values(self, row: int) -> bool:
        name, others = self._names[row], [t for c, t in enumerate(self._top[row]) if t and c != self._name_column]
        is_corner = not name or self._headers.glance(name).role is Role.SAMPLE
        return bool(others) and (
            is_corner or not any(is_number(t) or is_qualifier(t) or means_no_value(t) for t in others)
        )

    def _filled(self, column: int) -> list[str]:
        return [text for text in texts_of(self._sheet.cells[self._inputs, column]) if text]

    def _having(self, role: Role) -> list[int]:
        found = [column for column, meaning in enumerate(self._meanings) if meaning.role is role]
        return sorted(found, key=lambda column: self._meanings[column].rank)

    def page(self) -> Page:
        others = [column for column in range(len(self._titles)) if column != self._name_column]
        qualifier_columns = [column for column in others if self._holds_qualifiers(column)]
        label_columns = {role: found[0] for role in LABELS if (found := [c for c in self._having(role) if c in others])}
        candidates = [column for column in others if column not in qualifier_columns and self._holds_values(column)]
        results = [column for column in others if column in self._having(Role.RESULT)]
        if not results and Role.SAMPLE in label_columns:
            # `Sample` heads the values of a single sample, unless the values are plainly elsewhere.
            results = candidates[:1] if len(candidates) == 1 else []
            candidates = candidates or [label_columns[Role.SAMPLE]]
        if results and label_columns.keys() & {Role.SAMPLE, Role.DATE}:
            label_headers = {role: self._titles[column] for role, column in label_columns.items()}
            values = [
                self._value_column(each, (), _split_basis(self._titles[each], self._headers)[1]) for each in results
            ]
            left_out = []
        else:
            left_out = [self._titles[column] for column in candidates if SUMMARY.fullmatch(self._titles[column])]
            kept = [column for column in candidates if self._titles[column] not in left_out]
            columns, left_out = (kept, left_out) if kept else (candidates, [])
            label_columns = {}
            values, label_headers = self._sample_columns(columns)
        rows = [
            row for row in range(self._first, self._end) if self._names[row] or self._continues(row, qualifier_columns)
        ]
        above = self._names[self._first - 1] if self._first else ""
        section = above if is_qualifier(above) else ""
        header_row = self._inputs[0] if self._title_row is None else self._title_row
        return Page(header_row, rows, values, qualifier_columns, label_columns, label_headers, section, left_out)

    def _continues(self, row: int, qualifier_columns: list[int]) -> bool:
        return any(self._sheet.cells[row, column] != "" for column in qualifier_columns)

    def _holds_qualifiers(self, column: int) -> bool:
        if self._meanings[column].role is not Role.IGNORE:
            return self._meanings[column].role in (Role.UNIT, Role.BASIS)
        texts = [text for text in self._filled(column) if not means_no_value(text)]
        return not self._meanings[column].mapped and 2 * sum(
            len(t) > 1 or t == "%" for t in texts if is_qualifier(t)
        ) > len(texts)

    def _holds_values(self, column: int) -> bool:
        meaning = self._meanings[column]
        if meaning.role in _NO_VALUES or (meaning.mapped and meaning.role is Role.IGNORE):
            return False
        # Numbers to the left of the names count the rows, unless the table is mirrored.
        is_numbering = column == self._name_column - 1 == 0 and len(self._titles) > 2 and not self._titles[column]
        return not is_numbering and any(map(is_number, self._filled(column)))

    def _value_column(self, column: int, labels: tuple[str, ...], qualifiers: str) -> ValueColumn:
        spread = None
        for number in range(column + 1, len(self._titles)):
            meaning = self._meanings[number]
            if meaning.role is Role.UNCERTAINTY:
                # One column serves inputs of all units, so a percentage in its title is one of the value.
                spread = SpreadColumn(
                    number,
                    self._titles[number],
                    attrs.evolve(meaning, relative=meaning.relative or "%" in meaning.unit),
                )
            if spread or meaning.role is Role.RESULT or (labels and self._holds_values(number)):
                break
        beside = [each for each in (column - 1, column + 1) if 0 <= each < len(self._titles)]
        searched = [column - 1] if labels else range(len(self._titles))
        signs = next((each for each in searched if (each in beside or not labels) and self._holds_signs(each)), None)
        return ValueColumn(column, labels, qualifiers, spread, signs)

    def _holds_signs(self, column: int) -> bool:
        signs = set(texts_of(self._sheet.cells[self._first : self._end, column]))
        return bool(signs & _SIGNS) and all(len(sign) <= 2 for sign in signs)

    def _sample_columns(self, columns: list[int]) -> tuple[list[ValueColumn], dict[Role, str]]:
        rows = self._label_rows()
        head = [
            row for row in self._top if row in (self._title_row, *rows.get(Role.SAMPLE, ())) or not self._names[row]
        ]
        split = {row: [_split_basis(self._top[row][column], self._headers) for column in columns] for row in head}
        stating = [row for row in head if all(rest for _, rest in split[row])]
        stated_texts = [" ".join(split[row][index][1] for row in stating) for index in range(len(columns))]
        texts = {
            row: [name for name, _ in split[row]] if row in stating else [self._top[row][c] for c in columns]
            for row in head
        }
        ordered = [*rows.get(Role.SAMPLE, ()), *sorted(head, key=lambda row: (row != self._title_row, -row))]
        ids = self._ids([texts[row] for row in ordered if row in texts], columns, bool(stating))
        labels: dict[Role, Sequence[str]] = {Role.SAMPLE: ids}
        for role in LABELS[1:]:
            for row in rows.get(role, ())[:1]:
                labels[role] = _carried([text_of(self._sheet.cells[row, column]) for column in columns], ids)
        values = [
            self._value_column(
                column, tuple(labels[role][index] if role in labels else "" for role in LABELS), stated_texts[index]
            )
            for index, column in enumerate(columns)
        ]
        return values, {role: self._names[rows[role][0]] or role if role in rows else role for role in labels}

    def _label_rows(self) -> dict[Role, list[int]]:
        """Rows that give each sample's id, date or fuel. A date above the table is the letterhead's."""
        found: dict[Role, list[tuple[int, int]]] = {}
        for row in dict.fromkeys([*self._top, *range(self._first, self._end)]):
            meaning = self._headers.glance(self._names[row])
            is_letterhead = meaning.role is Role.DATE and not meaning.rank and not found and row < self._first
            if meaning.role in LABELS and not is_letterhead:
                found.setdefault(meaning.role, []).append((meaning.rank, row))
        return {role: [row for _, row in sorted(ranked)] for role, ranked in found.items()}

    def _ids(self, rows: list[list[str]], columns: list[int], per_basis: bool) -> list[str]:
        for texts in rows:
            ids = ["" if self._headers.glance(text).role in (Role.RESULT, Role.SAMPLE) else text for text in texts]
            if all(ids := _carried(ids, [""] * len(ids)) if per_basis else ids):
                return ids
        if len(columns) == 1 or per_basis:
            return [self._letterhead_sample() or PurePath(self._sheet.name.partition(", sheet")[0]).stem] * len(columns)
        titles = [self._titles[column] for column in columns]
        return [
            title
            if title and self._headers.glance(title).role is not Role.RESULT
            else f"column {column_letters(column + 1)}"
            for title, column in zip(titles, columns, strict=True)
        ]

    def _letterhead_sample(self) -> str:
        found = []
        for row, texts in self._top.items():
            filled = [text for text in texts if text] if row != self._title_row else []
            for text, following in zip(filled, [*filled[1:], ""], strict=False):
                meaning = self._headers.glance(text.partition(":")[0])
                if meaning.role is Role.SAMPLE and (sample := _named_sample(text, self._headers) or following):
                    found.append((meaning.rank, sample))
        return min(found)[1] if found else ""


def _carried(texts: list[str], ids: Sequence[str]) -> list[str]:
    """An empty cell continues the one to its left, within one sample."""
    for index in range(1, len(texts)):
        if not texts[index] and ids[index] == ids[index - 1]:
            texts[index] = texts[index - 1]
    return texts
