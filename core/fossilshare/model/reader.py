"""A plugin's reader for an instrument's own export."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias, cast

import attrs

from fossilshare.model.curve import Curve

Row: TypeAlias = Sequence[str | float | Curve | None]


@attrs.frozen(kw_only=True, eq=False)
class Reader:
    """Turns a file into rows of cells, which are then understood like any other table."""

    id: str
    accepts: Callable[[str, bytes], bool]
    """From a file's name and content: is it mine?"""
    read: Callable[[bytes], Iterable[Row]] | Callable[[str, bytes], Iterable[Row]]
    """From the content, or from the name and the content: a header row such as `["sample", "C [% dry]"]`, then the
    data rows."""

    def rows(self, name: str, content: bytes) -> Iterable[Row]:
        """Call `read`, with the file's name if it needs two arguments."""
        read = cast(Callable[..., Any], self.read)
        try:
            inspect.signature(read).bind(content)
        except TypeError:
            return cast(Iterable[Row], read(name, content))
        except ValueError:  # A compiled function may not tell its arguments.
            pass
        return cast(Iterable[Row], read(content))
