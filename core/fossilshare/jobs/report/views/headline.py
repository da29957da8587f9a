"""The figure to file, what it consists of, and what must be known before it is filed."""

from __future__ import annotations

import attrs

from fossilshare.jobs.report.batches import FOSSIL
from fossilshare.jobs.report.estimate.totals import BIOMASS_CLASSES, REPORTABLE, alarms
from fossilshare.jobs.report.report import Report, figures_of
from fossilshare.jobs.report.scopes import Scope
from fossilshare.jobs.report.views import batches, tables
from fossilshare.model.document import Grid, Text, Tone
from fossilshare.model.results import Result
from fossilshare.model.rounding import fixed, number_cell
from fossilshare.writing import wording

_SUMS_OF_BATCHES = {REPORTABLE: batches.TO_FILE, FOSSIL: batches.FOSSIL_CO2}


def _row(words: str, result: Result, decimals: int) -> list[str | Text]:
    tone: Tone = "strong" if result.quantity == REPORTABLE else "plain"
    value = number_cell(result.value, decimals, tone)
    if title := _SUMS_OF_BATCHES.get(result.quantity):
        value = attrs.evolve(value, formula=f"SUM({{{batches.SHEET}!{title}}})")
    spread = ("", "") if result.half_width is None else ("±", number_cell(result.half_width, decimals, "faint"))
    return [Text(words, tone), value, result.unit, *spread]


def _labels(report: Report) -> dict[str, str]:
    total, options = figures_of(report)[Scope()], report.provenance.options
    labels = {
        REPORTABLE: "CO2 to file" if report.complete else "CO2 to file, counted batches only",
        FOSSIL: "  of it fossil",
        BIOMASS_CLASSES[False]: "  of it from biomass that is not zero-rated",
        BIOMASS_CLASSES[True]: "Not to file: zero-rated biomass",
        BIOMASS_CLASSES[None]: "Not to file: biomass taken as zero-rated",
    }
    if gases := " and ".join(gas for gas in ("N2O", "CH4") if f"{gas.lower()}_co2e" in total):
        labels["total_co2e"] = f"Fossil CO2 with {gases} as CO2e ({options['gwp']})"
    labels["carbon_cost"] = f"Cost of the CO2 to file at {options.get('carbon-price')} per tonne"
    return {
        name: words
        for name, words in labels.items()
        if name in total and (name in _SUMS_OF_BATCHES or total[name].value)
    }


def _zero_rating(report: Report, decimals: int) -> list[Text]:
    figures, undeclared = figures_of(report), BIOMASS_CLASSES[None]
    tonnes = {
        scope.fuel: each[undeclared].value for scope, each in figures.items() if undeclared in each and not scope.month
    }
    if round(whole := tonnes.pop("", None) or 0.0, decimals) <= 0:
        return []
    fuels = wording.some([fuel for fuel, value in tonnes.items() if value])
    text = (
        f"If the biomass of {fuels} is not zero-rated, {fixed(whole, decimals)} t more are to be filed. The site file's"
        " zero_rated settles it."
    )
    return [Text(text, "warning")]


def headline(report: Report) -> list[Grid | Text]:
    """The answer, and before it whatever it lacks."""
    total = figures_of(report)[Scope()]
    lacks = [Text(f"{note}.", "bad") for note in alarms(total[FOSSIL].notes)]
    if (fossil := total[FOSSIL].value) is None:
        return [*lacks, Text("No batch could be counted.", "bad")]
    decimals = tables.decimals_of(max(abs(total[name].value or fossil) for name in _SUMS_OF_BATCHES if name in total))
    rows = [_row(words, total[name], decimals) for name, words in _labels(report).items()]
    meaning = "Every ± is a 95 % interval."
    return [*lacks, Grid(("",) * 5, rows, "lrlrr"), Text(meaning, "faint"), *_zero_rating(report, decimals)]
