"""The normal equations A·Wₓ·Aᵀ + Wᵣ of a matrix, ready to be factorised for any weights.

A long column would fill them. It is kept as an unknown of its own instead, which makes the matrix
[A₁W₁A₁ᵀ + Wᵣ, A₂; A₂ᵀ, −W₂⁻¹]. Its nodes are the rows of A, and then the kept columns.
"""

import numpy as np

from .blas import DGEMM
from .choice import Pause, System
from .entries import INDEX, Entries, grouped, lengths_of, transposed
from .numeric import Factor, Parts, Room, factorise
from .pattern import WIDEST, Pattern

_ZERO = np.zeros(1, np.int64)
_NO_PATTERN = Pattern(_ZERO, _ZERO, _ZERO, np.empty(0, INDEX), np.empty(0, np.int64))


class NormalEquations:
    """`by_rows` and `by_columns` hold A with each row moved to its `place`, as do the vectors that are solved for.

    Where the factor would be too large, `has_pattern` is false, and only those three are of use.
    """

    def __init__(self, by_rows: Entries, columns: int, system: System | None) -> None:
        self.rows = len(by_rows.starts) - 1
        self.has_pattern = system is not None
        if system is None:
            self.pattern, self.kept, self.place = _NO_PATTERN, np.empty(0, np.int64), np.arange(self.rows, dtype=INDEX)
            self.by_rows, self.by_columns, self.factor_cost, self.solve_cost = (
                by_rows,
                transposed(by_rows, columns),
                0.0,
                0.0,
            )
        else:
            self.pattern, self.kept, self.place = system.pattern, system.kept, system.place
            self.factor_cost, self.solve_cost = system.factor_cost, system.solve_cost
            self.by_rows = grouped(self.place[by_rows.lines], by_rows.indices, by_rows.values, len(self.place))
            self.by_columns = transposed(self.by_rows, columns)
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
            targets=np.empty(nodes, INDEX),
            unused=np.empty(len(self.by_columns.starts) - 1, np.int64),
            next_row=next_row,
            first_waiting=first_waiting,
            next_waiting=next_waiting,
            least=np.empty(nodes),
            scaled=np.empty(WIDEST**2),
            product=np.empty(WIDEST * lengths_of(self.pattern.row_start).max(initial=0)),
        )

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
