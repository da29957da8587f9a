"""The balances of a furnace. They follow from the conservation of atoms and energy, for complete combustion.

Masses are in t, gas in Nm3 (dry), amounts of substance in kmol, heat in GJ, and shares are fractions.
"""

from __future__ import annotations

from typing import NamedTuple

from fossilshare import EVAPORATION_HEAT, HYDROGEN_IN_WATER, MOLAR_MASS, MOLAR_VOLUME, Array


class Gas(NamedTuple):
    """Volume fractions in a dry gas."""

    oxygen: Array
    carbon_dioxide: Array

    @property
    def inert(self) -> Array:
        """Nitrogen and argon."""
        return 1 - self.oxygen - self.carbon_dioxide


def air_per_flue_gas(flue: Gas, air: Gas) -> Array:
    """The inert gases pass through unchanged."""
    return flue.inert / air.inert


def carbon_burned(volume: Array, flue: Gas, air: Gas) -> Array:
    """kmol: the CO2 that leaves, less what the air brought."""
    return volume / MOLAR_VOLUME * (flue.carbon_dioxide - air_per_flue_gas(flue, air) * air.carbon_dioxide)


def oxygen_consumed(volume: Array, flue: Gas, air: Gas) -> Array:
    """kmol: the O2 that the air brought, less what leaves."""
    return volume / MOLAR_VOLUME * (air_per_flue_gas(flue, air) * air.oxygen - flue.oxygen)


def oxygen_feigned_by_nitrogen(nitrogen: Array, air: Gas) -> Array:
    """kmol/t. The fuel's nitrogen leaves as N2, which `air_per_flue_gas` takes for air whose oxygen is gone."""
    return 1000 * nitrogen / (2 * MOLAR_MASS["N"]) * air.oxygen / air.inert


def carbon_amount(carbon: Array) -> Array:
    """kmol, from t; or kmol/t, from t/t."""
    return 1000 * carbon / MOLAR_MASS["C"]


def carbon_mass(amount: Array) -> Array:
    """t, from kmol."""
    return amount * MOLAR_MASS["C"] / 1000


def heat_released(steam: Array, enthalpy_rise: Array, efficiency: Array) -> Array:
    """GJ of net calorific value, from the steam and its enthalpy rise in kJ/kg."""
    return steam * enthalpy_rise / 1000 / efficiency


def latent_heat(hydrogen: Array) -> Array:
    """GJ/t: gross less net calorific value of dry matter with this share of hydrogen."""
    return EVAPORATION_HEAT * hydrogen / HYDROGEN_IN_WATER


def co2_without_excess_air(carbon: Array, oxygen: Array, air: Gas) -> Array:
    """The CO2 fraction that the dry flue gas would have at 0 % O2, from the kmol burned and consumed."""
    dioxide = carbon + oxygen * air.carbon_dioxide / air.oxygen
    return dioxide / (dioxide + oxygen * air.inert / air.oxygen)
