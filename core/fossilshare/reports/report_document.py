"""A report as a document."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping

import attrs

from fossilshare.engine.reporting.report import Report
from fossilshare.model.document import Document
from fossilshare.reports import report_page, report_view


def _records(report: Report) -> Mapping[str, Iterable[Mapping[str, object]]]:
    lists: dict[str, Iterable[attrs.AttrsInstance]] = {
        "entries": report.entries(),
        "alternatives": report.alternatives,
        "checks": report.checks,
        "budget": report.budget(),
    }
    return {name: map(attrs.asdict, items) for name, items in lists.items()}


def report_document(report: Report) -> Document:
    """For any format."""
    return Document(
        report_view.title(report),
        report,
        report.provenance,
        summary=functools.partial(report_view.summary, report),
        details=functools.partial(report_page.details, report),
        inputs=report.inputs,
        warnings=report.messages,
        records=functools.partial(_records, report),
    )
