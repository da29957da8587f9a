"""Results to standard output or a file, and messages to standard error."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import click

from fossilshare.cli.main import NOTHING_COMPUTED, say
from fossilshare.cli.progress import PRINTING
from fossilshare.model.errors import OutputError
from fossilshare.writing.formats import format_for, write_document, writer

if TYPE_CHECKING:
    from fossilshare.model.document import Document, Section
    from fossilshare.model.results import Result

_MOST_MESSAGES = 12


def tell(kind: str, messages: Sequence[str]) -> None:
    """Warnings or errors, a line each."""
    if context := click.get_current_context(silent=True):
        context.meta.setdefault("told", set()).update(messages)
    for message in messages[:_MOST_MESSAGES]:
        say(kind, message)
    if len(messages) > _MOST_MESSAGES:
        say(kind, f"... and {len(messages) - _MOST_MESSAGES} more")


def show(sections: Iterable[Section]) -> None:
    """Print sections on standard output."""
    from fossilshare.writing.terminal import print_sections

    print_sections(sections, sys.stdout)


def emit(document: Document, output_format: str | None = None, output: str | None = None) -> None:
    """Write a document as `--format` and `-o` ask, and its warnings to standard error."""
    tell("warning", document.warnings)
    if context := click.get_current_context(silent=True):
        context.meta[PRINTING] = output in (None, "-") and sys.stdout.isatty()
    if output not in (None, "-"):
        write_document(document, str(output), output_format)
    elif (chosen := format_for(None, output_format)) == "table":
        show(document.summary())
    elif chosen == "xlsx" and sys.stdout.isatty():
        raise OutputError("a workbook is no text: name a file with -o")
    else:
        writer(chosen)(document, sys.stdout.buffer)


def exit_as_results_say(results: Iterable[Result]) -> None:
    """With 2 if none has a value, and 1 if any failed."""
    statuses = {result.status for result in results}
    if not statuses & {"ok", "warning"}:
        tell("error", ["nothing could be computed: 'fossilshare check' shows how the columns were read"])
        raise click.exceptions.Exit(NOTHING_COMPUTED)
    if "failed" in statuses:
        raise click.exceptions.Exit(1)
