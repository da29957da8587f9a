"""One evaluation of the largest packaged plant: mass balance, every unit's burden, totals and allocation."""

import statistics
import timeit

from fossilshare_mrf.api import evaluate, load_plant

CALLS, ROUNDS = 20, 51


def measure() -> float:
    """Seconds: the median of many short rounds, which other work on the machine disturbs little."""
    plant = load_plant("mixed-waste")
    return statistics.median(timeit.repeat(lambda: evaluate(plant), number=CALLS, repeat=ROUNDS)) / CALLS


if __name__ == "__main__":
    print(f"{1000 * measure():.3f} ms")
