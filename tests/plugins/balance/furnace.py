"""A synthetic incinerator. It burns a known waste forwards, atom by atom, and shares no code with the method."""

import datetime
from typing import NamedTuple

import numpy as np

WEIGHTS = {"C": 12.0107, "H": 1.00794, "O": 15.9994, "N": 14.0067, "S": 32.065, "Cl": 35.453}
AIR = {"O2": 0.2095, "CO2": 0.0004, "N2": 0.7808, "Ar": 0.0093}
NM3_PER_KMOL = 8.314462 * 273.15 / 101.325
EVAPORATION = 44.0  # MJ/kmol of water
WATER = 2 * WEIGHTS["H"] + WEIGHTS["O"]
# 40 bar and 400 °C from feed water at 130 °C, read from steam tables.
ENTHALPY_RISE = 3214.4 - 548.9


class Matter(NamedTuple):
    """Elements in g/kg and the net calorific value in MJ/kg."""

    elements: dict
    net: float


def compound(gross, **atoms):
    """From a formula and a rounded gross calorific value in MJ/kg."""
    weight = sum(WEIGHTS[name] * count for name, count in atoms.items())
    elements = {name: 1000 * WEIGHTS[name] * atoms.get(name, 0) / weight for name in WEIGHTS}
    return Matter(elements, gross - EVAPORATION * (atoms["H"] - atoms.get("Cl", 0)) / 2 / weight)


def blend(materials, shares):
    pairs = list(zip(materials, shares, strict=True))
    elements = {name: sum(each.elements.get(name, 0) * share for each, share in pairs) for name in WEIGHTS}
    return Matter(elements, sum(each.net * share for each, share in pairs))


BIOGENIC = Matter({"C": 483, "H": 65, "O": 443, "N": 7, "S": 1}, 18.0)
FOSSIL = Matter({"C": 777, "H": 112, "O": 61, "N": 14, "S": 3}, 36.6)
OIL = compound(45.7, C=10, H=19)
METHANE = compound(55.5, C=1, H=4)

# Cellulose, lignin, protein and fat; PE or PP, PS, PET, PA6 and PVC.
BIOPOLYMERS = (
    compound(17.4, C=6, H=10, O=5),
    compound(26.0, C=10, H=11.5, O=3.5),
    compound(23.5, C=4.4, H=7, O=1.4, N=1.2, S=0.03),
    compound(39.5, C=57, H=104, O=6),
)
PLASTICS = (
    compound(46.3, C=1, H=2),
    compound(41.8, C=1, H=1),
    compound(22.9, C=10, H=8, O=4),
    compound(31.4, C=6, H=11, O=1, N=1),
    compound(20.0, C=2, H=3, Cl=1),
)

# Standard errors: relative, but in % vol for the analysers. The first is a reading's own, the second its meter's.
ERRORS = {
    "mass [t]": (0.01, 0.02),
    "residues [t dry]": (0.05, 0.10),
    "flue gas volume [Nm3]": (0.03, 0.03),
    "flue gas O2 [% vol dry]": (0.1, 0.1),
    "flue gas CO2 [% vol dry]": (0.1, 0.1),
    "steam [t]": (0.015, 0.015),
    "boiler efficiency [%]": (0.012, 0.02),
}
O2, CO2 = (name for name in ERRORS if "% vol" in name)


def burn(biogenic=6.6, fossil=2.6, inert=4.4, water=6.4, *, matter=(BIOGENIC, FOSSIL), air_ratio=1.7, oil=0.0, gas=0.0):
    """The true readings and results for tonnes of each part, tonnes of oil and Nm3 of methane. Arrays give rows."""
    methane = gas / NM3_PER_KMOL * (WEIGHTS["C"] + 4 * WEIGHTS["H"]) / 1000
    fired = [(biogenic, matter[0]), (fossil, matter[1]), (oil, OIL), (methane, METHANE)]
    atoms = {name: sum(t * each.elements.get(name, 0) for t, each in fired) / WEIGHTS[name] for name in WEIGHTS}
    steam_formed = (atoms["H"] - atoms["Cl"]) / 2
    needed = (2 * atoms["C"] + steam_formed + 2 * atoms["S"] - atoms["O"]) / 2
    air = air_ratio * needed / AIR["O2"]
    # The scrubber takes out SO2 and HCl.
    stack = {name: air * share for name, share in AIR.items()}
    stack |= {"O2": stack["O2"] - needed, "CO2": stack["CO2"] + atoms["C"], "N2": stack["N2"] + atoms["N"] / 2}
    kmol, mass = sum(stack.values()), biogenic + fossil + inert + water
    heats = [t * each.net for t, each in fired]
    gross = [t * (each.net + EVAPORATION * each.elements["H"] / WEIGHTS["H"] / 2000) for t, each in fired[:2]]
    carbon = [t * each.elements["C"] / 1000 for t, each in fired]
    drying = water * EVAPORATION / WATER
    readings = {
        "mass [t]": mass,
        "residues [t dry]": inert,
        "flue gas volume [Nm3]": kmol * NM3_PER_KMOL,
        O2: 100 * stack["O2"] / kmol,
        CO2: 100 * stack["CO2"] / kmol,
        "steam [t]": 0.83 * (sum(heats) - drying) * 1000 / ENTHALPY_RISE,
        "boiler efficiency [%]": 83.0,
        "steam enthalpy rise [kJ/kg]": ENTHALPY_RISE,
    }
    truth = {
        "fossil_carbon_share": 100 * carbon[1] / sum(carbon[:2]),
        "fossil_mass_share": 100 * fossil / (biogenic + fossil),
        "fossil_energy_share": 100 * gross[1] / sum(gross),
        "net_calorific_value": (sum(heats[:2]) - drying) / mass,
        "gross_calorific_value": sum(gross) / mass,
        "total_co2": 3.664 * sum(carbon[:2]),
        "fossil_co2": 3.664 * carbon[1],
        "biogenic_mass_ar": 100 * biogenic / mass,
        "fossil_mass_ar": 100 * fossil / mass,
        "inert_mass_ar": 100 * inert / mass,
        "water_mass_ar": 100 * water / mass,
    }
    return readings, truth


def mixed_waste(random, rows):
    """Tonnes of biogenic, fossil and inert matter and of water."""
    return tuple(mean * random.lognormal(0, 0.08, rows) for mean in (6.6, 2.6, 4.4, 6.4))


def measured(readings, random, rows, *, plants=1, noise=1.0, calibration=1.0):
    """As meters show them. The rows are all of one plant, or with `plants=rows` each of its own."""
    shown = {name: np.broadcast_to(value, rows).copy() for name, value in readings.items()}
    for name, (own, common) in ERRORS.items():
        error = random.normal(0, noise * own, rows) + random.normal(0, calibration * common, plants)
        shown[name] = shown[name] + error if name in (O2, CO2) else shown[name] * (1 + error)
    return shown


def end_member_columns(matter=(BIOGENIC, FOSSIL)):
    columns = {}
    for kind, each in zip(("biogenic", "fossil"), matter, strict=True):
        columns |= {f"{kind} {name} [g/kg daf]": each.elements[name] for name in "CHONS"}
        columns[f"{kind} NCV [MJ/kg daf]"] = each.net
    return columns


def by_steam_state(readings):
    """With pressure and temperatures in place of the enthalpy rise."""
    state = {"steam pressure [bar]": 40.0, "steam temperature [°C]": 400.0, "feed water temperature [°C]": 130.0}
    return {name: value for name, value in readings.items() if "enthalpy" not in name} | state


def shut_down(readings, rows):
    """Let these rows of `measured` readings show a cold plant."""
    for name, column in readings.items():
        column[rows] = {O2: 20.9, CO2: 0.04, "steam pressure [bar]": 1.0}.get(name, 20.0 if "°C" in name else 0.0)


def times(rows, hours=1):
    start = datetime.datetime(2025, 1, 1)
    return [f"{start + datetime.timedelta(hours=hours * row):%Y-%m-%d %H:%M}" for row in range(rows)]


def write_log(path, columns, ids=None, *, id_header="time", digits=7, without=()):
    """NaN gives an empty cell. `without` lists the positions of rows to leave out."""
    cells = np.column_stack(np.broadcast_arrays(*map(np.atleast_1d, columns.values())))
    ids = ids or times(len(cells))
    cells = np.broadcast_to(cells, (len(ids), len(columns)))
    lines = [",".join([id_header, *columns])]
    for row, (name, values) in enumerate(zip(ids, cells, strict=True)):
        if row not in without:
            lines.append(",".join([name, *("" if np.isnan(each) else f"{each:.{digits}g}" for each in values)]))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path
