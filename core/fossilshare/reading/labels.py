"""Each record's id, date, fuel and material."""

from __future__ import annotations

from collections import Counter

import attrs
import numpy as np
from numpy.typing import NDArray

from fossilshare.model.labels import LABELS, SURE_ID_WORDS, ColumnRole
from fossilshare.reading.formats.sheet import texts_of
from fossilshare.reading.layouts.region import Field, Region
from fossilshare.reading.options import ReadOptions
from fossilshare.reading.values.dates import read_dates
from fossilshare.reading.values.numbers import is_number, means_no_value


@attrs.frozen(eq=False)
class Labels:
    ids: list[str]
    fuels: list[str]
    materials: list[str]
    dates: NDArray[np.datetime64]
    date_errors: dict[int, str]
    errors: dict[int, str]
    """Records that cannot be used."""
    used: dict[Field, ColumnRole]
    messages: list[str]


def read_labels(region: Region, options: ReadOptions, *, alone: bool) -> Labels:
    """`alone` says that no other table will be joined, so that a row's number is id enough."""
    best = {role: found[0] for role in LABELS[1:] if (found := _ranked(region, role))}
    texts = {role: texts_of(field.cells) for role, field in best.items()}
    if (
        ColumnRole.TIME in best
        and ColumnRole.DATE not in best
        and len(max(texts[ColumnRole.TIME], key=len)) > len("00:00:00")
    ):
        best[ColumnRole.DATE], texts[ColumnRole.DATE] = best.pop(ColumnRole.TIME), texts.pop(ColumnRole.TIME)
    dates, date_errors = _dates(region, best, texts, options)
    used = {field: role for role, field in best.items() if role is not ColumnRole.TIME or ColumnRole.DATE in best}
    prefix = "" if alone else f"{region.file} "
    messages, errors = [], {}
    if field := _id_field(region, dated=ColumnRole.DATE in best):
        ids = texts_of(field.cells)
        if field.meaning.role is not ColumnRole.SAMPLE:
            messages.append(f"{region.file}: the ids are taken from the first column; --id names another")
        used.setdefault(field, ColumnRole.SAMPLE)
    elif field := best.get(ColumnRole.DATE):
        ids = _stamps(dates, texts[ColumnRole.DATE], region)
        if any(each.endswith(")") for each in ids):  # Distinct moments, as in a plant's log, are ids enough.
            messages.append(f"{region.file} has no column of sample ids, so dates serve as ids; --id names a column")
    else:
        ids = [f"{prefix}row {row}" for row in region.rows.tolist()]
        messages.append(f"{region.file} has no column of sample ids, so rows are numbered; --id names a column")
    if field and "" in ids:
        # It could be a replicate of the row above, a sample of its own or a total.
        for index in (index for index, each in enumerate(ids) if not each):
            ids[index] = f"{prefix}row {region.rows[index]}"
            errors[index] = f"{field.places.describe(index)} is empty: fill it in, or delete the row"
    fuels, materials = (_names(texts.get(role), len(region)) for role in (ColumnRole.FUEL, ColumnRole.MATERIAL))
    return Labels(ids, fuels, materials, dates, date_errors, errors, used, messages)


def _ranked(region: Region, role: ColumnRole) -> list[Field]:
    filled = [field for field in region.having(role) if (field.cells != "").any()]
    return sorted(filled, key=lambda field: field.meaning.rank)


def _names(texts: list[str] | None, count: int) -> list[str]:
    if texts is None:
        return [""] * count
    blanks = set(filter(means_no_value, set(texts)))
    return ["" if text in blanks else text for text in texts]


def _id_field(region: Region, *, dated: bool) -> Field | None:
    def tells_apart(field: Field) -> bool:
        texts = list(filter(None, texts_of(field.cells)))
        return len(set(texts)) == len(texts) > len(region) / 2

    for field in _ranked(region, ColumnRole.SAMPLE):
        if field.meaning.rank < len(SURE_ID_WORDS) or tells_apart(field):
            return field
    first = region.fields[0]
    is_free = first.meaning.role in (ColumnRole.IGNORE, ColumnRole.ANALYTE, ColumnRole.FUEL, ColumnRole.MATERIAL)
    is_declined = first.meaning.mapped and first.meaning.role is ColumnRole.IGNORE
    if dated or not is_free or is_declined or all(map(is_number, first.cells)):
        return None
    return first if tells_apart(first) else None


def _dates(
    region: Region, best: dict[ColumnRole, Field], texts: dict[ColumnRole, list[str]], options: ReadOptions
) -> tuple[NDArray[np.datetime64], dict[int, str]]:
    if ColumnRole.DATE not in best:
        return np.full(len(region), "NaT", "datetime64[s]"), {}
    if ColumnRole.TIME in best:
        pairs = zip(texts[ColumnRole.DATE], texts[ColumnRole.TIME], strict=True)
        texts[ColumnRole.DATE] = [
            f"{day.removesuffix(' 00:00:00')} {time}" if day and ":" in time[:3] else day for day, time in pairs
        ]
    dates, problems = read_dates(texts[ColumnRole.DATE], options.date_order)
    return dates, {index: f"{best[ColumnRole.DATE].places.describe(index)}: {why}" for index, why in problems.items()}


def _stamps(dates: NDArray[np.datetime64], texts: list[str], region: Region) -> list[str]:
    """Rows of one moment are no replicates: two deliveries in a day, or the hour that repeats when clocks change."""
    known = dates[~np.isnat(dates)]
    unit = next(each for each in ("D", "m", "s") if (known == known.astype(f"datetime64[{each}]")).all())
    written = np.datetime_as_string(dates.astype(f"datetime64[{unit}]")).tolist()
    stamps = [text if stamp == "NaT" else stamp.replace("T", " ") for stamp, text in zip(written, texts, strict=True)]
    counts = Counter(stamps)
    return [
        f"{stamp} (row {row})" if stamp and counts[stamp] > 1 else stamp
        for stamp, row in zip(stamps, region.rows.tolist(), strict=True)
    ]
