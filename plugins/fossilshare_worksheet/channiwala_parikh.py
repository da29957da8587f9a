"""The method `channiwala-parikh`."""

from fossilshare import Method, hookimpl
from fossilshare_worksheet import heat, worksheet
from fossilshare_worksheet.correlation import Correlation

CHANNIWALA_PARIKH = Correlation(
    id="channiwala-parikh",
    title="calorific value by Channiwala and Parikh, and CO2 factors",
    citation="Channiwala and Parikh 2002, from a secondary account; worksheet of Kim et al. 2013, Table 2",
    validity="Solid fuels from biomass to plastics. A calorimeter's value goes first.",
    contents=("C", "H", "oxygen", "N", "S", "ash"),
    gross=heat.channiwala_parikh,
    equation="0.3491 × {C} + 1.1783 × {H} + 0.1005 × {S} - 0.1034 × {oxygen} - 0.0151 × {N} - 0.0211 × {ash}",
    scatter=0.085,
    cases=(worksheet.worked_example(20.432, 16.3456, 14.8122, 98.945),),
).method()


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [CHANNIWALA_PARIKH]
