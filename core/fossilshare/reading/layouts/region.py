"""One table of a sheet, brought into the same shape whatever its layout: fields with a cell for each record."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import attrs

from fossilshare.model.arrays import Indices
from fossilshare.model.labels import ColumnRole
from fossilshare.model.table import Places
from fossilshare.reading.formats.sheet import Cells
from fossilshare.reading.headers.meaning import Meaning
from fossilshare.reading.wording import listed


@attrs.frozen(eq=False)
class Field:
    """A column of the file, or what would be one if the file had a row for each sample."""

    meaning: Meaning
    cells: Cells
    places: Places

    @property
    def header(self) -> str:
        return self.places.header

    def meant(self, meaning: Meaning) -> Field:
        return attrs.evolve(self, meaning=meaning)

    def ignored(self, remark: str, *, near_miss: bool = False) -> Field:
        return self.meant(Meaning(remark=remark, near_miss=near_miss))


@attrs.frozen(eq=False)
class Region:
    """Records that are rows of a file, or columns, or lines gathered from the long form."""

    file: str
    fields: Sequence[Field]
    rows: Indices
    """The row in which each record starts, counted from 1."""
    errors: dict[int, str] = attrs.field(factory=dict)
    """Records none of whose cells can be trusted."""
    messages: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def having(self, *roles: ColumnRole) -> list[Field]:
        return [field for field in self.fields if field.meaning.role in roles]


def left_out(file: str, captions: Collection[str]) -> tuple[str, ...]:
    """The message on rows such as totals, if there were any."""
    return (f"{file}: rows that are no samples are left out: {listed(captions)}",) if captions else ()
