"""How files were read, and what can be done with them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from fossilshare.jobs.compare.comparison import Comparison, study_of
from fossilshare.jobs.compare.not_run import not_run, skip_reasons
from fossilshare.model.arrays import Mask
from fossilshare.model.document import Grid, Rows, Section, Text
from fossilshare.model.labels import ColumnRole
from fossilshare.model.quantities import CONSENSUS
from fossilshare.model.result_table import table_of
from fossilshare.model.table import ColumnReading, Table
from fossilshare.reading.interpret import DECLINED, UNSETTLED
from fossilshare.writing.wording import counted, some

_MOST_FINDINGS = 20
_MOST_IGNORED = 60


def check_sections(comparison: Comparison) -> list[Section]:
    table = study_of(comparison).table
    files: dict[str, list[ColumnReading]] = {}
    for reading in table.readings:
        files.setdefault(reading.file, []).append(reading)
    samples = f"{counted(len(table), 'sample')}: {some(table.ids, 5)}"
    return [
        *(_columns(file, readings) for file, readings in files.items()),
        Section("Samples", [samples]),
        *_unsettled(table),
        _findings(comparison, table),
        *_methods(comparison, len(table)),
    ]


def _is_unsettled(reading: ColumnReading) -> bool:
    return reading.remark.startswith(UNSETTLED)


def _columns(file: str, readings: Sequence[ColumnReading]) -> Section:
    rows: Rows = [
        [
            each.header,
            each.meaning or Text("ignored", "faint"),
            Text(each.remark, "bad" if _is_unsettled(each) else "faint"),
        ]
        for each in readings
        if each.meaning or each.remark
    ]
    ignored = [each.header or "(no header)" for each in readings if not (each.meaning or each.remark)]
    rest = [Text(f"Ignored: {some(ignored, _MOST_IGNORED)}", "faint")] if ignored else []
    return Section(file, [Grid(("header", "read as", ""), rows), *rest])


def _unsettled(table: Table) -> list[Section]:
    """The first of each kind, whose fix shows the way for the others."""
    texts = list(dict.fromkeys(column.unsettled for column in table.columns if column.unsettled))
    return [Section("To settle", _first_few([Text(text, "bad") for text in texts], 3))] if texts else []


def _first_few(lines: list[Text], most: int) -> list[Text]:
    return [*lines[:most], Text(f"... and {len(lines) - most} more", "faint")] if len(lines) > most else lines


def _findings(comparison: Comparison, table: Table) -> Section:
    found: list[tuple[str, str]] = [(sample, text) for sample, texts in comparison.findings.items() for text in texts]
    # A cell of a column that another one stands in for is not met by any calculation.
    found += [(table.ids[row], text) for column in table.columns for row, text in column.errors.items()]
    found += [(table.ids[row], text) for row, text in table.date_errors.items()]
    lines = [Text(f"{sample}: {text}", "warning") for sample, text in dict.fromkeys(found)]
    return Section("Values", _first_few(lines, _MOST_FINDINGS) or [Text("Nothing looks implausible.", "good")])


def _methods(comparison: Comparison, samples: int) -> list[Section]:
    computed: dict[str, Mask] = {}
    for series in table_of(comparison).series:
        if series.method != CONSENSUS:
            computed[series.method] = np.isfinite(series.values) | computed.get(series.method, False)
    skipped = skip_reasons(comparison)
    rows: Rows = [
        [Text(method, "strong"), Text(f"runs on {rows.sum()} of {counted(samples, 'sample')}", "good")]
        if rows.any()
        else [method, Text("fails: see above", "bad")]
        for method, rows in computed.items()
        if method not in skipped
    ]
    return [Section("Methods", [Grid(("", ""), rows) if rows else "None can run."]), *not_run(comparison)]


def mapping_text(table: Table) -> str:
    """The `[columns]` table of a site file that reads these files in the same way, without options."""
    import tomlkit

    readings = {
        (each.header, each.meaning or ColumnRole.IGNORE.value): each
        for each in table.readings
        if each.header and (each.meaning or each.remark == DECLINED)
    }
    meanings = Counter(header for header, _ in readings)
    lines = ["[columns]"]
    for (header, meaning), reading in readings.items():
        line = tomlkit.dumps({header: meaning}).strip()
        # A mapping would pass off what is in doubt as the user's own word.
        if _is_unsettled(reading):
            line = f"# {line}  # {reading.remark}"
        elif meanings[header] > 1:
            line = f"# {line}  # differs between the tables"
        lines.append(line)
    return "\n".join(lines)
