"""Samples, the fuels they are taken from, and the facility that burns them."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeAlias

import attrs

from fossilshare.model.errors import InputError
from fossilshare.model.measurement import Measurement
from fossilshare.model.units import Quantity

Given: TypeAlias = "Measurement | Quantity | str"
"""A value as a caller may give it: `"52.1 ± 0.4 % dry"`, a pint quantity or a `Measurement`."""


class _Frozen(Mapping[str, Measurement]):
    """Read-only and hashable like a tuple, and unlike a mapping proxy it can be pickled."""

    def __init__(self, values: dict[str, Measurement]) -> None:
        self._values = values

    def __getitem__(self, name: str) -> Measurement:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return repr({name: str(value) for name, value in self._values.items()})


def _measurement(name: str, given: Given) -> Measurement:
    try:
        if isinstance(given, Measurement):
            return given
        if isinstance(given, str):
            return Measurement.parse(given)
        if hasattr(given, "m_as"):
            return Measurement.from_quantity(given)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    raise InputError(f"{name}: {given!r} has no unit: write it as text, such as '52.1 % dry', or as a pint quantity")


def measurements(values: Mapping[str, Given]) -> Mapping[str, Measurement]:
    """Named values in any accepted form, as a read-only mapping of measurements."""
    return _Frozen({name: _measurement(name, given) for name, given in values.items()})


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


@attrs.frozen
class Fuel:
    """What holds for every sample of one fuel, such as its end members."""

    name: str
    inputs: Mapping[str, Measurement] = attrs.field(factory=dict, converter=measurements)
    material: str = attrs.field(default="", kw_only=True)
    """The kind of fuel, such as `sewage sludge`, for samples that do not name their own."""
    preset: str = attrs.field(default="", kw_only=True)
    """The name of a plugin's fuel that supplies the inputs not given here."""
    method: str = attrs.field(default="", kw_only=True)
    """The method whose result a report uses for this fuel."""
    category: str = attrs.field(default="", kw_only=True)
    """Its class under the EU monitoring rules, which sets the frequency of analyses."""
    zero_rated: bool | None = attrs.field(default=None, kw_only=True)
    """Whether its biomass meets the sustainability criteria; None if nobody has said."""
    aliases: tuple[str, ...] = attrs.field(default=(), converter=_names, kw_only=True)
    """Other names that files use for it."""
    source: str = attrs.field(default="", kw_only=True)
    """Where its inputs come from."""


@attrs.frozen
class Sample:
    """One analysed portion of a fuel. Samples with the same id are replicates."""

    id: str = attrs.field(converter=str)
    inputs: Mapping[str, Measurement] = attrs.field(converter=measurements)
    fuel: Fuel | str = attrs.field(default="", kw_only=True)
    """A fuel, or the name of one of the facility's fuels or of a preset."""
    material: str = attrs.field(default="", kw_only=True)
    date: datetime.date | None = attrs.field(default=None, kw_only=True)


def _fuels(fuels: Iterable[Fuel]) -> tuple[Fuel, ...]:
    return tuple(fuels)


@attrs.frozen
class Facility:
    """A plant or laboratory: what a site file holds."""

    name: str = ""
    inputs: Mapping[str, Measurement] = attrs.field(factory=dict, converter=measurements)
    fuels: tuple[Fuel, ...] = attrs.field(default=(), converter=_fuels)
    columns: Mapping[str, str] = attrs.field(factory=dict, kw_only=True, hash=False)
    """A header in the lab's files, and what it means: `{"Kohlenstoff": "C [% dry]"}`."""
    aliases: Mapping[str, str] = attrs.field(factory=dict, kw_only=True, hash=False)
    """The lab's word for an input, and the input's name; unit and basis still come from the header."""
    disabled: tuple[str, ...] = attrs.field(default=(), converter=_names, kw_only=True)
    """Ids of methods or plugins that are not to run."""
