"""Everything that can be computed for one block, each part when it is first asked for."""

from __future__ import annotations

import functools
import gc
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

import attrs
import numpy as np

from fossilshare.engine.block import Block
from fossilshare.engine.consensus import verdict
from fossilshare.engine.consensus.pool import Member, Pool
from fossilshare.engine.derived import NCV, Derivation, derivable
from fossilshare.engine.evaluation import Evaluation, evaluate
from fossilshare.engine.inputs import plausibility
from fossilshare.engine.inputs.cells import readings
from fossilshare.engine.inputs.conversion import Resolver, Sampler, standard
from fossilshare.engine.unavailable import Memo, Missing, Split, Unavailable
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.model.basis import Basis
from fossilshare.model.method import Method
from fossilshare.model.quantities import CONSENSUS, QUANTITIES, SHARES

T = TypeVar("T")

_WORTH_COLLECTING = 2000


@attrs.frozen(eq=False)
class Plan:
    """Which methods run, and under which convention."""

    methods: Mapping[str, Method]
    """All that are active. Any of them may supply a heating value or the total CO2 that another lacks."""
    compared: Sequence[str]
    """Those that make the consensus."""
    plugins: Mapping[str, str]
    """How a failure names each method's plugin."""
    gwp: str


def results_of(method: Method) -> list[str]:
    """The names of a method's own results."""
    return [output.name for output in method.outputs if output.kind == "result"]


@functools.cache
def yields(method: Method) -> frozenset[str]:
    """Every result that a method can lead to."""
    return frozenset({*results_of(method), *derivable(set(results_of(method)))})


class Calculation:
    """One block. With a sampler it repeats `nominal` on random draws."""

    def __init__(
        self, block: Block, plan: Plan, nominal: Calculation | None = None, sampler: Sampler | None = None
    ) -> None:
        self.block, self.plan, self._nominal = block, plan, nominal
        self.resolver: Resolver = Resolver(block, nominal.resolver if nominal else None, sampler)
        self._once = Memo()

    def evaluation(self, method: str) -> Evaluation:
        """Raises `Unavailable`, as do the other parts."""
        plugin = self.plan.plugins[method]
        return self._once(("evaluation", method), lambda: evaluate(self.plan.methods[method], self.resolver, plugin))

    def derivation(self, method: str) -> Derivation:
        def make() -> Derivation:
            direct = _PooledAmounts(self) if method == CONSENSUS else self.evaluation(method).amounts
            nominal = self._nominal.derivation(method) if self._nominal else None
            return Derivation(direct, self.resolver, self.fuel_property, self.plan.gwp, nominal)

        return self._once(("derivation", method), make)

    def amount(self, method: str, quantity: str) -> Uncertain:
        """A result of a method or the consensus, with the sample's implausibilities in its lineage."""
        self._require(method, quantity)
        try:
            amount = self.derivation(method)[quantity]
        except Missing:
            if method != CONSENSUS or not self._members(quantity, self.plan.compared):
                raise
            amount = self.pooled(quantity)
        names = {reading.given.name for reading in readings(amount)}
        return amount.with_lineage(*(finding.flag for finding in self.findings if finding.inputs & names))

    def _require(self, method: str, quantity: str) -> None:
        for output in () if method == CONSENSUS else self.plan.methods[method].outputs:
            if output.name == quantity:
                self.evaluation(method).require(output)

    @functools.cached_property
    def findings(self) -> list[plausibility.Finding]:
        return [] if self._nominal else plausibility.findings(self.resolver)

    def mass(self) -> Uncertain:
        """t as received."""
        return self.resolver(standard("mass", "t", Basis.AR))

    def fuel_property(self, quantity: str) -> Uncertain:
        """The consensus of all methods that yield a quantity themselves, whether compared or not."""
        methods = tuple(name for name, method in self.plan.methods.items() if quantity in results_of(method))
        if not self._members(quantity, methods):
            for method in methods:
                # A faulty heating value must fail what needs it, not make it quietly absent.
                try:
                    self._require(method, quantity)
                except Missing:
                    continue
            raise Missing([standard("NCV", "MJ/kg", Basis.AR).header] if quantity == NCV else ["C [% dry]"])
        return self.pooled(quantity, methods)

    def pool(self, quantity: str, methods: Sequence[str] | None = None) -> Pool:
        """The results that the consensus of a quantity rests on."""
        names = tuple(self.plan.compared if methods is None else methods)
        return self._once(("pool", quantity, names), lambda: Pool(self._members(quantity, names), len(self.block)))

    def pooled(self, quantity: str, methods: Sequence[str] | None = None) -> Uncertain:
        def make() -> Uncertain:
            pool = (self._nominal or self).pool(quantity, methods)
            mean, widening = pool.mean(quantity)
            if self._nominal is None:
                doubts = verdict.shared_doubts(pool, mean) if quantity in SHARES else []
                return (mean + widening).with_lineage(verdict.disagreement(pool, quantity), *doubts)
            terms = (
                self.derivation(member.method.id)[quantity] * self.resolver.repeat(weight)
                for member, weight in zip(pool.members, pool.weights.T, strict=True)
                if weight.any()
            )
            return sum(terms, self.resolver.realise(widening))

        return self._once(("pooled", quantity, methods), make)

    def _members(self, quantity: str, methods: Sequence[str]) -> list[Member]:
        members = []
        for name in methods:
            if quantity not in yields(self.plan.methods[name]):
                continue
            try:
                # Only shares are pooled when derived: anything else would be the pool's own value coming back.
                direct = self.derivation(name).direct
                if quantity in SHARES or quantity in direct:
                    amount = self.derivation(name)[quantity]
                    measured = next((direct[each] for each in (quantity, *SHARES) if each in direct), amount)
                    members.append(Member(self.plan.methods[name], amount, measured, self.evaluation(name).causes))
            except Unavailable:
                continue
        return members


class _PooledAmounts(Mapping[str, Uncertain]):
    """What the consensus yields directly: the shares and plugins' own quantities, each pooled when asked for.

    Factors and tonnes are derived from these as for any method, so that the consensus figures fit together.
    """

    def __init__(self, calculation: Calculation) -> None:
        self._calculation = calculation

    def __getitem__(self, quantity: str) -> Uncertain:
        return self._calculation.pooled(quantity)

    def __contains__(self, quantity: object) -> bool:
        return quantity in SHARES or quantity not in QUANTITIES

    def __iter__(self) -> Iterator[str]:
        return iter(SHARES)

    def __len__(self) -> int:
        return len(SHARES)


def release(rows: int) -> None:
    """Free the arrays of a finished calculation.

    Its parts and tracebacks refer to each other, and the garbage collector counts objects, not bytes.
    """
    if rows >= _WORTH_COLLECTING:
        gc.collect()


def calculate(block: Block, plan: Plan, work: Callable[[Calculation], T]) -> Iterator[T]:
    """Apply `work` to a block, or to its parts if only some rows turn out to be faulty.

    `work` may be abandoned at any point and started again, so it must have no side effects.
    """
    pending = [block]
    while pending:
        part = pending.pop()
        try:
            # Undefined arithmetic gives NaN, which fails the row with a message of ours.
            with np.errstate(all="ignore"):
                outcome = work(Calculation(part, plan))
        except Split as split:
            pending += [part.part(part.rows[split.rows]), part.part(part.rows[~split.rows])]
        else:
            yield outcome
        release(len(part))
