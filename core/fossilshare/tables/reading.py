"""Files to a table of samples."""

from __future__ import annotations

import csv
import hashlib
import io
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

import attrs
import numpy as np

from fossilshare.model.catalogue import Catalogue
from fossilshare.model.errors import InputError
from fossilshare.model.spellings import split_unit_and_basis
from fossilshare.model.table import Column, ColumnReading, Places, SourceFile, Table
from fossilshare.tables.options import ReadOptions
from fossilshare.tables.replicates import merge_replicates


def read_table(paths: Sequence[str | os.PathLike[str]], catalogue: Catalogue, options: ReadOptions) -> Table:
    """Read a CSV file with headers such as `C [% dry]`. The path `-` is standard input."""
    if len(paths) != 1:
        raise InputError("give one file")
    name = os.fspath(paths[0])
    try:
        content = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
        headers, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
        cells = dict(zip(headers, zip(*rows, strict=True), strict=True))
        columns, readings = _columns(name, cells, catalogue, options)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {error}") from None
    blank = [""] * len(rows)
    table = Table(
        ids=cells[headers[0]],
        columns=tuple(columns),
        fuels=cells.get("fuel", blank),
        materials=cells.get("material", blank),
        dates=np.array(cells.get("date", blank), "datetime64[s]"),
        files=(SourceFile(name, hashlib.sha256(content).hexdigest()),),
        readings=tuple(readings),
    )
    return merge_replicates(table, catalogue)


def _columns(
    file: str, cells: dict[str, tuple[str, ...]], catalogue: Catalogue, options: ReadOptions
) -> tuple[list[Column], list[ColumnReading]]:
    columns: list[Column] = []
    readings = []
    for number, (header, texts) in enumerate(cells.items(), 1):
        match = re.fullmatch(r"(u\()?(.*?)\)? \[(.*)\]", options.columns.get(header, header))
        known = match is not None and match[2] in catalogue
        readings.append(ColumnReading(file, header, header if known else ""))
        if not match or not known:
            continue
        values, spreads = (np.array([float(text.partition("±")[i] or "nan") for text in texts]) for i in (0, 2))
        if match[1]:
            columns = [attrs.evolve(each, uncertainties=values) if each.name == match[2] else each for each in columns]
            continue
        unit, basis = catalogue.settle(match[2], *split_unit_and_basis(match[3]))
        places = Places(file, header, np.arange(len(texts)) + 2, np.full(len(texts), number))
        columns.append(Column(match[2], unit, basis, values, spreads, places))
    return columns, readings
