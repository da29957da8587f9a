"""The fossil share of waste fuels by every method the data allow, with honest uncertainties.

The names in `__all__` are the public API, for programs and plugins alike. Everything else may change.
"""

import importlib
from typing import TYPE_CHECKING

from fossilshare.model.version import API_VERSION, __version__

if TYPE_CHECKING:
    from fossilshare.cli.options import input_options, output_options
    from fossilshare.cli.output import emit
    from fossilshare.cli.session import Session
    from fossilshare.engine.consensus.verdict import Pair
    from fossilshare.engine.uncertainty.budget import Contribution
    from fossilshare.host.hooks import hookimpl
    from fossilshare.host.materials import PUBLISHED_MATERIALS, unlike_end_members
    from fossilshare.host.registry import Plugin, Registry
    from fossilshare.host.sorted_compounds import SORTED_COMPOUNDS
    from fossilshare.jobs.calibrate.calibration import Calibration, Performance, calibrate
    from fossilshare.jobs.check.inspection import InputChoice, Inspection, check
    from fossilshare.jobs.compare.bias import Bias
    from fossilshare.jobs.compare.comparison import Comparison, compare
    from fossilshare.jobs.compare.totals import Total
    from fossilshare.jobs.examples import Example, packaged_examples
    from fossilshare.jobs.explain.document import Explanation, explain
    from fossilshare.jobs.logs.log import Hole
    from fossilshare.jobs.logs.plant_log import LogRow, PlantLog, read_log
    from fossilshare.jobs.plan.plans import Candidate, FuelPlan, Plans, plan
    from fossilshare.jobs.plan.prediction import ErrorModel
    from fossilshare.jobs.report.estimate.alternatives import Alternative
    from fossilshare.jobs.report.estimate.summary import StreamSampling
    from fossilshare.jobs.report.monitoring import Monitoring
    from fossilshare.jobs.report.records.kinds import Kind, Treatment
    from fossilshare.jobs.report.records.ledger import Entry
    from fossilshare.jobs.report.records.sheets import SheetUse
    from fossilshare.jobs.report.records.streams import Stream
    from fossilshare.jobs.report.report import Report, report
    from fossilshare.jobs.samples import read_samples
    from fossilshare.jobs.site import edited_site, read_site, update_site
    from fossilshare.jobs.stored_results import StoredResults, read_results
    from fossilshare.jobs.substitute.fuels import substitute
    from fossilshare.jobs.substitute.substitution import Substitution
    from fossilshare.jobs.write import render, write
    from fossilshare.model.arrays import Array
    from fossilshare.model.basis import Basis
    from fossilshare.model.constants import (
        COVERAGE_FACTOR,
        EVAPORATION_HEAT,
        HYDROGEN_IN_WATER,
        MOLAR_MASS,
        MOLAR_VOLUME,
        oxygen_demand,
    )
    from fossilshare.model.curve import Curve
    from fossilshare.model.document import Document, Figure, Grid, ReportPart, Section, Text
    from fossilshare.model.end_members import model_error
    from fossilshare.model.errors import FossilshareError, InputError, OutputError, PluginError
    from fossilshare.model.facility import Facility, Fuel
    from fossilshare.model.format import Format
    from fossilshare.model.inputs import Input
    from fossilshare.model.material import EndMember, Material
    from fossilshare.model.measurement import Measurement
    from fossilshare.model.memory_file import MemoryFile
    from fossilshare.model.method import Case, Flag, Method, Output, Role, Values
    from fossilshare.model.notes import Level, Note
    from fossilshare.model.reader import Reader
    from fossilshare.model.readings import ColumnReading, SheetReading
    from fossilshare.model.results import InputRecord, Origin, Provenance, Result, Status, Tier
    from fossilshare.model.rounding import number_cell, plus_minus
    from fossilshare.model.sample import Sample
    from fossilshare.model.shell import shell_word
    from fossilshare.model.statistics import chi_square_probability
    from fossilshare.model.table import SourceFile
    from fossilshare.model.units import quantity
    from fossilshare.reading.site import read_text
    from fossilshare.writing.csv_file import csv_text
    from fossilshare.writing.files import write_file
    from fossilshare.writing.html_file import sections_html
    from fossilshare.writing.presentable import Presentable

# Each name is imported when first used, so that a command pays only for what it needs.
_MODULES = {
    "cli.options": ("input_options", "output_options"),
    "cli.output": ("emit",),
    "cli.session": ("Session",),
    "engine.consensus.verdict": ("Pair",),
    "engine.uncertainty.budget": ("Contribution",),
    "host.hooks": ("hookimpl",),
    "host.materials": ("PUBLISHED_MATERIALS", "unlike_end_members"),
    "host.registry": ("Plugin", "Registry"),
    "host.sorted_compounds": ("SORTED_COMPOUNDS",),
    "jobs.calibrate.calibration": ("Calibration", "Performance", "calibrate"),
    "jobs.check.inspection": ("InputChoice", "Inspection", "check"),
    "jobs.compare.bias": ("Bias",),
    "jobs.compare.comparison": ("Comparison", "compare"),
    "jobs.compare.totals": ("Total",),
    "jobs.examples": ("Example", "packaged_examples"),
    "jobs.explain.document": ("Explanation", "explain"),
    "jobs.logs.log": ("Hole",),
    "jobs.logs.plant_log": ("LogRow", "PlantLog", "read_log"),
    "jobs.plan.plans": ("Candidate", "FuelPlan", "Plans", "plan"),
    "jobs.plan.prediction": ("ErrorModel",),
    "jobs.report.estimate.alternatives": ("Alternative",),
    "jobs.report.estimate.summary": ("StreamSampling",),
    "jobs.report.monitoring": ("Monitoring",),
    "jobs.report.records.kinds": ("Kind", "Treatment"),
    "jobs.report.records.ledger": ("Entry",),
    "jobs.report.records.sheets": ("SheetUse",),
    "jobs.report.records.streams": ("Stream",),
    "jobs.report.report": ("Report", "report"),
    "jobs.samples": ("read_samples",),
    "jobs.site": ("edited_site", "read_site", "update_site"),
    "jobs.stored_results": ("StoredResults", "read_results"),
    "jobs.substitute.fuels": ("substitute",),
    "jobs.substitute.substitution": ("Substitution",),
    "jobs.write": ("render", "write"),
    "model.arrays": ("Array",),
    "model.basis": ("Basis",),
    "model.constants": (
        "COVERAGE_FACTOR",
        "EVAPORATION_HEAT",
        "HYDROGEN_IN_WATER",
        "MOLAR_MASS",
        "MOLAR_VOLUME",
        "oxygen_demand",
    ),
    "model.curve": ("Curve",),
    "model.document": ("Document", "Figure", "Grid", "ReportPart", "Section", "Text"),
    "model.end_members": ("model_error",),
    "model.errors": ("FossilshareError", "InputError", "OutputError", "PluginError"),
    "model.facility": ("Facility", "Fuel"),
    "model.format": ("Format",),
    "model.inputs": ("Input",),
    "model.material": ("EndMember", "Material"),
    "model.measurement": ("Measurement",),
    "model.memory_file": ("MemoryFile",),
    "model.method": ("Case", "Flag", "Method", "Output", "Role", "Values"),
    "model.notes": ("Level", "Note"),
    "model.reader": ("Reader",),
    "model.readings": ("ColumnReading", "SheetReading"),
    "model.results": ("InputRecord", "Origin", "Provenance", "Result", "Status", "Tier"),
    "model.rounding": ("number_cell", "plus_minus"),
    "model.sample": ("Sample",),
    "model.shell": ("shell_word",),
    "model.statistics": ("chi_square_probability",),
    "model.table": ("SourceFile",),
    "model.units": ("quantity",),
    "reading.site": ("read_text",),
    "writing.csv_file": ("csv_text",),
    "writing.files": ("write_file",),
    "writing.html_file": ("sections_html",),
    "writing.presentable": ("Presentable",),
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}

__all__ = [
    "API_VERSION",
    "COVERAGE_FACTOR",
    "EVAPORATION_HEAT",
    "HYDROGEN_IN_WATER",
    "MOLAR_MASS",
    "MOLAR_VOLUME",
    "PUBLISHED_MATERIALS",
    "SORTED_COMPOUNDS",
    "Alternative",
    "Array",
    "Basis",
    "Bias",
    "Calibration",
    "Candidate",
    "Case",
    "ColumnReading",
    "Comparison",
    "Contribution",
    "Curve",
    "Document",
    "EndMember",
    "Entry",
    "ErrorModel",
    "Example",
    "Explanation",
    "Facility",
    "Figure",
    "Flag",
    "Format",
    "FossilshareError",
    "Fuel",
    "FuelPlan",
    "Grid",
    "Hole",
    "Input",
    "InputChoice",
    "InputError",
    "InputRecord",
    "Inspection",
    "Kind",
    "Level",
    "LogRow",
    "Material",
    "Measurement",
    "MemoryFile",
    "Method",
    "Monitoring",
    "Note",
    "Origin",
    "Output",
    "OutputError",
    "Pair",
    "Performance",
    "Plans",
    "PlantLog",
    "Plugin",
    "PluginError",
    "Presentable",
    "Provenance",
    "Reader",
    "Registry",
    "Report",
    "ReportPart",
    "Result",
    "Role",
    "Sample",
    "Section",
    "Session",
    "SheetReading",
    "SheetUse",
    "SourceFile",
    "Status",
    "StoredResults",
    "Stream",
    "StreamSampling",
    "Substitution",
    "Text",
    "Tier",
    "Total",
    "Treatment",
    "Values",
    "__version__",
    "calibrate",
    "check",
    "chi_square_probability",
    "compare",
    "csv_text",
    "edited_site",
    "emit",
    "explain",
    "hookimpl",
    "input_options",
    "model_error",
    "number_cell",
    "output_options",
    "oxygen_demand",
    "packaged_examples",
    "plan",
    "plus_minus",
    "quantity",
    "read_log",
    "read_results",
    "read_samples",
    "read_site",
    "read_text",
    "render",
    "report",
    "sections_html",
    "shell_word",
    "substitute",
    "unlike_end_members",
    "update_site",
    "write",
    "write_file",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'fossilshare' has no attribute '{name}'")
        globals()[name] = getattr(importlib.import_module(f"fossilshare.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted(__all__)
