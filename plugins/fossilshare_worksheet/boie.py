"""The method `boie`."""

from fossilshare import Case, Method, hookimpl
from fossilshare_worksheet import heat
from fossilshare_worksheet.correlation import Correlation

BOIE = Correlation(
    id="boie",
    title="calorific value by Boie's formula, and CO2 factors",
    citation="Boie's formula, from a secondary account of Perry's handbook; worksheet of Kim et al. 2013, Table 2",
    validity="Solid fuels from biomass to plastics. A calorimeter's value goes first.",
    contents=("C", "H", "oxygen", "N", "S"),
    gross=heat.boie,
    equation="0.3473 × {C} + 1.151 × {H} + 0.029 × {N} + 0.042 × {S} - 0.108 × {oxygen}",
    scatter=0.077,
    case=Case(
        {"C": "50 % dry", "H": "6 % dry", "O": "40 % dry", "N": "1 % dry", "S": "1 % dry", "moisture": "20 % ar"},
        {"gross_calorific_value": "16.0176 ± 0.0001 MJ/kg"},
        "by hand: 0.8 × (17.365 + 6.906 + 0.029 + 0.042 - 4.32)",
    ),
).method()


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [BOIE]
