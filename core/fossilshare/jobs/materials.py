"""The list of materials, and the page of one."""

from __future__ import annotations

import difflib

from fossilshare.engine.calculation import yields
from fossilshare.engine.materials import needs_end_members
from fossilshare.host.registry import Registry
from fossilshare.model.document import Grid, Rows, Section, Text
from fossilshare.model.errors import InputError
from fossilshare.model.material import Material
from fossilshare.model.quantities import CARBON_SHARE
from fossilshare.model.rounding import plus_minus
from fossilshare.model.vocabulary.end_members import KINDS, PROPERTIES
from fossilshare.writing.wording import families


def _unsuitable(material: Material, registry: Registry) -> dict[str, list[str]]:
    """The methods that do not hold, by reason."""
    found: dict[str, list[str]] = {}
    for name, method in registry.methods.items():
        if CARBON_SHARE in yields(method) and (why := material.why_unsuitable(name, needs_end_members(method))):
            found.setdefault(why, []).append(name)
    return found


def _shares(material: Material) -> list[str]:
    return [plus_minus(each.value, each.uncertainty) for each in material.inputs.values() if each.unit == "%"]


def material_list(registry: Registry) -> list[Section]:
    rows: Rows = []
    for material in registry.materials:
        if not material.is_assumed:
            methods = [name for names in _unsuitable(material, registry).values() for name in names]
            unsuitable = families(methods, list(registry.methods))
            rows.append(
                [material.name, "yes" if material.end_members else "no", *(_shares(material) or [""]), unsuitable]
            )
    grid = Grid(("material", "end members", "fossil C, %", "methods that do not hold"), rows, "llrl")
    assumed = registry.materials.assumed.description
    hints = [
        f"The column 'material', or else 'fuel', selects one. Without a known name, {assumed} is assumed.",
        "The default share (± 95 %) counts only where no method holds.",
        "'fossilshare materials NAME' shows how a name is read, with the reasons and sources.",
    ]
    return [Section("Materials", [grid, *(Text(hint, "faint") for hint in hints)])]


def _end_members(material: Material) -> list[Section]:
    if material.biogenic is None or material.fossil is None:
        return [Section("End members", ["None: no share is converted to another, and no carbon is estimated."])]
    values = {name: plus_minus(each.value, each.uncertainty) for name, each in material.end_members.items()}
    rows = [
        [name, *(values[f"{kind} {name}"] for kind in KINDS), material.end_members[f"fossil {name}"].unit]
        for name in PROPERTIES
    ]
    made_of = [
        [kind, "; ".join(member.constituents)]
        for kind, member in zip(KINDS, (material.biogenic, material.fossil), strict=True)
    ]
    sources = dict.fromkeys((material.biogenic.source, material.fossil.source))
    parts = [Grid(("", *KINDS, ""), rows, "lrrl"), Grid(("", ""), [*made_of, ["source", "; ".join(sources)]])]
    return [Section("End members, dry and ash-free (± 95 %)", parts)]


def material_page(registry: Registry, name: str) -> list[Section]:
    """Of the material that a name or waste code selects."""
    material = registry.materials.named(name)
    if material.is_assumed and name != material.name:
        names = {word.casefold(): each.name for each in registry.materials for word in (each.name, *each.aliases)}
        close = difflib.get_close_matches(name.casefold(), names, n=1)
        hint = f"did you mean '{names[close[0]]}'?" if close else "'fossilshare materials' lists them"
        raise InputError(f"'{name}' is no known material, so {material.description} would be assumed: {hint}")
    facts = [["names", ", ".join(material.aliases)], ["waste codes", ", ".join(material.waste_codes)]]
    facts += [[word, f"{value} ({value.source or 'our assumption'})"] for word, value in material.inputs.items()]
    unsuitable = [[families(ids, list(registry.methods)), why] for why, ids in _unsuitable(material, registry).items()]
    title = f"{material.name}: {material.description}" if material.description else material.name
    return [
        Section(title, [Grid(("", ""), rows)] if (rows := [row for row in facts if row[1]]) else []),
        Section("Methods that do not hold", [Grid(("", ""), unsuitable) if unsuitable else "None."]),
        *_end_members(material),
    ]
