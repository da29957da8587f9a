"""From the declared inputs to the three balances: what the meters show, and what each end member gives."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from fossilshare import Array, Values
from fossilshare.toolkit import EVAPORATION_HEAT, oxygen_demand
from fossilshare_balance import equations, steam
from fossilshare_balance.equations import Gas
from fossilshare_balance.inputs import (
    ANALYSERS,
    AUXILIARY_FUELS,
    ELEMENTS,
    OXYGEN_ERROR,
    STEAM_STATE,
    calibration_error,
)
from fossilshare_balance.reconciliation import HEAT, Estimate

Readings: TypeAlias = Mapping[str, Array]

RISE = "steam enthalpy rise"
_PROPORTIONAL = ("mass", "residues", "flue gas volume", "steam", "boiler efficiency")
_AIR = ("air O2", "air CO2")
# To t and GJ from the unit of the fuel's amount times that of its properties.
_AUXILIARY_SCALE = {"auxiliary oil": (1e-3, 1.0), "auxiliary gas": (1e-3, 1e-3)}


def feed_water_pressure(x: Values) -> Array:
    return x["feed water pressure" if x.has("feed water pressure") else "steam pressure"]


def _enthalpy_rise(x: Values) -> Array:
    if x.has(RISE):
        return x[RISE]
    state = (*STEAM_STATE, "feed water pressure")
    # The steam tables are the slowest part, and most shifts leave the steam's state alone.
    if x.start and all(np.array_equal(x[key], x.central[key]) for key in state if x.has(key)):
        return x.start["enthalpy rise"]
    live = steam.steam_enthalpy(x["steam pressure"], x["steam temperature"])
    return live - steam.water_enthalpy(feed_water_pressure(x), x["feed water temperature"])


def _plain_keys(x: Values) -> list[str]:
    burned = [fuel for fuel in AUXILIARY_FUELS if x.has(fuel)]
    return [OXYGEN_ERROR, *burned, *(f"{fuel} {name}" for fuel in burned for name in ("C", "H", "NCV"))]


def corrected(x: Values, rise: Array | None = None) -> dict[str, Array]:
    """The plant's readings, less the calibration errors of its meters."""
    found = {key: x[key] for key in (*_AIR, *_plain_keys(x))}
    found |= {key: x[key] - x[calibration_error(key)] for key in ANALYSERS}
    found |= {key: x[key] / (1 + x[calibration_error(key)] / 100) for key in _PROPORTIONAL}
    if not x.has("residues"):
        found["residues"] = x["residue share"] / 100 * found["mass"] / (1 + x[calibration_error("residues")] / 100)
    return found | {RISE: _enthalpy_rise(x) if rise is None else rise}


def _spreads(x: Values, readings: Readings) -> dict[str, Array]:
    """A reading's own error and its meter's. Those of the air and the steam's state are too small to weigh."""
    own = {key: x.uncertainty(key) for key in (*_PROPORTIONAL, *ANALYSERS)}
    if not x.has("residues"):
        own["residues"] = x.uncertainty("residue share") / 100 * readings["mass"]
    scales = {key: readings[key] / 100 for key in _PROPORTIONAL} | dict.fromkeys(ANALYSERS, 1.0)
    found = {key: np.hypot(own[key], scale * x.uncertainty(calibration_error(key))) for key, scale in scales.items()}
    return found | {key: x.uncertainty(key) for key in (*_plain_keys(x), *([RISE] if x.has(RISE) else []))}


def air_of(readings: Readings) -> Gas:
    return Gas(readings["air O2"] / 100, readings["air CO2"] / 100)


def auxiliary(readings: Readings) -> Array:
    """kmol of carbon, kmol of oxygen and GJ that the auxiliary fuels account for."""
    total = np.zeros((3, 1))
    for fuel, (to_tonnes, to_gigajoules) in _AUXILIARY_SCALE.items():
        if fuel in readings:
            carbon, hydrogen = (readings[fuel] * readings[f"{fuel} {element}"] * to_tonnes for element in "CH")
            heat = readings[fuel] * readings[f"{fuel} NCV"] * to_gigajoules
            none = np.zeros(1)
            total = total + np.array(
                [equations.carbon_amount(carbon), oxygen_demand(carbon, hydrogen, none, none), heat]
            )
    return total


def of_waste(readings: Readings) -> Array:
    """kmol of carbon burned, kmol of oxygen consumed and GJ released, without the auxiliary fuels."""
    volume, flue, air = readings["flue gas volume"], Gas(*(readings[key] / 100 for key in ANALYSERS)), air_of(readings)
    carbon = equations.carbon_burned(volume, flue, air)
    oxygen = equations.oxygen_consumed(volume, flue, air) / (1 + readings[OXYGEN_ERROR] / 100)
    heat = equations.heat_released(readings["steam"], readings[RISE], readings["boiler efficiency"] / 100)
    return np.array([carbon, oxygen, heat]) - auxiliary(readings)


def observed(readings: Readings) -> Array:
    """The left-hand sides. The mass and ash balances make the water m - R - B - F, whose known part moves here."""
    sides = of_waste(readings)
    sides[HEAT] += EVAPORATION_HEAT * (readings["mass"] - readings["residues"])
    return sides


def errors(function: Callable[[Readings], Array], values: Readings, spreads: Readings) -> Array:
    """How far one standard uncertainty of each value moves a function; the first axis runs over the values."""
    centre = function(values)
    moves = (function({**values, key: values[key] + spread}) - centre for key, spread in spreads.items())
    return np.array(np.broadcast_arrays(*moves))


def meter_errors(x: Values, function: Callable[[Readings], Array], rise: Array) -> Array:
    """`errors` for the plant's readings as measured."""
    readings = corrected(x.central, rise)
    return errors(function, readings, _spreads(x, readings))


def _covariance(moves: Array) -> Array:
    return np.asarray(np.einsum("kin,kjn->ijn", moves, moves))


def plant(x: Values, readings: Readings) -> Estimate:
    """What the meters show."""
    rise = x.start["enthalpy rise"] if x.start else _enthalpy_rise(x.central)
    return Estimate(observed(readings), _covariance(meter_errors(x, observed, rise)))


def _heat_source(x: Values, kind: str) -> str:
    """The generic calorific value would not fit a composition of the user's own, so it is never used."""
    if x.has(f"{kind} NCV"):
        return "NCV"
    return "heat per oxygen" if x.is_default(f"{kind} HHV") else "HHV"


def _per_tonne(matter: Readings) -> Array:
    carbon, hydrogen, oxygen, nitrogen, sulfur = (matter[element] / 1000 for element in ELEMENTS)
    demand = oxygen_demand(carbon, hydrogen, oxygen, sulfur)
    if (net := matter.get("NCV")) is None:
        gross = matter["HHV"] if "HHV" in matter else demand * matter["heat per oxygen"] / 1000
        net = gross - equations.latent_heat(hydrogen)
    seen = demand + equations.oxygen_feigned_by_nitrogen(nitrogen, air_of(matter))
    return np.array(np.broadcast_arrays(equations.carbon_amount(carbon), seen, net + EVAPORATION_HEAT))


def _once_if_shared(values: Array) -> Array:
    """End members are mostly the same for all rows, and one row's arithmetic then serves a year's."""
    return values[:1] if (values == values[0]).all() else values


def end_member(x: Values, kind: str) -> Estimate:
    """What a tonne gives: kmol of carbon and oxygen, and GJ, with the heat that a tonne less of water saves."""
    keys = {name: f"{kind} {name}" for name in (*ELEMENTS, _heat_source(x, kind))} | {key: key for key in _AIR}
    given, central, spreads = (
        {name: _once_if_shared(read(key)) for name, key in keys.items()}
        for read in (x.__getitem__, x.central.__getitem__, x.uncertainty)
    )
    return Estimate(_per_tonne(given), _covariance(errors(_per_tonne, central, spreads)))
