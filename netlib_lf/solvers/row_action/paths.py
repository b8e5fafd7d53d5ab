"""Whether and when to keep Ax up to date through AAᵀ, instead of computing β dot products a step.

Costs are rough nanoseconds on one core. They depend on sizes alone, never on a clock, so a seed always takes
the same path.
"""

from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..base import Request
from .blocks import map_blocks, spans
from .mirrored import sparse_gram
from .sampling import System
from .storage import stored

DEFAULT_MEMORY_MB = 512
NEVER = 2**63
_TILE = 512


class Plan(NamedTuple):
    step_cost: float  # of a step by dot products
    keep_from: int  # the iteration at which AAᵀ is built
    refresh_every: int  # iterations between recomputations of Ax, against drift
    stored_rows: int  # half of them for a dense system [B; −B]
    entries: int  # AAᵀ has at most so many


def _is_mirrored(A: np.ndarray) -> bool:
    half, odd = divmod(len(A), 2)
    top, bottom = A[:half], A[half:]
    return not odd and all(np.array_equal(top[span], -bottom[span]) for span in spans(half, 32))


def plan(A: Any, sampled: int, beta: int, memory_mb: float) -> Plan:
    m, n = A.shape
    if sparse.issparse(A):
        lengths = np.bincount(A.indices)
        entries = int(lengths @ lengths)
        row_cost, size = 5 + 0.7 * A.nnz / sampled, 16.0 * entries
        kept_cost, build_cost = 0.7 * entries / sampled, 3e5 + 6 * entries
    else:
        m = m // 2 if _is_mirrored(A) else m
        entries = m * m
        row_cost, size = 5 + n * (0.1 if A.nbytes < 2**24 else 0.3), 8.0 * m * m
        kept_cost, build_cost = 0.7 * m, 1e5 + m * m * (n / 40 + 2)
    step_cost, kept_cost = beta * row_cost, kept_cost + 2 * beta
    worth_it = size <= memory_mb * 2**20 and kept_cost < 0.7 * step_cost
    # A solve may end at any moment, so AAᵀ is built only once it would have saved a quarter of its price.
    keep_from = int(build_cost / (step_cost - kept_cost) / 4) + 1 if worth_it else NEVER
    refresh_every = max(4096, int(50 * sampled * row_cost / kept_cost))
    return Plan(step_cost, keep_from, refresh_every, m, entries)


def gram_matrix(A: Any, system: System, plan: Plan, threads: int, request: Request) -> Any:
    """AAᵀ, as the kernels take it."""
    if sparse.issparse(A):
        return sparse_gram(system, A.shape[1], plan.entries)
    gram = np.empty((plan.stored_rows, plan.stored_rows))

    def fill(tile: tuple[slice, ...]) -> None:
        rows, columns = tile
        gram[rows, columns] = block = A[rows] @ A[columns].T
        gram[columns, rows] = block.T

    map_blocks(fill, combinations_with_replacement(spans(plan.stored_rows, _TILE), 2), threads, request)
    return stored(gram)
