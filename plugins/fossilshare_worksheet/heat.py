"""Calorific values in MJ/kg, for numbers or arrays.

Contents are in % of the dry mass, and moisture in kg/kg as received.
"""

from fossilshare import Array
from fossilshare.toolkit import EVAPORATION_HEAT

MJ_PER_KCAL = 4.184e-3
"""The thermochemical calorie, which Kim et al. 2013 use."""


def dulong(carbon: Array, hydrogen: Array, oxygen: Array, sulfur: Array) -> Array:
    """The gross calorific value of the dry fuel by Dulong's formula (Kim et al. 2013, Eq. 1).

    >>> round(dulong(50, 6, 40, 1), 2)
    18.47
    """
    return (81 * carbon + 340 * (hydrogen - oxygen / 8) + 25 * sulfur) * MJ_PER_KCAL


def boie(carbon: Array, hydrogen: Array, oxygen: Array, nitrogen: Array, sulfur: Array) -> Array:
    """The gross calorific value of the dry fuel by Boie's formula (from a secondary account of Perry's handbook).

    >>> round(boie(50, 6, 40, 1, 1), 2)
    20.02
    """
    return 0.3473 * carbon + 1.151 * hydrogen + 0.029 * nitrogen + 0.042 * sulfur - 0.108 * oxygen


def channiwala_parikh(
    carbon: Array, hydrogen: Array, oxygen: Array, nitrogen: Array, sulfur: Array, ash: Array
) -> Array:
    """The gross calorific value of the dry fuel by Channiwala and Parikh 2002 (from a secondary account).

    >>> round(channiwala_parikh(50, 6, 40, 1, 1, 2), 2)
    20.43
    """
    return 0.3491 * carbon + 1.1783 * hydrogen + 0.1005 * sulfur - 0.1034 * oxygen - 0.0151 * nitrogen - 0.0211 * ash


def gross_less_net(hydrogen: Array, oxygen_and_nitrogen: Array, moisture: Array) -> Array:
    """By how much the net value at constant pressure lies below the gross one at constant volume, as received.

    It agrees with IPCC 2006, Vol. 2, Box 1.1.

    >>> round(gross_less_net(6, 41, 0.2), 3)
    1.533
    """
    return (0.2122 * hydrogen + 0.0008 * oxygen_and_nitrogen) * (1 - moisture) + EVAPORATION_HEAT * moisture


def gross_less_net_of_kim(hydrogen: Array, moisture: Array) -> Array:
    """By how much the net value lies below the gross one, as received (Kim et al. 2013, Eq. 2).

    >>> round(gross_less_net_of_kim(6, 0.2), 3)
    1.587
    """
    return 600 * (9 * hydrogen / 100 * (1 - moisture) + moisture) * MJ_PER_KCAL
