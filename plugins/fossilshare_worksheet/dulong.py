"""The method `dulong`."""

from __future__ import annotations

from collections.abc import Mapping

from fossilshare import Array, Case, Flag, Method, hookimpl
from fossilshare_worksheet import heat, worksheet
from fossilshare_worksheet.correlation import Correlation, NetRule
from fossilshare_worksheet.worksheet import GROSS, GROSS_DRY, NET

# Of the combustible matter, so that ash cannot dilute an oxygen-rich fuel into the range.
_MOST_OXYGEN = 0.10


def _too_much_oxygen(dry: Mapping[str, Array]) -> Flag:
    too_much = dry["oxygen"] > _MOST_OXYGEN * sum(dry.values())
    text = f"Dulong's formula reads low above {100 * _MOST_OXYGEN:g} % oxygen"
    return Flag(too_much, "invalid", text, outputs=(GROSS_DRY, GROSS, NET, "co2_factor"))


DULONG = Correlation(
    id="dulong",
    title="calorific value by Dulong's formula, and CO2 factors",
    citation=f"{worksheet.CITATION}, Eqs. 1 and 2, Table 2",
    validity="Coal-like fuels and plastics with up to about 10 % oxygen. It reads about 9 % low on biomass.",
    contents=("C", "H", "oxygen", "S"),
    gross=heat.dulong,
    equation="(81 × {C} + 340 × ({H} - {oxygen} / 8) + 25 × {S}) × 0.004184",
    scatter=0.163,
    net=NetRule(
        lambda dry, moisture: heat.gross_less_net_of_kim(dry["H"], moisture),
        "600 × (9 × {H} / 100 × (1 - {moisture}) + {moisture}) × 0.004184",
    ),
    limits=_too_much_oxygen,
    cases=(
        worksheet.worked_example(18.4724, 14.7779, 13.1913, 111.103),
        Case(
            {
                **{"C": "70.39 % daf", "H": "17.38 % daf", "O": "11.19 % daf", "S": "0.71 % daf"},
                **{"moisture": "3.71 % ar", "ash": "9.45 % ar"},
            },
            {"co2_factor": "60.3 ± 0.3 t/TJ"},
            "Tables 3, 4 and 6, facility B",
        ),
    ),
).method()


@hookimpl
def fossilshare_methods() -> list[Method]:
    return [DULONG]
