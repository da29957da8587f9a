"""The reference case, worked by hand.

30 kmol of cellulose (C6H10O5, 4.8642 t), 120 kmol of polyethylene (CH2, 1.6832 t) and 10 kmol of methane burn in
3000 kmol of air with 21 % O2. They take 380 kmol of O2 and leave 2370 of N2, 250 of O2 and 310 of CO2. The waste also
holds 3 t of ash and 4.4525 t of water, and gives 139.33 GJ; the methane gives 8.02 GJ.
"""

from fossilshare import Case
from fossilshare_balance.inputs import ELEMENTS

_CONTENTS = {"biogenic": (444.47, 62.17, 493.36, 0, 0), "fossil": (856.28, 143.72, 0, 0, 0)}

CASE = Case(
    {
        "mass": "14 t",
        "residues": "3 t dry",
        "flue gas volume": "65673.02 Nm3",
        "flue gas O2": "8.53242 % vol dry",
        "flue gas CO2": "10.58020 % vol dry",
        "steam": "47.1528 t",
        "steam enthalpy rise": "2500 kJ/kg",
        "boiler efficiency": "80 %",
        "auxiliary gas": "224.14 Nm3",
        "air O2": "21 % vol",
        "air CO2": "0 % vol",
        "biogenic NCV": "16 MJ/kg daf",
        "fossil NCV": "43 MJ/kg daf",
        **{
            f"{kind} {element}": f"{content} g/kg daf"
            for kind, contents in _CONTENTS.items()
            for element, content in zip(ELEMENTS, contents, strict=True)
        },
    },
    {
        "fossil_carbon_share": "40 ± 0.01 %",
        "fossil_mass_share": "25.708 ± 0.01 %",
        "fossil_energy_share": "47.912 ± 0.01 %",
        "gross_calorific_value": "11.578 ± 0.002 MJ/kg",
        "net_calorific_value": "9.952 ± 0.002 MJ/kg",
        "co2_per_mass": "0.9430 ± 0.0002 t/t",
        "total_co2": "13.2025 ± 0.002 t",
        "auxiliary_co2": "0.4401 ± 0.0002 t",
        "waste_mass": "14 ± 0.001 t",
        "biogenic_mass_ar": "34.745 ± 0.01 %",
        "fossil_mass_ar": "12.023 ± 0.01 %",
        "inert_mass_ar": "21.429 ± 0.01 %",
        "water_mass_ar": "31.804 ± 0.01 %",
    },
    "cellulose, polyethylene and methane burned completely, by hand",
)
