"""From the batches of each source stream to its best estimate and its sampling error."""

from __future__ import annotations

import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

import attrs
import numpy as np

from fossilshare.engine.consensus.verdict import DISAGREE
from fossilshare.engine.inputs.cells import readings
from fossilshare.engine.inputs.conversion import standard
from fossilshare.engine.inputs.lookup import Given
from fossilshare.engine.uncertainty.propagation import ErrorSource, Uncertain
from fossilshare.jobs.report.batches import FOSSIL, Batches
from fossilshare.jobs.report.estimate import sampling, two_phase
from fossilshare.jobs.report.estimate.analyses import Stream, Weights, measured, rests_on_cells, share_by
from fossilshare.jobs.report.estimate.sampling import Property, Sampled, Sampling
from fossilshare.jobs.report.estimate.summary import BEST_ESTIMATE, StreamSampling
from fossilshare.jobs.report.estimate.variation import LEAST_ANALYSES, variance
from fossilshare.model.arrays import Array, Indices, Mask
from fossilshare.model.basis import Basis
from fossilshare.model.inputs import Input
from fossilshare.model.method import Flag, Role
from fossilshare.model.notes import Level
from fossilshare.model.quantities import CARBON_SHARE, CONSENSUS
from fossilshare.model.results import Tier
from fossilshare.model.sampling import (
    CARBON_VARIATION,
    HEAT_VARIATION,
    INCREMENTS,
    MOISTURE_VARIATION,
    PORTION_ERROR,
    SHARE_VARIATION,
)
from fossilshare.model.vocabulary import WATER

SAMPLING = "sampling"
"""Its line in a budget."""

_CO2 = "total_co2"
_SUMMED = (FOSSIL, _CO2, "biogenic_co2", "unoxidised_co2", "total_co2e", "energy", "mass")
_TYPICAL_OF = {"C": CARBON_VARIATION, "NCV": HEAT_VARIATION, "HHV": HEAT_VARIATION} | dict.fromkeys(
    WATER, MOISTURE_VARIATION
)


def _cells(amount: Uncertain) -> list[Given]:
    return [each.given for each in readings(amount) if each.given.tier is Tier.ROW]


def _factors(amount: Uncertain | None, content: Iterable[Input]) -> dict[Input, Given]:
    """The analysed inputs that an amount is proportional to: the first kind of content that it has, and dry matter."""
    cells = _cells(amount) if amount else []
    used = {
        _TYPICAL_OF[each.name]: each
        for each in cells
        if each.name in _TYPICAL_OF and not (each.name in WATER and each.basis is Basis.AD)
    }
    first = next((each for each in content if each in used), None)
    return {each: used[each] for each in (first, MOISTURE_VARIATION) if each in used}


class StreamEstimate:
    """Add a stream's batches, then take the `best` estimate if there is one, and then ask for `errors`."""

    def __init__(self, stream: Stream, borrows: Mask) -> None:
        self.stream, self._borrows = stream, borrows
        self._amounts = {name: np.zeros(len(stream.rows)) for name in _SUMMED}
        self._fossil_by: dict[str, Array] = defaultdict(lambda: np.zeros(len(stream.rows)))
        """Each method's plain figures."""
        self._own_analysis = np.zeros(len(stream.rows), bool)
        self._share_inputs: set[str] = set()
        self._of_co2: dict[Input, Given] = {}
        self._of_energy: dict[Input, Given] = {}
        self._method, self._at_stack, self._states_portions = CONSENSUS, False, False
        self.best: two_phase.BestEstimate | None = None

    def add(self, found: Batches, own: Mask, rows: Indices) -> None:
        """`own` marks the rows of the block that are this stream's, and `rows` has the batch that each is part of."""
        at, amounts = np.searchsorted(self.stream.rows, rows[own]), found.amounts
        for name in amounts.keys() & self._amounts.keys():
            np.add.at(self._amounts[name], at, np.broadcast_to(amounts[name].value, len(own))[own])
        for method, its in {**found.others, found.method: amounts}.items():
            np.add.at(self._fossil_by[method], at, np.broadcast_to(its[FOSSIL].value, len(own))[own])
        if (share := amounts.get(CARBON_SHARE)) and rests_on_cells(share):
            self._share_inputs |= {each.name for each in _cells(share)}
            self._own_analysis[at] = True
        if not found.at_stack:
            self._of_co2 |= _factors(amounts.get(_CO2), (CARBON_VARIATION, HEAT_VARIATION))
            self._own_analysis[at] |= bool(self._of_co2)
        self._of_energy |= _factors(amounts.get("energy"), (HEAT_VARIATION, CARBON_VARIATION))
        self._method, self._at_stack = found.method, self._at_stack or found.at_stack
        self._states_portions |= any(each.name == PORTION_ERROR.name for tier in found.block.tiers for each in tier)

    @property
    def is_counted(self) -> bool:
        """Whether any of its batches has a result."""
        return bool(self._fossil_by)

    @functools.cached_property
    def phases(self) -> two_phase.Phases | None:
        """None unless there are reference results, and routine analyses of further samples."""
        reference = two_phase.best_reference(self.stream)
        if reference is None or reference[1].known.all():
            return None
        found = two_phase.phases(self.stream, *reference)
        return found if (found.routine.known & ~found.reference.known).any() else None

    def combine_phases(self) -> None:
        """Find the best estimate, once every batch is added. A result at the stack is left as its method gives it."""
        if self.phases and not self._at_stack:
            self.best = two_phase.best_estimate(self.stream, self.phases, self._amounts[_CO2])
        if self.best:
            amounts, shares = self._amounts, self.best.shares
            change = np.where(shares.known, shares.values / 100 * amounts[_CO2] - amounts[FOSSIL], 0.0)
            amounts[FOSSIL] += change
            amounts["biogenic_co2"] -= change

    def corrected(self, found: Batches, own: Mask, rows: Indices) -> Batches:
        """With the best estimate in this stream's rows."""
        if (best := self.best) is None or not {CARBON_SHARE, _CO2} <= found.amounts.keys():
            return found
        at = np.where(own, np.searchsorted(self.stream.rows, rows), 0)
        changed = own & best.shares.known[at]
        errors = {**best.shares.common, ErrorSource("analyses of the fossil share", False): best.shares.noise}
        parts = {source: part[at] * changed for source, part in errors.items() if part[at].any()}
        text = f"best estimate: routine analyses, tied to {best.method} by an offset of {best.offset.value:+.1f} points"
        note = Flag(changed, Level.NOTE, text, kind=BEST_ESTIMATE)
        amounts = {name: _without_disagreement(each, changed) for name, each in found.amounts.items()}
        share = amounts[CARBON_SHARE] * np.where(changed, 0.0, 1.0) + Uncertain(
            np.where(changed, best.shares.values[at], 0.0), parts, [note]
        )
        change = (share - amounts[CARBON_SHARE]) / 100 * amounts[_CO2]
        amounts[CARBON_SHARE] = share
        for name, sign in ((FOSSIL, 1.0), ("total_co2e", 1.0), ("biogenic_co2", -1.0)):
            if name in amounts:
                amounts[name] = amounts[name] + sign * change
        return attrs.evolve(found, amounts=amounts)

    @functools.cached_property
    def _shares(self) -> dict[str, Array]:
        """The analyses by each method, the most precise first."""
        methods = [name for name in self._fossil_by if name != CONSENSUS]
        found = zip(methods, self.stream.series([share_by(name) for name in methods]), strict=True)
        known = [(series.typical_uncertainty, name, series.values) for name, series in found if series.known.any()]
        return {name: values for _, name, values in sorted(known, key=lambda each: each[:2])}

    def _rows_with(self, names: Iterable[str]) -> Mask:
        columns = (each for each in self.stream.study.table.columns if each.name in names)
        nowhere = np.zeros(len(self.stream.rows), bool)
        return np.asarray(np.any([nowhere, *(np.isfinite(each.values[self.stream.rows]) for each in columns)], axis=0))

    def _share_weights(self, analysed: list[Mask]) -> Weights:
        """A batch's share is mostly that of the most precise method within its reach."""
        stream = self.stream
        has_own = np.any(analysed, axis=0)
        found = []
        for each in map(stream.weights, analysed):
            from_a_neighbour = stream.is_batch[each.analyses] & (each.analyses != each.batches)
            found.append(each.only(~(from_a_neighbour & has_own[each.batches])))
        return functools.reduce(Weights.followed_by, found)

    def _share(self, method: str) -> Sampled | None:
        stream, methods = self.stream, self.stream.study.registry.methods
        measuring = [
            values for name, values in self._shares.items() if methods[name].role not in (Role.CONVENTION, Role.DEFAULT)
        ]
        serving = (
            measuring if method == CONSENSUS else [values for name, values in self._shares.items() if name == method]
        )
        analysed = [np.isfinite(values) for values in serving]
        if method == self._method and self._share_inputs and not serving:
            # No row has all that the method needs. The input that is analysed least often is the weakest link.
            analysed = [min((self._rows_with([name]) for name in sorted(self._share_inputs)), key=np.count_nonzero)]
        if not analysed:
            return None

        def singles(values: Array) -> int:
            return min(int(np.count_nonzero(np.isfinite(values) & ~stream.is_composite)), LEAST_ANALYSES)

        # Where the method's own results are too few to show the variation, another method's may.
        values = max([*serving, *measuring], key=singles, default=np.full(len(stream.rows), np.nan))
        mean, weights = 100 * self._amounts[FOSSIL].sum() / self._tonnes.sum(), self._share_weights(analysed)
        composites = None
        if (best := self.best) and method == self._method:
            values, weights, composites = best.analyses, best.weights.followed_by(weights), best.composites
        found = sampling.varying(stream, SHARE_VARIATION, values, mean, stream.duration(weights))
        return Sampled(found, weights, composites)

    @functools.cached_property
    def _factor_properties(self) -> list[Sampled]:
        found = []
        for typical, given in (self._of_energy | self._of_co2).items():
            is_water = typical is MOISTURE_VARIATION
            declared = (
                standard("moisture", "%", Basis.AR) if is_water else standard(given.name, given.unit, given.basis)
            )
            (series,) = self.stream.series([measured(declared)])
            values = 100 - series.values if is_water else series.values
            if series.known.any() and (mean := float(values[series.known].mean())) > 0:
                analysed = self._rows_with([name for name, its in _TYPICAL_OF.items() if its is typical])
                weights = self.stream.weights(series.known if is_water else analysed)
                varying = sampling.varying(self.stream, typical, values, mean, self.stream.duration(weights))
                found.append(Sampled(varying, weights))
        return found

    @property
    def _tonnes(self) -> Array:
        """What weights the batches: their CO2."""
        return np.where(self._amounts[_CO2] != 0, self._amounts[_CO2], self._amounts[FOSSIL])

    @functools.cached_property
    def _is_sampled(self) -> bool:
        return bool(self._tonnes.sum() > 0 and (self._borrows.any() or self._states_portions or self.best))

    def _sampling(self, method: str) -> Sampling | None:
        if not self._is_sampled:
            return None
        properties = [each for each in (self._share(method), *self._factor_properties) if each]
        if not properties:
            return None
        analysed = np.any([np.zeros(len(self._borrows), bool), *map(np.isfinite, self._shares.values())], axis=0)
        return Sampling(self.stream, properties, sampling.portions(self.stream, analysed, self._at_stack), self._tonnes)

    @functools.cached_property
    def _reported(self) -> Sampling | None:
        return self._sampling(self._method)

    def _slopes(self, properties: Iterable[Property], sums: Mapping[str, float]) -> dict[str, Array]:
        """How much each sum changes with each property."""
        columns = []
        for each in properties:
            if each.typical is SHARE_VARIATION:
                per_point = sums[_CO2] / 100
                columns.append({FOSSIL: per_point, "total_co2e": per_point, "biogenic_co2": -per_point})
                continue
            of_co2 = {name: sums[name] for name in (FOSSIL, _CO2, "biogenic_co2", "unoxidised_co2")}
            column = of_co2 | {"total_co2e": sums[FOSSIL]} if each.typical in self._of_co2 else {}
            columns.append(column | {"energy": sums["energy"]} if each.typical in self._of_energy else column)
        return {name: np.array([column.get(name, 0.0) for column in columns]) for name in _SUMMED}

    def _errors(self, found: Sampling, batches: Mask, fossil: Array) -> dict[str, Uncertain]:
        sums = {name: float(values[batches].sum()) for name, values in (self._amounts | {FOSSIL: fossil}).items()}
        covariance, slopes = found.covariance(batches), self._slopes(found.properties, sums)
        freedom = found.degrees_of_freedom(slopes[FOSSIL] ** 2 * np.diag(covariance))
        factors = sampling.independent_errors(covariance)
        sources = [ErrorSource(SAMPLING, False, self.stream.name, number, freedom) for number in range(len(factors))]
        parts = {
            name: (slope @ factors)[:, None]
            for name, slope in slopes.items()
            if name not in ("energy", "mass") or sums[name]
        }
        return {name: Uncertain(0.0, dict(zip(sources, its, strict=True))) for name, its in parts.items()}

    def errors(self, groupings: Iterable[Indices], method: str = "") -> Iterator[tuple[int, Mapping[str, Uncertain]]]:
        """The sampling errors in each total that its batches count in, as amounts of zero.

        A grouping gives each of the stream's rows the position of a total. With a `method`, the errors are those of
        that method's plain figure.
        """
        is_reported = method in ("", self._method)
        if not is_reported and method not in self._fossil_by:
            return
        if (found := self._reported if is_reported else self._sampling(method)) is None:
            return
        fossil = self._amounts[FOSSIL] if is_reported else self._fossil_by[method]
        counted = (self._tonnes if is_reported else fossil) != 0
        done: dict[bytes, Mapping[str, Uncertain]] = {}
        for groups in groupings:
            for group in np.unique(groups[counted & (groups >= 0)]).tolist():
                batches = counted & (groups == group)
                if (key := batches.tobytes()) not in done:
                    done[key] = self._errors(found, batches, fossil)
                yield group, done[key]

    def summary(self, fuel: str) -> StreamSampling:
        amounts, found, best = self._amounts, self._reported, self.best
        fossil = float(amounts[FOSSIL].sum())
        plain = StreamSampling(self.stream.name, fuel, fossil, float(self._fossil_by[self._method].sum()))
        if found is None:
            weighed = self._own_analysis & (amounts["mass"] > 0)
            per_tonne = amounts[FOSSIL][weighed] / amounts["mass"][weighed]
            shown = len(per_tonne) >= LEAST_ANALYSES and per_tonne.mean() > 0
            spread = 100 * math.sqrt(variance(per_tonne)) / float(per_tonne.mean()) if shown else None
            return attrs.evolve(plain, analyses=int(self._own_analysis.sum()), variation=spread)
        ((_, errors),) = self.errors([np.zeros(len(self.stream.rows), np.intp)])
        slopes = self._slopes(found.properties, {name: float(values.sum()) for name, values in amounts.items()})[FOSSIL]
        relevant = [each for each, slope in zip(found.sampled, slopes, strict=True) if slope] or found.sampled
        used = relevant[0].weights.per_analysis(self._tonnes) != 0
        if best:
            used |= best.composites.per_analysis(self._tonnes) > 0
        unstated = (
            used
            & self.stream.is_composite
            & np.isnan(self.stream.settings[INCREMENTS])
            & np.isfinite(found.portions.counts)
        )
        lent = (each.property for each in relevant if found.is_lent(each))
        freedom = float(errors[FOSSIL].degrees_of_freedom[0])
        return attrs.evolve(
            plain,
            analyses=int(used.sum()),
            variation=100 * math.sqrt(abs(float(slopes @ (found.scatter + found.drift) @ slopes))) / fossil
            if fossil > 0
            else None,
            uncertainty=float(errors[FOSSIL].uncertainty[0]),
            degrees_of_freedom=freedom if freedom < math.inf else None,
            typical={each.typical.name: each.stated for each in lent if each.variation.is_typical},
            assumed_increments=round(float(np.median(found.portions.counts[unstated]))) if unstated.any() else None,
            reference=best.method if best else "",
            references=best.offset.pairs if best else 0,
            offset=best.offset.value if best else None,
        )


def _without_disagreement(amount: Uncertain, rows: Mask) -> Uncertain:
    """The offset is the answer to the methods' disagreement, so these rows need no warning of it."""
    lineage = (
        attrs.evolve(item, rows=np.logical_and(item.rows, ~rows))
        if isinstance(item, Flag) and item.kind == DISAGREE
        else item
        for item in amount.lineage
    )
    return Uncertain(amount.value, amount.parts, lineage)
