"""A comparison in full, for a page or a workbook."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from fossilshare.engine.calculation import Calculation
from fossilshare.engine.consensus import verdict
from fossilshare.engine.unavailable import Unavailable
from fossilshare.jobs.compare import overview
from fossilshare.jobs.compare import plots as comparison_plots
from fossilshare.jobs.compare.comparison import Comparison, for_sample, study_of
from fossilshare.jobs.compare.sample_view import sample_sections
from fossilshare.model.document import Figure, Grid, Rows, Section, Text
from fossilshare.model.method import Role
from fossilshare.model.notes import of_kind
from fossilshare.model.quantities import CONSENSUS
from fossilshare.model.result_table import ABSENT, ResultTable, Series, table_of
from fossilshare.model.results import Result, Status
from fossilshare.model.rounding import decimals_for, number_cell, plus_minus
from fossilshare.writing import plots, wording

_IN_FULL = 3
_MOST_PANELS = 16
_MOST_ROWS = 1000
_MOST_KINDS = 40

Part = str | Text | Grid | Figure


def _axis(quantity: str, unit: str) -> str:
    return f"{wording.label(quantity)}, {unit}"


def _weights(calculation: Calculation, quantity: str) -> dict[str, float]:
    try:
        pool = calculation.pool(quantity)
    except Unavailable:
        return {}
    return {member.method.id: 100 * float(weight) for member, weight in zip(pool.members, pool.weights[0], strict=True)}


def _method_row(result: Result, weight: float | None) -> list[str | Text]:
    decimals = decimals_for(result.value or 0.0, result.uncertainty)
    figures = (result.value, *(result.interval or (None, None)))
    return [
        Text(result.method, wording.tone(result)),
        *(number_cell(each, decimals, wording.tone(result)) for each in figures),
        number_cell(weight, 0),
        wording.marks(result),
    ]


def _answer(consensus: Result | None) -> list[Text]:
    if consensus is None or consensus.value is None:
        return [Text(f"No consensus: {consensus.notes[0]}.", "warning")] if consensus else []
    said = "".join(f" {wording.capitalised(note)}." for note in of_kind(consensus.notes, *verdict.KINDS))
    figures = (
        f"{plus_minus(consensus.value, consensus.uncertainty, consensus.degrees_of_freedom)} {consensus.unit} (95 %)"
    )
    return [Text(f"Best estimate: {figures}.{said}", "good" if consensus.status is Status.OK else "warning")]


def _pair_row(pair: verdict.Pair, reference: str | None) -> list[str | Text]:
    flipped = pair.first == reference
    names, difference = (pair.first, pair.second)[:: -1 if flipped else 1], pair.difference * (-1 if flipped else 1)
    shown = Text(plus_minus(difference, pair.uncertainty), number=difference)
    return [" less ".join(names), shown, Text("agree") if pair.agree else Text("differ", "warning")]


def _pairs(pairs: Sequence[verdict.Pair], reference: str | None) -> list[Part]:
    """Each method against the reference, and any other two that differ."""
    rows = [_pair_row(each, reference) for each in pairs if reference in (each.first, each.second) or not each.agree]
    count = f"Pairs of methods that agree within 95 %: {sum(each.agree for each in pairs)} of {len(pairs)}."
    return [*[count] * bool(pairs), *[Grid(("pair", "difference", ""), rows, "lrl")] * bool(rows)]


def _budget(comparison: Comparison, result: Result, why: str = "") -> list[Section]:
    chart = plots.budget_chart(comparison.budget(result.sample, result.method, result.quantity), result.unit)
    about = f"{wording.capitalised(wording.label(result.quantity))} by {result.method}, to first order.{why}"
    return [Section(f"{result.sample}: uncertainty budget", [Text(about, "faint"), *chart])] if chart else []


def _one_quantity(comparison: Comparison, own: Sequence[Result], pairs: Sequence[Part]) -> list[Section]:
    valued = [each for each in own if each.value is not None]
    sample, quantity, unit = valued[0].sample, valued[0].quantity, valued[0].unit
    consensus = next((each for each in own if each.method == CONSENSUS), None)
    weights = for_sample(comparison, sample, lambda calculation: _weights(calculation, quantity)) if consensus else {}
    rows = [_method_row(each, weights.get(each.method)) for each in valued]
    parts: list[Part] = [
        *_answer(consensus),
        comparison_plots.one_sample(valued, _axis(quantity, unit)),
        Grid(("method", unit, "95 % from", "to", "weight %", ""), rows, "lrrrrl"),
        *wording.legend(wording.marks(each) for each in valued),
        *pairs,
    ]
    # The consensus comes last.
    return [Section(f"{sample}: {wording.label(quantity)}", parts), *_budget(comparison, valued[-1])]


def _in_full(comparison: Comparison, quantities: Sequence[str], reference: str | None) -> list[Section]:
    sections, pairs = [], {name: comparison.pairs(name) for name in quantities}
    for sample, group in itertools.groupby(comparison, lambda result: result.sample):
        results = list(group)
        own = {name: [each for each in results if each.quantity == name] for name in quantities}
        shown = [name for name in quantities if any(each.value is not None for each in own[name])]
        for name in shown:
            sections += _one_quantity(comparison, own[name], _pairs(pairs[name][sample], reference))
        sections += sample_sections(comparison, results, quantities)[len(shown) :]
    return sections


def _every_sample(table: ResultTable, series: Sequence[Series], rows: Sequence[int]) -> list[Part]:
    lines: Rows = [
        [
            table.ids[row],
            *(wording.cell(table.result(each, row) if each.codes[row] != ABSENT else None) for each in series),
        ]
        for row in rows[:_MOST_ROWS]
    ]
    rest = f" The first {len(lines)} of {len(rows)} samples: the tidy results have all." * (len(rows) > len(lines))
    grid = Grid(["sample", *(each.method for each in series)], lines, "l" + "r" * len(series))
    return [Text(f"Each ± is a 95 % interval. Orange figures carry a warning.{rest}", "faint"), grid]


def _overview(comparison: Comparison, quantity: str) -> tuple[list[Section], list[Section]]:
    """What comes first, and the long table that comes last."""
    table, wanted = table_of(comparison), set(comparison.samples)
    if not (series := table.valued(quantity)):
        return [], []
    rows, best = [row for row, sample in enumerate(table.ids) if sample in wanted], series[-1]
    axis = _axis(quantity, table.unit_of(best))
    parts: list[Part] = [*overview.agreement_line(table, quantity)]
    if len(rows) <= _MOST_PANELS:
        parts.append(comparison_plots.each_sample(table, series, rows, axis))
    elif best.method == CONSENSUS and series[:-1]:
        parts.append(comparison_plots.against(series[:-1], best, wording.label(quantity), table.unit_of(best)))
    grid, legend = overview.summary_grid(table, quantity)
    ranked = np.argsort(np.where(np.isfinite(best.values), np.nan_to_num(best.uncertainties), np.nan), kind="stable")
    typical = table.result(best, int(ranked[np.isfinite(best.values).sum() // 2]))
    first = [
        Section(f"{wording.counted(len(rows), 'sample')}: {axis}", [*parts, grid, *legend]),
        *_budget(comparison, typical, " This sample has the median uncertainty."),
    ]
    return first, [Section(f"Each sample: {axis}", _every_sample(table, series, rows))]


def _trouble(comparison: Comparison, quantities: Sequence[str]) -> list[Section]:
    kinds = sorted(overview.trouble(comparison, quantities), key=lambda kind: (kind[1].tone != "bad", -len(kind[2])))
    rows: Rows = [[who, wording.some(samples), example] for who, example, samples in kinds[:_MOST_KINDS]]
    more = [Text(f"{len(kinds) - len(rows)} more kinds are in the tidy results.", "faint")] * (len(kinds) > len(rows))
    assumed = wording.assumption_lines([note for about in table_of(comparison).metadata for note in about.notes])
    parts: list[Part] = [*[Grid(("from", "samples", "as said of the first"), rows)] * bool(rows), *more, *assumed]
    return [Section("Warnings and assumptions", parts)] if parts else []


def _default_reference(comparison: Comparison, quantity: str) -> str | None:
    """The reference method with the smallest typical uncertainty."""
    methods = study_of(comparison).registry.methods
    found = [
        (float(np.nanmedian(each.uncertainties)), each.method)
        for each in table_of(comparison).valued(quantity)
        if each.method in methods
        and methods[each.method].role is Role.REFERENCE
        and np.isfinite(each.uncertainties).any()
    ]
    return min(found)[1] if found else None


def _agreement(comparison: Comparison, quantity: str, reference: str | None, given: Sequence[Section]) -> list[Section]:
    table = table_of(comparison)
    if not reference or (base := table.find(reference, quantity)) is None:
        return list(given)
    unit = table.unit_of(base)
    others = [each for each in table.valued(quantity) if each.method not in (reference, CONSENSUS)]
    if not (others and (biases := comparison.against(reference, quantity))):
        return list(given)
    sections = list(given) or [overview.bias_section(biases, unit)]
    plot = comparison_plots.against(others, base, wording.label(quantity), unit)
    return [Section(sections[0].title, [plot, *sections[0].parts]), *sections[1:]]


def _methods(comparison: Comparison) -> list[Section]:
    methods = study_of(comparison).registry.methods
    rows = [[name, methods[name].title, methods[name].citation] for name in comparison.methods if name in methods]
    return [Section("Methods that ran", [Grid(("method", "what it is", "source"), rows)])] if rows else []


def comparison_details(
    comparison: Comparison, quantities: Sequence[str], bias_sections: Sequence[Section], reference: str | None = None
) -> list[Section]:
    """A few samples in full, or any number in a bounded overview. Without a `reference`, the best one is taken."""
    reference = reference or _default_reference(comparison, quantities[0])
    if len(comparison.samples) <= _IN_FULL:
        return [*_in_full(comparison, quantities, reference), *bias_sections, *_methods(comparison)]
    agreement = _agreement(comparison, quantities[0], reference, bias_sections)
    views = [_overview(comparison, name) for name in quantities]
    first, last = ([section for view in views for section in view[part]] for part in (0, 1))
    return [*first[:1], *agreement, *first[1:], *_trouble(comparison, quantities), *last, *_methods(comparison)]
