"""How far x and y are from showing each other optimal. docs/reference/certificates.md has the same in formulas.

In strict's gap and in the reference gap, the objective's size is taken with or without c₀, whichever is less.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..problems.lp import LinearProgram, Vector
from .constraints import constraints_of
from .losses import losses_in_columns, losses_in_rows
from .quality import Quality
from .rounding import beyond
from .sides import Side, least_unit, side_of, unit_of

HUGE = 1e9  # a bound of this size mostly stands for infinity
_SHARE_OF_A_COST = 0.01  # rounding excuses no more, or duals as large as an unused penalty could hide the other costs


@dataclass(frozen=True)
class GapParts:
    """What keeps P from D, by row and then by column."""

    slackness: Vector  # each dual times its row's slack, and each reduced cost times its column's. They sum to P − D.
    losses: Vector  # what each violation might add to that


def residual_scale(lp: LinearProgram) -> float:
    """1 + ‖b‖₂, where bᵢ is the larger finite bound of row i in magnitude."""
    bounds = np.abs([lp.row_lower, lp.row_upper])
    return 1.0 + float(np.linalg.norm(np.where(np.isfinite(bounds), bounds, 0.0).max(axis=0)))


def has_crossed_bounds(lp: LinearProgram) -> bool:
    return bool(np.any(lp.lower > lp.upper) or np.any(lp.row_lower > lp.row_upper))


def row_units(lp: LinearProgram) -> Vector:
    """What an absolute tolerance is scaled by: 1, or a row's largest entry where all are below 1."""
    largest = abs(lp.A).max(axis=1).toarray().ravel() if lp.A.shape[0] else np.zeros(0)
    return np.where(largest > 0, np.minimum(largest, 1.0), 1.0)


def sides_of(lp: LinearProgram, x: Vector, y: Vector | None) -> tuple[Side, Side | None]:
    """`y` is in the LP's own sense. One that is not finite, which clipping could hide, has no side."""
    on_x, on_y = constraints_of(lp, lp.sign * lp.c)
    primal = side_of(on_x, x)
    if y is None or not np.isfinite(y).all():
        return primal, None
    dual = side_of(on_y, lp.sign * y)
    at_most = np.where(lp.c != 0, _SHARE_OF_A_COST * np.abs(lp.c), np.inf)
    return primal, replace(dual, rounding=np.minimum(dual.rounding, at_most))


def _paying_bounds(multipliers: Vector, lower: Vector, upper: Vector) -> Vector:
    """The bound that each one's sign needs, or 0 where that is infinite."""
    bounds = np.where(multipliers > 0, lower, upper)
    return np.where(np.isfinite(bounds), bounds, 0.0)


def dual_terms(lp: LinearProgram, y: Vector, reduced_costs: Vector) -> Vector:
    """yᵢ·(Lᵢ or Uᵢ) and sⱼ·(lⱼ or uⱼ), whose sum is D − c₀."""
    of_rows = y * _paying_bounds(y, lp.row_lower, lp.row_upper)
    return np.append(of_rows, reduced_costs * _paying_bounds(reduced_costs, lp.lower, lp.upper))


def _is_out_at_a_huge_bound(lp: LinearProgram, x: Vector) -> bool:
    """Or halfway to one."""
    bounds = np.abs(np.where(x > 0, lp.upper, lp.lower))
    return bool(np.any((bounds >= HUGE) & (2 * np.abs(x) >= bounds)))


def gap_parts(lp: LinearProgram, primal: Side, dual: Side) -> GapParts:
    """A slack or a reduced cost that rounding explains counts as 0.

    But not a slack out at a huge bound: there the rounding of x can be worth much of an ordinary objective.
    """
    x, y = primal.point, dual.point
    slacks = primal.sums - _paying_bounds(y, lp.row_lower, lp.row_upper)
    slacks = slacks if _is_out_at_a_huge_bound(lp, x) else beyond(slacks, primal.rounding)
    reduced_costs = beyond(lp.sign * lp.c - dual.sums, dual.rounding)
    return GapParts(
        slackness=np.append(y * slacks, reduced_costs * (x - _paying_bounds(reduced_costs, lp.lower, lp.upper))),
        losses=np.append(losses_in_rows(primal, dual), losses_in_columns(primal, dual)),
    )


def _strict_gap(lp: LinearProgram, primal: Side, dual: Side) -> float:
    """On the objective's own scale, which a large constant does not widen. It is at most 1."""
    parts, constant = gap_parts(lp, primal, dual), lp.sign * lp.constant
    P = float(lp.sign * lp.c @ primal.point)
    D = P - float(parts.slackness.sum())
    size = min(abs(P) + abs(D), abs(P + constant) + abs(D + constant))
    gap = abs(parts.slackness.sum()) + parts.losses.sum()
    return float(np.minimum(gap / (primal.unit * dual.unit + size), 1.0))


def with_objective_unit(quality: Quality, lp: LinearProgram, x: Vector) -> Quality:
    """So that it can be held to an optimum."""
    on_x, on_y = constraints_of(lp, lp.c)
    unit = unit_of(on_x, np.clip(x, lp.lower, lp.upper)) * least_unit(on_y)
    return replace(quality, objective_unit=unit, objective_constant=lp.constant)


@np.errstate(all="ignore")  # what overflows becomes inf or NaN, and meets no tolerance
def certificate_quality(lp: LinearProgram, x: Vector, y: Vector | None) -> Quality:
    """The figures that need no optimal value. `y` is in the LP's own sense.

    A figure is left as None if x or y is not finite, or if no x is within the bounds.
    """
    if not np.isfinite(x).all() or has_crossed_bounds(lp):
        return Quality()
    primal, dual = sides_of(lp, x, y)
    of_x = Quality(
        objective=lp.objective(primal.point),
        primal_residual=float(np.linalg.norm(primal.violations)) / residual_scale(lp),
        worst_row=float(primal.relative.max(initial=0.0)),
        worst_bound=float(primal.relatively_clipped.max(initial=0.0)),
    )
    if dual is None:
        return of_x
    P = lp.sign * lp.objective(primal.point)
    D = lp.sign * lp.constant + float(dual_terms(lp, dual.point, lp.sign * lp.c - dual.sums).sum())
    return replace(
        of_x,
        dual_objective=lp.sign * D,
        dual_residual=float(np.linalg.norm(dual.violations) / (1 + np.linalg.norm(lp.c))),
        worst_column=float(dual.relative.max(initial=0.0)),
        duality_gap=abs(P - D) / (1 + abs(P) + abs(D)),
        strict_gap=_strict_gap(lp, primal, dual),
    )
