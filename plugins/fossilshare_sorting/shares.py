"""A sorting in any form (masses or shares, wet or dry, fines sorted again) as dry mass by compound."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from fossilshare import Array, Basis, Flag, Input, Level, Output, Values
from fossilshare_sorting.compounds import COMBUSTIBLE, COMPOUNDS, GERMAN, moisture_input
from fossilshare_sorting.equations import dry_mass

_FORMS = tuple((unit, basis) for basis in (Basis.DRY, Basis.AR) for unit in ("%", "kg"))
_SHARE_FORMS = tuple(form for form in _FORMS if form[0] == "%")
_SORTED = {compound: f"sorted {compound}" for compound in COMPOUNDS}
_IN_FINES = {compound: f"{compound} in fines" for compound in COMPOUNDS if compound != "fines"}
_TOTAL = "sorted total"
_TOTAL_WORDS = ("total", "sum", "Summe", "gesamt", "insgesamt", "totaal", "totale", "suma", "razem", "ogółem", "summa")

# Our choices, as shares of the whole: a sum may miss by rounding, or with a warning; far below, the list is a hint.
_ROUNDING, _MOST_MISS, _PARTIAL = 0.02, 0.10, 0.5
_MOISTURES_DIFFER = 0.15
_PLASTICS = ("plastics", "PET", "nylon")

Form = tuple[str, Basis]


def _key(name: str, form: Form) -> str:
    return f"{name} [{' '.join(form)}]"


INPUTS = (
    *(Input(name, *form, key=_key(name, form), optional=True) for name in _SORTED.values() for form in _FORMS),
    *(
        Input(
            _TOTAL, *form, key=_key(_TOTAL, form), description="to check that no compound is left out",
            aliases=["sorted sum", "Sortiermasse"], valid=(0, math.inf), uncertainty=0, scaling="fixed", optional=True,
            keywords=_TOTAL_WORDS, precedence=-1,
        )
        for form in reversed(_FORMS)
    ),
    *(
        Input(
            name, *form, key=_key(name, form), description="of the fines, sorted again",
            aliases=[f"{GERMAN[compound]} in Feinfraktion"], valid=(0, 100), relative_uncertainty=0.1,
            scaling="fixed", additive=True, optional=True,
        )
        for compound, name in _IN_FINES.items()
        for form in _SHARE_FORMS
    ),
    *map(moisture_input, COMPOUNDS),
    Input("moisture", "1", "ar", optional=True),
)  # fmt: skip
MODEL_ERROR = Input(
    "sorting model error",
    "1",
    description="added to each share: matter put on the wrong pile, or stuck to another",
    valid=(-1, 1),
    uncertainty=0.03,
    default=0,
    source="our assumption",
)
ANY_COMPOUND = tuple(_key(_SORTED[compound], form) for compound in ("plastics", *COMPOUNDS) for form in _FORMS)
STEPS = tuple(
    Output(f"dry {compound}", "1", kind="step", equation=f"{name} / all sorted, less any moisture")
    for compound, name in _SORTED.items()
)


class _Listing(NamedTuple):
    form: Form
    amounts: Mapping[str, Array]
    strays: list[str]
    """Inputs that are given only in another form."""

    @property
    def is_wet(self) -> bool:
        return self.form[1] == "ar"


def total(amounts: Iterable[Array]) -> Array:
    return sum(amounts, np.zeros(1))


def _listing(x: Values, names: Mapping[str, str], forms: Iterable[Form]) -> _Listing:
    """In the form that lists the most compounds."""
    listed = {form: [compound for compound, name in names.items() if x.has(_key(name, form))] for form in forms}
    form = max(listed, key=lambda each: len(listed[each]))
    strays = [names[compound] for others in listed.values() for compound in others if compound not in listed[form]]
    return _Listing(form, {compound: x[_key(names[compound], form)] for compound in listed[form]}, strays)


def _in_fines(x: Values, first: _Listing) -> _Listing:
    """The second sorting, on the basis of the first if it is given on both."""
    return _listing(x, _IN_FINES, sorted(_SHARE_FORMS, key=lambda form: form[1] != first.form[1]))


def _with_fines_shared_out(shares: Mapping[str, Array], in_fines: Mapping[str, Array]) -> dict[str, Array]:
    """What the second sorting does not account for stays fines."""
    fines, whole = shares["fines"], np.maximum(total(in_fines.values()), 100)
    moved = {compound: fines * percent / whole for compound, percent in in_fines.items()}
    joined = {compound: shares.get(compound, 0) + mass for compound, mass in moved.items()}
    return {**shares, **joined, "fines": fines - total(moved.values())}


def is_wet(x: Values) -> bool:
    return _listing(x, _SORTED, _FORMS).is_wet


def dry_masses(x: Values) -> dict[str, Array]:
    """kg of each listed compound's dry matter in a kg of what was sorted."""
    listing = _listing(x, _SORTED, _FORMS)
    whole = total(listing.amounts.values())
    shares = {compound: amount / whole for compound, amount in listing.amounts.items()}
    if "fines" in shares and (in_fines := _in_fines(x, listing).amounts):
        shares = _with_fines_shared_out(shares, in_fines)
    if not listing.is_wet:
        return shares
    return {compound: dry_mass(share, x[f"moisture of {compound}"] / 100) for compound, share in shares.items()}


def steps(dry: Mapping[str, Array]) -> dict[str, Array]:
    return {f"dry {compound}": mass for compound, mass in dry.items()}


def dry_share(dry: Mapping[str, Array], *compounds: str) -> Array:
    """Of the dry mass, in kg/kg."""
    return total(dry[compound] for compound in compounds if compound in dry) / total(dry.values())


def _closure_flags(x: Values, listing: _Listing) -> Iterator[Flag]:
    listed, stated_total = total(listing.amounts.values()), _key(_TOTAL, listing.form)
    yield Flag(listed <= 0, "skipped", "every sorted compound is zero")
    has_whole = listing.form[0] == "%" or x.has(stated_total)
    # Plastics hold nearly all the fossil carbon, and may hide in another compound although the sum is whole.
    if listing.amounts.keys().isdisjoint(_PLASTICS) and (
        len(listing.amounts) > 2 or "other" in listing.amounts or not has_whole
    ):
        yield Flag(True, Level.WARNING, "the sorting lists no plastics: write 0 if there were none")
    if not has_whole:
        yield Flag(len(listing.amounts) == 1, "skipped", "one sorted mass is no sorting: list the other compounds")
        yield Flag(
            "paper" not in listing.amounts, "warning", f"the sorting lists no paper: write 0, or give {stated_total}"
        )
        return
    closure = listed / (100 if listing.form[0] == "%" else x[stated_total])
    miss = np.round(np.abs(closure - 1), 9)

    def adding_up(rest: str) -> Callable[[int], str]:
        return lambda row: f"the sorted compounds add up to {100 * closure[row]:.3g} %{rest}"

    for rows, level, rest in (
        ((len(listing.amounts) == 1) & (closure < 1 - _MOST_MISS), Level.SKIPPED, " only"),
        (np.abs(100 * closure - 1) <= _MOST_MISS, Level.FAILED, ": are they fractions in percent columns?"),
        (closure < _PARTIAL, Level.SKIPPED, " only"),
        (miss > _MOST_MISS, Level.FAILED, ": correct them, or list the rest as sorted other"),
        (miss > _ROUNDING, Level.WARNING, " and are scaled to 100 %"),
    ):
        yield Flag(rows, level, adding_up(rest), kind=f"sum of the sorting{rest}")


def _fines_flags(x: Values, listing: _Listing) -> Iterator[Flag]:
    second = _in_fines(x, listing)
    if not second.amounts:
        return
    yield Flag("fines" not in listing.amounts, "failed", "the fines are sorted again, so sorted fines is needed")
    mixed = bool(second.strays) or second.is_wet != listing.is_wet
    yield Flag(mixed, "failed", f"give the compounds in fines on the basis {listing.form[1]}, as the sorting is")
    closure = total(second.amounts.values()) / 100
    text = "the compounds in fines add up to {:.3g} %"
    yield Flag(closure > 1 + _ROUNDING, "failed", lambda row: text.format(100 * closure[row]), kind="sum of the fines")
    is_partial = closure < _PARTIAL
    for rows, level in ((is_partial, Level.WARNING), (~is_partial & (closure < 1 - _ROUNDING), Level.NOTE)):
        yield Flag(
            rows,
            level,
            lambda row: f"{text.format(100 * closure[row])}, and the rest stays fines",
            kind="rest of the fines",
        )


def _moisture_flags(x: Values, dry: Mapping[str, Array]) -> Iterator[Flag]:
    if assumed := [compound for compound in dry if compound in COMBUSTIBLE and x.is_default(f"moisture of {compound}")]:
        yield Flag(
            True, "note", f"wet sorting, with default moistures (IPCC's, where it has any): {', '.join(assumed)}"
        )
    implied = 1 - total(dry.values())
    text = "the compounds' moistures make {:.0f} %, but {:.0f} % is measured: give each compound's own"
    differ = np.abs(implied - x["moisture"]) > _MOISTURES_DIFFER
    yield Flag(
        differ,
        "warning",
        lambda row: text.format(100 * implied[row], 100 * x["moisture"][row]),
        kind="moistures differ",
    )


def review(x: Values) -> Iterator[Flag]:
    """Whether the listed compounds make a whole sorting."""
    listing, dry = _listing(x, _SORTED, _FORMS), dry_masses(x)
    if listing.strays:
        yield Flag(True, "failed", f"give {listing.strays[0]} in {' '.join(listing.form)}, like the other compounds")
    yield from _closure_flags(x, listing)
    yield from _fines_flags(x, listing)
    yield Flag(~(dry_share(dry, *COMBUSTIBLE) > 0), "skipped", "the sorting lists nothing that burns")
    if listing.is_wet:
        yield from _moisture_flags(x, dry)
