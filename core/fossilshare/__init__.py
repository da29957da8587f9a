"""The fossil share of waste fuels by every method the data allow, with honest uncertainties.

The names in `__all__` are the public API, for programs and plugins alike. Everything else may change.
"""

import importlib
from typing import TYPE_CHECKING

from fossilshare.model.version import API_VERSION, __version__

if TYPE_CHECKING:
    from fossilshare.api.calibrate import calibrate
    from fossilshare.api.compare import compare
    from fossilshare.api.explain import explain
    from fossilshare.api.report import report
    from fossilshare.api.site import read_site, update_site
    from fossilshare.api.substitute import substitute
    from fossilshare.api.write import write
    from fossilshare.cli.options import input_options, output_options
    from fossilshare.cli.output import emit
    from fossilshare.cli.session import Session
    from fossilshare.engine.budget import Contribution
    from fossilshare.engine.comparison import Comparison
    from fossilshare.engine.hooks import hookimpl
    from fossilshare.engine.registry import Registry
    from fossilshare.engine.reporting.report import Report
    from fossilshare.engine.substitution import Substitution
    from fossilshare.engine.totals import Total
    from fossilshare.model.arrays import Array
    from fossilshare.model.basis import Basis
    from fossilshare.model.combustion import oxygen_demand
    from fossilshare.model.constants import (
        COVERAGE_FACTOR,
        EVAPORATION_HEAT,
        HYDROGEN_IN_WATER,
        MOLAR_MASS,
        MOLAR_VOLUME,
    )
    from fossilshare.model.document import Document, Figure, Grid, Section, Text
    from fossilshare.model.end_members import PUBLISHED_MATERIALS, model_error, unlike_end_members
    from fossilshare.model.entities import Facility, Fuel, Sample
    from fossilshare.model.errors import FossilshareError, InputError, PluginError
    from fossilshare.model.inputs import Input
    from fossilshare.model.measurement import Measurement
    from fossilshare.model.method import Case, Flag, Method, Output, Values
    from fossilshare.model.reader import Reader
    from fossilshare.model.results import InputRecord, Provenance, Result
    from fossilshare.model.rounding import number_cell, plus_minus
    from fossilshare.model.statistics import chi_square_probability
    from fossilshare.model.table import SourceFile
    from fossilshare.model.units import quantity
    from fossilshare.model.vocabulary import SORTED_COMPOUNDS
    from fossilshare.reports.csv_file import csv_text
    from fossilshare.reports.files import write_file
    from fossilshare.reports.json_file import read_results
    from fossilshare.tables.settings_text import read_text

# Each name is imported when first used, so that a command pays only for what it needs.
_MODULES = {
    "tables.settings_text": ("read_text",),
    "model.vocabulary": ("SORTED_COMPOUNDS",),
    "reports.csv_file": ("csv_text",),
    "engine.budget": ("Contribution",),
    "engine.totals": ("Total",),
    "api.calibrate": ("calibrate",),
    "api.compare": ("compare",),
    "api.explain": ("explain",),
    "api.report": ("report",),
    "api.substitute": ("substitute",),
    "engine.reporting.report": ("Report",),
    "engine.substitution": ("Substitution",),
    "api.site": ("read_site", "update_site"),
    "cli.options": ("input_options", "output_options"),
    "cli.output": ("emit",),
    "cli.session": ("Session",),
    "engine.comparison": ("Comparison",),
    "engine.hooks": ("hookimpl",),
    "engine.registry": ("Registry",),
    "model.arrays": ("Array",),
    "model.basis": ("Basis",),
    "model.combustion": ("oxygen_demand",),
    "model.constants": ("HYDROGEN_IN_WATER", "COVERAGE_FACTOR", "EVAPORATION_HEAT", "MOLAR_MASS", "MOLAR_VOLUME"),
    "model.document": ("Document", "Figure", "Grid", "Section", "Text"),
    "model.end_members": ("PUBLISHED_MATERIALS", "model_error", "unlike_end_members"),
    "model.entities": ("Facility", "Fuel", "Sample"),
    "model.errors": ("PluginError", "FossilshareError", "InputError"),
    "model.inputs": ("Input",),
    "model.measurement": ("Measurement",),
    "model.method": ("Case", "Flag", "Method", "Output", "Values"),
    "model.reader": ("Reader",),
    "model.results": ("InputRecord", "Provenance", "Result"),
    "model.rounding": ("number_cell", "plus_minus"),
    "model.statistics": ("chi_square_probability",),
    "model.table": ("SourceFile",),
    "model.units": ("quantity",),
    "reports.files": ("write_file",),
    "api.write": ("write",),
    "reports.json_file": ("read_results",),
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
    "Array",
    "Basis",
    "Case",
    "Comparison",
    "Contribution",
    "Document",
    "Facility",
    "Figure",
    "Flag",
    "FossilshareError",
    "Fuel",
    "Grid",
    "Input",
    "InputError",
    "InputRecord",
    "Measurement",
    "Method",
    "Output",
    "PluginError",
    "Provenance",
    "Reader",
    "Registry",
    "Report",
    "Result",
    "Sample",
    "Section",
    "Session",
    "SourceFile",
    "Substitution",
    "Text",
    "Total",
    "Values",
    "__version__",
    "calibrate",
    "chi_square_probability",
    "compare",
    "csv_text",
    "emit",
    "explain",
    "hookimpl",
    "input_options",
    "model_error",
    "number_cell",
    "output_options",
    "oxygen_demand",
    "plus_minus",
    "quantity",
    "read_results",
    "read_site",
    "read_text",
    "report",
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
