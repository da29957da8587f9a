"""Trials of the method on the synthetic furnace. `python -m plugins.balance.trials` in tests/ prints their figures."""

import tempfile
from pathlib import Path

import numpy as np

import fossilshare
from fossilshare_balance.period import Period
from plugins.balance import furnace
from plugins.balance.furnace import BIOGENIC, CO2, FOSSIL, O2, Matter

SHARE = "fossil_carbon_share"


def compared(columns, **options):
    """The method's results for columns of readings."""
    with tempfile.TemporaryDirectory() as folder:
        path = furnace.write_log(Path(folder, "plant.csv"), columns, digits=12)
        return fossilshare.compare(path, methods=["balance"], **options)


def values(comparison, quantity=SHARE):
    """Each row's value and standard uncertainty."""
    results = [comparison.result(sample, "balance", quantity) for sample in comparison.samples]
    return np.array([(each.value, each.uncertainty) for each in results], float).T


def stated(matter=(BIOGENIC, FOSSIL)):
    """End members as `overrides`, which all rows share."""
    columns = furnace.end_member_columns(matter)
    return {name.split(" [")[0]: f"{value} {name.split(' [')[1][:-1]}" for name, value in columns.items()}


def as_it_really_is(random, size):
    """End members that differ from the stated ones by the documented typical uncertainties."""
    spreads = ((5, 1, 7, 1, 1, 0.2), (10, 2, 7, 2, 1, 0.4))
    return tuple(
        Matter(
            {name: random.normal(each.elements[name], u, size) for name, u in zip("CHONS", spread, strict=False)},
            random.normal(each.net, spread[-1], size),
        )
        for each, spread in zip((BIOGENIC, FOSSIL), spreads, strict=True)
    )


def unknown_waste(random, size):
    """Random blends of pure compounds, from paper alone to much food, and from polyolefins to much PET."""
    return (
        furnace.blend(furnace.BIOPOLYMERS, random.dirichlet((16, 2.4, 1, 0.6), size).T),
        furnace.blend(furnace.PLASTICS, random.dirichlet((6, 1, 1.8, 0.6, 0.6), size).T),
    )


def single_rows(matter, overrides, *, rows=1000, noise=1.0):
    """Every row is a plant of its own. For each quantity: how often the 95 % interval holds the truth, bias, RMSE."""
    random = np.random.default_rng(1)
    waste = furnace.mixed_waste(random, rows)
    true, truth = furnace.burn(*waste, matter=matter(random, rows), air_ratio=random.uniform(1.4, 2, rows))
    shown = furnace.measured(true, random, rows, plants=rows, noise=noise, calibration=noise)
    comparison = compared(shown, overrides=overrides)
    found = {}
    for quantity, expected in truth.items():
        value, uncertainty = values(comparison, quantity)
        error = value - expected
        found[quantity] = (np.mean(np.abs(error) <= 1.96 * uncertainty), error.mean(), np.sqrt(np.mean(error**2)))
    return found, comparison


def periods(plants, rows=48):
    """For each total: how often its 95 % interval holds the truth, with one calibration error for each plant."""
    random = np.random.default_rng(2)
    hits = {SHARE: [], "fossil_co2": [], "total_co2": []}
    passed = []
    for _ in range(plants):
        true, truth = furnace.burn(*furnace.mixed_waste(random, rows), matter=as_it_really_is(random, 1))
        period = Period(compared(furnace.measured(true, random, rows), overrides=stated()))
        expected = {name: truth[name].sum() for name in ("fossil_co2", "total_co2")}
        expected[SHARE] = 100 * expected["fossil_co2"] / expected["total_co2"]
        passed.append(period.passed)
        for name, found in hits.items():
            low, high = period.totals[name].interval
            found.append(low <= expected[name] <= high)
    return {name: np.mean(found) for name, found in hits.items()}, np.array(passed)


def drifting(analyser, final_error, rows=720):
    """A month in which an analyser's error grows from nothing: the period, and the error of its share."""
    random = np.random.default_rng(3)
    true, truth = furnace.burn(*furnace.mixed_waste(random, rows))
    shown = furnace.measured(true, random, rows, noise=0.5, calibration=0)
    shown[analyser] += np.linspace(0, final_error, rows)
    period = Period(compared(shown, overrides=stated()))
    return period, period.totals[SHARE].value - 100 * truth["fossil_co2"].sum() / truth["total_co2"].sum()


def offset(name, errors):
    """Results for one exact row whose meter is wrong by each error (% vol or relative), and the shares' errors."""
    true, truth = furnace.burn()
    wrong = true[name] + np.array(errors) if name in (O2, CO2) else true[name] * (1 + np.array(errors))
    comparison = compared(true | {name: wrong}, overrides=stated())
    return [comparison.result(each, "balance") for each in comparison.samples], values(comparison)[0] - truth[SHARE]


def main():
    for title, matter, overrides in (
        ("known end members", as_it_really_is, stated()),
        ("unknown waste, generic end members", unknown_waste, {}),
        ("unknown waste, mixed-waste end members", unknown_waste, stated()),
    ):
        found, comparison = single_rows(matter, overrides)
        print(f"{title}: mean uncertainty {values(comparison)[1].mean():.1f}")
        for quantity, figures in found.items():
            print("  {}: coverage {:.1%}, bias {:+.2f}, RMSE {:.2f}".format(quantity, *figures))
    coverage, passed = periods(300)
    print("periods: coverage", *(f"{name} {each:.1%}" for name, each in coverage.items()))
    print(f"periods: median passed {np.median(passed):.0%}, {np.mean(passed >= 0.8):.0%} reach 80 %")
    for name in furnace.ERRORS:
        errors = (-1, -0.5, -0.1, 0.1, 0.5, 1) if name in (O2, CO2) else (-0.05, 0.05)
        for error, result, shift in zip(errors, *offset(name, errors), strict=True):
            print(f"{name} {error:+}: {shift:+.1f} points, {result.notes[0] if result.status != 'ok' else 'passes'}")
    for name in (O2, CO2):
        for error in (-2, -1, -0.5, -0.25, 0, 0.25, 0.5, 1, 2):
            period, shift = drifting(name, error)
            drift = any(each.startswith("drift") for each in period.warnings)
            print(f"{name} drifts to {error:+}: {shift:+.1f} points, {period.passed:.0%} pass, drift warning {drift}")


if __name__ == "__main__":
    main()
