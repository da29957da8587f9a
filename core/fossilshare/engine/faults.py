"""Keeping a plugin's faults away from everything else."""

import contextlib
import logging
import sys
from collections.abc import Iterator

PLUGIN_FAULTS = (Exception, SystemExit)

log = logging.getLogger("fossilshare")


@contextlib.contextmanager
def foreign_code() -> Iterator[None]:
    """What a plugin prints must not land among the results."""
    with contextlib.redirect_stdout(sys.stderr):
        yield


def describe(error: BaseException) -> str:
    """An exception in one line. Its traceback goes to the log, which `--debug` shows."""
    log.debug("a plugin failed", exc_info=error)
    text = " ".join(str(error).split())
    if isinstance(error, SystemExit):
        return f"it tried to exit ({text or 'no reason given'})"
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
