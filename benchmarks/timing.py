"""How the benchmarks time a run and average over models."""

import math
from statistics import geometric_mean
from time import perf_counter

SHIFT = 0.1  # seconds
QUICK, REPEATS = 0.5, 3  # a quicker run is noisy, so the best of several counts


def shifted_mean(seconds, shift=SHIFT):
    return geometric_mean(value + shift for value in seconds) - shift


def timed(action, *arguments, **settings):
    """What the action returns, and its best time."""
    least = math.inf
    for _ in range(REPEATS):
        started = perf_counter()
        result = action(*arguments, **settings)
        least = min(least, perf_counter() - started)
        if least > QUICK:
            break
    return result, least
