"""What a method's function receives."""

from __future__ import annotations

import functools
from collections.abc import Mapping

import attrs
import numpy as np

from fossilshare.engine import cells
from fossilshare.engine.problems import Missing, Unavailable, Unsettled, Unusable
from fossilshare.engine.resolve import Resolved, Resolver
from fossilshare.model.arrays import Array
from fossilshare.model.catalogue import completed, usual_header
from fossilshare.model.inputs import Input
from fossilshare.model.method import Flag, Level, Method
from fossilshare.model.results import Tier
from fossilshare.model.table import Column
from fossilshare.model.vocabulary import SORTED_INPUTS


@attrs.frozen(eq=False)
class MethodValues:
    """Implements `fossilshare.Values`."""

    resolver: Resolver
    resolved: Mapping[str, Resolved | None]
    """Every declared key; None for an optional input that is absent."""
    arrays: Mapping[str, Array]
    size: int
    problems: Mapping[str, Unavailable] = attrs.field(factory=dict)
    """Why each absent input is absent."""
    fatal: frozenset[str] = frozenset()
    """Faulty inputs that end the call when they are asked for."""
    read: set[str] = attrs.field(factory=set)
    """Filled in as the function reads inputs: the others need no derivative and no place in the audit trail."""
    nominal: MethodValues | None = None
    start: Mapping[str, Array] | None = None
    window: slice = slice(None)
    """The rows in view; fewer than all while the core looks for those that make a function raise."""

    def _view(self, values: Array) -> Array:
        # As np.broadcast_to, which would take most of a small run's time.
        view = np.ndarray(
            self.size, np.float64, np.ascontiguousarray(values, np.float64), strides=8 * (len(values) > 1)
        )
        view.flags.writeable = False
        return view[self.window]

    def _entry(self, key: str) -> Resolved | None:
        if key not in self.resolved:
            raise KeyError(f"'{key}' is not among the method's declared inputs")
        if key in self.fatal:
            raise self.problems[key]
        return self.resolved[key]

    def __getitem__(self, key: str) -> Array:
        self.read.add(key)
        return self._view(self.arrays[key] if self._entry(key) else np.array([np.nan]))

    def __len__(self) -> int:
        return len(range(self.size)[self.window])

    def has(self, key: str) -> bool:
        return self._entry(key) is not None

    def is_default(self, key: str) -> bool:
        entry = self._entry(key)
        return entry is not None and entry.given.tier is Tier.DEFAULT

    def has_stated_uncertainty(self, key: str) -> bool:
        entry = self._entry(key)
        return entry is not None and cells.as_given(entry.given, self.resolver.block.rows[:1])[1] is not None

    def uncertainty(self, key: str) -> Array:
        entry = self._entry(key)
        return self._view(self.resolver.repeat(entry.own_uncertainty) if entry else np.array([np.nan]))

    def sorted_share(self, *compounds: str) -> Array:
        return self._view(self.resolver.repeat(_sorted_share(self.resolver.nominal, compounds)))

    @property
    def material(self) -> str:
        return self.resolver.block.material

    @property
    def central(self) -> MethodValues:
        return self if self.nominal is None else attrs.evolve(self.nominal, window=self.window)


def _sorted_share(resolver: Resolver, compounds: tuple[str, ...]) -> Array:
    """From the form (wet or dry, shares or masses) that lists most compounds. It only hints, so no cell fails."""
    forms: dict[tuple[object, ...], dict[str, Array]] = {}
    for declared in SORTED_INPUTS:
        for given in resolver.candidates(declared)[:1] if resolver.is_given(declared.name) else ():
            if not (isinstance(given.data, Column) and given.data.unsettled):
                amount = cells.as_given(given, resolver.block.rows)[0] * cells.unit_factors(given, declared, "")[0]
                forms.setdefault((declared.unit, declared.basis), {})[declared.name] = amount
    if not forms:
        return np.array([np.nan])
    (unit, _), amounts = max(forms.items(), key=lambda form: len(form[1]))
    listed = functools.reduce(np.add, amounts.values())
    wanted = sum((amounts.get(f"sorted {compound}", 0.0) for compound in compounds), np.zeros(1))
    return wanted / (np.maximum(listed, 100.0) if unit == "%" else listed)


def gather(method: Method, resolver: Resolver) -> tuple[MethodValues, list[Flag]]:
    """A method's inputs, and warnings about optional ones that it must do without. Raises `Unavailable`."""
    if method.materials and resolver.block.material not in [material.casefold() for material in method.materials]:
        raise Missing(reason=f"only for material {method.materials[0]}")
    declarations = {declared.key: completed(declared) for declared in method.inputs}
    resolved: dict[str, Resolved | None] = dict.fromkeys(declarations)
    problems: dict[str, Unavailable] = {}
    grouped = {key for group in method.needs_one_of for key in group}
    needed = [
        key for key, each in declarations.items() if key in grouped or not (each.optional or each.default is not None)
    ]
    # Most methods are skipped for most files, and then their many defaults need no looking up.
    for keys in (needed, [key for key in declarations if key not in needed]):
        for key in keys:
            try:
                resolved[key] = resolver.resolve(declarations[key])
            except Unavailable as problem:
                problems[key] = problem
        _require(method, declarations, problems)
    narrow = {key for output in method.outputs for key in output.needs}
    broad = {key: problem for key, problem in problems.items() if key not in narrow and isinstance(problem, Unusable)}
    # One can do without a doubtful column, unless it is a term of a sum.
    doubts = {key for key, each in broad.items() if isinstance(each, Unsettled) and not declarations[key].additive}
    flags = [
        Flag(True, Level.WARNING, f"ran without {name}, whose column is unsettled")
        for name in sorted({declarations[key].name for key in doubts})
    ]
    present = {key: entry for key, entry in resolved.items() if entry}
    size = len(resolver.repeat(np.zeros(len(resolver.block))))
    arrays = {key: entry.amount.value for key, entry in present.items()}
    values = MethodValues(resolver, resolved, arrays, size, problems, frozenset(broad.keys() - doubts))
    if resolver.sampler:
        central = {key: resolver.repeat(resolver.nominal(declarations[key]).value) for key in present}
        values = attrs.evolve(values, nominal=attrs.evolve(values, arrays=central))
    return values, flags


def _require(method: Method, declarations: Mapping[str, Input], problems: Mapping[str, Unavailable]) -> None:
    blocking = [problem for key, problem in problems.items() if not declarations[key].optional]
    for group in method.needs_one_of:
        if all(key in problems for key in group):
            # Name what is nearest to working: an input that is there but faulty, or that lacks only a conversion.
            blocking.append(problems[min(group, key=lambda key: _distance(problems[key], declarations[key]))])
    if needs := [need for problem in blocking if isinstance(problem, Missing) for need in problem.needs]:
        raise Missing(needs)
    if blocking:
        raise blocking[0]


def _distance(problem: Unavailable, declared: Input) -> int:
    if not isinstance(problem, Missing):
        return 0
    return 2 if usual_header(declared) in problem.needs else 1
