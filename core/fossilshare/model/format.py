"""An output format."""

from collections.abc import Callable
from typing import BinaryIO

import attrs

from fossilshare.model.document import Document
from fossilshare.model.inputs import texts


@attrs.frozen(kw_only=True, eq=False)
class Format:
    """A way to write any result, chosen by `--format` or by the extension of `-o`."""

    id: str
    write: Callable[[Document, BinaryIO], None]
    extensions: tuple[str, ...] = attrs.field(converter=texts)
    """Such as `.csv`; the first is the usual one. An extension chooses the first format that has it."""
    binary: bool = False
    """It is no text, and so is not printed on a terminal."""
