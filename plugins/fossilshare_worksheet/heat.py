"""Calorific values in MJ/kg. Contents are in % of the dry mass, and moisture in kg/kg as received."""

from fossilshare import EVAPORATION_HEAT, Array

MJ_PER_KCAL = 4.184e-3
"""The thermochemical calorie, which Kim et al. 2013 use."""


def dulong(carbon: Array, hydrogen: Array, oxygen: Array, sulfur: Array) -> Array:
    """Gross, dry: Kim et al. 2013, Eq. 1."""
    return (81 * carbon + 340 * (hydrogen - oxygen / 8) + 25 * sulfur) * MJ_PER_KCAL


def boie(carbon: Array, hydrogen: Array, oxygen: Array, nitrogen: Array, sulfur: Array) -> Array:
    """Gross, dry: Boie's formula, from a secondary account of Perry's handbook."""
    return 0.3473 * carbon + 1.151 * hydrogen + 0.029 * nitrogen + 0.042 * sulfur - 0.108 * oxygen


def channiwala_parikh(
    carbon: Array, hydrogen: Array, oxygen: Array, nitrogen: Array, sulfur: Array, ash: Array
) -> Array:
    """Gross, dry: Channiwala and Parikh 2002, from a secondary account."""
    return 0.3491 * carbon + 1.1783 * hydrogen + 0.1005 * sulfur - 0.1034 * oxygen - 0.0151 * nitrogen - 0.0211 * ash


def gross_less_net(hydrogen: Array, oxygen_and_nitrogen: Array, moisture: Array) -> Array:
    """As received, from constant volume to constant pressure. It agrees with IPCC 2006, Vol. 2, Box 1.1."""
    return (0.2122 * hydrogen + 0.0008 * oxygen_and_nitrogen) * (1 - moisture) + EVAPORATION_HEAT * moisture


def gross_less_net_of_kim(hydrogen: Array, moisture: Array) -> Array:
    """As received: Kim et al. 2013, Eq. 2."""
    return 600 * (9 * hydrogen / 100 * (1 - moisture) + moisture) * MJ_PER_KCAL
