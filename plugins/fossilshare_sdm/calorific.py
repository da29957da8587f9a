"""The method `sdm-calorific`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

import numpy as np

from fossilshare import Array, Case, Flag, Input, Method, Output, Values, hookimpl
from fossilshare_sdm import dissolution, equations
from fossilshare_sdm.dissolution import NON_BIOMASS, RESIDUE, RESIDUE_ASH, SAMPLE

_RESIDUE_HEAT = dissolution.ResidueAnalysis(
    Input(
        "sdm residue HHV",
        "MJ/kg",
        "daf",
        description="gross calorific value of the residue: daf, or dry with its own ash",
        aliases=["sdm residue GCV", "dissolution residue HHV", "SDM Rückstand Brennwert"],
        valid=(0, math.inf),
        plausible=(1, 60),
        relative_uncertainty=0.01,
        scaling="fixed",
        optional=True,
    )
)
_Q_B, _Q_NB = "biomass_hhv", "non_biomass_hhv"

# Our choices. Below this much biomass the model error alone moves qB by more than a third.
_LITTLE_BIOMASS = 0.1
# MJ/kg, dry and ash-free: from below cellulose to above food waste and lignin.
_LIKE_BIOMASS = (12.0, 28.0)


def _biomass(x: Values) -> Array:
    return equations.biomass(dissolution.non_biomass(x), x["ash"])


def _compute(x: Values) -> dict[str, Array]:
    fossil = dissolution.non_biomass(x)
    heat, steps = _RESIDUE_HEAT.without_ash(x)
    found = {NON_BIOMASS: fossil, _Q_NB: heat, **steps}
    found["fossil_energy_share"] = equations.fossil_energy_share(x["HHV"], fossil, heat)
    if x.has("ash"):
        has_biomass = _biomass(x.central) > 1e-6
        found[_Q_B] = np.where(has_biomass, equations.biomass_heat(x["HHV"], fossil, heat, x["ash"]), np.nan)
    return found


def _review(x: Values, y: Mapping[str, Array]) -> Iterator[Flag]:
    yield from dissolution.review(x)
    yield from _RESIDUE_HEAT.review(x)
    if _Q_B in y:
        little = _biomass(x) < _LITTLE_BIOMASS
        yield Flag(little, "invalid", "there is too little biomass to tell its calorific value", outputs=_Q_B)
        odd = ~little & ((y[_Q_B] < _LIKE_BIOMASS[0]) | (y[_Q_B] > _LIKE_BIOMASS[1]))
        text = "what dissolved would have {:.1f} MJ/kg, unlike biomass: check both heating values and their bases"
        yield Flag(odd, "warning", lambda row: text.format(y[_Q_B][row]), kind="dissolved matter unlike biomass")


SDM_CALORIFIC = Method(
    id="sdm-calorific",
    title="selective dissolution, by calorific value",
    citation=dissolution.CITATION,
    validity=dissolution.VALIDITY,
    inputs=[*dissolution.INPUTS, Input("HHV", "MJ/kg", "dry"), *_RESIDUE_HEAT.inputs, *dissolution.SCRAPING_INPUTS],
    needs_one_of=[_RESIDUE_HEAT.keys],
    outputs=[
        dissolution.NON_BIOMASS_STEP,
        dissolution.SCRAPED_ASH_STEP,
        Output(
            _Q_NB,
            "MJ/kg",
            description="qNB: gross calorific value of the non-biomass, daf (Eq. 3)",
            equation="the residue's HHV / (1 - the ash in it)",
        ),
        Output(
            _Q_B,
            "MJ/kg",
            description="qB: gross calorific value of the biomass, daf (Eq. 4)",
            equation=f"({{HHV}} - {{{NON_BIOMASS}}} × {{{_Q_NB}}}) / (1 - {{{NON_BIOMASS}}} - {{ash}})",
            needs="ash",
        ),
        Output("fossil_energy_share", "1", equation=f"{{{NON_BIOMASS}}} × {{{_Q_NB}}} / {{HHV}}"),
    ],
    compute=_compute,
    review=_review,
    role="reference",
    cases=[
        Case(
            {
                **{"ash": "7.8 % dry", "HHV": "20857 kJ/kg dry", "sdm residue HHV": "38962 kJ/kg daf"},
                **{SAMPLE: "5 g", RESIDUE: "1.115 g", RESIDUE_ASH: "0.195 g"},
            },
            {"fossil_energy_share": "34.4 ± 0.1 %", _Q_B: "18.557 ± 0.05 MJ/kg", _Q_NB: "38.962 ± 0.001 MJ/kg"},
            "Tables 5 and 6, mixture AM 2, with the weighings worked back",
        )
    ],
)


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [SDM_CALORIFIC]
