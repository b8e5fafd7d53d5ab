"""How much work the way from adr's point to a vertex may take. It is counted, not timed, so that a run repeats.

The unit is that of splitting/cholesky/choice.py: a nanosecond or a few. The prices are from the LPs that we tuned on.
"""

import math

from ..base import OutOfTime

A_SECOND_OR_SO = 4e8
OF_OUR_CROSSOVER = 5.0  # for each unit of its own


def of_highs_crossover(rows: int, nonzeros: int, dimension: int) -> float:
    """It cannot be stopped while it finds its first basis, so all of it is paid for beforehand."""
    return 0.15 * rows**2 + 0.05 * dimension * nonzeros


def of_starting_simplex(rows: int) -> float:
    return 1000.0 * rows


def of_a_pivot(rows: int) -> float:
    return 1000.0 + 1.5 * rows


class OutOfWork(OutOfTime):
    """The allowance is used up."""


class Allowance:
    def __init__(self, left: float = math.inf) -> None:
        self.left = left

    def spend(self, work: float) -> None:
        self.left -= work
        if self.left < 0:
            raise OutOfWork
