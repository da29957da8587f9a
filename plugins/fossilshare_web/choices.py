"""What the user has given and chosen on the page, as arguments of a job, as a site file and as a command.

Every request brings all of it, the files included, so the server keeps nothing between two requests.
"""

from __future__ import annotations

import base64
import functools
import re
from collections.abc import Mapping, Sequence
from typing import Any

import attrs
from attrs import validators

from fossilshare import InputError, MemoryFile, toolkit

UPLOAD_BYTES = 50 * 2**20
MOST_FILES = 100
TOO_LARGE = f"the page takes {MOST_FILES} files and {UPLOAD_BYTES // 2**20} MiB at most: use the command for more"
REFERENCE = "14C reference"
_NEW_SITE = "site.toml"
_READING_OPTIONS = ("sheet", "layout", "decimal", "date_order")

_TEXT = validators.instance_of(str)
_TEXTS = validators.deep_mapping(_TEXT, _TEXT, validators.instance_of(dict))


def _memory_files(uploads: Sequence[Mapping[str, str]]) -> list[MemoryFile]:
    """A name is only ever shown, never opened. It loses its folder, and a dash that would make it an option."""
    names = [re.split(r"[/\\]", each["name"])[-1].lstrip("-") or "unnamed" for each in uploads]
    contents = [base64.b64decode(each["content"], validate=True) for each in uploads]
    return list(map(MemoryFile, names, contents))


def _is_site(file: MemoryFile) -> bool:
    return file.name.casefold().endswith(".toml")


def _number(text: str, what: str) -> str:
    """A number typed with either decimal mark, with a point."""
    if not re.fullmatch(r"[0-9]+([.,][0-9]+)?", text.strip()):
        raise InputError(f"{what} is '{text}': write a number, such as 106.5")
    return text.strip().replace(",", ".")


@attrs.frozen(slots=False, kw_only=True)
class Choices:
    """The state of the page. Wrong types raise `TypeError`, `KeyError` or `ValueError`."""

    files: list[MemoryFile] = attrs.field(converter=_memory_files)
    job: str = attrs.field(default="compare", validator=validators.in_(("compare", "report")))
    columns: Mapping[str, str] = attrs.field(factory=dict, validator=_TEXTS)
    materials: Mapping[str, str] = attrs.field(factory=dict, validator=_TEXTS)
    """By fuel; the fuel `""` stands for the samples that name none."""
    fields: Mapping[str, str] = attrs.field(factory=dict, validator=_TEXTS)
    """The form's other fields, by name."""

    @property
    def tables(self) -> list[MemoryFile]:
        """The files but the site file."""
        if len(self.files) > MOST_FILES or sum(len(each.content) for each in self.files) > UPLOAD_BYTES:
            raise InputError(TOO_LARGE)
        if not (tables := [each for each in self.files if not _is_site(each)]):
            raise InputError("there is no table yet: add a workbook or a CSV file, or paste cells")
        return tables

    @property
    def own_site(self) -> MemoryFile | None:
        """The site file as the user gave it."""
        return next(filter(_is_site, reversed(self.files)), None)

    @functools.cached_property
    def site(self) -> MemoryFile | None:
        """The user's site file, or a new one, with the choices in it. The jobs read this very file."""
        own, changes = self.own_site, self._materials() | self._shared_values()
        changes |= {("columns", header): meaning for header, meaning in self.columns.items()}
        if not changes:
            return own
        text = toolkit.edited_site(toolkit.read_text(own)[0] if own else "", changes)
        return MemoryFile(own.name if own else _NEW_SITE, text.encode())

    def _materials(self) -> dict[tuple[str, ...], str]:
        return {
            ("fuels", fuel, "material") if fuel else ("fuel",): material
            for fuel, material in self.materials.items()
            if material
        }

    def _shared_values(self) -> dict[tuple[str, ...], str]:
        values: dict[tuple[str, ...], str] = {}
        for line in filter(str.strip, self.fields.get("shared", "").splitlines()):
            name, _, value = (part.strip() for part in line.partition("="))
            if not name or not value:
                raise InputError(f"cannot read '{line}': write a name and a value, such as moisture = 15 ± 2 % ar")
            values["inputs", name] = value
        if reference := self.fields.get("reference", "").strip():
            spread = self.fields.get("reference_uncertainty", "").strip()
            plus_minus = f" ± {_number(spread, 'the uncertainty of the 14C reference')}" if spread else ""
            values["inputs", REFERENCE] = f"{_number(reference, 'the 14C reference')}{plus_minus} pMC"
        return values

    def _common_options(self) -> dict[str, Any]:
        given = {name: self.fields[name] for name in _READING_OPTIONS if self.fields.get(name)}
        return {"site": self.site, **given} if self.site else given

    def reading_options(self, job: str) -> dict[str, Any]:
        """The keyword arguments with which `check` and `explain` read the files as a job does."""
        return {**self._common_options(), "as_records": job == "report"}

    @property
    def job_options(self) -> dict[str, Any]:
        """The keyword arguments of the chosen job."""
        options = self._common_options()
        if self.job != "report":
            return options
        if method := self.fields.get("method"):
            options["method"] = method
        if self.fields.get("fill_gaps"):
            options["fill_gaps"] = True
        if year := self.fields.get("year", "").strip():
            if not re.fullmatch("[0-9]{4}", year):
                raise InputError(f"the year is '{year}': write it with four digits")
            options["year"] = int(year)
        return options

    def command(self, plugin_words: Sequence[str]) -> str:
        """The command that gives the same result, in a folder that holds the files and the site file."""
        words = ["fossilshare", self.job, *(each.name for each in self.tables)]
        for name, value in self.job_options.items():
            flag = f"--{name.replace('_', '-')}"
            words += [flag] if value is True else [flag, str(value)]
        return " ".join(map(toolkit.shell_word, [*words, *plugin_words]))
