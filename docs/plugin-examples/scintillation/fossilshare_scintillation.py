"""14C by liquid scintillation counting. An example with synthetic figures, not a validated method."""

import math

import numpy as np

from fossilshare import Array, Case, Input, Method, Output, Values, hookimpl

FOSSILSHARE_API = 2
POSITIVE = (0, math.inf)
TIME = Input("counting time", "min", description="of the sample", valid=POSITIVE, uncertainty=0)


def poisson(rate: Array, time: Array) -> Array:
    """The standard uncertainty of a count rate: N counts are uncertain by √N."""
    return np.sqrt(rate / time)


def compute(x: Values) -> dict[str, Array]:
    activity = (x["count rate"] - x["background rate"]) / (x["counting efficiency"] * x["counted carbon"])
    return {"fossil_carbon_share": 1 - activity / x["14C reference"]}


@hookimpl
def fossilshare_methods() -> list[Method]:
    inputs = [
        Input("count rate", "cpm", description="of the sample", valid=POSITIVE,
              computed_uncertainty=poisson, uncertainty_needs=[TIME]),
        Input("background rate", "cpm", description="of a vial without 14C", valid=POSITIVE, relative_uncertainty=0.02),
        Input("counting efficiency", "1", description="counts per decay", valid=(0, 1), relative_uncertainty=0.01),
        Input("counted carbon", "g", description="in the vial", valid=POSITIVE, relative_uncertainty=0.002),
        Input("14C reference", "dpm/g"),  # That of `radiocarbon`, with its default, error and growth years.
    ]  # fmt: skip
    given = {"count rate": "13.848 cpm", "counting time": "600 min", "background rate": "3 cpm"}
    given |= {"counting efficiency": "80 %", "counted carbon": "2 g", "14C reference": "100 pMC"}
    by_hand = Case(given, {"fossil_carbon_share": "50 ± 0.001 %"}, "10.848 / 1.6 = 6.78 dpm/g, half of 13.56")
    method = Method(
        id="scintillation", title="14C by scintillation counting", citation="an example", validity="Any fuel.",
        inputs=inputs, outputs=[Output("fossil_carbon_share", "1")], compute=compute, cases=[by_hand],
    )  # fmt: skip
    return [method]
