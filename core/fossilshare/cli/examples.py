"""`fossilshare examples`."""

import shlex
from pathlib import Path

import click

from fossilshare.cli.output import show
from fossilshare.jobs.examples import SHOWCASE, write_examples
from fossilshare.model.document import Section, Text


@click.command("examples")
@click.argument("folder", default="fossilshare-examples")
def command(folder: str) -> None:
    """Write the packaged examples to FOLDER. Its README.md says what each is."""
    names = [path.name for path in write_examples(folder)]
    hint = Text(f"Try: fossilshare compare {shlex.quote(str(Path(folder, SHOWCASE)))}", "faint")
    show([Section(f"Written to {folder}", [*names, hint])])
