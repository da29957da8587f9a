"""`fossilshare.check`: how each sheet and column is read, even where nothing can be computed."""

from __future__ import annotations

import contextlib
import os
from collections import Counter
from collections.abc import Iterator
from typing import Unpack

import attrs

from fossilshare.host.registry import Registry
from fossilshare.jobs.compare.comparison import Comparison, study_of
from fossilshare.jobs.options import Options, Sources, open_study
from fossilshare.model.basis import Basis
from fossilshare.model.catalogue import Catalogue, fits
from fossilshare.model.errors import InputError
from fossilshare.model.labels import LABELS, ColumnRole
from fossilshare.model.readings import SheetReading
from fossilshare.reading.formats.files import file_content, sheets
from fossilshare.reading.headers.mapping import Headers
from fossilshare.reading.layouts.region import top_of
from fossilshare.reading.options import ReadOptions

_USUAL_UNITS = ("%", "g/kg", "mg/kg", "1", "MJ/kg", "kJ/kg", "kcal/kg", "Btu/lb", "t", "kg", "g", "mg", "t/h", "Nm3/h")
_OTHER_ROLES = (ColumnRole.UNIT, ColumnRole.BASIS, ColumnRole.ANALYTE, ColumnRole.RESULT, ColumnRole.IGNORE)


@attrs.frozen
class InputChoice:
    """An input that a column can be mapped to."""

    name: str
    description: str
    units: tuple[str, ...]
    """The usual ones, its own first."""
    bases: tuple[str, ...]
    """Empty if it has none."""


@attrs.frozen(eq=False)
class Inspection:
    """How files were read."""

    sheets: tuple[SheetReading, ...]
    comparison: Comparison | None
    """None if the files cannot be read."""
    error: str
    """Why they cannot; else empty."""
    _catalogue: Catalogue = attrs.field(repr=False)

    @property
    def messages(self) -> tuple[str, ...]:
        """Warnings about the files and plugins as a whole."""
        return () if self.comparison is None else self.comparison.messages

    @property
    def roles(self) -> tuple[str, ...]:
        """What a column can be mapped to besides an input."""
        return tuple(role.value for role in (*LABELS, *_OTHER_ROLES))

    @property
    def inputs(self) -> tuple[InputChoice, ...]:
        """Every input that a column can be mapped to."""
        return tuple(_choice(name, self._catalogue) for name in self._catalogue)

    @property
    def mapping(self) -> str:
        """The `[columns]` table of a site file that reads these files in the same way, without options."""
        import tomlkit

        readings = {
            (each.key, each.meaning or ColumnRole.IGNORE.value): each
            for sheet in self.sheets
            for each in sheet.columns
            if each.key and (each.meaning or each.mapped)
        }
        meanings = Counter(key for key, _ in readings)
        lines = ["[columns]"]
        for (key, meaning), reading in readings.items():
            line = tomlkit.dumps({key: meaning}).strip()
            # A mapping would pass off what is in doubt as the user's own word.
            if reading.state == "doubtful":
                line = f"# {line}  # in doubt: {reading.remark}"
            elif meanings[key] > 1:
                line = f"# {line}  # differs between the tables"
            lines.append(line)
        return "\n".join(lines)


def _choice(name: str, catalogue: Catalogue) -> InputChoice:
    declarations = catalogue.declarations(name)
    units = [each.unit for each in declarations]
    units += [unit for unit in _USUAL_UNITS if any(fits(unit, each) for each in declarations)]
    bases = []
    for basis in Basis:
        with contextlib.suppress(InputError):
            bases.append(catalogue.settle(name, units[0], basis)[1])
    description = next((each.description for each in declarations if each.description), "")
    return InputChoice(name, description, tuple(dict.fromkeys(units)), tuple(str(each) for each in bases if each))


def check(*sources: Sources, **options: Unpack[Options]) -> Inspection:
    """Read files as `compare` does, and tell how. If they cannot be read, `error` says why and nothing is raised."""
    try:
        comparison = Comparison(open_study(sources, **options))
    except InputError as error:
        registry = options.get("registry") or Registry.installed()
        found = tuple(sheet for path in _paths(sources) for sheet in _alone(path, registry, options))
        return Inspection(found, None, str(error), registry.catalogue())
    study = study_of(comparison)
    return Inspection(study.table.sheets, comparison, "", study.registry.catalogue())


def _paths(sources: tuple[Sources, ...]) -> Iterator[str | os.PathLike[str]]:
    for source in sources:
        given = source if isinstance(source, list | tuple) else [source]
        yield from (each for each in given if isinstance(each, str | os.PathLike))


def _alone(path: str | os.PathLike[str], registry: Registry, options: Options) -> tuple[SheetReading, ...]:
    """One file without the others; failing that its bare cells, by which a user can name the columns."""
    with contextlib.suppress(InputError):
        return open_study([path], **options).table.sheets
    with contextlib.suppress(InputError):
        reading = ReadOptions(
            sheet=options.get("sheet"), encoding=options.get("encoding"), readers=tuple(registry.readers)
        )
        is_known = Headers(registry.catalogue(), reading).is_known
        for sheet in sheets(*file_content(path), reading, is_known):
            if sheet.cells.size:
                return (top_of(sheet),)
    return ()
