"""A progress bar for long work, on a terminal only."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    import rich.progress

PRINTING = "printing"
"""Set in the context while results go to the terminal, which a bar would overwrite."""

_QUIET_SECONDS = 0.7


class _Bar:
    def __init__(self) -> None:
        self._since = time.monotonic()
        self._shown: rich.progress.Progress | None = None
        self._context = click.get_current_context()
        self._context.call_on_close(self._remove)

    def __call__(self, done: int, total: int) -> None:
        if done >= total or self._context.meta.get(PRINTING):
            self._remove()
        elif self._shown is not None:
            self._shown.update(self._shown.task_ids[0], completed=done, total=total)
        elif time.monotonic() - self._since > _QUIET_SECONDS:
            from rich.console import Console
            from rich.progress import MofNCompleteColumn, Progress

            columns = (*Progress.get_default_columns(), MofNCompleteColumn())
            self._shown = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
            self._shown.add_task("samples", completed=done, total=total)
            self._shown.start()

    def _remove(self) -> None:
        if self._shown is not None:
            self._shown.stop()
            self._shown = None


def progress_bar() -> Callable[[int, int], None] | None:
    """A progress bar that appears once the work has taken a moment, and is erased when it is done."""
    return _Bar() if sys.stderr.isatty() else None
