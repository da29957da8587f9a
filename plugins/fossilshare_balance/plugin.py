"""The entry point: the method `balance` and the command of that name."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fossilshare import Method, hookimpl
from fossilshare_balance.method import BALANCE

if TYPE_CHECKING:
    import click


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [BALANCE]


@hookimpl
def fossilshare_commands() -> list[click.Command]:
    from fossilshare_balance.command import command

    return [command]
