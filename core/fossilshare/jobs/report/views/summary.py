"""A report for people: the sections that the terminal and the page share, and the terminal's view."""

from __future__ import annotations

import itertools

from fossilshare.jobs.report.batches import FOSSIL
from fossilshare.jobs.report.estimate.totals import BIOMASS_CLASSES, GAS_LEFT_OUT, LENT_ANALYSES, alarms
from fossilshare.jobs.report.records.ledger import Fate
from fossilshare.jobs.report.report import Report, batch_warnings, facility_name, fates_of, figures_of
from fossilshare.jobs.report.scopes import UNDATED, Scope
from fossilshare.jobs.report.views import tables
from fossilshare.jobs.report.views.monitoring import monitoring_section
from fossilshare.model.document import Grid, Rows, Section, Text
from fossilshare.model.notes import ASSUMED, names_in
from fossilshare.model.results import Result
from fossilshare.model.rounding import number_cell
from fossilshare.writing import wording

_MOST_GAPS = 8
_MOST_WARNINGS = 5
_MOST_LINES = 24
_BIOMASS_WORDS = {True: "zero-rated", False: "not zero-rated", None: "zero rating not stated"}
_PRICING = {
    False: " Biomass that is not zero-rated is priced as fossil.",
    None: " Biomass whose zero rating is not stated is not priced.",
}


def fuel_scopes(report: Report) -> list[Scope]:
    return [scope for scope in figures_of(report) if scope.fuel and not scope.month]


def month_scopes(report: Report) -> list[Scope]:
    return [scope for scope in figures_of(report) if scope.month and not scope.fuel]


def title(report: Report) -> str:
    """The facility and the months covered."""
    months = [scope.month for scope in month_scopes(report) if scope.month != UNDATED]
    span = " to ".join(dict.fromkeys(months[:1] + months[-1:]))
    return ", ".join(filter(None, (facility_name(report) or "Fossil CO2 report", span)))


def _amount_row(words: str, result: Result, decimals: int) -> list[str | Text]:
    half_width = result.half_width or 0.0
    value = number_cell(result.value, decimals, "strong" if result.quantity == FOSSIL else "plain")
    return [Text(words, value.tone), value, result.unit, "±", number_cell(half_width, decimals, "faint")]


def headline(report: Report) -> list[Grid | Text]:
    """The answer, and before it whatever it lacks."""
    total = figures_of(report)[Scope()]
    lacks = [Text(f"{note}.", "bad") for note in alarms(total[FOSSIL].notes)]
    if (fossil := total[FOSSIL].value) is None:
        return [*lacks, Text("No batch could be counted.", "bad")]
    gases = " and ".join(gas for gas in ("N2O", "CH4") if f"{gas.lower()}_co2e" in total)
    options = report.provenance.options
    words = {
        FOSSIL: "Fossil CO2" + ", counted batches only" * (not report.complete),
        **{name: f"Biogenic CO2, {_BIOMASS_WORDS[rated]}" for rated, name in BIOMASS_CLASSES.items()},
        **({"total_co2e": f"Fossil CO2 with {gases} as CO2e ({options['gwp']})"} if gases else {}),
        "carbon_cost": f"Cost at {options.get('carbon-price')} per tonne of CO2",
    }
    shown = [name for name in words if name in total and (name == FOSSIL or total[name].value)]
    rows = [_amount_row(words[name], total[name], tables.decimals_of(fossil)) for name in shown]
    priced = "".join(text for rated, text in _PRICING.items() if {"carbon_cost", BIOMASS_CLASSES[rated]} <= {*shown})
    return [*lacks, Grid(("",) * 5, rows, "lrlrr"), Text(f"Every ± is a 95 % interval.{priced}", "faint")]


def gaps_section(report: Report, most: int | None) -> list[Section]:
    """The rows that the totals lack, and why."""
    rows: Rows = [
        [gap.sample, number_cell(gap.mass, tables.decimals_of(gap.mass or 0.0)), gap.reason]
        for gap in itertools.islice(report.gaps(), most)
    ]
    rest = fates_of(report)[Fate.GAP] - len(rows)
    more = [Text(f"... and {rest} more, which every other format lists.", "faint")] * bool(rest)
    return (
        [Section("Not counted", [Grid(("sample", "mass t", "reason"), rows, "lrl"), *more], holds_notes=True)]
        if rows
        else []
    )


def alternatives_section(report: Report, in_full: bool) -> list[Section]:
    """With a single fuel, the whole would only repeat it."""
    found = report.alternatives
    if len({each.fuel for each in found if each.fuel}) == 1 and (len(fuel_scopes(report)) == 1 or not in_full):
        found = [each for each in found if each.fuel]
    shown = found if in_full else found[:_MOST_LINES]
    if not shown:
        return []
    parts = tables.alternatives_table(shown, report.provenance.options.get("currency", ""), in_full)
    return [Section("What other methods would have given", [*parts, *_left_off(len(found) - len(shown))])]


def _left_off(count: int) -> list[Text]:
    return [Text(f"... and {count} more lines in the other formats.", "faint")] * (count > 0)


def _accounting(report: Report) -> list[Text]:
    fates, period = fates_of(report), report.provenance.options["period"]
    counts = ", ".join(f"{fate}: {count}" for fate, count in fates.items() if count)
    rule = (
        f"{wording.capitalised(note)}: the nearest in time of the same fuel and month"
        + f", or else {period}" * (period != "month")
        + ". How far a batch differs from that analysis is not in the intervals."
        for note in report.total().notes
        if note.kind == LENT_ANALYSES
    )
    return [Text(f"{wording.counted(sum(fates.values()), 'row')} ({counts})."), *map(Text, rule)]


def preset_lines(fuel: str, result: Result) -> list[Text]:
    """A published default in place of a measurement must not hide among the other assumptions."""
    assumed = names_in(result.notes, ASSUMED)
    return [Text(f"{fuel} uses {name}.") for name in assumed if name.startswith("the preset")]


def notes_section(report: Report, most: int | None) -> Section:
    """Where every row went, the batches' warnings and the assumptions."""
    kinds = batch_warnings(report)
    rows: Rows = [
        [each.sample + f" and {each.batches - 1} more" * (each.batches > 1), Text(each.text, "warning")]
        for each in kinds[:most]
    ]
    total = figures_of(report)[Scope()]
    co2e = total.get("total_co2e") if any(gas.quantity in total for gas in tables.GASES) else None
    lacking = [note for note in (co2e.notes if co2e else ()) if note.kind == GAS_LEFT_OUT]
    gases = [Text(f"CO2e is {note}.", "faint") for note in lacking]
    presets = [line for fuel in list(report.methods)[:most] for line in preset_lines(fuel, report.total(fuel=fuel))]
    parts: list[Grid | Text] = [*_accounting(report), *presets, *[Grid(("", ""), rows)] * bool(rows)]
    parts += [*_left_off(len(kinds) - len(rows)), *gases, *wording.assumption_lines(report.total().notes)]
    return Section("Notes", parts, holds_notes=True)


def summary(report: Report) -> list[Section]:
    """At most 80 columns wide, and short for any number of batches."""
    figures, fuels, months = figures_of(report), fuel_scopes(report), month_scopes(report)
    sections = [Section(title(report), headline(report)), *gaps_section(report, _MOST_GAPS)]
    if report.total().value is None:
        return sections
    scopes = [*fuels[:_MOST_LINES], *[Scope()] * (len(fuels) > 1)]
    amounts = tables.totals_table(figures, scopes, (tables.MASS, *tables.FOSSIL_CO2), with_method=True)
    factors = tables.totals_table(figures, scopes, (tables.ENERGY, *tables.FACTORS))
    sections += [Section("By fuel", [*amounts, *_left_off(len(fuels) - _MOST_LINES)]), Section("", factors)]
    if months:
        has_gases = any(gas.quantity in figures[Scope()] for gas in tables.GASES)
        columns = (tables.MASS, *tables.FOSSIL_CO2, tables.BIOGENIC, *[tables.CO2E] * has_gases)
        table = tables.totals_table(figures, months[:_MOST_LINES], columns)
        sections.append(Section("By month", [*table, *_left_off(len(months) - _MOST_LINES)]))
    return [
        *sections,
        *alternatives_section(report, in_full=False),
        *monitoring_section(report.checks[:_MOST_LINES], in_full=False),
        notes_section(report, _MOST_WARNINGS),
        Section("", [Text("-o report.html or -o report.xlsx has every batch, the budget and the inputs.", "faint")]),
    ]
