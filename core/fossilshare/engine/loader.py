"""Finding plugins: installed entry points, and files that the user names."""

from __future__ import annotations

import functools
import hashlib
import importlib.metadata
import importlib.util
import os
import sys
from collections.abc import Callable
from pathlib import Path

import attrs

from fossilshare.engine.hooks import PROJECT
from fossilshare.model.errors import InputError


@attrs.frozen
class Candidate:
    """A plugin that has not been imported yet."""

    name: str
    distribution: str
    version: str
    load: Callable[[], object]


def installed_plugins() -> list[Candidate]:
    """The entry points in our group: the built-in ones first, so that they win a clash, then by name."""
    described = functools.cache(lambda dist: (dist.name, dist.version) if dist else ("unknown", ""))
    found = [
        Candidate(point.name, *described(point.dist), point.load)
        for point in importlib.metadata.entry_points(group=PROJECT)
    ]
    return sorted(found, key=lambda plugin: (plugin.distribution != PROJECT, plugin.distribution, plugin.name))


def plugin_file(path: str | os.PathLike[str]) -> Candidate:
    """A single Python file. Its checksum stands in for a version."""
    file = Path(path)
    try:
        checksum = hashlib.sha256(file.read_bytes()).hexdigest()[:12]
    except OSError as error:
        raise InputError(f"cannot read the plugin {file}: {error.strerror}") from None
    spec = importlib.util.spec_from_file_location(f"_fossilshare_plugin_{checksum}", file)
    if spec is None or (loader := spec.loader) is None:
        raise InputError(f"the plugin {file} is no Python file: its name must end in .py")

    def load() -> object:
        module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        loader.exec_module(module)
        return module

    return Candidate(file.stem, file.name, f"sha256:{checksum}", load)
