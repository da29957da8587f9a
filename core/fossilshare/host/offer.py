"""What one plugin's hooks return."""

from __future__ import annotations

import difflib
import inspect
import itertools
import types
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import attrs
import pluggy

from fossilshare.host import hooks
from fossilshare.host.shared_inputs import declarations_of
from fossilshare.model.errors import PluginError
from fossilshare.model.inputs import Input
from fossilshare.model.method import Method
from fossilshare.model.version import API_VERSION
from fossilshare.model.vocabulary.api_1_words import was_free

if TYPE_CHECKING:
    import click

T = TypeVar("T")
_Functions: TypeAlias = Mapping[str, list[Callable[[], Any]]]

_PREFIX = f"{hooks.PROJECT}_"
_HOOKS = [name for name in vars(hooks) if name.startswith(_PREFIX)]
_PLAIN_HOOKS = "a hook takes no arguments and is no wrapper"


@attrs.frozen(eq=False)
class Offer:
    """Everything that a plugin adds."""

    items: tuple[object, ...] = ()
    aliases: Mapping[str, str] = attrs.field(factory=dict)
    _functions: _Functions = attrs.field(factory=dict)
    api: int = 1

    def keeps(self, word: str) -> bool:
        """Whether it wins a word from fossilshare, which took that only after the plugin's API."""
        return self.api == 1 and was_free(word)

    def of(self, kind: type[T]) -> list[T]:
        return [item for item in self.items if isinstance(item, kind)]

    @property
    def hooks(self) -> list[Callable[[], Any]]:
        return [function for functions in self._functions.values() for function in functions]

    @property
    def methods(self) -> list[Method]:
        return self.of(Method)

    @property
    def inputs(self) -> list[Input]:
        return [*self.of(Input), *(declared for method in self.methods for declared in declarations_of(method))]

    def commands(self) -> tuple[click.Command, ...]:
        """This hook is called only now, as it may import a good deal."""
        import click

        commands = _items(self._functions, "fossilshare_commands", click.Command)
        if not all(command.name for command in commands):
            raise PluginError("one of its commands has no name")
        for command in commands:
            _check_parameters(command)
        return commands


def _check_parameters(command: click.Command) -> None:
    """Of two with one flag or one name, click would fill only one."""
    for one, other in itertools.combinations(command.params, 2):
        flags = [flag for flag in one.opts if flag in other.opts]
        # Switches share a name to choose among values.
        are_switches = all(getattr(each, "is_flag", False) for each in (one, other))
        if flags or (one.name == other.name and not are_switches):
            clash = flags[0] if flags else f"the parameter '{one.name}' ({one.opts[0]} and {other.opts[0]})"
            raise PluginError(
                f"its command '{command.name}' has {clash} twice: "
                "rename its own, as input_options and output_options bring theirs"
            )
    for subcommand in getattr(command, "commands", {}).values():
        _check_parameters(subcommand)


def offer_of(plugin: object) -> Offer:
    """Of a `Method`, or of a module or object with hooks. Raises `PluginError`, or whatever a hook raises."""
    if isinstance(plugin, Method):
        return Offer((plugin,))
    api = getattr(plugin, "FOSSILSHARE_API", 1)
    _check_api(api)
    functions = _hook_functions(plugin)
    items = [item for hook, kind in hooks.KINDS.items() for item in _items(functions, hook, kind)]
    return Offer(tuple(items), _aliases(functions), functions, api)


def name_of(item: Any) -> str:
    """What an item is listed as."""
    return str(item.id if hasattr(item, "id") else item.name)


def _check_api(needed: object) -> None:
    if not isinstance(needed, int):
        raise PluginError(f"its FOSSILSHARE_API must be a whole number, such as {API_VERSION}")
    if needed > API_VERSION:
        raise PluginError(f"it needs plugin API {needed} and this fossilshare has {API_VERSION}: upgrade fossilshare")


def explain_import_error(error: ImportError) -> None:
    """A plugin for a newer API usually fails as it imports a new name, before its `FOSSILSHARE_API` is set."""
    if (error.name or "").partition(".")[0] == hooks.PROJECT:
        lacking = str(error).partition(" (")[0]
        raise PluginError(f"{lacking}: it is misspelt, or needs a newer plugin API than {API_VERSION}") from error


def _hook_functions(plugin: object) -> _Functions:
    # With a manager of its own, a faulty plugin leaves nothing behind for the next.
    manager = pluggy.PluginManager(hooks.PROJECT)
    try:
        manager.register(plugin, "plugin")
        # Each specification costs start-up time, so the manager gets only those that the plugin implements.
        if specs := {name: getattr(hooks, name) for name in _HOOKS if hasattr(manager.hook, name)}:
            implemented = types.ModuleType("hooks")
            vars(implemented).update(specs)
            manager.add_hookspecs(implemented)
    except pluggy.PluginValidationError:
        raise PluginError(_PLAIN_HOOKS) from None
    functions: dict[str, list[Callable[[], Any]]] = {}
    for caller in manager.get_hookcallers(plugin) or ():
        implementations = caller.get_hookimpls()
        if caller.has_spec():
            if any(each.wrapper or each.hookwrapper for each in implementations):
                raise PluginError(_PLAIN_HOOKS)
            functions[caller.name] = [each.function for each in implementations]
        elif not all(each.optionalhook for each in implementations):
            raise _no_hook(caller.name)
    for name in dir(plugin):
        is_unmarked = _meant_hook(name) and name not in functions and not manager.parse_hookimpl_opts(plugin, name)
        if is_unmarked and inspect.isroutine(getattr(plugin, name)):
            lacking = PluginError(f"its function {name} lacks the decorator @fossilshare.hookimpl")
            raise lacking if name in _HOOKS else _no_hook(name)
    if not manager.get_hookcallers(plugin):
        raise PluginError("it implements no hook, such as fossilshare_methods")
    return functions


def _meant_hook(name: str) -> str | None:
    if name in _HOOKS:
        return name
    # A plugin's own functions may well be called fossil_share_input and the like.
    if not name.startswith("fos") or name.startswith("fossil_"):
        return None
    return next(iter(difflib.get_close_matches(name, _HOOKS, n=1, cutoff=0.9)), None)


def _no_hook(name: str) -> PluginError:
    meant = _meant_hook(name)
    hint = f"did you mean {meant}?" if meant else f"the hooks of plugin API {API_VERSION} are {', '.join(_HOOKS)}"
    return PluginError(f"there is no hook {name}: {hint}")


def _returned(functions: _Functions, hook: str) -> list[Any]:
    returned = [function() for function in functions.get(hook, ())]
    if any(each is None for each in returned):
        raise PluginError(f"its {hook} returns nothing")
    return returned


def _offered(functions: _Functions, hook: str) -> list[Any]:
    """Whether a hook returns one item, returns several or yields them."""
    returned = _returned(functions, hook)
    groups = [each if isinstance(each, Iterable) and not isinstance(each, Mapping) else [each] for each in returned]
    return [item for group in groups for item in group]


def _items(functions: _Functions, hook: str, kind: type[T]) -> tuple[T, ...]:
    items = tuple(_offered(functions, hook))
    if strays := [item for item in items if not isinstance(item, kind)]:
        raise PluginError(f"its {hook} must return {kind.__name__} objects, not {type(strays[0]).__name__}")
    return items


def _aliases(functions: _Functions) -> dict[str, str]:
    aliases: dict[str, str] = {}
    for item in _offered(functions, "fossilshare_aliases"):
        each = {item[0]: item[1]} if isinstance(item, tuple) and len(item) == 2 else item
        if not isinstance(each, Mapping) or not all(isinstance(text, str) for pair in each.items() for text in pair):
            raise PluginError("its fossilshare_aliases must return a mapping of texts, such as {'TOC': 'C [% dry]'}")
        aliases |= each
    return aliases
