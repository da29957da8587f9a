"""The JSON result file."""

from __future__ import annotations

import itertools
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import BinaryIO

import attrs
import numpy as np

from fossilshare.model.arrays import Array
from fossilshare.model.document import Document
from fossilshare.model.notes import Level, Note
from fossilshare.model.result_table import ABSENT, ResultTable, Series, runs_of
from fossilshare.model.version import RESULTS_FORMAT

KIND = "fossilshare results"
_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False)
_RESULT = (
    b'{"sample": %s, %s, "value": %s, "uncertainty": %s, %s, "degrees_of_freedom": %s, "interval": %s,'
    b' "inputs": %s, "plugin": %s}'
)
_CHUNK = 512


def _plain(value: object) -> object:
    if isinstance(value, str | None):
        return value
    if isinstance(value, float):
        # Twelve digits hide the last bits, which differ between processors.
        return float(f"{value:.12g}") if math.isfinite(value) else None
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    if isinstance(value, dict | Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if attrs.has(kind := type(value)):
        return {field.name: _plain(getattr(value, field.name)) for field in attrs.fields(kind)}
    return value


def _encoded(value: object) -> bytes:
    return _ENCODER.encode(_plain(value)).encode(errors="backslashreplace")


def _numbers(values: Array) -> list[bytes]:
    """As `_encoded` writes each."""
    texts = [b"%.12g" % each for each in values.tolist()]
    for row in np.flatnonzero(~(np.abs(values - np.round(values)) > 1e-10 * np.abs(values))).tolist():
        # A whole number must keep its decimal point, and NaN is null.
        texts[row] = _encoded(float(values[row])) if math.isfinite(values[row]) else b"null"
    return texts


def _series_items(series: Series, rows: slice, ids: list[bytes], metadata: list[tuple[bytes, bytes]]) -> list[bytes]:
    names, plugin = _encoded({"method": series.method, "quantity": series.quantity})[1:-1], _encoded(series.plugin)
    low, high = series.interval_ends(rows)
    intervals = [
        b"null" if end == b"null" else b"[%s, %s]" % (end, other)
        for end, other in zip(_numbers(low), _numbers(high), strict=True)
    ]
    numbers = (_numbers(each[rows]) for each in (series.values, series.uncertainties, series.degrees_of_freedom))
    return [
        _RESULT % (sample, names, value, u, metadata[code][0], freedom, interval, metadata[code][1], plugin)
        if code != ABSENT
        else b""
        for sample, code, interval, value, u, freedom in zip(
            ids, series.codes[rows].tolist(), intervals, *numbers, strict=True
        )
    ]


def _table_items(table: ResultTable) -> Iterator[bytes]:
    """What `_encoded` gives for each result, many times faster."""
    metadata = [
        (
            _encoded({"unit": each.unit, "origin": each.origin, "status": each.status, "notes": each.notes})[1:-1],
            _encoded(each.inputs),
        )
        for each in table.metadata
    ]
    for start in range(0, len(table.ids), _CHUNK):
        rows = slice(start, start + _CHUNK)
        ids = [_encoded(sample) for sample in table.ids[rows]]
        columns = [_series_items(series, rows, ids, metadata) for series in table.series]
        yield from filter(None, itertools.chain.from_iterable(zip(*columns, strict=True)))


def _result_items(document: Document, notes: dict[Note, None]) -> Iterator[bytes]:
    """`notes` is filled on the way."""
    for run in runs_of(document.results, document.totals):
        if isinstance(run, ResultTable):
            notes.update((note, None) for each in run.metadata for note in each.notes)
            yield from _table_items(run)
        else:
            for result in run:
                notes.update(dict.fromkeys(result.notes))
                yield _encoded(result)


def _note_items(notes: Iterable[Note]) -> Iterator[bytes]:
    """Of the notes that are more than their sentence."""
    for note in sorted(notes):
        if note.kind != note or note.level is not Level.NOTE:
            yield _encoded({"text": note, "kind": note.kind, "level": note.level, "names": note.names})


def _write_list(name: str, items: Iterable[bytes], stream: BinaryIO) -> None:
    """An item a line, so that memory stays bounded and two files can be compared line by line."""
    stream.write(_encoded(name) + b": [")
    stream.writelines((b",\n  " if position else b"\n  ") + item for position, item in enumerate(items))
    stream.write(b"\n ]")


def write_json(document: Document, stream: BinaryIO) -> None:
    """As UTF-8."""
    head = {"kind": KIND, "format": RESULTS_FORMAT, "title": document.title, "provenance": document.provenance}
    stream.write(b"{\n" + b"".join(b" %s: %s,\n" % (_encoded(key), _encoded(value)) for key, value in head.items()))
    notes: dict[Note, None] = {}
    for name, items in (
        ("warnings", map(_encoded, document.warnings)),
        ("results", _result_items(document, notes)),
        ("notes", _note_items(notes)),
        ("inputs", map(_encoded, document.inputs())),
    ):
        stream.write(b" ")
        _write_list(name, items, stream)
        stream.write(b",\n")
    stream.write(b' "records": {')
    for position, (name, records) in enumerate(document.records().items()):
        stream.write(b", " if position else b"")
        _write_list(name, map(_encoded, records), stream)
    stream.write(b"}\n}\n")
