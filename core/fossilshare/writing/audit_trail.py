"""What pages and workbooks say about a run, whatever the command: its files, options, versions and inputs."""

from __future__ import annotations

from fossilshare.model.document import Document, Grid, Section, Text
from fossilshare.model.results import InputRecord, Provenance
from fossilshare.model.table import SourceFile

INPUT_HEADER = ("sample", "input", "value", "uncertainty (k = 1)", "unit", "basis", "uncertainty is", "from", "source")
INPUT_ALIGN = "llrrlllll"


def exact(value: float | None) -> str | Text:
    """A cell with as many digits as anyone would have typed."""
    return "" if value is None else Text(f"{value:.8g}", number=value)


def input_row(record: InputRecord) -> list[str | Text]:
    """The cells under `INPUT_HEADER`."""
    spread = record.uncertainty
    shown = Text(f"{spread:.3g}" if spread < 1000 else f"{spread:.0f}", number=spread) if spread is not None else ""
    kind = "assumed" if record.uncertainty_assumed else "stated" if spread else ""
    words = (record.unit, record.basis, kind, record.tier.value, record.source)
    return [record.sample, record.name, exact(record.value), shown, *words]


def body(document: Document) -> list[Section]:
    """The details, with the warnings after the answer if that comes first, and else before them."""
    sections = list((document.details or document.summary)())
    if document.warnings:
        warnings = Section("Warnings", [Text(text, "warning") for text in document.warnings], holds_notes=True)
        sections.insert(1 if sections and sections[0].holds_answer else 0, warnings)
    return sections


def _named(file: SourceFile) -> str:
    return f"{file.name}, read by {file.reader}" if file.reader else file.name


def run_section(provenance: Provenance) -> Section:
    """What is needed to repeat the run."""
    releases: dict[str, list[str]] = {}
    for method, release in provenance.plugins.items():
        releases.setdefault(release, []).append(method)
    settings = [["program", f"fossilshare {provenance.version}"], ["command", provenance.command]]
    grids = (
        Grid(("setting", "value"), settings + [[name, value] for name, value in provenance.options.items()]),
        Grid(("file", "SHA-256"), [[_named(file), file.sha256] for file in provenance.files]),
        Grid(("version", "methods"), [[release, ", ".join(methods)] for release, methods in releases.items()]),
    )
    return Section("Files, options and versions", [grid for grid in grids if grid.rows])
