"""One sample in the terminal: the methods side by side, the verdict, and what else is known."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fossilshare.engine.calculation import Calculation
from fossilshare.engine.consensus import verdict
from fossilshare.engine.unavailable import Unavailable
from fossilshare.jobs.compare.comparison import Comparison, for_sample
from fossilshare.model.constants import COVERAGE_FACTOR
from fossilshare.model.document import Grid, Rows, Section, Text
from fossilshare.model.notes import Note, of_kind
from fossilshare.model.quantities import CONSENSUS, GASES, QUANTITIES, SHARES
from fossilshare.model.results import Origin, Result, Status
from fossilshare.model.rounding import decimals_for, fixed, plus_minus, span
from fossilshare.writing import wording

_BAR = 26
_MOST_PAIRS = 6
# What the other quantities' lines leave to the CSV and to --quantity.
_SECONDARY = {"fossil_mass_dry", "biomass_mass_dry", "co2_per_mass", "total_co2", "gross_calorific_value"}


class _Standing:
    """How the methods of one sample stand to each other on one quantity."""

    def __init__(self, calculation: Calculation, quantity: str) -> None:
        self.weights: dict[str, float] = {}
        self.pairs: list[verdict.Pair] = []
        try:
            calculation.amount(CONSENSUS, quantity)
            self.pooled = quantity not in calculation.derivation(CONSENSUS).equations
            pool = calculation.pool(quantity) if self.pooled else None
        except Unavailable:
            pool, self.pooled = None, True
        if pool:
            members = zip(pool.members, pool.weights[0], pool.eligible[0], strict=True)
            self.weights = {member.method.id: float(weight) for member, weight, eligible in members if eligible}
            self.pairs = [pair for pair in verdict.pairs(pool)[0] if {pair.first, pair.second} <= self.weights.keys()]


def _bar(result: Result, scale: tuple[float, float]) -> str:
    def position(value: float) -> int:
        return round((value - scale[0]) / ((scale[1] - scale[0]) or 1) * (_BAR - 1))

    assert result.value is not None
    low, high = map(position, result.interval or (result.value, result.value))
    middle = position(result.value)
    return "".join("o" if i == middle else "-" if low <= i <= high else " " for i in range(_BAR))


def _side_by_side(results: Sequence[Result], standing: _Standing) -> list[Grid | Text]:
    ends = [end for each in results for end in (*(each.interval or ()), each.value) if end is not None]
    scale = min(ends), max(ends)
    rows, used = [], []
    for each in results:
        assert each.value is not None
        left_out = standing.pooled and each.method != CONSENSUS and each.method not in standing.weights
        used.append(wording.marks(each, left_out))
        weight = standing.weights.get(each.method) if len(standing.weights) > 1 else None
        texts = (
            each.method,
            fixed(each.value, decimals_for(each.value, each.uncertainty)),
            span(*each.interval, each.uncertainty) if each.interval and each.uncertainty else "",
            _bar(each, scale) if len(results) > 2 else "",
            "" if weight is None else f"{100 * weight:.0f} %",
            used[-1],
        )
        rows.append([Text(text, wording.tone(each)) for text in texts])
    header = ("method", results[0].unit, "95 % interval", "", "weight" * (len(standing.weights) > 1), "")
    return [Grid(header, rows, "lrrlrl"), *wording.legend(used)]


def _verdict(consensus: Result | None, standing: _Standing) -> list[Text | Grid]:
    if consensus is None:
        return []
    if consensus.value is None:
        return [Text(f"No consensus: {consensus.notes[0]}.", "warning")]
    notes = of_kind(consensus.notes, *verdict.KINDS)
    answer = f"{plus_minus(consensus.value, consensus.uncertainty, consensus.degrees_of_freedom)} {consensus.unit}"
    sentence = "".join(f" {wording.capitalised(note)}." for note in notes)
    lines: list[Text | Grid] = [
        Text(f"Best estimate: {answer}.{sentence}", "good" if consensus.status is Status.OK else "warning")
    ]
    ranked = sorted(standing.pairs, key=lambda pair: -abs(pair.difference) / (pair.uncertainty or 1))
    shown = (
        ranked
        if len(ranked) <= _MOST_PAIRS
        else [pair for pair in ranked if not pair.agree][:_MOST_PAIRS] or ranked[:1]
    )
    rows: Rows = [
        [
            f"  {pair.first} - {pair.second}",
            f"{fixed(pair.difference, (decimals := decimals_for(pair.difference, pair.uncertainty)))}",
            f"± {fixed(COVERAGE_FACTOR * pair.uncertainty, decimals)}",
            Text("agree") if pair.agree else Text("differ", "warning"),
        ]
        for pair in shown
    ]
    if len(shown) < len(ranked):
        lines.append(
            Text(f"Of {len(ranked)} pairs, {sum(pair.agree for pair in ranked)} agree. Furthest apart:", "faint")
        )
    return [*lines, Grid(("",) * 4, rows, "lrrl")] if rows else lines


def _quantity_section(comparison: Comparison, results: Sequence[Result], quantity: str, title: str) -> Section:
    own = [each for each in results if each.quantity == quantity]
    valued = [each for each in own if each.value is not None]
    standing = for_sample(comparison, results[0].sample, lambda calculation: _Standing(calculation, quantity))
    consensus = next((each for each in own if each.method == CONSENSUS), None)
    if CONSENSUS not in {each.method for each in own}:
        standing.pooled, standing.weights = False, {}
    return Section(title, [*_side_by_side(valued, standing), *_verdict(consensus, standing)])


def _other_quantities(results: Sequence[Result], shown: Sequence[str]) -> list[Section]:
    best: dict[str, Result] = {}
    for each in results:
        if each.valid and each.uncertainty is not None and each.quantity not in shown:
            best[each.quantity] = each  # The consensus comes last.
    has_share = any(name in QUANTITIES and QUANTITIES[name].is_share for name in shown)
    standard = [best[name] for name in QUANTITIES if name in best and not (has_share and name in _SECONDARY)]
    few_methods = len({each.method for each in results if each.value is not None} - {CONSENSUS}) <= 2
    own = [each for name, each in best.items() if name not in QUANTITIES and (few_methods or not standard)]
    rows: Rows = [
        [wording.label(each.quantity), wording.cell(each), each.unit, wording.marks(each), Text(each.method, "faint")]
        for each in (*standard, *own)
    ]
    return [Section("Other quantities (± 95 %)", [Grid(("",) * 5, rows, "lrlll")])] if rows else []


def _disagreements(result: Result) -> list[Note]:
    return of_kind(result.notes, verdict.DISAGREE)


def _worth_saying(results: Sequence[Result], shown: Sequence[str]) -> Iterator[tuple[Result, str]]:
    """The methods' notes on what is shown or in trouble, and disagreements that no verdict above has told."""
    told = set(shown)
    if any(_disagreements(each) for each in results if each.quantity in told.intersection(SHARES)):
        told.update(SHARES)
    for each in results:
        if each.method == CONSENSUS:
            if each.quantity not in told and each.origin is Origin.DIRECT:
                yield from ((each, note) for note in _disagreements(each))
        elif each.status is not Status.SKIPPED and (each.quantity in shown or each.status is not Status.OK):
            yield from ((each, note) for note in wording.notes_for_people(each))


def _notes(results: Sequence[Result], shown: Sequence[str], findings: Sequence[str]) -> list[Section]:
    said: dict[str, Text] = {text: Text(text, "warning") for text in findings}
    by: dict[str, dict[str, None]] = {text: {} for text in findings}
    for each, note in _worth_saying(results, shown):
        said.setdefault(note, Text(note, "bad" if each.status is Status.FAILED else "plain"))
        by.setdefault(note, {})[each.method + " failed" * (each.status is Status.FAILED)] = None
    rows: Rows = [[wording.some(list(by[note]), 1) or "sample", text] for note, text in said.items()]
    parts = [Grid(("", ""), rows)] * bool(rows)
    lines = wording.assumption_lines([note for each in results for note in each.notes])
    return [Section("Notes", [*parts, *lines])] if parts or lines else []


def sample_sections(comparison: Comparison, results: Sequence[Result], quantities: Sequence[str]) -> list[Section]:
    """`quantities` are shown side by side; what did not run is left to the caller."""
    sample = results[0].sample
    shown = [name for name in quantities if any(each.quantity == name and each.value is not None for each in results)]
    sections = [_quantity_section(comparison, results, name, f"{sample}: {wording.label(name)}") for name in shown]
    has_gases = any(each.quantity in GASES.values() and each.value is not None for each in results)
    if "total_co2e" not in shown and not has_gases:
        results = [each for each in results if each.quantity != "total_co2e"]  # It is the fossil CO2 over again.
    return [
        *(sections or [Section(f"{sample}: no {wording.label(quantities[0])}", [])]),
        *_other_quantities(results, shown),
        *_notes(results, shown, comparison.findings.get(sample, ())),
    ]
