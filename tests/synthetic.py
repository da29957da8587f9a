"""Synthetic fuels with a known answer, mixed from textbook compositions and not from the product's end members."""

import csv

import numpy as np

# C, H, O, N, S in g/kg and the gross calorific value in MJ/kg, dry and ash-free.
WOOD = np.array([503, 61, 433, 2.5, 0.5, 19.9])
PAPER = np.array([465, 61, 471, 2, 1, 17.9])
FOOD = np.array([510, 70, 388, 30, 2, 21.4])
POLYETHYLENE = np.array([856.3, 143.7, 0, 0, 0, 46.0])
POLYSTYRENE = np.array([922.6, 77.4, 0, 0, 0, 41.6])
PET = np.array([625, 42, 333, 0, 0, 22.8])
PVC = np.array([384.4, 48.4, 0, 0, 0, 19.4])

LEANER_BY_A_POINT = np.array([-10, 0, 10, 0, 0, -0.4])
USUAL_PLASTICS = (12, 1.5, 3, 1)
SHIFTED_FUELS = {
    "lean": {"leaner_by": 3, "plastics": (24, 2, 24, 2)},
    "rich": {"leaner_by": -3, "plastics": (40, 8, 1, 0.5)},
}
NOISE = {"C": 0.5, "H": 0.12, "O": 0.7, "N": 0.05, "S": 0.02, "HHV": 0.2, "ash": 0.2}


def blends(count, seed, leaner_by=0, plastics=USUAL_PLASTICS):
    """Rows for a sample table, and each sample's true fossil carbon share in %.

    `leaner_by` takes points of carbon out of the biomass; `plastics` are the mean parts of PE, PS, PET and PVC.
    """
    random = np.random.default_rng(seed)
    biomass = random.dirichlet([3, 3, 0.6], count) @ [WOOD, PAPER, FOOD] + leaner_by * LEANER_BY_A_POINT
    plastic = random.dirichlet(plastics, count) @ [POLYETHYLENE, POLYSTYRENE, PET, PVC]
    share = random.uniform(0.08, 0.9, (count, 1))
    fuel, ash = (1 - share) * biomass + share * plastic, random.uniform(4, 16, count)
    truth = 100 * share[:, 0] * plastic[:, 0] / fuel[:, 0]
    dry = np.column_stack([fuel * (1 - ash[:, None] / 100) / [10, 10, 10, 10, 10, 1], ash])
    measured = np.abs(dry + random.normal(size=dry.shape) * list(NOISE.values())).round(2)
    pmc = ((1 - truth / 100) * random.normal(108, 3, count) + random.normal(0, 0.4, count)).round(1)
    columns = {"sample": [f"S{seed}-{number}" for number in range(count)]}
    for (name, noise), values in zip(NOISE.items(), measured.T, strict=True):
        unit = "MJ/kg dry" if name == "HHV" else "% dry"
        columns |= {f"{name} [{unit}]": values, f"u({name}) [{unit}]": [noise] * count}
    columns |= {
        "moisture [% ar]": random.uniform(5, 30, count).round(1),
        "14C [pMC]": pmc,
        "u(14C) [pMC]": [0.4] * count,
    }
    columns |= {"14C reference [pMC]": [108] * count, "u(14C reference) [pMC]": [3] * count}
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    return rows, dict(zip(columns["sample"], truth, strict=True))


def write_rows(path, rows, without=()):
    """As CSV, leaving out the columns whose header contains any of `without`."""
    headers = [header for header in rows[0] if not any(word in header for word in without)]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, headers, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    return path


def score(comparison, truth, method):
    """Bias, RMSE and the fraction of 95 % intervals that hold the truth. A sample without a result is a miss."""
    results = [comparison.result(sample, method) for sample in truth]
    errors = np.array([each.value - truth[each.sample] for each in results if each.value is not None])
    held = [each.value is not None and each.interval[0] <= truth[each.sample] <= each.interval[1] for each in results]
    return errors.mean(), np.sqrt(np.mean(errors**2)), np.mean(held)
