"""Small text files that people edit."""

import hashlib
import os
from pathlib import Path

from fossilshare.model import limits
from fossilshare.model.errors import InputError
from fossilshare.model.table import SourceFile


def read_text(path: str | os.PathLike[str]) -> tuple[str, SourceFile]:
    """The text and checksum of a file of settings, in UTF-8 or UTF-16."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(limits.SITE_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(content) > limits.SITE_FILE_BYTES:
        raise InputError(f"{path} is larger than a file of settings may be, {limits.SITE_FILE_BYTES // 2**20} MiB")
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text: save it as UTF-8") from None
    return text, SourceFile(os.fspath(path), hashlib.sha256(content).hexdigest())
