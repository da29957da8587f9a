"""The standard inputs that say how much of a fuel there is."""

import math

from fossilshare.model.basis import Basis, Scaling
from fossilshare.model.inputs import Input

AMOUNT_INPUTS = (
    Input(
        "mass",
        "t",
        Basis.AR,
        description="mass of the batch, or its rate",
        aliases=(
            *("tonnage", "fuel mass", "waste mass", "delivered mass", "net weight", "throughput"),
            *("Masse", "Menge", "Nettogewicht", "Liefermenge", "Durchsatz"),
        ),
        valid=(0.0, math.inf),
        relative_uncertainty=0.01,
        scaling=Scaling.AMOUNT,
        implied_basis=Basis.AR,
        accepts_rate=True,
    ),
)
