"""Where among the factor's values each term of the matrix belongs. It is looked up once, for all factorisations.

A column of B, or a short one of the factor, adds a term for each pair of its entries: the first with itself and with
each later one, then the second, and so on.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...compiling.jit import step
from ..compiled import kernel
from .entries import INDEX, Entries, grouped, lengths_of
from .lanes import LANES, at
from .panels import top_of
from .pattern import Pattern
from .shares import Shares, redirected

COLUMNS_OF_B, PAIRS_OF_B, PAIRS_OF_SHORT = range(3)


class ScatterMap(NamedTuple):
    columns: np.ndarray  # those of B that are in the map, part by part
    starts: np.ndarray  # for each of the three kinds above: by part, and one more
    shares_of_B: Shares
    shares_of_short: Shares
    of_B: np.ndarray
    of_short: np.ndarray
    of_E: np.ndarray  # by entry
    of_diagonal: np.ndarray


class _Pairs(NamedTuple):
    row_starts: np.ndarray
    columns: np.ndarray  # of the entries, row after row
    rows: np.ndarray  # of the entries, column after column
    progress: np.ndarray  # by column: its next entry, how many are left, and its next pair
    scatter: np.ndarray


def _pairs(
    by_rows: Entries, starts: np.ndarray, rows: np.ndarray, lengths: np.ndarray, order: np.ndarray
) -> tuple[_Pairs, np.ndarray]:
    """Of the columns in that order. And where each one's pairs start."""
    pair_starts, progress = np.zeros(len(order) + 1, np.int64), np.empty((len(lengths), 3), INDEX)
    np.cumsum((lengths * (lengths + 1) // 2)[order], out=pair_starts[1:])
    progress[:, 0], progress[:, 1], progress[order, 2] = starts[:-1], lengths, pair_starts[:-1]
    return _Pairs(by_rows.starts, by_rows.indices, rows, progress, np.empty(pair_starts[-1], INDEX)), pair_starts


@step
def _note(pairs: _Pairs, row: int, top: int, position: np.ndarray) -> None:
    """The pairs whose first entry is in `row`."""
    for entry in range(np.uint64(pairs.row_starts[row]), np.uint64(pairs.row_starts[row + 1])):
        progress = at(pairs.progress, 3 * pairs.columns[entry])
        rows, left, scatter = at(pairs.rows, progress[0]), progress[1], at(pairs.scatter, progress[2])
        if left:
            progress[0], progress[1], progress[2] = progress[0] + 1, left - 1, progress[2] + left
            for i in range(left):
                scatter[i] = top + position[rows[i]]


@kernel
def _find(
    pattern: Pattern,
    of_B: _Pairs,
    of_short: _Pairs,
    E: Entries,
    of_E: np.ndarray,
    of_diagonal: np.ndarray,
    position: np.ndarray,
) -> None:
    for node in range(len(pattern.first) - 1):
        begin, height = pattern.row_start[node], pattern.row_start[node + 1] - pattern.row_start[node]
        for i in range(height):
            position[pattern.rows[begin + i]] = i if node < pattern.short else LANES * i
        for j in range(pattern.first[node + 1] - pattern.first[node]):
            column, top = pattern.first[node] + j, pattern.value_start[node] + top_of(j, height)
            of_diagonal[column] = top + position[column]
            _note(of_B, column, top, position)
            _note(of_short, column, top, position)
            for entry in range(E.starts[column], E.starts[column + 1]):
                of_E[entry] = top + position[E.indices[entry]]


def _by_part(pattern: Pattern, B_columns: Entries, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray | list[int]]:
    """A column of B belongs to the part of its first row. Its others are in that part too, or in the top."""
    columns, parts = lengths.nonzero()[0], len(pattern.part_start) // 2
    if parts == 1:
        return columns, [0, len(columns)]
    part_of_row = (np.arange(2 * parts, dtype=np.int8) % parts).repeat(lengths_of(pattern.first[pattern.part_start]))
    owners = part_of_row[B_columns.indices[B_columns.starts[columns]]]
    order = np.argsort(owners, kind="stable")
    return columns[order], np.searchsorted(owners[order], np.arange(parts + 1))


def scatter_map_of(
    pattern: Pattern, B_rows: Entries, B_columns: Entries, lengths: np.ndarray, E: Entries, first_share: int
) -> ScatterMap:
    """`lengths` are those of B's columns, or 0 for one that is left out. E is by columns, below the diagonal."""
    size, starts, parts = len(pattern.supernode), pattern.row_start[: pattern.short + 1], len(pattern.part_start) // 2
    heights, rows, short = lengths_of(starts), pattern.rows[: starts[-1]], np.arange(pattern.short, dtype=INDEX)
    short_by_rows = grouped(rows, short.repeat(heights), np.empty(len(rows)), size)
    columns, column_starts = _by_part(pattern, B_columns, lengths)
    of_B, B_starts = _pairs(B_rows, B_columns.starts, B_columns.indices, lengths, columns)
    of_short, short_starts = _pairs(short_by_rows, starts, rows, heights, short)
    of_E, of_diagonal = np.empty(len(E.values), INDEX), np.empty(size, INDEX)
    _find(pattern, of_B, of_short, E, of_E, of_diagonal, np.empty(size, INDEX))

    by_part = np.array([column_starts, B_starts[column_starts], short_starts[pattern.part_start[: parts + 1]]])
    top, shares = pattern.value_start[pattern.part_start[[parts - 1, parts, -2]]], []
    for pairs, kind in ((of_B, PAIRS_OF_B), (of_short, PAIRS_OF_SHORT)):
        shares.append(redirected([pairs.scatter[a:b] for a, b in pairwise(by_part[kind, :-1])], top, first_share))
        first_share += len(shares[-1].targets)
    return ScatterMap(
        columns.astype(INDEX), by_part, shares[0], shares[1], of_B.scatter, of_short.scatter, of_E, of_diagonal
    )
