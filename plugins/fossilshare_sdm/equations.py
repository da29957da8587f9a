"""The equations of selective dissolution (Ariyaratne et al. 2012, Fuel 98, 41-47).

Masses are dry, without the filter, and in one unit. Shares are in kg/kg of the dry sample.
"""

from fossilshare import Array


def non_biomass(sample: Array, residue: Array, residue_ash: Array) -> Array:
    """xNB, from Eqs. 1 and 2: what stays undissolved and burns."""
    return (residue - residue_ash) / sample


def biomass(non_biomass: Array, ash: Array) -> Array:
    """xB, Eq. 1."""
    return 1 - non_biomass - ash


def without_ash(per_dry_mass: Array, ash: Array) -> Array:
    """Eq. 3: a residue's calorific value, or its carbon, per dry and ash-free mass."""
    return per_dry_mass / (1 - ash)


def biomass_heat(sample_heat: Array, non_biomass: Array, non_biomass_heat: Array, ash: Array) -> Array:
    """qB, Eq. 4, in the unit of the calorific values: the sample's is dry, the other dry and ash-free."""
    return (sample_heat - non_biomass * non_biomass_heat) / biomass(non_biomass, ash)


def fossil_energy_share(sample_heat: Array, non_biomass: Array, non_biomass_heat: Array) -> Array:
    """Eqs. 4 to 6 in one. xB cancels, so the share holds where qB is ill-conditioned."""
    return non_biomass * non_biomass_heat / sample_heat


def residue_ash_content(residue: Array, residue_ash: Array) -> Array:
    """Eq. 7, in kg/kg of the residue."""
    return residue_ash / residue


def dissolved_ash(sample: Array, residue_ash: Array, ash: Array) -> Array:
    """Eqs. 8 and 9: the share of the sample's ash that passed through the filter."""
    return 1 - residue_ash / (ash * sample)


def scraped_ash_content(residue: Array, ash_content: Array, pore_ash: Array) -> Array:
    """Eq. 11 gives the mass of ash in what is scraped off the filter. Eq. 3 needs it per scraped mass."""
    return (residue * ash_content - pore_ash) / (residue - pore_ash)


def organic_carbon(carbon: Array, carbon_in_ash: Array, ash: Array) -> Array:
    """The sample's carbon less that which its ash holds, all in kg/kg."""
    return carbon - carbon_in_ash * ash


def fossil_carbon_share(organic_carbon: Array, non_biomass: Array, non_biomass_carbon: Array) -> Array:
    """The residue's carbon over the sample's. The acid drives off carbonate, so the residue's is all organic."""
    return non_biomass * non_biomass_carbon / organic_carbon
