"""Results to a file, as `-o` does it."""

from __future__ import annotations

import os

from fossilshare.jobs.compare.comparison import Comparison
from fossilshare.jobs.compare.document import comparison_document
from fossilshare.jobs.report.report import Report
from fossilshare.jobs.report.views.document import report_document
from fossilshare.jobs.substitute.document import substitution_document
from fossilshare.jobs.substitute.substitution import Substitution
from fossilshare.model.document import Document
from fossilshare.writing.formats import write_document


def _document(what: Comparison | Report | Substitution | Document) -> Document:
    if isinstance(what, Comparison):
        return comparison_document(what)
    if isinstance(what, Report):
        return report_document(what)
    return substitution_document(what) if isinstance(what, Substitution) else what


def write(
    what: Comparison | Report | Substitution | Document, path: str | os.PathLike[str], format: str | None = None
) -> None:
    """Write a file in the format of its extension: csv, json, html, xlsx or txt."""
    write_document(_document(what), path, format)
