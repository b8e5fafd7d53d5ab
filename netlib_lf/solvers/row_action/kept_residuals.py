"""Whether and when to keep Ax up to date through AAᵀ, instead of computing β dot products a step.

Costs are rough nanoseconds on one core. They depend on sizes alone, never on a clock, so a seed always takes
the same path.
"""

from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from ..base import Request
from .blocks import map_blocks, spans
from .sampling import System
from .sparse_gram import sparse_gram
from .storage import Csr, stored
from .survey import Survey

DEFAULT_MEMORY_MB = 512
NEVER = 2**63
_TILE = 512
_CACHED = 10**6  # products, up to which a sparse AAᵀ stays near the core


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


class _Costs(NamedTuple):
    row: float  # of one dot product
    kept_step: float
    wait: float  # what AAᵀ must have been able to save before it is built, since a solve may end at any moment
    size: float  # of AAᵀ, in bytes


def _sparse_costs(nonzeros_per_row: float, entries: int, sampled: int, beta: int) -> _Costs:
    """AAᵀ waits for its whole price. Rows of uneven length cost more in mispredicted branches than in arithmetic."""
    to_read, to_build = (0.8, 1.5) if entries <= _CACHED else (2.5, 6.0)
    kept_step = 60 + 3.5 * beta + to_read * entries / sampled
    return _Costs(12 + 2 * nonzeros_per_row, kept_step, 5e4 + to_build * entries, 16.0 * entries)


def _dense_costs(A: np.ndarray, m: int, beta: int) -> _Costs:
    """AAᵀ waits for a quarter of its price."""
    n = A.shape[1]
    price = 1e5 + m * m * (n / 40 + 2)
    return _Costs(5 + n * (0.1 if A.nbytes < 2**24 else 0.3), 0.7 * m + 2 * beta, price / 4, 8.0 * m * m)


def plan(found: Survey, beta: int, memory_mb: float) -> Plan:
    A, m, sampled = found.system.A, len(found.system.b), len(found.rows)
    if isinstance(A, Csr):
        entries = found.products
        costs = _sparse_costs(len(A.data) / sampled, entries, sampled, beta)
    else:
        m = m // 2 if _is_mirrored(A) else m
        entries, costs = m * m, _dense_costs(A, m, beta)
    step_cost = beta * costs.row
    worth_it = costs.size <= memory_mb * 2**20 and costs.kept_step < 0.7 * step_cost
    keep_from = int(costs.wait / (step_cost - costs.kept_step)) + 1 if worth_it else NEVER
    refresh_every = max(4096, int(50 * sampled * costs.row / costs.kept_step))
    return Plan(step_cost, keep_from, refresh_every, m, entries)


def gram_matrix(A: Any, system: System, plan: Plan, threads: int, request: Request) -> Any:
    """AAᵀ, as the kernels take it."""
    if isinstance(system.A, Csr):
        return sparse_gram(system, A.shape[1], plan.entries)
    gram = np.empty((plan.stored_rows, plan.stored_rows))

    def fill(tile: tuple[slice, ...]) -> None:
        rows, columns = tile
        gram[rows, columns] = block = A[rows] @ A[columns].T
        gram[columns, rows] = block.T

    map_blocks(fill, combinations_with_replacement(spans(plan.stored_rows, _TILE), 2), threads, request)
    return stored(gram)
