"""One method on one sample, for the tests of the methods."""

import fossilshare
from support import ROOT

EXAMPLES = ROOT / "core" / "fossilshare" / "examples"


def result(method, quantity, inputs, material="", **options):
    """The `Result` for a sample with these inputs."""
    sample = fossilshare.Sample("x", inputs, material=material)
    return fossilshare.compare(sample, methods=[method], quantities=[quantity], **options).result("x", method, quantity)


def said(found):
    """A result's notes as one text."""
    return "; ".join(found.notes)


def without(inputs, *names):
    return {name: value for name, value in inputs.items() if name not in names}


def sorted_as(unit, **amounts):
    """The inputs of a sorting: `sorted_as("% dry", paper=60, plastics=40)`."""
    return {f"sorted {compound}": f"{amount} {unit}" for compound, amount in amounts.items()}
