"""The JSON result file, written and read."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

import attrs

from fossilshare.model.document import Document
from fossilshare.model.errors import InputError
from fossilshare.model.notes import OUTSIDE_VALIDITY, Level, Note
from fossilshare.model.results import InputRecord, Provenance, Result
from fossilshare.model.table import SourceFile
from fossilshare.model.version import RESULTS_FORMAT

_KIND = "fossilshare results"
# Format 1 has no list of notes, and marks an invalid result by this sentence.
_NOTES_OF_FORMAT_1 = [{"text": "outside its validity, not in the consensus", "kind": OUTSIDE_VALIDITY}]


@attrs.frozen
class StoredResults:
    """Everything in a JSON result file."""

    title: str
    provenance: Provenance
    warnings: tuple[str, ...]
    results: tuple[Result, ...]
    inputs: tuple[InputRecord, ...]
    records: Mapping[str, list[dict[str, Any]]]
    """The command's further lists, such as `pairs`."""


def _plain(value: object) -> object:
    if isinstance(value, float):
        # Twelve digits hide the last bits, which differ between processors.
        return float(f"{value:.12g}") if math.isfinite(value) else None
    if isinstance(value, str | None):
        return value
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    if attrs.has(type(value)):
        value = attrs.asdict(value, recurse=False)  # type: ignore[arg-type]
    return {key: _plain(each) for key, each in value.items()} if isinstance(value, Mapping) else value


def _encoded(value: object) -> bytes:
    return json.dumps(_plain(value), ensure_ascii=False, allow_nan=False).encode(errors="backslashreplace")


def _write_list(name: str, items: Iterable[object], stream: BinaryIO) -> None:
    """An item a line, so that memory stays bounded and two files can be compared line by line."""
    stream.write(_encoded(name) + b": [")
    for position, item in enumerate(items):
        stream.write((b",\n  " if position else b"\n  ") + _encoded(item))
    stream.write(b"\n ]")


def _collecting_notes(results: Iterable[Result], notes: dict[Note, None]) -> Iterator[Result]:
    for result in results:
        notes.update(dict.fromkeys(result.notes))
        yield result


def _note_records(notes: Iterable[Note]) -> Iterator[dict[str, object]]:
    """Of the notes that are more than their sentence."""
    for note in notes:
        if note.kind != note or note.level is not Level.NOTE:
            yield {"text": note, "kind": note.kind, "level": note.level, "names": note.names}


def write_json(document: Document, stream: BinaryIO) -> None:
    """As UTF-8."""
    head = {"kind": _KIND, "format": RESULTS_FORMAT, "title": document.title, "provenance": document.provenance}
    stream.write(b"{\n" + b"".join(b" %s: %s,\n" % (_encoded(key), _encoded(value)) for key, value in head.items()))
    notes: dict[Note, None] = {}
    for name, items in (
        ("warnings", document.warnings),
        ("results", _collecting_notes(document.every_result(), notes)),
        ("notes", _note_records(notes)),
        ("inputs", document.inputs()),
    ):
        stream.write(b" ")
        _write_list(name, items, stream)
        stream.write(b",\n")
    stream.write(b' "records": {')
    for position, (name, records) in enumerate(document.records().items()):
        stream.write(b", " if position else b"")
        _write_list(name, records, stream)
    stream.write(b"}\n}\n")


def _result(fields: dict[str, Any], notes: Mapping[str, Note]) -> Result:
    interval = tuple(fields["interval"]) if fields["interval"] else None
    converted: dict[str, Any] = {"interval": interval, "inputs": tuple(fields["inputs"])}
    converted["notes"] = [notes.get(text, text) for text in fields["notes"]]
    return Result(**fields | converted)


def read_results(path: str | os.PathLike[str]) -> StoredResults:
    """Read what `--format json` wrote, in this release or an earlier one."""
    try:
        content = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}") from None
    if not isinstance(content, dict) or content.get("kind") != _KIND:
        raise InputError(f"{path} is no fossilshare result file")
    if content.get("format") not in range(1, RESULTS_FORMAT + 1):
        raise InputError(f"{path} has format {content.get('format')}; this fossilshare reads up to {RESULTS_FORMAT}")
    try:
        files = [SourceFile(**fields) for fields in content["provenance"]["files"]]
        notes = {fields["text"]: Note(**fields) for fields in content.get("notes", _NOTES_OF_FORMAT_1)}
        return StoredResults(
            content["title"],
            Provenance(**content["provenance"] | {"files": files}),
            tuple(content["warnings"]),
            tuple(_result(fields, notes) for fields in content["results"]),
            tuple(InputRecord(**fields) for fields in content["inputs"]),
            content["records"],
        )
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged: {error}") from None
