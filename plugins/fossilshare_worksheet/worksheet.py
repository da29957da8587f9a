"""The five steps from a fuel's carbon and net calorific value to its CO2 factors (Kim et al. 2013, Table 2)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

import numpy as np

from fossilshare import Array, Case, Flag, Input, Output, Values
from fossilshare_worksheet.heat import MJ_PER_KCAL

CITATION = "Kim et al. 2013, Estimated CO2 emissions and analysis of solid recovered fuel (SRF) as an alternative fuel"
GROSS_DRY, GROSS, NET = "gross_calorific_value_dry", "gross_calorific_value", "net_calorific_value"
_CARBON, _ELECTRICITY, _RATIO = "C ar", "electricity generated", "CO2 per carbon"
_PER_ELECTRICITY = "co2_per_electricity"

INPUTS = (
    Input("C", "%", "ar", key=_CARBON, optional=True),
    Input("mass", "t", "ar", optional=True),
    Input(
        _ELECTRICITY,
        "MWh",
        description="from the row's mass of fuel",
        aliases=["electricity generation", "power generation", "Stromerzeugung"],
        valid=(0, math.inf),
        relative_uncertainty=0.005,
        accepts_rate=True,
        optional=True,
    ),
    Input("oxidation factor", "1"),
    Input(_RATIO, "t/t"),
)

# Letter: unit, meaning, equation. K and L are J / F and J / D with the mass cancelled, so that they need none.
_CELLS = {
    "A": ("%", "carbon, as received", f"{{{_CARBON}}}"),
    "B": ("kcal/kg", "gross calorific value", f"{{{GROSS}}} / {MJ_PER_KCAL}"),
    "C": ("TJ/t", "net calorific value", f"{{{NET}}} / 1000"),
    "D": ("t", "fuel consumption", "{mass}"),
    "E": ("MWh", "electricity generated", f"{{{_ELECTRICITY}}}"),
    "F": ("TJ", "heat generated", "{cell C} × {cell D}"),
    "G": ("t/TJ", "carbon per energy", "{cell A} / 100 / {cell C}"),
    "H": ("t", "carbon in the fuel", "{cell A} / 100 × {cell D}"),
    "I": ("1", "oxidation factor", "{oxidation factor}"),
    "J": ("t", "carbon emitted", "{cell H} × {cell I}"),
    "K": ("t/TJ", "carbon emitted per energy", "{cell G} × {cell I}"),
    "L": ("t/t", "carbon emitted per mass", "{cell A} / 100 × {cell I}"),
    "M": ("t/MWh", "carbon emitted per electricity", "{cell J} / {cell E}"),
    "N": ("t/TJ", "CO2 per energy", f"{{cell K}} × {{{_RATIO}}}"),
    "O": ("t/t", "CO2 per mass", f"{{cell L}} × {{{_RATIO}}}"),
    "P": ("t/MWh", "CO2 per electricity", f"{{cell M}} × {{{_RATIO}}}"),
}
_RESULTS = {"co2_factor": "N", "co2_per_mass": "O", _PER_ELECTRICITY: "P"}


def outputs(net_needs: tuple[str, ...]) -> list[Output]:
    """The cells and the factors. `net_needs` are the optional inputs behind the net calorific value."""
    return [
        *(
            Output(f"cell {letter}", unit, kind="step", description=meaning, equation=equation)
            for letter, (unit, meaning, equation) in _CELLS.items()
        ),
        Output("co2_factor", "t/TJ", equation="{cell N}", needs=(_CARBON, *net_needs)),
        Output("co2_per_mass", "t/t", equation="{cell O}", needs=_CARBON),
        Output(
            _PER_ELECTRICITY,
            "t/MWh",
            description="CO2 per electricity generated",
            equation="{cell P}",
            needs=(_CARBON, "mass", _ELECTRICITY),
        ),
    ]


def _per(amount: Array, divisor: Array) -> Array:
    """Nothing refers to a fuel that gives no heat, or to a plant that generates nothing."""
    return amount / np.where(divisor > 0, divisor, np.nan)


def carbon_per_energy(carbon: Array, net_calorific_value: Array) -> Array:
    """t of carbon per TJ, from the carbon in % and the net value in MJ/kg, both as received (Table 2, cell G).

    >>> float(carbon_per_energy(50.0, 20.0))
    25.0
    """
    return _per(10 * carbon, net_calorific_value)


def _cells(x: Values, heat: Mapping[str, Array]) -> dict[str, Array]:
    given = {"A": _CARBON, "D": "mass", "E": _ELECTRICITY, "I": "oxidation factor"}
    cell = {letter: x[key] for letter, key in given.items() if x.has(key)}
    if GROSS in heat:
        cell["B"] = heat[GROSS] / MJ_PER_KCAL
    if NET in heat:
        cell["C"] = heat[NET] / 1000
    if {"C", "D"} <= cell.keys():
        cell["F"] = cell["C"] * cell["D"]
    if "A" not in cell:
        return cell
    cell["L"] = cell["A"] / 100 * cell["I"]
    if "C" in cell:
        cell["G"] = carbon_per_energy(cell["A"], heat[NET])
        cell["K"] = cell["G"] * cell["I"]
    if "D" in cell:
        cell["H"] = cell["A"] / 100 * cell["D"]
        cell["J"] = cell["H"] * cell["I"]
    if {"J", "E"} <= cell.keys():
        cell["M"] = _per(cell["J"], cell["E"])
    return cell | {co2: cell[carbon] * x[_RATIO] for carbon, co2 in ("KN", "LO", "MP") if carbon in cell}


def filled_in(x: Values, heat: Mapping[str, Array]) -> dict[str, Array]:
    """The calorific values in `heat`, and every cell and factor whose inputs are there."""
    cell = _cells(x, heat)
    results = {name: cell[letter] for name, letter in _RESULTS.items() if letter in cell}
    return {**heat, **results, **{f"cell {letter}": value for letter, value in cell.items()}}


def review(y: Mapping[str, Array]) -> Iterator[Flag]:
    if NET in y:
        yield Flag(y[NET] <= 0, "note", "the fuel gives no net heat, so it has no factor per energy", outputs=NET)


def worked_example(gross_dry: float, gross: float, net: float, co2_factor: float, **more: str) -> Case:
    """One synthetic fuel for all four methods, with a method's own results by hand in MJ/kg and t/TJ."""
    dry = {"C": 50, "H": 6, "O": 40, "N": 1, "S": 1, "ash": 2}
    plant = {"moisture": "20 % ar", "mass": "10 t", _ELECTRICITY: "16 MWh"}
    heat = {GROSS_DRY: gross_dry, GROSS: gross, NET: net}
    return Case(
        {**{name: f"{content} % dry" for name, content in dry.items()}, **plant, **more},
        {
            **{name: f"{value} ± 0.0001 MJ/kg" for name, value in heat.items()},
            "co2_factor": f"{co2_factor} ± 0.001 t/TJ",
            "co2_per_mass": "1.4656 ± 0.0001 t/t",
            _PER_ELECTRICITY: "0.916 ± 0.0001 t/MWh",
        },
        "a synthetic fuel, by hand",
    )
