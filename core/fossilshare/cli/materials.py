"""`fossilshare materials`."""

import click

from fossilshare.cli.options import plugin_options
from fossilshare.cli.output import show, tell
from fossilshare.cli.session import Session
from fossilshare.jobs.materials import material_list, material_page


@click.command("materials")
@click.argument("words", metavar="[NAME]", nargs=-1)
@plugin_options
def command(session: Session, words: tuple[str, ...]) -> None:
    """List the materials, or show the one that a NAME or waste code selects."""
    registry = session.registry
    tell("warning", registry.failures)
    show(material_page(registry, " ".join(words)) if words else material_list(registry))
