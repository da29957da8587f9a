"""Which rows are shutdowns, which cannot be evaluated, and which pass the plausibility tests."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fossilshare import Array, Flag, Values
from fossilshare.toolkit import COVERAGE_FACTOR
from fossilshare_balance import equations, readings, steam
from fossilshare_balance.inputs import ANALYSERS, AUXILIARY_FUELS, STEAM_STATE, calibration_error
from fossilshare_balance.readings import RISE, Readings

SHUTDOWN = "shutdown: no waste is burning"
NO_FEED = "no waste was fed while the fire burned on"
ASSUMED_CALIBRATION = "the gas analysers' calibration errors are our assumption"


class Range(NamedTuple):
    """A plausibility test."""

    output: str
    label: str
    unit: str
    low: float
    high: float

    def miss(self, side: str) -> str:
        """The words for a value `below` or `above` it."""
        return f"{self.label} {side} {self.low if side == 'below' else self.high:g} {self.unit}"


# From a secondary account of ISO 18466; not checked against the standard.
RANGES = (
    Range("heat_per_oxygen", "heat per O2", "kJ/mol", 360, 400),
    Range("heat_per_carbon", "heat per carbon", "kJ/g", 33, 44),
    Range("co2_at_zero_oxygen", "CO2 at 0 % O2", "% vol", 16, 19),
)

_DISAGREE, _OVERFED = "the balances disagree (χ²)", "more burned than was fed"
_MISSES = (*(test.miss(side) for test in RANGES for side in ("below", "above")), _DISAGREE, _OVERFED)
MARGINAL = frozenset(f"marginal: {miss}" for miss in _MISSES)
"""The kinds of note that say that a test was narrowly missed."""

# The limits below are our choices.
_POOR_FIT = 0.01
_NO_FIT = 0.001
_LEAST_CO2 = 1.0  # % vol; a waste fire gives about ten times as much
_LEAST_STEAM = 0.3  # t per t of waste; likewise
_LEAST_WATER = -25.0  # %; a crane's hourly weighings can be this far from what the grate burns in that hour
_LEAST_EFFICIENCY = 10.0  # %
_NOTABLE_AUXILIARY = 0.01


def indicators(values: Readings) -> Array:
    """What `RANGES` test, for the waste alone and before any reconciliation."""
    carbon, oxygen, heat = readings.of_waste(values)
    undiluted = equations.co2_without_excess_air(carbon, oxygen, readings.air_of(values))
    return np.array([1000 * heat / oxygen, heat / equations.carbon_mass(carbon), 100 * undiluted])


def _operation_flags(x: Values, y: Mapping[str, Array]) -> Iterator[Flag]:
    no_fire = (x["flue gas CO2"] < _LEAST_CO2) | (x["flue gas volume"] <= 0)
    no_steam = x["steam"] <= _LEAST_STEAM * x["mass"]
    stack_carbon = y["carbon burned"] + y["auxiliary carbon"]
    waste_burns = ~no_fire & ~no_steam & (y["carbon burned"] > stack_carbon / 2)
    yield Flag((x["mass"] == 0) & waste_burns, "failed", NO_FEED)
    yield Flag((x["mass"] == 0) | (no_fire & no_steam), "skipped", SHUTDOWN)
    yield Flag(no_fire, "failed", "steam is raised, but the flue gas shows no fire: check its CO2 and volume")
    yield Flag(no_steam, "failed", "the flue gas shows a fire, but there is almost no steam: check steam and mass")
    too_low = f"the boiler efficiency is below {_LEAST_EFFICIENCY:g} %: is it a fraction in a percent column?"
    yield Flag(x["boiler efficiency"] < _LEAST_EFFICIENCY, "failed", too_low)


def _steam_flags(x: Values) -> Iterator[Flag]:
    if x.has(RISE):
        yield Flag(x[RISE] <= 0, "failed", "the steam enthalpy rise is not positive")
        return
    pressure, temperature, feed_temperature = (x[key] for key in STEAM_STATE)
    feed_pressure = readings.feed_water_pressure(x)
    yield Flag(
        np.isnan(steam.steam_enthalpy(pressure, temperature)),
        "failed",
        lambda row: (
            f"there is no steam at {pressure[row]:g} bar and {temperature[row]:g} °C: check both and their units"
        ),
        kind="no steam",
    )
    yield Flag(
        np.isnan(steam.water_enthalpy(feed_pressure, feed_temperature)),
        "failed",
        lambda row: f"feed water is not liquid at {feed_pressure[row]:g} bar and {feed_temperature[row]:g} °C",
        kind="no liquid feed water",
    )


def _graded(missed: NDArray[np.bool_], far: NDArray[np.bool_], text: str) -> Iterator[Flag]:
    yield Flag(far, "invalid", f"implausible: {text}")
    yield Flag(missed & ~far, "warning", f"marginal: {text}")


def _test_flags(x: Values, y: Mapping[str, Array]) -> Iterator[Flag]:
    """A miss within the meters' own 95 % interval is marginal; only a wider one discards the row."""
    margins = COVERAGE_FACTOR * np.linalg.norm(readings.meter_errors(x, indicators, y["enthalpy rise"]), axis=0)
    for test, margin in zip(RANGES, margins, strict=True):
        for side, excess in (("below", test.low - y[test.output]), ("above", y[test.output] - test.high)):
            yield from _graded(excess > 0, excess > margin, test.miss(side))
    probability, water = y["chi_square_probability"], y["water_mass_ar"]
    yield from _graded(probability < _POOR_FIT, ~(probability >= _NO_FIT), _DISAGREE)
    yield from _graded(water < 0, water < _LEAST_WATER, _OVERFED)


def review(x: Values, y: Mapping[str, Array]) -> Iterator[Flag]:
    """The first flag that skips or fails a row decides."""
    yield from _operation_flags(x, y)
    yield from _steam_flags(x)
    for step in ("carbon burned", "oxygen consumed", "heat released"):
        yield Flag(y[step] <= 0, "failed", f"no {step} is left for the waste: check the meters and auxiliary fuel")
    yield from _test_flags(x, y)
    yield Flag(any(x.is_default(calibration_error(each)) for each in ANALYSERS), "note", ASSUMED_CALIBRATION)
    yield Flag(not any(map(x.has, AUXILIARY_FUELS)), "note", "no auxiliary fuel is given, so none is taken off")
    fired = y["auxiliary carbon"] > _NOTABLE_AUXILIARY * y["carbon burned"]
    yield Flag(fired, "note", "without the auxiliary fuel, whose CO2 a 14C sample from the stack includes")
    yield Flag(fired, "reads low", "likely cause: balance leaves out the auxiliary fuel, and the stack's 14C does not")
    yield Flag(True, "reads low", "balance reads low if either gas analyser reads high, and with PET or carbonates")
    yield Flag(True, "reads high", "balance reads high if either gas analyser reads low, and with fats or aluminium")
