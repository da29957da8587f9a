"""Generic end members: the mean and covariance of published biogenic and fossil matter in waste fuels.

The derivation is in docs/end-members.md.
"""

import math

import numpy as np

from fossilshare.model.arrays import Array
from fossilshare.model.basis import Basis, Scaling
from fossilshare.model.constants import oxygen_demand
from fossilshare.model.inputs import Input
from fossilshare.model.measurement import covarying

ELEMENTS = ("C", "H", "O", "N", "S")
PROPERTIES = (*ELEMENTS, "HHV")
KINDS = ("biogenic", "fossil")

_UNKNOWN = math.nan

# C, H, O, N, S in g/kg and the gross calorific value in MJ/kg, all dry and ash-free.
# Schwarzböck et al. 2017, Table 5, gives its own analyses and those of Kost 2001.
# CSIRO: means from Hla et al., doi:10.25919/3yhq-8a44, CC BY 4.0.
PUBLISHED_MATERIALS: dict[str, dict[str, tuple[float, ...]]] = {
    "biogenic": {
        "paper, Schwarzböck": (476, 65, 497, 3.6, 5.1, _UNKNOWN),
        "paper, Kost": (467, 65, 443, 2, 1, _UNKNOWN),
        "waste paper, CSIRO": (472, 59.5, 465, 1.8, 0.6, 17.85),
        "cellulose (cotton), stoichiometry": (444.5, 62.2, 493.4, 0, 0, _UNKNOWN),
        "wood, Schwarzböck": (498, 62, 453, 6.3, 7.6, _UNKNOWN),
        "wood, Kost": (494, 60, 443, 1, 0, _UNKNOWN),
        "woody and garden waste, CSIRO": (510.5, 61.9, 415, 7.6, 1.3, 20.05),
        "food waste, CSIRO": (515, 71.4, 371, 31.3, 2.1, 21.6),
    },
    "fossil": {
        "mixed plastics, Schwarzböck": (771, 109, 103, 7.0, 8.4, _UNKNOWN),
        "mixed plastics, Kost": (790, 130, 30, 2, 1, _UNKNOWN),
        "74 % PE, 20 % PVC, 6 % PET, Ariyaratne": (748, 118.5, 20, 0, 0, 39.395),
        "packaging plastics, CSIRO": (758, 97.8, 120, 3.5, 0.3, _UNKNOWN),
        "other plastics, CSIRO": (849, 96.3, 9.7, 33.5, 0.3, 41.13),
        "fossil matter in mixed waste, balance method": (777, 112, 61, 14, 3, _UNKNOWN),
    },
}

# Our assumption for the standard uncertainty of an end member that a user gives without one, in the same units.
TYPICAL = {"biogenic": (5, 1, 7, 1, 1, 0.2), "fossil": (10, 2, 7, 2, 1, 0.4)}

# Our assumption: a fuel blends two of these in random proportion, which leaves E[w² + (1 - w)²] = 2/3 of the
# variance.
_BLENDING = 2 / 3

# Our assumption for how far heat per mole of oxygen varies, which the filled-in heating values cannot show.
_HEAT_SCATTER = 0.02


def _with_heating_values(materials: Array) -> Array:
    """Fill in unknown heating values at the heat per mole of oxygen that the measured ones show."""
    carbon, hydrogen, oxygen, _, sulfur, heat = materials.T
    demand = oxygen_demand(carbon / 1000, hydrogen / 1000, oxygen / 1000, sulfur / 1000)
    return np.column_stack([materials[:, :-1], np.where(np.isnan(heat), demand * np.nanmean(heat / demand), heat)])


def generic_end_member(kind: str) -> tuple[Array, Array]:
    """Mean and covariance of `PROPERTIES` for `biogenic` or `fossil` matter."""
    materials = _with_heating_values(np.array(list(PUBLISHED_MATERIALS[kind].values()), np.float64))
    mean = materials.mean(axis=0)
    # Laboratories differ too: each property also varies by itself, by its typical uncertainty.
    own = np.array(TYPICAL[kind]) ** 2
    own[-1] += (_HEAT_SCATTER * mean[-1]) ** 2
    return mean, _BLENDING * np.cov(materials, rowvar=False) + np.diag(own)


def _inputs(kind: str) -> list[Input]:
    mean, covariance = generic_end_member(kind)
    spread, covariations = np.sqrt(np.diag(covariance)), covarying(f"generic {kind} end member", covariance)
    return [
        Input(
            f"{kind} {name}",
            "MJ/kg" if name == "HHV" else "g/kg",
            Basis.DAF,
            description=f"{name} of the fuel's {kind} matter",
            valid=(1, 150) if name == "HHV" else (100 if name == "C" else 0, 1000),
            uncertainty=TYPICAL[kind][index],
            default=round(float(mean[index]), 1),
            default_uncertainty=round(float(spread[index]), 1),
            source=f"generic: mean and spread of {len(PUBLISHED_MATERIALS[kind])} published {kind} materials",
            scaling=Scaling.FIXED,
            covariation=covariations[index],
        )
        for index, name in enumerate(PROPERTIES)
    ]


def unlike_end_members(material: str) -> bool:
    """Whether a material is no mixture of ordinary biomass and plastics, which methods that use end members assume."""
    return not set(material.split()).isdisjoint(
        ("coal", "char", "charcoal", "coke", "lignite", "peat", "fat", "sludge")
    )


def model_error(
    name: str, uncertainty: float = 0.0, source: str = "none beyond the spread of the end members"
) -> Input:
    """An input for `Method.model_error`, in kg/kg: zero, with this standard uncertainty until `calibrate` sets one."""
    return Input(
        name,
        "1",
        description="added to the share; calibrate sets its uncertainty",
        valid=(-1, 1),
        uncertainty=0,
        default=0,
        default_uncertainty=uncertainty,
        source=source,
    )


END_MEMBER_INPUTS = tuple(declared for kind in KINDS for declared in _inputs(kind))
END_MEMBER_NAMES = frozenset(declared.name for declared in END_MEMBER_INPUTS)
CALIBRATED_RANGE = tuple(
    Input(
        f"calibrated {end}",
        "%",
        description=f"{which} fossil mass share of a calibration",
        valid=(0, 100),
        uncertainty=0,
    )
    for end, which in (("from", "lowest"), ("to", "highest"))
)
