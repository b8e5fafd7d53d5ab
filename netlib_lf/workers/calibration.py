"""A fixed workload that says how fast this machine is right now. It shares no code with any solver.

Stored baselines are in units of it: changing it needs a new format version.
"""

import random
import zlib
from functools import cache
from time import perf_counter


@cache
def _inputs() -> tuple[list[float], bytes]:
    rng = random.Random(0)
    numbers = [rng.random() for _ in range(6000)]
    return numbers, repr(numbers[:1200]).encode()


def calibrate() -> float:
    """Seconds for a little of each thing that solvers do: branch, chase pointers, and do arithmetic."""
    numbers, text = _inputs()
    best = float("inf")
    for _ in range(2):
        began = perf_counter()
        sorted(numbers)
        zlib.compress(text, 6)
        total = 0.0
        for value in numbers:
            total = total * 0.5 + value * value
        best = min(best, perf_counter() - began)
    return best
