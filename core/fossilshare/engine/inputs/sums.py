"""Contents that follow from others where a laboratory does not report them: carbon, carbonate and ash."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from fossilshare.model.constants import MOLAR_MASS
from fossilshare.model.method import Flag
from fossilshare.model.notes import Level
from fossilshare.model.vocabulary.standard import HOT_ASH

_CO2_PER_CARBON = 1 + 2 * MOLAR_MASS["O"] / MOLAR_MASS["C"]


class Sum(NamedTuple):
    """Inputs, each with its factor, and what must be said of their sum."""

    terms: Mapping[str, float]
    flags: tuple[Flag, ...] = ()


_ONLY_ORGANIC = Flag(
    True,
    Level.WARNING,
    "only the organic carbon is given: any carbonate, whose CO2 is fossil, is not known (give TIC or C)",
    kind="carbonate not known",
)
_CO2_ADDED = Flag(True, Level.NOTE, f"the CO2 of the carbonate is added to the {HOT_ASH}")
ASH_HOLDS_CARBONATE = Flag(True, Level.NOTE, f"the ash is taken to hold its carbonate: if not, name it '{HOT_ASH}'")

SUMS: Mapping[str, tuple[Sum, ...]] = {
    "C": (
        Sum({"TOC": 1, "TIC": 1}),
        Sum({"biogenic carbon in fuel": 1, "fossil carbon in fuel": 1}),
        Sum({"TOC": 1}, (_ONLY_ORGANIC,)),
    ),
    "TOC": (Sum({"C": 1, "TIC": -1}),),
    "TIC": (Sum({"C": 1, "TOC": -1}),),
    # Carbonate is no part of the organic matter, so `ash` counts all of it.
    "ash": (
        Sum({HOT_ASH: 1, "TIC": _CO2_PER_CARBON}, (_CO2_ADDED,)),
        Sum({HOT_ASH: 1, "C": _CO2_PER_CARBON, "TOC": -_CO2_PER_CARBON}, (_CO2_ADDED,)),
        Sum({HOT_ASH: 1}),
    ),
}
"""For each input, the first sum whose terms are all given is used."""
