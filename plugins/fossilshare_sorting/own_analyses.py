"""A user's analysis of a pure material as a composition, if it can be one."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from fossilshare import InputError
from fossilshare_sorting.compounds import COMBUSTIBLE
from fossilshare_sorting.end_members import Estimate
from fossilshare_sorting.materials import ANALYSES, ELEMENTS, Composition

BY_DIFFERENCE = "O by difference"
CONTENTS = (*ELEMENTS, BY_DIFFERENCE, "Cl")

# Our assumption: a compound varies from batch to batch by half as much as from fuel to fuel.
_WITHIN_A_FUEL = 0.5
# Our limits, in g/kg. The two ranges of carbon meet between food (515) and PET (625), so swapped rows fall outside.
_CARBON = {"biogenic": (380, 580), "fossil": (580, 1000)}
_HYDROGEN = (20, 160)
_SUM = (900, 1100)
_WHOLE = 1000
_FOSSIL = {compound.fossil for compound in COMBUSTIBLE.values()}


def _oxygen_left(contents: Mapping[str, Estimate]) -> Estimate:
    values, uncertainties = np.array(list(contents.values())).T
    return Estimate(max(_WHOLE - float(values.sum()), 0), float(np.linalg.norm(uncertainties)))


def _check(material: str, contents: Mapping[str, Estimate], place: str) -> None:
    for what, value, (low, high) in (
        ("C", contents["C"].value, _CARBON["fossil" if material in _FOSSIL else "biogenic"]),
        ("H", contents["H"].value, _HYDROGEN),
        ("the sum of the elements", sum(each.value for each in contents.values()), _SUM),
    ):
        if not low <= value <= high:
            raise InputError(
                f"{place}: {what} is {value:.0f} g/kg daf, and for {material} it must be {low} to {high}: "
                "check the units and bases, and whether rows or columns are swapped"
            )


def own_composition(material: str, found: Mapping[str, Estimate], place: str) -> Composition:
    """`found` has C, H and any other `CONTENTS`, in g/kg daf. The study's N and S stand in for missing ones."""
    pooled = ANALYSES[material]
    contents = {name: each for name, each in found.items() if name != BY_DIFFERENCE}
    for element, mean, spread in zip(ELEMENTS, pooled.mean.tolist(), pooled.spread.tolist(), strict=True):
        if element != "O":
            contents.setdefault(element, Estimate(mean, spread))
    if "O" not in found:
        # The study's oxygen belongs to the study's carbon: beside another, the sum would not close.
        left = _oxygen_left(contents)
        if stated := found.get(BY_DIFFERENCE):
            # A laboratory's difference may still hold the chlorine, and the N and S that it did not measure.
            left = Estimate(min(stated.value, left.value), stated.uncertainty)
        contents["O"] = left
    _check(material, contents, place)
    means, uncertainties = np.array([contents[element] for element in ELEMENTS]).T
    is_own = np.array([element in found or element == "O" for element in ELEMENTS])
    return Composition(means, np.hypot(uncertainties, is_own * _WITHIN_A_FUEL * pooled.spread))
