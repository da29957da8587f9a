"""Arrays that carry their first-order sensitivities (GUM, JCGM 100) and the record of what went into them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from fossilshare.model.arrays import Array


class ErrorSource(NamedTuple):
    """One independent cause of error."""

    label: str
    """What a budget calls it. Several sources can share a label."""
    common: bool
    """Whether all samples share it, so that it does not average out."""
    owner: str = ""
    """Tells apart equal labels, such as one input given for two fuels."""
    number: int = 0
    degrees_of_freedom: float = math.inf
    """Finite if its size is estimated from scatter. Sources that differ only in `number` are one such estimate."""


Parts: TypeAlias = Mapping[ErrorSource, Array]
Operand: TypeAlias = "Uncertain | Array | float"


class Uncertain:
    """A value for each row, and how far one standard uncertainty of each source moves it.

    An array of length 1 stands for all rows. `lineage` is an ordered set of the given values and the flags that it
    depends on, so provenance and warnings follow the arithmetic by themselves.
    """

    __slots__ = ("_uncertainty", "lineage", "parts", "value")
    __array_ufunc__ = None  # Makes numpy leave `array * uncertain` to us.

    def __init__(self, value: Array | float, parts: Parts | None = None, lineage: Iterable[object] = ()) -> None:
        self.value: Array = np.array(value, np.float64, copy=None, ndmin=1)
        self.parts: Parts = parts or {}
        self._uncertainty: Array | None = None
        self.lineage = dict.fromkeys(lineage)

    @property
    def uncertainty(self) -> Array:
        if self._uncertainty is None:
            self._uncertainty = np.sqrt(covariance(self, self))
        return self._uncertainty

    @property
    def degrees_of_freedom(self) -> Array:
        """By Welch and Satterthwaite (JCGM 100, Eq. G.2b); infinite where no part is estimated from scatter."""
        estimates: dict[ErrorSource, Array | float] = {}
        for source, part in self.parts.items():
            if source.degrees_of_freedom < math.inf:
                estimate = source._replace(number=0)
                estimates[estimate] = estimates.get(estimate, 0.0) + part**2
        if not estimates:
            return np.array([math.inf])
        denominator = sum(variance**2 / source.degrees_of_freedom for source, variance in estimates.items())
        with np.errstate(all="ignore"):
            return np.where(denominator > 0, self.uncertainty**4 / denominator, math.inf)

    def exact(self) -> Uncertain:
        """The same value and lineage, without uncertainty."""
        return Uncertain(self.value, None, self.lineage)

    def with_lineage(self, *more: object) -> Uncertain:
        return Uncertain(self.value, self.parts, (*self.lineage, *more))

    def __add__(self, other: Operand) -> Uncertain:
        other = _lifted(other)
        return chained(self.value + other.value, [(self, None), (other, None)])

    def __sub__(self, other: Operand) -> Uncertain:
        other = _lifted(other)
        return chained(self.value - other.value, [(self, None), (other, -1.0)])

    def __mul__(self, other: Operand) -> Uncertain:
        other = _lifted(other)
        return chained(self.value * other.value, [(self, other.value), (other, self.value)])

    def __truediv__(self, other: Operand) -> Uncertain:
        other = _lifted(other)
        ratio = self.value / other.value
        return chained(ratio, [(self, 1 / other.value), (other, -ratio / other.value)])

    def __rsub__(self, other: Operand) -> Uncertain:
        return _lifted(other) - self

    def __rtruediv__(self, other: Operand) -> Uncertain:
        return _lifted(other) / self

    __radd__ = __add__
    __rmul__ = __mul__


def _lifted(operand: Operand) -> Uncertain:
    return operand if isinstance(operand, Uncertain) else Uncertain(operand)


def chained(value: Array, slopes: Iterable[tuple[Uncertain, Array | float | None]]) -> Uncertain:
    """The chain rule: a function's value, and its slope (None for 1) with respect to each argument."""
    parts: dict[ErrorSource, Array] = {}
    lineage: dict[object, None] = {}
    for argument, slope in slopes:
        lineage |= argument.lineage
        for source, part in argument.parts.items():
            scaled = part if slope is None else part * slope
            parts[source] = parts[source] + scaled if source in parts else scaled
    return Uncertain(value, parts, lineage)


def covariance(first: Uncertain, second: Uncertain) -> Array:
    """Row by row."""
    total = np.zeros(1)
    for source, part in first.parts.items():
        if source in second.parts:
            total = total + part * second.parts[source]
    return total


def degrees_of_freedom_of(amount: Uncertain, row: int = 0) -> float | None:
    """For a `Result`, in which None stands for infinitely many."""
    freedom = amount.degrees_of_freedom
    number = float(freedom[min(row, len(freedom) - 1)])
    return number if math.isfinite(number) else None
