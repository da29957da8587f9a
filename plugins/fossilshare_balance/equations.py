"""The balances of a furnace. They follow from the conservation of atoms and energy, for complete combustion.

Masses are in t, gas in Nm3 (dry), amounts of substance in kmol, heat in GJ, and shares are fractions.
"""

from __future__ import annotations

from typing import NamedTuple

from fossilshare import Array
from fossilshare.toolkit import EVAPORATION_HEAT, HYDROGEN_IN_WATER, MOLAR_MASS, MOLAR_VOLUME


class Gas(NamedTuple):
    """Volume fractions in a dry gas."""

    oxygen: Array
    carbon_dioxide: Array

    @property
    def inert(self) -> Array:
        """Nitrogen and argon."""
        return 1 - self.oxygen - self.carbon_dioxide


def air_per_flue_gas(flue: Gas, air: Gas) -> Array:
    """The Nm3 of dry air for each Nm3 of dry flue gas. The inert gases pass through unchanged.

    >>> print(f"{air_per_flue_gas(Gas(0.09, 0.10), Gas(0.21, 0.0)):.4f}")
    1.0253
    """
    return flue.inert / air.inert


def carbon_burned(volume: Array, flue: Gas, air: Gas) -> Array:
    """The kmol of carbon burned, from Nm3 of flue gas: the CO2 that leaves, less what the air brought.

    >>> print(f"{carbon_burned(22_414, Gas(0.09, 0.10), Gas(0.21, 0.0)):.1f}")
    100.0
    """
    return volume / MOLAR_VOLUME * (flue.carbon_dioxide - air_per_flue_gas(flue, air) * air.carbon_dioxide)


def oxygen_consumed(volume: Array, flue: Gas, air: Gas) -> Array:
    """The kmol of O2 consumed, from Nm3 of flue gas: the O2 that the air brought, less what leaves.

    >>> print(f"{oxygen_consumed(22_414, Gas(0.09, 0.10), Gas(0.21, 0.0)):.1f}")
    125.3
    """
    return volume / MOLAR_VOLUME * (air_per_flue_gas(flue, air) * air.oxygen - flue.oxygen)


def oxygen_feigned_by_nitrogen(nitrogen: Array, air: Gas) -> Array:
    """The kmol of O2 that a tonne of fuel seems to consume for its nitrogen, in t/t.

    That leaves as N2, which `air_per_flue_gas` takes for air whose oxygen is gone.

    >>> print(f"{oxygen_feigned_by_nitrogen(0.028014, Gas(0.2, 0.0)):.2f}")
    0.25
    """
    return 1000 * nitrogen / (2 * MOLAR_MASS["N"]) * air.oxygen / air.inert


def carbon_amount(carbon: Array) -> Array:
    """Carbon in kmol, from t; or in kmol/t, from t/t."""
    return 1000 * carbon / MOLAR_MASS["C"]


def carbon_mass(amount: Array) -> Array:
    """Carbon in t, from kmol."""
    return amount * MOLAR_MASS["C"] / 1000


def heat_released(steam: Array, enthalpy_rise: Array, efficiency: Array) -> Array:
    """The GJ of net calorific value fired, from t of steam, its enthalpy rise in kJ/kg and the boiler's efficiency.

    >>> heat_released(64, 2500, 0.8)
    200.0
    """
    return steam * enthalpy_rise / 1000 / efficiency


def latent_heat(hydrogen: Array) -> Array:
    """The gross less the net calorific value in GJ/t, of dry matter with this share of hydrogen.

    >>> print(f"{latent_heat(0.1):.2f}")
    2.18
    """
    return EVAPORATION_HEAT * hydrogen / HYDROGEN_IN_WATER


def co2_without_excess_air(carbon: Array, oxygen: Array, air: Gas) -> Array:
    """The CO2 fraction that the dry flue gas would have at 0 % O2, from the kmol burned and consumed.

    >>> print(f"{co2_without_excess_air(1, 1, Gas(0.21, 0.0)):.2f}")
    0.21
    """
    dioxide = carbon + oxygen * air.carbon_dioxide / air.oxygen
    return dioxide / (dioxide + oxygen * air.inert / air.oxygen)
