"""Where the factor's entries are.

Its short columns come first, and each is a supernode of its own. The others form panels: neighbours that share their
rows. A panel is stored as strips of four columns, each strip row after row. Blank columns fill up its first strip.

A large tree is cut into parts: blocks of whole subtrees, which threads can work on side by side, and the top above
them. Both the short columns and the panels go part by part. A small tree is all top.
"""

from typing import NamedTuple

import numpy as np

from ...compiling.jit import step
from ..compiled import kernel
from .entries import INDEX
from .lanes import LANES

_NONE = -1
_SHORT = 16  # entries, of a column and of each below it in the tree
_TOGETHER = 2048  # short columns are sorted only among so many neighbours, which share the cache
WIDEST = 32
CUT_FROM, _BLOCKS = 1_500_000, 12  # the weight of the tree; and the most that a block has is that share of it
_COLUMN_WEIGHT = 8  # beside 1 for each of its entries
_ALIKE = 0.9  # a column begins another strip of its parent's panel only if it would fill this share of the rows


class Pattern(NamedTuple):
    short: int  # how many columns are
    first: np.ndarray  # by supernode, and one more: its first column
    row_start: np.ndarray  # likewise: where its rows begin in `rows`
    value_start: np.ndarray  # likewise: where its values begin
    rows: np.ndarray  # in rising order, beginning with its own columns
    supernode: np.ndarray  # by column
    part_start: np.ndarray  # the first short column of each part, then the first panel of each, and one more


@step
def runs_of(pattern: Pattern, part: int) -> tuple[int, int, int, int]:
    """Where its short columns begin and end, and where its panels do."""
    starts, parts = pattern.part_start, len(pattern.part_start) // 2
    return starts[part], starts[part + 1], starts[parts + part], starts[parts + part + 1]


class _Tree(NamedTuple):
    """The elimination tree, with no blank columns."""

    order: np.ndarray  # by column: its node
    place: np.ndarray  # by node: its column
    parent: np.ndarray
    counts: np.ndarray  # of its entries
    run: np.ndarray  # its place in `part_start`


class _Groups(NamedTuple):
    """How the tree's columns form supernodes."""

    widths: np.ndarray  # by the first column of each
    padded: np.ndarray  # by column: its number when the blank ones count too
    above: np.ndarray  # by supernode: the parent of its last column


TreeWorkspace = tuple[np.ndarray, np.ndarray, np.ndarray]  # to work in, with an entry for each column


@step
def _find_parents(starts: np.ndarray, neighbours: np.ndarray, tree: _Tree, parent: np.ndarray, top: np.ndarray) -> None:
    """By Liu's algorithm."""
    for column in range(len(tree.order)):
        parent[column] = top[column] = _NONE
        for entry in range(starts[tree.order[column]], starts[tree.order[column] + 1]):
            below = tree.place[neighbours[entry]]
            while below != _NONE and below < column:
                above, top[below] = top[below], column
                if above == _NONE:
                    parent[below] = column
                below = above


@step
def _postorder(starts: np.ndarray, neighbours: np.ndarray, tree: _Tree, workspace: TreeWorkspace) -> None:
    """Renumber so that each subtree is contiguous. That keeps the fill."""
    order, place, parent = tree.order, tree.place, tree.parent
    old_parent, span, free = workspace
    for column in range(len(order)):
        place[order[column]], span[column] = column, 1
    _find_parents(starts, neighbours, tree, old_parent, free)
    for column in range(len(order)):
        if old_parent[column] != _NONE:
            span[old_parent[column]] += span[column]
    free_for_roots = len(order) - 1
    for column in range(len(order) - 1, -1, -1):
        above = old_parent[column]
        if above == _NONE:
            new, free_for_roots = free_for_roots, free_for_roots - span[column]
            parent[new] = _NONE
        else:
            new, free[above] = free[above], free[above] - span[column]
            parent[new] = place[order[above]]
        place[order[column]], free[column] = new, new - 1
    for node in range(len(order)):
        order[place[node]] = node


@step
def _count_rows(starts: np.ndarray, neighbours: np.ndarray, tree: _Tree, visited: np.ndarray) -> None:
    """A row's entries are a subtree."""
    for row in range(len(tree.order)):
        tree.counts[row], visited[row] = 1, row
        for entry in range(starts[tree.order[row]], starts[tree.order[row] + 1]):
            column = tree.place[neighbours[entry]]
            while column < row and visited[column] != row:
                tree.counts[column] += 1
                visited[column], column = row, tree.parent[column]


@step
def _cut(tree: _Tree, weights: np.ndarray, cut_from: int) -> int:
    """Note each column's part as its run. Returns the number of parts."""
    total = 0
    for column in range(len(weights)):
        weights[column] = tree.counts[column] + _COLUMN_WEIGHT
        total += weights[column]
    for column in range(len(weights)):
        if tree.parent[column] != _NONE:
            weights[tree.parent[column]] += weights[column]
    most = taken = total // _BLOCKS if total >= cut_from else 0
    blocks = 0
    for column in range(len(weights) - 1, -1, -1):
        parent = tree.parent[column]
        if weights[column] <= most and (parent == _NONE or weights[parent] > most):
            if taken + weights[column] > most:
                blocks, taken = blocks + 1, 0
            taken += weights[column]
        tree.run[column] = blocks - 1
    for column in range(len(weights)):
        if weights[column] > most:
            tree.run[column] = blocks
    return blocks + 1


@kernel
def _rank(
    starts: np.ndarray, neighbours: np.ndarray, tree: _Tree, keys: np.ndarray, workspace: TreeWorkspace, cut_from: int
) -> tuple[int, int]:
    """Fill in the tree, and the `keys` by which the short columns come first. Returns their number, and the parts'.

    They go by level and then by length, so that the processor can overlap their loops and predict where those end.
    """
    _postorder(starts, neighbours, tree, workspace)
    _count_rows(starts, neighbours, tree, workspace[0])
    parts = _cut(tree, workspace[0], cut_from)
    levels, short, size = workspace[0], 0, len(tree.order)
    for column in range(size):
        levels[column] = 0
    for column in range(size):
        level, parent = levels[column], tree.parent[column]
        if level < size and tree.counts[column] <= _SHORT:
            batch = short // _TOGETHER
            keys[column], short = (batch * size + level) * (_SHORT + 1) + tree.counts[column], short + 1
        else:
            keys[column], level, tree.run[column] = 0, size, tree.run[column] + parts
        keys[column] += tree.run[column] << 56
        if parent != _NONE:
            levels[parent] = max(levels[parent], level + 1)
    return short, parts


@step
def _mark_panels(tree: _Tree, short: int, widths: np.ndarray) -> None:
    """From the root down, each panel takes in the columns below it. Its width is noted at its first column."""
    last = len(tree.order) - 1
    while last >= 0:
        first = last
        while first > short and first <= tree.parent[first - 1] <= last and tree.run[first - 1] == tree.run[last]:
            width = last - first + 1
            is_alike = tree.counts[first - 1] >= _ALIKE * (tree.counts[last] + width)
            if width % LANES == 0 and not (is_alike and width < WIDEST):
                break
            first -= 1
        widths[first], last = last - first + 1, first - 1


@kernel
def _group(tree: _Tree, groups: _Groups, pattern: Pattern) -> int:
    """Fill in the groups, and where each begins in the pattern. Returns their number."""
    _mark_panels(tree, pattern.short, groups.widths)
    found = begin = 0
    while begin < len(tree.order):
        end = begin + groups.widths[begin]
        width = 1 if found < pattern.short else -((begin - end) // LANES) * LANES
        height = width - 1 + tree.counts[end - 1]
        pattern.first[found + 1] = pattern.first[found] + width
        pattern.row_start[found + 1] = pattern.row_start[found] + height
        pattern.value_start[found + 1] = pattern.value_start[found] + height * width
        for column in range(begin, end):
            groups.padded[column] = pattern.first[found + 1] + column - end
        groups.above[found] = tree.parent[end - 1]
        pattern.part_start[tree.run[begin] + 1] = found + 1
        found, begin = found + 1, end
        if found == pattern.short:  # so that no row of a strip lies across two lines of the cache
            pattern.value_start[found] += -pattern.value_start[found] % LANES
    for run in range(len(pattern.part_start) - 1):
        pattern.part_start[run + 1] = max(pattern.part_start[run + 1], pattern.part_start[run])
    return found


@kernel
def _list_rows(
    starts: np.ndarray, neighbours: np.ndarray, tree: _Tree, groups: _Groups, pattern: Pattern, workspace: TreeWorkspace
) -> None:
    """The tree's `place` must count the blank columns too."""
    ends, visited = workspace[0], workspace[1]
    for node in range(len(pattern.first) - 1):
        ends[node], visited[node] = pattern.row_start[node], _NONE
        for column in range(pattern.first[node], pattern.first[node + 1]):
            pattern.rows[ends[node]], pattern.supernode[column] = column, node
            ends[node] += 1
    for column in range(len(tree.order)):
        row = groups.padded[column]
        visited[pattern.supernode[row]] = row
        for entry in range(starts[tree.order[column]], starts[tree.order[column] + 1]):
            below = pattern.supernode[min(tree.place[neighbours[entry]], row)]
            while visited[below] != row:
                pattern.rows[ends[below]], visited[below] = row, row
                ends[below] += 1
                below = pattern.supernode[groups.padded[groups.above[below]]]


def _reorder(tree: _Tree, columns: np.ndarray) -> None:
    renumbered = np.full(len(columns) + 1, _NONE)
    renumbered[columns] = np.arange(len(columns))
    tree.order[:], tree.counts[:], tree.run[:] = tree.order[columns], tree.counts[columns], tree.run[columns]
    tree.parent[:] = renumbered[tree.parent[columns]]


def analyse(starts: np.ndarray, neighbours: np.ndarray, order: np.ndarray) -> tuple[Pattern, np.ndarray]:
    """The pattern for a symmetric graph and an elimination order, and the column that each node has in it."""
    size, none = len(order), np.empty(0, INDEX)
    tree, groups = _Tree(*np.empty((5, size), np.int64)), _Groups(*np.empty((3, size), np.int64))
    keys, workspace = np.empty(size, np.int64), tuple(np.empty((3, size), np.int64))
    tree.order[:] = order
    short, parts = _rank(starts, neighbours, tree, keys, workspace, CUT_FROM)
    _reorder(tree, np.argsort(keys, kind="stable"))
    offsets = np.zeros((3, size + 1), np.int64)
    part_start = np.zeros(2 * parts + 1, np.int64)
    found = _group(tree, groups, Pattern(short, offsets[0], offsets[1], offsets[2], none, none, part_start))
    first, row_start, value_start = offsets[:, : found + 1].copy()
    rows = np.zeros(row_start[-1] + 1, INDEX)  # an update reads one beyond
    pattern = Pattern(short, first, row_start, value_start, rows, np.empty(first[-1], INDEX), part_start)
    tree.place[tree.order] = groups.padded
    _list_rows(starts, neighbours, tree, groups, pattern, workspace)
    return pattern, tree.place.astype(INDEX)
