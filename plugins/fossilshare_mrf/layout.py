"""Where the boxes of a flow diagram stand.

The flowsheet is drawn as trees, in which no lines cross. An outlet gets a box wherever a stream ends in it. A unit
that several streams feed starts a tree of its own, and each of those streams ends in a pointer to it.
"""

from __future__ import annotations

from collections import Counter

import attrs

from fossilshare_mrf.evaluation import Evaluation
from fossilshare_mrf.plant import DELIVERY

UNIT, POINTER = "unit", "pointer"


@attrs.frozen
class Box:
    name: str
    kind: str
    """`unit`, `pointer`, or an outlet's kind."""
    mass: float
    row: int
    column: int
    parent: Box | None
    """The box that feeds it."""


@attrs.frozen
class _Tree:
    name: str
    kind: str
    mass: float
    branches: list[_Tree] = attrs.field(factory=list)
    """What is removed comes first."""

    @property
    def forks(self) -> int:
        return (len(self.branches) > 1) + sum(branch.forks for branch in self.branches)


def _trees(evaluation: Evaluation) -> list[_Tree]:
    flowsheet = evaluation.plant.flowsheet
    flows = [flow for flow in evaluation.flows if flow.masses.any()]
    kinds = {outlet.name: outlet.kind for outlet in flowsheet.outlets}
    feeders = Counter(flow.destination for flow in flows)

    def grown(name: str, mass: float) -> _Tree:
        branches = [branch(flow.destination, float(flow.masses.sum())) for flow in flows if flow.source == name]
        if name == DELIVERY:
            branches.sort(key=lambda each: each.forks)
        return _Tree(name, UNIT, mass, branches)

    def branch(name: str, mass: float) -> _Tree:
        return _Tree(name, kinds.get(name, POINTER), mass) if name in kinds or feeders[name] > 1 else grown(name, mass)

    throughputs = evaluation.throughputs
    junctions = [unit.name for unit in flowsheet.units if feeders[unit.name] > 1]
    return [grown(DELIVERY, 1.0), *(grown(name, throughputs[name]) for name in junctions)]


def layout(evaluation: Evaluation) -> list[Box]:
    """The boxes of the diagram. The main stream runs down, and what is taken from it runs to the right."""
    boxes: list[Box] = []

    def place(tree: _Tree, row: int, column: int, parent: Box | None) -> int:
        """Add the boxes of a tree, and return the first free row."""
        box = Box(tree.name, tree.kind, tree.mass, row, column, parent)
        boxes.append(box)
        # A short side line reads on to the right, which saves rows.
        runs_down = len(tree.branches) > 1 or column == 0 or tree.forks > 1
        sideways, down = (tree.branches[:-1], tree.branches[-1:]) if runs_down else (tree.branches, [])
        free = row
        for branch in sideways:
            free = place(branch, free, column + 1, box)
        free = max(free, row + 1)
        for branch in down:
            free = place(branch, free, column, box)
        return free

    free = 0
    for tree in _trees(evaluation):
        free = place(tree, free, 0, None)
    return boxes
