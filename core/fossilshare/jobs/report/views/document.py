"""A report as a document."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping

import attrs

from fossilshare.jobs.report.report import Report
from fossilshare.jobs.report.views import page, summary
from fossilshare.model.document import Document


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
        summary.title(report),
        report,
        report.provenance,
        summary=functools.partial(summary.summary, report),
        details=functools.partial(page.details, report),
        inputs=report.inputs,
        warnings=report.messages,
        records=functools.partial(_records, report),
    )
