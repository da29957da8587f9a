"""Files to a table of samples."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterator, Sequence

import attrs

from fossilshare.model.catalogue import Catalogue, fits
from fossilshare.model.errors import InputError
from fossilshare.model.labels import ColumnRole
from fossilshare.model.spellings import unit_symbol
from fossilshare.model.table import SourceFile, Table
from fossilshare.model.units import unknown_unit
from fossilshare.reading.formats.files import file_content, sheets
from fossilshare.reading.formats.sheet import Sheet
from fossilshare.reading.headers.mapping import Headers
from fossilshare.reading.interpret import UNSETTLED, table_of
from fossilshare.reading.layouts.choice import regions_of
from fossilshare.reading.layouts.region import Region
from fossilshare.reading.layouts.sheet_checks import hidden_rows, other_basis, unheaded_numbers, unnamed_total
from fossilshare.reading.options import ReadOptions
from fossilshare.reading.values.dates import DATE_ORDERS
from fossilshare.reading.values.numbers import DECIMAL_MARKS
from fossilshare.reading.values.scales import option_units
from fossilshare.reading.wording import listed, quoted


def read_table(paths: Sequence[str | os.PathLike[str]], catalogue: Catalogue, options: ReadOptions) -> Table:
    """Read files of any supported format and layout, and join them on the sample id. `-` is standard input.

    Raises `InputError` only if an option, or a file as a whole, cannot be used.
    """
    if not paths:
        raise InputError("give at least one file")
    _check_options(options, catalogue)
    headers = Headers(catalogue, options)
    files, tables, messages = [], [], []
    has_id_column = False
    for path in paths:
        name, content = file_content(path)
        files.append(SourceFile(name, hashlib.sha256(content).hexdigest()))
        sheet, regions, remarks = _first_table(name, sheets(name, content, options, headers.is_known), headers)
        has_id_column |= any(field.meaning.mapped for region in regions for field in region.having(ColumnRole.SAMPLE))
        alone = len(paths) == len(regions) == 1
        messages += [*remarks, *hidden_rows(sheet), *other_basis(sheet, regions, options.basis, catalogue)]
        for region in regions:
            tables.append(table_of(region, sheet.separator, catalogue, options, alone=alone))
            messages += [*unnamed_total(tables[-1], region.file, catalogue), *unheaded_numbers(region)]
    if options.id_column and not has_id_column:
        known = [reading.header for table in tables for reading in table.readings]
        raise InputError(f"no column is called {quoted(options.id_column)}: give --id one of {listed(known)}")
    table = tables[0]
    if len(tables) > 1:
        from fossilshare.reading.join import joined

        table = joined(tables, catalogue)
    unread = [each.header for each in table.readings if not each.meaning or each.remark.startswith(UNSETTLED)]
    messages += [*table.messages, *headers.misspelt(unread)]
    return attrs.evolve(table, files=tuple(files), messages=tuple(dict.fromkeys(messages)))


def _check_options(options: ReadOptions, catalogue: Catalogue) -> None:
    for option, given, choices in (
        ("--decimal", options.decimal, tuple(DECIMAL_MARKS)),
        ("--date-order", options.date_order, DATE_ORDERS),
    ):
        if given is not None and given not in choices:
            raise InputError(f"{option} cannot be {quoted(given)}: write {' or '.join(choices)}")
    for unit in option_units(options):
        if not unit_symbol(unit) and not any(fits(unit, catalogue.declarations(name)[0]) for name in catalogue):
            raise InputError(f"--unit: {unknown_unit(unit)}")


def _first_table(name: str, candidates: Iterator[Sheet], headers: Headers) -> tuple[Sheet, list[Region], list[str]]:
    """The first sheet that has a table. The others are not joined to it, since they often repeat or rework it."""
    found: list[tuple[Sheet, list[Region]]] = []
    others: list[str] = []
    problem = None
    messages = []
    try:
        for sheet in candidates:
            try:
                regions = regions_of(sheet, headers)
            except InputError as error:
                regions, problem = [], problem or error
            if regions and found:
                others.append(sheet.name.removeprefix(f"{name}, sheet ").strip("'"))
            elif regions:
                found.append((sheet, regions))
    except InputError as error:
        if not found:
            raise
        messages.append(f"only {found[0][0].name} is read; {error}")
    if not found:
        raise problem or InputError(
            f"{name}: no header names a known input, such as 'C [% dry]': "
            "rename the columns, or say what they are, as in --column 'THEIRS=C [% dry]'"
        )
    sheet, regions = found[0]
    messages += sheet.messages
    if others:
        messages.append(f"only {sheet.name} is read; --sheet chooses another: {listed(others)}")
    messages += [
        f"{sheet.name}: the table from row {region.rows[0]} names no input and is left out"
        for region in regions
        if not region.having(ColumnRole.INPUT)
    ]
    return sheet, [region for region in regions if region.having(ColumnRole.INPUT)], messages
