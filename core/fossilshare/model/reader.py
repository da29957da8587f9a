"""A plugin's reader for an instrument's own export."""

from collections.abc import Callable, Iterable, Sequence

import attrs


@attrs.frozen(kw_only=True, eq=False)
class Reader:
    """Turns a file into rows of cells, which are then understood like any other table."""

    id: str
    accepts: Callable[[str, bytes], bool]
    """From a file's name and content: is it mine?"""
    read: Callable[[bytes], Iterable[Sequence[str | float | None]]]
    """From the content: a header row such as `["sample", "C [% dry]"]`, then the data rows."""
