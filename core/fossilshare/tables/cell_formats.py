"""Where a workbook shows something other than the value that it stores."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable
from typing import TypeAlias

import attrs

from fossilshare.tables.sheet import Cell, Percent, Span

Shown: TypeAlias = Callable[[Cell], Cell]

_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


@attrs.frozen
class Overrides:
    """What calamine does not tell about a sheet."""

    shown: dict[tuple[int, int], Shown] = attrs.field(factory=dict)
    """By row and column, counted from 0."""
    spans: list[Span] = attrs.field(factory=list)


def as_percent(cell: Cell) -> Cell:
    return cell if isinstance(cell, str) else Percent(f"{cell * 100:.15g}")


def as_error(_: Cell) -> Cell:
    return "#ERROR!"


def as_uncalculated(_: Cell) -> Cell:
    return "=formula without a saved result"


def _padded(digits: int, cell: Cell) -> Cell:
    return cell if isinstance(cell, str) or not cell.is_integer() else f"{cell:0{digits}.0f}"


def shown_by(number_format: str) -> Shown | None:
    """How a number format changes a value, if in a way that matters: a percentage, or an id with leading zeros."""
    if "%" in _LITERALS.sub("", number_format):
        return as_percent
    return functools.partial(_padded, len(number_format)) if re.fullmatch("0{2,}", number_format) else None
