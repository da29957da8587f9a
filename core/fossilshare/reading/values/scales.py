"""The unit and basis of each cell: from the cell, its row, its header or an option. Nothing is guessed."""

from __future__ import annotations

import shlex
from typing import NamedTuple

import attrs
import numpy as np

from fossilshare.model.arrays import Mask
from fossilshare.model.basis import Basis
from fossilshare.model.catalogue import Catalogue, fits
from fossilshare.model.errors import InputError
from fossilshare.model.labels import ColumnRole
from fossilshare.model.spellings import unit_symbol
from fossilshare.reading.formats.sheet import texts_of
from fossilshare.reading.headers.meaning import header_for
from fossilshare.reading.headers.qualifiers import NO_UNIT, same_unit, stated
from fossilshare.reading.options import ReadOptions
from fossilshare.reading.values.companions import Accompanied
from fossilshare.reading.values.numbers import Numbers, means_no_value
from fossilshare.reading.wording import quoted

_WITHOUT_WATER = {"moisture": (0.0,), "dry matter": (1.0, 100.0, 1000.0)}
"""As a fraction, in % and in g/kg."""


class Lack(NamedTuple):
    """Why a column is unsettled."""

    kind: str
    """`unit` or `basis` if that is simply missing."""
    text: str


@attrs.frozen
class Scale:
    unit: str
    basis: Basis | None
    lack: Lack | None = None


class _CellError(Exception):
    """Something that a cell or its row states does not fit the column."""


def option_units(options: ReadOptions) -> list[str]:
    """`--unit` may name one for each kind of input: `%, MJ/kg`."""
    return [unit_symbol(text) or text for each in (options.unit or "").split(",") if (text := each.strip())]


class Scales:
    """Groups the cells of one input's column by their unit and basis."""

    def __init__(self, given: Accompanied, catalogue: Catalogue, options: ReadOptions) -> None:
        self._given, self._catalogue, self._options = given, catalogue, options
        self._meaning = given.field.meaning
        self._declarations = catalogue.declarations(self._meaning.name)
        self._first = self._declarations[0]

    def groups(self, numbers: Numbers) -> dict[Scale, Mask]:
        """Cells that contradict their column are added to the errors of `numbers`."""
        count = len(numbers.values)
        if not numbers.units and not self._given.per_row:
            return {self._scale("", "", ""): np.ones(count, bool)}
        units, bases = (
            texts_of(self._given.per_row[role].cells) if role in self._given.per_row else [""] * count
            for role in (ColumnRole.UNIT, ColumnRole.BASIS)
        )
        self._drop_water_of_dry_rows(numbers, bases)
        members: dict[tuple[str, str, str], list[int]] = {}
        for index in sorted({*np.flatnonzero(~np.isnan(numbers.values)).tolist(), *numbers.errors}):
            members.setdefault((numbers.units.get(index, ""), units[index], bases[index]), []).append(index)
        groups: dict[Scale, Mask] = {}
        rejected = []
        for texts, indices in members.items():
            try:
                scale = self._scale(*texts)
            except _CellError as error:
                numbers.errors.update(dict.fromkeys(indices, str(error)))
                rejected += indices
            else:
                groups.setdefault(scale, np.zeros(count, bool))[indices] = True
                if scale.unit != "%" and texts[0] == "%" and same_unit(scale.unit, NO_UNIT):
                    numbers.values[indices] /= 100
                    numbers.spreads[indices] /= 100
        groups = groups or {self._scale("", "", ""): np.zeros(count, bool)}
        next(iter(groups.values()))[rejected] = True
        return groups

    def _drop_water_of_dry_rows(self, numbers: Numbers, bases: list[str]) -> None:
        """A dry row has no moisture by definition, which says nothing of the fuel as received."""
        if self._meaning.name in _WITHOUT_WATER and ColumnRole.BASIS in self._given.per_row:
            for index in np.flatnonzero(np.isin(numbers.values, _WITHOUT_WATER[self._meaning.name])).tolist():
                if stated(bases[index]).basis in (Basis.DRY, Basis.DAF):
                    numbers.values[index] = np.nan

    def _fits(self, unit: str) -> bool:
        return any(fits(unit, declared) for declared in self._declarations)

    def _scale(self, in_cell: str, row_unit: str, row_basis: str) -> Scale:
        unit, basis, doubt = self._meaning.unit, self._meaning.basis, self._meaning.doubt
        for text, role in ((row_unit, ColumnRole.UNIT), (row_basis, ColumnRole.BASIS)):
            if means_no_value(text):
                continue
            if self._given.per_row[role].meaning.names:
                unit, basis = self._agreed(text, unit, basis)
            else:
                unit, basis, doubt = self._filled_from_row(text, role, Scale(unit, basis), doubt)
        if in_cell and not (in_cell == "%" and unit in (NO_UNIT, "pMC")):
            unit, basis = self._agreed(in_cell, unit, basis)
        unit = unit or self._first.implied_unit or next(filter(self._fits, option_units(self._options)), "")
        if self._first.basis and not self._first.implied_basis:
            basis = basis or self._options.basis
        return self._settled(unit, basis, doubt)

    def _agreed(self, text: str, unit: str, basis: Basis | None) -> tuple[str, Basis | None]:
        """Add what is said about this very value."""
        if text == unit:
            return unit, basis
        own_unit, own_basis, unknown = stated(text)
        if unknown or not (own_unit or own_basis) or (own_unit and not self._fits(own_unit)):
            raise _CellError(f"{quoted(text)} is no unit or basis of {self._meaning.name}: correct or remove it")
        if (unit and own_unit and not same_unit(unit, own_unit)) or (basis and own_basis and basis is not own_basis):
            raise _CellError(f"{quoted(text)} contradicts the header: correct one of them")
        return unit or own_unit, basis or own_basis

    def _filled_from_row(self, text: str, role: ColumnRole, own: Scale, doubt: str) -> tuple[str, Basis | None, str]:
        """Add what is said about the whole row, where the header leaves it open and it can apply."""
        unit, basis, unknown = stated(text)
        wants_basis = self._first.basis is not None and own.basis is None
        if unknown and (wants_basis and not self._first.implied_basis if role is ColumnRole.BASIS else not own.unit):
            raise _CellError(f"the row's {role} {quoted(text)} is unknown: correct it")
        if wants_basis and basis is Basis.AD and self._meaning.name == "moisture":
            doubt = doubt or "in an air-dried row it may be the total moisture (ar) or what is left (ad)"
        basis = basis if wants_basis and not self._first.implied_basis else own.basis
        return own.unit or (unit if unit and self._fits(unit) else ""), basis, doubt

    def _settled(self, unit: str, basis: Basis | None, doubt: str) -> Scale:
        name, field = self._meaning.name, self._given.field
        usable = unit if unit and self._fits(unit) else self._first.unit
        if self._meaning.fix:
            return Scale(usable, basis, Lack("", f"{field.places.file}: {doubt}: {self._meaning.fix}"))
        example = shlex.quote(f"{field.header}={header_for(name, usable, basis or self._first.basis)}")
        where, kind = f"{field.places.file}, column {quoted(field.header)}", ""
        try:
            unit, basis = self._catalogue.settle(name, unit, basis)
        except InputError as error:
            lacks_basis = basis is None and self._first.basis is not None and self._first.implied_basis is None
            if not doubt and not unit:
                kind, doubt = ("unit and basis" if lacks_basis else "unit"), f"{name} has no unit"
            elif not doubt and lacks_basis and self._fits(unit):
                kind, doubt = "basis", f"{name} has no basis (ar, ad, dry or daf)"
            elif not doubt:
                # The header is clear but does not suit, so relabelling the same numbers would make them wrong.
                right = shlex.quote(f"{field.header}={header_for(name, usable, self._first.basis)}")
                fix = f"convert the values, or use --column {right} if the header is wrong"
                return Scale(usable, basis, Lack("", f"{where}: {error}: {fix}"))
        if not doubt:
            return Scale(unit, basis)
        options = " and ".join(f"--{word}" for word in kind.split(" and ")) + " or " if kind else ""
        text = f"{where}: {doubt}: say what it is with {options}--column, as in --column {example}"
        return Scale(usable, basis, Lack(kind, text))
