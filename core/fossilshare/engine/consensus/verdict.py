"""What a pool of results says, in plain words."""

from __future__ import annotations

import itertools

import attrs
import numpy as np

from fossilshare.engine.consensus import least_squares
from fossilshare.engine.consensus.pool import Member, Pool, flagged
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.model.constants import COVERAGE_FACTOR
from fossilshare.model.method import Flag
from fossilshare.model.notes import Level
from fossilshare.model.quantities import QUANTITIES, SHARES

AGREE, DISAGREE, ALONE = "methods agree", "methods disagree", "one method"
_SAME_ASSUMPTIONS = "same assumptions as an invalid method"
KINDS = (AGREE, DISAGREE, ALONE, _SAME_ASSUMPTIONS)
"""Of the notes that say how the methods stand to each other."""

# Our choice: the consensus rests on the same assumptions as a method if their shared inputs cause this much of its
# variance.
_ALIKE = 0.5


@attrs.frozen
class Pair:
    """Two methods on one sample and quantity."""

    first: str
    second: str
    difference: float
    uncertainty: float
    """Standard uncertainty of the difference; errors that the two share cancel in it."""

    @property
    def agree(self) -> bool:
        """Whether the difference lies within its 95 % interval."""
        return abs(self.difference) <= COVERAGE_FACTOR * self.uncertainty


def pairs(pool: Pool) -> list[list[Pair]]:
    """For each row, every pair of the methods."""
    found: list[list[Pair]] = [[] for _ in pool.values]
    for first, second in itertools.combinations(range(len(pool.members)), 2):
        names = pool.members[first].method.id, pool.members[second].method.id
        differences = (pool.values[:, first] - pool.values[:, second]).tolist()
        uncertainties = least_squares.uncertainty_of_difference(pool.covariance, first, second).tolist()
        for row in np.flatnonzero(pool.members[first].present & pool.members[second].present).tolist():
            found[row].append(Pair(*names, differences[row], uncertainties[row]))
    return found


def agreement(pool: Pool) -> list[Flag]:
    """Notes for the rows in which the methods agree, or there is only one."""
    counts = pool.active.sum(axis=1)
    several = sorted(set(counts.tolist()) - {1})
    alone = [
        Flag(pool.active[:, index] & (counts == 1), Level.NOTE, f"rests on {member.method.id} alone", kind=ALONE)
        for index, member in enumerate(pool.members)
    ]
    return alone + [
        Flag((counts == count) & ~pool.disagree, Level.NOTE, f"{count} methods agree", kind=AGREE) for count in several
    ]


def disagreement(pool: Pool, quantity: str) -> Flag:
    """A warning for the other rows, with the odd method and the likely cause where they can be told."""

    def text(row: int) -> str:
        active = np.flatnonzero(pool.active[row]).tolist()
        low, high = (extreme(active, key=lambda index: pool.values[row, index]) for extreme in (min, max))
        if np.isnan(pool.odd_one[row]):
            suspects = [(low, Level.READS_LOW), (high, Level.READS_HIGH)]
            who = f"{pool.members[low].method.id} reads lowest and {pool.members[high].method.id} highest"
        else:
            odd = int(pool.odd_one[row])
            others = np.mean([pool.values[row, index] for index in active if index != odd])
            suspects = [(odd, Level.READS_LOW if pool.values[row, odd] < others else Level.READS_HIGH)]
            who = f"{pool.members[odd].method.id} is the odd one and {suspects[0][1]}"
            who += ", yet has most of the weight" * bool(pool.weights[row, odd] > 0.5)
        causes = [_cause(pool.members[index], level, row) for index, level in suspects] if quantity in SHARES else []
        why = f" ({', or '.join(filter(None, causes))})" if any(causes) else ""
        label = f"the {QUANTITIES[quantity].label}" if quantity in QUANTITIES else quantity
        return f"methods disagree on {label}: {who}{why}, so the interval is {pool.widening[row]:.1f} times wider"

    return Flag(pool.disagree, Level.WARNING, text, kind=DISAGREE)


def shared_doubts(pool: Pool, mean: Uncertain) -> list[Flag]:
    """A method that is left out as invalid casts doubt on those that rest on the same assumptions."""
    flags = []
    for member in pool.members:
        invalid = flagged(member.amount, Level.INVALID, len(pool.values))
        if invalid.any():
            own = member.measured.parts
            shared = {source: part * (own[source] != 0) for source, part in mean.parts.items() if source in own}
            alike = Uncertain(0.0, shared).uncertainty ** 2 > _ALIKE * mean.uncertainty**2
            invalid_one = f"the method {member.method.id} is outside its validity here"
            text = f"{invalid_one}, and this rests on much the same assumptions"
            flags.append(Flag(invalid & alike, Level.WARNING, text, kind=_SAME_ASSUMPTIONS))
    return flags


def _cause(member: Member, level: Level, row: int) -> str:
    for flag in member.causes:
        if flag.level is level and np.broadcast_to(flag.rows, len(member.present))[row]:
            return flag.note(row)
    return ""
