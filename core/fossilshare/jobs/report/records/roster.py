"""What each row of a table is to a report: its fuel and month, and whether it is a batch or only an analysis."""

from __future__ import annotations

import functools
from collections.abc import Iterable

import attrs
import numpy as np
from numpy.typing import NDArray

from fossilshare.engine.study import Study
from fossilshare.model.arrays import Indices, Mask
from fossilshare.model.catalogue import Catalogue
from fossilshare.model.errors import InputError
from fossilshare.model.facility import Fuel
from fossilshare.model.table import Column

UNNAMED = "unnamed fuel"


@attrs.frozen(eq=False)
class Roster:
    """Each array has an entry for every row of the table."""

    fuels: tuple[Fuel, ...]
    fuel: Indices
    """A position in `fuels`."""
    dates: NDArray[np.datetime64]
    is_batch: Mask
    """It has a mass, or another amount such as a flue gas volume."""
    other_year: Mask
    """It is dated outside the year that was asked for."""
    year: int | None

    @functools.cached_property
    def undated(self) -> Mask:
        return np.isnat(self.dates)

    @functools.cached_property
    def candidates(self) -> Mask:
        """The batches that belong to the report. With a year, an undated one may or may not."""
        return self.is_batch & ~self.other_year & (~self.undated | (self.year is None))


def filled(columns: Iterable[Column], size: int) -> Mask:
    """The rows that have a cell in any of these columns, readable or not."""
    found = np.zeros(size, bool)
    for column in columns:
        found |= ~np.isnan(column.values)
        found[list(column.errors)] = True
    return found


def amount_names(catalogue: Catalogue) -> set[str]:
    """The inputs that say how much was burned. They belong to one row alone."""
    return {name for name in catalogue if any(each.accepts_rate for each in catalogue.declarations(name))}


def fuel_key(study: Study, name: str) -> str:
    """The same for every spelling and alias of one fuel."""
    known = study.shared.fuel(name)
    return " ".join((known.name if known else name).casefold().split())


def _fuel(study: Study, fuel: str, material: str) -> Fuel:
    """A preset goes by the user's word for it. A row without a fuel goes by its material, with no fuel's values."""
    if (known := study.shared.fuel(fuel)) is None:
        return Fuel(fuel or material or UNNAMED)
    return known if any(known.name == own.name for own in study.facility.fuels) else attrs.evolve(known, name=fuel)


def roster(study: Study, year: int | None) -> Roster:
    """Raises `InputError` if nothing is dated in `year`."""
    table, shared = study.table, study.shared
    kinds: dict[tuple[str, str], int] = {}
    kind = np.array([kinds.setdefault(pair, len(kinds)) for pair in zip(table.fuels, table.materials, strict=True)])
    fuels: dict[str, tuple[int, Fuel]] = {}
    positions, shares_a_mass = [], []
    for name, material in kinds:
        fuel = _fuel(study, name, material)
        positions.append(fuels.setdefault(fuel_key(study, fuel.name), (len(fuels), fuel))[0])
        tiers = shared.tiers(name, shared.material(name, material))
        shares_a_mass.append(any(given.name == "mass" for tier in tiers for given in tier))
    amounts = amount_names(study.registry.catalogue())
    is_batch = filled((each for each in table.columns if each.name in amounts), len(table))
    dated = ~np.isnat(table.dates)
    years = table.dates.astype("datetime64[Y]").astype(np.int64) + 1970
    other_year = dated & (years != year) & (year is not None)
    if year is not None and not (dated & ~other_year).any():
        found = ", ".join(map(str, np.unique(years[dated]))) or next(
            iter(table.date_errors.values()), "none has a date"
        )
        raise InputError(f"no row is dated in {year} ({found}): correct --year or the dates")
    return Roster(
        tuple(fuel for _, fuel in fuels.values()),
        np.array(positions, np.intp)[kind],
        table.dates,
        is_batch | np.array(shares_a_mass)[kind],
        other_year,
        year,
    )
