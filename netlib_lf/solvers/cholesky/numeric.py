"""The values of LDLᵀ = B·diag(w)·Bᵀ + E + diag(d), a panel at a time, looking left.

The matrix is quasi-definite: each pivot has the sign of its d, and is no smaller. So no pivoting is needed.
"""

from typing import Any, NamedTuple

import numpy as np

from ..jit import VECTORISED, kernels_of, step
from . import blas
from .blas import at, multiply
from .entries import Entries
from .pattern import Pattern

kernel = kernels_of(__file__, blas.__file__, fastmath=VECTORISED)

Pointer = Any  # see `at`

_NONE = -1
_BLOCK = 8  # columns of a panel that are finished by plain loops
_WORTH_BLAS = 1500  # multiplications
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
    targets: np.ndarray  # the same, of the rows of one update
    unused: np.ndarray  # by column of B: its first entry that is not above the current column
    next_row: np.ndarray  # by supernode: the first of its rows that has not had its update
    first_waiting: np.ndarray  # by supernode: one of those that must update it, in a list that `next_waiting` links
    next_waiting: np.ndarray
    least: np.ndarray  # by column: the smallest magnitude for its pivot, with its sign
    scaled: np.ndarray  # a block of L·D
    product: np.ndarray


@step
def _assemble(parts: Parts, w: np.ndarray, room: Room, column: int, target: Pointer) -> int:
    """Add a column of the matrix, but for d. Returns the number of multiplications."""
    B_rows, B_columns, E, work = parts.B_rows, parts.B_columns, parts.E_columns, 0
    for entry in range(np.uint64(B_rows.starts[column]), np.uint64(B_rows.starts[column + 1])):
        inner = B_rows.indices[entry]
        if w[inner] == 0:  # it has no place in the pattern
            continue
        factor, begin = B_rows.values[entry] * w[inner], room.unused[inner]
        rows, values, count = (
            at(B_columns.indices, begin),
            at(B_columns.values, begin),
            B_columns.starts[inner + 1] - begin,
        )
        for i in range(count):
            target[room.position[rows[i]]] += factor * values[i]
        room.unused[inner], work = begin + 1, work + count
    for entry in range(np.uint64(E.starts[column]), np.uint64(E.starts[column + 1])):
        target[room.position[E.indices[entry]]] += E.values[entry]
    return work


@step
def subtract_columns(
    target: Pointer, count: int, columns: Pointer, stride: int, multiples: Pointer, width: int
) -> None:
    """target −= columns · multiples. Four columns at a time spare most of the loads and stores."""
    for k in range(0, width - 3, 4):
        a, b, c, d = (
            at(columns, k * stride),
            at(columns, (k + 1) * stride),
            at(columns, (k + 2) * stride),
            at(columns, (k + 3) * stride),
        )
        of_a, of_b, of_c, of_d = multiples[k], multiples[k + 1], multiples[k + 2], multiples[k + 3]
        for i in range(count):
            target[i] -= of_a * a[i] + of_b * b[i] + of_c * c[i] + of_d * d[i]
    for k in range(width - width % 4, width):
        a, of_a = at(columns, k * stride), multiples[k]
        for i in range(count):
            target[i] -= of_a * a[i]


@step
def _scale_block(source: Pointer, stride: int, pivots: Pointer, width: int, count: int, scaled: Pointer) -> None:
    """The first `count` rows of the columns in `source`, each times its pivot."""
    for k in range(width):
        column, target, pivot = at(source, k * stride), at(scaled, k * count), pivots[k]
        for i in range(count):
            target[i] = column[i] * pivot


@step
def _update(factor: Factor, room: Room, source: int, panel: Pointer, height: int, end: int) -> int:
    """Subtract an earlier supernode's share from the panel, whose columns are those before `end`. Returns the work."""
    pattern, done = factor.pattern, room.next_row[source]
    width, stride = (
        pattern.first[source + 1] - pattern.first[source],
        pattern.row_start[source + 1] - pattern.row_start[source],
    )
    rows, values = (
        at(pattern.rows, pattern.row_start[source] + done),
        at(factor.values, pattern.value_start[source] + done),
    )
    pivots, targets = at(factor.pivots, pattern.first[source]), at(room.targets, 0)
    scaled, product, count, hit = at(room.scaled, 0), at(room.product, 0), stride - done, 0
    for i in range(count):
        targets[i] = room.position[rows[i]]
        hit += rows[i] < end
    room.next_row[source] = done + hit
    if width < 3:
        other, last = at(values, (width - 1) * stride), pivots[1] if width == 2 else 0.0
        for j in range(hit):
            target, multiple, of_other = at(panel, targets[j] * height), values[j] * pivots[0], other[j] * last
            for i in range(j, count):
                target[targets[i]] -= multiple * values[i] + of_other * other[i]
    elif count * hit * width < _WORTH_BLAS or hit == 1:
        for j in range(hit):
            for k in range(width):
                scaled[k] = values[k * stride + j] * pivots[k]
            for i in range(j, count):
                product[i] = 0.0
            subtract_columns(at(product, j), count - j, at(values, j), stride, scaled, width)
            target = at(panel, targets[j] * height)
            for i in range(j, count):
                target[targets[i]] += product[i]
    else:
        _scale_block(values, stride, pivots, width, hit, scaled)
        if targets[count - 1] - targets[0] == count - 1:
            corner = at(panel, targets[0] * (height + 1))
            multiply(room.dgemm, (count, hit, width), -1.0, values, scaled, 1.0, corner, (stride, hit, height))
        else:
            multiply(room.dgemm, (count, hit, width), 1.0, values, scaled, 0.0, product, (stride, hit, count))
            for j in range(hit):
                target, share = at(panel, targets[j] * height), at(product, j * count)
                for i in range(j, count):
                    target[targets[i]] -= share[i]
    return count * hit * (width + _SCATTERED)


@step
def _finish_panel(
    panel: Pointer, rows: Pointer, height: int, pivots: Pointer, width: int, room: Room, growth: float
) -> None:
    """`growth` is the share of each update's magnitude by which a later pivot is raised."""
    scaled, grown = at(room.scaled, 0), at(room.product, 0)
    for i in range(height if growth else 0):
        grown[i] = 0.0
    for j in range(width):
        column, count, begin = at(panel, j * height + j), height - j, j - j % _BLOCK
        if j == begin > 0:  # as in halving the panel again and again: the last `span` columns update as many more
            span = j & -j
            earlier, later = at(column, -span * height), min(span, width - j)
            _scale_block(earlier, height, at(pivots, j - span), span, later, scaled)
            multiply(room.dgemm, (count, later, span), -1.0, earlier, scaled, 1.0, column, (height, later, height))
        for k in range(begin, j):
            scaled[k - begin] = panel[k * height + j] * pivots[k]
        subtract_columns(column, count, at(panel, begin * height + j), height, scaled, j - begin)
        least = room.least[rows[j]]
        if growth:
            least += np.copysign(growth * grown[j], least)
        pivots[j] = least + column[0] if column[0] * least > 0 else least
        inverse, size = 1 / pivots[j], abs(pivots[j])
        for i in range(count):
            column[i] *= inverse
        for i in range(count if growth else 0):
            grown[j + i] += size * column[i] ** 2
    for i in range(width, height if growth else 0):
        room.least[rows[i]] += np.copysign(growth * grown[i], room.least[rows[i]])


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
        rows, height = at(pattern.rows, pattern.row_start[node]), pattern.row_start[node + 1] - pattern.row_start[node]
        panel = at(factor.values, pattern.value_start[node])
        for i in range(height * (end - first)):
            panel[i] = 0.0
        for i in range(height):
            room.position[rows[i]] = i
        for j in range(end - first):
            work += _SCATTERED * _assemble(parts, w, room, first + j, at(panel, j * height))
            room.least[first + j] += rounding * panel[j * height + j]
        source = room.first_waiting[node]
        while source != _NONE:
            following = room.next_waiting[source]
            work += _update(factor, room, source, panel, height, end)
            _wait(pattern, room, source)
            source = following
        _finish_panel(panel, rows, height, at(factor.pivots, first), end - first, room, growth)
        room.next_row[node] = end - first
        _wait(pattern, room, node)
    return len(pattern.first) - 1
