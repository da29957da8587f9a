"""The totals of a report as tables."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fossilshare.jobs.report.batches import FOSSIL
from fossilshare.jobs.report.estimate.alternatives import Alternative
from fossilshare.jobs.report.estimate.totals import INCOMPLETE, PARTIAL, Figures
from fossilshare.jobs.report.scopes import Scope
from fossilshare.model.constants import COVERAGE_FACTOR
from fossilshare.model.document import Grid, Rows, Text, Tone
from fossilshare.model.results import Result
from fossilshare.model.rounding import number_cell

_ALL = "all fuels"
_MOST_DECIMALS = 6


class Column(NamedTuple):
    """A quantity in a table of totals."""

    quantity: str
    title: str
    decimals: int | None = None
    """By the size of the largest value if left out."""
    is_half_width: bool = False


MASS, ENERGY = Column("mass", "mass t"), Column("energy", "energy TJ")
BIOMASS = Column("biomass_fraction", "biomass % of C", 1)
FOSSIL_CO2 = (Column(FOSSIL, "fossil CO2 t"), Column(FOSSIL, "± 95 %", is_half_width=True))
BIOGENIC, CO2E = Column("biogenic_co2", "biogenic CO2 t"), Column("total_co2e", "CO2e t")
FACTORS = (
    Column("net_calorific_value", "NCV GJ/t", 2),
    Column("preliminary_emission_factor", "preliminary t CO2/TJ", 1),
    BIOMASS,
)
GASES = (Column("n2o_co2e", "N2O t CO2e"), Column("ch4_co2e", "CH4 t CO2e"))


def decimals_of(largest: float) -> int:
    """Whole tonnes, as the EU rules ask of annual totals, unless that would leave fewer than three digits."""
    return min(max(2 - math.floor(math.log10(abs(largest))), 0), _MOST_DECIMALS) if largest else 0


def is_incomplete(results: Mapping[str, Result]) -> bool:
    return any(note.kind == INCOMPLETE for note in results[FOSSIL].notes)


def _is_partial(result: Result) -> bool:
    return any(note.kind == PARTIAL for note in result.notes)


def _cell(result: Result | None, column: Column, decimals: int, tone: Tone) -> Text:
    if result is None or result.value is None:
        return number_cell(None, 0)
    if column.is_half_width:
        return number_cell(result.half_width or 0.0, decimals, "faint")
    cell = number_cell(result.value, decimals, tone)
    return Text(f"{cell.text}*", "warning", number=cell.number) if _is_partial(result) else cell


def totals_table(
    figures: Figures, scopes: Sequence[Scope], columns: Sequence[Column], with_method: bool = False
) -> list[Grid | Text]:
    """A row for each scope. A column that no scope has is left out."""
    shown = []
    for column in columns:
        found = (figures[scope].get(column.quantity) for scope in scopes)
        if values := [abs(each.value) for each in found if each and each.value is not None]:
            shown.append((column, decimals_of(max(values)) if column.decimals is None else column.decimals))
    rows: Rows = []
    partial = False
    for scope in scopes:
        results, tone = figures[scope], _tone(scope, figures[scope])
        name = (" ".join(filter(None, scope)) or "total") + " (incomplete)" * is_incomplete(results)
        cells = [_cell(results.get(column.quantity), column, decimals, tone) for column, decimals in shown]
        partial |= any(cell.text.endswith("*") for cell in cells)
        rows.append([Text(name, tone), *[results[FOSSIL].method if scope.fuel else ""] * with_method, *cells])
    header = ["", *["method"] * with_method, *(column.title for column, _ in shown)]
    legend = [Text("* Known for only some of the batches.", "faint")] * partial
    return [Grid(header, rows, "l" * (1 + with_method) + "r" * len(shown)), *legend] if shown else []


def _tone(scope: Scope, results: Mapping[str, Result]) -> Tone:
    return "bad" if is_incomplete(results) else "plain" if any(scope) else "strong"


def _signed(value: float | None, decimals: int) -> Text:
    cell = number_cell(value, decimals)
    return Text(f"+{cell.text}", number=value) if value is not None and round(value, decimals) > 0 else cell


def alternatives_table(found: Sequence[Alternative], currency: str, in_full: bool) -> list[Grid | Text]:
    """The short form leaves out the uncertainty of each method's own total."""
    decimals = decimals_of(max(each.fossil_co2 for each in found))
    rows: Rows = []
    marks: set[str] = set()
    for position, each in enumerate(found):
        mark = "*" * (each.batches < each.reported_batches) + "x" * bool(each.invalid_batches)
        marks |= set(mark)
        repeated = position and found[position - 1].fuel == each.fuel and not in_full
        rows.append(
            [
                "" if repeated else each.fuel or _ALL,
                Text(f"{each.method} {mark}".strip(), "warning" if mark else "plain"),
                *[f"{each.batches} of {each.reported_batches}"] * in_full,
                number_cell(each.fossil_co2, decimals),
                *[number_cell(COVERAGE_FACTOR * each.uncertainty, decimals, "faint")] * in_full,
                _signed(each.difference, decimals),
                number_cell(COVERAGE_FACTOR * each.difference_uncertainty, decimals, "faint"),
                *[_signed(each.cost_difference, 0)] * bool(currency),
            ]
        )
    header = [
        *("", "method", *["batches"] * in_full, "fossil CO2 t", *["± 95 %"] * in_full),
        *("difference t", "± 95 %", *[currency] * bool(currency)),
    ]
    meanings = {"*": "* On only some of the batches; the difference is for those.", "x": "x Outside its validity."}
    legend = " ".join(text for mark, text in meanings.items() if mark in marks)
    return [Grid(header, rows, "ll" + "r" * (len(header) - 2)), *[Text(legend, "faint")] * bool(legend)]
