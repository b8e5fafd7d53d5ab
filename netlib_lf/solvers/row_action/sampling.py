"""Drawing β rows without replacement, and choosing the most violated of them."""

from typing import Any, NamedTuple

import numba
import numpy as np

from .compiled import inline, prefetch
from .seeding import first_state
from .storage import at, dots

_STEP, _MIX1, _MIX2 = (np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB))


class System(NamedTuple):
    """Ax ≤ b as given. Rows are brought to unit length as they are used, so A is never copied."""

    A: Any
    b: np.ndarray
    scale: np.ndarray  # 1/‖aᵢ‖, or 0 for a row that is not sampled
    mirrored: int = 0  # m, if A is a sparse [B; −B; I; −I; cᵀ] and B has m rows


@inline
def original(system: System, i: int) -> tuple[Any, float]:
    """The row whose mirror image row i is, and −1. For any other row, itself and 1."""
    is_image = system.mirrored <= i < 2 * system.mirrored
    return np.uint32(i - is_image * system.mirrored), 1.0 - 2 * is_image


class Sampler(NamedTuple):
    order: np.ndarray  # the rows that can be sampled; the first β are the current sample
    state: np.ndarray  # the generator's one word
    picks: np.ndarray  # (β,): where in `order` each place of the next sample takes its row from
    values: np.ndarray  # (β,) scratch


def new_sampler(rows: np.ndarray, beta: int, seed: int) -> Sampler:
    return Sampler(rows.astype(np.uint32), first_state(seed), np.arange(beta, dtype=np.uint32), np.empty(beta))


@inline
def _pick(sampler: Sampler) -> None:
    """The swaps of a partial Fisher–Yates shuffle, by SplitMix64, whose outputs can be computed side by side.

    Scaling 32 random bits to a range of m favours some rows by at most m/2³². With β = m nothing is drawn.
    """
    picks = sampler.picks
    m, beta = len(sampler.order), len(picks)
    if beta < m:
        state = sampler.state[0]
        for p in range(beta):
            state += _STEP
            z = (state ^ (state >> np.uint64(30))) * _MIX1
            z = (z ^ (z >> np.uint64(27))) * _MIX2
            remaining = np.uint64(np.uint32(m - p))  # known to fit 32 bits, it takes one vector product and not three
            picks[p] = np.uint64(p) + ((z >> np.uint64(32)) * remaining >> np.uint64(32))
        sampler.state[0] = state


@inline
def _take(sampler: Sampler, p: int) -> int:
    """Swap the sample's p-th row into its place, and return it."""
    order, pick = sampler.order, sampler.picks[p]
    row = order[pick]
    order[pick], order[p] = order[p], row
    return row


@inline
def draw(sampler: Sampler) -> None:
    _pick(sampler)
    if len(sampler.picks) < len(sampler.order):
        for p in range(len(sampler.picks)):
            _take(sampler, p)


@numba.njit(parallel=True, nogil=True)
def _dots_in_parallel(A: Any, rows: np.ndarray, x: Any, out: np.ndarray, threads: int) -> None:
    """Shares begin at multiples of four, so each row is summed exactly as one thread would sum it."""
    share = (len(rows) // (4 * threads) + 1) * 4
    for t in numba.prange(threads):
        dots(A, rows[t * share : (t + 1) * share], x, out[t * share : (t + 1) * share])


@inline
def _most_violated_of_kept(system: System, sampler: Sampler, Ax: Any) -> tuple:
    """With no dot products to wait for, one pass that draws, reads and compares is the fastest."""
    _pick(sampler)
    best = _take(sampler, 0)
    largest = (at(Ax, best) - system.b[best]) * system.scale[best]
    for p in range(1, len(sampler.picks)):
        i = _take(sampler, p)
        distance = (at(Ax, i) - system.b[i]) * system.scale[i]
        if distance > largest:
            best, largest = i, distance
    return best, largest


@inline
def most_violated(system: System, sampler: Sampler, x: Any, Ax: Any, kept: bool, threads: Any) -> tuple:
    """Draw a sample. Return its row with the largest (aᵢᵀx − bᵢ)/‖aᵢ‖, the first in a tie, and that value."""
    values = sampler.values
    if kept and len(values) < len(system.b):
        return _most_violated_of_kept(system, sampler, Ax)
    draw(sampler)
    rows = sampler.order[: len(values)]
    if kept:  # every row in order: no gathering
        for i in range(len(rows)):
            values[i] = (at(Ax, i) - system.b[i]) * system.scale[i]
    else:
        if threads is None:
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
