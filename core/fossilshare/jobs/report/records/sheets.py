"""All sheets and files of a plant's records as one table, with an account of what each gave."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

import attrs
import numpy as np

from fossilshare.engine.study import Study
from fossilshare.jobs.logs.log import logged_rows
from fossilshare.jobs.options import Setting, Sources
from fossilshare.jobs.report.records.amounts import FUEL_AMOUNTS, amounts_of, with_kinds, without_signs
from fossilshare.jobs.report.records.families import unshared_inputs
from fossilshare.jobs.report.records.ids import Identities
from fossilshare.jobs.report.records.kinds import Kind, Words
from fossilshare.jobs.report.records.labelling import with_implied_labels
from fossilshare.jobs.report.records.summaries import summaries
from fossilshare.jobs.report.records.tables import amount_names, having, labelled, take
from fossilshare.model.catalogue import Catalogue
from fossilshare.model.labels import ColumnRole
from fossilshare.model.table import Table
from fossilshare.reading.join import joined, similar_ids
from fossilshare.reading.layouts.sheet_checks import unnamed_total
from fossilshare.reading.replicates import merge_replicates

_PLURALS = {
    Kind.DELIVERY: "deliveries",
    Kind.ANALYSIS: "analyses",
    Kind.OUTGOING: "outgoing loads",
    Kind.CANCELLED: "cancelled tickets",
    Kind.STOCK: "stock readings",
    Kind.CONSUMPTION: "figures of consumption",
}
_SINGULARS = {
    Kind.OUTGOING: "outgoing load",
    Kind.CANCELLED: "cancelled ticket",
    Kind.STOCK: "stock reading",
    Kind.CONSUMPTION: "figure of consumption",
}


@attrs.frozen
class SheetUse:
    """What a report took from one file, or from one sheet of a workbook."""

    name: str
    taken: str
    """Such as `31 deliveries, 1 return`, or why nothing was."""
    counted: bool
    """Whether anything was taken."""


def open_records(sources: Iterable[Sources], setting: Setting) -> tuple[Study, list[SheetUse]]:
    """A study with a row for each record. A row's entry is its `Kind`, or empty, or words that are not understood."""
    files, catalogue, facility, registry = setting.files(sources), setting.catalogue, setting.facility, setting.registry
    words = Words(facility.words)
    titled = [words.exactly(sheet.title) for sheet in files.tables]
    amounts = amount_names(catalogue)
    # Stocks or returns alone are no year's records, so that the only sheet of amounts holds more than its title says.
    if sum(having(sheet.table, *amounts).any() for sheet in files.tables) == 1:
        titled = [None] * len(titled)
    tables = [with_kinds(sheet, words, catalogue, kind) for sheet, kind in zip(files.tables, titled, strict=True)]
    known_fuels = [name for fuel in (*facility.fuels, *registry.fuels) for name in (fuel.name, *fuel.aliases)]
    tables = _named_by_titles(tables, [sheet.title for sheet in files.tables], known_fuels)
    messages, remarks = [*files.messages], [""] * len(tables)
    found = summaries(tables, [sheet.title for sheet in files.tables])
    for position, summary in found.items():
        name, count = files.tables[position].name, int(summary.rows.sum())
        tables[position] = take(tables[position], np.flatnonzero(~summary.rows))
        remarks[position] = f"{count} {'sum' if count == 1 else 'sums'} of other sheets left out"
        if not summary.agrees:
            messages.append(
                f"{name} is left out as a summary, but its amounts are not the sums of the other sheets: if it holds"
                " records of its own, rename it"
            )
    identities = Identities(tables, unshared_inputs(registry))
    tables = [without_signs(table, catalogue) for table in identities.tables()]
    uses = []
    for position, (sheet, table) in enumerate(zip(files.tables, tables, strict=True)):
        repeats = identities.repeats[position]
        parts = [
            *_contents(table, catalogue),
            remarks[position],
            f"{repeats} of them also elsewhere" if repeats else "",
        ]
        uses.append(SheetUse(sheet.name, ", ".join(filter(None, parts)), bool(len(table))))
        # A ticket or a stock may equal the sum of the rows above it, but is no total.
        if (
            sheet.name
            and len(table)
            and not table.label(ColumnRole.TICKET)[-1]
            and not table.label(ColumnRole.ENTRY)[-1]
        ):
            messages += unnamed_total(table, sheet.name, catalogue)
    uses += [SheetUse(name, "no header names an amount or an analysis", False) for name in files.other_sheets]
    merged = [merge_replicates(table, catalogue) for table in tables if len(table)]
    table = merged[0] if len(merged) == 1 else joined(merged, catalogue)
    messages += [*table.messages, *identities.messages(), *similar_ids(merged)]
    table = with_implied_labels(setting.study(files.described(table, messages)))
    return setting.study(table), [use for use in uses if use.name]


def _named_by_titles(tables: Sequence[Table], titles: Sequence[str], known_fuels: Sequence[str]) -> list[Table]:
    """A sheet without a column for the fuel, the supplier or the line may have one's name as its title."""

    def named(title: str, names: set[str]) -> str:
        words = f" {' '.join(title.casefold().replace('_', ' ').split())} "
        return max((name for name in sorted(names) if name and f" {name.casefold()} " in words), key=len, default="")

    fuels = {*known_fuels, *(fuel for table in tables for fuel in table.fuels)}
    others = {
        role: {name for table in tables for name in table.label(role)}
        for role in (ColumnRole.SUPPLIER, ColumnRole.LINE)
    }
    found = []
    for table, title in zip(tables, titles, strict=True):
        own = table
        if not any(table.fuels) and not any(table.materials) and len(tables) > 1 and (fuel := named(title, fuels)):
            own = attrs.evolve(own, fuels=[fuel] * len(table))
        for role, names in others.items():
            if role not in table.labels and (name := named(title, {each for each in names if len(each) > 2})):
                own = labelled(own, role, [name] * len(table))
        found.append(own)
    return found


def _contents(table: Table, catalogue: Catalogue) -> list[str]:
    is_measured = having(table, *amount_names(catalogue) - FUEL_AMOUNTS.keys()) | logged_rows(table, catalogue)
    has_amount = amounts_of(table)[1] >= 0
    kinds = {kind.value: kind for kind in Kind}
    counts = Counter(
        kinds.get(entry, Kind.DELIVERY) if own else Kind.ANALYSIS
        for entry, own, measured in zip(
            table.label(ColumnRole.ENTRY), has_amount.tolist(), is_measured.tolist(), strict=True
        )
        if not measured
    )
    parts = [
        f"{counts[kind]} {_SINGULARS.get(kind, kind) if counts[kind] == 1 else _PLURALS.get(kind, f'{kind}s')}"
        for kind in reversed(Kind)
        if counts[kind]
    ]
    if count := int(is_measured.sum()):
        parts.insert(0, f"{count} {'row' if count == 1 else 'rows'} of operating data")
    return parts
