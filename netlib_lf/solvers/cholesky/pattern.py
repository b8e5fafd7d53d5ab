"""Where the factor's entries are. Neighbouring columns with the same rows form a supernode: one dense panel."""

from typing import NamedTuple

import numpy as np

from ..jit import kernels_of, step

kernel = kernels_of(__file__)

WIDEST = 128
_NONE = -1


class Pattern(NamedTuple):
    first: np.ndarray  # by supernode, and one more: its first column
    row_start: np.ndarray  # likewise: where its rows begin in `rows`
    value_start: np.ndarray  # likewise: where its panel begins, stored column after column
    rows: np.ndarray  # in rising order, beginning with its own columns
    supernode: np.ndarray  # by column


@step
def _find_parents(
    starts: np.ndarray,
    neighbours: np.ndarray,
    order: np.ndarray,
    place: np.ndarray,
    parent: np.ndarray,
    top: np.ndarray,
) -> None:
    """The elimination tree, by Liu's algorithm."""
    for column in range(len(order)):
        parent[column] = top[column] = _NONE
        for node in neighbours[starts[order[column]] : starts[order[column] + 1]]:
            below = place[node]
            while below != _NONE and below < column:
                above, top[below] = top[below], column
                if above == _NONE:
                    parent[below] = column
                below = above


@kernel
def _postorder(
    starts: np.ndarray,
    neighbours: np.ndarray,
    order: np.ndarray,
    place: np.ndarray,
    parent: np.ndarray,
    room: np.ndarray,
) -> None:
    """Renumber so that each subtree is contiguous. That keeps the fill, and fills in `place` and `parent`."""
    size, span, free, old_parent = len(order), room[0], room[1], room[2]
    for column in range(size):
        place[order[column]] = column
    _find_parents(starts, neighbours, order, place, old_parent, span)
    span[:] = 1
    for column in range(size):
        if old_parent[column] != _NONE:
            span[old_parent[column]] += span[column]
    free_for_roots = size - 1
    for column in range(size - 1, -1, -1):
        above = old_parent[column]
        if above == _NONE:
            new, free_for_roots = free_for_roots, free_for_roots - span[column]
            parent[new] = _NONE
        else:
            new, free[above] = free[above], free[above] - span[column]
            parent[new] = place[order[above]]
        place[order[column]], free[column] = new, new - 1
    for node in range(size):
        order[place[node]] = node


@kernel
def _count_rows(
    starts: np.ndarray,
    neighbours: np.ndarray,
    order: np.ndarray,
    place: np.ndarray,
    parent: np.ndarray,
    room: np.ndarray,
) -> None:
    """Leaves in room[0] how many entries each column has. A row's entries are a subtree of the elimination tree."""
    counts, visited = room[0], room[1]
    for row in range(len(order)):
        counts[row], visited[row] = 1, row
        for node in neighbours[starts[order[row]] : starts[order[row] + 1]]:
            column = place[node]
            while column < row and visited[column] != row:
                counts[column] += 1
                visited[column], column = row, parent[column]


@kernel
def _group(parent: np.ndarray, counts: np.ndarray, pattern: Pattern) -> int:
    """A column joins the panel of its child, if that adds few zeros. Returns the number of supernodes."""
    found = entries = 0
    for column in range(len(parent)):
        pattern.supernode[column] = found
        entries += counts[column]
        width = column + 1 - pattern.first[found]
        if parent[column] == column + 1 and width < WIDEST:
            padded = (width + 1) * counts[column + 1] + width * (width + 1) // 2
            if entries + counts[column + 1] >= 0.9 * padded:
                continue
        height = width - 1 + counts[column]
        pattern.first[found + 1] = column + 1
        pattern.row_start[found + 1] = pattern.row_start[found] + height
        pattern.value_start[found + 1] = pattern.value_start[found] + height * width
        found, entries = found + 1, 0
    return found


@kernel
def _list_rows(
    starts: np.ndarray,
    neighbours: np.ndarray,
    order: np.ndarray,
    place: np.ndarray,
    parent: np.ndarray,
    room: np.ndarray,
    pattern: Pattern,
) -> None:
    ends, visited = room[0], room[1]
    for row in range(len(order)):
        own = pattern.supernode[row]
        if row == pattern.first[own]:
            ends[own] = pattern.row_start[own]
        pattern.rows[ends[own]], visited[own] = row, row
        ends[own] += 1
        for node in neighbours[starts[order[row]] : starts[order[row] + 1]]:
            below = pattern.supernode[min(place[node], row)]
            while visited[below] != row:
                pattern.rows[ends[below]], visited[below] = row, row
                ends[below] += 1
                below = pattern.supernode[parent[pattern.first[below + 1] - 1]]


def analyse(starts: np.ndarray, neighbours: np.ndarray, order: np.ndarray) -> tuple[Pattern, np.ndarray]:
    """The pattern for a symmetric graph and an elimination order, and the column that each node has in it."""
    size = len(order)
    place, parent, supernode = np.empty((3, size), np.int64)
    tree = starts, neighbours, order.copy(), place, parent, np.empty((3, size), np.int64)
    _postorder(*tree)
    _count_rows(*tree)
    offsets = np.zeros((3, size + 1), np.int64)
    found = _group(parent, tree[-1][0], Pattern(offsets[0], offsets[1], offsets[2], np.empty(0, np.uint32), supernode))
    first, row_start, value_start = (offset[: found + 1] for offset in offsets)
    pattern = Pattern(first, row_start, value_start, np.empty(row_start[-1], np.uint32), supernode)
    _list_rows(*tree, pattern)
    return pattern, place
