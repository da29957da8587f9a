"""What the page shows of a job's outcome. Tables, plots and sentences are the jobs' own; this only arranges them."""

from __future__ import annotations

import string
from collections.abc import Sequence
from typing import Any

import attrs
import markupsafe

import fossilshare
from fossilshare import ColumnReading, Document, Figure, Inspection, Registry, Section, SheetReading, toolkit
from fossilshare_web.choices import REFERENCE, Choices

_MOST_FUELS = 24
_UNITS_OF_AMOUNTS = ("t", "Nm3", "TJ")


def _with_columns(sheet: SheetReading, choices: Choices) -> SheetReading:
    """A sheet in which no header was recognised offers each column by its letter."""
    if sheet.columns or not sheet.cells:
        return sheet
    columns = []
    for number, letter in enumerate(string.ascii_uppercase[: len(sheet.cells[0])], 1):
        key = f"column {letter}"
        meaning = choices.columns.get(key, "")
        columns.append(ColumnReading(sheet.name, "", meaning, "", "read" if meaning else "ignored", key, number))
    return attrs.evolve(sheet, columns=tuple(columns))


def _fuels(found: Inspection, choices: Choices, registry: Registry) -> list[dict[str, str]]:
    """Each fuel of the files, and the material that it has unless the user chooses one."""
    names = dict.fromkeys(found.fuels.values() or [""])
    # Samples without a fuel go by the name of the material chosen for them.
    names = dict.fromkeys("" if name == choices.materials.get("") else name for name in names)
    own_fuels = fossilshare.read_site(choices.own_site).fuels if choices.own_site and not found.error else ()
    own = {word.casefold(): fuel.material for fuel in own_fuels for word in (fuel.name, *fuel.aliases)}
    materials = {name: registry.materials.find(own.get(name.casefold()) or name) for name in list(names)[:_MOST_FUELS]}
    return [{"name": name, "material": material.name if material else ""} for name, material in materials.items()]


def holds_deliveries(found: Inspection) -> bool:
    """Whether the files have dates and amounts of fuel, as a year's records do."""
    amounts = {each.name for each in found.inputs if each.units[0] in _UNITS_OF_AMOUNTS}
    read = {each.input or each.meaning for sheet in found.sheets for each in sheet.columns}
    return not read.isdisjoint(("date", "period from")) and not read.isdisjoint(amounts)


def columns_view(found: Inspection, choices: Choices, registry: Registry) -> dict[str, Any]:
    """The sheets with their readings, and the entries of the page's lists."""
    return {
        "error": found.error,
        "messages": found.messages,
        "samples": len(found.fuels),
        "sheets": [attrs.asdict(_with_columns(each, choices)) for each in found.sheets],
        "sheet_names": found.sheet_names,
        "inputs": [attrs.asdict(each) for each in found.inputs],
        "roles": found.roles,
        "reference": REFERENCE,
        "fuels": _fuels(found, choices, registry),
        "materials": [each.name for each in registry.materials if not each.is_assumed],
    }


def html_of(sections: Sequence[Section]) -> markupsafe.Markup:
    """Sections as HTML, in which the users' text is already escaped."""
    return markupsafe.Markup(toolkit.sections_html(sections) if sections else "")


def _plots(sections: Sequence[Section]) -> list[Figure]:
    return [part for section in sections for part in section.parts if isinstance(part, Figure)]


def result_view(document: Document) -> dict[str, Any]:
    """A document in the page's order: the answer and its plot, what is doubtful, and the rest folded."""
    sections = list((document.details or document.summary)())
    answer = [each for each in sections if each.holds_answer] or sections[:1]
    notes = [each for each in sections if each.holds_notes and each not in answer]
    rest = [each for each in sections if each not in answer and each not in notes]
    if not _plots(answer):
        answer.append(Section("", _plots(rest)[:1]))
    shown = _plots(answer)
    folded = [(each.title, [part for part in each.parts if part not in shown]) for each in rest]
    return {
        "title": document.title,
        "answer": html_of(answer),
        "warnings": document.warnings,
        "notes": html_of(notes),
        "folded": [(title or "More", html_of([Section("", parts)])) for title, parts in folded],
        # Without a plot there is seldom an answer, and the other sections say why.
        "unfolded": not shown,
    }
