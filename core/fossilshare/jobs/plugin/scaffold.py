"""A new plugin's package, from the templates in `templates/`."""

from __future__ import annotations

import contextlib
import importlib.util
import os
import re
import string
from collections.abc import Mapping
from pathlib import Path

import attrs

from fossilshare.host.hooks import PROJECT
from fossilshare.host.registry import Registry
from fossilshare.host.validation import METHOD_ID
from fossilshare.model.errors import InputError, OutputError
from fossilshare.model.quantities import CONSENSUS
from fossilshare.model.version import API_VERSION

_TEMPLATES = Path(__file__).resolve().parent / "templates"
# Where each template goes. They end in .in, so that no tool takes them for code.
_FILES = ("pyproject.toml", "README.md", "src/$package/__init__.py", "src/$package/method.py", "tests/test_method.py")
_LONGEST_NAME = 40


@attrs.frozen
class Names:
    """What a new plugin is called in a comparison, by pip and by Python."""

    method: str
    distribution: str
    package: str


def names_for(name: str, registry: Registry) -> Names:
    """Raises `InputError` if the name cannot be an id, or if installing the plugin would clash with something."""
    method = "-".join(name.lower().split())
    if not METHOD_ID.fullmatch(method) or len(method) > _LONGEST_NAME:
        hint = "; give its folder as a second argument" if re.search(r"[/\\]", name) else ""
        raise InputError(
            f"'{name}' cannot be a plugin's name: use up to {_LONGEST_NAME} letters from a to z, digits and"
            f" hyphens between them, as in my-lab{hint}"
        )
    stem = method.replace("_", "-").removeprefix(f"{PROJECT}-")
    names = Names(method, f"{PROJECT}-{stem}", f"{PROJECT}_{stem.replace('-', '_')}")
    owners = [each for each in registry.plugins if each.has_method(method) or each.is_named_in(attrs.astuple(names))]
    if method in (CONSENSUS, PROJECT) or owners:
        raise InputError(f"'{method}' already belongs to {owners[0] if owners else PROJECT}: choose another name")
    # pip would write over the files of that package without a word.
    if (installed := importlib.util.find_spec(names.package)) and installed.origin:
        raise InputError(f"a package {names.package} is already installed: choose another name")
    return names


def write_plugin(names: Names, folder: str | os.PathLike[str]) -> list[Path]:
    """Into a new or empty folder: all files, or none."""
    fields = {**attrs.asdict(names), "api": API_VERSION}
    contents = {}
    for file in _FILES:
        template = (_TEMPLATES / f"{Path(file).name}.in").read_text(encoding="utf-8")
        path, text = (string.Template(each).substitute(fields) for each in (file, template))
        contents[Path(folder, path)] = text
    try:
        if os.path.lexists(folder) and (not Path(folder).is_dir() or any(Path(folder).iterdir())):
            raise OutputError(f"{folder} exists and is not an empty folder: name another folder after the name")
        _write_all(contents)
    except OSError as error:
        raise OutputError(f"cannot write to {folder}: {error.strerror}") from None
    return list(contents)


def _write_all(contents: Mapping[Path, str]) -> None:
    with contextlib.ExitStack() as undo:
        for path, text in contents.items():
            for parent in reversed(path.parents):
                if not parent.is_dir():
                    parent.mkdir()
                    undo.callback(parent.rmdir)
            with path.open("x", encoding="utf-8", newline="\n") as file:
                undo.callback(path.unlink)
                file.write(text)
        undo.pop_all()
