"""A synthetic year of an incinerator's hourly rows, for timing `fossilshare balance`."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np

# By path, so that a runner outside pytest can import this file.
furnace = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[1] / "plugins" / "balance" / "furnace.py")))
HOURS = 8760


def write_year(path):
    """With pressures and temperatures, two weeks of shutdown, and oil burned in the hours after it."""
    random = np.random.default_rng(2025)
    oil = np.zeros(HOURS)
    oil[4336:4348] = 0.3
    true, _ = furnace.burn(*furnace.mixed_waste(random, HOURS), air_ratio=random.normal(1.7, 0.06, HOURS), oil=oil)
    log = furnace.measured(furnace.by_steam_state(true), random, HOURS, noise=0.5, calibration=0)
    for name in log.keys() - true.keys():
        log[name] *= random.normal(1, 0.005, HOURS)
    furnace.shut_down(log, slice(4000, 4336))
    furnace.write_log(Path(path), log | {"auxiliary oil [t]": oil}, digits=6)
