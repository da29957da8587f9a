"""The plugin host. Each plugin is loaded apart, so that a faulty one costs only its own results."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

import attrs
import pluggy

from fossilshare.engine import hooks
from fossilshare.engine.declaration import check_declaration
from fossilshare.engine.faults import PLUGIN_FAULTS, describe, foreign_code
from fossilshare.engine.loader import Candidate, installed_plugins, plugin_file
from fossilshare.model.catalogue import Catalogue
from fossilshare.model.entities import Fuel
from fossilshare.model.errors import InputError, PluginError
from fossilshare.model.method import Method
from fossilshare.model.reader import Reader
from fossilshare.model.version import API_VERSION

if TYPE_CHECKING:
    import click


@attrs.frozen
class Plugin:
    """A plugin and what became of it."""

    name: str
    distribution: str
    version: str
    state: Literal["active", "disabled", "failed"] = "active"
    reason: str = ""

    @property
    def release(self) -> str:
        return f"{self.distribution} {self.version}".strip()

    def __str__(self) -> str:
        return f"plugin {self.name} ({self.release})"


class _OneMethod:
    def __init__(self, method: Method) -> None:
        self._method = method

    @hooks.hookimpl
    def fossilshare_methods(self) -> list[Method]:
        return [self._method]


class Registry:
    """The methods, aliases, readers, fuel presets and commands of a set of plugins. A new one is empty."""

    def __init__(self) -> None:
        self._manager = pluggy.PluginManager(hooks.PROJECT)
        self._manager.add_hookspecs(hooks)
        self._owners: dict[str, Plugin] = {}
        self._active: dict[str, Plugin] = {}
        self.plugins: list[Plugin] = []
        self.methods: dict[str, Method] = {}
        self.aliases: dict[str, str] = {}
        self.readers: list[Reader] = []
        self.fuels: list[Fuel] = []

    @classmethod
    def installed(cls, files: Iterable[str | os.PathLike[str]] = (), disabled: Iterable[str] = ()) -> Registry:
        """The installed plugins and these files. `disabled` names plugins, distributions or methods."""
        registry, off = cls(), set(disabled)
        for candidate in (*installed_plugins(), *map(plugin_file, files)):
            plugin = Plugin(candidate.name, candidate.distribution, candidate.version)
            if off & {plugin.name, plugin.distribution}:
                registry.plugins.append(attrs.evolve(plugin, state="disabled"))
            else:
                registry._try(plugin, candidate)
        known = {*registry.methods, *(name for each in registry.plugins for name in (each.name, each.distribution))}
        if unknown := sorted(off - known):
            raise InputError(f"cannot disable '{unknown[0]}': 'fossilshare plugin list' shows what is installed")
        registry.methods = {name: method for name, method in registry.methods.items() if name not in off}
        return registry

    def register(self, plugin: object, version: str = "") -> None:
        """Add a `Method`, or a module or object with hooks. A fault raises an error."""
        name = plugin.id if isinstance(plugin, Method) else getattr(plugin, "__name__", type(plugin).__name__)
        self._add(Plugin(name, "registered from Python", version), plugin)

    def plugin_of(self, method: str) -> Plugin:
        """The plugin that supplies a method."""
        return self._owners[method]

    def method(self, name: str) -> Method:
        """The method with this id."""
        if name not in self.methods:
            raise InputError(f"no method '{name}' is active: choose from {', '.join(self.methods)}")
        return self.methods[name]

    @property
    def failures(self) -> list[str]:
        """A message for each plugin that could not be used."""
        return [f"{plugin} failed: {plugin.reason}" for plugin in self.plugins if plugin.state == "failed"]

    def catalogue(self, aliases: Mapping[str, str] | None = None) -> Catalogue:
        """Every input that can be read."""
        inputs = (declared for method in self.methods.values() for declared in method.inputs)
        return Catalogue(inputs, self.aliases | dict(aliases or {}))

    def commands(self, taken: Iterable[str] = ()) -> dict[str, click.Command]:
        """The plugins' commands, by name. They are only imported now."""
        import click

        owners = dict.fromkeys(taken, hooks.PROJECT)
        commands: dict[str, click.Command] = {}
        for key, plugin in self._active.items():
            try:
                with foreign_code():
                    offered = {str(each.name): each for each in self._call(key, "fossilshare_commands", click.Command)}
                if clashes := [name for name in offered if name in owners]:
                    raise PluginError(f"the command '{clashes[0]}' already belongs to {owners[clashes[0]]}")
            except PLUGIN_FAULTS as error:
                self.plugins.append(_failed(plugin, error))
            else:
                commands |= offered
                owners |= dict.fromkeys(offered, str(plugin))
        return commands

    def _try(self, plugin: Plugin, candidate: Candidate) -> None:
        try:
            with foreign_code():
                self._add(plugin, candidate.load())
        except PLUGIN_FAULTS as error:
            self.plugins.append(_failed(plugin, error))

    def _add(self, plugin: Plugin, loaded: object) -> None:
        """All or nothing: a plugin with one fault contributes nothing."""
        if (needed := getattr(loaded, "FOSSILSHARE_API", API_VERSION)) > API_VERSION:
            raise PluginError(f"it needs plugin API {needed} and this fossilshare has {API_VERSION}: upgrade it")
        implementation = _OneMethod(loaded) if isinstance(loaded, Method) else loaded
        if self._manager.is_registered(implementation):
            raise PluginError(f"it is already loaded as {self._active[str(self._manager.get_name(implementation))]}")
        key = str(len(self.plugins))
        try:
            self._manager.register(implementation, key)
            self._manager.check_pending()
            self._check_marks(implementation)
            self._collect(key, plugin)
        except BaseException:
            self._manager.unregister(implementation, key)
            raise
        self._active[key] = plugin
        self.plugins.append(plugin)

    def _check_marks(self, implementation: object) -> None:
        marked = {caller.name for caller in self._manager.get_hookcallers(implementation) or ()}
        for name in dir(implementation):
            if name.startswith("fossilshare_") and hasattr(hooks, name) and name not in marked:
                raise PluginError(f"its function {name} lacks the decorator @fossilshare.hookimpl")
        if not marked:
            raise PluginError("it implements no hook, such as fossilshare_methods")

    def _collect(self, key: str, plugin: Plugin) -> None:
        methods: dict[str, Method] = {}
        for method in self._call(key, "fossilshare_methods", Method):
            check_declaration(method)
            if method.id in self._owners or method.id in methods:
                raise PluginError(f"the id '{method.id}' already belongs to {self._owners.get(method.id, plugin)}")
            methods[method.id] = method
        readers, fuels = self._call(key, "fossilshare_readers", Reader), self._call(key, "fossilshare_fuels", Fuel)
        aliases = {word: name for offer in self._offers(key, "fossilshare_aliases") for word, name in offer.items()}
        if taken := {fuel.name.casefold() for fuel in fuels} & {fuel.name.casefold() for fuel in self.fuels}:
            raise PluginError(f"another plugin already has a fuel preset '{min(taken)}'")
        self.methods |= methods
        self._owners |= dict.fromkeys(methods, plugin)
        self.aliases |= aliases
        self.readers += readers
        self.fuels += fuels

    def _offers(self, key: str, hook: str) -> list[Any]:
        implementations = getattr(self._manager.hook, hook).get_hookimpls()
        offers = [each.function() for each in implementations if each.plugin_name == key]
        if any(offer is None for offer in offers):
            raise PluginError(f"its {hook} returns nothing")
        return offers

    def _call(self, key: str, hook: str, kind: type) -> list[Any]:
        items = [item for offer in self._offers(key, hook) for item in ([offer] if isinstance(offer, kind) else offer)]
        if not all(isinstance(item, kind) for item in items):
            raise PluginError(f"its {hook} must yield {kind.__name__} objects")
        return items


def _failed(plugin: Plugin, error: BaseException) -> Plugin:
    return attrs.evolve(
        plugin, state="failed", reason=str(error) if isinstance(error, PluginError) else describe(error)
    )
