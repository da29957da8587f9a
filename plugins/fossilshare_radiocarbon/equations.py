"""The ways of stating 14C (Stuiver and Polach 1977, Radiocarbon 19, 355), and the 14C of biomass."""

import numpy as np

from fossilshare import Array

_LIBBY_MEAN_LIFE = 8033
_TRUE_MEAN_LIFE = 8267
_ZERO_YEAR = 1950

# Yearly means of northern air in pMC: to 2015 worked out from Hua et al. 2022 (doi:10.1017/RDC.2021.95),
# then from the ICOS station Jungfraujoch.
AIR = {
    **{1950: 97.4, 1955: 101.4, 1960: 121.5, 1964: 185.3, 1970: 154.3, 1975: 139.0, 1980: 127.3, 1985: 120.6},
    **{1990: 115.6, 1995: 112.0, 2000: 109.4, 2005: 106.6, 2010: 104.7, 2015: 102.4, 2016: 101.9, 2017: 101.7},
    **{2018: 101.3, 2019: 101.0, 2020: 100.8, 2021: 100.3, 2022: 100.4, 2023: 100.1},
}
GROWTH_YEARS = (1700, 2100)
LONGEST_GROWTH = 300


def pmc_from_age(age: Array) -> Array:
    """The 14C in pMC, from a conventional radiocarbon age in years (Stuiver and Polach 1977).

    >>> print(f"{pmc_from_age(5568):.1f}")
    50.0
    """
    return 100 * np.exp(-age / _LIBBY_MEAN_LIFE)


def pmc_from_d14c(d14c: Array) -> Array:
    """The 14C in pMC, from D14C in ‰ (Stuiver and Polach 1977).

    >>> pmc_from_d14c(-400)
    60.0
    """
    return 100 * (1 + d14c / 1000)


def pmc_from_delta14c(delta14c: Array, year_measured: Array) -> Array:
    """The 14C in pMC, from Δ14C in ‰, which allows for the standard's decay since 1950 (Stuiver and Polach 1977).

    >>> print(f"{pmc_from_delta14c(-400, 2025):.2f}")
    60.55
    """
    return pmc_from_d14c(delta14c) * np.exp((year_measured - _ZERO_YEAR) / _TRUE_MEAN_LIFE)


def fossil_carbon_share(sample: Array, reference: Array) -> Array:
    """The fossil fraction of the carbon, from the 14C of the sample and of its biomass, both in pMC.

    Fossil carbon has no 14C (Schwarzböck et al. 2017, section 2.3.2).

    >>> fossil_carbon_share(27, 108)
    0.75
    """
    return 1 - sample / reference


def pmc_of_biomass(harvest_year: Array, growth_years: Array) -> Array:
    """The 14C of a plant in pMC: the mean of the air over its years of growth, all alike (our simplification).

    The record is interpolated, and held level beyond its ends.

    >>> print(f"{pmc_of_biomass(2020, 2):.1f}")
    100.9
    """
    years = np.arange(GROWTH_YEARS[0] - LONGEST_GROWTH - 1, GROWTH_YEARS[1] + 2)
    cumulative = np.cumsum(np.interp(years, list(AIR), list(AIR.values())))
    ends = [np.interp(year, years, cumulative) for year in (harvest_year - growth_years, harvest_year)]
    return np.asarray((ends[1] - ends[0]) / growth_years)
