"""A basis of the system M·v = b, which is factorised anew whenever its exchanges have come to cost more than that."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from ..splitting.arrays import Vector
from . import elimination, inverse
from .elimination import FULL, PAUSED, Columns, clear, eliminate, new_elimination, offer
from .pushes import Tolerances, Variables, correct, push
from .queue import NONE

_FILL, _SPARE = 8, 4_000_000  # the factor may have so many times the matrix's entries, and so many more
_FIRST, _SECOND, _LAST = range(3)  # the stages of the elimination: slacks, short columns and long ones
_LONG = 100  # entries of a column, at the least
_INDEPENDENT, _NOT_SINGULAR = 1e-3, 1e-10  # the least pivot when choosing a basis, and when factorising one
_PATIENCE = 3  # a unit of work costs so many times more in the elimination than in a solve
# The work that HiGHS's crossover would need, at the least. Ours gives up if it has needed more.
_GRACE, _SET_UP, _DENSE = 10, 0.005, 0.2  # for each entry; times the square of the LP's rows; for each row, in a push


class TooDense(Exception):
    """The factor or the pushes are not sparse enough for this crossover."""


class FactorisedBasis:
    """Of [A, −I]·v = 0, or with a `cost` of its dual, [I, Aᵀ]·z = c. A is CSR."""

    def __init__(self, A: Any, pause: Callable[[float], None], insists: bool, cost: Vector | None = None) -> None:
        (rows, columns), self.pause, self.is_dual = A.shape, pause, cost is not None
        if cost is None:
            M, b = sparse.hstack([A.tocsc(), -sparse.eye_array(rows, format="csc")]), np.zeros(rows)
        else:
            M, b = sparse.hstack([sparse.eye_array(columns, format="csc"), A.T]), cost
        self.M, self.b, self.rows, self.first_slack = M, b, rows, 0 if self.is_dual else columns
        self.matrix = Columns(M.indptr.astype(np.int64), M.indices.astype(np.int32, copy=False), M.data)
        self.stages = np.where(np.diff(M.indptr) > max(_LONG, math.sqrt(len(b))), np.int8(_LAST), np.int8(_SECOND))
        self.stages[self.first_slack :][: len(b)] = _FIRST
        self.elimination = new_elimination(len(b), M.shape[1], _FILL * M.nnz + _SPARE)
        self.inverse = inverse.new_inverse(self.elimination)
        self.budget = math.inf if insists else _GRACE * (M.nnz + 1000) + _SET_UP * rows**2

    @property
    def pivots(self) -> int:
        return int(self.inverse.counts[inverse.ALL_EXCHANGES])

    def _spend(self, work: float, pushes: int = 0) -> None:
        self.budget += _DENSE * self.rows * pushes - work
        if self.budget < 0:
            raise TooDense
        self.pause(work)

    def _to_the_end(self, kernel: Callable[..., int], *arguments: Any) -> None:
        counts, outcome = self.elimination.counts, PAUSED
        while outcome == PAUSED:
            before = counts[elimination.WORK]
            if (outcome := kernel(self.elimination, *arguments)) == FULL:
                raise TooDense
            self._spend(counts[elimination.WORK] - before)

    def _take(self, columns: np.ndarray, least: float) -> None:
        if len(columns):
            self._to_the_end(offer, self.matrix, columns)
            self._to_the_end(eliminate, least)

    def factorise(self, is_wanted: np.ndarray, least: float = _NOT_SINGULAR) -> np.ndarray:
        """As many of those columns as are independent, and slacks for the other rows. Returns which are basic."""
        clear(self.elimination)
        for stage in (_FIRST, _SECOND, _LAST):
            self._take((is_wanted & (self.stages == stage)).nonzero()[0], least)
        self._take(self.first_slack + (self.elimination.pivot_of_row == NONE).nonzero()[0], least)
        inverse.connect(self.elimination, self.inverse)
        is_basic = np.zeros(len(is_wanted), bool)
        is_basic[self.elimination.column_of_pivot] = True
        return is_basic

    def _push_for_a_while(self, variables: Variables, tolerances: Tolerances) -> bool:
        """True once none is left. Long columns go last, as they make each later solve dense."""
        values, lower, upper, is_basic, _ = variables
        loose = (~is_basic & (values != lower) & (values != upper)).nonzero()[0]
        goals = np.where(values[loose] - lower[loose] <= upper[loose] - values[loose], lower[loose], upper[loose])
        goals[np.isinf(goals)] = 0.0
        # In the dual, short moves first are seldom stopped. In the primal, neighbours in turn stay sparser.
        lengths = np.abs(values[loose] - goals)
        order = np.lexsort((lengths if self.is_dual else loose, self.stages[loose] == _LAST))
        order = order[lengths[order] > 0]
        loose, goals, counts = loose[order], goals[order], self.inverse.counts
        patience = _PATIENCE * int(self.elimination.counts[elimination.WORK] + 3 * len(self.b))
        while len(loose):
            before = counts[inverse.WORK]
            if not (done := push(self.inverse, self.matrix, variables, loose, goals, patience, tolerances)):
                return False
            loose, goals = loose[done:], goals[done:]
            self._spend(counts[inverse.WORK] - before, done)
        return True

    def push_to_bounds(self, variables: Variables, tolerances: Tolerances) -> None:
        """Until all but the basic ones are at a bound, or at 0 if free. At first `is_basic` is only a wish."""
        variables.is_basic[:] = self.factorise(variables.is_basic, _NOT_SINGULAR if self.is_dual else _INDEPENDENT)
        while not self._push_for_a_while(variables, tolerances):
            variables.is_basic[:] = self.factorise(variables.is_basic)

    def solve_for(self, values: Vector) -> None:
        """The basic ones among them. The second pass removes the rounding errors of the first."""
        for _ in range(2):
            correct(self.inverse, self.M @ values - self.b, values)
