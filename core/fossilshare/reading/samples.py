"""`Sample` objects from the rows of tables, and tables from `Sample` objects."""

from __future__ import annotations

import datetime
import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from fossilshare.model.basis import Basis
from fossilshare.model.catalogue import Catalogue
from fossilshare.model.curve import CURVE, Curve, CurveColumn
from fossilshare.model.errors import InputError
from fossilshare.model.facility import Fuel
from fossilshare.model.labels import ColumnRole
from fossilshare.model.measurement import Measurement, Measurements
from fossilshare.model.sample import Sample
from fossilshare.model.table import Column, Places, Table
from fossilshare.model.units import conversion
from fossilshare.reading.curves import NumberedCurves
from fossilshare.reading.tables import Files, SheetTable

_LABELS = (ColumnRole.TICKET, ColumnRole.SUPPLIER, ColumnRole.LINE, ColumnRole.ENTRY, ColumnRole.STATUS)
"""Each is also the name of an attribute of `Sample`."""
_DAY = datetime.timedelta(days=1)


class _Row(Measurements):
    """A row of a table that was read, and its usable values. These are made only when they are asked for."""

    def __init__(self, files: Files, sheet: SheetTable, position: int) -> None:
        self.files, self.sheet, self.position = files, sheet, position

    @functools.cached_property
    def columns(self) -> dict[str, Column]:
        """Those in which it has a usable value. One of an input with several bases is named with its basis."""
        columns, row = self.sheet.table.columns, self.position
        named: dict[str, Column] = {}
        for each in columns:
            if not (each.unsettled or each.unit == CURVE or row in each.errors or math.isnan(each.values[row])):
                has_other_basis = any(other.name == each.name and other.basis != each.basis for other in columns)
                named.setdefault(f"{each.name} {each.basis}" if has_other_basis and each.basis else each.name, each)
        return named

    @functools.cached_property
    def _values(self) -> dict[str, Measurement]:  # type: ignore[override]
        return {word: self._measurement(column) for word, column in self.columns.items()}

    def _measurement(self, column: Column) -> Measurement:
        value, stated = column.values[self.position], column.uncertainties[self.position]
        source = column.places.describe(self.position)
        return Measurement(value, column.unit, None if math.isnan(stated) else stated, column.basis, source)

    @property
    def errors(self) -> dict[str, str]:
        columns, row = self.sheet.table.columns, self.position
        unsettled = {each.name: each.unsettled for each in columns if each.unsettled and not np.isnan(each.values[row])}
        return unsettled | {each.name: each.errors[row] for each in columns if row in each.errors}


def samples_of(files: Files) -> Iterator[Sample]:
    """One for each row of each table."""
    for sheet in files.tables:
        table = sheet.table
        labels = {role.value: table.label(role) for role in _LABELS if role in table.labels}
        curves = [column for column in table.columns if isinstance(column, CurveColumn)]
        for position, (date, (start, end)) in enumerate(zip(table.dates.tolist(), table.periods.tolist(), strict=True)):
            row = _Row(files, sheet, position)
            texts: dict[str, Any] = {name: column[position] for name, column in labels.items()}
            yield Sample(
                table.ids[position],
                row,
                fuel=table.fuels[position],
                material=table.materials[position],
                date=_day_or_moment(date),
                curves={each.name: curve for each in curves if (curve := each.curve(position))},
                period_from=_day_or_moment(start),
                period_to=end.date() - _DAY if end and end.time() == datetime.time() else end,
                row=row,
                **texts,
            )


def _day_or_moment(moment: datetime.datetime | None) -> datetime.date | None:
    return moment.date() if moment and moment.time() == datetime.time() else moment


def files_of_samples(samples: Sequence[Sample], catalogue: Catalogue) -> Files:
    """The samples that were read from one table make one again, and those made in Python another."""
    groups: dict[SheetTable | None, list[Sample]] = {}
    for sample in samples:
        groups.setdefault(sample.row.sheet if isinstance(sample.row, _Row) else None, []).append(sample)
    curves = NumberedCurves(catalogue)
    tables = []
    for sheet, group in groups.items():
        table = _table(group, sheet.table if sheet else None, catalogue, curves)
        tables.append(attrs.evolve(sheet, table=table) if sheet else SheetTable("", "", table))
    read = dict.fromkeys(sample.row.files for sample in samples if isinstance(sample.row, _Row))
    return Files(
        tables,
        tuple(dict.fromkeys(file for each in read for file in each.files)),
        [message for each in read for message in each.messages],
        [name for each in read for name in each.other_sheets],
    )


def _table(samples: Sequence[Sample], read: Table | None, catalogue: Catalogue, curves: NumberedCurves) -> Table:
    """Cells that were `read` and have not been changed stay as they are, with their places, notes and errors."""
    rows = [sample.row.position for sample in samples if isinstance(sample.row, _Row)]
    kept = {column: _cut(column, rows) for column in (read.columns if read else ()) if column.unit != CURVE}
    new = _NewColumns(len(samples))
    for row, sample in enumerate(samples):
        try:
            changed = _changed_inputs(sample, row, kept)
            for word, value in changed.items():
                name, unit, basis = catalogue.interpret(word, value)
                new.add(row, word, name, attrs.evolve(value, unit=unit, basis=basis))
                for column in kept.values():
                    if column.name == name and (column.unsettled or row in column.errors or column.basis == basis):
                        _clear(column, row)
            for word, curve in sample.curves.items():
                if not isinstance(curve, Curve) or (curve_name := curves.name_of(word)) is None:
                    raise InputError(f"no method reads a Curve called '{word}'")
                new.add(row, word, curve_name, Measurement(curves.number(curve), CURVE))
        except InputError as error:
            raise InputError(f"the sample '{sample.id}': {error}") from None
    labels = {role: [getattr(sample, role.value) for sample in samples] for role in _LABELS}
    date_errors = _by_new_row(read.date_errors, rows) if read else {}
    fields: dict[str, Any] = {
        "ids": [sample.id for sample in samples],
        "columns": (*kept.values(), *new.columns),
        "fuels": [sample.fuel.name if isinstance(sample.fuel, Fuel) else sample.fuel for sample in samples],
        "materials": [sample.material for sample in samples],
        "dates": np.array([sample.date for sample in samples], "datetime64[s]"),
        "date_errors": {row: why for row, why in date_errors.items() if samples[row].date is None},
        "own_fuels": _own_fuels(samples),
        "labels": {role: texts for role, texts in labels.items() if any(texts) or (read and role in read.labels)},
        "periods": np.array([(each.period_from, _end(each.period_to)) for each in samples], "datetime64[s]"),
    }
    return curves.attached(attrs.evolve(read, **fields) if read else Table(**fields))


def _end(last: datetime.date | None) -> datetime.date | None:
    return last if last is None or isinstance(last, datetime.datetime) else last + _DAY


def _changed_inputs(sample: Sample, row: int, kept: Mapping[Column, Column]) -> Mapping[str, Measurement]:
    """The inputs that are not as they were read. The cells that they replace, or that were taken out, are cleared."""
    if not isinstance(read := sample.row, _Row):
        return sample.inputs
    if sample.inputs is read:
        return {}
    for word, column in read.columns.items():
        if sample.inputs.get(word) != read[word]:
            _clear(kept[column], row)
    return {word: value for word, value in sample.inputs.items() if value != read.get(word)}


def _by_new_row(texts: Mapping[int, str], rows: Sequence[int]) -> dict[int, str]:
    return {new: texts[old] for new, old in enumerate(rows) if old in texts} if texts else {}


def _cut(column: Column, rows: list[int]) -> Column:
    return attrs.evolve(
        column,
        values=column.values[rows],
        uncertainties=column.uncertainties[rows],
        places=attrs.evolve(column.places, rows=column.places.rows[rows], columns=column.places.columns[rows]),
        errors=_by_new_row(column.errors, rows),
        notes=_by_new_row(column.notes, rows),
    )


def _clear(column: Column, row: int) -> None:
    column.values[row] = column.uncertainties[row] = np.nan
    for texts in (column.errors, column.notes):
        assert isinstance(texts, dict)
        texts.pop(row, None)


class _NewColumns:
    """Columns for values that were made in Python."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._alike: dict[tuple[str, Basis | None], list[Column]] = {}

    @property
    def columns(self) -> list[Column]:
        return [column for alike in self._alike.values() for column in alike]

    def add(self, row: int, word: str, name: str, value: Measurement) -> None:
        alike = self._alike.setdefault((name, value.basis), [])
        # Replicates in different units must meet in one column.
        if not any(conversion(value.unit, column.unit) for column in alike):
            blanks, nowhere = np.full((2, self._size), np.nan), np.zeros(self._size, np.intp)
            places = Places("", word, nowhere, nowhere)
            alike.append(Column(name, value.unit, value.basis, blanks[0], blanks[1], places))
        column, (scale, offset) = next((each, by) for each in alike if (by := conversion(value.unit, each.unit)))
        if not np.isnan(column.values[row]):
            raise InputError(f"{name} is given twice: keep one")
        column.values[row] = value.value * scale + offset
        column.uncertainties[row] = np.nan if value.uncertainty is None else value.uncertainty * scale


def _own_fuels(samples: Sequence[Sample]) -> tuple[Fuel, ...]:
    fuels: dict[str, Fuel] = {}
    for sample in samples:
        if isinstance(sample.fuel, Fuel) and fuels.setdefault(sample.fuel.name, sample.fuel) != sample.fuel:
            raise InputError(f"two different fuels are called '{sample.fuel.name}': give each its own name")
    return tuple(fuels.values())
