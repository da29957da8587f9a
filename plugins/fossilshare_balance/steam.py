"""Water and steam by IAPWS-IF97. Pressures are in bar (absolute), temperatures in °C, enthalpies in kJ/kg."""

from __future__ import annotations

import numpy as np

from fossilshare import Array

# K (our choice). A thermometer in saturated steam reads below the boiling point half of the time.
_STILL_SATURATED = 5.0
# The library returns its error codes as numbers, all below this.
_ERROR_CODES = -1000.0
_DRY = 1.0


def _if97(function: str, pressure: Array, second: Array | float) -> Array:
    """NaN outside the formulation's range."""
    import seuif97

    columns = (each.tolist() for each in np.broadcast_arrays(pressure / 10, second))
    found = np.fromiter(map(getattr(seuif97, function), *columns), np.float64)
    return np.where(found > _ERROR_CODES, found, np.nan)


def steam_enthalpy(pressure: Array, temperature: Array) -> Array:
    """Of superheated or dry saturated steam; NaN for liquid water."""
    boiling = _if97("px2t", pressure, _DRY)
    enthalpy = np.where(temperature <= boiling, _if97("px2h", pressure, _DRY), _if97("pt2h", pressure, temperature))
    return np.where(temperature < boiling - _STILL_SATURATED, np.nan, enthalpy)


def water_enthalpy(pressure: Array, temperature: Array) -> Array:
    """Of liquid water; NaN for steam."""
    return np.where(temperature >= _if97("px2t", pressure, _DRY), np.nan, _if97("pt2h", pressure, temperature))
