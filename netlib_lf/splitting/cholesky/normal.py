"""The normal equations A·Wₓ·Aᵀ + Wᵣ of a matrix, ready to be factorised for any weights.

A long column would fill them. It is kept as an unknown of its own instead, which makes the matrix
[A₁W₁A₁ᵀ + Wᵣ, A₂; A₂ᵀ, −W₂⁻¹]. Its nodes are the rows of A, and then the kept columns.
"""

import numpy as np

from ..team import Team
from .choice import Analysis, Pause
from .entries import INDEX, Entries, allocated, grouped, part_of, transposed
from .lanes import LANES
from .numeric import Factor, Summands, Workspace, begin_part, factorise
from .pattern import WIDEST, Pattern
from .scatter import scatter_map_of
from .schedule import updates_of, waves_of
from .shares import Shares, redirected

_ZERO, _NO_INDEX = np.zeros(1, np.int64), np.empty(0, INDEX)
_NO_PATTERN = Pattern(0, _ZERO, _ZERO, _ZERO, _NO_INDEX, _NO_INDEX, np.zeros(3, np.int64))
_NOTHING = allocated(0, 0)
_READ_AHEAD = 3 * LANES  # an update takes four rows of a strip at a time, whether or not it has so many left
_FEW_PAIRS = 24  # entries of a column of A. A scatter map for a longer one would take much memory, and save little.


def _aligned(size: int) -> np.ndarray:
    workspace = np.empty(size + LANES)
    offset = -workspace.ctypes.data // workspace.itemsize % LANES
    return workspace[offset : offset + size]


def _own_rows(pattern: Pattern) -> tuple[np.ndarray, Shares]:
    parts, starts = len(pattern.part_start) // 2, pattern.row_start[pattern.part_start]
    rows = pattern.rows.copy() if parts > 1 else pattern.rows
    blocks = [rows[starts[run] : starts[run + 1]] for part in range(parts - 1) for run in (part, parts + part)]
    return rows, redirected(blocks, pattern.first[pattern.part_start[[parts - 1, parts, -2]]], len(pattern.supernode))


class NormalEquations:
    """`by_rows` and `by_columns` hold A with each row moved to its `place`, as do the vectors that are solved for.

    Those have `size` entries, as some places are blank, and then zeros up to `room`.
    With no `analysis`, the factor is empty.
    """

    def __init__(self, by_rows: Entries, columns: int, analysis: Analysis | None) -> None:
        self.rows = len(by_rows.starts) - 1
        if analysis is None:
            self.pattern, self.kept, self.place = _NO_PATTERN, np.empty(0, np.int64), np.arange(self.rows, dtype=INDEX)
            self.size, self.by_rows, self.factor_cost, self.solve_cost = self.rows, by_rows, 0.0, 0.0
        else:
            self.pattern, self.kept, self.place = analysis.pattern, analysis.kept, analysis.place
            self.size, self.factor_cost, self.solve_cost = (
                len(self.pattern.supernode),
                analysis.factor_cost,
                analysis.solve_cost,
            )
            self.by_rows = grouped(self.place[by_rows.lines], by_rows.indices, by_rows.values, self.size)
        self.by_columns = transposed(self.by_rows, columns)
        own_rows, row_shares = _own_rows(self.pattern)
        self.room, self.blocks = self.size + len(row_shares.targets), len(self.pattern.part_start) // 2 - 1
        fill = entries = int(self.pattern.value_start[-1]) + _READ_AHEAD
        if analysis is not None:
            self.terms = self._terms(analysis.lengths, fill)
            self.waves, self.workspaces = waves_of(self.pattern, self.terms.updates), dict[int, Workspace]()
            entries = self.terms.scatter.shares_of_short.first + len(self.terms.scatter.shares_of_short.targets)
        self.factor = Factor(self.pattern, _aligned(entries), np.empty(self.size), own_rows, row_shares)
        self.factor.values[fill - _READ_AHEAD :] = 0.0

    def _terms(self, lengths: np.ndarray, fill: int) -> Summands:
        is_long, E = lengths > _FEW_PAIRS, self._couplings()
        long_by_rows = part_of(self.by_rows, np.arange(self.size), is_long) if is_long.any() else _NOTHING
        scatter = scatter_map_of(self.pattern, self.by_rows, self.by_columns, lengths * ~is_long, E, fill)
        d, margins = np.ones(self.size), np.zeros(self.room)
        return Summands(self.by_columns, long_by_rows, E, d, margins, scatter, updates_of(self.pattern))

    def _couplings(self) -> Entries:
        """A₂, in the lower triangle."""
        if len(self.kept) == 0:
            return allocated(self.size, 0)
        matrix, place_of = self.by_columns, np.full(len(self.by_columns.starts), -1, np.int32)
        place_of[self.kept] = self.place[self.rows :]
        chosen = place_of[matrix.lines] >= 0
        one, other = place_of[matrix.lines[chosen]].astype(INDEX), matrix.indices[chosen]
        return grouped(np.minimum(one, other), np.maximum(one, other), matrix.values[chosen], self.size)

    def factorise(
        self, column_weights: np.ndarray, row_weights: np.ndarray, regularisation: float, pause: Pause, team: Team
    ) -> None:
        terms, factor, starts = self.terms, self.factor, self.pattern.part_start.tolist()
        terms.d[self.place[: self.rows]] = row_weights
        if len(self.kept):
            terms.d[self.place[self.rows :]] = -1 / column_weights[self.kept]

        def update(begin: int, end: int, sources: tuple[int, int], member: int = 0) -> None:
            if member not in self.workspaces:
                self.workspaces[member] = Workspace(np.empty(self.size, INDEX), _aligned(2 * LANES * WIDEST))
            given = terms, column_weights, factor, self.workspaces[member]
            while (begin := factorise(*given, (begin, end), sources, regularisation)) < end:
                pause()

        def of_a_block(part: int, member: int) -> None:
            pause()
            begin_part(terms, column_weights, factor, part, regularisation)
            update(starts[self.blocks + part + 1], starts[self.blocks + part + 2], (0, self.size), member)

        def ahead_of_its_wave(panel: tuple[int, int], member: int) -> None:
            update(panel[0], panel[0] + 1, (0, panel[1]), member)

        if self.blocks:
            team.share(of_a_block, range(self.blocks))
        begin_part(terms, column_weights, factor, self.blocks, regularisation)
        for begin, end, is_shared in self.waves:
            if is_shared:
                pause()
                team.share(ahead_of_its_wave, [(panel, begin) for panel in range(begin, end)])
            update(begin, end, (begin if is_shared else 0, end))
