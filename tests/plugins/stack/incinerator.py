"""A synthetic incinerator with two lines, measured at the stack. It mixes the gas forwards, mole by mole.

`python tests/plugins/stack/incinerator.py` writes the packaged example.
"""

from pathlib import Path

import numpy as np

LOG, CARTRIDGES = "synthetic_stack_log.csv", "synthetic_stack_cartridges.csv"
NM3_PER_KMOL, TONNES_PER_KMOL = 8.314462 * 273.15 / 101.325, 0.04401
BIOMASS_PMC, AIR_PMC, AIR_CO2 = 105.0, 100.0, 0.0004
FLOWS = {"1": 95_000, "2": 68_000}


def write_plant(folder, start="2025-01-01", end="2025-04-01", minutes=1440):
    """Writes a log and monthly cartridges, and returns the true t of fossil CO2. Line 2 stands still for a week."""
    random = np.random.default_rng(2025)
    times = np.arange(start, end, minutes, dtype="datetime64[m]")
    stamps = np.char.replace(np.datetime_as_string(times, "D" if minutes == 1440 else "m"), "T", " ")
    months = times.astype("datetime64[M]")
    log = ["line,time,fuel,flue gas volume [Nm3/h],flue gas CO2 [% vol dry],status"]
    cartridges = ["sample,line,period from,period to,flue gas 14C [pMC]"]
    truth = 0.0
    for line, usual_flow in FLOWS.items():
        running = (line == "1") | (times < np.datetime64("2025-02-10")) | (times >= np.datetime64("2025-02-17"))
        flow = usual_flow * random.normal(1, 0.04, len(times)) * running
        content = random.normal(0.104, 0.003, len(times))
        gas = flow / NM3_PER_KMOL * minutes / 60
        from_air = gas * 1.02 * AIR_CO2
        burned = gas * content - from_air
        fossil = burned * random.normal(0.44 if line == "1" else 0.49, 0.04, len(times))
        truth += fossil.sum() * TONNES_PER_KMOL
        shown = zip(stamps, flow * random.normal(1, 0.01, len(times)), 100 * content, running, strict=True)
        log += [
            f"{line},{stamp},MSW,{volume:.0f},{co2:.2f},Good" if on else f"{line},{stamp},MSW,,,Off"
            for stamp, volume, co2, on in shown
        ]
        modern = (burned - fossil) * BIOMASS_PMC + from_air * AIR_PMC
        for month in np.unique(months):
            pmc = modern[months == month].sum() / (gas * content)[months == month].sum() + random.normal(0, 0.3)
            last_day = (month + np.timedelta64(1, "M")).astype("datetime64[D]") - np.timedelta64(1, "D")
            cartridges.append(f"C{line}-{month},{line},{month}-01,{last_day},{pmc:.1f} ± 0.3")
    for name, rows in ((LOG, log), (CARTRIDGES, cartridges)):
        Path(folder, name).write_text("\n".join(rows) + "\n", encoding="utf-8")
    return truth


if __name__ == "__main__":
    print(f"{write_plant(Path(__file__).parents[3] / 'core' / 'fossilshare' / 'examples'):.0f} t of fossil CO2")
