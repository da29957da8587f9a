"""Public names that are imported when first used, so that a command pays only for what it needs."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any


def lazy_names(
    namespace: dict[str, Any], modules: Mapping[str, Sequence[str]]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """A module's `__getattr__` and `__dir__`, from its globals and the names that each of our modules supplies."""
    homes = {name: module for module, names in modules.items() for name in names}

    def attribute(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module '{namespace['__name__']}' has no attribute '{name}'")
        namespace[name] = getattr(importlib.import_module(f"fossilshare.{homes[name]}"), name)
        return namespace[name]

    return attribute, lambda: sorted(namespace["__all__"])
