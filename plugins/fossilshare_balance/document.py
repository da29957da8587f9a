"""What `fossilshare balance` shows."""

from __future__ import annotations

import functools
import re
from collections import Counter
from collections.abc import Iterator

import attrs

from fossilshare import Document, Figure, Grid, Result, Section, Text, number_cell, plus_minus
from fossilshare_balance.course import course_table, draw_course
from fossilshare_balance.log import UNUSABLE, Log, Row, State
from fossilshare_balance.method import BALANCE
from fossilshare_balance.period import SHARE, TOTAL, Period
from fossilshare_balance.timeline import duration_text, moment_text

_LABELS = {
    SHARE: "fossil share of the carbon",
    "fossil_energy_share": "fossil share of the gross calorific value",
    "fossil_mass_share": "fossil share of the dry, ash-free mass",
    "waste_mass": "waste burned",
    "fossil_co2": "fossil CO2 of the waste",
    "biogenic_co2": "biogenic CO2",
    "total_co2": "fossil and biogenic CO2 of the waste",
    "fossil_co2_per_mass": "fossil CO2 per mass",
    "fossil_co2_factor": "fossil CO2 per net energy",
    "net_calorific_value": "net calorific value",
    "biogenic_mass_ar": "biogenic matter in the waste",
    "fossil_mass_ar": "fossil matter in the waste",
    "inert_mass_ar": "inert matter in the waste",
    "water_mass_ar": "water in the waste",
}
_FILLED = "filled in at the used rows' mean"
_LEFT_OUT = "not in the totals"
_TREATMENT = {
    State.PASSED: "used",
    State.MARGINAL: "used: the miss is within its uncertainty",
    State.IMPLAUSIBLE: _FILLED,
    State.NO_RESULT: _FILLED,
    State.NO_MASS: _LEFT_OUT,
    State.SHUTDOWN: "no waste burned",
}
_FEW = 4
_MANY = 30
_NUMBER = re.compile(r"-?\d[\d.]*")


def _totals(period: Period) -> Section:
    timeline, title = period.log.timeline, "Totals"
    if timeline.step:
        first, last = (moment_text(timeline.moments[end], timeline.step) for end in (0, -1))
        title += f", {first} to {last}, a row every {duration_text(timeline.step)}"
    if not period.totals:
        return Section(title, [Text("No row has a usable result, so there are no totals.", "bad")])
    lines: list[list[str | Text]] = []
    for name, label in _LABELS.items():
        total = period.totals[name]
        assert total.value is not None
        shown = Text(
            plus_minus(total.value, total.uncertainty), "strong" if name == SHARE else "plain", number=total.value
        )
        lines.append([label, shown, total.unit])
    causes = ", ".join(f"{each.source} {100 * each.share:.0f} %" for each in period.budget()[:_FEW])
    notes = ["± is a 95 % interval. The CO2 of auxiliary fuel is in none of these figures."]
    notes += [f"Variance of the carbon share: {causes}."] * bool(causes)
    notes += [f"{note[0].upper()}{note[1:]}." for note in period.assumptions]
    doubts = [Text("See the warnings: these totals may not stand for the period.", "warning")] * bool(period.warnings)
    return Section(title, [Grid(["", "", ""], lines, "lrl"), *(Text(note, "faint") for note in notes), *doubts])


def _accounts(period: Period) -> Section:
    log = period.log
    lines: list[list[str | Text]] = []
    for state, treatment in _TREATMENT.items():
        if rows := log.of_state(state):
            mass = None if state is State.NO_MASS else log.mass(state)
            treated = _LEFT_OUT if state in UNUSABLE and not log.used else treatment
            lines.append([state.value, number_cell(len(rows), 0), number_cell(mass, 1), treated])
    if step := log.timeline.gaps and log.timeline.step:
        lines.append(["gaps", number_cell(log.timeline.missing / step, 0), number_cell(None, 0), _LEFT_OUT])
    title = "Rows"
    if period.passed is not None:
        title += f": {len(log.of_state(State.PASSED))} of {period.operating} in operation passed ({period.passed:.1%})"
    header = ["state", "rows", f"waste t/{log.per}" if log.per else "waste t", "treatment"]
    return Section(title.replace("%", " %"), [Grid(header, lines, "lrrl")])


def reasons(log: Log) -> list[tuple[str, int, Row]]:
    """Why rows did not pass, the commonest first, each with its first row. Numbers do not tell reasons apart."""
    counts: Counter[str] = Counter()
    firsts: dict[str, tuple[str, Row]] = {}
    for row in log.of_state(State.MARGINAL, State.IMPLAUSIBLE, State.NO_RESULT, State.NO_MASS):
        for reason in row.reasons:
            counts[kind := _NUMBER.sub("", reason)] += 1
            firsts.setdefault(kind, (reason, row))
    return [(firsts[kind][0], count, firsts[kind][1]) for kind, count in counts.most_common()]


def _reasons(log: Log, most: int) -> Iterator[Section]:
    if found := reasons(log):
        lines = [[number_cell(count, 0), Text(row.sample), Text(reason)] for reason, count, row in found[:most]]
        rest = [Text(f"... and {len(found) - most} more: see --format csv", "faint")] * (len(found) > most)
        yield Section("Why rows did not pass", [Grid(["rows", "first", "reason"], lines, "rll"), *rest])


def _sections(period: Period, short: bool) -> Iterator[Section]:
    yield _totals(period)
    yield _accounts(period)
    yield from _reasons(period.log, _FEW if short else _MANY)
    if len(period.log.rows) > 1:
        caption = "Each row's fossil carbon share, and the heat in the steam beyond what the flue gas explains"
        plot = Figure(caption, functools.partial(draw_course, period), (7.0, 4.6))
        yield Section("Course", [plot, course_table(period, bars=short)])


def _details(period: Period) -> Iterator[Section]:
    yield from _sections(period, short=False)
    if budget := period.budget():
        lines = [
            [
                each.source,
                number_cell(each.uncertainty, 2),
                number_cell(100 * each.share, 1),
                "yes" if each.common else "no",
            ]
            for each in budget
            if each.share >= 0.0005
        ]
        header = ["input", "standard uncertainty [points]", "variance [%]", "common to all rows"]
        yield Section("Uncertainty of the period's fossil carbon share", [Grid(header, lines, "lrrl")])
    yield Section("Validity", [BALANCE.validity])


def _total_results(period: Period) -> Iterator[Result]:
    yield from period.totals.values()
    if period.passed is not None:
        yield Result(TOTAL, BALANCE.id, "rows_passed", 100 * period.passed, None, "%", "derived")


def balance_document(period: Period) -> Document:
    """The totals, the account of every row, and the course in time."""
    comparison, log = period.comparison, period.log

    def records() -> dict[str, list[dict[str, object]]]:
        return {
            "rows": [{"sample": each.sample, "state": each.state.value, "weight": each.weight} for each in log.rows],
            "gaps": [{"start": gap.start.isoformat(), "end": gap.end.isoformat()} for gap in log.timeline.gaps],
        }

    return Document(
        "Balance method",
        comparison,
        attrs.evolve(comparison.provenance, command="balance"),
        summary=functools.partial(_sections, period, short=True),
        details=functools.partial(_details, period),
        inputs=comparison.inputs,
        warnings=[*comparison.messages, *period.warnings],
        records=records,
        totals=list(_total_results(period)),
    )
