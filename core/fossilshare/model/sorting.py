"""The standard inputs of a manual sorting."""

import math

from fossilshare.model.basis import Basis, Scaling
from fossilshare.model.inputs import Input

SORTED_COMPOUNDS = {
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

SORTED_INPUTS = tuple(
    Input(
        f"sorted {compound}",
        unit,
        basis,
        description=f"{compound} in a sorting, as a share or a mass, wet (ar) or dry",
        aliases=tuple(f"sorted {word}" for word in words),
        valid=valid,
        relative_uncertainty=0.1,
        scaling=Scaling.FIXED,
        additive=True,
    )
    for compound, words in SORTED_COMPOUNDS.items()
    for unit, valid in (("%", (0.0, 100.0)), ("kg", (0.0, math.inf)))
    for basis in (Basis.DRY, Basis.AR)
)
