"""One evaluation of the largest packaged plant: mass balance, every unit's burden, totals and allocation."""

import statistics
import time
import timeit

from fossilshare_mrf.api import evaluate, load_plant

CALLS, ROUNDS = 20, 51


def measure() -> float:
    """Seconds of this thread's processor time, so that waiting for a shared core does not count; the median round."""
    plant = load_plant("mixed-waste")
    rounds = timeit.repeat(lambda: evaluate(plant), timer=time.thread_time, number=CALLS, repeat=ROUNDS)
    return statistics.median(rounds) / CALLS


if __name__ == "__main__":
    print(f"{1000 * measure():.3f} ms")
