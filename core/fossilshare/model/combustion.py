"""Stoichiometry that several layers and methods share."""

from typing import TypeVar

from fossilshare.model.arrays import Array
from fossilshare.model.constants import MOLAR_MASS

Number = TypeVar("Number", float, Array)


def oxygen_demand(carbon: Number, hydrogen: Number, oxygen: Number, sulfur: Number) -> Number:
    """mol O2 to burn 1 kg completely, from contents in kg/kg; nitrogen leaves as N2."""
    return 1000 * (
        carbon / MOLAR_MASS["C"]
        + hydrogen / (4 * MOLAR_MASS["H"])
        - oxygen / (2 * MOLAR_MASS["O"])
        + sulfur / MOLAR_MASS["S"]
    )
