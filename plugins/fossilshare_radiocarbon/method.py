"""The method `radiocarbon`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from fossilshare import COVERAGE_FACTOR, Array, Case, Flag, Method, Output, Values, hookimpl
from fossilshare_radiocarbon import equations
from fossilshare_radiocarbon.inputs import FINISHED, FRACTIONS, GROWTH_ERROR, INPUTS, REFERENCE, SPAN, YEAR_MEASURED

# In the order of preference; an age is last, since laboratories round it.
_FORMS: dict[str, Callable[[Values], Array]] = {
    "14C": lambda x: x["14C"],
    "F14C": lambda x: x["F14C"],
    "D14C": lambda x: equations.pmc_from_d14c(x["D14C"]),
    "Delta14C": lambda x: equations.pmc_from_delta14c(x["Delta14C"], x[YEAR_MEASURED]),
    "14C age": lambda x: equations.pmc_from_age(x["14C age"]),
    "flue gas 14C": lambda x: x["flue gas 14C"],
}

# The limits below are our assumptions.
_FORMS_DIFFER_PMC = 1.0
# Laboratories use references of their own, which alone move a share by several points.
_SHARES_DIFFER = 0.1
_LIKE_A_FRACTION = 1.3
_NOTABLE_WOOD = 0.1


def _form(x: Values) -> str | None:
    """The raw result to use, if any. A finished share goes first unless the user has settled the reference."""
    if _reference_is_assumed(x) and x.has(FINISHED[0]):
        return None
    form = next((name for name in _FORMS if x.has(name)), None)
    has_finished_fuel_share = form == "flue gas 14C" and x.has(FINISHED[0])
    return None if has_finished_fuel_share else form


def _finished(x: Values) -> str:
    """The laboratory's share that is used where no raw result is."""
    return next(name for name in FINISHED if x.has(name))


def _dated(x: Values) -> list[str]:
    return [name for name in FRACTIONS if x.has(f"{name} year")]


def _grown(x: Values) -> list[str]:
    """The fractions that make the reference, which they do only if none is given."""
    return _dated(x) if x.is_default(REFERENCE) else []


def _reference_is_assumed(x: Values) -> bool:
    return x.is_default(REFERENCE) and not _grown(x)


def _reference(x: Values) -> Array:
    return _reference_of_growth(x, fractions) if (fractions := _grown(x)) else x[REFERENCE]


def _reference_of_growth(x: Values, fractions: list[str]) -> Array:
    contents = [equations.pmc_of_biomass(x[f"{name} year"], x[f"{name} age"]) for name in fractions]
    shares = [x[f"{name} share"] for name in fractions] if len(fractions) > 1 else [np.ones(len(x))]
    return np.asarray(np.sum(np.multiply(contents, shares), axis=0) / np.sum(shares, axis=0) + x[GROWTH_ERROR])


def _compute(x: Values) -> dict[str, Array]:
    if (form := _form(x)) is None:
        return {"fossil_carbon_share": 1 - x[_finished(x)]}
    sample, reference = _FORMS[form](x), _reference(x)
    return {
        "pmc": sample,
        "reference_pmc": reference,
        "fossil_carbon_share": equations.fossil_carbon_share(sample, reference),
    }


def _reference_flags(x: Values, reference: Array) -> Iterator[Flag]:
    if _reference_is_assumed(x):
        assumed = f"{x[REFERENCE][0]:g} ± {x.uncertainty(REFERENCE)[0]:g} pMC"
        text = f"no 14C reference is given: {assumed} is our assumption, {SPAN}"
        yield Flag(True, "warning", text)
        return
    origin = " from the growth years" * bool(_grown(x))
    if (reference == reference[0]).all():
        yield Flag(True, "note", f"reference {reference[0]:.4g} pMC{origin}")
    else:
        yield Flag(True, "note", lambda row: f"reference {reference[row]:.4g} pMC{origin}")
    for name in _grown(x):
        lacks_share = len(_grown(x)) > 1 and not x.has(f"{name} share")
        yield Flag(lacks_share, "failed", f"several biomass fractions are given, so {name} share [%] is needed")
        last = max(equations.AIR)
        yield Flag(x[f"{name} year"] > last, "note", f"the record of the air ends in {last} and is held level after it")
    for name in FRACTIONS if _grown(x) else ():
        yield Flag(x.has(f"{name} share") and name not in _grown(x), "failed", f"{name} has a share but no year")


def _contradictions(x: Values, fossil_share: Array) -> Iterator[Flag]:
    """From the inputs that are given and not used."""
    form = _form(x)
    used, reference = form or _finished(x), _reference(x)
    raw = {name: pmc(x) for name, pmc in _FORMS.items() if x.has(name)}
    shares = {name: equations.fossil_carbon_share(pmc, reference) for name, pmc in raw.items()}
    for other, share in (shares | {name: 1 - x[name] for name in FINISHED if x.has(name)}).items():
        same_analysis = form is not None and other in raw and other != "flue gas 14C"
        limit = _FORMS_DIFFER_PMC / reference if same_analysis else _SHARES_DIFFER
        yield Flag(np.abs(share - fossil_share) > limit, "warning", f"{used} and {other} disagree, and {used} is used")
    if form and _dated(x) and not _grown(x):
        spread = np.hypot(x.uncertainty(REFERENCE), x.uncertainty(GROWTH_ERROR))
        apart = np.abs(_reference_of_growth(x, _dated(x)) - reference) > COVERAGE_FACTOR * spread
        yield Flag(apart, "warning", f"the growth years contradict the {REFERENCE}, which is used")


def _review(x: Values, y: Mapping[str, Array]) -> Iterator[Flag]:
    if (form := _form(x)) is None:
        name = _finished(x)
        yield Flag(True, "note", f"the laboratory's {name}, with the laboratory's own 14C reference")
        yield Flag((x[name] > 0) & (100 * x[name] <= 1), "warning", f"is the {name} a fraction in a percent column?")
    else:
        lacks_year = form == "Delta14C" and not x.has(YEAR_MEASURED)
        yield Flag(lacks_year, "failed", f"Δ14C needs the year of measurement: --set '{YEAR_MEASURED}=2025'")
        yield from _reference_flags(x, y["reference_pmc"])
        yield Flag(form == "flue gas 14C", "note", "measured in the flue gas")
        tiny = (y["pmc"] > 0.1) & (y["pmc"] <= _LIKE_A_FRACTION) & (form == "14C")
        yield Flag(tiny, "warning", "almost no 14C: is it a fraction modern in a pMC column?")
    yield from _contradictions(x, y["fossil_carbon_share"])
    old_wood = "old wood holds more 14C than the reference"
    yield Flag(
        x.sorted_share("wood") > _NOTABLE_WOOD, "reads low", f"likely cause: the sorting shows wood, and {old_wood}"
    )
    yield Flag(True, "reads low", f"radiocarbon reads low if {old_wood}")
    yield Flag(
        True, "reads high", "radiocarbon counts carbonate as fossil, and reads high if its reference is too high"
    )


RADIOCARBON = Method(
    id="radiocarbon",
    title="14C of the fuel or the flue gas",
    citation="Stuiver and Polach 1977, Radiocarbon 19, 355; Schwarzböck et al. 2017, section 2.3.2",
    validity="Any fuel. The reference decides the answer, and carbonate counts as fossil.",
    inputs=INPUTS,
    needs_one_of=[(*_FORMS, *FINISHED)],
    outputs=[
        Output("pmc", "pMC", description="14C of the sample", optional=True),
        Output("reference_pmc", "pMC", description="14C of its biomass", optional=True),
        Output("fossil_carbon_share", "1", equation="1 - {pmc} / {reference_pmc}"),
    ],
    compute=_compute,
    review=_review,
    role="reference",
    cases=[
        Case(
            {"F14C": "0.6", REFERENCE: "112 pMC"},
            {"pmc": "60 ± 0.001 pMC", "reference_pmc": "112 ± 0.001 pMC", "fossil_carbon_share": "46.4286 ± 0.001 %"},
            "by hand",
        )
    ],
)


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [RADIOCARBON]
