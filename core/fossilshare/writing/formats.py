"""Choosing a format, and writing a document in it."""

from __future__ import annotations

import importlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from fossilshare.model.errors import OutputError
from fossilshare.writing.files import atomic, refuse_input_as_output

if TYPE_CHECKING:
    from fossilshare.model.document import Document

# Module and function, imported when used: some of them bring heavy libraries along.
_WRITERS = {
    "table": ("terminal", "write_text"),
    "csv": ("csv_file", "write_csv"),
    "json": ("json_file", "write_json"),
    "html": ("html_file", "write_html"),
    "xlsx": ("xlsx_file", "write_xlsx"),
}
FORMATS = tuple(_WRITERS)
_EXTENSIONS = {".txt": "table", ".htm": "html"} | {f".{name}": name for name in FORMATS[1:]}


def format_for(path: str | os.PathLike[str] | None, chosen: str | None) -> str:
    """The chosen format, or else that of the file's extension, or else the table."""
    if chosen and chosen not in FORMATS:
        raise OutputError(f"unknown format '{chosen}': choose from {', '.join(FORMATS)}")
    if chosen or path is None:
        return chosen or "table"
    if (extension := Path(path).suffix.casefold()) not in _EXTENSIONS:
        raise OutputError(f"cannot tell the format of {path}: use --format, or end it in {', '.join(_EXTENSIONS)}")
    return _EXTENSIONS[extension]


def writer(name: str) -> Callable[[Document, BinaryIO], None]:
    """The function that writes a format to a binary stream."""
    module, function = _WRITERS[name]
    return getattr(importlib.import_module(f"fossilshare.writing.{module}"), function)  # type: ignore[no-any-return]


def write_document(document: Document, path: str | os.PathLike[str], chosen: str | None = None) -> None:
    """Whole or not at all, and never over one of its inputs."""
    write = writer(format_for(path, chosen))
    refuse_input_as_output(path, (file.name for file in document.provenance.files))
    with atomic(path) as stream:
        write(document, stream)
