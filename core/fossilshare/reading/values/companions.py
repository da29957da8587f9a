"""Which columns give the uncertainty, the unit and the basis of which inputs."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from fossilshare.model.vocabulary.labels import ColumnRole
from fossilshare.reading.layouts.region import Field

_COMPANIONS = (ColumnRole.UNCERTAINTY, ColumnRole.UNIT, ColumnRole.BASIS)


@attrs.frozen(eq=False)
class Accompanied:
    """An input's field, with the fields that say more about it."""

    field: Field
    uncertainties: list[Field] = attrs.field(factory=list)
    per_row: dict[ColumnRole, Field] = attrs.field(factory=dict)
    """Its unit and basis."""

    def companions(self) -> list[Field]:
        return [*self.uncertainties, *self.per_row.values()]


def accompanied(fields: Sequence[Field]) -> list[Accompanied]:
    """Each input, in the order of the file."""
    inputs = {field: Accompanied(field) for field in fields if field.meaning.is_input}
    before = _neighbours(fields)
    for field in fields:
        if field.meaning.role is ColumnRole.UNCERTAINTY:
            for owner in _owners(field, before[field], list(inputs)):
                inputs[owner].uncertainties.append(field)
    for role in (ColumnRole.UNIT, ColumnRole.BASIS):
        of_role = [field for field in fields if field.meaning.role is role]
        general = [field for field in of_role if not field.meaning.names]
        for owner, each in inputs.items():
            named = [field for field in of_role if owner.meaning.name in field.meaning.names]
            # Several columns called `unit` each follow their value.
            own = general if len(general) == 1 else [field for field in general if before[field] is owner]
            if len(general) > 1 and before[general[0]] not in inputs:
                own = []
            if found := named or own:
                each.per_row[role] = found[0]
    return list(inputs.values())


def _neighbours(fields: Sequence[Field]) -> dict[Field, Field | None]:
    """For each field, the nearest to its left that is no companion."""
    found: dict[Field, Field | None] = {}
    last = None
    for field in fields:
        found[field] = last
        last = last if field.meaning.role in _COMPANIONS else field
    return found


def _owners(field: Field, before: Field | None, inputs: list[Field]) -> list[Field]:
    meaning = field.meaning
    if not meaning.names:
        return [before] if before in inputs and before else []
    namesakes = [each for each in inputs if each.meaning.names == meaning.names]
    fitting = [each for each in namesakes if meaning.basis is None or each.meaning.basis is meaning.basis]
    fitting = fitting or [each for each in namesakes if each.meaning.basis is None]
    if len(fitting) <= 1 or meaning.relative:
        return fitting
    if before in fitting and before:
        return [before]
    return [each for each in fitting if meaning.unit and each.meaning.unit == meaning.unit and meaning.basis][:1]
