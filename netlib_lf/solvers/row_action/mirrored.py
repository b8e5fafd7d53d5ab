"""Compiled set-up for sparse systems. In a feasibility form, the rows −A repeat A's, which saves most of the work."""

from typing import NamedTuple

import numpy as np

from ..jit import kernels_of
from . import storage
from .compiled import inline
from .sampling import System
from .storage import Csr

kernel = kernels_of(__file__, storage.__file__)


def _empty(rows: int, entries: int) -> Csr:
    return Csr(np.zeros(rows + 1, np.uint64), np.empty(entries, np.uint32), np.empty(entries))


@inline
def _mirrored_rows(system: System, columns: int) -> int:
    """m, if the system has the shape of [A; −A; I; −I; cᵀ] and its first 2m rows are such. Otherwise 0."""
    A, count = system.A, (len(system.b) - 1) // 2 - columns
    if count <= 0:
        return 0
    half = A.indptr[count]
    for i in range(count):
        if A.indptr[count + i + 1] != A.indptr[i + 1] + half or system.scale[count + i] != system.scale[i]:
            return 0
    for p in range(half):
        if A.indices[half + p] != A.indices[p] or A.data[half + p] != -A.data[p]:
            return 0
    return count


class Folded(NamedTuple):
    """ÂᵀÂ = diag(diagonal) + BᵀB, for the sampled rows Â at unit length."""

    diagonal: np.ndarray  # from the rows with one entry
    B: Csr
    least: float = 0.0  # of the diagonal
    is_least_exact: bool = False  # it is λ_min if more columns share it than B has rows


@kernel
def _fold(system: System, folded: Folded) -> tuple[int, float, int]:
    """Returns how many rows B has, the least of the diagonal, and how many columns have that."""
    A, B, mirrored = system.A, folded.B, _mirrored_rows(system, len(folded.diagonal))
    rows = end = 0
    for i in range(len(system.b)):
        if system.scale[i] == 0 or mirrored <= i < 2 * mirrored:
            continue
        copies, first, last = 2.0 if i < mirrored else 1.0, A.indptr[i], A.indptr[i + 1]
        if last - first == 1:
            folded.diagonal[A.indices[first]] += copies
            continue
        factor = np.sqrt(copies) * system.scale[i]
        for p in range(first, last):
            B.indices[end], B.data[end] = A.indices[p], factor * A.data[p]
            end += 1
        rows += 1
        B.indptr[rows] = end
    least, sharing = np.inf, 0
    for value in folded.diagonal:
        if value < least:
            least, sharing = value, 0
        sharing += value == least
    return rows, least, sharing


def fold(system: System, columns: int) -> Folded:
    diagonal, B = np.zeros(columns), _empty(len(system.b), len(system.A.data))
    rows, least, sharing = _fold(system, Folded(diagonal, B))
    return Folded(diagonal, Csr(B.indptr[: rows + 1], B.indices, B.data), least, sharing > rows)


@inline
def _transpose(system: System, mirrored: int, columns: Csr) -> None:
    """Of the sampled rows, without the mirror images."""
    A, ends = system.A, columns.indptr
    for i in range(len(system.b)):
        if system.scale[i] != 0 and not mirrored <= i < 2 * mirrored:
            for p in range(A.indptr[i], A.indptr[i + 1]):
                ends[A.indices[p] + 1] += np.uint64(1)
    total = np.uint64(0)
    for j in range(1, len(ends)):
        ends[j], total = total, total + ends[j]
    for i in range(len(system.b)):
        if system.scale[i] != 0 and not mirrored <= i < 2 * mirrored:
            for p in range(A.indptr[i], A.indptr[i + 1]):
                place = ends[A.indices[p] + 1]
                columns.indices[place], columns.data[place] = i, A.data[p]
                ends[A.indices[p] + 1] += np.uint64(1)


@kernel
def _multiply(system: System, columns: Csr, gram: Csr, sums: np.ndarray, seen: np.ndarray) -> None:
    A, mirrored, end = system.A, _mirrored_rows(system, len(columns.indptr) - 1), np.uint64(0)
    one = np.uint64(1)
    _transpose(system, mirrored, columns)
    for i in range(len(system.b)):
        if mirrored <= i < 2 * mirrored:
            for p in range(gram.indptr[i - mirrored], gram.indptr[i - mirrored + 1]):
                gram.indices[end], gram.data[end] = gram.indices[p], -gram.data[p]
                end += one
        elif system.scale[i] != 0:
            for p in range(A.indptr[i], A.indptr[i + 1]):
                j, value = A.indices[p], A.data[p]
                for other in range(columns.indptr[j], columns.indptr[j + 1]):
                    k = columns.indices[other]
                    sums[k] += value * columns.data[other]
                    gram.indices[end] = k
                    end += np.uint64(seen[k] != i)
                    seen[k] = i
            for p in range(gram.indptr[i], end):
                k = gram.indices[p]
                gram.data[p], gram.indices[end], gram.data[end] = sums[k], k + mirrored, -sums[k]
                sums[k] = 0.0
                end += np.uint64(k < mirrored)
        gram.indptr[i + 1] = end


def sparse_gram(system: System, columns: int, most_entries: int) -> Csr:
    """AAᵀ on the sampled rows."""
    rows = len(system.b)
    gram = _empty(rows, min(most_entries, rows**2) + 1)
    _multiply(system, _empty(columns, len(system.A.data)), gram, np.zeros(rows), np.full(rows, -1, np.int32))
    return gram
