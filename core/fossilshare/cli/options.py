"""The options that commands share, as decorators."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import click

from fossilshare.cli.session import Session
from fossilshare.jobs.examples import SHOWCASE, example_path
from fossilshare.model.errors import InputError
from fossilshare.writing.files import refuse_unwritable

Callback: TypeAlias = Callable[..., Any]


def _option(flag: str, metavar: str, help_: str, multiple: bool = False) -> tuple[str, dict[str, Any]]:
    return flag, {"metavar": metavar, "help": help_, "multiple": multiple}


_PLUGINS = {
    "plugins": _option("--plugin", "FILE.py", "Also load this plugin. Repeatable.", True),
    "disabled": _option("--disable", "ID", "Leave out a method or plugin. Repeatable.", True),
    "debug": ("--debug", {"is_flag": True, "help": "Show the tracebacks of failing plugins."}),
}
_SITE = {"site": _option("--site", "FILE", "The site file: fuels, shared values and column mappings.")}
_VALUES = {
    "overrides": _option("--set", "'NAME=VALUE [± U] UNIT [BASIS]'", "A value for rows without one. Repeatable.", True),
    "fuel": _option("--fuel", "NAME", "The fuel or preset of samples that name none."),
    "gwp": _option("--gwp", "SET", "Global warming potentials: SAR, AR4, AR5 (default) or AR6."),
}
_READING = {
    "columns": _option("--column", "'THEIRS=C [% dry]'", "What a header means. Repeatable.", True),
    "unit": _option("--unit", "UNITS", "For columns that state none, such as '%, MJ/kg'."),
    "basis": _option("--basis", "ar|ad|dry|daf", "The basis of columns that state none."),
    "id_column": _option("--id", "HEADER", "The column of sample ids."),
    "sheet": _option("--sheet", "NAME|NUMBER", "A sheet of a workbook. Repeatable.", True),
    "layout": ("--layout", {"type": click.Choice(["wide", "transposed", "long"]), "help": "Of the tables."}),
    "decimal": ("--decimal", {"type": click.Choice(["point", "comma"]), "help": "The decimal mark."}),
    "date_order": ("--date-order", {"type": click.Choice(["day-first", "month-first"]), "help": "Of dates."}),
    "encoding": _option("--encoding", "NAME", "Of text files, such as cp1252."),
}


def _into_session(options: Mapping[str, tuple[str, dict[str, Any]]], command: Callback) -> Callback:
    @functools.wraps(command)
    def with_session(*arguments: Any, **given: Any) -> Any:
        session = Session(**{name: given.pop(name) for name in options})
        return command(*arguments, session=session, **given)

    for name, (flag, settings) in reversed(list(options.items())):
        click.option(flag, name, **settings)(with_session)
    return with_session


def input_options(command: Callback) -> Callback:
    """Add `--site`, `--set`, `--column` and the other options of `compare` that say how to read samples.

    The command receives them as one argument, `session`.
    """
    return _into_session(_SITE | _VALUES | _READING | _PLUGINS, command)


def plugin_options(command: Callback) -> Callback:
    """As `input_options`, for a command that reads no samples."""
    return _into_session(_SITE | _PLUGINS, command)


def _known_format(context: click.Context, option: click.Parameter, name: str | None) -> str | None:
    from fossilshare.cli.output import format_id

    return format_id(name) if name else None


def format_option(command: Callback) -> Callback:
    """Add `--format` alone, for a command whose `-o` is no report."""
    formats = "table (default), csv, json, html, xlsx, excel-csv, excel-csv-semicolon or a plugin's."
    return click.option("--format", "output_format", metavar="FORMAT", callback=_known_format, help=formats)(command)


def _writable(context: click.Context, option: click.Parameter, output: str | None) -> str | None:
    """A file that is open in Excel is noticed before the work, not after it."""
    if output and output != "-":
        refuse_unwritable(output)
    return output


def output_options(command: Callback) -> Callback:
    """Add `--format` and `-o`. The command receives `output_format` and `output`, to pass to `emit`."""
    output = click.option(
        "-o", "--output", metavar="FILE", callback=_writable, help="Write here; the extension sets the format."
    )
    return format_option(output(command))


def files_or_example(files: tuple[str, ...], example: bool) -> tuple[str, ...]:
    """The files to read, for a command that has `--example`."""
    if bool(files) == example:
        raise InputError("name one or more files, or use --example")
    return files or (str(example_path(SHOWCASE)),)
