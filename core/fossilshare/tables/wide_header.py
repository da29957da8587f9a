"""The header of a table with a row for each sample, which may stand under a letterhead and take several rows."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from fossilshare.tables.headers import Headers, Heading
from fossilshare.tables.meaning import LABELS, Meaning, Role
from fossilshare.tables.numbers import is_number, means_no_value
from fossilshare.tables.qualifiers import is_qualifier, stated
from fossilshare.tables.sheet import Sheet, text_of
from fossilshare.tables.summaries import is_summary

_MOST_ROWS_BELOW = 6


@attrs.frozen
class WideHeader:
    row: int
    """The one with the names."""
    end: int
    """The first row after the header."""
    columns: list[tuple[str, Meaning]]

    def having(self, *roles: Role) -> list[int]:
        return [column for column, (_, meaning) in enumerate(self.columns) if meaning.role in roles]


def known_headers(sheet: Sheet, row: int, headers: Headers) -> list[Meaning]:
    """What a row would give as a header; nothing if it is data."""
    numbers = numbers_in(sheet, row, headers)
    if numbers * 2 >= (sheet.cells[row] != "").sum():
        return []
    known = [meaning for text in sheet.texts(row) if (meaning := headers.glance(text)).role is not Role.IGNORE]
    names = {each.names for each in known if each.is_input or each.role is Role.SAMPLE}
    return known if not numbers or len(names) > numbers else []


def numbers_in(sheet: Sheet, row: int, headers: Headers) -> int:
    """`2 sigma` starts like a number, but is a header."""
    numbers = map(text_of, filter(is_number, sheet.cells[row]))
    return sum(not (any(map(str.isalpha, text)) and headers.is_known(text)) for text in numbers)


def first_header_row(sheet: Sheet, rows: Sequence[int], headers: Headers) -> int | None:
    """The best candidate above the first row that has a number under one of its inputs."""
    best: WideHeader | None = None
    merit = (0, 0)
    fallback = None
    for row in rows:
        if best and row < best.end:
            continue
        if known := known_headers(sheet, row, headers):
            header = read_header(sheet, row, headers)
            own = (len(header.having(Role.INPUT)), len(known))
            if own[0] and own > merit:
                best, merit = header, own
        elif best and any(is_number(sheet.cells[row, column]) for column in best.having(Role.INPUT)):
            if merit > (1, 1) or best.columns[best.having(Role.INPUT)[0]][1].unit:
                return best.row
            # One bare name may be a word in the letterhead, above an order number.
            fallback = best.row if fallback is None else fallback
            best, merit = None, (0, 0)
    return best.row if best and (fallback is None or merit > (1, 1)) else fallback


def read_header(sheet: Sheet, row: int, headers: Headers) -> WideHeader:
    """The header whose names stand in this row, with the rows above and below that belong to it."""
    names = _spread(sheet, row)
    lower: list[list[str]] = []
    end = row + 1
    while end < min(len(sheet.cells), row + 1 + _MOST_ROWS_BELOW):
        caption = next(filter(None, sheet.texts(end)), "")
        if not (headers.glance(caption).role is Role.ASIDE and is_summary(caption)):
            if not _continues(names, sheet, end, headers):
                break
            lower.append(_spread(sheet, end))
        end += 1
    below = [" ".join(dict.fromkeys(filter(None, texts))) for texts in zip(*lower, strict=True)] or [""] * len(names)
    for column in range(1, len(names)):
        # `Carbon` once, over `ar` and `dry`.
        if not names[column] and _are_two_bases(below[column - 1], below[column]):
            names[column] = names[column - 1]
    groups = _groups(sheet, row, names, headers)
    headings = [Heading(*texts) for texts in zip(names, below, groups, strict=True)]
    return WideHeader(row, end, headers.read_all(headings))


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
        (own := headers.glance(text)).is_input and not is_qualifier(text) and own.names != headers.glance(name).names
        for name, text in pairs
        if headers.glance(name).role not in LABELS
    )
    if has_own_names or numbers_in(sheet, row, headers):
        return False
    labelled = [text for name, text in pairs if headers.glance(name).role in LABELS]
    others = [(name, text) for name, text in pairs if headers.glance(name).role not in LABELS]
    if any(
        (is_qualifier(text) and not means_no_value(text) and (not name or headers.is_known(name)))
        or headers.glance(text).role is Role.UNCERTAINTY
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
    # Most headings, such as `Results`, say nothing, and would only lengthen the headers that a mapping must name.
    return [group if headers.matters(group, name) else "" for group, name in zip(groups, names, strict=True)]
