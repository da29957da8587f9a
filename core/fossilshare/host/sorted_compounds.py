"""The sorting plugin's inputs, for `fossilshare.SORTED_COMPOUNDS` and for a registry that lacks that plugin."""

from __future__ import annotations

from fossilshare.host.discovery import installed_plugins
from fossilshare.host.hooks import PROJECT
from fossilshare.model.inputs import Input

_PLUGIN = "sorting"
_PREFIX = "sorted "

# Only that one plugin is loaded, so another may import these names while it is itself being loaded.
SORTED_INPUTS: tuple[Input, ...] = tuple(
    declared
    for plugin in installed_plugins()
    if (plugin.distribution, plugin.name) == (PROJECT, _PLUGIN)
    for declared in vars(plugin.load())["fossilshare_inputs"]()
)

SORTED_COMPOUNDS = {
    declared.name.removeprefix(_PREFIX): tuple(alias.removeprefix(_PREFIX) for alias in declared.aliases)
    for declared in SORTED_INPUTS
}
"""What a sorting can list, with other words for it."""
