"""A block of cells to a table of samples, with an account of how each column was read."""

from __future__ import annotations

from collections.abc import Sequence

import attrs
import numpy as np

from fossilshare.model.catalogue import Catalogue
from fossilshare.model.constants import COVERAGE_FACTOR
from fossilshare.model.table import ColumnReading, Table
from fossilshare.tables.block import Block, Field
from fossilshare.tables.columns import ReadColumn, columns_of, read_numbers
from fossilshare.tables.companions import Accompanied, accompanied
from fossilshare.tables.doubts import reviewed
from fossilshare.tables.labels import read_labels
from fossilshare.tables.meaning import LABELS, Meaning, Role, header_for
from fossilshare.tables.options import ReadOptions
from fossilshare.tables.overlaps import reconciled
from fossilshare.tables.replicates import merge_replicates
from fossilshare.tables.wording import listed, quoted

UNSETTLED = "unsettled"
"""How the remark on a column starts that cannot be used as it stands."""
DECLINED = "as asked"
"""The remark on a column that is mapped to `ignore`."""


def table_of(block: Block, separator: str, catalogue: Catalogue, options: ReadOptions, *, alone: bool) -> Table:
    block = attrs.evolve(block, fields=reviewed(block.fields, catalogue, options))
    labels = read_labels(block, options, alone=alone)
    block = attrs.evolve(block, errors=labels.errors | block.errors)
    inputs = accompanied(block.fields)
    numeric = dict.fromkeys(field for each in inputs for field in (each.field, *each.uncertainties))
    numbers = read_numbers(list(numeric), separator, options.decimal)
    separate = [column for each in inputs for column in columns_of(each, numbers, block, catalogue, options)]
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
        readings=tuple(ColumnReading(block.file, field.header, *account.of(field)) for field in block.fields),
        messages=(*block.messages, *labels.messages, *_lacks(block.file, filled), *account.unread(block)),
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
        self, inputs: list[Accompanied], separate: list[ReadColumn], read: list[ReadColumn], used: dict[Field, Role]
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
            if meaning.role is not Role.UNCERTAINTY:
                return (
                    f"{meaning.role}({', '.join(meaning.names)})" if meaning.names else meaning.role.value,
                    "row by row",
                )
            remark = f"divided by {meaning.coverage:g}" if meaning.coverage != 1 else ""
            return _uncertainty(meaning), remark or ("" if meaning.names else f"of {quoted(owners[0].header)}")
        if meaning.mapped and meaning.role is Role.IGNORE:
            return "", DECLINED
        if meaning.role in LABELS:
            return "", f"not used as the {meaning.role}"
        return "", "belongs to no input" if meaning.role in (
            Role.UNCERTAINTY,
            Role.BASIS,
            Role.UNIT,
        ) else meaning.remark

    def _input(self, field: Field) -> tuple[str, str]:
        meaning = field.meaning
        read = self._read.get(field) or [self._summed[field]]
        first = read[0].column
        lack = next((each.lack for each in read if each.lack), None)
        per_row = self._per_row[field]
        units, bases = {each.column.unit for each in read}, {each.column.basis for each in read}
        unit = meaning.unit if len(units) > 1 or Role.UNIT in per_row or (lack and "unit" in lack.kind) else first.unit
        basis = meaning.basis if len(bases) > 1 or Role.BASIS in per_row or lack else first.basis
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

    def unread(self, block: Block) -> list[str]:
        """Messages on columns that the user may expect to be read."""
        names = {field.meaning.names for field in block.having(Role.INPUT)}
        near = [field.header for field in block.fields if field.meaning.near_miss]
        near += [
            field.header
            for field in block.having(Role.UNCERTAINTY)
            if field not in self._owners and field.meaning.names in names
        ]
        if not near:
            return []
        return [f"{block.file}: not read, though they resemble inputs: {listed(near)}; --column says what they are"]


def _uncertainty(meaning: Meaning) -> str:
    symbol = "U95" if meaning.coverage == COVERAGE_FACTOR else "u" if meaning.names else "±"
    words = [
        f"{symbol}({meaning.name})" if meaning.names else symbol,
        "" if meaning.coverage in (1, COVERAGE_FACTOR) else f"{meaning.coverage:g} sigma",
        "relative" if meaning.relative else "",
    ]
    return header_for(" ".join(filter(None, words)), meaning.unit, meaning.basis)
