"""Correcting a method's share by the offset and slope that `calibrate` has fitted for it."""

from __future__ import annotations

from collections.abc import Mapping

from fossilshare.engine.inputs.conversion import Resolver
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.model.method import Flag, Method, calibrated_share, line_inputs
from fossilshare.model.notes import Level
from fossilshare.model.quantities import QUANTITIES

CALIBRATED = "calibrated"

# What a method may yield that does not depend on how much of the fuel is fossil.
_WHOLE_FUEL = ("gross_calorific_value", "net_calorific_value", "co2_factor", "co2_per_mass", "total_co2")


def offset_and_slope(method: Method, resolver: Resolver) -> tuple[Uncertain, Uncertain] | None:
    """In % and as a factor; None if neither is given."""
    given = [resolver(each) if resolver.is_given(each.name) else None for each in line_inputs(method)]
    return (given[0] or Uncertain(0.0), given[1] or Uncertain(1.0)) if any(given) else None


def corrected(method: Method, resolver: Resolver, amounts: Mapping[str, Uncertain]) -> dict[str, Uncertain]:
    """With offset + slope × share in the place of the share, if either is given.

    The method's other fossil and biogenic results are left out, to be derived from the corrected share.
    """
    if (line := offset_and_slope(method, resolver)) is None:
        return dict(amounts)
    if (share := calibrated_share(method) or "") not in amounts:
        unused = Flag(True, Level.WARNING, f"its calibration is for {share}, which these inputs do not give")
        return {name: amount.with_lineage(unused) for name, amount in amounts.items()}
    offset, slope = line
    note = Flag(True, Level.NOTE, "corrected by a calibration's offset and slope", kind=CALIBRATED)
    kept = {name: amount for name, amount in amounts.items() if name in _WHOLE_FUEL or name not in QUANTITIES}
    return kept | {share: (offset + slope * amounts[share]).with_lineage(note)}
