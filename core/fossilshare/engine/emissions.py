"""The equations that take any method's share to the other shares, to factors and to tonnes. Shares are in %."""

import functools

from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.model.errors import InputError

GWP_SETS = ("SAR", "AR4", "AR5", "AR6")
DEFAULT_GWP = "AR5"


def share_of_property(mass_share: Uncertain, biogenic: Uncertain, fossil: Uncertain) -> Uncertain:
    """The fossil share of carbon or heat, from what a kilogram of each end member holds."""
    return 100 * mass_share * fossil / (mass_share * fossil + (100 - mass_share) * biogenic)


def share_of_mass(property_share: Uncertain, biogenic: Uncertain, fossil: Uncertain) -> Uncertain:
    """The inverse of `share_of_property`."""
    return share_of_property(property_share, fossil, biogenic)


def with_carbonate(organic_share: Uncertain, carbonate: Uncertain) -> Uncertain:
    """The fossil share of all carbon, from that of the organic carbon and the share that is in carbonate."""
    return carbonate + organic_share * (100 - carbonate) / 100


def without_carbonate(share: Uncertain, carbonate: Uncertain) -> Uncertain:
    """The inverse of `with_carbonate`."""
    return 100 * (share - carbonate) / (100 - carbonate)


def mixture(mass_share: Uncertain, biogenic: Uncertain, fossil: Uncertain) -> Uncertain:
    """What a kilogram of dry, ash-free fuel holds."""
    return (mass_share * fossil + (100 - mass_share) * biogenic) / 100


def co2_per_mass(carbon: Uncertain, co2_per_carbon: Uncertain, oxidation: Uncertain) -> Uncertain:
    """t CO2 per t of fuel, from its carbon in t/t (IPCC 2006, Vol. 5, Eq. 5.1)."""
    return carbon * co2_per_carbon * oxidation


def per_energy(per_mass: Uncertain, net_calorific_value: Uncertain) -> Uncertain:
    """t/TJ, from t/t and MJ/kg."""
    return 1000 * per_mass / net_calorific_value


def gas_as_co2e(mass: Uncertain, factor: Uncertain, warming_potential: float) -> Uncertain:
    """t CO2e, from t of fuel and g of gas per t (IPCC 2006, Vol. 5, Eqs. 5.4 and 5.5)."""
    return mass * factor * (1e-6 * warming_potential)


def gwp_set(name: str) -> str:
    """The name of a set of global warming potentials, checked."""
    if name.upper() not in GWP_SETS:
        raise InputError(f"unknown GWP set '{name}': choose from {', '.join(GWP_SETS)}")
    return name.upper()


@functools.cache
def warming_potential(gas: str, gwp: str) -> float:
    """Over 100 years, from an IPCC assessment report."""
    import globalwarmingpotentials

    return float(globalwarmingpotentials.data[f"{gwp}GWP100"][gas])
