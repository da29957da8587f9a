"""Unit conversion, and pint quantities in and out. Each factor is worked out once; arithmetic runs on bare arrays."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any, TypeAlias

from fossilshare.model.errors import InputError
from fossilshare.model.units.sizes import definitions, size_of
from fossilshare.model.units.spellings import AMBIGUOUS_UNITS, pint_expression, symbols_by_pint_name, unit_symbol

if TYPE_CHECKING:
    import pint

Quantity: TypeAlias = "pint.Quantity[Any]"

# Tried in this order on a quantity from someone else's registry, whose unit names need not be ours.
_STOCK_UNITS = {
    "1": "dimensionless",
    "MJ/kg": "MJ/kg",
    "kg": "kg",
    "t/d": "tonne/day",
    "MJ": "MJ",
    "MW": "MW",
    "t/TJ": "tonne/TJ",
    "bar": "bar",
    "K": "kelvin",
    "h": "hour",
}
_OTHER_SIZE_ELSEWHERE = ("calorie", "british_thermal_unit", "million_btu")


@functools.cache
def _registry() -> pint.UnitRegistry[Any]:
    import pint

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry(definitions())
    # Pint would unpickle a quantity into its stock registry, where kt is a knot and pMC is unknown.
    registry.Quantity.__reduce__ = lambda self: (_unpickled, (self.magnitude, f"{self.units:D}"))  # type: ignore
    return registry


def _unpickled(magnitude: Any, unit: str) -> Quantity:
    return _registry().Quantity(magnitude, unit)


def _expression(unit: str) -> str | None:
    return pint_expression(unit_symbol(unit) or unit)


def unknown_unit(unit: str) -> InputError:
    """The error for a unit that is not in our list."""
    if choices := AMBIGUOUS_UNITS.get(unit.casefold().split("/")[0].strip()):
        return InputError(f"the unit '{unit}' is ambiguous: write {choices}")
    return InputError(f"unknown unit '{unit}': write one such as %, g/kg, MJ/kg, t, t/d, Nm3 or pMC")


def quantity(value: float, unit: str) -> Quantity:
    """A pint quantity in one of fossilshare's units, such as `quantity(60, "pMC")`."""
    if (known := _expression(unit)) is None:
        raise unknown_unit(unit)
    if hasattr(value, "m_as"):
        raise InputError(f"{value} is a quantity already")
    return _registry().Quantity(float(value), known)


def quantity_in(registry: pint.UnitRegistry[Any], value: float, unit: str) -> Quantity:
    """A quantity of someone else's registry, in the same unit if that has the same size there."""
    ours = quantity(value, unit)
    expression = _expression(unit) or "dimensionless"
    if any(name in expression for name in _OTHER_SIZE_ELSEWHERE):
        expression = next(stock for symbol, stock in _STOCK_UNITS.items() if conversion(unit, symbol))
    try:
        return registry.Quantity(ours.m_as(expression), expression)
    except AttributeError:
        raise InputError(f"your registry has no unit for {unit}: define {expression} in it") from None


def value_and_symbol(given: Quantity) -> tuple[float, str]:
    """Take apart a pint quantity from any registry."""
    if getattr(given.magnitude, "ndim", 0):
        raise InputError("a quantity must hold one number: make a Sample for each")
    symbols = symbols_by_pint_name() | {"metric_ton": "t", "megagram": "t", "kilometric_ton": "kt", "gigagram": "kt"}
    # The stock calorie and Btu differ from ours, so those go through the owner's own conversion.
    if not isinstance(given, _registry().Quantity):
        symbols = {name: symbol for name, symbol in symbols.items() if symbol not in ("cal", "kcal", "Btu")}
    names = f"{given.units:D}".split(" / ")
    if len(names) <= 2 and all(name in symbols for name in names):
        return float(given.magnitude), "/".join(symbols[name] for name in names)
    for symbol, stock in _STOCK_UNITS.items():
        try:
            return float(given.m_as(stock)), symbol
        except (TypeError, AttributeError):
            continue
    raise unknown_unit(str(given.units))


@functools.cache
def conversion(unit: str, wanted: str) -> tuple[float, float] | None:
    """Scale and offset that take `unit` to `wanted`, or None if they measure different things.

    A unit that we do not know, such as a plugin's `counts`, converts only to itself.
    """
    if unit == wanted or (unit, wanted) == ("%", "% vol"):
        return 1.0, 0.0
    source, target = (size_of(text) if (text := _expression(each)) else None for each in (unit, wanted))
    if source is None or target is None or source.dimensions != target.dimensions:
        return None
    # Twelve digits drop the rounding noise of the chain of factors, so that 100 % is exactly 1.
    return float(f"{source.scale / target.scale:.12g}"), (source.offset - target.offset) / target.scale


def split_rate(unit: str) -> tuple[str, str]:
    """`t/d` as (`t`, `d`); a unit that is no rate has the period ``""``."""
    if unit in ("kW", "MW"):
        return f"{unit}h", "h"
    amount, _, period = unit.rpartition("/")
    return (amount, period) if amount and conversion(period, "h") else (unit, "")
