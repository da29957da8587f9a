"""Sections as text for a terminal or a pipe."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable
from typing import BinaryIO, TextIO

import rich.console
import rich.table
import rich.text

from fossilshare.model.document import Document, Grid, Section, Text
from fossilshare.writing.printable import printable

WIDTH = 80
_STYLES = {"plain": "", "strong": "bold", "faint": "dim", "good": "green", "warning": "yellow", "bad": "red"}
_TRAILING_SPACE = re.compile(r" +(?=(\x1b\[[0-9;]*m)*$)", re.MULTILINE)


def _styled(cell: str | Text) -> rich.text.Text:
    """Never markup."""
    text = cell if isinstance(cell, Text) else Text(cell)
    return rich.text.Text(printable(text.text), _STYLES[text.tone])


def _table(grid: Grid) -> rich.table.Table:
    table = rich.table.Table(box=None, pad_edge=False, show_header=any(grid.header), header_style="dim")
    for position, title in enumerate(grid.header):
        right = grid.align[position : position + 1] == "r"
        # A number is never broken over two lines; words give way instead.
        width = max((_styled(row[position]).cell_len for row in grid.rows), default=0) if right else None
        table.add_column(_styled(title), justify="right" if right else "left", overflow="fold", min_width=width)
    for row in grid.rows:
        table.add_row(*map(_styled, row))
    return table


def print_sections(sections: Iterable[Section], stream: TextIO) -> None:
    """Colour only goes to a terminal, and not under NO_COLOR."""
    console = rich.console.Console(file=stream, highlight=False)
    console.width = console.width if console.is_terminal else WIDTH
    if console.no_color:
        console = rich.console.Console(file=stream, highlight=False, color_system=None, width=console.width)
    with console.capture() as captured:
        for position, section in enumerate(sections):
            if position:
                console.line()
            if section.title:
                console.print(_styled(Text(section.title, "strong")))
            for part in section.parts:
                if isinstance(part, Grid):
                    console.print(_table(part), crop=False)
                elif isinstance(part, str | Text):
                    console.print(_styled(part))
    text = _TRAILING_SPACE.sub("", captured.get())
    encoding = getattr(stream, "encoding", None) or "utf-8"
    stream.write(text.encode(encoding, "replace").decode(encoding))


def write_text(document: Document, stream: BinaryIO) -> None:
    """The terminal view as a UTF-8 file."""
    text = io.StringIO()
    print_sections(document.summary(), text)
    stream.write(text.getvalue().encode())
