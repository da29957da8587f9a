"""Files to a table of samples."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import PurePath

import attrs

from fossilshare.model.errors import InputError
from fossilshare.model.shell import shell_word
from fossilshare.model.table import SourceFile, Table
from fossilshare.model.units.conversion import unknown_unit
from fossilshare.model.units.spellings import unit_symbol
from fossilshare.model.vocabulary.catalogue import Catalogue, fits
from fossilshare.model.vocabulary.labels import ColumnRole
from fossilshare.reading.amount_units import by_unit
from fossilshare.reading.formats.sheet import Sheet
from fossilshare.reading.headers.mapping import Headers
from fossilshare.reading.interpret import table_of
from fossilshare.reading.layouts.choice import regions_of
from fossilshare.reading.layouts.region import Region
from fossilshare.reading.layouts.sheet_checks import hidden_rows, other_basis, unheaded_numbers, unnamed_total
from fossilshare.reading.options import ReadOptions
from fossilshare.reading.replicates import merge_replicates
from fossilshare.reading.sources import Opener
from fossilshare.reading.values.dates import DATE_ORDERS
from fossilshare.reading.values.numbers import DECIMAL_MARKS
from fossilshare.reading.values.scales import option_units
from fossilshare.reading.wording import listed, quoted

_TOP_ROWS = 5


@attrs.frozen(eq=False)
class SheetTable:
    """One table of one sheet, with a row for each of its rows."""

    name: str
    """The file's, with the sheet's in a workbook."""
    title: str
    """The sheet's, or else the file's name without its folder and extension."""
    table: Table
    region: Region | None = None
    """None if it is made of `Sample` objects."""


@attrs.frozen(eq=False)
class Files:
    """All that some files hold, before it is joined."""

    tables: list[SheetTable]
    files: tuple[SourceFile, ...]
    messages: list[str]
    other_sheets: list[str]
    """The visible sheets on which no header names an input."""
    hidden_sheets: Sequence[str] = ()
    top_texts: Mapping[str, list[str]] = attrs.field(factory=dict)
    """What stands in the first rows of each of the other sheets."""

    def described(self, table: Table, messages: Iterable[str]) -> Table:
        """A table made of these files, with the account of how they were read."""
        tables = [each.table for each in self.tables]
        return attrs.evolve(
            table,
            files=self.files,
            readings=tuple(reading for each in tables for reading in each.readings),
            sheets=tuple(sheet for each in tables for sheet in each.sheets),
            messages=tuple(dict.fromkeys(messages)),
            own_fuels=tuple({fuel.name: fuel for each in tables for fuel in each.own_fuels}.values()),
        )


def read_table(paths: Sequence[str | os.PathLike[str]], catalogue: Catalogue, options: ReadOptions) -> Table:
    """Read files of any supported format and layout, and join them on the sample id. `-` is standard input.

    Raises `InputError` only if an option, or a file as a whole, cannot be used.
    """
    return table_from(read_files(paths, catalogue, options), catalogue)


def table_from(read: Files, catalogue: Catalogue) -> Table:
    """Rows with one id are replicates within a table, and add to each other across tables."""
    tables = [merge_replicates(each.table, catalogue) for each in read.tables]
    table, messages = tables[0], [*read.messages]
    for each, merged in zip(read.tables, tables, strict=True):
        messages += unnamed_total(merged, each.name, catalogue) if each.name else ()
    if len(tables) > 1:
        from fossilshare.reading.join import joined, unmatched

        table = joined(tables, catalogue)
        messages += unmatched(tables)
    return read.described(table, [*messages, *table.messages])


def read_files(paths: Sequence[str | os.PathLike[str]], catalogue: Catalogue, options: ReadOptions) -> Files:
    """Every table of the chosen sheets. If none is chosen: of all sheets of a plant's records, or else of the first."""
    if not paths:
        raise InputError("give at least one file")
    _check_options(options, catalogue)
    headers = Headers(catalogue, options)
    opener = Opener(catalogue, options, headers.is_known)
    files, tables = [], []
    others: dict[str, list[str]] = {}
    hidden: list[str] = []
    messages: list[str] = []
    for path in paths:
        file, candidates = opener.open(path)
        files.append(file)
        found = _with_tables(file.name, candidates, headers, options, messages)
        others |= {sheet.name: _top_texts(sheet) for sheet, regions in found if not regions and sheet.cells.size}
        hidden += [f"{file.name}, sheet {quoted(title)}" for title in found[0][0].hidden_beside]
        alone = len(paths) == sum(len(regions) for _, regions in found) == 1
        for sheet, regions in found:
            if regions:
                messages += [
                    *sheet.messages,
                    *hidden_rows(sheet),
                    *other_basis(sheet, regions, options.basis, catalogue),
                ]
            for region in regions:
                table = table_of(by_unit(region, catalogue), sheet.separator, catalogue, options, alone=alone)
                table = opener.curves.attached(table)
                tables.append(SheetTable(sheet.name, sheet.title or PurePath(file.name).stem, table, region))
                messages += unheaded_numbers(region)
    readings = [reading for each in tables for reading in each.table.readings]
    ids = (field for each in tables if each.region for field in each.region.having(ColumnRole.SAMPLE))
    if options.id_column and not any(field.meaning.mapped for field in ids):
        known = [reading.header for reading in readings]
        raise InputError(f"no column is called {quoted(options.id_column)}: give --id one of {listed(known)}")
    messages += headers.misspelt(each.header for each in readings if each.state != "read")
    return Files(tables, tuple(files), messages, list(others), hidden, others)


def _top_texts(sheet: Sheet) -> list[str]:
    return [cell for cell in sheet.cells[:_TOP_ROWS].ravel().tolist() if isinstance(cell, str) and cell]


def _check_options(options: ReadOptions, catalogue: Catalogue) -> None:
    for option, given, choices in (
        ("--decimal", options.decimal, tuple(DECIMAL_MARKS)),
        ("--layout", options.layout, ("wide", "transposed", "long")),
        ("--date-order", options.date_order, DATE_ORDERS),
    ):
        if given is not None and given not in choices:
            raise InputError(f"{option} cannot be {quoted(given)}: write {' or '.join(choices)}")
    for unit in option_units(options):
        if not unit_symbol(unit) and not any(fits(unit, catalogue.declarations(name)[0]) for name in catalogue):
            raise InputError(f"--unit: {unknown_unit(unit)}")


def _with_tables(
    name: str, candidates: Iterator[Sheet], headers: Headers, options: ReadOptions, messages: list[str]
) -> list[tuple[Sheet, list[Region]]]:
    """The sheets to read, each with its tables. Adds to `messages` what is left out."""
    found: list[tuple[Sheet, list[Region]]] = []
    errors: list[InputError] = []
    try:
        for sheet in candidates:
            try:
                found.append((sheet, regions_of(sheet, headers)))
            except InputError as error:
                found.append((sheet, []))
                errors.append(error)
    except InputError as error:
        # A year's total must not lack a sheet that cannot be opened.
        if options.records or options.sheet or not any(regions for _, regions in found):
            raise
        messages.append(f"not every sheet is read; {error}")
    filled = [sheet for sheet, regions in found if regions]
    if not filled:
        examples = ("mass [t]", "net energy [MWh]") if options.records else ("C [% dry]",)
        mapping = shell_word(f"THEIRS={examples[0]}")
        fix = f"rename the columns, or say what they are, as in --column {mapping}, or by position: B=sample"
        known = " or ".join(map(repr, examples))
        raise errors[0] if errors else InputError(f"{name}: no header names a known input, such as {known}: {fix}")
    if options.records or options.sheet:
        messages += map(str, errors)
    elif others := [sheet.title for sheet in filled[1:]]:
        # The other sheets of a laboratory's workbook often repeat or rework the first.
        messages.append(f"only {filled[0].name} is read; --sheet chooses another: {listed(others)}")
        found = [(sheet, regions) for sheet, regions in found if sheet is filled[0]]
    if options.sheet:
        messages += [f"{sheet.name}: no header names a known input" for sheet, regions in found if not regions]
    messages += [
        f"{sheet.name}: the table from row {region.rows[0]} names no input and is left out"
        for sheet, regions in found
        for region in regions
        if not region.having(ColumnRole.INPUT)
    ]
    return [(sheet, [each for each in regions if each.having(ColumnRole.INPUT)]) for sheet, regions in found]
