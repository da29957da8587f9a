"""What the method reads. Every typical uncertainty here is our assumption for a plant's routine instruments."""

from __future__ import annotations

import math

from fossilshare import Input
from fossilshare.toolkit import MOLAR_MASS, MOLAR_VOLUME

KINDS = ("biogenic", "fossil")
ELEMENTS = ("C", "H", "O", "N", "S")
AUXILIARY_FUELS = ("auxiliary oil", "auxiliary gas")
STEAM_STATE = ("steam pressure", "steam temperature", "feed water temperature")
ANALYSERS = ("flue gas O2", "flue gas CO2")
OXYGEN_ERROR = "oxygen balance error"

MASS = Input("mass", "t", "ar", aliases=("waste feed", "waste throughput", "Müllmenge", "Abfallmenge", "Durchsatz"))

# An idle meter reads a little above or below zero. The review refuses such a value while the plant runs.
_IDLE = (-math.inf, math.inf)
_POSITIVE = (0.0, math.inf)


def calibration_error(meter: str) -> str:
    """The name of the input that all readings of a meter share."""
    return f"{meter} calibration error"


def _amount(name: str, unit: str, description: str, spread: float, *aliases: str, optional: bool = False) -> Input:
    valid = _POSITIVE if optional else _IDLE
    return Input(
        name, unit, description=description, aliases=aliases, valid=valid, relative_uncertainty=spread,
        optional=optional, accepts_rate=True,
    )  # fmt: skip


def _pressure(name: str, description: str, *aliases: str) -> Input:
    return Input(
        name,
        "bar",
        description=description,
        aliases=aliases,
        valid=(-1, 1000),
        relative_uncertainty=0.01,
        optional=True,
    )


def _temperature(name: str, description: str, *aliases: str) -> Input:
    return Input(name, "°C", description=description, aliases=aliases, valid=(-50, 800), uncertainty=2, optional=True)


def _assumed(name: str, unit: str, value: float, spread: float, most: float, source: str) -> Input:
    valid = (0.0, most)
    return Input(
        name, unit, description=name, valid=valid, uncertainty=spread, default=value, scaling="fixed", source=source
    )


def _error(name: str, unit: str, spread: float, description: str, *aliases: str) -> Input:
    limit = 5 if unit == "% vol" else 50
    return Input(
        name, unit, description=description, aliases=aliases, valid=(-limit, limit), uncertainty=spread, default=0,
        source="our assumption",
    )  # fmt: skip


_METERS = (
    MASS,
    Input(
        "residues", "t", "dry", description="bottom ash, scrap and fly ash, without added sorbents",
        aliases=("solid residues", "Rückstände", "Verbrennungsrückstände"), valid=_POSITIVE, relative_uncertainty=0.05,
        optional=True, scaling="fixed", accepts_rate=True,
    ),
    Input(
        "residue share", "%", description="dry residues per wet waste, where they are not weighed for each row",
        aliases=("inert share", "Rückstandsanteil", "Inertanteil"), valid=(0, 100), plausible=(1, 100),
        relative_uncertainty=0.05, optional=True,
    ),
    Input("flue gas volume", "Nm3", valid=_IDLE),
    *(Input(name, "% vol", "dry", valid=(-1, 100)) for name in ANALYSERS),
    _amount("steam", "t", "live steam", 0.015, "steam flow", "steam production", "Dampf", "Dampfmenge", "Frischdampf"),
    Input(
        "steam enthalpy rise", "kJ/kg", description="from feed water to live steam",
        aliases=("enthalpy rise", "Enthalpiedifferenz"), valid=(-500, 4500), relative_uncertainty=0.005, optional=True,
        scaling="fixed",
    ),
    _pressure("steam pressure", "absolute", "live steam pressure", "Dampfdruck", "Frischdampfdruck"),
    _temperature("steam temperature", "of the live steam", "Dampftemperatur", "Frischdampftemperatur"),
    _temperature("feed water temperature", "at the boiler inlet", "feedwater temperature", "Speisewassertemperatur"),
    _pressure("feed water pressure", "absolute; else the steam's", "feedwater pressure", "Speisewasserdruck"),
    Input(
        "boiler efficiency", "%", description="heat in the steam per net calorific value fired",
        aliases=("Kesselwirkungsgrad",), valid=(0, 110), uncertainty=1,
    ),
    _amount("auxiliary oil", "t", "burned with the waste", 0.01, "support oil", "Heizöl", "Stützöl", optional=True),
    _amount("auxiliary gas", "Nm3", "burned with the waste", 0.01, "support gas", "Erdgas", "Stützgas", optional=True),
)  # fmt: skip

_CALIBRATION = (
    *(
        _error(calibration_error(meter), "%", spread, "by how much every reading is too high", f"Messfehler {german}")
        for meter, german, spread in (
            ("mass", "Müllmenge", 2.0),
            ("residues", "Rückstände", 10.0),
            ("steam", "Dampfmenge", 1.5),
            ("boiler efficiency", "Kesselwirkungsgrad", 2.0),
        )
    ),
    Input(calibration_error("flue gas volume"), "%"),
    _error(calibration_error("flue gas O2"), "% vol", 0.1, "by how much every reading is too high", "Messfehler O2"),
    Input(calibration_error("flue gas CO2"), "% vol"),
    _error(OXYGEN_ERROR, "%", 0.5, "oxygen that the balance does not know of: chlorine, metals, carbonates"),
)

_LIGHT_OIL = "our assumption: light fuel oil as CH1.9, unchecked"
_METHANE = "our assumption: natural gas as methane at 802.3 kJ/mol, unchecked"
_PROPERTIES = (
    Input(
        "air O2", "% vol", description="in the dry air", valid=(15, 50), uncertainty=0, default=20.95,
        source="an unchecked textbook figure, taken as exact",
    ),
    Input("air CO2", "% vol"),
    _assumed("auxiliary oil C", "g/kg", 862.5, 8, 1000, _LIGHT_OIL),
    _assumed("auxiliary oil H", "g/kg", 137.5, 6, 250, _LIGHT_OIL),
    _assumed("auxiliary oil NCV", "MJ/kg", 42.7, 0.5, 60, _LIGHT_OIL),
    _assumed("auxiliary gas C", "kg/Nm3", round(MOLAR_MASS["C"] / MOLAR_VOLUME, 4), 0.025, 3, _METHANE),
    _assumed("auxiliary gas H", "kg/Nm3", round(4 * MOLAR_MASS["H"] / MOLAR_VOLUME, 4), 0.008, 1, _METHANE),
    _assumed("auxiliary gas NCV", "MJ/Nm3", round(802.3 / MOLAR_VOLUME, 2), 1.8, 150, _METHANE),
)  # fmt: skip


def _end_member(kind: str, german: str, heat_per_oxygen: float, heat_spread: float, net_spread: float) -> list[Input]:
    return [
        *(Input(f"{kind} {element}", "g/kg", "daf") for element in ELEMENTS),
        Input(f"{kind} HHV", "MJ/kg", "daf"),
        Input(
            f"{kind} NCV", "MJ/kg", "daf", description=f"net calorific value of the waste's {kind} matter",
            aliases=(f"{kind} LHV", f"Heizwert {german}"), valid=(1, 60), uncertainty=net_spread, optional=True,
            scaling="fixed",
        ),
        Input(
            f"{kind} heat per oxygen", "kJ/mol", description="gross; gives the calorific value where none is given",
            valid=(300, 600), uncertainty=heat_spread, default=heat_per_oxygen,
            source=f"mean of the measured {kind} materials behind the generic end member; the spread is our assumption",
        ),
    ]  # fmt: skip


INPUTS = (
    *_METERS,
    *_CALIBRATION,
    *_PROPERTIES,
    *_end_member("biogenic", "biogen", 446, 10, 0.2),
    *_end_member("fossil", "fossil", 434, 6, 0.4),
    Input("CO2 per carbon", "t/t"),
)
