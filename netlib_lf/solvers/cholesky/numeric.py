"""The values of LDLᵀ = B·diag(w)·Bᵀ + E + diag(d), a panel at a time, looking left.

The matrix is quasi-definite: each pivot has the sign of its d, and is no smaller. So no pivoting is needed.
"""

from typing import NamedTuple

import numpy as np

from ..jit import VECTORISED, kernels_of, step
from . import blas
from .blas import multiply
from .entries import Entries
from .pattern import Pattern

kernel = kernels_of(__file__, blas.__file__, fastmath=VECTORISED)

_NONE = -1
_BLOCK = 8  # columns of a panel that are finished by plain loops
_WORTH_BLAS = 400  # multiplications
_WORK_BETWEEN_PAUSES = 200_000_000
_SCATTERED = 10  # how much more a multiplication costs outside BLAS


class Parts(NamedTuple):
    """Of the matrix, in the factor's order. The indices rise in each column of B."""

    B_rows: Entries
    B_columns: Entries
    E_columns: Entries  # below the diagonal
    d: np.ndarray


class Factor(NamedTuple):
    pattern: Pattern
    values: np.ndarray  # the panels of L, whose unit diagonal is not read
    pivots: np.ndarray  # D


class Room(NamedTuple):
    dgemm: int
    position: np.ndarray  # by row: its place in the current panel
    unused: np.ndarray  # by column of B: its first entry that is not above the current column
    next_row: np.ndarray  # by supernode: the first of its rows that has not had its update
    first_waiting: np.ndarray  # by supernode: one of those that must update it, in a list that `next_waiting` links
    next_waiting: np.ndarray
    least: np.ndarray  # by column: the smallest magnitude for its pivot, with its sign
    scaled: np.ndarray  # a block of L·D
    product: np.ndarray


@step
def _assemble(parts: Parts, w: np.ndarray, room: Room, column: int, target: np.ndarray) -> int:
    """Add a column of the matrix, but for d. Returns the number of multiplications."""
    B_rows, B_columns, E, work = parts.B_rows, parts.B_columns, parts.E_columns, 0
    for entry in range(B_rows.starts[column], B_rows.starts[column + 1]):
        inner = B_rows.indices[entry]
        if w[inner] == 0:  # it has no place in the pattern
            continue
        factor = B_rows.values[entry] * w[inner]
        for other in range(np.uint64(room.unused[inner]), np.uint64(B_columns.starts[inner + 1])):
            target[room.position[B_columns.indices[other]]] += factor * B_columns.values[other]
        work += B_columns.starts[inner + 1] - room.unused[inner]
        room.unused[inner] += 1
    for entry in range(E.starts[column], E.starts[column + 1]):
        target[room.position[E.indices[entry]]] += E.values[entry]
    return work


@step
def _scale_block(source: np.ndarray, height: int, pivots: np.ndarray, count: int, scaled: np.ndarray) -> None:
    """The first `count` rows of the columns in `source`, each times its pivot."""
    for k in range(len(pivots)):
        column, target = source[k * height :], scaled[k * count :]
        for i in range(count):
            target[i] = column[i] * pivots[k]


@step
def subtract_multiple(target: np.ndarray, factor: float, source: np.ndarray) -> None:
    for i in range(len(target)):
        target[i] -= factor * source[i]


@step
def _update(factor: Factor, room: Room, source: int, panel: np.ndarray, height: int, end: int) -> None:
    """Subtract an earlier supernode's share from the panel, whose columns are those before `end`."""
    pattern, position = factor.pattern, room.position
    done, pivots = room.next_row[source], factor.pivots[pattern.first[source] : pattern.first[source + 1]]
    rows, values = (
        pattern.rows[pattern.row_start[source] + done : pattern.row_start[source + 1]],
        factor.values[pattern.value_start[source] + done :],
    )
    stride, hit = done + len(rows), 1
    while hit < len(rows) and rows[hit] < end:
        hit += 1
    if len(pivots) > 1 and len(rows) * hit * len(pivots) >= _WORTH_BLAS:
        _scale_block(values, stride, pivots, hit, room.scaled)
        sizes, strides = (len(rows), hit, len(pivots)), (stride, hit, len(rows))
        multiply(room.dgemm, sizes, 1.0, values, room.scaled, 0.0, room.product, strides)
        for j in range(hit):
            target, share = panel[position[rows[j]] * height :], room.product[j * len(rows) :]
            for i in range(np.uint64(j), np.uint64(len(rows))):
                target[position[rows[i]]] -= share[i]
    else:
        for k in range(len(pivots)):
            column = values[k * stride :]
            for j in range(hit):
                target, multiple = panel[position[rows[j]] * height :], column[j] * pivots[k]
                for i in range(np.uint64(j), np.uint64(len(rows))):
                    target[position[rows[i]]] -= multiple * column[i]
    room.next_row[source] += hit


@step
def _finish_panel(panel: np.ndarray, rows: np.ndarray, pivots: np.ndarray, room: Room, growth: float) -> None:
    """`growth` is the share of each update's magnitude by which a later pivot is raised."""
    height = len(rows)
    for begin in range(0, len(pivots), _BLOCK):
        end = min(begin + _BLOCK, len(pivots))
        if begin > 0:
            _scale_block(panel[begin:], height, pivots[:begin], end - begin, room.scaled)
            sizes, strides = (height - begin, end - begin, begin), (height, end - begin, height)
            multiply(room.dgemm, sizes, -1.0, panel[begin:], room.scaled, 1.0, panel[begin * height + begin :], strides)
        for j in range(begin, end):
            column = panel[j * height + j : (j + 1) * height]
            for k in range(begin, j):
                subtract_multiple(column, panel[k * height + j] * pivots[k], panel[k * height + j :])
            least = room.least[rows[j]]
            pivots[j] = least + column[0] if column[0] * least > 0 else least
            inverse = 1 / pivots[j]
            for i in range(len(column)):
                column[i] *= inverse
            if growth:
                for i in range(1, len(column)):
                    later = rows[j + i]
                    room.least[later] += np.copysign(growth * pivots[j] * column[i] ** 2, room.least[later])


@step
def _wait(pattern: Pattern, room: Room, source: int) -> None:
    """Put a supernode in the list of the next one that it updates."""
    entry = pattern.row_start[source] + room.next_row[source]
    if entry < pattern.row_start[source + 1]:
        target = pattern.supernode[pattern.rows[entry]]
        room.next_waiting[source], room.first_waiting[target] = room.first_waiting[target], source


@kernel
def factorise(parts: Parts, w: np.ndarray, factor: Factor, room: Room, begin: int, rounding: float) -> int:
    """Go on from supernode `begin` until it is time for a pause. Returns the first that is not done.

    The diagonal grows by the share `rounding`, so that rounding errors cannot make the matrix singular.
    """
    pattern, work = factor.pattern, 0
    growth = rounding if len(parts.E_columns.values) else 0.0  # without E, the updates are below the diagonal entry
    if begin == 0:
        room.first_waiting[:] = _NONE
        for column in range(len(parts.d)):
            room.least[column] = parts.d[column]
        for inner in range(len(room.unused)):
            room.unused[inner] = parts.B_columns.starts[inner]
    for node in range(begin, len(pattern.first) - 1):
        if work > _WORK_BETWEEN_PAUSES:
            return node
        first, end = pattern.first[node], pattern.first[node + 1]
        rows = pattern.rows[pattern.row_start[node] : pattern.row_start[node + 1]]
        panel, height = factor.values[pattern.value_start[node] : pattern.value_start[node + 1]], len(rows)
        panel[:] = 0.0
        for i in range(height):
            room.position[rows[i]] = i
        for j in range(end - first):
            work += _SCATTERED * _assemble(parts, w, room, first + j, panel[j * height :])
            room.least[first + j] += rounding * panel[j * height + j]
        source = room.first_waiting[node]
        while source != _NONE:
            following = room.next_waiting[source]
            _update(factor, room, source, panel, height, end)
            _wait(pattern, room, source)
            work += len(panel) * (pattern.first[source + 1] - pattern.first[source])
            source = following
        _finish_panel(panel, rows, factor.pivots[first:end], room, growth)
        room.next_row[node] = end - first
        _wait(pattern, room, node)
    return len(pattern.first) - 1
