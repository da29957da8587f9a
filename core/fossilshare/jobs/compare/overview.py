"""Many samples in the terminal: a line each for the first of them, and a summary of all."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fossilshare.engine.consensus import verdict
from fossilshare.jobs.compare.bias import Bias
from fossilshare.jobs.compare.comparison import Comparison
from fossilshare.model.constants import COVERAGE_FACTOR
from fossilshare.model.document import Grid, Rows, Section, Text
from fossilshare.model.notes import Note, of_kind
from fossilshare.model.quantities import CONSENSUS
from fossilshare.model.result_table import ABSENT, ResultTable, Series, table_of
from fossilshare.model.results import Status
from fossilshare.model.rounding import decimals_for, number_cell, plus_minus
from fossilshare.writing import wording
from fossilshare.writing.terminal import WIDTH

_MOST_ROWS = 20
_FIRST_ROWS = 10
_ID_WIDTH = 20
_MOST_KINDS = 6


def _cell(table: ResultTable, series: Series, row: int) -> tuple[Text, str]:
    result = table.result(series, row) if series.codes[row] != ABSENT else None
    cell = wording.cell(result)
    mark = "".join(each for each in wording.marks(result) if each in "!x")[-1:] if result else ""
    return Text(f"{cell.text}{mark or ' '}", cell.tone), mark


def _clipped(sample: str) -> str:
    half = (_ID_WIDTH - 2) // 2
    return sample if len(sample) <= _ID_WIDTH else f"{sample[:half]}..{sample[-half:]}"


def _lines(table: ResultTable, series: Sequence[Series], rows: Sequence[int]) -> list[Grid | Text]:
    """The consensus first, then as many of the most precise methods as fit."""
    ids = [_clipped(table.ids[row]) for row in rows]
    ranked = sorted(
        series, key=lambda each: (each.method != CONSENSUS, -np.isfinite(each.values).sum(), _typical(each))
    )
    room = WIDTH - max(map(len, ["sample", *ids]))
    columns: dict[str, Sequence[Text]] = {}
    marks: list[str] = []
    for each in ranked:
        cells, used = zip(*(_cell(table, each, row) for row in rows), strict=True)
        room -= 2 + max(len(each.method) + 1, *(len(cell.text) for cell in cells))
        if room >= 0 or not columns:
            columns[each.method + " "] = cells
            marks += used
    grid = Grid(["sample", *columns], list(zip(ids, *columns.values(), strict=True)), "l" + "r" * len(columns))
    hidden = [each.method for each in ranked[len(columns) :]]
    return [grid, *wording.legend(marks), *[Text(f"No room for {', '.join(hidden)}.", "faint")] * bool(hidden)]


def _typical(series: Series) -> float:
    uncertainties = series.uncertainties[np.isfinite(series.uncertainties)]
    return float(np.median(uncertainties)) if len(uncertainties) else 0.0


def summary_grid(table: ResultTable, quantity: str) -> tuple[Grid, list[Text]]:
    """Each method across the samples, and the legend."""
    rows: Rows = []
    used = []
    for series in table.valued(quantity):
        values = series.values[np.isfinite(series.values)]
        remarks = (table.metadata[code] for code in np.unique(series.codes[np.isfinite(series.values)]))
        found = "".join(wording.marks(about) for about in remarks)
        used.append("".join(mark for mark in "da" if mark in found))
        decimals = decimals_for(float(values.mean()), _typical(series))
        figures = (values.mean(), values.min(), values.max(), COVERAGE_FACTOR * _typical(series))
        cells = [number_cell(len(values), 0), *(number_cell(float(figure), decimals) for figure in figures)]
        rows.append([Text(series.method, "strong" if series.method == CONSENSUS else "plain"), *cells, used[-1]])
    return Grid(("method", "samples", "mean", "lowest", "highest", "typical ±", ""), rows, "lrrrrrl"), wording.legend(
        used
    )


def agreement_line(table: ResultTable, quantity: str) -> list[Text]:
    """In how many samples the methods agree."""
    if (series := table.find(CONSENSUS, quantity)) is None:
        return []
    agree = disagree = 0
    for code, count in zip(*np.unique(series.codes[series.codes != ABSENT], return_counts=True), strict=True):
        notes = table.metadata[code].notes
        if of_kind(notes, verdict.DISAGREE):
            disagree += int(count)
        elif of_kind(notes, verdict.AGREE):
            agree += int(count)
    if not agree + disagree:
        return []
    chance = " By chance alone, 1 in 20 would not." if disagree else ""
    return [Text(f"The methods agree in {agree} of {wording.counted(agree + disagree, 'sample')}.{chance}")]


def bias_section(biases: Sequence[Bias], unit: str) -> Section:
    """Each method against the reference."""
    rows: Rows = []
    for each in biases:
        decimals = decimals_for(each.rmse, each.rmse)
        bias = Text(
            plus_minus(each.bias, each.standard_error, each.samples - 1)
            if each.scatter
            else number_cell(each.bias, decimals).text,
            number=each.bias,
        )
        figures = (number_cell(each.scatter, decimals), number_cell(each.rmse, decimals))
        rows.append([each.method, number_cell(each.samples, 0), bias, *figures])
    grid = Grid(("method", "samples", "bias (± 95 %)", "scatter (SD)", "RMSE"), rows, "lrrrr")
    title = f"Against {biases[0].reference}: {wording.label(biases[0].quantity)}, {'points' if unit == '%' else unit}"
    return Section(title, [grid])


def trouble(comparison: Comparison, quantities: Sequence[str]) -> list[tuple[str, Text, list[str]]]:
    """Failures and warnings by kind: who raised them, an example, and the samples. Failures come first."""
    table = table_of(comparison)
    kinds: dict[str, tuple[dict[str, None], Text, dict[str, None]]] = {}

    def add(note: Note, who: str, samples: Sequence[str], failed: bool) -> None:
        entry = kinds.setdefault(note.kind, ({}, Text(note, "bad" if failed else "warning"), {}))
        entry[0][who] = None
        entry[2].update(dict.fromkeys(samples))

    for wanted in (Status.FAILED, Status.WARNING):
        for series in (each for each in table.series if wanted is Status.FAILED or each.quantity in quantities):
            for code, samples in _samples_by_remark(table, series, wanted).items():
                for note in table.metadata[code].notes:
                    if note.is_warning:
                        add(note, series.method, samples, wanted is Status.FAILED)
    for sample, texts in comparison.findings.items():
        for text in texts:
            add(text, "sample", [sample], False)
    return [(next(iter(who)), text, list(samples)) for who, text, samples in kinds.values()]


def _samples_by_remark(table: ResultTable, series: Series, status: Status) -> dict[int, list[str]]:
    codes = [
        code for code in np.unique(series.codes).tolist() if code != ABSENT and table.metadata[code].status is status
    ]
    found: dict[int, list[str]] = {}
    for row in np.flatnonzero(np.isin(series.codes, codes)).tolist():
        found.setdefault(int(series.codes[row]), []).append(table.ids[row])
    return found


def _trouble_section(comparison: Comparison, quantities: Sequence[str]) -> list[Section]:
    kinds = sorted(trouble(comparison, quantities), key=lambda kind: (kind[1].tone != "bad", -len(kind[2])))
    rows: Rows = [
        [who, Text(f"{wording.some([_clipped(each) for each in samples])}: {example.text}", example.tone)]
        for who, example, samples in kinds[:_MOST_KINDS]
    ]
    more = [Text(f"{len(kinds) - len(rows)} more kinds are in the CSV.", "faint")] * (len(kinds) > len(rows))
    lines = wording.assumption_lines([note for about in table_of(comparison).metadata for note in about.notes])
    parts: list[Grid | Text] = [*[Grid(("", ""), rows)] * bool(rows), *more, *lines]
    return [Section("Notes (figures are of the first sample named)" if rows else "Notes", parts)] if parts else []


def overview_sections(comparison: Comparison, quantities: Sequence[str], biases: Sequence[Section]) -> list[Section]:
    """The same few lines for four samples and for a hundred thousand."""
    table, samples = table_of(comparison), comparison.samples
    first = set(samples if len(samples) <= _MOST_ROWS else samples[:_FIRST_ROWS])
    rows = [row for row, sample in enumerate(table.ids) if sample in first]
    sections = []
    for quantity in quantities:
        if not (series := table.valued(quantity)):
            continue
        title = f"{wording.capitalised(wording.label(quantity))}, {table.unit_of(series[0])} (± 95 %)"
        rest = [Text(f"... and {len(samples) - len(rows)} more samples", "faint")] * (len(samples) > len(rows))
        grid, *lines = _lines(table, series, rows)
        summary, legend = summary_grid(table, quantity)
        sections += [
            Section(title, [grid, *rest, *lines]),
            Section(f"All {len(samples)} samples", [summary, *legend, *agreement_line(table, quantity)]),
        ]
    return [*sections, *biases, *_trouble_section(comparison, quantities)]
