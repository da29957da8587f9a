"""The CO2 that leaves a stack, and the part of it that came in with the combustion air.

They follow from the ideal gas law and from balances of CO2 and 14C. Shares are fractions.
"""

from fossilshare import Array
from fossilshare.toolkit import MOLAR_MASS, MOLAR_VOLUME

CO2_DENSITY = (MOLAR_MASS["C"] + 2 * MOLAR_MASS["O"]) / MOLAR_VOLUME
"""kg/Nm3, of an ideal gas."""


def co2_in_flue_gas(volume: Array, concentration: Array) -> Array:
    """The CO2 in t, from Nm3 of dry flue gas and its CO2 in % by volume.

    >>> print(f"{co2_in_flue_gas(100_000, 10):.2f}")
    19.63
    """
    return volume * concentration / 100 * CO2_DENSITY / 1000


def air_share(concentration: Array, in_air: Array) -> Array:
    """The fraction of the flue gas's CO2 that the air brought, from the CO2 of both in % by volume.

    A Nm3 of dry flue gas takes a Nm3 of air, to within a few percent.

    >>> air_share(10, 0.04)
    0.004
    """
    return in_air / concentration


def fossil_share(pmc: Array, reference: Array) -> Array:
    """The fraction of some CO2 that is as good as fossil, from its 14C and that of the biomass, both in pMC.

    >>> fossil_share(63, 105)
    0.4
    """
    return 1 - pmc / reference


def fossil_share_of_fuels(of_flue_gas: Array, of_air: Array, from_air: Array) -> Array:
    """The fossil fraction of the CO2 that was made in the furnace.

    It takes the fossil fractions of the flue gas's and of the air's CO2, and the `air_share`.

    >>> print(f"{fossil_share_of_fuels(0.4, 0.05, 0.004):.4f}")
    0.4014
    """
    return (of_flue_gas - from_air * of_air) / (1 - from_air)
