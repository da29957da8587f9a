"""How well each fuel was weighed and how often it was analysed: the facts that monitoring rules ask about."""

from __future__ import annotations

import math

import attrs
import numpy as np

from fossilshare.engine.block import Block
from fossilshare.engine.inputs import cells
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.jobs.report.batches import FOSSIL, Batches
from fossilshare.jobs.report.records.shared_errors import cell_behind
from fossilshare.model.arrays import Indices
from fossilshare.model.constants import COVERAGE_FACTOR
from fossilshare.model.facility import Fuel
from fossilshare.model.quantities import CARBON_SHARE
from fossilshare.model.results import Result, Tier
from fossilshare.model.statistics import half_width

LEAST_ANALYSES = 3
"""Our choice: fewer say nothing about the variation."""


@attrs.frozen
class Monitoring:
    """How well one fuel was weighed, and how often analysed. Percentages are of the value; None cannot be told."""

    fuel: Fuel
    mass: float | None
    """t, including that of the rows which could not be counted."""
    years: int
    """The number of calendar years that its records touch."""
    mass_uncertainty: float | None
    """95 %, if each weighing errs by itself."""
    mass_uncertainty_one_scale: float | None
    """95 %, if all weighings err alike."""
    mass_uncertainty_assumed: bool
    """Whether a typical uncertainty went in."""
    analyses: int
    """That the result rests on."""
    variation: float | None
    """The standard deviation of the fossil CO2 per tonne between the analyses, in %."""

    @property
    def sampling_uncertainty(self) -> float | None:
        """95 %: how well that many analyses, taken at random, fix the mean of a fuel that varies so."""
        if self.variation is None:
            return None
        return half_width(self.variation / math.sqrt(self.analyses), self.analyses - 1)


def _analysis_rows(amount: Uncertain, block: Block) -> Indices | None:
    """Which row's analysis an amount mostly rests on, for each row. None if it rests on shared values alone."""
    own = {source: float(np.abs(part).sum()) for source, part in amount.parts.items() if not source.common}
    return cell_behind(max(own, key=own.__getitem__), block).rows if own else None


class Observations:
    """What one fuel's batches show about its weighings and analyses."""

    def __init__(self) -> None:
        self._mass_errors, self._assumed = 0.0, False
        self._per_tonne: dict[int, float] = {}
        """Fossil CO2, by the row of the analysis. NaN where the fuel was not weighed."""

    def add(self, found: Batches) -> None:
        size = len(found.block)
        if (mass := found.amounts.get("mass")) is None:
            share = found.amounts.get(CARBON_SHARE)
            if share and (rows := _analysis_rows(share, found.block)) is not None:
                self._per_tonne |= dict.fromkeys(rows.tolist(), math.nan)
            return
        self._mass_errors += float(np.broadcast_to(mass.uncertainty, size).sum())
        self._assumed |= any(each.assumed or each.given.tier is Tier.DEFAULT for each in cells.readings(mass))
        with np.errstate(all="ignore"):
            per_tonne = found.amounts[FOSSIL] / mass.exact()
        weighing = {source: part for source, part in per_tonne.parts.items() if source not in mass.parts}
        for amount in (found.amounts.get(CARBON_SHARE), Uncertain(per_tonne.value, weighing)):
            if amount and (rows := _analysis_rows(amount, found.block)) is not None:
                values = np.broadcast_to(per_tonne.value, size)
                burned = np.isfinite(values)
                self._per_tonne |= zip(rows[burned].tolist(), values[burned].tolist(), strict=True)
                return

    def _variation(self) -> float | None:
        values = np.array(list(self._per_tonne.values()))
        values = values[np.isfinite(values)]
        enough = len(values) >= LEAST_ANALYSES and values.mean() > 0
        return float(100 * values.std(ddof=1) / values.mean()) if enough else None

    def monitoring(self, fuel: Fuel, mass: Result | None, uncounted_mass: float, years: int) -> Monitoring:
        """`mass` is the fuel's total."""
        burned = alone = together = None
        if mass and mass.value:
            burned, alone = mass.value + uncounted_mass, 100 * (mass.half_width or 0.0) / abs(mass.value)
            together = max(100 * COVERAGE_FACTOR * self._mass_errors / abs(mass.value), alone)
        return Monitoring(fuel, burned, years, alone, together, self._assumed, len(self._per_tonne), self._variation())
