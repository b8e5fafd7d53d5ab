"""λ_min and ζ = σ_max/σ_min of the sampled rows at unit length. Zero singular values do not count."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...problems.lp import Vector
from ..base import Request
from .blocks import map_blocks, spans
from .kernels import add_normal_product
from .lanczos import extremes
from .sampling import System
from .storage import Csr, empty_csr

_STEPS, _CHECK_EVERY, _SETTLED = 96, 6, 0.005
_CONVERGED = 1e-12
_SMALL = 20_000  # rows, and a tenth of the nonzeros, of a system whose Lanczos steps need no pauses
_MIX = np.random.default_rng(0).standard_normal(_SMALL)


class Spectrum(NamedTuple):
    lam_min: float
    zeta: float
    estimated: bool


def _from_extremes(values: Vector, estimated: bool) -> Spectrum:
    nonzero = values[values > values[-1] * 1e-13]
    return Spectrum(float(nonzero[0]), math.sqrt(nonzero[-1] / nonzero[0]), estimated)


def exact_is_cheap(A: Any) -> bool:
    """Up to 200 a side it takes a few milliseconds. Beyond, its cubic cost soon exceeds the solve's."""
    return min(A.shape) <= 200


def exact(A: Any, scale: Vector) -> Spectrum:
    m, n = A.shape
    if sparse.issparse(A):
        unit = sparse.csr_array((A.data * np.repeat(scale, np.diff(A.indptr)), A.indices, A.indptr), A.shape)
        gram = (unit.T @ unit if n <= m else unit @ unit.T).toarray()
    elif n > m:
        gram = A @ A.T * scale * scale[:, None]
    else:
        gram = np.zeros((n, n))
        for span in spans(m, 4096):
            unit = A[span] * scale[span, None]
            gram += unit.T @ unit
    return _from_extremes(np.linalg.eigvalsh(gram), estimated=False)


def interleaves(A: Any) -> bool:
    """A sparse row reads one vector and adds to another at the same scattered places.

    Once the two outgrow the core's cache, they are stored entry by entry, which halves the misses.
    """
    return sparse.issparse(A) and A.shape[1] > 50_000


def estimate(A: Any, system: System, rows: np.ndarray, threads: int, request: Request) -> Spectrum:
    """Lanczos steps on ÂᵀÂ until both ends settle. Ritz values lie inside, so λ_min errs high and ζ low."""
    n, size = A.shape[1], A.nnz if sparse.issparse(A) else A.size
    blocks = [rows[span] for span in spans(len(rows), len(rows) // (8 if size > 10**6 else 1) + 1)]

    def product(block: np.ndarray) -> Vector:
        x, out = np.zeros((2, n), order="F" if interleaves(A) else "C")
        x[:] = q
        add_normal_product(system, block, x, out)
        return out

    q = (np.random.default_rng(0).standard_normal(len(system.b)) * system.scale) @ A  # outside the null space
    q /= np.linalg.norm(q)
    previous, diagonal, beside = np.zeros(n), [], [0.0]
    found = Spectrum(math.inf, math.inf, True)
    for step in range(1, _STEPS + 1):
        z = sum(map_blocks(product, blocks, threads if len(blocks) > 1 else 1, request), -beside[-1] * previous)
        diagonal.append(q @ z)
        z -= diagonal[-1] * q
        length = math.sqrt(z @ z)
        exhausted = length <= 1e-9 * max(diagonal)
        if exhausted or step % _CHECK_EVERY == 0:
            values, vectors = np.linalg.eigh(np.diag(diagonal) + np.diag(beside[1:], -1))
            # Rounding lets the null space back in, but with next to no weight in the starting vector.
            last, found = found, _from_extremes(values[np.abs(vectors[0]) > 1e-9], estimated=True)
            if exhausted or abs(last.zeta - found.zeta) <= _SETTLED * found.zeta:
                break
        beside.append(length)
        previous, q = q, z / length
    return found


def of_folded(system: System, columns: int, is_exact: bool) -> Spectrum | None:
    """The steps of `estimate`, compiled, for a sparse system that bounds every column and so has no null space.

    For the exact values, λ_min must be known from the diagonal, and the steps go on until λ_max has converged.
    None where any of this fails.
    """
    room = empty_csr(len(system.b), len(system.A.data)), np.zeros((4, columns)), np.zeros((2, _STEPS))
    least, largest = extremes(system, _MIX, *room, is_exact, _CHECK_EVERY, _CONVERGED if is_exact else _SETTLED)
    return Spectrum(least, math.sqrt(largest / least), estimated=not is_exact) if least > 0 else None


def spectrum_of(A: Any, system: System, rows: np.ndarray, threads: int, request: Request) -> Spectrum:
    is_exact = exact_is_cheap(A)
    is_small = isinstance(system.A, Csr) and max(len(system.b), len(system.A.data) / 10) <= _SMALL
    if is_small and (found := of_folded(system, A.shape[1], is_exact)):
        return found
    return exact(A, system.scale) if is_exact else estimate(A, system, rows, threads, request)
