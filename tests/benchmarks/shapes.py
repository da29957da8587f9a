"""Synthetic files of the shapes that the benchmark times. `python shapes.py FOLDER` writes them."""

import csv
import datetime
import itertools
import sys
from pathlib import Path

import numpy as np
from balance_year import write_year

from fossilshare.jobs.examples import example_path

NEW_YEAR = datetime.datetime(2025, 1, 1)
SUPPLIERS = ("Alpha", "Beta", "Gamma", "Delta", "Epsilon")


def write(path, header, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *rows])


def laboratory_table(path, count, empty):
    """Every column of the packaged example, with half a percent of noise; a share of the cells is `empty`."""
    random = np.random.default_rng(1)
    with example_path("synthetic_rdf.csv").open(encoding="utf-8") as file:
        header, (_, *cells) = csv.reader(file)

    def varied(cell):
        if random.random() < empty:
            return ""
        return cell if "±" in cell else f"{float(cell) * random.normal(1, 0.005):.4g}"

    write(path, header, ([f"S{number}", *map(varied, cells)] for number in range(count)))


def tickets_and_analyses(folder, tickets=50_000, analyses=250):
    random = np.random.default_rng(2)

    def row(prefix, number, count):
        return (
            f"{prefix}{number}",
            (NEW_YEAR + datetime.timedelta(365 * number // count)).date(),
            "SRF",
            SUPPLIERS[number % 5],
        )

    stocks = [("Opening stock", "2025-01-01", "SRF", "", 500), ("Closing stock", "2025-12-31", "SRF", "", 800)]
    loads = [(*row("T", number, tickets), round(random.uniform(18, 26), 2)) for number in range(tickets)]
    write(folder / "tickets.csv", ["sample", "date", "fuel", "supplier", "mass [t]"], [*stocks, *loads])
    means = {"moisture [% ar]": 15, "ash [% dry]": 12, "C [% dry]": 55, "H [% dry]": 7.8, "HHV [MJ/kg dry]": 25.6}
    means |= {"N [% dry]": 0.5, "14C [pMC]": 42}
    results = random.normal(1, 0.02, (analyses, len(means))) * list(means.values())
    rows = [(*row("L", number, analyses), *values) for number, values in enumerate(results.round(2))]
    write(folder / "analyses.csv", ["sample", "date", "fuel", "supplier", *means], rows)


def stack_year(folder):
    """Half-hourly readings of two lines, and a cartridge for each line and month."""
    random = np.random.default_rng(3)
    times = [NEW_YEAR + datetime.timedelta(minutes=30 * step) for step in range(365 * 48)]
    rows = [
        (time, line, "MSW", round(random.normal(120_000, 4000)), round(random.normal(10.2, 0.3), 2))
        for time in times
        for line in ("Line 1", "Line 2")
    ]
    write(
        folder / "stack.csv", ["timestamp", "line", "fuel", "flue gas volume [Nm3/h]", "flue gas CO2 [% vol dry]"], rows
    )
    starts = [datetime.date(2025 + month // 12, 1 + month % 12, 1) for month in range(13)]
    rows = [
        (f"{line} {start:%b}", line, "MSW", start, end - datetime.timedelta(1), round(random.normal(60, 2), 1))
        for start, end in itertools.pairwise(starts)
        for line in ("Line 1", "Line 2")
    ]
    write(folder / "cartridges.csv", ["sample", "line", "fuel", "period from", "period to", "flue gas 14C [pMC]"], rows)


def main(folder):
    sys.path.insert(0, str(Path(__file__).parents[1]))
    from synthetic import blends, write_rows

    rows = blends(100_000, seed=1)[0]
    batches = [row | {"date": f"2025-{1 + n % 12:02}-15", "mass [t]": 20} for n, row in enumerate(rows)]
    for count in (1, 1000, 10_000, 100_000):
        write_rows(folder / f"blends{count}.csv", rows[:count])
        write_rows(folder / f"batches{count}.csv", batches[:count])
    for count in (1000, 10_000):
        laboratory_table(folder / f"complete{count}.csv", count, empty=0)
        laboratory_table(folder / f"gaps{count}.csv", count, empty=0.1)
    tickets_and_analyses(folder)
    stack_year(folder)
    write_year(folder / "hours.csv")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
