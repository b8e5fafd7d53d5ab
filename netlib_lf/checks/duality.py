"""How far x and y are from proving each other optimal. docs/certificates.md has the same in formulas.

The LP is taken as written, as a minimisation: min cᵀx + c₀, L ≤ Ax ≤ U, l ≤ x ≤ u. A is (m, n), x is (n,), y is (m,).
"""

from dataclasses import dataclass

import numpy as np

from ..problems.lp import LinearProgram, Vector
from .quality import Quality


@dataclass(frozen=True)
class Sizes:
    """ρ and κ: the largest magnitude in each row and column of A, but at most 1, and 1 where there is none."""

    rows: Vector
    columns: Vector


@dataclass(frozen=True)
class PrimalSide:
    x: Vector  # clipped to its bounds
    violations: Vector  # v
    relative: Vector  # vᵢ / (ρᵢ + |bᵢ|), with bᵢ the bound that is broken


@dataclass(frozen=True)
class DualSide:
    y: Vector  # clipped to the signs that the rows' bounds allow
    violations: Vector  # w: the reduced costs that no bound on x can pay for
    terms: Vector  # yᵢ·(Lᵢ or Uᵢ) and sⱼ·(lⱼ or uⱼ), whose sum is D − c₀


def capped(largest: Vector) -> Vector:
    return np.where(largest > 0, np.minimum(largest, 1.0), 1.0)


def sizes_of(lp: LinearProgram) -> Sizes:
    entries = lp.A.tocoo()
    rows, columns = np.zeros(lp.A.shape[0]), np.zeros(lp.A.shape[1])
    np.maximum.at(rows, entries.row, np.abs(entries.data))
    np.maximum.at(columns, entries.col, np.abs(entries.data))
    return Sizes(capped(rows), capped(columns))


def residual_scale(lp: LinearProgram) -> float:
    """1 + ‖b‖₂, where bᵢ is the larger finite bound of row i in magnitude."""
    bounds = np.abs([lp.row_lower, lp.row_upper])
    return 1.0 + float(np.linalg.norm(np.where(np.isfinite(bounds), bounds, 0.0).max(axis=0)))


def has_crossed_bounds(lp: LinearProgram) -> bool:
    return bool(np.any(lp.lower > lp.upper) or np.any(lp.row_lower > lp.row_upper))


def primal_side(lp: LinearProgram, x: Vector, sizes: Sizes) -> PrimalSide:
    x = np.clip(x, lp.lower, lp.upper)
    rows = lp.A @ x
    nearest = np.clip(rows, lp.row_lower, lp.row_upper)
    violations = np.abs(rows - nearest)
    return PrimalSide(x, violations, violations / (sizes.rows + np.abs(nearest)))


def _paid(multipliers: Vector, lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
    """The multipliers, with 0 where the bound that their sign needs is infinite; and each times that bound."""
    bounds = np.where(multipliers > 0, lower, upper)
    allowed = np.where(np.isfinite(bounds), multipliers, 0.0)
    return allowed, allowed * np.where(np.isfinite(bounds), bounds, 0.0)


def dual_side(lp: LinearProgram, c: Vector, y: Vector) -> DualSide:
    """`c` and `y` are those of the minimisation."""
    y, row_terms = _paid(y, lp.row_lower, lp.row_upper)
    gradient = c - lp.A.T @ y
    reduced_costs, column_terms = _paid(gradient, lp.lower, lp.upper)
    return DualSide(y, gradient - reduced_costs, np.concatenate([row_terms, column_terms]))


def relative_dual_violations(lp: LinearProgram, dual: DualSide, sizes: Sizes) -> Vector:
    """|wⱼ| / (κⱼ + |cⱼ|)."""
    return np.abs(dual.violations) / (sizes.columns + np.abs(lp.c))


@np.errstate(all="ignore")  # what overflows becomes inf or NaN, and meets no tolerance
def certificate_quality(lp: LinearProgram, x: Vector, y: Vector | None) -> Quality:
    """The figures that need no optimal value. `y` is in the LP's own sense. They cost one product with A, one with Aᵀ.

    A figure is left as None if x or y is not finite, which clipping could hide, or if no x is within the bounds.
    """
    if not np.isfinite(x).all() or has_crossed_bounds(lp):
        return Quality()
    sizes = sizes_of(lp)
    primal = primal_side(lp, x, sizes)
    objective = lp.objective(primal.x)
    dual_residual = worst_column = duality_gap = None
    if y is not None and np.isfinite(y).all():
        dual = dual_side(lp, lp.sign * lp.c, lp.sign * y)
        P, D = lp.sign * objective, lp.sign * lp.constant + float(dual.terms.sum())
        dual_residual = float(np.linalg.norm(dual.violations) / (1 + np.linalg.norm(lp.c)))
        worst_column = float(relative_dual_violations(lp, dual, sizes).max(initial=0.0))
        duality_gap = abs(P - D) / (1 + abs(P) + abs(D))
    return Quality(
        objective=objective,
        primal_residual=float(np.linalg.norm(primal.violations)) / residual_scale(lp),
        worst_row=float(primal.relative.max(initial=0.0)),
        dual_residual=dual_residual,
        worst_column=worst_column,
        duality_gap=duality_gap,
    )
