"""A model that is infeasible only by the rounding of its data, and the model that was meant."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..checks.duality import has_crossed_bounds, row_units
from ..problems.lp import LinearProgram, Vector

_RESIDUE, _NOISE = 1e-12, 1e-8  # what arithmetic on the data may leave, and what an earlier solver may
_LAST_DIGITS = 1e-14  # of a large limit


def _raised(upper: Vector, lower: Vector) -> Vector:
    if not (is_crossed := lower > upper).any():
        return upper
    room = _RESIDUE + np.clip(_NOISE * np.abs(upper), 0.0, np.maximum(_NOISE, _LAST_DIGITS * np.abs(upper)))
    return np.where(is_crossed & (lower <= upper + room), lower, upper)


def uncrossed(lp: LinearProgram) -> LinearProgram:
    """With each upper limit raised to the lower one, where only rounding has put it below."""
    if not has_crossed_bounds(lp):
        return lp
    return replace(lp, upper=_raised(lp.upper, lp.lower), row_upper=_raised(lp.row_upper, lp.row_lower))


def without_residues(lp: LinearProgram) -> LinearProgram | None:
    """With right-hand sides such as 0.3 − 0.1 − 0.2 made 0, or None if it has none. The rule takes them as meant."""
    limits = np.array([lp.row_lower, lp.row_upper])
    is_residue = (limits != 0) & (np.abs(limits) <= _RESIDUE * row_units(lp))
    lower, upper = np.where(is_residue, 0.0, limits)
    return replace(lp, row_lower=lower, row_upper=upper) if is_residue.any() else None


def loosened(lp: LinearProgram) -> Iterator[LinearProgram]:
    """With more and more room in each row."""
    fixed_terms = abs(lp.A) @ np.where(lp.lower == lp.upper, np.abs(lp.lower), 0.0)
    for tolerance, share in ((_RESIDUE, _LAST_DIGITS / 20), (_RESIDUE, _LAST_DIGITS), (_NOISE, _LAST_DIGITS)):
        room = tolerance * row_units(lp) + share * (np.abs([lp.row_lower, lp.row_upper]) + fixed_terms)
        yield replace(lp, row_lower=lp.row_lower - room[0], row_upper=lp.row_upper + room[1])
