"""The entry point. Every run of fossilshare imports it, so it imports next to nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fossilshare import hookimpl

if TYPE_CHECKING:
    import click


@hookimpl
def fossilshare_commands() -> list[click.Command]:
    from fossilshare_web.command import command

    return [command]
