"""The inputs of a sorting, such as `sorted paper`, and the words by which a study's categories are put into them."""

from __future__ import annotations

import math
import tomllib
from pathlib import Path

from fossilshare import Basis, Input

_ALIASES = {
    "paper": ("cardboard", "Papier"),
    "wood": ("Holz",),
    "food": (),
    "garden": (),
    "plastics": ("plastic", "Kunststoffe"),
    "PET": (),
    "nylon": (),
    "composites": ("Verbunde",),
    "textiles": ("Textilien",),
    "wool": ("Wolle",),
    "rubber": ("Gummi",),
    "nappies": ("diapers", "Windeln"),
    "coal": ("Kohle",),
    "fines": ("Feinfraktion",),
    "glass": ("Glas",),
    "metals": ("metal", "Metalle"),
    "inert": (),
    "other": ("Sonstiges",),
}
"""What a sorting can list, with other words for it. The compounds do not overlap: PET is not also in plastics."""

_CATEGORIES = tomllib.loads(Path(__file__).with_name("categories.toml").read_text(encoding="utf-8"))
# A phrase that is listed for two compounds of one precedence makes the reader ask.
_TIED = ("composites", "nappies")
# Our assumption for the amount of one compound.
_RELATIVE_UNCERTAINTY = 0.1


def _keywords(compound: str) -> tuple[str, ...]:
    lists = [_CATEGORIES[compound]["keywords"]]
    if compound in _TIED:
        lists.append(_CATEGORIES["always_asked"])
    return tuple(word.strip() for words in lists for word in words.split(","))


def _inputs_of(compound: str) -> list[Input]:
    keywords = _keywords(compound)
    return [
        Input(
            f"sorted {compound}",
            unit,
            basis,
            description=f"{compound} in a sorting, as a share or a mass, wet (ar) or dry",
            aliases=[f"sorted {word}" for word in _ALIASES[compound]],
            keywords=keywords,
            precedence=_CATEGORIES[compound]["precedence"],
            valid=(0.0, most),
            relative_uncertainty=_RELATIVE_UNCERTAINTY,
            scaling="fixed",
            additive=True,
        )
        for unit, most in (("%", 100.0), ("kg", math.inf))
        for basis in (Basis.DRY, Basis.AR)
    ]


SORTED_INPUTS = tuple(declared for compound in _ALIASES for declared in _inputs_of(compound))
