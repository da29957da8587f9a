"""The method `sorting`: each compound's share times its fossil share (Schwarzböck et al. 2017, section 2.3.3)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from fossilshare import Array, Case, Flag, Input, Level, Method, Output, Values, hookimpl
from fossilshare_sorting import shares, study
from fossilshare_sorting.categories import SORTED_INPUTS
from fossilshare_sorting.compounds import COMBUSTIBLE, ash_input, fossil_share_input
from fossilshare_sorting.equations import ash_free_mass
from fossilshare_sorting.materials import ANALYSES, KINDS
from fossilshare_sorting.shares import MODEL_ERROR, total

_HEAT_ERROR = "sorting heat error"
_HEAT_PER_CARBON = {
    (kind, name): material.gross_heat(kind) / material.mean[0] for kind in KINDS for name, material in ANALYSES.items()
}
_MIXED = ("composites", "textiles", "fines", "nappies", "other")

# Our choices: the shares of the dry mass from which a guessed fossil share is named, and warned of.
_NOTABLE_GUESS, _LARGE_GUESS = 0.1, 1 / 3

_MEASURES = {
    "matter": ("1", "dry × (1 - ash)"),
    "carbon mass": ("g/kg", "dry × (1 - ash) × C"),
    "heat": ("MJ/kg", "dry × (1 - ash) × HHV"),
}
_SHARES = {"fossil_mass_share": "matter", "fossil_carbon_share": "carbon mass", "fossil_energy_share": "heat"}

COMPOUND_INPUTS = (*shares.INPUTS, *map(fossil_share_input, COMBUSTIBLE), *map(ash_input, COMBUSTIBLE))


def ash_free(x: Values, compound: str, dry: Array) -> Array:
    return ash_free_mass(dry, x[f"ash of {compound}"] / 100)


def _part(x: Values, kind: str, dry: Mapping[str, Array]) -> dict[str, Array]:
    """The fossil or the biogenic part of a kg of what was sorted, by each measure."""
    terms: dict[str, list[Array]] = {measure: [np.zeros(len(x))] for measure in ("dry mass", *_MEASURES)}
    for compound in (each for each in dry if each in COMBUSTIBLE):
        fossil, material = x[f"fossil share of {compound}"] / 100, COMBUSTIBLE[compound].material(kind)
        mass = dry[compound] * (fossil if kind == "fossil" else 1 - fossil)
        matter = ash_free(x, compound, mass)
        carbon = matter * x[f"C of {material}"]
        for measure, term in zip(terms, (mass, matter, carbon, carbon * _HEAT_PER_CARBON[kind, material]), strict=True):
            terms[measure].append(term)
    return {measure: total(each) for measure, each in terms.items()}


def _compute(x: Values) -> dict[str, Array]:
    dry = shares.dry_masses(x)
    parts = {kind: _part(x, kind, dry) for kind in KINDS}
    biogenic, fossil = parts.values()
    fossil["heat"] *= 1 + x[_HEAT_ERROR]
    error = x[MODEL_ERROR.key]
    return {
        **shares.steps(dry),
        **{f"{kind} {measure}": part[measure] for kind, part in parts.items() for measure in _MEASURES},
        "fossil_mass_dry": fossil["dry mass"] / total(dry.values()) + error,
        "biomass_mass_dry": biogenic["dry mass"] / total(dry.values()) - error,
        **{share: fossil[each] / (fossil[each] + biogenic[each]) + error for share, each in _SHARES.items()},
    }


def _review(x: Values, _: Mapping[str, Array]) -> Iterator[Flag]:
    yield from shares.review(x)
    dry = shares.dry_masses(x)
    guessed = [compound for compound in _MIXED if compound in dry and x.is_default(f"fossil share of {compound}")]
    share, names = shares.dry_share(dry, *guessed), ", ".join(guessed)
    text = "{:.0f} % of the dry mass is only guessed to be half fossil: give the fossil share of {}"
    yield Flag(
        share > _LARGE_GUESS, "warning", lambda row: text.format(100 * share[row], names), kind="large guessed share"
    )
    with_ash = "a compound's own ash counts as part of it"
    yield Flag(True, "note", with_ash, outputs=("fossil_mass_dry", "biomass_mass_dry"))
    for direction, more in ((Level.READS_LOW, "more"), (Level.READS_HIGH, "less")):
        cause = f"likely cause: {names} may be {more} than half fossil"
        yield Flag(share > _NOTABLE_GUESS, direction, cause, kind="guessed fossil share")
    yield Flag(True, "reads low", "sorting misses plastic coatings on paper, and synthetic fibres in blends")
    yield Flag(True, "reads high", "sorting counts the dirt and food that stick to plastics as fossil")


def _carbon_input(name: str) -> Input:
    material = ANALYSES[name]
    return Input(
        f"C of {name}", "g/kg", "daf", description="carbon", aliases=[f"carbon of {name}"], valid=(100, 1000),
        uncertainty=10, default=round(material.mean[0], 1), default_uncertainty=round(material.spread[0], 1),
        source=material.source, scaling="fixed",
    )  # fmt: skip


SORTING = Method(
    id="sorting",
    title="manual sorting, with a fossil share for each compound",
    citation=f"{study.CITATION}, section 2.3.3 and Tables 3 to 5",
    validity="A whole sorting, in masses or shares, wet or dry. Fines, textiles and composites count as half fossil"
    " unless their share is given; measured ones run from 20 to 98 %.",
    inputs=[
        *COMPOUND_INPUTS,
        *map(_carbon_input, ANALYSES),
        MODEL_ERROR,
        Input(
            _HEAT_ERROR,
            "1",
            description="relative error of the fossil matter's heat per carbon",
            valid=(-1, 1),
            uncertainty=0.05,
            default=0,
            source="our assumption",
        ),
    ],
    needs_one_of=[shares.ANY_COMPOUND],
    outputs=[
        *shares.STEPS,
        Output("fossil_mass_dry", "1", equation=f"Σ dry × fossil share / Σ dry + {MODEL_ERROR.key}"),
        Output("biomass_mass_dry", "1", equation=f"Σ dry × (1 - fossil share) / Σ dry - {MODEL_ERROR.key}"),
        *(
            Output(f"{kind} {measure}", unit, kind="step", equation=f"Σ {kind} share × {product}")
            for measure, (unit, product) in _MEASURES.items()
            for kind in KINDS
        ),
        *(
            Output(share, "1", equation=f"{{fossil {m}}} / ({{fossil {m}}} + {{biogenic {m}}}) + {{{MODEL_ERROR.key}}}")
            for share, m in _SHARES.items()
        ),
    ],
    compute=_compute,
    review=_review,
    cases=[
        Case(
            {f"sorted {compound}": f"{share} % dry" for compound, share in study.SHARES["Paper Reject"].items()}
            | {"sorted inert": "2.3 % dry"},
            {"fossil_mass_dry": "49.61 ± 0.005 %"},
            "Paper Reject in Table 3 with EN 15440's shares, by hand: 41 + 7.5 + 0.55 + 0.56",
        ),
        Case(
            {"sorted paper": "5 kg dry", "sorted plastics": "4 kg dry", "sorted glass": "1 kg dry"},
            {
                "biomass_mass_dry": "50 ± 0.001 %",
                "fossil_mass_share": "46.681 ± 0.001 %",
                "fossil_carbon_share": "58.645 ± 0.001 %",
                "fossil_energy_share": "64.2 ± 0.3 %",
            },
            "by hand: 4.45 kg of paper and 3.896 kg of plastics free of ash, with Table 5 and Boie's formula",
        ),
    ],
)


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [SORTING]


@hookimpl
def fossilshare_inputs() -> tuple[Input, ...]:
    return SORTED_INPUTS
