"""Why something cannot be computed for a block of rows."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar, cast

import numpy as np

from fossilshare.model.arrays import Indices, Mask
from fossilshare.model.notes import NEEDS, Level, Note, default_kind

T = TypeVar("T")

_MOST_NEEDS = 4


class Unavailable(Exception):
    """There is no value, for any row of the block."""

    def note(self, row: int = 0) -> Note:
        """Why, for one row of the block."""
        raise NotImplementedError


class Missing(Unavailable):
    """Inputs are absent, so the result is skipped."""

    def __init__(self, needs: Iterable[str] = (), reason: str = "") -> None:
        self.needs = tuple(dict.fromkeys(needs))
        """Headers of the columns that would unlock it."""
        self.reason = (
            reason or f"needs {', '.join(self.needs[:_MOST_NEEDS])}{', ...' * (len(self.needs) > _MOST_NEEDS)}"
        )
        self.kind = default_kind(reason) if reason else NEEDS
        super().__init__(self.reason)

    def note(self, row: int = 0) -> Note:
        return Note(self.reason, self.kind, Level.SKIPPED, self.needs)


class Unusable(Unavailable):
    """Something is there but wrong, so the result fails."""

    def __init__(self, message: str | Callable[[int], str], kind: str = "") -> None:
        self.message = message
        """A whole message, or a function that makes one for a row of the block."""
        self.kind = kind or default_kind(message)
        super().__init__(message)

    def note(self, row: int = 0) -> Note:
        return Note(self.message if isinstance(self.message, str) else self.message(row), self.kind, Level.FAILED)


class Unsettled(Unusable):
    """The input is in a column whose unit, basis or meaning is in doubt."""


class Split(Exception):
    """The rows of a block differ in a way that matters here. The work is done again for each kind of row."""

    def __init__(self, labels: Mask | Indices) -> None:
        self.labels = labels
        super().__init__()


def same_in_all_rows(labels: Mask | Indices) -> int:
    """The one label that all rows have. Raises `Split` if they differ."""
    if len(labels) > 1 and np.count_nonzero(labels != labels[0]):
        raise Split(labels)
    return int(labels[0])


def give_up(rows: Mask | np.bool, why: Unavailable) -> None:
    """End whatever is being computed, for these rows only."""
    if rows.all():
        raise why
    if rows.any():
        raise Split(np.asarray(rows))


def refuse(rows: Mask | np.bool, message: str | Callable[[int], str], kind: str = "") -> None:
    """Fail whatever is being computed, for these rows only."""
    give_up(rows, Unusable(message, kind))


class Memo:
    """Remembers what was worked out, or why it could not be."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    def __call__(self, key: Hashable, work: Callable[[], T]) -> T:
        if key not in self._known:
            try:
                self._known[key] = work()
            except (Unavailable, Split) as why:
                self._known[key] = why
        if isinstance(known := self._known[key], Unavailable | Split):
            raise known.with_traceback(None)
        return cast(T, known)
