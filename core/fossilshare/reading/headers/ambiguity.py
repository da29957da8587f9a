"""Ambiguous headers: those that neighbouring columns or their own cells contradict."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice

import attrs
import numpy as np

from fossilshare.model.basis import Basis
from fossilshare.model.shell import shell_word
from fossilshare.model.units.spellings import AMBIGUOUS_UNITS, basis_named
from fossilshare.model.vocabulary.catalogue import Catalogue
from fossilshare.model.vocabulary.flue_gas import ANALYSERS, STACK_AMOUNTS
from fossilshare.model.vocabulary.labels import ColumnRole
from fossilshare.reading.formats.sheet import as_cells, texts_of
from fossilshare.reading.headers.meaning import Meaning
from fossilshare.reading.headers.qualifiers import is_qualifier
from fossilshare.reading.layouts.limit_signs import SIGNS, limit_signs, with_sign
from fossilshare.reading.layouts.region import Field
from fossilshare.reading.options import ReadOptions
from fossilshare.reading.values.columns import read_numbers
from fossilshare.reading.values.numbers import is_number, means_no_value
from fossilshare.reading.wording import quoted

_SAMPLED_CELLS = 50
_MAY_HOLD_SIGNS = (ColumnRole.IGNORE, ColumnRole.ASIDE, ColumnRole.STATUS)
_LAST_RANK = 99
# Our choice, in points.
_SHARES_MISS = 5.0
_VALUE_WITH_SPREAD = re.compile(r"\d.*(?:±|\+/?-)")


def reviewed(fields: Sequence[Field], catalogue: Catalogue, options: ReadOptions) -> list[Field]:
    """The fields, with those that only seem to be inputs ignored and those in doubt marked."""
    fields = _with_limit_signs([_by_content(field) for field in fields])
    fields = _beside_other_ids(_without_stray_letters(fields))
    fields = [_with_group_basis(field, fields, catalogue) for field in fields]
    fields = _with_two_meanings(fields, catalogue, options)
    inputs = [field.meaning for field in fields if field.meaning.is_input]
    replaced = {(each.name, each.basis) for each in inputs if each.mapped}
    bases_beside = next((field for field in fields if _holds_bases(field)), None)
    is_air_dried = options.basis is Basis.AD or any(each.basis is Basis.AD for each in inputs)
    has_air_dried_moisture = any((each.name, each.basis) == ("moisture", Basis.AD) for each in inputs)
    has_own_basis = {name for field in fields if field.meaning.role is ColumnRole.BASIS for name in field.meaning.names}

    def checked(field: Field) -> Field:
        meaning = field.meaning
        if not meaning.is_input or meaning.mapped:
            return field
        first = catalogue.declarations(meaning.name)[0]
        if (meaning.name, meaning.basis) in replaced and not first.additive:
            return field.ignored(f"another column is mapped to {meaning.name}")
        if meaning.basis or first.basis is None or meaning.name in has_own_basis:
            return field
        if bases_beside and not first.accepts_rate:
            doubt = f"the column {quoted(bases_beside.header)} holds bases, but does not say of which inputs"
            example = shell_word(f"{bases_beside.key}=basis(C, H)")
            return field.meant(attrs.evolve(meaning, doubt=doubt, fix=f"name them, as in --column {example}"))
        if meaning.name == "moisture" and is_air_dried and not has_air_dried_moisture:
            doubt = "beside air-dried values it may be the total moisture (ar) or what is left (ad)"
            return _in_doubt(field, doubt, Basis.AR, Basis.AD)
        return field

    return [checked(field) for field in fields]


def _with_two_meanings(fields: list[Field], catalogue: Catalogue, options: ReadOptions) -> list[Field]:
    """Words that name a share or a content, or the water of the fuel or of the flue gas."""
    inputs = [field.meaning for field in fields if field.meaning.is_input]
    may_be_contents = _may_be_contents(fields, options)
    has_ash = any(each.name == "ash" and not each.is_rest for each in inputs)
    has_flue_gas = any(each.name in (*ANALYSERS, *STACK_AMOUNTS) for each in inputs)

    def checked(field: Field) -> Field:
        meaning = field.meaning
        if not meaning.is_input or meaning.mapped or meaning.doubt:
            return field
        if meaning.is_rest and has_ash:
            return field.ignored("the ash has a column of its own")
        if meaning.is_rest and meaning.basis not in (None, Basis.DRY):
            return field.ignored("only a loss of the dry mass gives the ash")
        if meaning.word.casefold() == "h2o" and has_flue_gas:
            return _in_doubt(field, "beside the flue gas it may be that of the gas and not of the fuel")
        if meaning.content and (meaning.unit == "wt%" or may_be_contents):
            doubt = "it may be a content of the fuel or a share of its carbon"
            choices = ((meaning.content, None), (meaning.name, None))
            return field.meant(attrs.evolve(meaning, doubt=doubt, choices=choices))
        first = catalogue.declarations(meaning.name)[0]
        is_share = first.basis is None and first.unit == "%" and meaning.word != meaning.name
        if is_share and (meaning.basis or "/" in meaning.unit):
            doubt = f"{quoted(field.key)} looks like a content of the fuel, and the {meaning.name} is none"
            fix = f"convert it to a share in %, or add --column {shell_word(f'{field.key}=ignore')}"
            return field.meant(attrs.evolve(meaning, doubt=doubt, fix=fix))
        return field

    return [checked(field) for field in fields]


def _in_doubt(field: Field, doubt: str, *bases: Basis) -> Field:
    meaning = field.meaning
    choices = tuple((meaning.name, basis) for basis in bases)
    return field if meaning.doubt else field.meant(attrs.evolve(meaning, doubt=doubt, choices=choices))


def _may_be_contents(fields: Sequence[Field], options: ReadOptions) -> bool:
    """Whether shares in bare % could be contents: two that do not make 100, or one within a carbon in bare %."""
    shares = list({each.meaning.name: each for each in fields if each.meaning.content}.values())
    carbon = [each for each in fields if each.meaning.is_input and each.meaning.name == "C" and not each.meaning.basis]
    if not shares or not (carbon or shares[1:]):
        return False
    numbers = read_numbers([*shares, *carbon], "", options.decimal)
    sums = np.sum([numbers[each].values for each in shares], axis=0)
    if len(shares) == 1:
        return not (sums > numbers[carbon[0]].values).any()
    is_short = (sums > 1 + _SHARES_MISS / 100) & (sums < 100 - _SHARES_MISS)
    return bool(2 * is_short.sum() > np.isfinite(sums).sum())


def _first_texts(field: Field) -> list[str]:
    texts = texts_of(as_cells(list(islice((cell for cell in field.cells if cell != ""), _SAMPLED_CELLS))))
    return [text for text in texts if not means_no_value(text)]


def _holds_bases(field: Field) -> bool:
    if field.meaning.role is not ColumnRole.IGNORE or field.meaning.mapped:
        return False
    texts = _first_texts(field)
    return bool(texts) and all(len(text) > 1 and basis_named(text) for text in texts)


def _holds_no_unit(field: Field) -> bool:
    """A unit may also be a kiln or a boiler."""
    texts = set(texts_of(field.cells)) - {""}
    return bool(texts) and not any(
        is_qualifier(text) or re.search("[%/]", text) or text.casefold() in AMBIGUOUS_UNITS for text in texts
    )


def _by_content(field: Field) -> Field:
    meaning = field.meaning
    if (
        meaning.role is ColumnRole.UNCERTAINTY
        and meaning.names
        and any(map(_VALUE_WITH_SPREAD.search, _first_texts(field)))
    ):
        # A header such as `C ± U95` over cells that hold both.
        return field.meant(attrs.evolve(meaning, role=ColumnRole.INPUT))
    if meaning.role is ColumnRole.UNIT and not (meaning.mapped or meaning.names) and _holds_no_unit(field):
        return field.meant(Meaning(ColumnRole.LINE, rank=_LAST_RANK))
    if meaning.role is ColumnRole.DATE and not meaning.mapped and all(map(str.isalpha, _first_texts(field) or ["0"])):
        return field.ignored("holds no dates")
    if meaning.is_input and not (meaning.unit or meaning.mapped):
        texts = _first_texts(field)
        if texts and not any(is_number(text) or re.search(r"\d|^[#=]", text) for text in texts):
            return field.ignored("holds no numbers")
    return field


def _with_limit_signs(fields: list[Field]) -> list[Field]:
    """A column of `<` turns the numbers beside it into limits, which must not pass for values."""
    fields = list(fields)
    for position, signs in enumerate(fields):
        is_free = signs.meaning.role in _MAY_HOLD_SIGNS and not signs.meaning.mapped
        if not is_free or not (by_row := limit_signs(signs.header.partition(" #")[0], signs.cells)):
            continue
        beside = [
            each for each in (position - 1, position + 1) if 0 <= each < len(fields) and fields[each].meaning.is_input
        ]
        # A column that is headed by nothing but the sign stands before its number.
        owners = beside[-1:] if signs.header in ("", *SIGNS) else beside
        for each in owners:
            field = fields[each]
            if len(owners) > 1:
                doubt = f"the signs in {quoted(signs.header)} may belong to the column before or after it"
                fields[each] = field.meant(
                    attrs.evolve(field.meaning, doubt=doubt, fix="put them into the numbers' cells")
                )
            else:
                fields[each] = attrs.evolve(field, cells=as_cells(list(map(with_sign, by_row, field.cells))))
                fields[position] = signs.ignored(f"signs of {quoted(field.header)}")
    return fields


def _without_stray_letters(fields: list[Field]) -> list[Field]:
    """A small `n` counts replicates and `s` is their scatter, unless all symbols are written small."""
    letters = [field.meaning.word for field in fields if field.meaning.is_input and len(field.meaning.word) == 1]

    def is_stray(meaning: Meaning) -> bool:
        if not meaning.is_input or meaning.mapped or len(meaning.word) > 1 or not meaning.word.islower():
            return False
        return not meaning.basis and (any(map(str.isupper, letters)) or (meaning.word in "ns" and "c" not in letters))

    return [
        field.ignored(f"a small letter is not taken for {field.meaning.name}") if is_stray(field.meaning) else field
        for field in fields
    ]


def _beside_other_ids(fields: list[Field]) -> list[Field]:
    """Two tables side by side may list their samples in different orders."""
    firsts: dict[str, Field] = {}
    for position, field in enumerate(fields):
        if field.meaning.role is not ColumnRole.SAMPLE or not (field.cells != "").any():
            continue
        first = firsts.setdefault(re.sub(r" #\d+$", "", field.header).casefold(), field)
        if first is not field and texts_of(first.cells) != texts_of(field.cells):
            doubt = f"the columns after {quoted(field.header)} may belong to its ids"
            ignoring = shell_word(f"{field.key}=ignore")
            fix = f"save that table as a file of its own, or use --column {ignoring}"
            rest = (each.meant(attrs.evolve(each.meaning, doubt=doubt, fix=fix)) for each in fields[position:])
            return [*fields[:position], *rest]
    return fields


def _with_group_basis(field: Field, fields: list[Field], catalogue: Catalogue) -> Field:
    meaning = field.meaning
    if not meaning.is_input or meaning.group_basis is None:
        return field
    first = catalogue.declarations(meaning.name)[0]
    is_water = first.implied_basis is not None and not first.accepts_rate
    groups = {each.meaning.group_basis for each in fields if each.meaning.word == meaning.word}
    has_twin = is_water and Basis.AR in groups
    if first.basis is None or (meaning.basis and not has_twin):
        return field
    if first.implied_basis is None or meaning.group_basis in (Basis.AR, Basis.AD):
        return field.meant(attrs.evolve(meaning, basis=meaning.group_basis))
    # Under `dry`, certificates print a dash or a zero for the moisture; or the total moisture, for want of a place.
    if is_water and groups & {Basis.AR, Basis.AD}:
        return field.ignored(f"{meaning.name} is taken from its other column")
    return _in_doubt(
        field,
        f"under '{meaning.group_basis}' it may be meant on that basis or as received",
        Basis.AR,
        meaning.group_basis,
    )
