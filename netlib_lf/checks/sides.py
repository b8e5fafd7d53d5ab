"""How far x is from its constraints, or y from its own: each sum's violation, and that on the sum's own scale.

ρᵢ and κⱼ are the largest magnitude in that row or column of A, but at most 1, and 1 if it is empty. β is the largest
|bᵢ| / ρᵢ and γ the largest |cⱼ| / κⱼ, again at most 1. So costs that are all near 1e-8 are held to a millionth of
1e-8. A column's bound counts towards β only if x is at it, or if every right-hand side is 0.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..problems.lp import Vector
from .constraints import Constraints, magnitudes
from .rounding import allowance, beyond, is_on_a_bound


@dataclass(frozen=True, kw_only=True)
class Side:
    """The primal side of an answer, whose sums are the LP's rows, or the dual one, whose sums are its columns."""

    constraints: Constraints
    point: Vector  # x or y, clipped to its bounds
    clipped: Vector  # what that took off each entry
    sums: Vector  # Ax or Aᵀy
    nearest: Vector  # the sums, clipped to their limits: where one is broken, that is bᵢ or cⱼ
    rounding: Vector  # what each sum is allowed for it
    unit: float  # β or γ

    @property
    def violations(self) -> Vector:
        """Positive where a sum is too high."""
        return self.sums - self.nearest

    @property
    def relatively_clipped(self) -> Vector:
        return np.abs(self.clipped) / (self.unit + np.abs(self.point))

    @cached_property
    def excess(self) -> Vector:
        """The violations that rounding does not explain."""
        return beyond(self.violations, self.rounding)

    @property
    def relative(self) -> Vector:
        """vᵢ / (ρᵢ·β + |bᵢ|), or wⱼ / (κⱼ·γ + |cⱼ|)."""
        return np.abs(self.excess) / (self.constraints.sizes * self.unit + np.abs(self.nearest))


def numbers_in_force(constraints: Constraints, point: Vector) -> Vector:
    """The data's levels, and the bounds that the point is at. Other bounds are often far looser than need be."""
    return np.append(constraints.levels, np.abs(point[is_on_a_bound(constraints, point)]))


def unit_of(constraints: Constraints, point: Vector) -> float:
    """1, or less if all the right-hand sides or all the costs are smaller: the largest of them."""
    if constraints.levels.max(initial=0.0) >= 1:
        return 1.0
    asked = numbers_in_force(constraints, point)
    if len(asked) == 0:
        asked = magnitudes(constraints.bounds)
    return min(float(asked.max()), 1.0) if len(asked) else 1.0


def least_unit(constraints: Constraints) -> float:
    """No point has a smaller one."""
    if len(constraints.levels):
        return min(float(constraints.levels.max()), 1.0)
    return float(magnitudes(constraints.bounds).min(initial=1.0))


def side_of(constraints: Constraints, given: Vector) -> Side:
    point = np.clip(given, constraints.lower, constraints.upper)
    sums = constraints.matrix @ point
    return Side(
        constraints=constraints,
        point=point,
        clipped=given - point,
        sums=sums,
        nearest=np.clip(sums, constraints.least, constraints.most),
        rounding=allowance(constraints, point, sums),
        unit=unit_of(constraints, point),
    )
