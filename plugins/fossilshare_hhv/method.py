"""The method `hhv`: a fuel's heating value lies between those of its two end members (Ariyaratne et al. 2012)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from fossilshare import Array, Case, Flag, Input, Method, Output, Values, hookimpl, model_error, unlike_end_members

MODEL_ERROR = "hhv model error"

# Our choice: from this share of a sorting on, PET is named as the likely cause of a low reading.
_NOTABLE_PET = 0.05


def fossil_mass_share(fuel: Array, biogenic: Array, fossil: Array) -> Array:
    """Two-component mixing of gross calorific values, all dry and ash-free and in one unit."""
    return (fuel - biogenic) / (fossil - biogenic)


def fossil_energy_share(mass_share: Array, biogenic: Array, fossil: Array) -> Array:
    """m qF / q."""
    return mass_share * fossil / (mass_share * fossil + (1 - mass_share) * biogenic)


def _compute(x: Values) -> dict[str, Array]:
    end_members = x["biogenic HHV"], x["fossil HHV"]
    share = fossil_mass_share(x["HHV"], *end_members) + x[MODEL_ERROR]
    return {"fossil_mass_share": share, "fossil_energy_share": fossil_energy_share(share, *end_members)}


def _review(x: Values, _: Mapping[str, Array]) -> Iterator[Flag]:
    yield Flag(x["fossil HHV"] <= x["biogenic HHV"], "failed", "the fossil HHV must be above the biogenic HHV")
    yield Flag(unlike_end_members(x.material), "invalid", f"{x.material} is like neither end member")
    likely = "likely cause: the sorting shows PET, whose heating value is near that of biomass"
    yield Flag(x.sorted_share("PET") > _NOTABLE_PET, "reads low", likely)
    yield Flag(True, "reads low", "hhv reads PET and PVC as mostly biogenic")
    yield Flag(True, "reads high", "hhv reads fats and bio-based polyethylene as fossil")


HHV = Method(
    id="hhv",
    title="simplified method, from the gross calorific value",
    citation="Ariyaratne et al. 2012, Fuel 98, 41-47, doi:10.1016/j.fuel.2012.03.035",
    validity="Biomass and plastics with known, steady heating values. PET and PVC read as mostly biogenic.",
    inputs=[
        Input("HHV", "MJ/kg", "daf"),
        Input("biogenic HHV", "MJ/kg", "daf"),
        Input("fossil HHV", "MJ/kg", "daf"),
        model_error(MODEL_ERROR),
    ],
    outputs=[
        Output("fossil_mass_share", "1", equation="({HHV} - {biogenic HHV}) / ({fossil HHV} - {biogenic HHV})"),
        Output("fossil_energy_share", "1", equation="{fossil_mass_share} × {fossil HHV} / {HHV}"),
    ],
    compute=_compute,
    review=_review,
    model_error=MODEL_ERROR,
    cases=[
        Case(
            {
                "HHV": "26391 kJ/kg dry",
                "ash": "6.0 % dry",
                "biogenic HHV": "18632 kJ/kg daf",
                "fossil HHV": "39395 kJ/kg daf",
            },
            {"fossil_mass_share": "45.48 ± 0.01 %", "fossil_energy_share": "63.82 ± 0.01 %"},
            "Table 5, mixture AM 4, by hand",
        )
    ],
)


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [HHV]
