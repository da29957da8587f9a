"""What a report learns from the methods that measure a row's CO2 themselves, as at a stack, and do not weigh it."""

from __future__ import annotations

import contextlib

from fossilshare.engine.calculation import Calculation, results_of
from fossilshare.engine.evaluation import gather
from fossilshare.engine.inputs import cells
from fossilshare.engine.unavailable import Unavailable, Unusable
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.model.catalogue import completed
from fossilshare.model.constants import COVERAGE_FACTOR
from fossilshare.model.method import Flag, Method, Output, Role
from fossilshare.model.notes import Level
from fossilshare.model.quantities import QUANTITIES

_BURNED = "waste_mass"


def stack_method(calculation: Calculation) -> Method | None:
    """The one that these rows are meant for: they have an amount besides the mass, and most of its inputs."""
    is_given = calculation.resolver.is_given
    meant = [
        method
        for method in calculation.plan.methods.values()
        if method.role is not Role.CONVENTION and "total_co2" in results_of(method)
        if any(is_given(each.name) and each.name != "mass" and completed(each).accepts_rate for each in method.inputs)
    ]

    def fit(method: Method) -> float:
        needed = [each.name for each in method.inputs if not each.optional and completed(each).default is None]
        return sum(1 if is_given(name) else -1 for name in needed)

    return max((method for method in meant if fit(method) >= 0), key=fit, default=None)


def _results(calculation: Calculation) -> dict[Output, Uncertain]:
    with contextlib.suppress(Unavailable):
        if method := stack_method(calculation):
            amounts = calculation.evaluation(method.id).amounts
            return {each: amounts[each.name] for each in method.outputs if each.name in amounts}
    return {}


def _rests_on(amount: Uncertain, other: Uncertain) -> bool:
    return {each.given for each in cells.readings(amount)} >= {each.given for each in cells.readings(other)}


def burned_mass(calculation: Calculation, method: str) -> Uncertain:
    """t as received. A method may correct the weighing, and then its mass is the one that goes with its CO2."""
    weighed = calculation.mass()
    for output, mass in _results(calculation).items():
        if output.name == _BURNED and _rests_on(calculation.amount(method, "total_co2"), mass):
            causes = (each for each in cells.readings(mass) if cells.source_of(each.given) in mass.parts)
            return Uncertain(mass.value, mass.parts, (*weighed.lineage, *causes))
    return weighed


def disagreement(calculation: Calculation, method: str) -> list[Flag]:
    """A fuel's measured carbon goes before the stack's CO2, which is then still a check on it."""
    for output, measured in _results(calculation).items():
        if output.name == "total_co2" and not _rests_on(used := calculation.amount(method, "total_co2"), measured):
            difference = used - measured
            far = abs(difference.value) > COVERAGE_FACTOR * difference.uncertainty
            return [Flag(far, Level.WARNING, "its CO2 comes from mass and carbon, and differs from that at the stack")]
    return []


def co2_set_apart(calculation: Calculation) -> dict[Output, float]:
    """t of CO2 in these rows that a method finds beside the fuel's, such as that of support burners."""
    return {
        output: float(amount.value.mean()) * len(calculation.block)
        for output, amount in _results(calculation).items()
        if output.name.endswith("_co2") and output.unit == "t" and output.name not in QUANTITIES
    }


def contradiction(calculation: Calculation) -> Unusable | None:
    """Why sound readings do not fit together. Unreadable ones prove nothing: an idle plant's often are."""
    with contextlib.suppress(Unavailable):
        if method := stack_method(calculation):
            gather(method, calculation.resolver)
            try:
                calculation.evaluation(method.id)
            except Unusable as fault:
                return fault
    return None
