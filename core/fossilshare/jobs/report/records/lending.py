"""Which analysis a batch without one takes: the nearest in time, of the same fuel and within its calendar period."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import attrs
import numpy as np

from fossilshare.engine.study import Study
from fossilshare.jobs.report.records.families import families
from fossilshare.jobs.report.records.roster import Roster, filled
from fossilshare.model.arrays import Indices, Mask
from fossilshare.model.catalogue import Catalogue
from fossilshare.model.quantities import CARBON_SHARE
from fossilshare.model.table import Column, Places, Replicates
from fossilshare.model.vocabulary import WATER

PERIODS = {"month": (1,), "quarter": (1, 3), "year": (1, 3, 12), "none": ()}
"""The calendar periods that are searched in turn, in months."""
DEFAULT_PERIOD = "quarter"
NOBODY = -1


@attrs.frozen(eq=False)
class Loan:
    """One family of inputs, and the row that each batch takes it from."""

    columns: Sequence[Column]
    donors: Indices


@attrs.frozen(eq=False)
class LentPlaces(Places):
    """Of a column of lent cells. Its `file` is only a key, which keeps one loan's replicates apart from another's."""

    original: Places
    donors: Indices
    ids: Sequence[str]

    def describe(self, sample: int) -> str:
        donor = int(self.donors[sample])
        return f"taken from '{self.ids[donor]}': {self.original.describe(donor)}"


def _nearest(roster: Roster, takers: Indices, givers: Indices, months: int) -> Indices:
    """For each taker the giver nearest in time, the earlier of two, in the same period of so many months."""
    if not len(takers) or not len(givers):
        return np.full(len(takers), NOBODY)
    both = np.concatenate([takers, givers])
    seconds = roster.dates[both].astype(np.int64)
    periods = roster.dates[both].astype("datetime64[M]").astype(np.int64) // months
    # One axis for all fuels, on which the rows of one fuel and period lie together.
    slots = np.unique(periods * len(roster.fuels) + roster.fuel[both], return_inverse=True)[1]
    reach = int(np.ptp(seconds)) + 1
    places = 2 * reach * slots + seconds
    offered, firsts = np.unique(places[len(takers) :], return_index=True)
    wanted = places[: len(takers)]
    after = np.minimum(np.searchsorted(offered, wanted), len(offered) - 1)
    before = np.maximum(after - 1, 0)
    best = np.where(np.abs(offered[before] - wanted) <= np.abs(offered[after] - wanted), before, after)
    return np.where(np.abs(offered[best] - wanted) < reach, givers[firsts[best]], NOBODY)


def _donors(roster: Roster, takers: Mask, givers: Mask, period: str) -> Indices:
    donors = np.full(len(takers), NOBODY)
    for months in PERIODS[period]:
        waiting = np.flatnonzero(takers & (donors == NOBODY) & ~roster.undated)
        donors[waiting] = _nearest(roster, waiting, np.flatnonzero(givers & ~roster.undated), months)
    return donors


def _has_analysis(family: Sequence[Column], catalogue: Catalogue, size: int) -> Mask:
    """An input with a default, such as a reference value, is no analysis by itself."""
    measured = [each for each in family if not catalogue.has_default(each.name)]
    return filled(measured or family, size)


def loans(study: Study, roster: Roster, period: str, self_sufficient: Callable[[Indices, str], Mask]) -> list[Loan]:
    """`self_sufficient` marks which of some rows have a quantity from their own cells.

    What a batch has determined itself is never diluted with another batch's analysis. A row without a mass stands
    for its period, and so lends to any batch.
    """
    size, catalogue = len(study.table), study.registry.catalogue()
    lendable = [(each, _has_analysis(each, catalogue, size)) for each in families(study.table.columns, study.registry)]
    idle = [column.values == 0 for column in study.table.columns if column.name == "mass"]
    burning = roster.candidates & ~np.any([np.zeros(size, bool), *idle], axis=0)
    from_any = [_donors(roster, burning & ~has, has, period) for _, has in lendable]
    from_a_batch = np.zeros(size, bool)
    for donors in from_any:
        from_a_batch |= (donors != NOBODY) & roster.is_batch[donors]
    has_share = self_sufficient(np.flatnonzero(from_a_batch), CARBON_SHARE)
    has_tonnes = self_sufficient(np.flatnonzero(has_share), "fossil_co2")
    found = []
    for (family, has), donors in zip(lendable, from_any, strict=True):
        content = has_tonnes if any(column.name in ("C", *WATER) for column in family) else has_share
        found.append(
            Loan(family, np.where(content, _donors(roster, content & ~has, has & ~roster.is_batch, period), donors))
        )
    return [loan for loan in found if (loan.donors != NOBODY).any()]


def _texts(by_row: Mapping[int, str], donors: Indices) -> dict[int, str]:
    return {row: by_row[int(donors[row])] for row in np.flatnonzero(np.isin(donors, list(by_row))).tolist()}


def _lent_replicates(replicates: Replicates, donors: Indices) -> Replicates:
    counts = np.where(donors == NOBODY, 1, np.diff(replicates.starts)[donors])
    starts = np.concatenate([[0], np.cumsum(counts)]).astype(np.intp)
    singles = replicates.values[np.arange(starts[-1]) + np.repeat(replicates.starts[:-1][donors] - starts[:-1], counts)]
    return Replicates(starts, np.where(np.repeat(donors, counts) == NOBODY, np.nan, singles))


def _lent(column: Column, loan: Loan, key: str, ids: Sequence[str]) -> Column:
    own = filled((each for each in loan.columns if each.name == column.name), len(ids))
    donors, places = np.where(own, NOBODY, loan.donors), column.places
    return attrs.evolve(
        column,
        values=np.where(donors == NOBODY, np.nan, column.values[donors]),
        uncertainties=np.where(donors == NOBODY, np.nan, column.uncertainties[donors]),
        places=LentPlaces(f"{key} {places.file}", places.header, places.rows, places.columns, places, donors, ids),
        errors=_texts(column.errors, donors),
        notes=_texts(column.notes, donors),
        replicates=_lent_replicates(column.replicates, donors) if column.replicates else None,
    )


def with_loans(study: Study, granted: Sequence[Loan]) -> Study:
    """The study with the lent cells in columns of their own, so that the engine treats them like any others."""
    table = study.table
    lent = [_lent(each, loan, f"loan {n}", table.ids) for n, loan in enumerate(granted) for each in loan.columns]
    return attrs.evolve(study, table=attrs.evolve(table, columns=(*table.columns, *lent)))


def lenders(granted: Sequence[Loan], size: int) -> Mask:
    """The rows that some batch takes an input from."""
    found = np.zeros(size, bool)
    for loan in granted:
        found[loan.donors[loan.donors != NOBODY]] = True
    return found
