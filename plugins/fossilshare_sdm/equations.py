"""The equations of selective dissolution (Ariyaratne et al. 2012, Fuel 98, 41-47), for numbers or arrays.

Masses are dry, without the filter, and in one unit. `ash` is in kg per kg of the dry sample.
"""

from fossilshare import Array


def non_biomass(sample: Array, residue: Array, residue_ash: Array) -> Array:
    """What stays undissolved and burns, in kg per kg of the dry sample (xNB, from Eqs. 1 and 2).

    >>> non_biomass(5.0, 1.75, 0.25)
    0.3
    """
    return (residue - residue_ash) / sample


def biomass(non_biomass: Array, ash: Array) -> Array:
    """What dissolves and burns, in kg per kg of the dry sample (xB, Eq. 1).

    >>> biomass(0.25, 0.125)
    0.625
    """
    return 1 - non_biomass - ash


def without_ash(per_dry_mass: Array, ash: Array) -> Array:
    """A calorific value or a content per dry, ash-free mass, from that per dry mass, in the same unit (Eq. 3).

    >>> without_ash(30.0, 0.25)
    40.0
    """
    return per_dry_mass / (1 - ash)


def biomass_heat(sample_heat: Array, non_biomass: Array, non_biomass_heat: Array, ash: Array) -> Array:
    """The gross calorific value of the biomass in MJ/kg, dry and ash-free (qB, Eq. 4).

    The sample's value is per dry mass, and that of the non-biomass dry and ash-free.

    >>> biomass_heat(22.5, 0.25, 40.0, 0.125)
    20.0
    """
    return (sample_heat - non_biomass * non_biomass_heat) / biomass(non_biomass, ash)


def fossil_energy_share(sample_heat: Array, non_biomass: Array, non_biomass_heat: Array) -> Array:
    """The fossil share of the gross calorific value as a fraction, with the arguments of `biomass_heat`.

    It is Eqs. 4 to 6 in one. The biomass cancels, so the share holds even where there is almost none.

    >>> fossil_energy_share(25.0, 0.25, 40.0)
    0.4
    """
    return non_biomass * non_biomass_heat / sample_heat


def residue_ash_content(residue: Array, residue_ash: Array) -> Array:
    """The ash in the residue, in kg/kg (Eq. 7).

    >>> residue_ash_content(2.0, 0.25)
    0.125
    """
    return residue_ash / residue


def dissolved_ash(sample: Array, residue_ash: Array, ash: Array) -> Array:
    """The fraction of the sample's ash that passed through the filter (Eqs. 8 and 9).

    >>> dissolved_ash(5.0, 0.125, 0.1)
    0.75
    """
    return 1 - residue_ash / (ash * sample)


def scraped_ash_content(residue: Array, ash_content: Array, pore_ash: Array) -> Array:
    """The ash in what is scraped off the filter, in kg/kg: the mass of Eq. 11, over the scraped mass.

    `ash_content` is that of the whole residue, and `pore_ash` the mass that stays in the filter.

    >>> scraped_ash_content(2.25, 0.2, 0.25)
    0.1
    """
    return (residue * ash_content - pore_ash) / (residue - pore_ash)


def organic_carbon(carbon: Array, carbon_in_ash: Array, ash: Array) -> Array:
    """The sample's carbon less that which its ash holds, in kg/kg dry. `carbon_in_ash` is per kg of ash.

    >>> organic_carbon(0.5, 0.04, 0.25)
    0.49
    """
    return carbon - carbon_in_ash * ash


def fossil_carbon_share(organic_carbon: Array, non_biomass: Array, non_biomass_carbon: Array) -> Array:
    """The fossil share of the organic carbon in kg/kg: the residue's carbon over the sample's.

    The acid drives off carbonate, so the residue's carbon, in kg/kg dry and ash-free, is all organic.

    >>> fossil_carbon_share(0.5, 0.25, 0.8)
    0.4
    """
    return non_biomass * non_biomass_carbon / organic_carbon
