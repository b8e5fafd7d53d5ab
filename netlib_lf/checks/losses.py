"""What a small violation could do to the objective, in a model whose costs or right-hand sides differ widely in size.

Beside a cost of 1, a dual violation of 3e-8 is within any usual tolerance. But if it is the whole cost of a column
that can grow to 3e9, the objective may be off by 90. The same holds for a tiny right-hand side with a large dual.

So a dual violation is a possible loss, unless it is small beside its column's terms, explained by noise in y, or too
small to be seen. The loss is the violation times the distance to the bound that the rows imply for that column. A
violated row is charged likewise, by the bound that the columns imply for its dual.
"""

import numpy as np

from ..problems.lp import Vector
from .constraints import Constraints, with_plain_type
from .sides import Side, numbers_in_force

OVERLOOKED = 1e-4  # a violation above this share of its sum's terms is not the solver's tolerance at work
NOISE = 1e-4  # of the model's smallest number: so much of any entry of x or y may be the solver's noise
UNSEEN = 1e-13  # of the side's unit: a smaller number may be 0 but for rounding
_PASSES = 20


def _others(constraints: Constraints, terms: Vector, infinity: float) -> Vector:
    """For each entry, the sum of the other terms of its row. Those that are not finite all equal `infinity`."""
    is_infinite = np.isinf(terms)
    finite = np.where(is_infinite, 0.0, terms)
    has_other_infinite = constraints.by_row(is_infinite * 1.0)[constraints.rows] > is_infinite
    return np.where(has_other_infinite, infinity, constraints.by_row(finite)[constraints.rows] - finite)


def implied_bounds(constraints: Constraints) -> tuple[Vector, Vector]:
    """The point's bounds, tightened by each sum in turn for as long as that makes more of them finite."""
    rows, columns, values = constraints.rows, constraints.columns, constraints.values
    lower, upper = with_plain_type(constraints.lower.copy()), with_plain_type(constraints.upper.copy())
    for _ in range(_PASSES):
        infinite_before = np.isinf([lower, upper]).sum()
        ends = values * lower[columns], values * upper[columns]
        at_most = (constraints.most[rows] - _others(constraints, np.minimum(*ends), -np.inf)) / values
        at_least = (constraints.least[rows] - _others(constraints, np.maximum(*ends), np.inf)) / values
        np.maximum.at(lower, columns, with_plain_type(np.where(values > 0, at_least, at_most)))
        np.minimum.at(upper, columns, with_plain_type(np.where(values > 0, at_most, at_least)))
        if np.isinf([lower, upper]).sum() == infinite_before:
            break
    return lower, upper


def _overlooked(side: Side, smallest: float) -> Vector:
    """The violations that amount to a number left out, and 0 for the others. `smallest` sets the level of noise."""
    constraints, point, noise = side.constraints, side.point, max(NOISE * smallest, UNSEEN * side.unit)
    by_noise = constraints.by_row(constraints.terms(np.minimum(np.abs(point), noise)))
    by_tolerance = OVERLOOKED * (np.abs(side.nearest) + constraints.by_row(constraints.terms(point)))
    harmless = by_noise + by_tolerance + UNSEEN * side.unit * constraints.sizes
    return np.where(np.abs(side.excess) > harmless, side.excess, 0.0)


def smallest_number(side: Side) -> float:
    return float(numbers_in_force(side.constraints, side.point).min(initial=side.unit))


def _losses(pulls: Vector, other: Side, may_be_endless: np.ndarray | bool, leverage: Vector | float = 1.0) -> Vector:
    """Each pull, times how far that entry of the other side's point can follow it, up where the pull is positive.

    Where no bound is found, it is taken to go as far as the model's largest number times the `leverage`, unless it
    `may_be_endless`.
    """
    if not pulls.any():
        return np.zeros(len(pulls))
    lower, upper = implied_bounds(other.constraints)
    reach = np.where(pulls > 0, upper - other.point, other.point - lower)
    guess = np.maximum(np.abs(other.point), leverage * other.constraints.levels.max(initial=other.unit))
    reach = np.where(np.isfinite(reach) | may_be_endless, reach, guess)
    return np.where(pulls != 0, np.abs(pulls) * np.maximum(reach, 0.0), 0.0)


def _leverage(primal: Side, violations: Vector) -> Vector:
    """How much smaller than the row's size is the largest entry whose column has room to mend it.

    With e at its cap, e − 1e-7·v = 0 can be mended by v alone, and so a miss is worth ten million times its amount.
    """
    rows, x = primal.constraints, primal.point
    needs, sizes = violations[rows.rows], np.abs(rows.values)
    room = np.where(needs * rows.values > 0, (x - rows.lower)[rows.columns], (rows.upper - x)[rows.columns])
    largest = np.zeros(len(violations))
    np.maximum.at(largest, rows.rows, with_plain_type(np.where(room * sizes >= np.abs(needs), sizes, 0.0)))
    return np.maximum(rows.sizes / np.where(largest > 0, largest, np.inf), 1.0)


def losses_in_rows(primal: Side, dual: Side) -> Vector:
    """A row that falls short would raise its dual."""
    if not primal.excess.any():
        return np.zeros(len(primal.sums))
    violations = _overlooked(primal, smallest_number(primal))
    return _losses(-violations, dual, False, _leverage(primal, violations) if violations.any() else 1.0)


def losses_in_columns(primal: Side, dual: Side) -> Vector:
    """A column that the duals overprice would grow. If no noise on any scale explains that, the LP may be unbounded."""
    if not dual.excess.any():
        return np.zeros(len(dual.sums))
    is_beyond_doubt = _overlooked(dual, dual.unit) != 0
    return _losses(_overlooked(dual, smallest_number(dual)), primal, may_be_endless=is_beyond_doubt)
