"""Water and steam by IAPWS-IF97. Pressures are in bar (absolute), temperatures in °C, enthalpies in kJ/kg."""

from __future__ import annotations

import numpy as np

from fossilshare import Array
from fossilshare_balance import if97

# K (our choice). A thermometer in saturated steam reads below the boiling point half of the time.
_STILL_SATURATED = 5.0
_ZERO_CELSIUS = 273.15


def steam_enthalpy(pressure: Array, temperature: Array) -> Array:
    """The enthalpy of superheated or dry saturated steam; NaN for liquid water."""
    boiling, kelvin = if97.boiling_point(pressure / 10), temperature + _ZERO_CELSIUS
    enthalpy = if97.vapour_enthalpy(pressure / 10, np.where(kelvin < boiling, boiling, kelvin))
    return np.where(kelvin < boiling - _STILL_SATURATED, np.nan, enthalpy)


def water_enthalpy(pressure: Array, temperature: Array) -> Array:
    """The enthalpy of liquid water; NaN for steam."""
    boiling, kelvin = if97.boiling_point(pressure / 10), temperature + _ZERO_CELSIUS
    return np.where(kelvin >= boiling, np.nan, if97.liquid_enthalpy(pressure / 10, kelvin))
