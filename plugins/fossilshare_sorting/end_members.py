"""A fuel's end members from a sorting campaign (Schwarzböck et al. 2017, Eqs. 2 and 3, Table 2)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fossilshare import InputError, Measurement
from fossilshare_sorting import study
from fossilshare_sorting.compounds import COMBUSTIBLE, MEASURED_SHARE_UNCERTAINTY, UNRECOGNISED
from fossilshare_sorting.equations import weighted_mean
from fossilshare_sorting.materials import ANALYSES, ELEMENTS, KINDS, LITERATURE, MIXED_WASTE, Composition

VARIANTS = {
    "L": "literature end members, no sorting",
    "LL": "EN 15440's fossil shares, Kost's compositions",
    "AL": "measured fossil shares, Kost's compositions",
    "LA": "EN 15440's fossil shares, analysed compositions",
    "AA": "measured fossil shares, analysed compositions",
    "AAL": "as AA, but Kost's for fines and composites",
    "mean": "AAL, averaged over the paper's six fuels",
}
RECOMMENDED = "AAL"

# g/kg: by this much the oxygen of the end members varies between the paper's fuels (section 3.5).
_OXYGEN_BETWEEN_FUELS = {"biogenic": 36.0, "fossil": 21.0}
_SORTING_UNCERTAINTY = 0.1
# An end member's elements err together, but a site file holds them as independent. These stand for the rest, in kg/kg:
# how far abm is from 14C and sorting in the paper's section 3.4, with pooled compositions and with a fuel's own.
_MODEL_ERROR = {"pooled": 0.04, "own": 0.02}


class Estimate(NamedTuple):
    """In kg/kg, with its standard uncertainty."""

    value: float
    uncertainty: float


class Sorting(NamedTuple):
    """One sorted sample, by combustible compound."""

    matter: Mapping[str, Estimate]
    """Dry and ash-free, per any one mass of the fuel."""
    fossil_shares: Mapping[str, Estimate]
    """Those that were measured."""


class EndMembers(NamedTuple):
    compositions: Mapping[str, Composition]
    """By kind."""
    model_error: float

    def as_inputs(self, source: str = "") -> dict[str, Measurement]:
        """For a fuel, or for `overrides`."""
        inputs = {
            f"{kind} {element}": Measurement(round(mean, 1), "g/kg", round(spread, 1), "daf", source)
            for kind, composition in self.compositions.items()
            for element, mean, spread in zip(ELEMENTS, composition.mean, composition.spread, strict=True)
        }
        return inputs | {"abm model error": Measurement(0, "1", self.model_error, None, source)}


def recommended(preset: str | None) -> str:
    """The variant to use for one of the paper's fuels, or for any other.

    Paper Reject's plastics are like Kost's (section 3.3). The paper prints only analyses pooled over all its fuels,
    and with those abm would read 5 points higher than with Kost's, which agree with 14C for this fuel.
    """
    return "AL" if preset == "Paper Reject" else RECOMMENDED


def study_sorting(fuel: str) -> Sorting:
    """One of the paper's. It prints no ash by compound, so the defaults stand in."""
    matter = {name: share * (100 - COMBUSTIBLE[name].ash.value) / 1e4 for name, share in study.SHARES[fuel].items()}
    return Sorting(
        {name: Estimate(mass, _SORTING_UNCERTAINTY * mass) for name, mass in matter.items()},
        {name: Estimate(f / 100, MEASURED_SHARE_UNCERTAINTY / 100) for name, f in study.FOSSIL_SHARES[fuel].items()},
    )


def _weight(sorting: Sorting, compound: str, kind: str, measured: bool) -> Estimate:
    """The numerator of Eq. 2."""
    guide, matter = COMBUSTIBLE[compound].fossil_share, sorting.matter[compound]
    share = Estimate(guide.value / 100, guide.uncertainty / 100)
    if measured:
        share = sorting.fossil_shares.get(compound, share)
    part = share.value if kind == "fossil" else 1 - share.value
    return Estimate(matter.value * part, float(np.hypot(matter.uncertainty * part, matter.value * share.uncertainty)))


def weighted_composition(parts: Sequence[tuple[Estimate, Composition]]) -> Composition:
    """Eqs. 2 and 3, with first-order uncertainty. Parts of one material share its error."""
    whole = sum(weight.value for weight, _ in parts)
    shares: dict[Composition, float] = {}
    for weight, material in parts:
        shares[material] = shares.get(material, 0) + weight.value / whole
    mean = weighted_mean([np.array(share) for share in shares.values()], [material.mean for material in shares])
    errors = [share * material.spread for material, share in shares.items()]
    errors += [(material.mean - mean) * weight.uncertainty / whole for weight, material in parts]
    return Composition(mean, np.linalg.norm(errors, axis=0))


def _of_sorting(sorting: Sorting, kind: str, variant: str, own: Mapping[str, Composition]) -> Composition:
    parts = []
    for compound in sorting.matter:
        analysed = variant[1] == "A" and not (variant == "AAL" and compound in UNRECOGNISED)
        materials = {**ANALYSES, **own} if analysed else LITERATURE
        material = materials[COMBUSTIBLE[compound].material(kind)]
        parts.append((_weight(sorting, compound, kind, measured=variant[0] == "A"), material))
    if not sum(weight.value for weight, _ in parts) > 0:
        raise InputError(f"the sorting holds no {kind} matter, so it has no {kind} end member")
    return weighted_composition(parts)


def _pooled(compositions: Sequence[Composition], least_oxygen_spread: float) -> Composition:
    """The mean. It is to hold for one sample at a time, so the scatter adds in full."""
    means = np.array([each.mean for each in compositions])
    variance = np.mean([each.spread**2 for each in compositions], axis=0) + means.var(axis=0, ddof=len(means) > 1)
    least = [least_oxygen_spread if element == "O" else 0 for element in ELEMENTS]
    return Composition(means.mean(axis=0), np.maximum(np.sqrt(variance), least))


def end_members(variant: str, sortings: Sequence[Sorting], own: Mapping[str, Composition]) -> EndMembers:
    """`own` has the analyses of the fuel's own compounds; the study's stand in for the others."""
    if variant == "L":
        return EndMembers(MIXED_WASTE, _MODEL_ERROR["pooled"])
    if variant == "mean":
        return end_members(RECOMMENDED, [study_sorting(fuel) for fuel in study.SHARES], {})
    is_own = variant[1] == "A" and {"paper", "plastics"} <= own.keys()
    compositions = {
        kind: _pooled([_of_sorting(each, kind, variant, own) for each in sortings], _OXYGEN_BETWEEN_FUELS[kind])
        for kind in KINDS
    }
    return EndMembers(compositions, _MODEL_ERROR["own" if is_own else "pooled"])
