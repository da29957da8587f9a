"""The built-in materials, for callers that have no registry with any."""

from __future__ import annotations

import functools

from fossilshare.host.discovery import installed_plugins
from fossilshare.host.hooks import PROJECT
from fossilshare.model.end_members import KINDS
from fossilshare.model.material_names import Materials

_PLUGIN = "materials"


@functools.cache
def built_in_materials() -> Materials:
    """It loads only that one plugin, so another plugin may call it while it is being imported."""
    found = [each.load() for each in installed_plugins() if (each.distribution, each.name) == (PROJECT, _PLUGIN)]
    return Materials(material for plugin in found for material in vars(plugin)["fossilshare_materials"]())


def unlike_end_members(material: str) -> bool:
    """Whether the elements of a built-in material cannot tell its origin, as those of coal or sludge cannot."""
    return bool(built_in_materials().named(material).elements_cannot_tell)


def __getattr__(name: str) -> dict[str, dict[str, tuple[float, ...]]]:
    """`PUBLISHED_MATERIALS` holds the constituents of the generic end members. It is loaded when first asked for."""
    if name != "PUBLISHED_MATERIALS":
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    assumed = built_in_materials().assumed
    members = zip(KINDS, (assumed.biogenic, assumed.fossil), strict=True)
    return {kind: {name: tuple(row) for name, row in each.constituents.items()} for kind, each in members if each}
