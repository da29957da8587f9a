"""Reading a site file, and changing values in one."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fossilshare.model.facility import Facility
from fossilshare.model.measurement import MeasurementLike, measurements
from fossilshare.model.version import SITE_FORMAT
from fossilshare.reading.site import parse_site, read_text
from fossilshare.writing.files import write_file


def read_site(path: str | os.PathLike[str]) -> Facility:
    """The facility that a site file describes."""
    return parse_site(read_text(path)[0], os.fspath(path))


def update_site(path: str | os.PathLike[str], inputs: Mapping[str, Mapping[str, MeasurementLike]]) -> None:
    """Set inputs of fuels by name; the name `""` stands for the facility. All else stays, comments included.

    A file that does not exist is created. One that is no site file is left alone, with an error.
    """
    import tomlkit

    name = os.fspath(path)
    text = read_text(path)[0] if Path(path).exists() else f"format = {SITE_FORMAT}\n"
    known = {word.casefold(): fuel.name for fuel in parse_site(text, name).fuels for word in (*fuel.aliases, fuel.name)}
    document = tomlkit.parse(text)
    for fuel, values in inputs.items():
        table: Any = document
        for key in ("fuels", known.get(fuel.casefold(), fuel), "inputs") if fuel else ("inputs",):
            if key not in table:
                inline = isinstance(table, tomlkit.items.InlineTable)
                table[key] = tomlkit.inline_table() if inline else tomlkit.table(is_super_table=key != "inputs")
            table = table[key]
        for word, value in measurements(values).items():
            entry = tomlkit.inline_table()
            entry.update({"value": str(value), "source": value.source})
            if shared := value.covariation:
                entry.update({"group": shared.label, "loadings": [round(each, 4) for each in shared.loadings]})
            spelled = next((key for key in table if key.casefold() == word.casefold()), word)
            table[spelled] = entry if value.source or value.covariation else str(value)
    changed = tomlkit.dumps(document)
    parse_site(changed, name)
    write_file(path, changed)
