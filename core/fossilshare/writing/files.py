"""Writing a file whole or not at all."""

from __future__ import annotations

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from fossilshare.model.errors import OutputError


def refuse_input_as_output(path: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]]) -> None:
    """Under whatever name or link."""
    for each in inputs:
        with contextlib.suppress(OSError):
            if Path(path).samefile(each):
                raise OutputError(f"the output {path} is the input {each}: choose another name")


@contextlib.contextmanager
def atomic(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete."""
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A device or a named pipe must be written to, not replaced.
            with Path(path).open("wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        if target.exists() and not os.access(target, os.W_OK):
            raise OutputError(f"cannot write {path}: the file is read-only")
        draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
        try:
            with draft.open("xb") as file:
                yield file
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror or error}") from None


def write_file(
    path: str | os.PathLike[str], content: str | bytes, inputs: Iterable[str | os.PathLike[str]] = ()
) -> None:
    """Write bytes, or text as UTF-8: whole or not at all, and never over one of `inputs`."""
    refuse_input_as_output(path, inputs)
    with atomic(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)
