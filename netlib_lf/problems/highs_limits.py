"""HiGHS's limits, whether it is reached through highspy or through SciPy."""

import math

import numpy as np

from .lp import LinearProgram, Vector

DEFAULT_TOLERANCE, SMALLEST_TOLERANCE = 1e-7, 1e-10
SMALLEST_ENTRY = 1e-12  # it drops entries up to this size, whatever its options
_SMALL, _ORDINARY, _LARGE = 1e-4, 1e6, 1e9  # it calls costs and bounds outside the first two excessive


def lifted_limits(lp: LinearProgram) -> dict[str, float]:
    """The options with which HiGHS takes `lp` as written.

    By default it drops entries up to 1e-9, refuses those from 1e15, and takes costs and bounds from 1e20 as infinite.
    A limit is lifted only if the LP reaches it, as HiGHS also computes with them: with the least small_matrix_value,
    its simplex fails to prove some ordinary LPs infeasible.
    """
    entries = np.abs(lp.A.data[lp.A.data != 0])
    bounds = np.abs(np.concatenate([lp.lower, lp.upper, lp.row_lower, lp.row_upper]))
    options = {}
    if np.any(entries <= 1e-9):
        options["small_matrix_value"] = max(float(entries.min()) / 2, SMALLEST_ENTRY)
    if np.any(entries >= 1e15):
        options["large_matrix_value"] = math.inf
    if np.any(np.abs(lp.c) >= 1e20):
        options["infinite_cost"] = math.inf
    if np.any(bounds[np.isfinite(bounds)] >= 1e20):
        options["infinite_bound"] = math.inf
    return options


def most_pivots(rows: int, columns: int) -> int:
    """Past this, its simplex is taken to cycle, as it can for ever on an exact fit with large targets."""
    return min(1_000 + 100 * (rows + columns), 2**31 - 1)


def _exponent(numbers: Vector) -> int:
    """Brings the smallest up to 1 or the largest down to _ORDINARY, as far as the other end allows."""
    sizes = np.abs(numbers[np.isfinite(numbers) & (numbers != 0)])
    smallest, largest = sizes.min(initial=math.inf), sizes.max(initial=0.0)
    if smallest < _SMALL:
        return max(0, math.floor(min(-math.log2(smallest), math.log2(_LARGE) - math.log2(largest))))
    if largest > _LARGE:
        return min(0, math.ceil(max(-math.log2(smallest), math.log2(_ORDINARY / largest))))
    return 0


def ordinary_scales(lp: LinearProgram) -> dict[str, int]:
    """The options with which HiGHS scales extreme costs and bounds, by powers of two. Its tolerances are absolute."""
    return {
        "user_objective_scale": _exponent(lp.c),
        "user_bound_scale": _exponent(np.concatenate([lp.lower, lp.upper, lp.row_lower, lp.row_upper])),
    }
