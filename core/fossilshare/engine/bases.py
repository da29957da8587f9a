"""Changing basis. `dry_fraction` is the dry matter in a kilogram on some basis; `water` is in kg/kg."""

from fossilshare.engine.uncertain import Uncertain
from fossilshare.model.constants import EVAPORATION_HEAT


def dry_fraction_with_water(water: Uncertain) -> Uncertain:
    """As received or air dried."""
    return 1 - water


def dry_fraction_without_ash(ash: Uncertain) -> Uncertain:
    """Dry and ash-free, from the ash in kg per kg of dry matter. It exceeds 1."""
    return 1 / (1 - ash)


def water_per_wet_mass(water_per_dry: Uncertain) -> Uncertain:
    return water_per_dry / (1 + water_per_dry)


def water_per_dry_mass(water: Uncertain) -> Uncertain:
    return water / (1 - water)


def evaporation_loss(water: Uncertain) -> Uncertain:
    """MJ/kg that a net calorific value loses to the fuel's own water."""
    return EVAPORATION_HEAT * water
