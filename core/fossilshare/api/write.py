"""Results to a file, as `-o` does it."""

from __future__ import annotations

import os

from fossilshare.engine.comparison import Comparison
from fossilshare.model.document import Document
from fossilshare.reports.comparison_document import comparison_document
from fossilshare.reports.formats import write_document


def write(what: Comparison | Document, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Write a file in the format of its extension: csv, json, html, xlsx or txt."""
    write_document(comparison_document(what) if isinstance(what, Comparison) else what, path, format)
