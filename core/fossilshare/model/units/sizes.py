"""The size and dimension of each unit, read from pint's definitions in `units.txt`.

Importing pint would take a fifth of a short run, so it is loaded only for callers who use quantities. A test holds
every conversion to pint's own.
"""

from __future__ import annotations

import functools
import re
from collections import Counter
from importlib import resources
from typing import NamedTuple

_FACTOR = re.compile(r"(?P<operator>[*/]?) ?(?P<term>[^\s*/]+)(?: \*\* (?P<power>\d))?")


class Size(NamedTuple):
    """A value in this unit is `scale` × value + `offset` in the base units."""

    scale: float
    offset: float
    dimensions: frozenset[tuple[str, int]]


def definitions() -> list[str]:
    return resources.files(__package__).joinpath("units.txt").read_text(encoding="utf-8").splitlines()


@functools.cache
def _expressions() -> dict[str, str]:
    defined = (line.split(" = ") for line in definitions() if line[:1].isalpha())
    return {"dimensionless": "1"} | {name: expression for name, expression, *_ in defined}


@functools.cache
def size_of(expression: str) -> Size:
    """Of numbers, units and `[dimensions]` that are joined by `*` and `/`, as in `3.6 * megajoule / kilogram`."""
    product, _, offset = expression.partition("; offset: ")
    if product in _expressions() and not offset:
        return size_of(_expressions()[product])
    scale, dimensions = 1.0, Counter[str]()
    for factor in _FACTOR.finditer(product):
        term, power = factor["term"], int(factor["power"] or 1) * (-1 if factor["operator"] == "/" else 1)
        if term.startswith("["):
            dimensions[term] += power
        elif term[0].isdigit():
            scale *= float(term) ** power
        else:
            scale *= size_of(term).scale ** power
            dimensions.update({name: power * own for name, own in size_of(term).dimensions})
    return Size(scale, float(offset or 0), frozenset(each for each in dimensions.items() if each[1]))
