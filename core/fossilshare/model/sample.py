"""A sample of a fuel."""

from __future__ import annotations

import datetime
from collections.abc import Mapping

import attrs

from fossilshare.model.facility import Fuel
from fossilshare.model.measurement import Measurement, measurements


@attrs.frozen
class Sample:
    """One analysed portion of a fuel. Samples with the same id are replicates."""

    id: str = attrs.field(converter=str)
    inputs: Mapping[str, Measurement] = attrs.field(converter=measurements)
    fuel: Fuel | str = attrs.field(default="", kw_only=True)
    """A fuel, or the name of one of the facility's fuels or of a preset."""
    material: str = attrs.field(default="", kw_only=True)
    date: datetime.date | None = attrs.field(default=None, kw_only=True)
