"""The compositions of the fossil and the biogenic matter in sorted compounds."""

from __future__ import annotations

import math
from collections.abc import Sequence

import attrs
import numpy as np

from fossilshare import Array
from fossilshare.toolkit import PUBLISHED_MATERIALS, oxygen_demand

ELEMENTS = ("C", "H", "O", "N", "S")
KINDS = ("biogenic", "fossil")

# MJ of gross heat per mol of O2: from the PE and PET, and the spruce, of Ariyaratne et al. 2012, Table 3.
_HEAT_PER_OXYGEN = {"biogenic": 0.46, "fossil": 0.433}


def _array(values: Sequence[float] | Array) -> Array:
    return np.array(values[: len(ELEMENTS)], np.float64)


@attrs.frozen(eq=False)
class Composition:
    """`ELEMENTS` in g/kg, dry and ash-free, and their standard uncertainties for any one fuel."""

    mean: Array = attrs.field(converter=_array)
    spread: Array = attrs.field(converter=_array)
    source: str = ""

    def gross_heat(self, kind: str) -> float:
        """MJ/kg, from the oxygen that it takes to burn."""
        carbon, hydrogen, oxygen, _, sulfur = (self.mean / 1000).tolist()
        return float(_HEAT_PER_OXYGEN[kind] * oxygen_demand(carbon, hydrogen, oxygen, sulfur))


_PUBLISHED = {name: _array(row) for rows in PUBLISHED_MATERIALS.values() for name, row in rows.items()}
_BETWEEN_SOURCES = {
    kind: np.std([_array(row) for row in PUBLISHED_MATERIALS[kind].values()], 0, ddof=1) for kind in KINDS
}


def _analysed(mean: Sequence[float] | Array, errors_of_mean: Sequence[float], samples: int) -> Composition:
    """Table 5 gives the error of a mean; one fuel differs from that mean by the standard deviation."""
    return Composition(mean, _array(errors_of_mean) * math.sqrt(samples), "Schwarzböck et al. 2017, Table 5")


def _quoted(mean: Sequence[float] | Array, kind: str, source: str) -> Composition:
    """A value from elsewhere misses a fuel's own by as much as published values differ among themselves."""
    return Composition(mean, _BETWEEN_SOURCES[kind], source)


# By stoichiometry.
_PET, _NYLON, _POLYPROPYLENE = (
    _array((625, 42, 333, 0, 0)),
    _array((636.9, 98, 141.4, 123.8, 0)),
    (856.3, 143.7, 0, 0, 0),
)
_KOST = "Kost 2001, as in Schwarzböck et al. 2017, Table 5"
_CSIRO = "CSIRO, doi:10.25919/3yhq-8a44"

# The paper does not print the fibres that it used. Half and half, these two come near its textiles.
_UNANALYSED = {
    "natural fibres": _quoted(_PUBLISHED["cellulose (cotton), stoichiometry"], "biogenic", "cellulose"),
    "synthetic fibres": _quoted(
        0.7 * _PET + 0.15 * _NYLON + 0.15 * _array(_POLYPROPYLENE),
        "fossil",
        "our assumption: 70 % PET, 15 % PA6, 15 % PP",
    ),
    "food": _quoted(_PUBLISHED["food waste, CSIRO"], "biogenic", _CSIRO),
    "garden": _quoted(_PUBLISHED["woody and garden waste, CSIRO"], "biogenic", _CSIRO),
    "wool": _quoted((505, 70, 225, 165, 35), "biogenic", "keratin, unchecked"),
    "PET": _quoted(_PET, "fossil", "stoichiometry"),
    "nylon": _quoted(_NYLON, "fossil", "stoichiometry of PA6"),
    "coal": _quoted((819, 50, 111, 8, 12), "fossil", "a bituminous coal in R. Rodrigues's table of fuels"),
}

ANALYSES = {
    "paper": _analysed(_PUBLISHED["paper, Schwarzböck"], (3, 1, 4, 0.5, 1.0), 21),
    "wood": _analysed(_PUBLISHED["wood, Schwarzböck"], (2, 1, 2, 0.5, 1.2), 10),
    "plastics": _analysed(_PUBLISHED["mixed plastics, Schwarzböck"], (6, 1, 2, 0.5, 0.5), 24),
    "rubber": _analysed((733, 90, 78, 14.6, 24.9), (4, 1, 4, 1.2, 2.7), 9),
    **_UNANALYSED,
}
"""The study's own, where it has any."""

LITERATURE = {
    "paper": _quoted(_PUBLISHED["paper, Kost"], "biogenic", _KOST),
    "wood": _quoted(_PUBLISHED["wood, Kost"], "biogenic", _KOST),
    "plastics": _quoted(_PUBLISHED["mixed plastics, Kost"], "fossil", _KOST),
    "rubber": _quoted((860, 80, 60, 4, 17), "fossil", _KOST),
    **_UNANALYSED,
}

_BALANCE_METHOD = "the plant-level balance method's values for mixed waste, unchecked"
MIXED_WASTE = {
    "biogenic": _quoted((483, 65, 443, 7, 1), "biogenic", _BALANCE_METHOD),
    "fossil": _quoted(_PUBLISHED["fossil matter in mixed waste, balance method"], "fossil", _BALANCE_METHOD),
}
"""For variant L. The paper's values for it, those of Fellner et al. 2011, are only in its figures."""
