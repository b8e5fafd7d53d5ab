"""`--shuffle`: the solver gets the LP in a seed's own order, and its answer is put back into the original one."""

import numpy as np

from ..checks.verdict import Claim
from ..problems.forms import Problem, WithoutOptimum, feasibility_form
from ..problems.lp import LinearProgram, Vector, part_of


def _put_back(values: Vector, order: np.ndarray) -> Vector:
    """One of a wrong shape is left for the check to refuse."""
    return values[np.argsort(order)] if values.shape == order.shape else values


class Shuffle:
    """It depends on the seed and the LP's size alone. RandomState's stream is the same in every NumPy."""

    def __init__(self, lp: LinearProgram, seed: int) -> None:
        random = np.random.RandomState(np.random.MT19937(seed))
        self.lp, self.rows, self.columns = lp, random.permutation(lp.A.shape[0]), random.permutation(lp.A.shape[1])

    def shuffled(self) -> LinearProgram:
        return part_of(self.lp, self.rows, self.columns)

    def problem(self, optimum: float | None) -> Problem:
        shuffled = self.shuffled()
        return WithoutOptimum(shuffled) if optimum is None else feasibility_form(shuffled, optimum)

    def point(self, x: Vector) -> Vector:
        """A point of the feasibility form goes on with a slack for each row that is no equation."""
        if x.shape == self.columns.shape:
            return _put_back(x, self.columns)
        with_slack = self.rows[(self.lp.row_lower != self.lp.row_upper)[self.rows]]
        return _put_back(x, np.append(self.columns, len(self.columns) + with_slack))

    def claim(self, claim: Claim) -> Claim:
        return Claim(
            claim.status,
            x=None if claim.x is None else self.point(claim.x),
            y=None if claim.y is None else _put_back(claim.y, self.rows),
            ray=None if claim.ray is None else _put_back(claim.ray, self.columns),
        )
