"""The part that every report gets. Its modules are imported when a report asks, so other commands do not pay."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from fossilshare import ReportPart, Section, hookimpl

if TYPE_CHECKING:
    from fossilshare import Report


def _checks(report: Report, *, in_full: bool) -> Iterator[Section]:
    """Of the fuels that are weighed: tiers and frequencies go by mass."""
    from fossilshare_eu import rules, sections

    if checks := [rules.check(each) for each in report.monitoring if each.mass]:
        yield sections.checks_section(checks, in_full=in_full)


def _summary(report: Report) -> Iterator[Section]:
    return _checks(report, in_full=False)


def _details(report: Report) -> Iterator[Section]:
    from fossilshare_eu import sections, source_streams

    if streams := source_streams.source_streams(report):
        yield sections.source_stream_section(report, streams)
    yield from _checks(report, in_full=True)


def _records(report: Report) -> Mapping[str, Sequence[object]]:
    from fossilshare_eu import rules, source_streams

    checks = [rules.check(each) for each in report.monitoring]
    return {"source_streams": source_streams.source_streams(report), "checks": checks}


def _notes(report: Report) -> Iterator[str]:
    from fossilshare_eu.rules import FREQUENCIES

    for fuel in (each.fuel for each in report.monitoring):
        if fuel.category and fuel.category.casefold() not in FREQUENCIES:
            yield f"{fuel.name} has the unknown category '{fuel.category}': write one of {', '.join(FREQUENCIES)}"


@hookimpl
def fossilshare_report_parts() -> list[ReportPart]:
    return [ReportPart(id="eu", summary=_summary, details=_details, records=_records, notes=_notes)]
