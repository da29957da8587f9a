"""What a plugin can offer. Each hook returns or yields any number of items."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    import click

    from fossilshare.model.facility import Fuel
    from fossilshare.model.method import Method
    from fossilshare.model.reader import Reader

PROJECT = "fossilshare"

hookimpl = pluggy.HookimplMarker(PROJECT)
"""Marks a plugin's function as the implementation of the hook of its name."""

_hookspec = pluggy.HookspecMarker(PROJECT)


@_hookspec
def fossilshare_methods() -> Iterable[Method]:
    """Methods, with their own inputs and quantities."""
    return ()


@_hookspec
def fossilshare_aliases() -> Mapping[str, str]:
    """A lab's words, each with an input's name and perhaps unit and basis: `{"TOC": "C [% dry]"}`."""
    return {}


@_hookspec
def fossilshare_readers() -> Iterable[Reader]:
    """Readers for instruments' exports."""
    return ()


@_hookspec
def fossilshare_fuels() -> Iterable[Fuel]:
    """Fuel presets. One that is named after its own material also gives that material's defaults."""
    return ()


@_hookspec
def fossilshare_commands() -> Iterable[click.Command]:
    """Commands. Import them inside the function, so that other commands do not pay for it."""
    return ()
