"""The built-in formats, which are offered like any plugin's; choosing a format; and writing a document in it."""

from __future__ import annotations

import importlib
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO, TypeAlias

from fossilshare.host.hooks import hookimpl
from fossilshare.host.registry import Registry
from fossilshare.model.document import Document
from fossilshare.model.errors import OutputError
from fossilshare.model.format import Format
from fossilshare.writing.files import atomic, refuse_input_as_output

Plugins: TypeAlias = Callable[[], Registry]
"""Called only if no built-in format is meant."""


def _from(module: str, function: str) -> Callable[[Document, BinaryIO], None]:
    """A writer that is imported when it is used: some bring heavy libraries along."""

    def write(document: Document, stream: BinaryIO) -> None:
        getattr(importlib.import_module(f"fossilshare.writing.{module}"), function)(document, stream)

    return write


_BUILT_IN = (
    Format(id="table", write=_from("terminal", "write_text"), extensions=[".txt"]),
    Format(id="csv", write=_from("csv_file", "write_csv"), extensions=[".csv"]),
    Format(id="json", write=_from("json_file", "write_json"), extensions=[".json"]),
    Format(id="html", write=_from("html_file", "write_html"), extensions=[".html", ".htm"]),
    Format(id="xlsx", write=_from("xlsx_file", "write_xlsx"), extensions=[".xlsx"], binary=True),
    Format(id="excel-csv", write=_from("excel_csv", "write_excel_csv"), extensions=[".csv"]),
    Format(id="excel-csv-semicolon", write=_from("excel_csv", "write_excel_csv_semicolon"), extensions=[".csv"]),
)
FORMATS = tuple(each.id for each in _BUILT_IN)


@hookimpl
def fossilshare_formats() -> tuple[Format, ...]:
    return _BUILT_IN


def _formats(plugins: Plugins) -> Iterator[Format]:
    yield from _BUILT_IN
    yield from (each for name, each in plugins().formats.items() if name not in FORMATS)


def format_for(path: str | os.PathLike[str] | None, chosen: str | None, plugins: Plugins = Registry.installed) -> str:
    """The id of the chosen format, or else of the one with the file's extension, or else of the table."""
    if chosen or path is None:
        return format_named(chosen or "table", plugins).id
    for each in _formats(plugins):
        if Path(path).suffix.casefold() in each.extensions:
            return each.id
    extensions = dict.fromkeys(each.extensions[0] for each in _formats(plugins))
    raise OutputError(f"cannot tell the format of {path}: use --format, or end it in {', '.join(extensions)}")


def format_named(name: str, plugins: Plugins = Registry.installed) -> Format:
    for each in _formats(plugins):
        if each.id == name.casefold():
            return each
    raise OutputError(f"unknown format '{name}': choose from {', '.join(each.id for each in _formats(plugins))}")


def write_document(
    document: Document, path: str | os.PathLike[str], chosen: str | None = None, plugins: Plugins = Registry.installed
) -> None:
    """Whole or not at all, and never over one of its inputs."""
    write = format_named(format_for(path, chosen, plugins), plugins).write
    refuse_input_as_output(path, (file.name for file in document.provenance.files))
    with atomic(path) as stream:
        write(document, stream)
