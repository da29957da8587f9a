"""The hooks."""

from fossilshare import Material, Method, hookimpl
from fossilshare_materials.default_share import MATERIAL_DEFAULT
from fossilshare_materials.loading import materials


@hookimpl
def fossilshare_materials() -> tuple[Material, ...]:
    return materials()


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [MATERIAL_DEFAULT]
