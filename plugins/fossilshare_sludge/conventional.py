"""The method `sludge-conventional`: all the carbon counts as biogenic, which leaves N2O (Eq. 2)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from fossilshare import Array, Case, Flag, Fuel, Input, Method, Output, Values, hookimpl
from fossilshare_sludge import sludge
from fossilshare_sludge.presets import PRESETS


def _compute(x: Values) -> dict[str, Array]:
    none = np.zeros(len(x))
    return {"fossil_carbon_share": none, "fossil_co2": none * x["mass"]}


def _review(_: Values, __: Mapping[str, Array]) -> Iterator[Flag]:
    yield Flag(True, "note", "a convention that counts no fossil carbon, where Kang et al. measured 23 %")


CONVENTIONAL = Method(
    id="sludge-conventional",
    title="sewage sludge, counted as wholly biogenic",
    citation=f"{sludge.CITATION}, Eq. 2; IPCC 2006, Vol. 5, Table 5.2",
    validity="Sewage sludge. It measures nothing, and leaves out the fossil carbon of detergents and polymers.",
    inputs=[Input("mass", "t", "ar")],
    outputs=[
        Output("fossil_carbon_share", "1", equation="0, by convention"),
        Output("fossil_co2", "t", equation="0 × {mass}"),
    ],
    compute=_compute,
    review=_review,
    materials=sludge.MATERIALS,
    role="convention",
    cases=[
        Case(
            {"mass": "150 t", "N2O factor": "595 g/t ar"},
            {"fossil_carbon_share": "0 ± 0.0001 %", "fossil_co2": "0 ± 0.0001 t", "total_co2e": "23.651 ± 0.001 t"},
            "Eq. 2 by hand, with AR5's GWP of 265",
            sludge.MATERIALS[0],
        )
    ],
)


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [CONVENTIONAL]


@hookimpl
def fossilshare_fuels() -> tuple[Fuel, ...]:
    return PRESETS
