"""Where a workbook shows something other than the value that it stores."""

from __future__ import annotations

import datetime
import functools
import re
from collections.abc import Callable, Iterable
from typing import TypeAlias

import attrs

from fossilshare.reading.formats.sheet import Cell, Percent, Span, Worded
from fossilshare.reading.headers.qualifiers import is_qualifier

Shown: TypeAlias = Callable[[Cell], Cell]

_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_FORMAT_PIECE = re.compile(rf"{_LITERALS.pattern}|General|[0#?][0#?,.]*(?:[Ee][-+][0#]+)?|.")
_CONDITION = re.compile(r"\[[<>=]")
_DATE_CODE = re.compile("[dmyhs]", re.IGNORECASE)
_WORD_OR_LIMIT = re.compile(r"[^\W\d_]|[<>≤≥]")
_SHOWN_NUMBER = re.compile(r"([^\d<>≤≥]*)(\d(?:[\d.,'\s]*\d)?(?:E[-+]\d+)?)(.*)")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@attrs.frozen
class Overrides:
    """What calamine does not tell about a sheet."""

    shown: dict[tuple[int, int], Shown] = attrs.field(factory=dict)
    """By row and column, counted from 0."""
    spans: list[Span] = attrs.field(factory=list)
    hidden_rows: list[range] = attrs.field(factory=list)


def as_percent(cell: Cell) -> Cell:
    return cell if isinstance(cell, str) else Percent(f"{cell * 100:.15g}")


def as_error(_: Cell) -> Cell:
    return "#ERROR!"


def as_uncalculated(_: Cell) -> Cell:
    return "=formula without a saved result"


def moment_text(moment: datetime.datetime | datetime.time | datetime.timedelta) -> str:
    """To the nearest second: a series that adds 1/24 in each row stores midnight as 23:59:59.999."""
    if isinstance(moment, datetime.datetime):
        return str((moment + datetime.timedelta(seconds=0.5)).replace(microsecond=0)).removesuffix(" 00:00:00")
    if isinstance(moment, datetime.time):
        moment = datetime.datetime.combine(datetime.date.min, moment) - datetime.datetime.min
    minutes, seconds = divmod(round(moment.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def shown_by_runs(runs: Iterable[tuple[str, bool]]) -> Shown | None:
    """From the pieces of a text and whether each is raised. A footnote's digit must not join the number before it."""
    text = "".join(piece.translate(_RAISED) if is_raised else piece for piece, is_raised in runs)
    return (lambda _: text) if re.search("[0-9][⁰¹²³⁴-⁹]", text) else None


def shown_by_text(text: str) -> Shown | None:
    """From the text that a file keeps beside a number."""
    if match := _SHOWN_NUMBER.fullmatch(text):
        before, digits, after = match.groups()
        return _among_words(before, len(digits) if re.fullmatch(r"0\d+", digits) else 0, after)
    return _instead(text)


def shown_by(number_format: str) -> Shown | None:
    """How a number format changes a value, if in a way that matters. Rounding does not."""
    if "%" in _LITERALS.sub("", number_format):
        return as_percent
    if _CONDITION.search(number_format) or _DATE_CODE.search(_LITERALS.sub("", number_format)):
        return None
    sections: list[list[str]] = [[]]
    for piece in _FORMAT_PIECE.findall(number_format):
        if piece == ";":
            sections.append([])
        elif piece[0] not in "[_*@":
            sections[-1].append(piece)
    positive, negative, zero = (_section(sections[each if each < len(sections) else 0]) for each in range(3))
    if not (positive or negative or zero):
        return None

    def shown(cell: Cell) -> Cell:
        own = None if isinstance(cell, str) else positive if cell > 0 else negative if cell < 0 else zero
        return own(cell) if own else cell

    return shown


def _section(pieces: list[str]) -> Shown | None:
    texts = [piece.strip('"').removeprefix("\\") for piece in pieces]
    numbers = [index for index, piece in enumerate(pieces) if piece[0] in "0#?" or piece == "General"]
    if len(numbers) != 1:
        return None if numbers else _instead("".join(texts))
    before, digits, after = "".join(texts[: numbers[0]]), pieces[numbers[0]], "".join(texts[numbers[0] + 1 :])
    # Each comma after the digits divides by a thousand.
    divisor = 1000 ** (len(digits) - len(digits.rstrip(",")))
    return _among_words(before, len(digits) if re.fullmatch("0{2,}", digits) else 0, after, divisor)


def _instead(text: str) -> Shown | None:
    """Words such as `n.d.` in place of the number. A dash or a blank for a zero is only a style."""
    return (lambda _: text) if _WORD_OR_LIMIT.search(text) else None


def _among_words(before: str, width: int, after: str, divisor: int = 1) -> Shown | None:
    before, after = before if _WORD_OR_LIMIT.search(before) else "", after if after and is_qualifier(after) else ""
    return (
        functools.partial(_worded, before, width, after, divisor) if before or width or after or divisor > 1 else None
    )


def _worded(before: str, width: int, after: str, divisor: int, cell: Cell) -> Cell:
    if isinstance(cell, str):
        return cell
    value = cell / divisor
    return Worded(value, f"{before}{value:0{width if value.is_integer() else 0}.15g}{after}")
