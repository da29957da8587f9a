"""The faults of a declaration that would make a method's results wrong or unreadable."""

import math
import numbers
import re
from collections import Counter
from collections.abc import Iterable

from fossilshare.model.catalogue import Catalogue, completed, fits
from fossilshare.model.errors import InputError, PluginError
from fossilshare.model.inputs import Input
from fossilshare.model.method import Case, Method, Output
from fossilshare.model.quantities import CONSENSUS, QUANTITIES
from fossilshare.model.spellings import split_unit_and_basis
from fossilshare.model.units import conversion

METHOD_ID = re.compile(r"[a-z0-9]+([-_][a-z0-9]+)*")

# Brackets end a name in a header, braces in an equation and = in --set.
_NAME = re.compile(r"[^\s\[\]{}=]+( [^\s\[\]{}=]+)*")
_KINDS = ("result", "diagnostic", "step")
_UNCERTAINTIES = ("uncertainty", "relative_uncertainty", "default_uncertainty")


def check_declaration(method: Method) -> None:
    """Raise `PluginError` for the first fault."""
    if not isinstance(method.id, str) or not METHOD_ID.fullmatch(method.id):
        raise PluginError(f"{method.id!r} cannot be a method's id: use lower-case letters, digits and hyphens")
    _require(method.id != CONSENSUS, f"the id '{CONSENSUS}' belongs to fossilshare itself")
    try:
        _check_fields(method)
        standard = Catalogue()
        for declared in method.inputs:
            _check_input(declared, standard)
        for output in method.outputs:
            _check_output(output)
        _check_references(method)
    except (PluginError, InputError) as error:
        raise PluginError(f"in the method {method.id}, {error}") from None


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise PluginError(fault)


def _all_are(kind: type, items: Iterable[object]) -> bool:
    return all(isinstance(item, kind) for item in items)


def _check_fields(method: Method) -> None:
    texts = (method.title, method.citation, method.validity, method.model_error, *method.materials)
    _require(_all_are(str, texts), "title, citation, validity, model_error and materials must be texts")
    for field, kind in (("inputs", Input), ("outputs", Output), ("cases", Case)):
        _require(_all_are(kind, getattr(method, field)), f"the {field} must be {kind.__name__} objects")
    _require(any(output.kind == "result" for output in method.outputs), "no output is a result")
    _require(callable(method.compute), "compute must be a function")
    _require(method.review is None or callable(method.review), "review must be a function")


def _check_name_and_unit(name: object, unit: str) -> None:
    _require(isinstance(name, str) and _NAME.fullmatch(name), f"{name!r} cannot be a name: leave out [], {{}} and =")
    _require(unit.strip(), f"'{name}' has no unit: write '1' for a pure number")


def _check_input(declared: Input, standard: Catalogue) -> None:
    name = declared.name
    _check_name_and_unit(name, declared.unit)
    texts = (declared.key, declared.description, declared.source, declared.implied_unit or "", *declared.aliases)
    _require(_all_are(str, texts), f"key, description, source, implied_unit and aliases of '{name}' must be texts")
    unit, basis = split_unit_and_basis(declared.unit)
    _require(basis is None, f"the basis of '{name}' stands in its unit: write Input('{name}', '{unit}', '{basis}')")
    _check_numbers(declared)
    whole = completed(declared)
    if name in standard:
        standard.settle(name, declared.unit, declared.basis)
    _require(fits(whole.implied_unit or whole.unit, whole), f"the implied unit of '{name}' is not like {whole.unit}")
    if whole.default is not None and whole.valid:
        _require(whole.valid[0] <= whole.default <= whole.valid[1], f"the default of '{name}' is not valid")


def _check_numbers(declared: Input) -> None:
    for field in ("default", *_UNCERTAINTIES):
        if (number := getattr(declared, field)) is not None:
            about = f"the {field} of '{declared.name}' must"
            _require(isinstance(number, numbers.Real) and math.isfinite(number), f"{about} be a bare, finite number")
            _require(field == "default" or number >= 0, f"{about} not be negative")
    for field in ("valid", "plausible"):
        if (ends := getattr(declared, field)) is not None:
            is_range = isinstance(ends, tuple) and len(ends) == 2 and _all_are(numbers.Real, ends)
            _require(is_range and ends[0] <= ends[1], f"{field} of '{declared.name}' must be a tuple (lowest, highest)")


def _check_output(output: Output) -> None:
    name = output.name
    _check_name_and_unit(name, output.unit)
    _require(_all_are(str, (output.description, output.equation)), f"description and equation of {name} must be texts")
    _require(output.kind in _KINDS, f"the kind of {name} must be {' or '.join(_KINDS)}")
    if standard := QUANTITIES.get(name):
        _require(
            conversion(output.unit, standard.unit), f"{name} is in {output.unit}, which is not like {standard.unit}"
        )
        # What the core derives from a diagnostic would have no uncertainty.
        _require(output.kind != "diagnostic", f"{name} is a standard quantity and cannot be a diagnostic")


def _check_references(method: Method) -> None:
    keys = [declared.key for declared in method.inputs]
    for names in (keys, [output.name for output in method.outputs]):
        for name, count in Counter(names).items():
            _require(count == 1, f"'{name}' is declared twice")
    _require(all(method.needs_one_of), "a group of needs_one_of is empty")
    named = [key for group in method.needs_one_of for key in group] + [method.model_error] * bool(method.model_error)
    for key in named + [key for output in method.outputs for key in output.needs]:
        _require(key in keys, f"'{key}' is referred to but is not among the inputs")
