"""The method `calorimeter`: a measured calorific value, gross or net, and what follows from it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from fossilshare import Array, Flag, Input, Method, Output, Values, hookimpl
from fossilshare_worksheet import heat, worksheet
from fossilshare_worksheet.correlation import OXYGENS
from fossilshare_worksheet.worksheet import GROSS, GROSS_DRY, NET

_HHV_AR, _DIFFERENCE, _UNMEASURED = "HHV ar", "gross less net", "O plus N"
_CONVERSION = ("H", "moisture", *OXYGENS, "N", _UNMEASURED)
_EITHER = (_HHV_AR, "NCV", *_CONVERSION)
# Our choice, as a share of the dry gross value: about three times the typical uncertainty of the difference.
_MOST_APART = 0.04


def _difference(x: Values) -> Array:
    oxygen = next((key for key in OXYGENS if x.has(key)), None)
    gases = x[oxygen] + x["N"] if oxygen and x.has("N") else x[_UNMEASURED]
    return heat.gross_less_net(x["H"], gases, x["moisture"])


def _compute(x: Values) -> dict[str, Array]:
    found = {name: x[key] for name, key in ((GROSS_DRY, "HHV"), (GROSS, _HHV_AR), (NET, "NCV")) if x.has(key)}
    if (GROSS in found) != (NET in found) and x.has("H") and x.has("moisture"):
        difference = found[_DIFFERENCE] = _difference(x)
        found |= {NET: found[GROSS] - difference} if GROSS in found else {GROSS: found[NET] + difference}
        found.setdefault(GROSS_DRY, found[GROSS] / (1 - x["moisture"]))
    return worksheet.filled_in(x, found)


def _review(x: Values, y: Mapping[str, Array]) -> Iterator[Flag]:
    yield from worksheet.review(y)
    if all(map(x.has, (_HHV_AR, "NCV", "H", "moisture"))):
        apart = abs(x[_HHV_AR] - _difference(x) - x["NCV"]) > _MOST_APART * x["HHV"]
        text = "the NCV does not follow from HHV, hydrogen and moisture, and is used as given: check the bases"
        yield Flag(apart, "warning", text, outputs=(GROSS, NET, "co2_factor"))


CALORIMETER = Method(
    id="calorimeter",
    title="measured calorific value, and CO2 factors",
    citation=f"{worksheet.CITATION}, Table 2",
    validity="Any fuel. Gross becomes net, or net gross, when hydrogen and moisture are given.",
    inputs=[
        Input("HHV", "MJ/kg", "dry", optional=True),
        Input("HHV", "MJ/kg", "ar", key=_HHV_AR, optional=True),
        Input("NCV", "MJ/kg", "ar", optional=True),
        *(Input(name, "%", "dry", optional=True) for name in ("H", *OXYGENS, "N")),
        Input("moisture", "1", "ar", optional=True),
        Input(
            _UNMEASURED,
            "%",
            "dry",
            description="for the net value where O or N is not measured; it moves that by under 0.04 MJ/kg",
            valid=(0, 100),
            uncertainty=15,
            default=25,
            source="our assumption, between plastics and biomass",
        ),
        *worksheet.INPUTS,
    ],
    needs_one_of=[("HHV", _HHV_AR, "NCV")],
    outputs=[
        Output(
            _DIFFERENCE,
            "MJ/kg",
            kind="step",
            equation="(0.2122 × {H} + 0.0008 × (O + N)) × (1 - {moisture}) + 2.443 × {moisture}",
        ),
        Output(
            GROSS_DRY,
            "MJ/kg",
            description="gross calorific value, dry",
            equation="HHV as measured, or else gross / (1 - moisture)",
            needs=("HHV", *_EITHER),
        ),
        Output(GROSS, "MJ/kg", equation=f"HHV as measured, or else NCV + ({_DIFFERENCE})", needs=_EITHER),
        Output(NET, "MJ/kg", equation=f"NCV as measured, or else HHV - ({_DIFFERENCE})", needs=_EITHER),
        *worksheet.outputs(_EITHER),
    ],
    compute=_compute,
    review=_review,
    cases=[worksheet.worked_example(20, 16, 14.4666, 101.309, HHV="20 MJ/kg dry")],
)


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [CALORIMETER]
