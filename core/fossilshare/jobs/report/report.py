"""`fossilshare.report`: a facility's fuels, by month and in total."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping
from typing import Unpack

import numpy as np

from fossilshare.engine.calculation import Calculation
from fossilshare.engine.recorder import InputLog
from fossilshare.engine.study import Study
from fossilshare.engine.uncertainty.budget import Contribution, budget
from fossilshare.jobs.options import Options, Sources, open_study
from fossilshare.jobs.report import choice
from fossilshare.jobs.report.batches import FOSSIL, Batches, batches
from fossilshare.jobs.report.choice import EVERY_FUEL
from fossilshare.jobs.report.estimate.alternatives import Alternative, Alternatives, alternative_results
from fossilshare.jobs.report.estimate.totals import Figures, Price, Totals, alarms
from fossilshare.jobs.report.monitoring import Check, Observations
from fossilshare.jobs.report.notes import BatchWarning, Caveats, Pitfalls, years_of
from fossilshare.jobs.report.records import lending
from fossilshare.jobs.report.records.ledger import Entry, Fate, Ledger
from fossilshare.jobs.report.records.lending import DEFAULT_PERIOD
from fossilshare.jobs.report.records.roster import UNNAMED, roster
from fossilshare.jobs.report.scopes import Scope, Scopes
from fossilshare.model.document import Document
from fossilshare.model.errors import InputError
from fossilshare.model.results import InputRecord, Provenance, Result
from fossilshare.reading.join import UNMATCHED
from fossilshare.writing.presentable import Presentable


class Report(Presentable):
    """Iterate over it for every `Result`, the totals first, or pick one with `total`."""

    def __init__(
        self, study: Study, methods: Mapping[str, str], year: int | None, period: str, price: Price | None
    ) -> None:
        if period not in lending.PERIODS:
            raise InputError(f"--period cannot be '{period}': choose from {', '.join(lending.PERIODS)}")
        self._study, self._price = study, price
        self._options = {" ".join(filter(None, ("method", fuel))): method for fuel, method in methods.items()}
        self._options |= {"period": period} | ({"year": str(year)} if year is not None else {})
        self._options |= {"carbon-price": f"{price.value:.10g}", "currency": price.currency} if price else {}
        self._roster = roster(study, year)
        self._chosen = choice.choices(study, self._roster, methods)
        self._scopes = Scopes(self._roster, self._chosen)
        if taken := {scope.name for scope in self._scopes.all}.intersection(study.table.ids):
            raise InputError(f"the id '{min(taken)}' is that of a sum: delete the row if it is one, or else rename it")
        self_sufficient = functools.partial(choice.self_sufficient, study, self._roster, self._chosen)
        self._loans = lending.loans(study, self._roster, period, self_sufficient)
        self._ledger = Ledger(study, self._roster, self._chosen, self._loans, period)
        self._caveats = Caveats(study.table, self._roster)
        self._pitfalls = Pitfalls(study, self._roster)
        self._observations = [Observations() for _ in self._roster.fuels]
        self._inputs = InputLog(study.table.ids)
        self._run()

    def document(self) -> Document:
        from fossilshare.jobs.report.views.document import report_document

        return report_document(self)

    def __iter__(self) -> Iterator[Result]:
        for position, scope in enumerate(self._scopes.all):
            if scope.fuel != UNNAMED or len(self._roster.fuels) > 1:
                yield from self._figures.get(scope, {}).values()
                for each in self._alternatives if not scope.month else ():
                    if each.fuel == scope.fuel:
                        currency = self._price.currency if self._price else ""
                        yield from alternative_results(each, self._standings[position], currency)
        yield from self._ledger.results()

    def __repr__(self) -> str:
        return f"<Report of {self._standings[0].batches} batches{'' if self.complete else ', incomplete'}>"

    def total(self, quantity: str = FOSSIL, *, fuel: str = "", month: str = "") -> Result:
        """Of everything, or of one fuel, or one month such as `2025-02`. Raises `InputError` if there is none."""
        scope = Scope(fuel, month)
        if quantity not in (known := self._figures.get(scope, {})):
            offered = known or [each.name for each in self._figures][:12]
            raise InputError(f"there is no {quantity} for '{scope.name}': there are {', '.join(offered)}")
        return known[quantity]

    @property
    def complete(self) -> bool:
        """Whether the totals have no gap."""
        return not self._standings[0].gaps

    @property
    def methods(self) -> dict[str, str]:
        """The method of each fuel."""
        return {scope.fuel: self._scopes.method(scope) for scope in self._figures if scope.fuel}

    def entries(self) -> Iterator[Entry]:
        """Every row of the files, and what became of it."""
        return self._ledger.entries(np.arange(len(self._study.table)))

    def gaps(self) -> Iterator[Entry]:
        """The rows that the totals lack."""
        return self._ledger.entries(np.flatnonzero(self._ledger.having(Fate.GAP)))

    @property
    def alternatives(self) -> list[Alternative]:
        """What each other method would have given."""
        return list(self._alternatives)

    @property
    def checks(self) -> list[Check]:
        """Each fuel against the EU monitoring rules. They are aids, and no statement of compliance."""
        found = []
        for position, fuel in enumerate(self._roster.fuels):
            if (standing := self._standings[1 + position]).batches:
                years = years_of(self._roster, self._roster.candidates & (self._roster.fuel == position))
                mass = self._figures[Scope(fuel.name)].get("mass")
                found.append(self._observations[position].check(fuel, mass, standing.gap_mass, max(len(years), 1)))
        return found

    def budget(self) -> list[Contribution]:
        """What makes the total of fossil CO2 uncertain, largest first."""
        return budget(self._totals.sums[FOSSIL])

    def records(self) -> list[dict[str, str | float | None]]:
        """The rows of the tidy CSV, ready for `pandas.DataFrame(report.records())`."""
        return [result.as_record() for result in self]

    def inputs(self) -> Iterator[InputRecord]:
        """Every value that a result used, with its origin."""
        return iter(self._inputs)

    @property
    def messages(self) -> tuple[str, ...]:
        """Warnings about the report as a whole."""
        gravest = [f"the total is {each}" for each in alarms(self._standings[0].warnings)]
        used = [each for each, fuel in zip(self._chosen, self._roster.fuels, strict=True) if fuel.name in self.methods]
        own = (*(each.warning for each in used if each.warning), *self._caveats.messages(self._ledger, self._loans))
        # Deliveries and period analyses rightly have different ids, unless that leaves a gap or looks like a slip.
        about_files = (
            each for each in self._study.messages if not self.complete or UNMATCHED not in each or "?" in each
        )
        by_fuel = self._totals.sums[FOSSIL].uncertainty
        return (*gravest, *about_files, *own, *self._pitfalls.messages(np.resize(by_fuel, len(self._scopes.all))[1:]))

    @property
    def failures(self) -> list[str]:
        """The distinct reasons why results failed."""
        return list(self._ledger.failures)

    @property
    def provenance(self) -> Provenance:
        """Files, options and versions."""
        return self._study.provenance("report", self._options)

    def _work(self, calculation: Calculation) -> Batches:
        return batches(calculation, self._chosen[self._roster.fuel[calculation.block.rows[0]]].method)

    def _run(self) -> None:
        study, lenders = (
            lending.with_loans(self._study, self._loans),
            lending.lenders(self._loans, len(self._study.table)),
        )
        self._totals = Totals(self._scopes, lenders, self._price, study.gwp)
        others = Alternatives(self._scopes, choice.share_methods(study.plan()), lenders, self._price)
        for found in study.each_block(self._work, study.plan(), np.flatnonzero(self._roster.candidates)):
            self._ledger.add(found)
            if found.gap is None:
                position = self._roster.fuel[found.block.rows[0]]
                self._totals.add(found, self._roster.fuels[position])
                others.add(found, self._roster.fuels[position], self._chosen[position].is_convention)
                self._caveats.add(found)
                self._pitfalls.add(found)
                self._observations[position].add(found)
                compared = (amounts[FOSSIL] for amounts in found.others.values())
                self._inputs.add(found.block.rows, [*found.amounts.values(), *compared])
        self._totals.close()
        self._standings = self._caveats.standings(self._scopes, self._ledger)
        self._alternatives = others.found(self._standings)
        self._figures: Figures = {
            scope: {result.quantity: result for result in self._totals.results(position, standing)}
            for position, (scope, standing) in enumerate(zip(self._scopes.all, self._standings, strict=True))
            if standing.batches or standing.gaps or not position
        }


def figures_of(report: Report) -> Figures:
    """Every total, for the core's own reports."""
    return report._figures


def batch_warnings(report: Report) -> list[BatchWarning]:
    """The batches' warnings by kind, for the core's own reports."""
    return report._caveats.warnings()


def fates_of(report: Report) -> dict[Fate, int]:
    """How many rows met each fate, for the core's own reports."""
    return {fate: int(report._ledger.having(fate).sum()) for fate in Fate}


def facility_name(report: Report) -> str:
    """For the core's own reports."""
    return report._study.facility.name


def report(
    *sources: Sources,
    method: str | Mapping[str, str] | None = None,
    year: int | None = None,
    period: str = DEFAULT_PERIOD,
    carbon_price: float | None = None,
    currency: str = "currency",
    **options: Unpack[Options],
) -> Report:
    """Total the batches in files or `Sample` objects.

    `method` is one id for every fuel, or a mapping from fuels to ids in which `""` stands for the others. A batch
    without an analysis takes the nearest one of its `period`: `month`, `quarter`, `year` or `none`. `carbon_price` is
    per tonne of CO2. Raises `InputError` if a file or option is unusable; a bad row becomes one of the `gaps`.
    """
    methods = {EVERY_FUEL: method} if isinstance(method, str) else method or {}
    price = None if carbon_price is None else Price(carbon_price, currency)
    return Report(open_study(sources, **options), methods, year, period, price)
