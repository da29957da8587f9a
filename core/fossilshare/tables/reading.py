"""Files to a table of samples."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterator, Sequence

import attrs

from fossilshare.model.catalogue import Catalogue, fits
from fossilshare.model.errors import InputError
from fossilshare.model.spellings import unit_symbol
from fossilshare.model.table import SourceFile, Table
from fossilshare.model.units import unknown_unit
from fossilshare.tables.block import Block
from fossilshare.tables.cautions import hidden_rows, other_basis, unheaded_numbers, unnamed_total
from fossilshare.tables.dates import DATE_ORDERS
from fossilshare.tables.files import file_content, sheets
from fossilshare.tables.headers import Headers
from fossilshare.tables.interpret import UNSETTLED, table_of
from fossilshare.tables.layouts import blocks_of
from fossilshare.tables.meaning import Role
from fossilshare.tables.numbers import DECIMAL_MARKS
from fossilshare.tables.options import ReadOptions
from fossilshare.tables.scales import option_units
from fossilshare.tables.sheet import Sheet
from fossilshare.tables.wording import listed, quoted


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
        sheet, blocks, remarks = _first_table(name, sheets(name, content, options, headers.is_known), headers)
        has_id_column |= any(field.meaning.mapped for block in blocks for field in block.having(Role.SAMPLE))
        alone = len(paths) == len(blocks) == 1
        messages += [*remarks, *hidden_rows(sheet), *other_basis(sheet, blocks, options.basis, catalogue)]
        for block in blocks:
            tables.append(table_of(block, sheet.separator, catalogue, options, alone=alone))
            messages += [*unnamed_total(tables[-1], block.file, catalogue), *unheaded_numbers(block)]
    if options.id_column and not has_id_column:
        known = [reading.header for table in tables for reading in table.readings]
        raise InputError(f"no column is called {quoted(options.id_column)}: give --id one of {listed(known)}")
    table = tables[0]
    if len(tables) > 1:
        from fossilshare.tables.join import joined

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


def _first_table(name: str, candidates: Iterator[Sheet], headers: Headers) -> tuple[Sheet, list[Block], list[str]]:
    """The first sheet that has a table. The others are not joined to it, since they often repeat or rework it."""
    found: list[tuple[Sheet, list[Block]]] = []
    others: list[str] = []
    problem = None
    messages = []
    try:
        for sheet in candidates:
            try:
                blocks = blocks_of(sheet, headers)
            except InputError as error:
                blocks, problem = [], problem or error
            if blocks and found:
                others.append(sheet.name.removeprefix(f"{name}, sheet ").strip("'"))
            elif blocks:
                found.append((sheet, blocks))
    except InputError as error:
        if not found:
            raise
        messages.append(f"only {found[0][0].name} is read; {error}")
    if not found:
        raise problem or InputError(
            f"{name}: no header names a known input, such as 'C [% dry]': "
            "rename the columns, or say what they are, as in --column 'THEIRS=C [% dry]'"
        )
    sheet, blocks = found[0]
    messages += sheet.messages
    if others:
        messages.append(f"only {sheet.name} is read; --sheet chooses another: {listed(others)}")
    messages += [
        f"{sheet.name}: the table from row {block.rows[0]} names no input and is left out"
        for block in blocks
        if not block.having(Role.INPUT)
    ]
    return sheet, [block for block in blocks if block.having(Role.INPUT)], messages
