"""Rays for an empty row or column. Solvers settle those before they begin, and may then have no ray to give."""

import numpy as np

from ...problems.lp import LinearProgram
from ..base import Result, Status


def add_trivial_ray(lp: LinearProgram, result: Result) -> bool:
    """If an empty row or column explains the result's claim, give it that ray. Returns whether one does."""
    entries = lp.A.tocoo()
    if result.status == Status.INFEASIBLE:
        y = np.select([lp.row_lower > 0, lp.row_upper < 0], [1.0, -1.0])
        y[entries.row] = 0.0
        if y.any():
            result.y = y
        return bool(y.any())
    cost = lp.sign * lp.c
    ray = np.select([(cost < 0) & (lp.upper == np.inf), (cost > 0) & (lp.lower == -np.inf)], [1.0, -1.0])
    ray[entries.col] = 0.0
    if ray.any():
        result.ray = ray
    return bool(ray.any())
