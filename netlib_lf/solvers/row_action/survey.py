"""The first pass over a system: which rows can be sampled, their lengths, and how far x₀ is from them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...problems.forms import Problem
from ...problems.lp import Vector
from ..jit import kernels_of
from . import storage
from .sampling import System
from .storage import dot, stored

kernel = kernels_of(__file__, storage.__file__)


class Survey(NamedTuple):
    system: System
    rows: np.ndarray  # those that can be sampled
    hopeless: int  # the first row that no x can satisfy, or −1
    largest_violation: float  # at x₀
    largest_distance: float  # from x₀ to a half-space
    largest_entry: float  # of x₀


@kernel
def _sparse_products(system: System, x0: Vector, norms: Vector, products: Vector) -> None:
    A = system.A
    for i in range(len(norms)):
        total = 0.0
        for p in range(A.indptr[i], A.indptr[i + 1]):
            total += A.data[p] * A.data[p]
        norms[i], products[i] = np.sqrt(total), dot(A, i, x0)


@kernel
def _sum_up(b: Vector, x0: Vector, norms: Vector, products: Vector, scale: Vector, rows: np.ndarray) -> tuple:
    count, hopeless = 0, -1
    violation = distance = entry = 0.0
    for i in range(len(b)):
        if hopeless < 0 and (b[i] == -np.inf or (norms[i] == 0 and b[i] < 0)):
            hopeless = i
        if norms[i] > 0 and b[i] < np.inf:
            scale[i], rows[count] = 1 / norms[i], i
            violation, distance = max(violation, products[i] - b[i]), max(distance, (products[i] - b[i]) * scale[i])
            count += 1
    for value in x0:
        entry = max(entry, abs(value))
    return count, hopeless, violation, distance, entry


def survey(problem: Problem, x0: Vector) -> Survey:
    size = len(problem.b)
    system, rows = (
        System(stored(problem.A), np.array(problem.b, dtype=float), np.zeros(size)),
        np.empty(size, np.uint32),
    )
    if sparse.issparse(problem.A):
        norms, products = np.empty(size), np.empty(size)
        _sparse_products(system, x0, norms, products)
    else:
        norms, products = problem.row_norms, problem.A @ x0
    count, *found = _sum_up(system.b, x0, norms, products, system.scale, rows)
    return Survey(system, rows[:count], *found)
