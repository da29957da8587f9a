"""The method `boie`."""

from fossilshare import Method, hookimpl
from fossilshare_worksheet import heat, worksheet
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
    cases=(worksheet.worked_example(20.022, 16.0176, 14.4842, 101.186),),
).method()


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [BOIE]
