"""Results in any format, as `--format` and `-o` give them."""

from __future__ import annotations

import io
import os

from fossilshare.host.registry import Registry
from fossilshare.jobs.report.report import Report
from fossilshare.jobs.report.views.document import report_document
from fossilshare.jobs.substitute.document import substitution_document
from fossilshare.jobs.substitute.substitution import Substitution
from fossilshare.model.document import Document
from fossilshare.writing.formats import format_named, write_document
from fossilshare.writing.presentable import Presentable


def _document(what: Presentable | Report | Substitution | Document) -> Document:
    if isinstance(what, Presentable):
        return what.document()
    if isinstance(what, Report):
        return report_document(what)
    return substitution_document(what) if isinstance(what, Substitution) else what


def write(
    what: Presentable | Report | Substitution | Document,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    registry: Registry | None = None,
) -> None:
    """Write a file in the format of its extension: csv, json, html, xlsx, txt or a plugin's."""
    write_document(_document(what), path, format, lambda: registry or Registry.installed())


def render(
    what: Presentable | Report | Substitution | Document, format: str, *, registry: Registry | None = None
) -> bytes:
    """The content of the file that `write` would make in this format."""
    stream = io.BytesIO()
    format_named(format, lambda: registry or Registry.installed()).write(_document(what), stream)
    return stream.getvalue()
