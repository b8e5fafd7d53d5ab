"""Compiled Lanczos steps on a small sparse system, for the two ends of ÂᵀÂ's spectrum."""

import numpy as np

from ..jit import kernels_of
from . import storage
from .compiled import inline
from .mirrored import Folded
from .sampling import System
from .storage import add_row, dot

kernel = kernels_of(__file__, storage.__file__)


@inline
def _start(system: System, mix: np.ndarray, vectors: np.ndarray) -> None:
    q = vectors[0]
    for i in range(len(system.b)):
        add_row(system.A, i, mix[i] * system.scale[i], q)
    inverse = 1 / np.sqrt(dot(vectors, 0, q))
    for j in range(len(q)):
        q[j] *= inverse


@inline
def _step(folded: Folded, vectors: np.ndarray, last_length: float) -> tuple[float, float]:
    """`vectors` hold q, the last q, and room. Returns the next entries on and beside the diagonal."""
    q, previous, z = vectors[0], vectors[1], vectors[2]
    for j in range(len(q)):
        z[j] = folded.diagonal[j] * q[j] - last_length * previous[j]
    for i in range(np.uint32(len(folded.B.indptr) - 1)):
        add_row(folded.B, i, dot(folded.B, i, q), z)
    along = dot(vectors, 0, z)
    for j in range(len(q)):
        z[j] -= along * q[j]
    length = np.sqrt(dot(vectors, 2, z))
    for j in range(len(q)):
        previous[j], q[j] = q[j], z[j] * (1 / length)
    return along, length


@inline
def _nearest_eigenvalue(diagonal: np.ndarray, beside: np.ndarray, outside: float) -> float:
    """Of a tridiagonal matrix, from a point beyond its spectrum, by Laguerre's iteration on the determinant."""
    x, size = outside, len(diagonal)
    for _ in range(100):
        pivot, slope, bend, first, second = 1.0, 0.0, 0.0, 0.0, 0.0  # slope and bend: its derivatives over itself
        for i in range(size):
            carried = beside[i - 1] ** 2 / pivot if i else 0.0
            pivot = diagonal[i] - x - carried
            slope, bend = (carried * slope - 1) / pivot, carried * (bend - 2 * slope**2) / pivot
            first, second = first + slope, second + slope**2 - bend
        change = size / (first + np.copysign(np.sqrt(max((size - 1) * (size * second - first**2), 0.0)), first))
        if not abs(change) > 1e-15 * abs(x):
            break
        x -= change
    return x


@kernel
def extremes(
    system: System,
    folded: Folded,
    mix: np.ndarray,
    vectors: np.ndarray,
    tridiagonal: np.ndarray,
    known_least: float,
    every: int,
    settled: float,
) -> tuple[float, float]:
    """λ_min, unless it is known, and λ_max. NaN if ζ does not settle before `tridiagonal` is full."""
    diagonal, beside, last_zeta, reach = tridiagonal[0], tridiagonal[1], np.inf, 0.0
    _start(system, mix, vectors)
    for step in range(len(diagonal)):
        last_length = beside[step - 1] if step else 0.0
        diagonal[step], beside[step] = _step(folded, vectors, last_length)
        reach = max(reach, last_length + diagonal[step] + beside[step])
        is_exhausted = beside[step] <= 1e-9 * reach
        if is_exhausted or (step + 1) % every == 0:
            least = known_least if known_least else _nearest_eigenvalue(diagonal[: step + 1], beside, 0.0)
            largest = _nearest_eigenvalue(diagonal[: step + 1], beside, 1.001 * reach)
            zeta = np.sqrt(largest / least)
            if is_exhausted or abs(last_zeta - zeta) <= settled * zeta:
                return least, largest
            last_zeta = zeta
    return np.nan, np.nan
