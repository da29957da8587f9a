"""The figures of docs/year.md: `report` and `plan` on synthetic years whose total is known."""

import argparse
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from virtual_years import PLANS, WORLDS, score

COLUMNS = ("bias", "RMSE", "mean ±", "coverage", "a month's ±", "its coverage", "planned RMSE", "planned ±")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plans", nargs="*", help=", ".join(PLANS))
    parser.add_argument("--years", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--world", choices=WORLDS, default="usual")
    given = parser.parse_args()
    print(f"{'all in %':15}", *(f"{title:>12}" for title in COLUMNS))
    for name in given.plans or PLANS:
        figures = score(PLANS[name], given.years, given.seed, WORLDS[given.world])
        print(f"{name:15}", *(f"{figure:12.1f}" for figure in figures), flush=True)
