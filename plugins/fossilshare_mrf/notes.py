"""The notes and warnings of a run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from fossilshare_mrf.evaluation import Evaluation
from fossilshare_mrf.fractions import OTHER
from fossilshare_mrf.plant import Plant
from fossilshare_mrf.schema import STATUSES

NO_GRID_FACTOR = "needs your grid's factor: give --grid-factor in kg CO2e/kWh"
# The published compositions miss 100 % by up to 0.2 through rounding.
_ROUNDED_SUM = 0.5


def parameter_counts(plant: Plant) -> str:
    """How many parameters have each status, as in `parameters: 180 published, 12 derived`."""
    counts = Counter(entry.origin.status for entry in plant.parameters)
    return "parameters: " + ", ".join(f"{counts[status]} {status}" for status in STATUSES if counts[status])


def warnings(evaluation: Evaluation) -> Iterator[str]:
    """Settings without effect, and a composition that does not suit the plant."""
    plant = evaluation.plant
    for entry in plant.without_effect:
        if entry in plant.parameters:
            yield (
                f"{entry.place} has no effect beyond saying what the pickers take: "
                f"units.{entry.key[1]}.picking.efficiency says how much"
            )
        else:
            yield f"{entry.place} has no effect on this plant"
    total = sum(entry.value for entry in plant.parameters if entry.key[0] == "composition")
    if abs(total - 100) > _ROUNDED_SUM:
        yield f"the shares of {plant.composition_name} add up to {total:g} % and were scaled to 100 %"
    other = evaluation.delivered.get(OTHER, 0.0)
    if plant.contaminant_limit is not None and other > plant.contaminant_limit + 1e-9:
        yield (
            f"{100 * other:.0f} % of the delivery is not recyclable, and this plant's efficiencies hold for a cleaner "
            "stream: for unsorted waste use the plant mixed-waste"
        )
    for material in plant.not_recovered:
        if rate := evaluation.recovery_rates.get(material):
            yield f"{material} is switched off, yet other units take {100 * rate:.1f} % of it into a product"
