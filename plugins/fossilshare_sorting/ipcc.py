"""The method `ipcc`: IPCC 2006 Guidelines, Vol. 5, Eq. 5.2 with the defaults of Table 2.4."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from fossilshare import Array, Case, Flag, Input, Method, Output, Values, hookimpl
from fossilshare.toolkit import COVERAGE_FACTOR
from fossilshare_sorting import shares
from fossilshare_sorting.compounds import GERMAN, IPCC_TABLE, fossil_share_input
from fossilshare_sorting.equations import co2, fossil_carbon
from fossilshare_sorting.shares import MODEL_ERROR

# In %: the default, and the ends of its range.
_CARBON = {
    **{"paper": (46, 42, 50), "textiles": (50, 25, 50), "food": (38, 20, 50), "wood": (50, 46, 54)},
    **{"garden": (49, 45, 55), "nappies": (70, 54, 90), "rubber": (67, 40, 94), "plastics": (75, 67, 85)},
    "other": (3, 0, 5),
}
_FOSSIL = {
    **{"paper": (1, 0, 5), "textiles": (20, 0, 50), "nappies": (10, 0, 50), "rubber": (20, 0, 80)},
    **{"plastics": (100, 95, 100), "other": (100, 50, 100)},
}
# The table has no range for these. Ours: IPCC's ±40 % for CO2; as for textiles; up to EN 15440's value.
_OUR_RANGES = {"IPCC carbon of rubber", "IPCC fossil carbon of nappies", "IPCC fossil carbon of rubber"}

_COUNTED_AS = {"PET": "plastics", "nylon": "plastics", "coal": "plastics", "inert": "other"}
_PAPER_AND_PLASTICS = ("composites", "fines")
_WITHOUT_CARBON = ("glass", "metals")
_CARBON_SUM, _FOSSIL_SUM = "carbon mass", "fossil carbon mass"

# Our choice: from this share of the dry mass on, a compound that fits no category is worth a warning.
_LARGE_MISFIT = 0.2


def _default(name: str, description: str, alias: str, default: float, low: float, high: float) -> Input:
    """A range is read as 95 %. Its longer side sets the uncertainty, so that the interval holds all of it."""
    return Input(
        name, "%", description=description, aliases=[alias], valid=(0, 100), uncertainty=2, default=default,
        default_uncertainty=round(max(default - low, high - default) / COVERAGE_FACTOR, 1),
        source=f"{IPCC_TABLE}, with a range of ours" if name in _OUR_RANGES else IPCC_TABLE,
    )  # fmt: skip


def _components(x: Values, dry: Mapping[str, Array]) -> Iterator[tuple[Array, str, bool]]:
    """Dry mass, the table's category, and whether any of its carbon is fossil."""
    for compound, mass in dry.items():
        if compound in _PAPER_AND_PLASTICS:
            fossil = x[f"fossil share of {compound}"] / 100
            yield from ((mass * fossil, "plastics", True), (mass * (1 - fossil), "paper", True))
        elif compound == "wool":
            yield mass, "textiles", False
        elif compound not in _WITHOUT_CARBON:
            category = _COUNTED_AS.get(compound, compound)
            yield mass, category, category in _FOSSIL


def _compute(x: Values) -> dict[str, Array]:
    dry = shares.dry_masses(x)
    carbon, fossil = np.zeros((2, len(x)))
    for mass, category, has_fossil in _components(x, dry):
        content = x[f"IPCC carbon of {category}"] / 100
        carbon += mass * content
        if has_fossil:
            fossil += fossil_carbon(mass, content, x[f"IPCC fossil carbon of {category}"] / 100)
    found = {**shares.steps(dry), _CARBON_SUM: carbon, _FOSSIL_SUM: fossil}
    found["fossil_carbon_share"] = fossil / carbon + x[MODEL_ERROR.key]
    if (wet := shares.is_wet(x)) or x.has("moisture"):
        as_received = carbon if wet else carbon * (1 - x["moisture"])
        found["co2_per_mass"] = co2(as_received, x["oxidation factor"], x["CO2 per carbon"])
    return found


def _review(x: Values, _: Mapping[str, Array]) -> Iterator[Flag]:
    yield from shares.review(x)
    dry = shares.dry_masses(x)
    for compounds, text in (
        (_PAPER_AND_PLASTICS, "IPCC has no category for {}: split into paper and plastics"),
        (("other",), "IPCC counts {} as inert, with 3 % carbon"),
    ):
        share = shares.dry_share(dry, *compounds)
        names = " and ".join(compound for compound in compounds if compound in dry)
        yield Flag((share > 0) & (share <= _LARGE_MISFIT), "note", text.format(names))
        yield Flag(share > _LARGE_MISFIT, "warning", text.format(names))
    yield Flag(shares.dry_share(dry, "coal") > 0, "warning", "IPCC has no category for coal: counted as plastics")
    yield Flag(True, "reads low", "IPCC counts textiles and rubber as only 20 % fossil")


IPCC = Method(
    id="ipcc",
    title="IPCC's defaults for each compound of a sorting",
    citation="IPCC 2006 Guidelines for National Greenhouse Gas Inventories, Vol. 5, Eq. 5.2 and Table 2.4",
    validity="Municipal waste, sorted wet or dry. It rests on the same sorting as `sorting`, so it stays out of the"
    " consensus when that or any other measurement is there.",
    inputs=[
        *shares.INPUTS,
        *map(fossil_share_input, _PAPER_AND_PLASTICS),
        *(
            _default(f"IPCC carbon of {name}", "per dry mass", f"IPCC Kohlenstoff {GERMAN[name]}", *row)
            for name, row in _CARBON.items()
        ),
        *(
            _default(f"IPCC fossil carbon of {name}", "of its carbon", f"IPCC Fossilanteil {GERMAN[name]}", *row)
            for name, row in _FOSSIL.items()
        ),
        MODEL_ERROR,
        Input("oxidation factor", "1"),
        Input("CO2 per carbon", "t/t"),
    ],
    needs_one_of=[shares.ANY_COMPOUND],
    outputs=[
        *shares.STEPS,
        Output(_CARBON_SUM, "1", kind="step", equation="Σ dry × IPCC carbon, over the compounds"),
        Output(_FOSSIL_SUM, "1", kind="step", equation="Σ dry × IPCC carbon × IPCC fossil carbon"),
        Output("fossil_carbon_share", "1", equation=f"{{{_FOSSIL_SUM}}} / {{{_CARBON_SUM}}} + {{{MODEL_ERROR.key}}}"),
        Output(
            "co2_per_mass",
            "t/t",
            equation=f"{{{_CARBON_SUM}}} × {{oxidation factor}} × {{CO2 per carbon}}, less the moisture if sorted dry",
            needs="moisture",
        ),
    ],
    compute=_compute,
    review=_review,
    role="estimate",
    cases=[
        Case(
            {"mass": "1000 t", "sorted paper": "50 % ar", "sorted food": "30 % ar", "sorted plastics": "20 % ar"},
            {
                "fossil_carbon_share": "37.772 ± 0.001 %",
                "co2_per_mass": "1.4751 ± 0.0001 t/t",
                "fossil_co2": "557.18 ± 0.01 t",
            },
            "by hand: 1000 × (0.5 × 0.9 × 0.46 × 0.01 + 0.2 × 0.75) × 3.664",
        )
    ],
)


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [IPCC]
