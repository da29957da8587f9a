"""`fossilshare.SORTED_COMPOUNDS`: what a sorting can list, with other words for it, as the sorting plugin has it."""

from __future__ import annotations

from fossilshare.host.discovery import installed_plugins
from fossilshare.host.hooks import PROJECT

_PLUGIN = "sorting"
_PREFIX = "sorted "

# Only that one plugin is loaded, so another may import this name while it is itself being loaded.
SORTED_COMPOUNDS: dict[str, tuple[str, ...]] = {
    declared.name.removeprefix(_PREFIX): tuple(alias.removeprefix(_PREFIX) for alias in declared.aliases)
    for plugin in installed_plugins()
    if (plugin.distribution, plugin.name) == (PROJECT, _PLUGIN)
    for declared in vars(plugin.load())["fossilshare_inputs"]()
}
