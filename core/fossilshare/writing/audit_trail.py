"""What pages and workbooks say about a run, whatever the command: its files, options, versions and inputs."""

from __future__ import annotations

from fossilshare.model.document import Document, Grid, Section, Text
from fossilshare.model.results import InputRecord, Provenance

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
    """The warnings, and then the details."""
    warnings = [Section("Warnings", [Text(text, "warning") for text in document.warnings])] if document.warnings else []
    return [*warnings, *(document.details or document.summary)()]


def run_section(provenance: Provenance) -> Section:
    """What is needed to repeat the run."""
    releases: dict[str, list[str]] = {}
    for method, release in provenance.plugins.items():
        releases.setdefault(release, []).append(method)
    settings = [["program", f"fossilshare {provenance.version}"], ["command", provenance.command]]
    grids = (
        Grid(("setting", "value"), settings + [[name, value] for name, value in provenance.options.items()]),
        Grid(("file", "SHA-256"), [[file.name, file.sha256] for file in provenance.files]),
        Grid(("version", "methods"), [[release, ", ".join(methods)] for release, methods in releases.items()]),
    )
    return Section("Files, options and versions", [grid for grid in grids if grid.rows])
