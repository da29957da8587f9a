"""From the data files to `Material` records."""

from __future__ import annotations

import functools
import math
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fossilshare import EndMember, Material, Measurement
from fossilshare.toolkit import MOLAR_MASS
from fossilshare_materials.default_share import DEFAULT_SHARE

_ELEMENTS = ("C", "H", "O", "N", "S")
_MOLAR_MASS = {**MOLAR_MASS, "Cl": 35.45}
# MJ per kg of each element: Boie's formula, from a secondary account of Perry's handbook.
_BOIE = (34.73, 115.1, -10.8, 2.9, 4.2)
_FROM_FORMULAS = "stoichiometry, in proportions that we assume"


def analysis_of(formula: str) -> list[float]:
    """C, H, O, N and S of a compound, in g/kg.

    >>> [round(content) for content in analysis_of("C10H8O4")]
    [625, 42, 333, 0, 0]
    """
    atoms = re.findall(r"([A-Z][a-z]?)(\d*)", formula)
    masses = {element: _MOLAR_MASS[element] * int(count or 1) for element, count in atoms}
    return [1000 * masses.get(element, 0) / sum(masses.values()) for element in _ELEMENTS]


def _properties(entry: Mapping[str, Any]) -> tuple[float, ...]:
    if "analysis" in entry:
        return (*entry["analysis"], entry.get("heat", math.nan))
    analysis = analysis_of(entry["formula"])
    return (*analysis, entry.get("heat", sum(a * b for a, b in zip(analysis, _BOIE, strict=True)) / 1000))


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(name).read_text("utf-8"))


@functools.cache
def materials() -> tuple[Material, ...]:
    """In the order of the file."""
    constituents = {name: _properties(entry) for name, entry in _read("constituents.toml").items()}
    data = _read("materials.toml")
    found = []
    for name, entry in data["materials"].items():
        source = entry.pop("source", _FROM_FORMULAS)
        for kind in entry.keys() & {"biogenic", "fossil"}:
            parts = data["end_members"][entry[kind]] if isinstance(entry[kind], str) else entry[kind]
            entry[kind] = EndMember({each: constituents[each] for each in parts}, parts, source=source)
        if "share" in entry:
            share = Measurement.parse(entry.pop("share"), entry.pop("share_source"))
            entry.setdefault("inputs", {})[DEFAULT_SHARE] = share
        found.append(Material(name, **entry))
    return tuple(found)
