"""`Sample` objects as a table."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fossilshare.model.basis import Basis
from fossilshare.model.catalogue import Catalogue
from fossilshare.model.errors import InputError
from fossilshare.model.facility import Fuel
from fossilshare.model.sample import Sample
from fossilshare.model.table import Column, Places, Table
from fossilshare.model.units import conversion
from fossilshare.reading.replicates import merge_replicates


def table_of_samples(samples: Sequence[Sample], catalogue: Catalogue) -> Table:
    """An unknown name, unit or basis raises an error, as it is a slip in the calling program."""
    columns: dict[tuple[str, Basis | None], list[Column]] = {}
    nowhere = np.zeros(len(samples), np.intp)
    for row, sample in enumerate(samples):
        for word, value in sample.inputs.items():
            try:
                name, unit, basis = catalogue.interpret(word, value)
            except InputError as error:
                raise InputError(f"the sample '{sample.id}': {error}") from None
            alike = columns.setdefault((name, basis), [])
            # Replicates in different units must meet in one column.
            if not any(conversion(unit, column.unit) for column in alike):
                blanks = np.full((2, len(samples)), np.nan)
                alike.append(Column(name, unit, basis, blanks[0], blanks[1], Places("", word, nowhere, nowhere)))
            column, (scale, offset) = next((each, by) for each in alike if (by := conversion(unit, each.unit)))
            if not np.isnan(column.values[row]):
                raise InputError(f"the sample '{sample.id}': {name} is given twice: keep one")
            column.values[row] = value.value * scale + offset
            column.uncertainties[row] = np.nan if value.uncertainty is None else value.uncertainty * scale
    table = Table(
        ids=[sample.id for sample in samples],
        columns=tuple(column for alike in columns.values() for column in alike),
        fuels=[sample.fuel.name if isinstance(sample.fuel, Fuel) else sample.fuel for sample in samples],
        materials=[sample.material for sample in samples],
        dates=np.array([sample.date for sample in samples], "datetime64[s]"),
        own_fuels=_own_fuels(samples),
    )
    return merge_replicates(table, catalogue)


def _own_fuels(samples: Sequence[Sample]) -> tuple[Fuel, ...]:
    fuels: dict[str, Fuel] = {}
    for sample in samples:
        if isinstance(sample.fuel, Fuel) and fuels.setdefault(sample.fuel.name, sample.fuel) != sample.fuel:
            raise InputError(f"two different fuels are called '{sample.fuel.name}': give each its own name")
    return tuple(fuels.values())
