"""An LP as equations in whole numbers, and the exact point and duals of a basis.

The variables are x and then the rows' sums s, tied by Ax − s = 0. With A in whole numbers, x is held as `scale` times
its value, and s as `scale` squared times it. All limits are then whole numbers too.
"""

from dataclasses import dataclass

import numpy as np

from ..problems.exact import ExactLp, Limits
from ..solvers.base import OptimalBasis
from .equations import Matrix, Whole, solve_exactly, zeros


def _whole(limits: Limits) -> Whole:
    return np.array([limit or 0 for limit in limits], dtype=object)


class Equations:
    """As a minimisation. An infinite limit is held as 0, with False in `has_lower` or `has_upper`."""

    def __init__(self, lp: ExactLp) -> None:
        self.scale, self.m, self.n = lp.scale, len(lp.row_lower), len(lp.c)
        places = np.array(lp.rows, dtype=np.intp), np.array(lp.columns, dtype=np.intp)
        self.A = Matrix(*places, np.array(lp.entries, dtype=object), (self.m, self.n))
        self.costs = np.append(lp.sign * np.array(lp.c, dtype=object), zeros(self.m))
        self.lower = np.append(_whole(lp.lower), _whole(lp.row_lower) * lp.scale)
        self.upper = np.append(_whole(lp.upper), _whole(lp.row_upper) * lp.scale)
        self.has_lower = np.array([limit is not None for limit in lp.lower + lp.row_lower])
        self.has_upper = np.array([limit is not None for limit in lp.upper + lp.row_upper])


@dataclass(frozen=True)
class Basis:
    """Of each variable. One that is not basic is at a limit if it has any, and else at 0."""

    is_basic: np.ndarray
    prefers_upper: np.ndarray  # where it has both limits


def basis_of(found: OptimalBasis) -> Basis:
    sides = np.append(found.columns, found.rows)
    return Basis(is_basic=sides == "basic", prefers_upper=sides == "upper")


def slack_basis(lp: Equations) -> Basis:
    return Basis(np.arange(lp.n + lp.m) >= lp.n, np.zeros(lp.n + lp.m, dtype=bool))


@dataclass(frozen=True)
class Values:
    numerators: Whole  # of each variable
    denominator: int


def completed(lp: Equations, basis: Basis, given: Whole) -> Values:
    """The solution of Ax = s in which the variables outside the basis have the given values."""
    is_tight, is_basic = ~basis.is_basic[lp.n :], basis.is_basic[: lp.n]
    x = np.where(is_basic, 0, given[: lp.n])
    found, denominator = solve_exactly(lp.A.part(is_tight, is_basic), (given[lp.n :] - lp.A.times(x))[is_tight])
    x = x * denominator
    x[is_basic] = found
    return Values(np.append(x, lp.A.times(x)), denominator)


def reduced_costs(lp: Equations, basis: Basis, costs: Whole) -> Values:
    """Those of the rows' sums are the duals y, where those sums have no cost of their own."""
    is_tight, is_basic = ~basis.is_basic[lp.n :], basis.is_basic[: lp.n]
    y, transposed = np.where(is_tight, 0, -costs[lp.n :]), lp.A.transposed
    right = (costs[: lp.n] - transposed.times(y))[is_basic]
    found, denominator = solve_exactly(transposed.part(is_basic, is_tight), right)
    y = y * denominator
    y[is_tight] = found
    return Values(costs * denominator + np.append(-transposed.times(y), y), denominator)


class Vertex:
    """A basis's point, and how far each variable is above its lower limit and below its upper one."""

    def __init__(self, lp: Equations, basis: Basis) -> None:
        self.lp, self.basis = lp, basis
        is_up = lp.has_upper & (basis.prefers_upper | ~lp.has_lower)
        self.point = completed(lp, basis, np.where(is_up, lp.upper, lp.lower))
        self.over_lower = self.point.numerators - lp.lower * self.point.denominator
        self.under_upper = lp.upper * self.point.denominator - self.point.numerators
        self.is_too_low = lp.has_lower & (self.over_lower < 0)
        self.is_too_high = lp.has_upper & (self.under_upper < 0)
        self.is_feasible = not (self.is_too_low | self.is_too_high).any()

    def improving(self, reduced: Values) -> np.ndarray:
        """The variables that could move against their reduced cost."""
        can_rise = ~self.lp.has_upper | (self.under_upper > 0)
        can_fall = ~self.lp.has_lower | (self.over_lower > 0)
        return np.flatnonzero(((reduced.numerators < 0) & can_rise) | ((reduced.numerators > 0) & can_fall))
