"""The validation page's figures on synthetic blends. Run it with `tox -e accuracy`."""

import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from fossilshare import calibrate, compare
from synthetic import SHIFTED_FUELS, blends, score, write_rows

METHODS = ("abm", "hhv", "consensus")
ROUTINE_SAMPLES, REFERENCE_SAMPLES, TRIALS = 300, 12, 20


def scores(path, truth, overrides=None):
    comparison = compare(path, quantities="fossil_carbon_share", overrides=overrides)
    return [score(comparison, truth, method) for method in METHODS]


def coverage(folder):
    for leaner_by in (0, 3):
        rows, truth = blends(ROUTINE_SAMPLES, seed=1, leaner_by=leaner_by)
        found = scores(write_rows(folder / "routine.csv", rows, ["14C"]), truth)
        for method, (bias, rmse, held) in zip(METHODS, found, strict=True):
            print(f"{leaner_by} points leaner, {method}: bias {bias:+.1f}, RMSE {rmse:.1f}, coverage {held:.1%}")


def trial(folder, seed, shift):
    """Scores before and after calibrating."""
    (fitted,) = calibrate(write_rows(folder / "references.csv", blends(REFERENCE_SAMPLES, seed, **shift)[0]))
    rows, truth = blends(ROUTINE_SAMPLES, seed + 100, **shift)
    routine = write_rows(folder / "routine.csv", rows, ["14C"])
    return scores(routine, truth), scores(routine, truth, fitted.inputs)


def calibration(folder):
    for fuel, shift in SHIFTED_FUELS.items():
        trials = np.array([trial(folder, seed, shift) for seed in range(1, TRIALS + 1)])
        for column, method in enumerate(METHODS):
            for step, when in enumerate(("before", "after")):
                bias, rmse, held = trials[:, step, column].T
                print(
                    f"{fuel} fuel, {method} {when}: bias {bias.mean():+.1f} (worst {abs(bias).max():.1f}, "
                    f"{sum(abs(bias) > 2.5)} above 2.5), RMSE {rmse.mean():.1f} (worst {rmse.max():.1f}), "
                    f"coverage {held.mean():.0%} (worst {held.min():.0%})"
                )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        coverage(Path(name))
        calibration(Path(name))
