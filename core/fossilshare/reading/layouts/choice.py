"""Telling which way round a sheet is."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from fossilshare.model.labels import ColumnRole
from fossilshare.reading.formats.sheet import Sheet, text_of
from fossilshare.reading.headers.mapping import Headers
from fossilshare.reading.headers.meaning import Meaning
from fossilshare.reading.headers.qualifiers import is_qualifier, stated
from fossilshare.reading.layouts.region import Region
from fossilshare.reading.layouts.wide import first_header_row, wide_regions
from fossilshare.reading.values.numbers import is_number

_SEARCHED_ROWS = 200
_SEARCHED_COLUMNS = 40
# A lone letter is weak evidence, since samples are called C, H or S as well.
_LETTER, _WORD = 0.5, 3


def regions_of(sheet: Sheet, headers: Headers) -> list[Region]:
    """The tables on a sheet; none if nothing on it names an input."""
    rows = list(islice((row for row in range(len(sheet.cells)) if (sheet.cells[row] != "").any()), _SEARCHED_ROWS))
    header_row = first_header_row(sheet, rows, headers)
    titles = [] if header_row is None else sheet.texts(header_row)
    meanings = [headers.glance(title) for title in titles]
    top = (sheet.texts(row) for row in rows if header_row is not None and row <= header_row)
    is_titled = any(_titles_a_side_table(texts, headers) for texts in top)
    across = 0.0 if is_titled else _evidence(titles, headers)
    if is_titled or (across < 2 * _WORD and not any(each.is_input and each.unit for each in meanings)):
        from fossilshare.reading.layouts.transposed import side_region

        # Ash and water are materials too.
        taken = [column for column, each in enumerate(meanings) if each.role in (ColumnRole.FUEL, ColumnRole.MATERIAL)]
        for column in _name_columns(sheet, rows, headers, across):
            if column not in taken and (region := side_region(sheet, column, headers)):
                return [region]
    return [] if header_row is None else wide_regions(sheet, header_row, headers)


def _titles_a_side_table(texts: list[str], headers: Headers) -> bool:
    roles = {headers.glance(text).role for text in texts}
    return ColumnRole.ANALYTE in roles and not roles.isdisjoint((ColumnRole.RESULT, ColumnRole.UNIT))


def _name_columns(sheet: Sheet, rows: list[int], headers: Headers, across: float) -> list[int]:
    """The columns that may hold the names of inputs, the likeliest first."""
    texts = {
        column: [text_of(cell) for cell in sheet.cells[rows, column] if not is_number(cell)]
        for column in range(min(sheet.cells.shape[1], _SEARCHED_COLUMNS))
    }
    down = {column: _evidence(each, headers) for column, each in texts.items()}
    titled = {
        column for column, each in texts.items() if any(headers.glance(t).role is ColumnRole.ANALYTE for t in each)
    }
    likely = [column for column in down if down[column] > across or (column in titled and (down[column] or not across))]
    return sorted(likely, key=lambda column: (column not in titled, -down[column]))


def _is_unit(text: str) -> bool:
    """`% TS` can be a header, for dry matter, but is far more often the unit of something else."""
    return is_qualifier(text) and all(stated(text)[:2]) and stated(text.split()[0]).basis is None


def _evidence(texts: Iterable[str], headers: Headers) -> float:
    """How much a row or column looks like headers: the inputs that it names, times the share that is understood."""
    meanings: dict[str, Meaning] = {text: headers.glance(text) for text in texts if text and not _is_unit(text)}
    weight = sum(_LETTER if len(text) == 1 else _WORD for text, meaning in meanings.items() if meaning.is_input)
    return weight * sum(meaning.role is not ColumnRole.IGNORE for meaning in meanings.values()) / max(len(meanings), 1)
