"""The parametric analysis of Pressley et al. 2015, section 3.4."""

from __future__ import annotations

from collections.abc import Mapping

import attrs
import numpy as np

from fossilshare_mrf.evaluation import Evaluation, evaluate
from fossilshare_mrf.files import packaged_composition
from fossilshare_mrf.fractions import composition_shares
from fossilshare_mrf.plant import Plant, Unit

# The paper says 25 %; its result for the glass breaker follows only from 25 percentage points.
EFFICIENCY_DROP = 0.25


@attrs.frozen
class Change:
    """A change of electricity and cost, as shares (None where they were zero), and of the residual rate."""

    electricity: float | None
    total_cost: float | None
    residual_rate: float


@attrs.frozen(eq=False)
class Sensitivity:
    by_unit: Mapping[str, Change]
    """When that unit's efficiencies fall by 25 points; the largest change of electricity first."""
    by_composition: Mapping[str, Evaluation]
    """The plant with each of its alternative compositions."""


def sensitivity(plant: Plant) -> Sensitivity:
    """Lower one separator's efficiencies at a time, and try the plant's alternative compositions."""
    base = evaluate(plant)
    separators = [unit for unit in plant.flowsheet.units if unit.removed_to]
    changes = {unit.name: _change(base, evaluate(_weakened(plant, unit))) for unit in separators}
    return Sensitivity(
        dict(sorted(changes.items(), key=lambda item: -abs(item[1].electricity or 0.0))),
        {name: evaluate(_fed_with(plant, name)) for name in plant.alternative_compositions},
    )


def _weakened(plant: Plant, unit: Unit) -> Plant:
    weaker = attrs.evolve(unit, efficiencies=np.maximum(unit.efficiencies - EFFICIENCY_DROP, 0.0))
    units = tuple(weaker if each is unit else each for each in plant.flowsheet.units)
    return attrs.evolve(plant, flowsheet=attrs.evolve(plant.flowsheet, units=units))


def _fed_with(plant: Plant, name: str) -> Plant:
    shares = composition_shares(packaged_composition(name, plant.name), plant.fractions)
    return attrs.evolve(plant, composition=shares, composition_name=name)


def _change(base: Evaluation, case: Evaluation) -> Change:
    def relative(new: float, old: float) -> float | None:
        return new / old - 1 if old else None

    return Change(
        relative(case.total.electricity, base.total.electricity),
        relative(case.total.total_cost, base.total.total_cost),
        case.residual_rate - base.residual_rate,
    )
