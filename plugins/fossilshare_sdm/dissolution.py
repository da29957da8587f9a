"""What the methods share: the weighings, the residue, and the limits of selectivity."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Literal

import attrs
import numpy as np

from fossilshare import Array, Flag, Input, Output, Values
from fossilshare_sdm import equations

CITATION = "Ariyaratne et al. 2012, Fuel 98, 41-47, doi:10.1016/j.fuel.2012.03.035"
VALIDITY = (
    "The fuel must be free of coal, coke, lignite, peat and charcoal. It may hold up to 10 % rubber, up to 5 % nylon"
    " and polyurethane, and up to 5 % wool, viscose and fat."
)
SAMPLE, RESIDUE, RESIDUE_ASH = "sdm sample", "sdm residue", "sdm residue ash"
NON_BIOMASS, SCRAPED_ASH = "xNB", "scraped ash"
MODEL_ERROR = "sdm model error"
_PORE_ASH, _SCRAPED_RESIDUE = "sdm pore ash", "sdm second residue"

# From a secondary account of CEN/TS 15440:2006: the most of each that the method allows, and how it misleads.
_LIMITS: dict[str, tuple[float, Literal["reads high", "reads low"], str]] = {
    "rubber": (0.10, "reads high", "natural rubber does not dissolve"),
    "wool": (0.05, "reads high", "wool does not dissolve"),
    "nylon": (0.05, "reads low", "nylon dissolves"),
    "coal": (0.0, "reads low", "coal partly dissolves"),
}
# Those limits let 5 % of the mass be misread either way; we take that as a rectangular distribution.
_SELECTIVITY = round(0.05 / math.sqrt(3), 3)
# Our assumptions: a dried filter repeats to 5 mg, and a test portion differs from the next by 1 % of its residue.
_WEIGHING = 0.005
_PORTION = 0.01
# Our choice: an ash balance is wrong once it misses by this many standard uncertainties.
_BEYOND_ERROR = 3


def _weighing(name: str, description: str, *aliases: str, optional: bool = False) -> Input:
    return Input(
        name, "g", "dry", description=description, aliases=aliases, valid=(0, math.inf), uncertainty=_WEIGHING,
        scaling="fixed", implied_basis="dry", optional=optional,
    )  # fmt: skip


MISREAD = Input(
    MODEL_ERROR,
    "1",
    description="matter that dissolves, or stays, against its origin; per dry mass",
    valid=(-1, 1),
    uncertainty=_SELECTIVITY,
    default=0,
    source="our assumption: up to 5 % of the mass is misread either way",
)
INPUTS = (
    _weighing(SAMPLE, "the dried test portion", "sdm test portion", "sdm sample mass", "SDM Einwaage"),
    attrs.evolve(
        _weighing(RESIDUE, "undissolved, without the filter", "dissolution residue", "SDM Rückstand"),
        relative_uncertainty=_PORTION,
    ),
    _weighing(RESIDUE_ASH, "the residue's ash, without the filter's", "dissolution residue ash", "SDM Rückstandsasche"),
    Input("ash", "1", "dry", optional=True),
    MISREAD,
)
SCRAPING_INPUTS = (
    _weighing(_PORE_ASH, "what the filter has gained once scraped", "SDM Porenasche", optional=True),
    _weighing(
        _SCRAPED_RESIDUE, f"the residue that was scraped, pore ash included, if not {RESIDUE}",
        "SDM zweiter Rückstand", optional=True,
    ),
)  # fmt: skip

NON_BIOMASS_STEP = Output(
    NON_BIOMASS,
    "1",
    kind="step",
    description="combustible non-biomass in the dry mass, Eqs. 1 and 2",
    equation=f"({{{RESIDUE}}} - {{{RESIDUE_ASH}}}) / {{{SAMPLE}}} + {{{MODEL_ERROR}}}",
)
SCRAPED_ASH_STEP = Output(
    SCRAPED_ASH,
    "1",
    kind="step",
    description="ash in the analysed residue, Eqs. 7 and 11",
    equation=f"{{{RESIDUE_ASH}}} / {{{RESIDUE}}}, less any ash left in the filter's pores",
)


def non_biomass(x: Values) -> Array:
    """xNB in kg/kg dry, with the model error."""
    return equations.non_biomass(x[SAMPLE], x[RESIDUE], x[RESIDUE_ASH]) + x[MODEL_ERROR]


def _scraped_ash(x: Values) -> Array:
    content = equations.residue_ash_content(x[RESIDUE], x[RESIDUE_ASH])
    if not x.has(_PORE_ASH):
        return content
    residue = x[_SCRAPED_RESIDUE if x.has(_SCRAPED_RESIDUE) else RESIDUE]
    return equations.scraped_ash_content(residue, content, x[_PORE_ASH])


@attrs.frozen
class ResidueAnalysis:
    """A property measured on the residue, given either dry and ash-free or dry with the residue's own ash."""

    declared: Input
    """On the basis daf."""

    @property
    def inputs(self) -> tuple[Input, Input]:
        return self.declared, attrs.evolve(self.declared, basis="dry", key=f"{self.declared.name} dry")

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(each.key for each in self.inputs)

    def without_ash(self, x: Values) -> tuple[Array, dict[str, Array]]:
        """The property of the non-biomass, and the steps that led to it."""
        ash_free, dry = self.keys
        if x.has(ash_free):
            return x[ash_free], {}
        ash = _scraped_ash(x)
        return equations.without_ash(x[dry], ash), {SCRAPED_ASH: ash}

    def review(self, x: Values) -> Iterator[Flag]:
        if x.has(self.keys[0]):
            return
        yield Flag(x[RESIDUE] <= x[RESIDUE_ASH], "failed", f"the residue is all ash: give {self.declared.header}")
        if not x.has(_PORE_ASH):
            yield Flag(x[RESIDUE_ASH] > 0, "note", f"no {_PORE_ASH} is given: all the residue's ash counts as analysed")
            return
        residue = x[_SCRAPED_RESIDUE if x.has(_SCRAPED_RESIDUE) else RESIDUE]
        excess = x[_PORE_ASH] - residue * equations.residue_ash_content(x[RESIDUE], x[RESIDUE_ASH])
        impossible = (excess > _BEYOND_ERROR * x.uncertainty(_PORE_ASH)) | (x[_PORE_ASH] >= residue)
        yield Flag(impossible, "failed", f"{_PORE_ASH} is more than the residue's ash: check the weighings")


def _weighing_flags(x: Values) -> Iterator[Flag]:
    yield Flag(x[SAMPLE] <= 0, "failed", f"{SAMPLE} is zero: check the weighings")
    yield Flag(x[RESIDUE_ASH] > x[RESIDUE], "failed", f"{RESIDUE_ASH} is more than {RESIDUE}: check the weighings")
    too_heavy = x[RESIDUE] - x[SAMPLE] > _BEYOND_ERROR * x.uncertainty(RESIDUE)
    yield Flag(too_heavy, "failed", f"{RESIDUE} is more than {SAMPLE}: is the filter included?")
    allowed = _BEYOND_ERROR * np.hypot(x.uncertainty("ash") * x[SAMPLE], x.uncertainty(RESIDUE_ASH))
    gained = x[RESIDUE_ASH] - x["ash"] * x[SAMPLE] > allowed
    yield Flag(gained, "warning", "the residue holds more ash than the sample did: was the acid washed out?")


def review(x: Values) -> Iterator[Flag]:
    """For the methods that start from the weighings."""
    yield from _weighing_flags(x)
    yield from selectivity_flags(x)


def selectivity_flags(x: Values) -> Iterator[Flag]:
    """The limits of the method, and why it may disagree with others."""
    for compound, (limit, direction, cause) in _LIMITS.items():
        share = x.sorted_share(compound)
        shown = f"more than {100 * limit:g} % {compound}" if limit else compound
        yield Flag(share > limit * (1 + 1e-9), "invalid", f"the sorting shows {shown}, and {cause}")
        yield Flag(share > limit / 2, direction, f"likely cause: the sorting shows {compound}, and {cause}")
    yield Flag(True, "reads low", "dissolution reads nylon and polyurethane as biogenic")
    yield Flag(True, "reads high", "dissolution reads wool, natural rubber, viscose and fat as fossil")
