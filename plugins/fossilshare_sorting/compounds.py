"""What each sorted compound is taken to be, and the inputs that say otherwise. Shares are in %."""

from __future__ import annotations

import math
from typing import NamedTuple

from fossilshare import Input
from fossilshare_sorting import study

# The uncertainties below are our assumptions, in points.
MEASURED_SHARE_UNCERTAINTY = 5.0
_LEAST_SHARE_UNCERTAINTY = 2.0
_ANYTHING = 100 / math.sqrt(12)
# Waste wets its own paper and plastics: CSIRO's hold 2 to 26 % water, where IPCC has 0 and 10.
_MOISTURE_UNCERTAINTY = 10.0
_MEASURED_UNCERTAINTY = 2.0

_OURS = "our assumption"
IPCC_TABLE = "IPCC 2006, Vol. 5, Table 2.4"
_CSIRO = "municipal waste fractions, CSIRO, doi:10.25919/3yhq-8a44"


class Default(NamedTuple):
    value: float
    uncertainty: float
    source: str


class Compound(NamedTuple):
    """A combustible compound: its fossil share, its ash per dry mass, and the materials of its two parts."""

    fossil_share: Default
    ash: Default
    biogenic: str = "paper"
    fossil: str = "plastics"

    def material(self, kind: str) -> str:
        """What its `biogenic` or its `fossil` part is made of."""
        return self.fossil if kind == "fossil" else self.biogenic


def _guiding_value(compound: str) -> Default:
    """EN 15440's, uncertain by the root mean square of how far the six measured fuels lie from it."""
    guide = study.EN_15440[compound]
    misses = [shares[compound] - guide for shares in study.FOSSIL_SHARES.values() if compound in shares]
    spread = max(math.hypot(*misses) / math.sqrt(len(misses)), _LEAST_SHARE_UNCERTAINTY)
    return Default(guide, round(spread, 1), "EN 15440, as in Schwarzböck et al. 2017, Table 4")


def _pure(share: float) -> Default:
    return Default(share, _LEAST_SHARE_UNCERTAINTY, f"{_OURS}: it is what its name says")


def _ash(value: float, source: str, uncertainty: float = 5.0) -> Default:
    return Default(value, uncertainty, source)


_UNKNOWN = Default(50, round(_ANYTHING), f"{_OURS}: anything from 0 to 100 %")
_PLASTICS_ASH, _TEXTILES_ASH = _ash(2.6, _CSIRO), _ash(1.4, _CSIRO)

COMBUSTIBLE = {
    "paper": Compound(_guiding_value("paper"), _ash(11, _CSIRO)),
    "wood": Compound(_guiding_value("wood"), _ash(1, _CSIRO), biogenic="wood"),
    "food": Compound(_pure(0), _ash(6.1, _CSIRO), biogenic="food"),
    "garden": Compound(_pure(0), _ash(8.3, _CSIRO), biogenic="garden"),
    "plastics": Compound(_guiding_value("plastics"), _PLASTICS_ASH),
    "PET": Compound(_pure(100), _PLASTICS_ASH, fossil="PET"),
    "nylon": Compound(_pure(100), _PLASTICS_ASH, fossil="nylon"),
    "composites": Compound(_guiding_value("composites"), _ash(10, _OURS)),
    "textiles": Compound(_guiding_value("textiles"), _TEXTILES_ASH, "natural fibres", "synthetic fibres"),
    "wool": Compound(_pure(0), _TEXTILES_ASH, "wool", "synthetic fibres"),
    "rubber": Compound(_guiding_value("rubber"), _ash(20, _OURS, 10), "rubber", "rubber"),
    "nappies": Compound(_UNKNOWN, _ash(10, _OURS)),
    "coal": Compound(_pure(100), _ash(10, _OURS, 10), fossil="coal"),
    "fines": Compound(_guiding_value("fines"), _ash(25, _OURS, 15)),
    "other": Compound(_UNKNOWN, _ash(50, _OURS, _ANYTHING)),
}
COMPOUNDS = (*COMBUSTIBLE, "glass", "metals", "inert")
UNRECOGNISED = ("composites", "fines", "other")
"""Taken to be paper and plastics, as in the paper's section 2.4."""

_IPCC_DRY_MATTER = {
    **{"paper": 90, "wood": 85, "food": 40, "garden": 40, "nappies": 40, "rubber": 84, "inert": 90, "other": 90},
    **dict.fromkeys(("textiles", "wool"), 80),
    **dict.fromkeys(("plastics", "PET", "nylon", "glass", "metals"), 100),
}
_OUR_DRY_MATTER = {"composites": 90, "coal": 90, "fines": 70}


def _share_input(name: str, description: str, default: Default, uncertainty: float, *aliases: str) -> Input:
    return Input(
        name, "%", description=description, aliases=aliases, valid=(0, 100), uncertainty=uncertainty,
        default=default.value, default_uncertainty=round(default.uncertainty, 1), source=default.source,
        # Where half or more is expected, a value up to 1 is a fraction in a percent column.
        plausible=(1.01, 100) if default.value >= 50 else None,
    )  # fmt: skip


def fossil_share_input(compound: str) -> Input:
    return _share_input(
        f"fossil share of {compound}", "by mass", COMBUSTIBLE[compound].fossil_share, MEASURED_SHARE_UNCERTAINTY,
        f"{compound} fossil share", f"Fossilanteil {GERMAN[compound]}",
    )  # fmt: skip


def ash_input(compound: str) -> Input:
    return _share_input(
        f"ash of {compound}", "per dry mass", COMBUSTIBLE[compound].ash, _MEASURED_UNCERTAINTY,
        f"sorted {compound} ash", f"Aschegehalt {GERMAN[compound]}",
    )  # fmt: skip


def moisture_input(compound: str) -> Input:
    source = IPCC_TABLE if compound in _IPCC_DRY_MATTER else _OURS
    default = Default(100 - (_IPCC_DRY_MATTER | _OUR_DRY_MATTER)[compound], _MOISTURE_UNCERTAINTY, source)
    return _share_input(
        f"moisture of {compound}", "per wet mass", default, _MEASURED_UNCERTAINTY,
        f"sorted {compound} moisture", f"Wassergehalt {GERMAN[compound]}",
    )  # fmt: skip


GERMAN = {
    **{"paper": "Papier", "wood": "Holz", "food": "Küchenabfall", "garden": "Gartenabfall", "plastics": "Kunststoffe"},
    **{"PET": "PET", "nylon": "Nylon", "composites": "Verbunde", "textiles": "Textilien", "wool": "Wolle"},
    **{"rubber": "Gummi", "nappies": "Windeln", "coal": "Kohle", "fines": "Feinfraktion", "other": "Sonstiges"},
    **{"glass": "Glas", "metals": "Metalle", "inert": "Inertes"},
}
