"""What a declaration must hold for `methods`, `template` and `explain` to be of use."""

from __future__ import annotations

from collections.abc import Iterator

from fossilshare.jobs.explain.equations import PLACEHOLDER
from fossilshare.model.inputs import Input
from fossilshare.model.method import Method
from fossilshare.model.quantities import QUANTITIES
from fossilshare.model.vocabulary.catalogue import completed


def gaps(method: Method) -> Iterator[str]:
    """The host runs a method despite these, but its results cannot be followed or trusted."""
    yield from (
        f"it has no {field}" for field in ("title", "citation", "validity") if not getattr(method, field).strip()
    )
    for declared in method.inputs:
        yield from (f"the input '{declared.name}' has {lack}" for lack in _lacks(completed(declared)))
    known = {declared.key for declared in method.inputs} | {output.name for output in method.outputs}
    for output in method.outputs:
        if output.kind == "result" and output.name not in QUANTITIES and not output.description:
            yield f"{output.name} is no standard quantity and has no description"
        for name in sorted(set(PLACEHOLDER.findall(output.equation)) - known):
            yield f"the equation of {output.name} refers to {{{name}}}, which is no input or output"
    if not method.cases:
        yield "it has no reference case"
    for number, case in enumerate(method.cases, 1):
        yield from (f"case {number} has no {field}" for field in ("expected", "source") if not getattr(case, field))


def _lacks(declared: Input) -> Iterator[str]:
    if not declared.description:
        yield "no description"
    if declared.valid is None:
        yield "no valid range"
    if not (declared.has_uncertainty or declared.axis):
        yield "no typical uncertainty: give uncertainty or relative_uncertainty, 0 if it is exact"
    if declared.default is not None and not declared.source:
        yield "a default without a source"
