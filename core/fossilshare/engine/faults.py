"""Keeping a plugin's faults away from everything else."""

import contextlib
import logging
import sys
import threading
import traceback
from collections.abc import Iterator

from fossilshare.model.errors import FossilshareError, PluginError

PLUGIN_FAULTS = (Exception, SystemExit)

_LONGEST_REASON = 300

log = logging.getLogger("fossilshare")


class _Diversion:
    """Threads may enter and leave in any order, so only the last to leave puts standard output back."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._inside = 0
        self._standard_output = sys.stdout

    def __enter__(self) -> None:
        with self._lock:
            if not self._inside:
                self._standard_output, sys.stdout = sys.stdout, sys.stderr
            self._inside += 1

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        with self._lock:
            self._inside -= 1
            if not self._inside:
                sys.stdout = self._standard_output
        # A compiled extension's panic, for one, is no Exception. Only an interrupt may end the run.
        if error is not None and not isinstance(error, (*PLUGIN_FAULTS, KeyboardInterrupt)):
            raise PluginError(_in_one_line(error)) from error


_DIVERSION = _Diversion()


def foreign_code() -> contextlib.AbstractContextManager[None]:
    """What a plugin prints must not land among the results."""
    return _DIVERSION


@contextlib.contextmanager
def tracebacks_shown() -> Iterator[None]:
    """On standard error, for `--debug`. A fault that recurs in many rows is shown once."""
    seen: set[object] = set()

    def is_new(record: logging.LogRecord) -> bool:
        kind, _, trace = record.exc_info or (None, None, None)
        place = (record.msg, kind, *((frame.f_code, line) for frame, line in traceback.walk_tb(trace)))
        known = place in seen
        seen.add(place)
        return not known

    handler, level = logging.StreamHandler(sys.stderr), log.level
    handler.addFilter(is_new)
    log.addHandler(handler)
    log.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


def describe(error: BaseException) -> str:
    """An exception in one line. Its traceback goes to the log, which `--debug` shows."""
    if error.__cause__ or not isinstance(error, PluginError):
        log.debug("a plugin failed", exc_info=error)
    return str(error) if isinstance(error, FossilshareError) else _in_one_line(error)


def _in_one_line(error: BaseException) -> str:
    text = ""
    with contextlib.suppress(*PLUGIN_FAULTS):  # Its __str__ is the plugin's code too.
        text = " ".join(str(error).split())
    if len(text) > _LONGEST_REASON:
        text = f"{text[:_LONGEST_REASON]}..."
    if isinstance(error, SystemExit):
        return f"it tried to exit ({text or 'no reason given'})"
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
