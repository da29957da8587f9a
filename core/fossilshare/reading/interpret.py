"""A region of cells to a table of samples, with an account of how each column was read."""

from __future__ import annotations

from collections.abc import Sequence

import attrs
import numpy as np

from fossilshare.model.catalogue import Catalogue
from fossilshare.model.constants import COVERAGE_FACTOR
from fossilshare.model.labels import LABELS, ColumnRole
from fossilshare.model.table import ColumnReading, Table
from fossilshare.reading.headers.ambiguity import reviewed
from fossilshare.reading.headers.meaning import Meaning, header_for
from fossilshare.reading.labels import read_labels
from fossilshare.reading.layouts.region import Field, Region
from fossilshare.reading.options import ReadOptions
from fossilshare.reading.replicates import merge_replicates
from fossilshare.reading.values.columns import ReadColumn, columns_of, read_numbers
from fossilshare.reading.values.companions import Accompanied, accompanied
from fossilshare.reading.values.overlaps import reconciled
from fossilshare.reading.wording import listed, quoted

UNSETTLED = "unsettled"
"""How the remark on a column starts that cannot be used as it stands."""
DECLINED = "as asked"
"""The remark on a column that is mapped to `ignore`."""


def table_of(region: Region, separator: str, catalogue: Catalogue, options: ReadOptions, *, alone: bool) -> Table:
    region = attrs.evolve(region, fields=reviewed(region.fields, catalogue, options))
    labels = read_labels(region, options, alone=alone)
    region = attrs.evolve(region, errors=labels.errors | region.errors)
    inputs = accompanied(region.fields)
    numeric = dict.fromkeys(field for each in inputs for field in (each.field, *each.uncertainties))
    numbers = read_numbers(list(numeric), separator, options.decimal)
    separate = [column for each in inputs for column in columns_of(each, numbers, region, catalogue, options)]
    read = reconciled(separate, catalogue)
    filled = [each for each in read if each.column.errors or not np.isnan(each.column.values).all()]
    account = _Account(inputs, separate, read, labels.used)
    table = Table(
        ids=labels.ids,
        columns=tuple(each.column for each in filled),
        fuels=labels.fuels,
        materials=labels.materials,
        dates=labels.dates,
        date_errors=labels.date_errors,
        readings=tuple(ColumnReading(region.file, field.header, *account.of(field)) for field in region.fields),
        messages=(*region.messages, *labels.messages, *_lacks(region.file, filled), *account.unread(region)),
    )
    return merge_replicates(table, catalogue)


def _lacks(file: str, read: Sequence[ReadColumn]) -> list[str]:
    """One message for all columns without a unit, one for those without a basis, and one for each other doubt."""
    lacks = {each.field.header: each.lack for each in read if each.lack}
    messages = [
        f"{file}: no {word} is stated for {listed(headers)}: give it with --{word} or --column"
        for word in ("unit", "basis")
        if (headers := [header for header, lack in lacks.items() if word in lack.kind])
    ]
    others = (lack.text for lack in lacks.values() if "unit" not in lack.kind and "basis" not in lack.kind)
    return [*messages, *dict.fromkeys(others)]


class _Account:
    """Each field's meaning as `--column` takes it, and a remark."""

    def __init__(
        self,
        inputs: list[Accompanied],
        separate: list[ReadColumn],
        read: list[ReadColumn],
        used: dict[Field, ColumnRole],
    ) -> None:
        self._used = used
        self._read: dict[Field, list[ReadColumn]] = {}
        for each in read:
            self._read.setdefault(each.field, []).append(each)
        self._summed = {each.field: each for each in separate if each.field not in self._read}
        self._owners: dict[Field, list[Field]] = {}
        for given in inputs:
            for companion in given.companions():
                self._owners.setdefault(companion, []).append(given.field)
        self._per_row = {given.field: given.per_row for given in inputs}

    def of(self, field: Field) -> tuple[str, str]:
        meaning = field.meaning
        if field in self._used:
            return self._used[field].value, ""
        if meaning.is_input:
            return self._input(field)
        if field in self._owners:
            owners = self._owners[field]
            if meaning.role is not ColumnRole.UNCERTAINTY:
                return (
                    f"{meaning.role}({', '.join(meaning.names)})" if meaning.names else meaning.role.value,
                    "row by row",
                )
            remark = f"divided by {meaning.coverage:g}" if meaning.coverage != 1 else ""
            return _uncertainty(meaning), remark or ("" if meaning.names else f"of {quoted(owners[0].header)}")
        if meaning.mapped and meaning.role is ColumnRole.IGNORE:
            return "", DECLINED
        if meaning.role in LABELS:
            return "", f"not used as the {meaning.role}"
        return "", "belongs to no input" if meaning.role in (
            ColumnRole.UNCERTAINTY,
            ColumnRole.BASIS,
            ColumnRole.UNIT,
        ) else meaning.remark

    def _input(self, field: Field) -> tuple[str, str]:
        meaning = field.meaning
        read = self._read.get(field) or [self._summed[field]]
        first = read[0].column
        lack = next((each.lack for each in read if each.lack), None)
        per_row = self._per_row[field]
        units, bases = {each.column.unit for each in read}, {each.column.basis for each in read}
        unit = (
            meaning.unit
            if len(units) > 1 or ColumnRole.UNIT in per_row or (lack and "unit" in lack.kind)
            else first.unit
        )
        basis = meaning.basis if len(bases) > 1 or ColumnRole.BASIS in per_row or lack else first.basis
        text = header_for(meaning.name, unit, basis)
        if meaning.coverage != 1:
            text = _uncertainty(attrs.evolve(meaning, unit=first.unit, basis=first.basis))
        if lack:
            return text, f"{UNSETTLED}: no {lack.kind}" if lack.kind in (
                "unit",
                "basis",
                "unit and basis",
            ) else UNSETTLED
        if field in self._summed or first.places is not field.places:
            return text, "summed"
        if not (field.cells != "").any():
            return text, "empty"
        scales = ", ".join(" ".join(filter(None, (each.column.unit, each.column.basis))) for each in read)
        return text, f"by row: {scales}" if len(read) > 1 or per_row else ""

    def unread(self, region: Region) -> list[str]:
        """Messages on columns that the user may expect to be read."""
        names = {field.meaning.names for field in region.having(ColumnRole.INPUT)}
        near = [field.header for field in region.fields if field.meaning.near_miss]
        near += [
            field.header
            for field in region.having(ColumnRole.UNCERTAINTY)
            if field not in self._owners and field.meaning.names in names
        ]
        if not near:
            return []
        return [f"{region.file}: not read, though they resemble inputs: {listed(near)}; --column says what they are"]


def _uncertainty(meaning: Meaning) -> str:
    symbol = "U95" if meaning.coverage == COVERAGE_FACTOR else "u" if meaning.names else "±"
    words = [
        f"{symbol}({meaning.name})" if meaning.names else symbol,
        "" if meaning.coverage in (1, COVERAGE_FACTOR) else f"{meaning.coverage:g} sigma",
        "relative" if meaning.relative else "",
    ]
    return header_for(" ".join(filter(None, words)), meaning.unit, meaning.basis)
