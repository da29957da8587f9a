"""Samples together with everything needed to compute them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeAlias, TypeVar

import attrs
import numpy as np

from fossilshare.engine.block import BLOCK_ROWS, Blocks
from fossilshare.engine.calculation import Calculation, Plan, calculate
from fossilshare.engine.inputs.lookup import SharedInputs
from fossilshare.host.registry import Registry
from fossilshare.model.arrays import Indices
from fossilshare.model.facility import Facility
from fossilshare.model.quantities import CONSENSUS
from fossilshare.model.results import Provenance
from fossilshare.model.table import SourceFile, Table
from fossilshare.model.version import __version__

T = TypeVar("T")
Progress: TypeAlias = Callable[[int, int], None]
"""Told how many samples are done, and of how many."""


@attrs.frozen(eq=False)
class Study:
    """What every job starts from."""

    table: Table
    shared: SharedInputs
    facility: Facility
    registry: Registry
    gwp: str
    files: tuple[SourceFile, ...] = ()
    options: Mapping[str, str] = attrs.field(factory=dict)
    """As the user gave them, for the audit trail."""
    messages: tuple[str, ...] = ()
    progress: Progress | None = None

    def plan(self, compared: Sequence[str] | None = None) -> Plan:
        methods = self.registry.methods
        plugins = {name: f"{name} ({self.release(name)})" for name in methods}
        return Plan(methods, tuple(methods if compared is None else compared), plugins, self.gwp)

    def release(self, method: str) -> str:
        """The distribution and version behind a method."""
        return f"fossilshare {__version__}" if method == CONSENSUS else self.registry.plugin_of(method).release

    def each_block(
        self, work: Callable[[Calculation], T], plan: Plan, rows: Indices | None = None, most: int | None = None
    ) -> Iterator[T]:
        """Apply `work` to these rows of the table, block by block and in no particular order. See `calculate`."""
        rows = np.arange(len(self.table)) if rows is None else rows
        done = 0
        for block in Blocks(self.table, self.shared).of(rows, most or BLOCK_ROWS):
            yield from calculate(block, plan, work)
            done += len(block)
            if self.progress:
                self.progress(done, len(rows))

    def provenance(self, command: str, options: Mapping[str, str] | None = None) -> Provenance:
        plugins = {name: self.release(name) for name in self.registry.methods}
        return Provenance(command, self.files, {**self.options, "gwp": self.gwp, **(options or {})}, plugins)
