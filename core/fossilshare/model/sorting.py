"""The standard inputs of a manual sorting."""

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

SORTED_INPUTS: tuple[Input, ...] = ()
