"""What a row leaves unsaid of its fuel, its supplier or its date, where the other rows leave no doubt."""

from __future__ import annotations

import attrs
import numpy as np

from fossilshare.engine.study import Study
from fossilshare.jobs.report.choice import conventions
from fossilshare.jobs.report.records.rows import fuel_key
from fossilshare.jobs.report.records.tables import amount_names, having
from fossilshare.model.arrays import Mask
from fossilshare.model.labels import ColumnRole
from fossilshare.model.table import Table


def with_implied_labels(study: Study) -> Table:
    """An analysis takes them from its lot. One that names no fuel is of the only fuel that it can be of."""
    is_batch = having(study.table, *amount_names(study.registry.catalogue()))
    table = _from_lots(study.table, is_batch)
    return attrs.evolve(table, fuels=_implied_fuels(study, table, is_batch))


def _from_lots(table: Table, is_batch: Mask) -> Table:
    samples = table.label(ColumnRole.SAMPLE)
    loads = {samples[row]: row for row in reversed(np.flatnonzero(is_batch).tolist()) if samples[row]}
    pairs = [(row, loads[samples[row]]) for row in np.flatnonzero(~is_batch).tolist() if samples[row] in loads]
    if not pairs:
        return table
    fuels, suppliers, dates = list(table.fuels), list(table.label(ColumnRole.SUPPLIER)), table.dates.copy()
    for analysis, load in pairs:
        fuels[analysis] = fuels[analysis] or fuels[load]
        suppliers[analysis] = suppliers[analysis] or suppliers[load]
        if np.isnat(dates[analysis]):
            dates[analysis] = dates[load]
    return attrs.evolve(table, fuels=fuels, dates=dates, labels={**table.labels, ColumnRole.SUPPLIER: suppliers})


def _implied_fuels(study: Study, table: Table, is_batch: Mask) -> list[str]:
    names = [fuel or material for fuel, material in zip(table.fuels, table.materials, strict=True)]
    if all(names) or not any(names):
        return list(table.fuels)
    rows = list(
        zip(table.fuels, table.label(ColumnRole.SUPPLIER), table.label(ColumnRole.LINE), is_batch.tolist(), strict=True)
    )
    by_default = conventions(study.plan())

    def implied(supplier: str, line: str, batch: bool) -> str:
        """Coal on its default factors is not what an analysis is of."""
        others = {
            fuel
            for fuel, its_supplier, its_line, its_batch in set(rows)
            if (its_batch or batch)
            and (fuel or not batch)
            and supplier in ("", its_supplier)
            and (line in ("", its_line) or not its_line)
        }
        if batch:
            return (
                min(others)
                if not any(fuel and its_batch for fuel, *_, its_batch in set(rows)) and len(others) == 1
                else ""
            )
        measured = {
            fuel_key(study, fuel): fuel
            for fuel in sorted(others)
            if supplier or not ((known := study.shared.fuel(fuel)) and known.method in by_default)
        }
        return min(measured.values()) if len(measured) == 1 else ""

    found = {row: implied(*row[1:]) for row in set(rows) if not row[0]}
    return [row[0] or ("" if name else found[row]) for row, name in zip(rows, names, strict=True)]
