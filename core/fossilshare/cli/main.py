"""The `fossilshare` command: it finds the subcommand, and turns every way of ending into an exit code."""

from __future__ import annotations

import importlib
import os
import signal
import sys
from typing import Any

import click

from fossilshare.model.errors import FossilshareError
from fossilshare.model.version import __version__
from fossilshare.reports.printable import printable

# Each is the `command` of the module of its name. The help stands here so that --help imports none of them.
COMMANDS = {
    "compare": "Run every method that the data allow, and compare them.",
    "explain": "Show one sample's inputs, equations and uncertainty budget.",
    "check": "Show how files are read and what looks implausible.",
    "report": "Total a facility's fuels by month and year.",
    "calibrate": "Fit a fuel's end members to reference analyses.",
    "substitute": "Work out the fuel replaced and the CO2 saved.",
    "methods": "List the methods, or show what one needs.",
    "template": "Write an empty table to fill in.",
    "examples": "Write the packaged examples to a folder.",
    "plugin": "Create, check and list plugins.",
}
NOTHING_COMPUTED = 2
_INTERRUPTED = 128 + signal.SIGINT
_PIPE_CLOSED = 141


def _plugin_commands(context: click.Context) -> dict[str, click.Command]:
    from fossilshare.engine.registry import Registry

    if "commands" not in context.meta:
        registry = Registry.installed(context.params.get("plugins") or ())
        context.meta["commands"], context.meta["failures"] = registry.commands(COMMANDS), registry.failures
    return context.meta["commands"]  # type: ignore[no-any-return]


def _fail(message: str) -> click.exceptions.Exit:
    click.echo(f"error: {printable(message)}", err=True)
    return click.exceptions.Exit(NOTHING_COMPUTED)


def _drop_standard_output() -> None:
    """Python would try to flush it again on exit, and complain."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


class _Commands(click.Group):
    def list_commands(self, context: click.Context) -> list[str]:
        return [*COMMANDS, *_plugin_commands(context)]

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        if name in COMMANDS:
            return importlib.import_module(f"fossilshare.cli.{name}").command  # type: ignore[no-any-return]
        if name not in _plugin_commands(context):
            for failure in context.meta["failures"]:
                click.echo(f"warning: {printable(failure)}", err=True)
        return _plugin_commands(context).get(name)

    def format_commands(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))
        if commands := _plugin_commands(context):
            with formatter.section("Commands from plugins"):
                formatter.write_dl([(name, each.get_short_help_str(64)) for name, each in commands.items()])

    def invoke(self, context: click.Context) -> Any:
        try:
            try:
                return super().invoke(context)
            finally:
                sys.stdout.flush()
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except KeyboardInterrupt:
            raise click.exceptions.Exit(_INTERRUPTED) from None
        except BrokenPipeError:
            _drop_standard_output()
            raise click.exceptions.Exit(_PIPE_CLOSED) from None
        except FossilshareError as error:
            raise _fail(str(error)) from None
        except MemoryError:
            raise _fail("out of memory: split the file, or narrow the run with --quantity") from None
        except OSError as error:
            _drop_standard_output()
            raise _fail(f"cannot use {error.filename or 'the output'}: {error.strerror or error}") from None
        except Exception as error:
            if context.invoked_subcommand in COMMANDS or context.params["debug"]:
                raise
            name = context.invoked_subcommand
            raise _fail(f"the plugin command '{name}' failed: {error!r} (--debug before it shows where)") from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="fossilshare")
@click.option("--plugin", "plugins", multiple=True, is_eager=True, metavar="FILE.py", help="Also load this plugin.")
@click.option("--debug", is_flag=True, help="Show the tracebacks of failing plugins.")
def cli(plugins: tuple[str, ...], debug: bool) -> None:
    """The fossil share of waste fuels, by every method that the data allow.

    Start with: fossilshare compare --example
    """


def _terminate(number: int, _: object) -> None:
    # As an exception, so that an unfinished file is removed.
    raise SystemExit(128 + number)


def main() -> None:
    """The entry point of the installed command."""
    # The matrices are tiny: more threads only cost start-up time and memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, _terminate)
    cli(prog_name="fossilshare")
