"""The values of LDLᵀ = B·diag(w)·Bᵀ + E + diag(d).

The short columns go first, and each updates all that follow. Then each panel in turn takes its updates from the panels
before it. The matrix is quasi-definite: each pivot has the sign of its d, and is no smaller. So no pivoting is needed.
"""

from typing import NamedTuple

import numpy as np

from ...compiling.jit import repeated, step
from ..compiled import vectorised_kernel
from .entries import Entries
from .lanes import LANES, Pointer, at
from .panels import Panel, finish, pivot_of, top_of, update
from .pattern import Pattern, runs_of
from .scatter import COLUMNS_OF_B, PAIRS_OF_B, PAIRS_OF_SHORT, ScatterMap
from .shares import Shares, merge

_WORK_BETWEEN_PAUSES = 200_000_000
_SCATTERED = 10  # how much more a multiplication costs outside a strip


class Summands(NamedTuple):
    """Of the matrix, in the factor's order. The indices rise in each column of B."""

    B_columns: Entries
    long_by_rows: Entries  # the columns of B that have too many pairs for the scatter map
    E: Entries
    d: np.ndarray
    margins: np.ndarray  # by column: how much larger than d its pivot must be
    scatter: ScatterMap
    updates: Entries  # by panel: each that updates it, and as the value the first row with which it does


class Factor(NamedTuple):
    pattern: Pattern
    values: np.ndarray  # of L. What is on or above its diagonal is not read.
    pivots: np.ndarray  # D
    own_rows: np.ndarray  # the pattern's rows, or where a block adds to one of the top, its share
    row_shares: Shares


class Workspace(NamedTuple):
    """Each thread has its own."""

    position: np.ndarray  # by row: where it is in a strip of the current panel
    blocks: np.ndarray  # two for each strip of a panel


@step
def _assemble(terms: Summands, w: np.ndarray, factor: Factor, part: int) -> None:
    """All but d and the long columns."""
    pattern, values, runs = factor.pattern, at(factor.values, 0), runs_of(factor.pattern, part)
    for begin, end in (runs[:2], runs[2:]):
        for entry in range(pattern.value_start[begin], pattern.value_start[end]):
            values[entry] = 0.0
        for entry in range(terms.E.starts[pattern.first[begin]], terms.E.starts[pattern.first[end]]):
            values[terms.scatter.of_E[entry]] += terms.E.values[entry]
    starts, scatter = terms.B_columns.starts, at(terms.scatter.of_B, terms.scatter.starts[PAIRS_OF_B, part])
    for k in range(terms.scatter.starts[COLUMNS_OF_B, part], terms.scatter.starts[COLUMNS_OF_B, part + 1]):
        column = terms.scatter.columns[k]
        entries, length = at(terms.B_columns.values, starts[column]), starts[column + 1] - starts[column]
        for i in range(length):
            multiple = w[column] * entries[i]
            for other in range(length - i):
                values[scatter[other]] += multiple * entries[i + other]
            scatter = at(scatter, length - i)


@step
def _add_long_columns(
    terms: Summands, w: np.ndarray, position: Pointer, column: int, target: Pointer
) -> tuple[int, float]:
    """Their terms in one column of the matrix. Returns the number of multiplications, and their sum on the diagonal."""
    by_rows, by_columns, work, diagonal = terms.long_by_rows, terms.B_columns, 0, 0.0
    rows, values = at(by_columns.indices, 0), at(by_columns.values, 0)
    for entry in range(np.uint64(by_rows.starts[column]), np.uint64(by_rows.starts[column + 1])):
        inner = by_rows.indices[entry]
        multiple, other = by_rows.values[entry] * w[inner], by_columns.starts[inner + 1] - 1
        while rows[other] > column:
            target[position[rows[other]]] += multiple * values[other]
            other -= 1
        work, diagonal = work + by_columns.starts[inner + 1] - other, diagonal + multiple * values[other]
    target[position[column]] += diagonal
    return work, diagonal


@step
def _growth(terms: Summands, regularisation: float) -> float:
    """The share of each update's magnitude by which a later pivot is raised. Without E, none exceeds the diagonal."""
    return regularisation if len(terms.E.values) else 0.0


@step
def _eliminate_short(terms: Summands, factor: Factor, part: int, growth: float) -> None:
    pattern, values, margins = factor.pattern, at(factor.values, 0), at(terms.margins, 0)
    scatter = at(terms.scatter.of_short, terms.scatter.starts[PAIRS_OF_SHORT, part])
    for column in range(np.uint64(pattern.part_start[part]), np.uint64(pattern.part_start[part + 1])):
        begin = pattern.row_start[column]
        height = pattern.row_start[column + np.uint64(1)] - begin
        entries, rows, scatter = at(values, begin), at(factor.own_rows, begin), at(scatter, height)
        pivot = factor.pivots[column] = pivot_of(entries[0], terms.d[column], margins[column])
        for i in range(1, height):
            multiple = entries[i] / pivot
            for k in range(height - i):
                values[scatter[k]] -= multiple * entries[i + k]
            if growth:
                margins[rows[i]] += abs(growth * multiple * entries[i])
            entries[i], scatter = multiple, at(scatter, height - i)


@step
def panel_of(factor: Factor, node: int) -> Panel:
    pattern = factor.pattern
    first, begin = pattern.first[node], pattern.row_start[node]
    width, height = pattern.first[node + 1] - first, pattern.row_start[node + 1] - begin
    rows, values = at(pattern.rows, begin), at(factor.values, pattern.value_start[node])
    return Panel(first, width, height, rows, at(factor.own_rows, begin), values, at(factor.pivots, first))


@repeated
@vectorised_kernel
def begin_part(terms: Summands, w: np.ndarray, factor: Factor, part: int, regularisation: float) -> None:
    """All that comes before its panels. The top must wait for the blocks.

    The diagonal grows by the share `regularisation`, so that rounding errors cannot make the matrix singular.
    """
    pattern, runs = factor.pattern, runs_of(factor.pattern, part)
    is_top = part == len(pattern.part_start) // 2 - 1
    _assemble(terms, w, factor, part)
    if is_top:
        merge(terms.scatter.shares_of_B, factor.values)
    for begin, end in (runs[:2], runs[2:]):
        for column in range(np.uint64(pattern.first[begin]), np.uint64(pattern.first[end])):
            terms.margins[column] = regularisation * factor.values[terms.scatter.of_diagonal[column]]
    if is_top:
        merge(terms.scatter.shares_of_short, factor.values)
        merge(factor.row_shares, terms.margins)
    _eliminate_short(terms, factor, part, _growth(terms, regularisation))


@repeated
@vectorised_kernel
def factorise(
    terms: Summands,
    w: np.ndarray,
    factor: Factor,
    workspace: Workspace,
    panels: tuple[int, int],
    sources: tuple[int, int],
    regularisation: float,
) -> int:
    """Update a range of panels by a range of sources, until it is time for a pause. Returns the first that is not done.

    A panel is finished if it is itself among the sources.
    """
    position, updates, work = at(workspace.position, 0), terms.updates, 0
    for node in range(panels[0], panels[1]):
        if work > _WORK_BETWEEN_PAUSES:
            return node
        panel = panel_of(factor, node)
        for i in range(panel.height):
            position[panel.rows[i]] = LANES * i
        for j in range(panel.width if len(terms.long_by_rows.values) and sources[0] == 0 else 0):
            target = at(panel.values, top_of(j, panel.height))
            products, diagonal = _add_long_columns(terms, w, position, panel.first + j, target)
            terms.margins[panel.first + j] += regularisation * diagonal
            work += _SCATTERED * products
        for k in range(updates.starts[node + 1] - updates.starts[node]):
            # Every other panel takes them backwards, beginning with those that are still in the cache.
            entry = updates.starts[node] + k if node % 2 else updates.starts[node + 1] - 1 - k
            if sources[0] <= updates.indices[entry] < sources[1]:
                source, done = panel_of(factor, np.int64(updates.indices[entry])), np.int64(updates.values[entry])
                beyond = update(panel, position, source, done, at(workspace.blocks, 0))
                work += (source.height - done) * (beyond - done + LANES) * source.width
        if node < sources[1]:
            finish(panel, position, at(terms.d, 0), at(terms.margins, 0), _growth(terms, regularisation))
    return panels[1]
