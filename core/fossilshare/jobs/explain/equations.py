"""How one sample's results came about, from the declarations alone."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fossilshare.engine.calculation import Calculation
from fossilshare.engine.calibration_line import offset_and_slope
from fossilshare.engine.unavailable import Unavailable
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.model.method import calibrated_share
from fossilshare.model.quantities import CONSENSUS, QUANTITIES
from fossilshare.model.vocabulary.catalogue import completed

PLACEHOLDER = re.compile(r"\{([^{}]+)\}")


class Line(NamedTuple):
    """One equation."""

    name: str
    symbols: str
    """The right-hand side; empty if none is declared."""
    numbers: str
    value: float
    unit: str
    description: str = ""


def figure(value: float) -> str:
    """Enough digits to follow a calculation by hand."""
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e12 else f"{value:.5g}"


def _line(name: str, equation: str, known: Mapping[str, float], value: float, unit: str, description: str = "") -> Line:
    if not set(PLACEHOLDER.findall(equation)) <= known.keys():
        # The function took another way than the equation describes.
        equation = ""
    numbers = PLACEHOLDER.sub(
        lambda match: f"({text})" if (text := figure(known[match[1]]))[0] == "-" else text, equation
    )
    return Line(
        name, PLACEHOLDER.sub(r"\1", equation), numbers if numbers != equation else "", value, unit, description
    )


def _first(amount: Uncertain) -> float:
    return float(amount.value[0])


def inputs_as_used(calculation: Calculation, method: str) -> list[str]:
    """The inputs that the function read, in its own units and bases."""
    values = calculation.evaluation(method).values
    return [
        " ".join(
            filter(None, (declared.name, figure(_first(entry.amount)), declared.unit.removeprefix("1"), declared.basis))
        )
        for declared in map(completed, calculation.plan.methods[method].inputs)
        if declared.key in values.read and (entry := values.resolved[declared.key])
        if not declared.axis and not (declared.default == 0 and values.is_default(declared.key))
    ]


def own_lines(calculation: Calculation, method: str) -> Iterator[Line]:
    """A method's steps, results and diagnostics, in the declared order."""
    evaluation = calculation.evaluation(method)
    known = {key: _first(entry.amount) for key, entry in evaluation.values.resolved.items() if entry}
    outputs = {name: float(values[0]) for name, values in evaluation.outputs.items()}
    for output in calculation.plan.methods[method].outputs:
        if output.name in outputs and not math.isnan(outputs[output.name]):
            # An input goes before an output of the same name, until that output has been shown.
            yield _line(
                output.name, output.equation, outputs | known, outputs[output.name], output.unit, output.description
            )
            known[output.name] = outputs[output.name]


def calibration_line(calculation: Calculation, method: str) -> list[Line]:
    """The correction of a method's share by an offset and a slope, if there is one."""
    declared, resolver = calculation.plan.methods[method], calculation.resolver
    share, amounts = calibrated_share(declared) or "", calculation.evaluation(method).amounts
    if share not in amounts or (line := offset_and_slope(declared, resolver)) is None:
        return []
    offset, slope, value = (*map(_first, line), _first(amounts[share]))
    known = {"offset": offset, "slope": slope, "as found": (value - offset) / slope if slope else 0.0}
    return [_line(share, "{offset} + {slope} × {as found}", known, value, "%", "calibrated")]


def derived_lines(calculation: Calculation, method: str, quantities: list[str]) -> Iterator[Line]:
    """What the core derived on the way to these quantities, each after what it needs."""
    derivation, shown = calculation.derivation(method), set()

    def lines(quantity: str) -> Iterator[Line]:
        value = _first(derivation[quantity])
        if quantity in shown or (equation := derivation.equations.get(quantity)) is None:
            return
        shown.add(quantity)
        earlier = [name for name in PLACEHOLDER.findall(equation) if name in QUANTITIES]
        for name in earlier:
            yield from lines(name)
        known = {name: _first(amount) for name, amount in derivation.inputs.items()}
        known |= {name: _first(derivation[name]) for name in earlier}
        yield _line(quantity, equation, known, value, QUANTITIES[quantity].unit)

    for quantity in quantities:
        try:
            yield from lines(quantity)
        except Unavailable:
            continue


def consensus_line(calculation: Calculation, quantity: str) -> list[Line]:
    """The weighted mean, if the consensus of this quantity is one."""
    value = _first(calculation.amount(CONSENSUS, quantity))
    if quantity in calculation.derivation(CONSENSUS).equations:
        return []
    pool = calculation.pool(quantity)
    terms = [(w, m.method.id, v) for w, m, v in zip(pool.weights[0], pool.members, pool.values[0], strict=True) if w]
    symbols = " + ".join(f"{weight:.3f} × {name}" for weight, name, _ in terms)
    numbers = " + ".join(f"{weight:.3f} × {figure(each)}" for weight, _, each in terms)
    unit = QUANTITIES[quantity].unit if quantity in QUANTITIES else ""
    test = f"{pool.active[0].sum()} methods, probability {pool.probability[0]:.2g}"
    return [Line(quantity, symbols, numbers, value, unit), Line("chi_square", "", "", pool.chi_square[0], "1", test)]
