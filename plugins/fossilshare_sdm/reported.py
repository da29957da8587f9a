"""The method `sdm-reported`: a laboratory's finished result of selective dissolution, without the weighings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Literal

from fossilshare import Array, Case, Flag, Input, Method, Output, Values, hookimpl
from fossilshare_sdm import dissolution, equations
from fossilshare_sdm.dissolution import MODEL_ERROR

BIOMASS, NON_BIOMASS = "sdm biomass content", "sdm non-biomass content"
BY_CARBON, BY_ENERGY = "sdm biomass carbon share", "sdm biomass energy share"

# Our assumption: a kilogram of what is misread holds this much more carbon, or heat, than one of the dry fuel.
_RICHER = 1.4


def _reported(name: str, basis: Literal["dry"] | None, description: str, *aliases: str) -> Input:
    """Its typical uncertainty, one point, is our assumption for the repeatability."""
    return Input(
        name, "%", basis, description=description, aliases=aliases, valid=(0, 100), uncertainty=1.0, optional=True
    )


def _compute(x: Values) -> dict[str, Array]:
    misread, found = x[MODEL_ERROR], {}
    if x.has(NON_BIOMASS):
        found["fossil_mass_dry"] = x[NON_BIOMASS] / 100 + misread
    elif x.has(BIOMASS) and x.has("ash"):
        found["fossil_mass_dry"] = 1 - x[BIOMASS] / 100 - x["ash"] + misread
    if x.has(BIOMASS):
        found["biomass_mass_dry"] = x[BIOMASS] / 100 - misread
    if "fossil_mass_dry" in found and x.has("ash"):
        found["fossil_mass_share"] = equations.without_ash(found["fossil_mass_dry"], x["ash"])
    for name, quantity in ((BY_CARBON, "fossil_carbon_share"), (BY_ENERGY, "fossil_energy_share")):
        if x.has(name):
            found[quantity] = 1 - x[name] / 100 + _RICHER * misread
    return found


def _review(x: Values, _: Mapping[str, Array]) -> Iterator[Flag]:
    yield Flag(True, "note", "the laboratory's finished result of selective dissolution")
    yield from dissolution.selectivity_flags(x)


SDM_REPORTED = Method(
    id="sdm-reported",
    title="selective dissolution, a laboratory's finished result",
    citation=dissolution.CITATION,
    validity=dissolution.VALIDITY,
    inputs=[
        _reported(BIOMASS, "dry", "biomass, without ash, per mass of fuel", "SDM Biomassegehalt"),
        _reported(NON_BIOMASS, "dry", "non-biomass, without ash, per mass of fuel", "SDM Nichtbiomassegehalt"),
        _reported(BY_CARBON, None, "biomass as a share of the carbon", "sdm biomass by carbon"),
        _reported(BY_ENERGY, None, "biomass as a share of the calorific value", "sdm biomass by calorific value"),
        Input("ash", "1", "dry", optional=True),
        dissolution.MISREAD,
    ],
    needs_one_of=[(BIOMASS, NON_BIOMASS, BY_CARBON, BY_ENERGY)],
    outputs=[
        Output(
            "fossil_mass_dry",
            "1",
            equation="as reported, or else 1 - biomass - ash",
            needs=(BIOMASS, NON_BIOMASS, "ash"),
        ),
        Output("biomass_mass_dry", "1", equation=f"{{{BIOMASS}}} / 100", needs=BIOMASS),
        Output(
            "fossil_mass_share", "1", equation="{fossil_mass_dry} / (1 - {ash})", needs=(BIOMASS, NON_BIOMASS, "ash")
        ),
        Output("fossil_carbon_share", "1", equation=f"1 - {{{BY_CARBON}}} / 100", needs=BY_CARBON),
        Output("fossil_energy_share", "1", equation=f"1 - {{{BY_ENERGY}}} / 100", needs=BY_ENERGY),
    ],
    compute=_compute,
    review=_review,
    role="reference",
    cases=[
        Case(
            {BIOMASS: "60.9 % dry", "ash": "7.3 % dry"},
            {"fossil_mass_dry": "31.7 ± 0.15 %", "fossil_mass_share": "34.2 ± 0.15 %"},
            "Table 6, mixture AM 3",
        ),
        Case(
            {BIOMASS: "45 % dry", BY_CARBON: "40 %", BY_ENERGY: "35 %"},
            {
                "biomass_mass_dry": "45 ± 0.001 %",
                "fossil_carbon_share": "60 ± 0.001 %",
                "fossil_energy_share": "65 ± 0.001 %",
            },
            "by hand",
        ),
    ],
)


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [SDM_REPORTED]
