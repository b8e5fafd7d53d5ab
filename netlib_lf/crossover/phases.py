"""Megiddo's two phases. The dual one is the primal one on the dual LP, whose basis is all that the primal's is not.

Vectors hold the columns' entries, and then the rows'. So the values v satisfy [A, −I]·v = 0, and the reduced costs and
duals z satisfy [I, Aᵀ]·z = c.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..splitting.arrays import BETWEEN, LOWER, UPPER, ArrayLP, Point, Sides, Vector, array_lp
from ..splitting.scaling import equilibrate
from .basis import FactorisedBasis, TooDense
from .pushes import Tolerances, Variables

_SCALING_PASSES = 4
_OVERSTEP, _SLOPE = 1e-10, 1e-8  # the tolerances, as shares of the median value or multiplier


def _median_size(values: Vector) -> float:
    sizes = np.abs(values[values != 0])
    return float(np.median(sizes)) if len(sizes) else 1.0


class BasicSolution(NamedTuple):
    point: Point
    infeasibility: float  # the most by which a value is beyond its bound, or a multiplier has the wrong sign
    pivots: int


def cross_over(
    model: ArrayLP, point: Point, pause: Callable[[float], None], insists: bool = False
) -> BasicSolution | None:
    """None if its factor fills up or, unless it `insists`, if HiGHS would be faster.

    `pause` hears of the work since its last call, and may raise.
    """
    n, m = len(model.cost), len(model.row_lower)
    scaled = model.by_rows._replace(values=model.by_rows.values.copy())
    row_scales, column_scales = equilibrate(scaled, n, _SCALING_PASSES)
    A = sparse.csr_array((scaled.values, scaled.indices.view(np.int32), scaled.starts), shape=(m, n))
    scales, sides = np.append(1 / column_scales, row_scales), np.append(*point.sides)
    lower, upper = np.append(model.lower, model.row_lower) * scales, np.append(model.upper, model.row_upper) * scales
    x, y, cost = point.x / column_scales, point.y / row_scales, model.cost * column_scales
    v = np.select([sides == LOWER, sides == UPPER], [lower, upper], np.append(x, A @ x).clip(lower, upper))
    z = np.append(cost - A.T @ y, y)
    if not (np.isfinite(v).all() and np.isfinite(z).all()):
        return None
    is_held = (sides * z < 0) | (lower == upper)
    held, v_size, z_size = v[is_held], _median_size(v), _median_size(z[is_held])

    try:
        primal, dual, is_basic = (
            FactorisedBasis(A, pause, insists),
            FactorisedBasis(A, pause, insists, cost),
            (lower < v) & (v < upper),
        )
        primal.push_to_bounds(Variables(v, lower, upper, is_basic, z), Tolerances(_OVERSTEP * v_size, _SLOPE * z_size))
        v[is_held] = held  # only rounding can have moved them
        least, most = np.where(v == upper, -np.inf, 0.0), np.where(v == lower, np.inf, 0.0)
        z, is_nonbasic, exact = np.where(is_basic & ~is_held, 0.0, z.clip(least, most)), ~is_basic, v.copy()
        primal.solve_for(exact)
        dual.push_to_bounds(
            Variables(z, least, most, is_nonbasic, exact - v), Tolerances(_OVERSTEP * z_size, _SLOPE * v_size)
        )
        is_basic = ~is_nonbasic
        dual.solve_for(z)
        is_basic, at_upper = primal.factorise(is_basic), np.where(lower == upper, z < 0, v == upper)
        primal.solve_for(v)
    except TooDense:
        return None
    sides = np.select([is_basic, at_upper], [BETWEEN, UPPER], LOWER).astype(np.int8)
    vertex = Point(v[:n] * column_scales, z[n:] * row_scales, Sides(sides[:n], sides[n:]))
    beyond = np.maximum(np.maximum(lower - v, v - upper) / scales, np.maximum(least - z, z - most) * scales)
    return BasicSolution(vertex, float(beyond.max()), primal.pivots + dual.pivots)


@cache
def compile_crossover() -> None:
    """Or load it from the cache. x₁ + x₂ = 1, from the middle."""
    ones, sides = np.ones(1), Sides(np.full(2, BETWEEN, np.int8), np.full(1, LOWER, np.int8))
    model = array_lp(sparse.csr_array(np.ones((1, 2))), np.ones(2), 0.0, ones, ones, np.zeros(2), np.ones(2))
    cross_over(model, Point(np.full(2, 0.5), ones, sides), lambda work: None)
