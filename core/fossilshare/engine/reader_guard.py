"""Keeping a plugin's reader from spoiling the reading of other files."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from fossilshare.engine.faults import PLUGIN_FAULTS, describe, foreign_code
from fossilshare.model.errors import InputError, PluginError
from fossilshare.model.reader import Reader


def guarded(reader: Reader, owner: str, report: Callable[[str], None]) -> Reader:
    """The reader, with its faults put down to its owner. One that cannot decide about a file passes it on."""
    file = ""

    def failure(error: BaseException) -> str:
        return f"the reader '{reader.id}' of {owner} failed on {file}: {describe(error)}"

    def accepts(name: str, content: bytes) -> bool:
        nonlocal file
        file = name
        try:
            with foreign_code():
                return bool(reader.accepts(name, content))
        except PLUGIN_FAULTS as error:
            report(failure(error))
            return False

    def read(content: bytes) -> list[Sequence[str | float | None]]:
        try:
            with foreign_code():
                return [_cells(row) for row in reader.read(content)]
        except PLUGIN_FAULTS as error:
            raise InputError(failure(error)) from None

    return Reader(id=reader.id, accepts=accepts, read=read)


def _cells(row: Sequence[str | float | None]) -> Sequence[str | float | None]:
    if isinstance(row, str | bytes | dict):
        raise PluginError(f"a row must be a list of cells, not {type(row).__name__}")
    return list(row)
