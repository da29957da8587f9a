"""Results in any format, as `--format` and `-o` give them."""

from __future__ import annotations

import io
import os

from fossilshare.host.registry import Registry
from fossilshare.model.document import Document
from fossilshare.writing.formats import format_named, write_document
from fossilshare.writing.presentable import Presentable


def _document(what: Presentable | Document) -> Document:
    return what.document() if isinstance(what, Presentable) else what


def write(
    what: Presentable | Document,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    registry: Registry | None = None,
) -> None:
    """Write a file in the format of its extension: csv, json, html, xlsx, txt or a plugin's."""
    write_document(_document(what), path, format, lambda: registry or Registry.installed())


def render(what: Presentable | Document, format: str, *, registry: Registry | None = None) -> bytes:
    """The content of the file that `write` would make in this format."""
    stream = io.BytesIO()
    format_named(format, lambda: registry or Registry.installed()).write(_document(what), stream)
    return stream.getvalue()
