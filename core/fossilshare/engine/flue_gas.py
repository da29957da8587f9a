"""What may be concluded from a share that was measured in the flue gas."""

from __future__ import annotations

from collections.abc import Collection

from fossilshare.engine.inputs.cells import readings
from fossilshare.engine.uncertainty.propagation import Uncertain
from fossilshare.model.method import Flag
from fossilshare.model.notes import Level
from fossilshare.model.vocabulary.flue_gas import STACK_AMOUNTS, STACK_SHARES


def rests_on(amount: Uncertain, inputs: Collection[str]) -> bool:
    """Whether any of these inputs went into an amount."""
    return any(reading.given.name in inputs for reading in readings(amount))


def stack_share_on_fuel(share: Uncertain, co2: Uncertain) -> list[Flag]:
    """The warning for a product of the two, if the share is the whole stack's and the CO2 is one fuel's."""
    if not rests_on(share, STACK_SHARES) or rests_on(co2, STACK_AMOUNTS):
        return []
    text = (
        "the flue gas's 14C is put on this fuel's carbon, which is wrong if other fuels or a kiln's limestone feed"
        " the same stack: analyse the fuel itself, or give stack CO2 [t]"
    )
    return [Flag(True, Level.WARNING, text, kind="stack share on one fuel")]
