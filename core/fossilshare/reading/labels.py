"""The columns that hold no input: each row's id, date, period, fuel, supplier and so on."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

import attrs
import numpy as np

from fossilshare.model.vocabulary.amounts import AMOUNT_NAMES
from fossilshare.model.vocabulary.labels import (
    LABELS,
    NAME_WORDS,
    ROLE_WORDS,
    SAMPLING_DATE_WORDS,
    SURE_ID_WORDS,
    ColumnRole,
)
from fossilshare.reading.formats.sheet import texts_of
from fossilshare.reading.layouts.region import Field, Region
from fossilshare.reading.options import ReadOptions
from fossilshare.reading.periods import Moments, named_periods, periods_between
from fossilshare.reading.values.dates import read_dates
from fossilshare.reading.values.numbers import is_number, means_no_value

_YEAR = re.compile(r"\d{4}|\d[./]\d\d?[./]\d\d")
_FIRST_NAME_RANK = len(ROLE_WORDS[ColumnRole.SAMPLE]) - len(NAME_WORDS)
_SAMPLING_RANKS = {ROLE_WORDS[ColumnRole.DATE].index(word) for word in SAMPLING_DATE_WORDS}
_YEAR_WORDS = ("year", "jahr")
_PRODUCT_WORDS = ("product", "article", "commodity", "waste type", "produkt", "artikel", "sorte", "abfallart")
"""What a weighbridge calls the fuel. In a laboratory's table they mean other things."""
_WASTE_CODE_WORDS = (
    *("waste code", "ewc", "ewc code", "low code", "avv", "avv-nr", "avv-schlüssel", "abfallschlüssel", "abfallcode"),
)
_TICKED = {"x", "yes", "y", "true", "1", "ja", "j", "wahr"}
_UNTICKED = {"no", "n", "false", "0", "nein", "falsch"}
_TICKS = {
    **dict.fromkeys(("cancelled", "canceled", "void", "storno", "storniert"), ("cancelled", "")),
    **dict.fromkeys(("valid", "gültig"), ("ok", "invalid")),
}
"""Headers of a column that is ticked, and what yes and no stand for."""
JOINT = "; "
"""Between the cells of several columns of one role, such as `direction` and `type`."""


@attrs.frozen(eq=False)
class Labels:
    """Each list has an entry for every row."""

    ids: list[str]
    fuels: list[str]
    materials: list[str]
    texts: dict[ColumnRole, list[str]]
    """As `Table.labels`. In a plant's records also the ticket and the sample, where a row names them."""
    dates: Moments
    periods: Moments
    date_errors: dict[int, str]
    errors: dict[int, str]
    """Rows that cannot be used."""
    used: dict[Field, ColumnRole]
    messages: list[str]


class _Ids(NamedTuple):
    """A row without an id has an empty one."""

    ids: list[str]
    fields: dict[ColumnRole, Field]
    message: str = ""


def read_labels(region: Region, options: ReadOptions, *, alone: bool) -> Labels:
    """`alone` says that no other table will be joined, so that a row's number is id enough."""
    best = {role: ranked[0] for role in LABELS[1:] if (ranked := _ranked(region, role))}
    products = _headed(region, _PRODUCT_WORDS) if options.records else []
    if products and not best.keys() & {ColumnRole.FUEL, ColumnRole.MATERIAL}:
        best[ColumnRole.FUEL] = products[0]
    if (codes := _headed(region, _WASTE_CODE_WORDS)) and not best.keys() & {ColumnRole.FUEL, ColumnRole.MATERIAL}:
        best[ColumnRole.MATERIAL] = codes[0]
    # Beside the day of sampling, a laboratory's plain date is that of its report.
    sampled = [field for field in _ranked(region, ColumnRole.DATE) if field.meaning.rank in _SAMPLING_RANKS]
    if sampled and not best[ColumnRole.DATE].meaning.mapped and not any(map(_is_amount, region.fields)):
        best[ColumnRole.DATE] = sampled[0]
    time = best.get(ColumnRole.TIME)
    if time and ColumnRole.DATE not in best:
        del best[ColumnRole.TIME]
        if max(map(len, texts_of(time.cells))) > len("00:00:00"):
            best[ColumnRole.DATE] = time
    dates, written, date_errors = _dates(region, best, options)
    periods, period_errors, used = _periods(region, best, dates, options)
    moments = np.where(np.isnat(dates), periods[:, 0], dates)
    is_dated = ColumnRole.DATE in best or not np.isnat(moments).all()
    ticket = best.pop(ColumnRole.TICKET, None)
    # A column `time` tells when a sample was measured, which need not be one day for all its replicates.
    days = np.zeros_like(moments) if best.get(ColumnRole.DATE) is time else moments
    sample = _id_field(region, days, dated=is_dated or ticket is not None, records=options.records)
    stamps = _stamps(moments, written, region) if is_dated and (options.records or not (sample or ticket)) else []
    used |= {field: role for role, field in best.items()}
    texts: dict[ColumnRole, list[str]] = {}
    for role in (ColumnRole.ENTRY, ColumnRole.STATUS):
        if fields := _ranked(region, role):
            used |= dict.fromkeys(fields, role)
            texts[role] = [JOINT.join(filter(None, cells)) for cells in zip(*map(_words, fields), strict=True)]
    found = (_record_ids if options.records else _sample_ids)(region, sample, ticket, stamps)
    used = {field: role for role, field in found.fields.items()} | used
    named = {role: best[role] for role in (ColumnRole.SUPPLIER, ColumnRole.LINE) if role in best}
    texts |= {role: _names(field) for role, field in (named | (found.fields if options.records else {})).items()}
    errors = {}
    for index in (index for index, each in enumerate(found.ids) if not each):
        found.ids[index] = f"{'' if alone else f'{region.file} '}row {region.rows[index]}"
        # It could be a replicate of the row above, a sample of its own or a total, unless it says what it is.
        empty = next(iter(found.fields.values()), best.get(ColumnRole.DATE))
        if empty and not (options.records and ColumnRole.ENTRY in texts and texts[ColumnRole.ENTRY][index]):
            errors[index] = f"{empty.places.describe(index)} is empty: fill it in, or delete the row"
    fuels, materials = (
        _names(best[role]) if role in best else [""] * len(region) for role in (ColumnRole.FUEL, ColumnRole.MATERIAL)
    )
    messages = [found.message] if found.message else []
    return Labels(
        found.ids, fuels, materials, texts, dates, periods, period_errors | date_errors, errors, used, messages
    )


def _sample_ids(region: Region, sample: Field | None, ticket: Field | None, stamps: list[str]) -> _Ids:
    if field := sample or ticket:
        is_meant = field.meaning.role in (ColumnRole.SAMPLE, ColumnRole.TICKET)
        message = "" if is_meant else f"{region.file}: the ids are taken from the first column; --id names another"
        return _Ids(texts_of(field.cells), {ColumnRole.SAMPLE: field}, message)
    lacks = f"{region.file} has no column of sample ids, so {{}}; --id names a column"
    if not stamps:
        return _Ids([""] * len(region), {}, lacks.replace("{}", "rows are numbered"))
    # Distinct moments, as in a plant's log, are ids enough.
    repeats = any(each.endswith(")") for each in stamps)
    return _Ids(stamps, {}, lacks.replace("{}", "dates serve as ids") if repeats else "")


def _record_ids(region: Region, sample: Field | None, ticket: Field | None, stamps: list[str]) -> _Ids:
    """Each row goes by its ticket, or else its sample, or else its date."""
    fields = {role: field for role, field in ((ColumnRole.TICKET, ticket), (ColumnRole.SAMPLE, sample)) if field}
    offers = zip(*map(_names, fields.values()), stamps or [""] * len(region), strict=True)
    return _Ids([next(filter(None, offered), "") for offered in offers], fields)


def _ranked(region: Region, role: ColumnRole) -> list[Field]:
    """The columns of a role, the best first. An empty one decides nothing."""
    filled = [field for field in region.having(role) if (field.cells != "").any()]
    return sorted(filled, key=lambda field: field.meaning.rank)


def _names(field: Field) -> list[str]:
    texts = texts_of(field.cells)
    # A single letter may well be the name of a load, a supplier or a line.
    blanks = {text for text in set(texts) if means_no_value(text) and not (len(text) == 1 and text.isalpha())}
    return ["" if text in blanks else text for text in texts]


def _words(field: Field) -> list[str]:
    """A tick in a column such as `cancelled` stands for that word."""
    texts = texts_of(field.cells)
    if (meanings := _TICKS.get(field.header.strip(" ?").casefold())) is None:
        return texts
    words = dict.fromkeys(_TICKED, meanings[0]) | dict.fromkeys(_UNTICKED, meanings[1])
    return [words.get(text.casefold(), text) for text in texts]


def _id_field(region: Region, moments: Moments, *, dated: bool, records: bool) -> Field | None:
    def tells_apart(field: Field) -> bool:
        texts = list(filter(None, texts_of(field.cells)))
        return len(set(texts)) == len(texts) > len(region) / 2

    def names_replicates(field: Field) -> bool:
        texts = texts_of(field.cells)
        days = set(zip(texts, moments.astype("datetime64[D]").tolist(), strict=True))
        return all(texts) and len(days) == len(set(texts)) and not any(map(_is_amount, region.fields))

    for field in _ranked(region, ColumnRole.SAMPLE):
        is_name = field.meaning.rank >= _FIRST_NAME_RANK
        # In a plant's records, several loads may make up one lot.
        may_repeat = field.meaning.rank < len(SURE_ID_WORDS) or (names_replicates(field) if is_name else records)
        if may_repeat or tells_apart(field):
            return field
    first = next((field for field in region.fields if (field.cells != "").any()), region.fields[0])
    is_free = first.meaning.role in (ColumnRole.IGNORE, ColumnRole.ANALYTE, *LABELS[LABELS.index(ColumnRole.FUEL) :])
    is_declined = first.meaning.mapped and first.meaning.role is ColumnRole.IGNORE
    if dated or not is_free or is_declined or all(map(is_number, first.cells)):
        return None
    return first if tells_apart(first) else None


def _dates(
    region: Region, best: dict[ColumnRole, Field], options: ReadOptions
) -> tuple[Moments, list[str], dict[int, str]]:
    """The dates, their texts, and why a text gives none."""
    if ColumnRole.DATE not in best:
        return np.full(len(region), "NaT", "datetime64[s]"), [""] * len(region), {}
    texts = texts_of(best[ColumnRole.DATE].cells)
    if ColumnRole.TIME in best:
        pairs = zip(texts, texts_of(best[ColumnRole.TIME].cells), strict=True)
        texts = [f"{day.removesuffix(' 00:00:00')} {time}" if day and ":" in time[:3] else day for day, time in pairs]
    dates, unreadable = read_dates(texts, options.date_order)
    places = best[ColumnRole.DATE].places
    return dates, texts, {index: f"{places.describe(index)}: {why}" for index, why in unreadable.items()}


def _headed(region: Region, words: Collection[str]) -> list[Field]:
    """The columns that are not otherwise understood and have one of these headers."""
    free = (
        field for field in region.having(ColumnRole.IGNORE) if not field.meaning.mapped and (field.cells != "").any()
    )
    return [field for field in free if field.header.casefold() in words]


def _periods(
    region: Region, best: dict[ColumnRole, Field], dates: Moments, options: ReadOptions
) -> tuple[Moments, dict[int, str], dict[Field, ColumnRole]]:
    """The periods, why a row has none, and the columns that give them. Those of these roles are taken out of `best`."""
    start, end, whole = (
        best.pop(role, None) for role in (ColumnRole.PERIOD_FROM, ColumnRole.PERIOD_TO, ColumnRole.PERIOD)
    )
    years = _headed(region, _YEAR_WORDS)[:1] if options.records and ColumnRole.DATE not in best else []
    nothing: tuple[Moments, dict[int, str], dict[Field, ColumnRole]] = (
        np.full((len(region), 2), "NaT", "datetime64[s]"),
        {},
        {},
    )
    if start and end:
        used, texts = {start: ColumnRole.PERIOD_FROM, end: ColumnRole.PERIOD_TO}, texts_of(start.cells)
        periods, errors = periods_between(texts, texts_of(end.cells), options.date_order)
    elif whole or years:
        used = dict.fromkeys([whole, *years] if whole else years, ColumnRole.PERIOD)
        texts = texts_of(next(iter(used)).cells)
        if years or (options.year and ColumnRole.DATE not in best):
            pairs = zip(texts, texts_of(years[0].cells) if years else [str(options.year)] * len(texts), strict=True)
            texts = [f"{text} {year}" if text and not _YEAR.search(text) else text for text, year in pairs]
        periods, errors = named_periods(texts, options.date_order)
        if _only_sorts(periods, dates, has_amounts=any(map(_is_amount, region.fields))):
            return nothing
    else:
        return nothing
    # A column `from` may as well hold the name of a town.
    if np.isnat(periods).all() and not any(map(_YEAR.search, texts)):
        return nothing
    places = next(iter(used)).places
    return periods, {index: f"{places.describe(index)}: {why}" for index, why in errors.items()}, used


def _only_sorts(periods: Moments, dates: Moments, *, has_amounts: bool) -> bool:
    """Whether a month or quarter only sorts rows that go by their dates."""
    if np.isnat(dates).any():
        return False
    is_inside = ((periods[:, 0] <= dates) & (dates < periods[:, 1])).all()
    return has_amounts or bool(is_inside and len(np.unique(dates)) > len(np.unique(periods[:, 0])))


def _is_amount(field: Field) -> bool:
    return field.meaning.is_input and field.meaning.name in AMOUNT_NAMES


def _stamps(dates: Moments, texts: list[str], region: Region) -> list[str]:
    """Rows of one moment are no replicates: two deliveries in a day, or the hour that repeats when clocks change."""
    known = dates[~np.isnat(dates)]
    unit = next(each for each in ("D", "m", "s") if (known == known.astype(f"datetime64[{each}]")).all())
    written = np.datetime_as_string(dates.astype(f"datetime64[{unit}]")).tolist()
    stamps = [text if stamp == "NaT" else stamp.replace("T", " ") for stamp, text in zip(written, texts, strict=True)]
    lines = _ranked(region, ColumnRole.LINE)
    keys = list(zip(stamps, texts_of(lines[0].cells) if lines else stamps, strict=True))
    counts = Counter(keys)
    return [
        f"{stamp} (row {row})" if stamp and counts[key] > 1 else stamp
        for stamp, key, row in zip(stamps, keys, region.rows.tolist(), strict=True)
    ]
