"""The unit and basis of each cell: from the cell, its row, its header or an option. Nothing is guessed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np

from fossilshare.model.arrays import Mask
from fossilshare.model.basis import Basis, Scaling
from fossilshare.model.errors import InputError
from fossilshare.model.inputs import Input
from fossilshare.model.shell import shell_word
from fossilshare.model.vocabulary.catalogue import Catalogue, fits
from fossilshare.model.vocabulary.labels import ColumnRole
from fossilshare.reading.formats.sheet import texts_of
from fossilshare.reading.headers.meaning import header_for
from fossilshare.reading.headers.qualifiers import NO_UNIT, same_unit, stated
from fossilshare.reading.headers.qualifiers import option_units as option_units
from fossilshare.reading.layouts.region import Field
from fossilshare.reading.options import ReadOptions
from fossilshare.reading.values.companions import Accompanied
from fossilshare.reading.values.numbers import Numbers, means_no_value
from fossilshare.reading.wording import listed, quoted

_WITHOUT_WATER = {"moisture": (0.0,), "dry matter": (1.0, 100.0, 1000.0)}
"""As a fraction, in % and in g/kg."""


class Lack(NamedTuple):
    """Why a column is unsettled."""

    remark: str
    """In a few words."""
    text: str = ""
    """The whole message. Columns that only lack a unit or basis share one, from `unstated_message`."""
    choices: tuple[str, ...] = ()
    """Meanings that would settle it, as `--column` takes them."""
    no_unit: bool = False
    no_basis: bool = False
    is_rivalry: bool = False


@attrs.frozen
class Scale:
    unit: str
    basis: Basis | None
    lack: Lack | None = None


class _CellError(Exception):
    """Something that a cell or its row states does not fit the column."""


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
        if self._meaning.is_rest and basis not in (None, Basis.DRY):
            why = f"only on the dry basis is the {self._meaning.name} what it leaves"
            text = f"{self._given.field.places.file}, column {quoted(self._given.field.key)}: {why}: convert it"
            return Scale(self._first.unit, basis, Lack(why, text, (ColumnRole.IGNORE.value,)))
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
        where = f"{field.places.file}, column {quoted(field.key)}"
        if self._meaning.fix:
            return Scale(usable, basis, Lack(doubt, f"{field.places.file}: {doubt}: {self._meaning.fix}"))
        if doubt:
            choices = [self._example(other, unit, own or basis) for other, own in self._meaning.choices]
            choices = choices or [ColumnRole.IGNORE.value, self._example(name, unit, basis)]
            options = " or ".join(f"--column {shell_word(f'{field.key}={each}')}" for each in choices)
            return Scale(usable, basis, Lack(doubt, f"{where}: {doubt}: say which with {options}", tuple(choices)))
        try:
            return Scale(*self._catalogue.settle(name, unit, basis))
        except InputError as error:
            no_basis = basis is None and self._first.basis is not None and self._first.implied_basis is None
            if not unit or (no_basis and self._fits(unit)):
                remark = "no basis" if unit else "no unit and basis" if no_basis else "no unit"
                return Scale(usable, basis, Lack(remark, "", (self._example(name, unit, basis),), not unit, no_basis))
            # The header is clear but does not suit, so relabelling the same numbers would make them wrong.
            right = self._example(name, unit, None)
            fix = f"convert the values, or use --column {shell_word(f'{field.key}={right}')} if the header is wrong"
            return Scale(usable, basis, Lack(str(error), f"{where}: {error}: {fix}", (right,)))

    def _example(self, name: str, unit: str, basis: Basis | None) -> str:
        """A whole header for an input, with the usual unit and basis where none is stated."""
        declarations = self._catalogue.declarations(name)
        usable = unit if unit and any(fits(unit, each) for each in declarations) else declarations[0].unit
        return header_for(name, usable, declarations[0].basis and (basis or declarations[0].basis))


def unstated_message(lacking: Sequence[tuple[Field, Scale]], catalogue: Catalogue, options: ReadOptions) -> str:
    """One message for all columns of a table that state no unit or no basis, with the options that settle them all."""
    no_unit = [(field, scale) for field, scale in lacking if scale.lack and scale.lack.no_unit]
    no_basis = [field for field, scale in lacking if scale.lack and scale.lack.no_basis]
    declarations = {field: catalogue.declarations(field.meaning.name) for field, _ in lacking}
    units = option_units(options)
    for field, scale in no_unit:
        if not any(fits(unit, each) for unit in units for each in declarations[field]):
            units.append(scale.unit)
    bases = [basis for basis in (Basis.DRY, Basis.AR) if all(_allows(declarations[each], basis) for each in no_basis)]
    # `--unit` gives a column the first unit that fits, so it cannot put one mass in t and another in g.
    units_serve = all(
        next(unit for unit in units if any(fits(unit, each) for each in declarations[field]))
        in {each.unit for each in declarations[field]}
        for field, _ in no_unit
    )
    problems, settings = [], []
    if no_unit:
        problems.append(f"no unit is stated for {listed([field.key for field, _ in no_unit])}")
        settings.append(f"--unit {shell_word(', '.join(units))}")
    if no_basis:
        headers = "them" if no_basis == [field for field, _ in no_unit] else listed([field.key for field in no_basis])
        problems.append(f"no basis (ar, ad, dry or daf) is stated for {headers}")
        settings += [f"--basis {basis}" for basis in bases[:1]]
    if not (units_serve and bases):
        meanings = {field.key: scale.lack.choices[0] for field, scale in lacking if scale.lack}
        settings = [f"--column {shell_word(f'{key}={meaning}')}" for key, meaning in meanings.items()]
    return f"{lacking[0][0].places.file}: {', and '.join(problems)}: add what applies, such as {' '.join(settings)}"


def _allows(declarations: Sequence[Input], basis: Basis) -> bool:
    return any(each.scaling is not Scaling.FIXED or each.basis is basis for each in declarations)
