"""The fossil share from a thermogravimetric curve. An example with synthetic figures, not a validated method."""

from collections.abc import Iterator, Mapping
from pathlib import PurePath

import numpy as np

from fossilshare import Array, Case, Curve, Flag, Input, Method, Output, Reader, Values, hookimpl

FOSSILSHARE_API = 2
CURVE = "mass-loss curve"
DRY, STEP_FROM, STEP_TO = 110, 400, 500
"""°C."""
BIOMASS_LOSS, PLASTICS_LOSS = 0.1, 0.9
"""Of their dry, ash-free mass within the step."""


def compute(x: Values) -> dict[str, Array]:
    dry, before, after = np.array([curve.at([DRY, STEP_FROM, STEP_TO]) for curve in x.curves(CURVE)]).T
    loss = (before - after) / (dry * (1 - x["ash"]))
    return {"fossil_mass_share": (loss - BIOMASS_LOSS) / (PLASTICS_LOSS - BIOMASS_LOSS) + x["mass-loss error"]}


def review(x: Values, outputs: Mapping[str, Array]) -> Iterator[Flag]:
    yield Flag(np.isnan(outputs["fossil_mass_share"]), "failed", f"the curve must reach from {DRY} to {STEP_TO} °C")


METHOD = Method(
    id="mass-loss",
    title="the step of a mass-loss curve",
    citation="an example",
    validity="Mixtures of biomass and polyolefins.",
    role="estimate",
    inputs=[
        Input(CURVE, "%", axis="°C", description="the mass that is left", valid=(0, 105)),
        Input("ash", "1", "dry"),
        Input(
            "mass-loss error",
            "1",
            description="of one prediction",
            valid=(-1, 1),
            uncertainty=0.03,
            default=0,
            default_varies=True,
            source="synthetic",
        ),
    ],
    outputs=[Output("fossil_mass_share", "1")],
    compute=compute,
    review=review,
    cases=[
        Case(
            {"ash": "10 % dry"},
            {"fossil_mass_share": "50 ± 0.001 %"},
            "by hand: 36 / (80 × 0.9) = 0.5, halfway from 0.1 to 0.9",
            curves={CURVE: Curve([25, 110, 400, 500], [100, 80, 56, 20], "°C", "%")},
        )
    ],
)


def read_export(name: str, content: bytes) -> list[list[str | Curve]]:
    """A line of text, and then kelvin and percent. Only the file's name tells the sample."""
    kelvin, percent = np.loadtxt(content.splitlines()[1:], unpack=True)
    return [["sample", CURVE], [PurePath(name).stem, Curve(kelvin, percent, "K", "%")]]


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [METHOD]


@hookimpl
def fossilshare_readers() -> list[Reader]:
    return [Reader(id="mass-loss-export", accepts=lambda name, content: name.endswith(".mlc"), read=read_export)]
