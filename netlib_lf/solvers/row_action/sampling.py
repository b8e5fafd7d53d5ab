"""Drawing β rows without replacement, and choosing the most violated of them."""

from typing import Any, NamedTuple

import numba
import numpy as np

from .compiled import inline, prefetch
from .storage import at, dots

_STEP, _MIX1, _MIX2 = (np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB))


class System(NamedTuple):
    """Ax ≤ b as given. Rows are brought to unit length as they are used, so A is never copied."""

    A: Any
    b: np.ndarray
    scale: np.ndarray  # 1/‖aᵢ‖, or 0 for a row that is not sampled


class Sampler(NamedTuple):
    order: np.ndarray  # the rows that can be sampled; the first β are the current sample
    state: np.ndarray  # the generator's one word
    picks: np.ndarray  # (β,) scratch
    values: np.ndarray  # (β,) scratch


def new_sampler(rows: np.ndarray, beta: int, seed: int) -> Sampler:
    state = np.random.SeedSequence(seed).generate_state(1, np.uint64)
    return Sampler(rows.astype(np.uint32), state, np.empty(beta, np.uint32), np.empty(beta))


@inline
def draw(sampler: Sampler) -> None:
    """A partial Fisher–Yates shuffle driven by SplitMix64, whose outputs can be computed side by side.

    Scaling 32 random bits to a range of m favours some rows by at most m/2³². With β = m nothing is drawn.
    """
    order, picks = sampler.order, sampler.picks
    m, beta = len(order), len(picks)
    if beta < m:
        start = sampler.state[0]
        for p in range(beta):
            z = start + np.uint64(p + 1) * _STEP
            z = (z ^ (z >> np.uint64(30))) * _MIX1
            z = (z ^ (z >> np.uint64(27))) * _MIX2
            picks[p] = np.uint64(p) + ((z >> np.uint64(32)) * np.uint64(m - p) >> np.uint64(32))
        sampler.state[0] = start + np.uint64(beta) * _STEP
        for p in range(beta):
            pick = picks[p]
            order[p], order[pick] = order[pick], order[p]


@numba.njit(parallel=True, nogil=True)
def _dots_in_parallel(A: Any, rows: np.ndarray, x: Any, out: np.ndarray, threads: int) -> None:
    """Shares begin at multiples of four, so each row is summed exactly as one thread would sum it."""
    share = (len(rows) // (4 * threads) + 1) * 4
    for t in numba.prange(threads):
        dots(A, rows[t * share : (t + 1) * share], x, out[t * share : (t + 1) * share])


@inline
def most_violated(system: System, sampler: Sampler, x: Any, Ax: Any, kept: bool, threads: Any) -> tuple:
    """Draw a sample. Return its row with the largest (aᵢᵀx − bᵢ)/‖aᵢ‖, the first in a tie, and that value."""
    draw(sampler)
    values = sampler.values
    rows = sampler.order[: len(values)]
    if kept and len(rows) == len(system.b):  # every row in order: no gathering
        for i in range(len(rows)):
            values[i] = (at(Ax, i) - system.b[i]) * system.scale[i]
    else:
        if kept:
            for p in range(len(rows)):
                values[p] = at(Ax, rows[p])
        elif threads is None:
            if len(system.b) > 20_000:
                for i in rows:
                    prefetch(system.b, i)
                    prefetch(system.scale, i)
            dots(system.A, rows, x, values)
        else:
            _dots_in_parallel(system.A, rows, x, values, threads)
        for p in range(len(rows)):
            values[p] = (values[p] - system.b[rows[p]]) * system.scale[rows[p]]
    best, largest = 0, values[0]
    for p in range(1, len(rows)):
        if values[p] > largest:
            best, largest = p, values[p]
    return rows[best], largest
