"""Plastics lose most of their mass between 400 and 500 °C, and biomass little. An example, not a validated method."""

from fossilshare import Array, Case, Input, Method, Output, Values, hookimpl


def loss(name: str, of: str) -> Input:
    return Input(name, "%", "daf", description=f"mass loss of {of}, 400 to 500 °C", valid=(0, 100), uncertainty=1)


def compute(x: Values) -> dict[str, Array]:
    share = (x["loss"] - x["biomass loss"]) / (x["plastics loss"] - x["biomass loss"])
    return {"fossil_mass_share": share, "plastics": 1000 * share * (1 - x["ash"])}


@hookimpl
def fossilshare_methods() -> list[Method]:
    inputs = [loss("loss", "the fuel"), loss("biomass loss", "its biomass"), loss("plastics loss", "its plastics")]
    given = {"loss": "45 % dry", "ash": "10 % dry", "biomass loss": "10 % daf", "plastics loss": "90 % daf"}
    by_hand = {"fossil_mass_share": "50 ± 0.01 %", "plastics": "450 ± 0.1 kg/t"}
    method = Method(
        id="tga",
        title="thermogravimetry",
        citation="the plugin tutorial",
        validity="Mixtures of one known biomass and one known plastic.",
        inputs=[*inputs, Input("ash", "1", "dry")],
        outputs=[Output("fossil_mass_share", "1"), Output("plastics", "kg/t", description="plastics per dry mass")],
        compute=compute,
        cases=[Case(given, by_hand, source="synthetic: 45 / 0.9 = 50 % daf, halfway from 10 to 90")],
    )
    return [method]
