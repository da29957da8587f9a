"""`fossilshare.report`: a facility's fuels, by month and in total."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Unpack

import attrs
import numpy as np

from fossilshare.engine.calculation import Calculation
from fossilshare.engine.recorder import InputLog
from fossilshare.engine.study import Study
from fossilshare.engine.uncertainty.budget import Contribution, budget
from fossilshare.jobs.options import Options, Setting, Sources
from fossilshare.jobs.report import choice
from fossilshare.jobs.report.batches import FOSSIL, Batches, batches
from fossilshare.jobs.report.choice import EVERY_FUEL
from fossilshare.jobs.report.estimate.alternatives import Alternative, Alternatives, alternative_results
from fossilshare.jobs.report.estimate.estimate import Estimate
from fossilshare.jobs.report.estimate.summary import StreamSampling
from fossilshare.jobs.report.estimate.totals import Figures, Price, Totals, alarms
from fossilshare.jobs.report.logs.gap_filling import GapFilling
from fossilshare.jobs.report.logs.stack_coverage import StackCoverage
from fossilshare.jobs.report.logs.table import ReportLog, report_log
from fossilshare.jobs.report.monitoring import Monitoring, Observations
from fossilshare.jobs.report.notes import BatchNotes, BatchWarning, InputNotes
from fossilshare.jobs.report.parts import Parts
from fossilshare.jobs.report.records.amounts import with_stock_uncertainties
from fossilshare.jobs.report.records.assignment import DEFAULT_PERIOD, PERIODS
from fossilshare.jobs.report.records.batch_parts import in_parts
from fossilshare.jobs.report.records.kinds import Treatment
from fossilshare.jobs.report.records.ledger import Entry, Ledger
from fossilshare.jobs.report.records.review import Review
from fossilshare.jobs.report.records.rows import UNNAMED, Records, SetAside, records_of
from fossilshare.jobs.report.records.sheets import SheetUse, open_records
from fossilshare.jobs.report.records.stocks import with_stocks, without_repeated_consumption
from fossilshare.jobs.report.records.streams import Stream, streams_of
from fossilshare.jobs.report.scopes import Scope, Scopes
from fossilshare.model.document import Document
from fossilshare.model.errors import InputError
from fossilshare.model.notes import Note
from fossilshare.model.readings import ColumnReading
from fossilshare.model.result_table import ResultTable, TabulatedResults
from fossilshare.model.results import InputRecord, Provenance, Result
from fossilshare.writing.presentable import Presentable


class Report(Presentable, TabulatedResults):
    """Iterate over it for every `Result`, the totals first, or pick one with `total`."""

    def __init__(
        self,
        study: Study,
        methods: Mapping[str, str],
        year: int | None,
        period: str,
        price: Price | None,
        sheets: Sequence[SheetUse] = (),
        fill_gaps: bool = False,
    ) -> None:
        if period not in PERIODS:
            raise InputError(f"--period cannot be '{period}': choose from {', '.join(PERIODS)}")
        self._period, self._price, self._sheets = period, price, sheets
        self._options = {" ".join(filter(None, ("method", fuel))): method for fuel, method in methods.items()}
        self._options |= {"period": period} | ({"year": str(year)} if year is not None else {})
        self._options |= {"carbon-price": f"{price.value:.10g}", "currency": price.currency} if price else {}
        self._options |= {"fill-gaps": "yes"} if fill_gaps else {}
        table, assumes_stock_uncertainty = with_stock_uncertainties(study.table)
        self._log = report_log(table, study.shared.catalogue, study.facility.words, year)
        study = attrs.evolve(study, table=self._log.table)
        records, movements = with_stocks(without_repeated_consumption(_records(study, self._log, year)))
        self._chosen = choice.choices(study, records, methods)
        self_sufficient = functools.partial(choice.self_sufficient, study, records, self._chosen)
        self._parts = in_parts(study, records, movements, period, self_sufficient)
        self._study, self._records = self._parts.study, self._parts.records
        self._scopes = Scopes(self._records, self._chosen)
        if taken := {scope.name for scope in self._scopes.all}.intersection(study.table.ids):
            raise InputError(f"the id '{min(taken)}' is that of a sum: delete the row if it is one, or else rename it")
        review = Review(self._parts, movements)
        self._record_notes, self._rules = review.warnings, tuple(review.rules(period, assumes_stock_uncertainty))
        self._ledger = Ledger(self._parts, self._chosen, period)
        self._batch_notes = BatchNotes(self._parts, review.doubtful)
        self._input_notes = InputNotes(self._study, self._records)
        self._observations = [Observations(self._records) for _ in records.fuels]
        self._inputs = InputLog(self._study.table.ids)
        self._coverage = StackCoverage(self._study.table, self._records, self._chosen)
        self._run(fill_gaps)

    def document(self) -> Document:
        from fossilshare.jobs.report.views.document import report_document

        return report_document(self)

    def __iter__(self) -> Iterator[Result]:
        yield from self._leading()
        yield from self._table

    @functools.cached_property
    def _table(self) -> ResultTable:  # type: ignore[override]
        return self._ledger.results()

    def _leading(self) -> Iterator[Result]:
        for position, scope in enumerate(self._scopes.all):
            if scope.fuel != UNNAMED or len(self._records.fuels) > 1:
                yield from self._figures.get(scope, {}).values()
                for each in self._alternatives if not scope.month else ():
                    if each.fuel == scope.fuel:
                        currency = self._price.currency if self._price else ""
                        yield from alternative_results(each, self._summaries[position], currency)

    def __repr__(self) -> str:
        return f"<Report of {treatments_of(self)[Treatment.COUNTED]} batches{'' if self.complete else ', incomplete'}>"

    def total(self, quantity: str = FOSSIL, *, fuel: str = "", month: str = "", stream: str = "") -> Result:
        """Of everything, or of one fuel, one month such as `2025-02` or one of `streams`.

        Raises `InputError` if there is none.
        """
        positions = {each.name: own for each, own in zip(self._records.streams, self._scopes.of_stream, strict=True)}
        scope = Scope(self._scopes.all[positions[stream]].fuel if stream in positions else stream or fuel, month)
        if quantity not in (known := self._figures.get(scope, {})):
            offered = known or [each.name for each in self._figures][:12]
            raise InputError(f"there is no {quantity} for '{scope.name}': there are {', '.join(offered)}")
        return known[quantity]

    @property
    def complete(self) -> bool:
        """Whether the totals have no gap."""
        return not self._summaries[0].gaps

    @property
    def methods(self) -> dict[str, str]:
        """The method of each fuel."""
        return {scope.fuel: self._scopes.method(scope) for scope in figures_of(self) if scope.fuel}

    @property
    def streams(self) -> list[Stream]:
        """Each fuel by supplier and line, with its amounts and its totals."""
        totals = [self._figures.get(self._scopes.all[position], {}) for position in self._scopes.of_stream]
        return list(streams_of(self._records, self._ledger, totals))

    @property
    def sheets(self) -> list[SheetUse]:
        """What was taken from each file and sheet."""
        return list(self._sheets)

    @property
    def ignored_columns(self) -> list[ColumnReading]:
        """The columns that no figure rests on, since they were not understood or not needed."""
        return [each for each in self._study.table.readings if each.state != "read"]

    @property
    def rules(self) -> tuple[Note, ...]:
        """How the records were taken: which analysis serves a batch, and what was done about stocks."""
        return (*self._rules, *self._log.steps)

    @property
    def analyses(self) -> list[str]:
        """The ids of the rows whose analyses entered a total."""
        return self._ledger.analyses()

    def entries(self, *, by_stream: bool = False) -> Iterator[Entry]:
        """Every row of the files, and what became of it.

        With `by_stream`, a stock that several suppliers share has an entry for each, so that a stream's counted
        entries sum to its totals.
        """
        return self._ledger.entries_by_stream() if by_stream else self._ledger.entries()

    def gaps(self) -> Iterator[Entry]:
        """The rows that the totals lack."""
        return self._ledger.entries(Treatment.GAP)

    @property
    def alternatives(self) -> list[Alternative]:
        """What each other method would have given."""
        return list(self._alternatives)

    @property
    def sampling(self) -> list[StreamSampling]:
        """How well the analyses of each stream stand for its fuel, and which estimate was made from them."""
        return list(self._sampling)

    @property
    def monitoring(self) -> list[Monitoring]:
        """How well each fuel was weighed, and how often it was analysed."""
        records, found = self._records, []
        for position, fuel in enumerate(records.fuels):
            if (summary := self._summaries[1 + position]).batches:
                years = max(len(records.years(records.candidates & (records.fuel == position))), 1)
                mass = self._figures[Scope(fuel.name)].get("mass")
                found.append(
                    self._observations[position].monitoring(fuel, mass, summary.gap_mass, years, self._sampling)
                )
        return found

    @property
    def checks(self) -> list[Any]:
        """Each fuel against the monitoring rules that plugins know. They are no statement of compliance."""
        return parts_of(self).records().get("checks", [])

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
        used = [each for each, fuel in zip(self._chosen, self._records.fuels, strict=True) if fuel.name in self.methods]
        by_fuel = np.resize(self._totals.sums[FOSSIL].uncertainty, len(self._scopes.all))[1:]
        return (
            *(f"the total is {each}" for each in alarms(self._summaries[0].warnings)),
            *self._study.messages,
            *self._log.messages,
            *self._coverage.messages(self._ledger),
            *self._record_notes,
            *(each.warning for each in used if each.warning),
            *self._batch_notes.messages(self._ledger),
            *self._input_notes.messages(by_fuel),
            *parts_of(self).notes(),
        )

    @property
    def failures(self) -> list[str]:
        """The distinct reasons why results failed."""
        return list(self._ledger.failures)

    @property
    def provenance(self) -> Provenance:
        """Files, options and versions."""
        return self._study.provenance("report", self._options)

    def _work(self, calculation: Calculation) -> Batches:
        rows = calculation.block.rows
        found = batches(calculation, self._chosen[self._records.fuel[rows[0]]])
        return found.weighted(self._records.weight[rows])

    def _run(self, fill_gaps: bool) -> None:
        study, records, lenders = self._parts.with_lent_cells(), self._records, self._parts.lenders()
        self._totals = Totals(self._scopes, lenders, self._price, study.gwp)
        others = Alternatives(self._scopes, choice.share_methods(study.plan()), lenders, self._price)
        estimate, filling = Estimate(self._parts, self._chosen, self._period), GapFilling(records, self._log)
        blocks = self._coverage.batches(functools.partial(study.each_block, self._work, study.plan()), self._ledger)
        for found in estimate.corrected(blocks):
            self._ledger.add(found)
            if found.gap is None:
                position = records.fuel[found.block.rows[0]]
                self._totals.add(found, records.fuels[position])
                others.add(found, records.fuels[position], self._chosen[position].is_convention)
                self._batch_notes.add(found)
                self._input_notes.add(found)
                filling.add(found)
                self._observations[position].add(found)
                compared = (amounts[FOSSIL] for amounts in found.others.values())
                self._inputs.add(found.block.rows, [*found.amounts.values(), *compared])
        self._totals.close(estimate)
        self._sampling = estimate.summaries()
        self._summaries = self._batch_notes.summaries(self._scopes, self._ledger)
        self._alternatives = others.found(self._summaries, estimate)
        self._figures = {
            scope: {result.quantity: result for result in self._totals.results(position, summary)}
            for position, (scope, summary) in enumerate(zip(self._scopes.all, self._summaries, strict=True))
            if summary.batches or summary.gaps or not position
        }
        for position, result in filling.fill(self._ledger, self._scopes) if fill_gaps else ():
            self._figures[self._scopes.all[position]][result.quantity] = result


def _records(study: Study, log: ReportLog, year: int | None) -> Records:
    """With a log's holes and unsound readings set aside."""
    records = records_of(study, year, log.is_logged)
    idle = {row: SetAside(Treatment.IDLE, why) for row, why in log.idle.items()}
    gaps = {row: SetAside(Treatment.GAP, why) for row, why in log.gaps.items()}
    return attrs.evolve(records, set_aside={**records.set_aside, **idle, **gaps})


def figures_of(report: Report) -> Figures:
    """Every total but those of single streams, for the core's own reports."""
    streams = report._scopes.all[report._scopes.streams_from :]
    return {scope: figures for scope, figures in report._figures.items() if scope not in streams}


def parts_of(report: Report) -> Parts:
    """What plugins add to it."""
    return Parts(report._study.registry, report)


def batch_warnings(report: Report) -> list[BatchWarning]:
    """The batches' warnings by kind, for the core's own reports."""
    return report._batch_notes.warnings()


def treatments_of(report: Report) -> dict[Treatment, int]:
    """How many rows of the files have each treatment, for the core's own reports."""
    return report._ledger.treatments()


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
    fill_gaps: bool = False,
    **options: Unpack[Options],
) -> Report:
    """Total the batches in files or `Sample` objects.

    `method` is one id for every fuel, or a mapping from fuels to ids in which `""` stands for the others. A batch
    without an analysis takes the nearest one of its `period`: `month`, `quarter`, `year` or `none`. `carbon_price` is
    per tonne of CO2. Raises `InputError` if a file or option is unusable; a bad row becomes one of the `gaps`.
    With `fill_gaps` these get a conservative substitute, the total `substituted_co2`.
    """
    methods = {EVERY_FUEL: method} if isinstance(method, str) else method or {}
    price = None if carbon_price is None else Price(carbon_price, currency)
    study, sheets = open_records(sources, Setting({**options, "as_records": True}, year))
    return Report(study, methods, year, period, price, sheets, fill_gaps)
