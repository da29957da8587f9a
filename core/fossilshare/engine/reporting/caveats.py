"""What a reader must know before trusting a report's totals."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from fossilshare.engine import remarks
from fossilshare.engine.cells import Reading, readings
from fossilshare.engine.consensus import flagged
from fossilshare.engine.remarks import kind_of
from fossilshare.engine.reporting.batches import FOSSIL, Batches
from fossilshare.engine.reporting.ledger import Fate, Ledger
from fossilshare.engine.reporting.lending import NOBODY, Loan
from fossilshare.engine.reporting.monitoring import FREQUENCIES
from fossilshare.engine.reporting.pitfalls import tonnes_text
from fossilshare.engine.reporting.roster import Roster, filled
from fossilshare.engine.reporting.scopes import Scope, Scopes
from fossilshare.engine.reporting.totals import DOUBTFUL, INCOMPLETE, Standing
from fossilshare.engine.uncertain import Uncertain
from fossilshare.model.arrays import Mask
from fossilshare.model.basis import Basis
from fossilshare.model.method import Level
from fossilshare.model.table import Table
from fossilshare.model.vocabulary import WATER
from fossilshare.tables.wording import listed


@attrs.frozen
class BatchWarning:
    """One kind of warning, in the words of the first batch that has it."""

    text: str
    sample: str
    batches: int


class Caveats:
    """Collects the warnings and assumptions of the batches that are counted."""

    def __init__(self, table: Table, roster: Roster) -> None:
        self._table, self._roster = table, roster
        self._warned, self._invalid = np.zeros((2, len(table)), bool)
        self._kinds: dict[str, tuple[int, str, set[int]]] = {}
        self._used: list[dict[object, Reading]] = [{} for _ in roster.fuels]

    def add(self, found: Batches) -> None:
        rows, fossil = found.block.rows, found.amounts[FOSSIL]
        self._used[self._roster.fuel[rows[0]]] |= {(each.given, each.assumed): each for each in readings(fossil)}
        self._invalid[rows] = flagged(fossil, Level.INVALID, len(rows))
        everything = Uncertain(0.0, None, (item for amount in found.amounts.values() for item in amount.lineage))
        for flag in remarks.flags_of(everything):
            if flag.level is not Level.NOTE:
                positions = np.flatnonzero(np.broadcast_to(flag.rows, len(rows)))
                first, text = int(rows[positions[0]]), remarks.text_of(flag.text, int(positions[0]))
                known = self._kinds.setdefault(kind := kind_of(text), (first, text, set()))
                known[2].update(rows[positions].tolist())
                self._kinds[kind] = min(known, (first, text, known[2]), key=lambda each: each[0])
                self._warned[rows[positions]] = True

    def warnings(self) -> list[BatchWarning]:
        """The most frequent first."""
        ranked = sorted(self._kinds.values(), key=lambda each: (-len(each[2]), each[:2]))
        return [BatchWarning(text, self._table.ids[first], len(rows)) for first, text, rows in ranked]

    def _assumptions(self, scopes: Sequence[Scope]) -> dict[Scope, list[str]]:
        """For each scope with batches, those of its fuels. The scopes of single fuels tell which these are."""
        used = {fuel.name: own.values() for fuel, own in zip(self._roster.fuels, self._used, strict=True)}
        behind: dict[Scope, list[Reading]] = {}
        for scope in scopes:
            for each in (scope, scope._replace(fuel="")) if scope.fuel else ():
                behind.setdefault(each, []).extend(used[scope.fuel])
        return {scope: remarks.assumptions(Uncertain(0.0, None, own)) for scope, own in behind.items()}

    def _maybe_deliveries(self, ledger: Ledger) -> Mask:
        """Rows without a mass in a file that has masses: the cell may just have been forgotten."""
        files = {column.places.file for column in self._table.columns if column.name == "mass"}
        beside = filled((column for column in self._table.columns if column.places.file in files), len(self._table))
        return beside & (ledger.having(Fate.ANALYSIS) | ledger.having(Fate.UNUSED))

    def standings(self, scopes: Scopes, ledger: Ledger) -> list[Standing]:
        """For each scope."""
        counted, gaps = ledger.having(Fate.COUNTED), ledger.having(Fate.GAP)
        borrows = counted & ledger.borrows
        masks = (counted, gaps, self._invalid, self._warned, borrows, self._maybe_deliveries(ledger))
        numbers = np.column_stack([scopes.tally(mask) for mask in masks]).astype(int).tolist()
        gap_masses = scopes.tally(gaps, np.nan_to_num(ledger.mass)).tolist()
        assumed = self._assumptions([scope for scope, counts in zip(scopes.all, numbers, strict=True) if counts[0]])
        found = []
        for scope, (batches, lacking, invalid, warned, borrow, massless), mass in zip(
            scopes.all, numbers, gap_masses, strict=True
        ):
            known = f", with at least {tonnes_text(mass)} of fuel" if mass else ""
            doubt = f"{invalid} of {batches} batches count despite an implausible value or an invalid result"
            warnings = (
                *[f"{INCOMPLETE}: it leaves out {lacking} of {batches + lacking} rows{known}"] * bool(lacking),
                *[f"{DOUBTFUL}: {doubt}"] * bool(invalid),
                *[f"rows without a mass are taken as analyses, not as deliveries: {massless}"] * bool(massless),
                *[f"{warned} of {batches} batches have warnings"] * bool(warned),
            )
            taken = [f"{borrow} of {batches} batches take their period's analysis"] * bool(borrow)
            found.append(Standing(batches, lacking, mass, warnings, (*taken, *assumed.get(scope, ()))))
        return found

    def messages(self, ledger: Ledger, loans: Sequence[Loan]) -> Iterator[str]:
        """About the report as a whole."""
        roster, counted = self._roster, ledger.having(Fate.COUNTED)
        undated = counted & roster.undated & (bool(self._table.date_errors) or not roster.undated.all())
        about = (
            (self._maybe_deliveries(ledger), "rows without a mass are taken as analyses; a delivery needs its mass"),
            (ledger.having(Fate.UNUSED), "no batch takes these analyses, since others are nearer in time"),
            (undated, "batches without a usable date are in the total but in no month"),
            (counted & _mixed_moisture(loans, self._table), "values as received come with another row's moisture"),
        )
        for rows, text in about:
            if rows.any():
                yield f"{text}: {listed([self._table.ids[row] for row in np.flatnonzero(rows).tolist()])}"
        if len(years := years_of(roster, counted)) > 1:
            yield f"the total spans the years {years[0]} to {years[-1]}: --year picks one"
        for fuel in roster.fuels:
            if fuel.category and fuel.category.casefold() not in FREQUENCIES:
                known = ", ".join(FREQUENCIES)
                yield f"{fuel.name}: no frequency of analyses is known for '{fuel.category}', only for {known}"


def years_of(roster: Roster, rows: Mask) -> list[str]:
    """The calendar years of these rows, in order."""
    return [str(year) for year in np.unique(roster.dates[rows & ~roster.undated].astype("datetime64[Y]"))]


def _mixed_moisture(loans: Sequence[Loan], table: Table) -> Mask:
    """The batches that take a value as received from one row, while their moisture is that of another."""
    water = [each for each in table.columns if each.name in WATER and each.basis is not Basis.AD]
    origin = np.where(filled(water, len(table)), np.arange(len(table)), NOBODY)
    for loan in loans:
        if loan.columns[0] in water:
            origin = np.where(loan.donors == NOBODY, origin, loan.donors)
    mixed = np.zeros(len(table), bool)
    for loan in loans:
        wet = filled((each for each in loan.columns if each.basis is Basis.AR and each not in water), len(table))
        mixed |= (loan.donors != NOBODY) & wet[loan.donors] & (origin != NOBODY) & (origin != loan.donors)
    return mixed
