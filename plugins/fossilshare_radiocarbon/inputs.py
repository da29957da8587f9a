"""What `radiocarbon` reads. The typical uncertainties are our assumptions."""

import math

from fossilshare import Input
from fossilshare_radiocarbon import equations

REFERENCE = "14C reference"
YEAR_MEASURED = "14C year measured"
GROWTH_ERROR = "14C growth error"
SPAN = "to cover anything from fresh biomass to old wood"
FRACTIONS = ("biomass 1", "biomass 2", "biomass 3")
FINISHED = ("biogenic carbon share", "flue gas biogenic carbon share")

_TYPICAL_PMC = 0.5
_PMC_RANGE = (0.0, 250.0)


def _pmc(name: str, description: str, *aliases: str, implied_unit: str | None = None) -> Input:
    return Input(
        name, "pMC", description=description, aliases=aliases, valid=_PMC_RANGE, uncertainty=_TYPICAL_PMC,
        optional=True, implied_unit=implied_unit,
    )  # fmt: skip


def _per_mille(name: str, description: str, *aliases: str) -> Input:
    return Input(
        name, "‰", description=description, aliases=aliases, valid=(-1000, 1500), uncertainty=10 * _TYPICAL_PMC,
        optional=True, implied_unit="‰",
    )  # fmt: skip


def _years(name: str, description: str, valid: tuple[float, float], uncertainty: float, *aliases: str) -> Input:
    return Input(
        name, "yr", description=description, aliases=aliases, valid=valid, uncertainty=uncertainty, optional=True,
        implied_unit="yr",
    )  # fmt: skip


def _fraction(name: str) -> list[Input]:
    return [
        Input(f"{name} share", "%", description="of the biogenic carbon", valid=(0, 100), uncertainty=5, optional=True),
        _years(f"{name} year", "when it was harvested", equations.GROWTH_YEARS, 1),
        Input(
            f"{name} age", "yr", description="for how long it grew", valid=(1, equations.LONGEST_GROWTH),
            relative_uncertainty=0.2, default=1, source="our assumption: one season", implied_unit="yr",
        ),
    ]  # fmt: skip


INPUTS = [
    _pmc(
        "14C",
        "as pMC, F14C or dpm/g of carbon",
        "pMC",
        "C14",
        "radiocarbon",
        "14C content",
        "percent modern carbon",
    ),
    _pmc("F14C", "fraction modern", "fraction modern", "Fm", implied_unit="F14C"),
    _per_mille("D14C", "without the standard's decay"),
    _per_mille("Delta14C", f"with the standard's decay; needs {YEAR_MEASURED}", "Δ14C", "∆14C"),
    _years(
        "14C age",
        "conventional radiocarbon age",
        (-8000, math.inf),
        50,
        "radiocarbon age",
        "conventional age",
        "14C Alter",
    ),
    _pmc("flue gas 14C", "in the flue gas", "stack 14C"),
    *(Input(name, "1", optional=True) for name in FINISHED),
    _years(YEAR_MEASURED, "for Δ14C", (1950, 2100), 0),
    Input(
        REFERENCE,
        "pMC",
        description="14C of the fuel's biomass",
        aliases=["reference pMC", "pMC reference", "14C Referenz", "Referenzwert"],
        valid=(50, 200),
        uncertainty=2,
        default=108,
        default_uncertainty=5,
        source=f"our assumption, {SPAN}",
    ),
    *(declared for name in FRACTIONS for declared in _fraction(name)),
    Input(
        GROWTH_ERROR,
        "pMC",
        description="of a reference built from growth years",
        valid=(-50, 50),
        uncertainty=1.5,
        default=0,
        source="our assumption for uneven growth and the interpolated record",
    ),
]
