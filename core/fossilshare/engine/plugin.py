"""The record of one plugin."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Literal

import attrs

from fossilshare.engine.hooks import PROJECT
from fossilshare.engine.offer import Offer


def _normalised(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).casefold()


@attrs.frozen
class Plugin:
    """A plugin and what became of it."""

    name: str
    distribution: str
    version: str
    state: Literal["active", "disabled", "failed"] = "active"
    reason: str = ""
    offer: Offer = attrs.field(factory=Offer, eq=False, repr=False)
    """Empty if it failed or was not imported."""

    @property
    def release(self) -> str:
        return f"{self.distribution} {self.version}".strip()

    @property
    def is_built_in(self) -> bool:
        return self.distribution == PROJECT

    def is_named_in(self, names: Iterable[str]) -> bool:
        """By its own name or its distribution's, spelt in any way that pip accepts."""
        return not {_normalised(self.name), _normalised(self.distribution)}.isdisjoint(map(_normalised, names))

    def has_method(self, name: str) -> bool:
        return any(method.id == name for method in self.offer.methods)

    def __str__(self) -> str:
        return f"plugin {self.name} ({self.release})"
