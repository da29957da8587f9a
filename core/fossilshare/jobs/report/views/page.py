"""A report in full, for a page or a workbook."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import numpy as np

from fossilshare.jobs.report.batches import FOSSIL
from fossilshare.jobs.report.records.ledger import Entry, Fate
from fossilshare.jobs.report.report import Report, figures_of
from fossilshare.jobs.report.scopes import Scope
from fossilshare.jobs.report.views import summary, tables
from fossilshare.jobs.report.views.monitoring import monitoring_section
from fossilshare.model.constants import COVERAGE_FACTOR
from fossilshare.model.document import Figure, Grid, Section, Text
from fossilshare.model.rounding import number_cell
from fossilshare.writing import plots

if TYPE_CHECKING:
    import matplotlib.figure

_MOST_TICKS = 18
_AMOUNTS = (*tables.FOSSIL_CO2, tables.BIOGENIC, *tables.GASES, tables.CO2E)
_EVERYTHING = (tables.MASS, tables.ENERGY, *tables.FACTORS, *_AMOUNTS)
_EQUATION = (
    "Fossil CO2 = mass × NCV × preliminary emission factor × (1 - biomass fraction) × oxidation factor. Each batch is"
    " worked out by itself, and the factors shown are means weighted by mass, energy and carbon. CO2e leaves out"
    " biogenic CO2."
)


def _draw_months(report: Report, canvas: matplotlib.figure.Figure) -> None:
    figures, months = figures_of(report), summary.month_scopes(report)
    axes, places, top = canvas.subplots(), np.arange(len(months)), np.zeros(len(months))

    def tonnes(fuel: str) -> list[float]:
        found = (figures.get(Scope(fuel, scope.month)) for scope in months)
        return [(results[FOSSIL].value or 0.0) if results else 0.0 for results in found]

    fuels = [scope.fuel for scope in summary.fuel_scopes(report)]
    stacked = fuels if len(fuels) <= len(plots.COLOURS) else [""]
    bars = []
    for fuel, colour in zip(stacked, plots.COLOURS, strict=False):
        bars.append(axes.bar(places, tonnes(fuel), 0.7, bottom=top, color=colour)[0])
        top = top + tonnes(fuel)
    spread = [figures[scope][FOSSIL].half_width or 0.0 for scope in months]
    axes.errorbar(places, top, spread, fmt="none", color=plots.INK, capsize=2, linewidth=1)
    for place, scope in enumerate(months):
        if tables.is_incomplete(figures[scope]):
            axes.text(place, top[place] + spread[place], "incomplete", rotation=90, ha="center", va="bottom", color="r")
    step = -(-len(months) // _MOST_TICKS)
    axes.set_xticks(places[::step], [scope.month for scope in months[::step]], rotation=45, ha="right")
    axes.set(ylabel="fossil CO2, t", ylim=(0, None))
    axes.grid(axis="y")
    if len(stacked) > 1:
        canvas.legend(bars, [plots.short(fuel) for fuel in stacked], loc="outside right upper", reverse=True)


def _by_month(report: Report) -> list[Section]:
    figures, months = figures_of(report), summary.month_scopes(report)
    if not months:
        return []
    plot = Figure("Fossil CO2 by month, with the 95 % interval.", functools.partial(_draw_months, report), (8.0, 3.0))
    parts = [*[plot] * (len(months) > 1), *tables.totals_table(figures, [*months, Scope()], _EVERYTHING)]
    return [Section("By month", parts)]


def _by_fuel_and_month(report: Report) -> list[Section]:
    figures = figures_of(report)
    scopes = [scope for scope in figures if all(scope)]
    several = scopes and len(summary.fuel_scopes(report)) > 1
    return [Section("By fuel and month", tables.totals_table(figures, scopes, _EVERYTHING))] if several else []


def _entry_row(entry: Entry, decimals: int) -> list[str | Text]:
    half_width = None if entry.uncertainty is None else COVERAGE_FACTOR * entry.uncertainty
    return [
        *(entry.sample, entry.fuel, entry.date.replace("T", " ")),
        Text(entry.fate, "bad" if entry.fate is Fate.GAP else "plain" if entry.fate is Fate.COUNTED else "faint"),
        *(number_cell(each, decimals) for each in (entry.mass, entry.fossil_co2)),
        number_cell(half_width, decimals, "faint"),
        ", ".join(entry.taken_from),
        entry.reason if entry.fate is not Fate.ANALYSIS else "",
    ]


def _every_row(report: Report) -> Section:
    entries = list(report.entries())
    decimals = tables.decimals_of(max(entry.mass or 0.0 for entry in entries) / 10)
    header = ("sample", "fuel", "date", "status", "mass t", "fossil CO2 t", "± 95 %", "takes the analysis of", "reason")
    return Section("Every row", [Grid(header, [_entry_row(entry, decimals) for entry in entries], "llllrrrll")])


def details(report: Report) -> list[Section]:
    """From the answer down to each row behind it."""
    sections = [Section("Total", summary.headline(report), holds_answer=True), *summary.gaps_section(report, None)]
    if report.total().value is None:
        return [*sections, _every_row(report)]
    figures, fuels = figures_of(report), summary.fuel_scopes(report)
    scopes = [*fuels, *[Scope()] * (len(fuels) > 1)]
    by_fuel = [
        *tables.totals_table(figures, scopes, _AMOUNTS, with_method=True),
        *tables.totals_table(figures, scopes, (tables.MASS, tables.ENERGY, *tables.FACTORS)),
        Text(_EQUATION, "faint"),
    ]
    budget = plots.budget_chart(report.budget(), "t")
    return [
        *sections,
        Section("By fuel", by_fuel),
        *_by_month(report),
        *summary.alternatives_section(report, in_full=True),
        *[Section("Uncertainty budget of the fossil CO2", budget)] * bool(budget),
        *monitoring_section(report.checks, in_full=True),
        summary.notes_section(report, None),
        *_by_fuel_and_month(report),
        _every_row(report),
    ]
