"""The normal equations A·Wₓ·Aᵀ + Wᵣ of a matrix, ready to be factorised for any weights.

A long column would fill them. It is kept as an unknown of its own instead, which makes the matrix
[A₁W₁A₁ᵀ + Wᵣ, A₂; A₂ᵀ, −W₂⁻¹]. Its nodes are the rows of A, and then the kept columns.
"""

from collections.abc import Callable

import numpy as np

from ..jit import kernels_of
from .blas import DGEMM
from .entries import INDEX, Entries, grouped
from .numeric import Factor, Parts, Room, factorise
from .ordering import elimination_order
from .pattern import WIDEST, Pattern, analyse

kernel = kernels_of(__file__)

Pause = Callable[[], None]  # called often in long work, which it may end by raising

MOST_FILL = 1e8  # entries of the factor
_WORK_BETWEEN_PAUSES = 20_000_000
_ZERO = np.zeros(1, np.int64)
_NO_PATTERN = Pattern(_ZERO, _ZERO, _ZERO, np.empty(0, INDEX), np.empty(0, np.int64))


def long_columns(by_rows: Entries, by_columns: Entries) -> np.ndarray:
    """A mask of the few that are far longer than the rest; in a tall matrix, of nearly all."""
    lengths = np.diff(by_columns.starts)
    is_long = (lengths >= 40) & (lengths * len(lengths) > 4 * len(by_columns.values))
    if is_long.any():
        longest = np.sort(lengths[is_long])[::-1]
        worth_keeping = longest[np.arange(len(longest)) < longest / 2]
        is_long = lengths >= worth_keeping[-1]
    short, row_lengths = lengths[~is_long], np.diff(by_rows.starts)
    if short @ short > 4 * (row_lengths @ row_lengths):
        return lengths > 3
    return is_long


@kernel
def _link(
    by_rows: Entries,
    by_columns: Entries,
    node_of: np.ndarray,
    seen: np.ndarray,
    starts: np.ndarray,
    neighbours: np.ndarray,
    begin: int,
) -> int:
    """List the neighbours of the rows from `begin`, until it is time for a pause. `node_of` is 0 for a short column."""
    rows, end, work = len(seen), starts[begin], 0
    for row in range(begin, rows):
        if work > _WORK_BETWEEN_PAUSES:
            return row
        seen[row], unseen = row, rows - 1
        for column in by_rows.indices[by_rows.starts[row] : by_rows.starts[row + 1]]:
            if node_of[column]:
                neighbours[end] = node_of[column]
                end += 1
            elif unseen:
                others = by_columns.indices[by_columns.starts[column] : by_columns.starts[column + 1]]
                work += len(others)
                for other in others:
                    is_new = seen[other] != row
                    neighbours[end], seen[other] = other, row
                    end, unseen = end + is_new, unseen - is_new
        starts[row + 1] = end
    return rows


def _graph(
    by_rows: Entries, by_columns: Entries, kept: np.ndarray, pause: Pause
) -> tuple[np.ndarray, np.ndarray] | None:
    """Where each node's neighbours start, and those. None if there may be too many."""
    rows, lengths = len(by_rows.starts) - 1, np.diff(by_columns.starts)
    kept_lengths, node_of = lengths[kept], np.zeros(len(lengths), INDEX)
    lengths[kept], node_of[kept] = 0, rows + np.arange(len(kept))
    most = min(int(lengths @ lengths), rows**2) + 2 * int(kept_lengths.sum())
    if most > 2 * MOST_FILL:
        return None
    starts, neighbours = np.zeros(rows + len(kept) + 1, np.int64), np.empty(most + 1, INDEX)
    seen, done = np.full(rows, -1), 0
    while done < rows:
        pause()
        done = _link(by_rows, by_columns, node_of, seen, starts, neighbours, done)
    if len(kept):
        starts[rows + 1 :] = starts[rows] + np.cumsum(kept_lengths)
        neighbours[starts[rows] : starts[-1]] = by_columns.indices[node_of[by_columns.lines] > 0]
    return starts, neighbours[: starts[-1]]


class NormalEquations:
    """`by_rows` and `by_columns` hold A with each row moved to its `place`, as do the vectors that are solved for.

    Where the factor would be too large, `has_pattern` is false, and only those three are of use.
    """

    def __init__(self, by_rows: Entries, columns: int, pause: Pause) -> None:
        self.rows = len(by_rows.starts) - 1
        by_columns = grouped(by_rows.indices, by_rows.lines, by_rows.values, columns)
        kept = np.flatnonzero(long_columns(by_rows, by_columns))
        graph = _graph(by_rows, by_columns, kept, pause)
        order = None if graph is None else elimination_order(*graph, MOST_FILL, pause)
        self.has_pattern = order is not None
        if graph is None or order is None:
            self.pattern, self.kept, self.place = _NO_PATTERN, kept[:0], np.arange(self.rows, dtype=INDEX)
            self.by_rows, self.by_columns = by_rows, by_columns
        else:
            self.pattern, place = analyse(*graph, order)
            del graph, by_columns
            self.kept, self.place = kept, place.astype(INDEX)
            self.by_rows = grouped(self.place[by_rows.lines], by_rows.indices, by_rows.values, len(place))
            self.by_columns = grouped(self.by_rows.indices, self.by_rows.lines, self.by_rows.values, columns)
        self.parts = Parts(self.by_rows, self.by_columns, self._couplings(), np.zeros(len(self.place)))
        self.factor = Factor(self.pattern, np.empty(self.pattern.value_start[-1]), np.empty(len(self.place)))
        self.room = self._room()

    def _couplings(self) -> Entries:
        """A₂, in the lower triangle."""
        if len(self.kept) == 0:
            none = np.empty(0, INDEX)
            return Entries(np.zeros(len(self.place) + 1, np.int64), none, none, np.empty(0))
        matrix, place_of = self.by_columns, np.full(len(self.by_columns.starts), -1)
        place_of[self.kept] = self.place[self.rows :]
        chosen = place_of[matrix.lines] >= 0
        one, other = place_of[matrix.lines[chosen]].astype(INDEX), matrix.indices[chosen]
        return grouped(np.minimum(one, other), np.maximum(one, other), matrix.values[chosen], len(self.place))

    def _room(self) -> Room:
        nodes, supernodes = len(self.place), len(self.pattern.first) - 1
        next_row, first_waiting, next_waiting = np.empty((3, supernodes), np.int64)
        return Room(
            dgemm=DGEMM,
            position=np.empty(nodes, INDEX),
            unused=np.empty(len(self.by_columns.starts) - 1, np.int64),
            next_row=next_row,
            first_waiting=first_waiting,
            next_waiting=next_waiting,
            least=np.empty(nodes),
            scaled=np.empty(WIDEST**2),
            product=np.empty(WIDEST * np.diff(self.pattern.row_start).max(initial=0)),
        )

    def costs(self) -> tuple[float, float]:
        """Of a factorisation and of a solve, very roughly in nanoseconds. No clock is read, so runs repeat exactly."""
        heights, lengths = np.diff(self.pattern.row_start), np.diff(self.by_columns.starts)
        lengths[self.kept] = 0
        fill, nodes = len(self.factor.values), len(self.place)
        dense_work = float(np.diff(self.pattern.value_start) @ heights)
        return dense_work / 40 + 0.4 * float(lengths @ lengths) + 4 * fill + 60 * nodes, 0.35 * fill + 12 * nodes

    def factorise(self, column_weights: np.ndarray, row_weights: np.ndarray, rounding: float, pause: Pause) -> None:
        self.parts.d[self.place[: self.rows]] = row_weights
        if len(self.kept):
            self.parts.d[self.place[self.rows :]] = -1 / column_weights[self.kept]
            column_weights = column_weights.copy()
            column_weights[self.kept] = 0.0
        done = 0
        while done < len(self.pattern.first) - 1:
            pause()
            done = factorise(self.parts, column_weights, self.factor, self.room, done, rounding)
