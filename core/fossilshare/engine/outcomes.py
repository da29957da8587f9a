"""Which results a block has: a value, or the reason why there is none."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fossilshare.engine.calculation import Calculation, results_of, yields
from fossilshare.engine.consensus import verdict
from fossilshare.engine.unavailable import Missing, Unavailable
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.model.catalogue import completed
from fossilshare.model.method import Method
from fossilshare.model.quantities import CARBON_SHARE, CONSENSUS, QUANTITIES
from fossilshare.model.results import Origin
from fossilshare.model.units import conversion


class Outcome(NamedTuple):
    """One quantity by one method."""

    method: str
    quantity: str
    unit: str
    origin: Origin
    amount: Uncertain | Unavailable
    is_diagnostic: bool = False


def quantities_of(method: Method) -> list[str]:
    """Every quantity that a method can list: the standard ones in their order, then its own."""
    listed = yields(method) | {output.name for output in method.outputs if output.kind == "diagnostic"}
    return [name for name in dict.fromkeys([*QUANTITIES, *(each.name for each in method.outputs)]) if name in listed]


def _unit(calculation: Calculation, method: Method, quantity: str) -> str:
    declared = (output.unit for output in method.outputs if output.name == quantity)
    unit = QUANTITIES[quantity].unit if quantity in QUANTITIES else next(declared)
    period = calculation.resolver.period
    if not period:
        return unit
    # A plugin's own mass or energy is a rate only if the plugin reads an amount that may be one.
    from_amounts = quantity in QUANTITIES or any(completed(each).accepts_rate for each in method.inputs)
    return f"{unit}/{period}" if from_amounts and any(conversion(unit, each) for each in ("t", "GJ")) else unit


def _attempt(calculation: Calculation, method: str, quantity: str) -> Uncertain | Unavailable:
    try:
        return calculation.amount(method, quantity)
    except Unavailable as problem:
        return problem


def _of_method(calculation: Calculation, method: Method, wanted: Sequence[str]) -> Iterator[Outcome]:
    quantities = [name for name in quantities_of(method) if not wanted or name in wanted]
    if not quantities:
        return
    own = {output.name: output.kind for output in method.outputs}
    try:
        direct = set(calculation.evaluation(method.id).amounts)
    except Unavailable:
        # One row says why the method did not run.
        headline = CARBON_SHARE if CARBON_SHARE in quantities else next(iter(results_of(method)), quantities[0])
        direct, wanted = set(own), wanted or [headline]
        quantities = [name for name in quantities if name in wanted]
    for quantity in quantities:
        amount = _attempt(calculation, method.id, quantity)
        if wanted or not isinstance(amount, Missing):
            origin = Origin.DIRECT if quantity in direct else Origin.DERIVED
            unit = _unit(calculation, method, quantity)
            yield Outcome(method.id, quantity, unit, origin, amount, own.get(quantity) == "diagnostic")


def _of_consensus(calculation: Calculation, quantity: str, of_methods: Sequence[Outcome]) -> Outcome:
    amount, origin = _attempt(calculation, CONSENSUS, quantity), Origin.DERIVED
    if isinstance(amount, Uncertain) and quantity not in calculation.derivation(CONSENSUS).equations:
        amount = amount.with_lineage(*verdict.agreement(calculation.pool(quantity)))
        origin = Origin.DIRECT if any(each.origin is Origin.DIRECT for each in of_methods) else origin
    return Outcome(CONSENSUS, quantity, of_methods[0].unit, origin, amount)


def outcomes(calculation: Calculation, shown: Sequence[str], wanted: Sequence[str]) -> list[Outcome]:
    """Of the methods shown. Without `wanted` quantities, those that lack an input are left out."""
    plan = calculation.plan
    found = [each for name in plan.compared for each in _of_method(calculation, plan.methods[name], wanted)]
    by_quantity: dict[str, list[Outcome]] = {}
    for each in found:
        if not isinstance(each.amount, Missing) and not each.is_diagnostic:
            by_quantity.setdefault(each.quantity, []).append(each)
    for quantity, of_methods in by_quantity.items() if CONSENSUS in shown else ():
        if quantity in QUANTITIES or (len(of_methods) > 1 and len({each.unit for each in of_methods}) == 1):
            outcome = _of_consensus(calculation, quantity, of_methods)
            if wanted or quantity == CARBON_SHARE or not isinstance(outcome.amount, Missing):
                found.append(outcome)
    return [each for each in found if each.method in shown]
