"""From a ray that passes the harness's check to one that is exact but for rounding.

The check allows a breach of a millionth, so the optimal duals of an LP with a huge optimum pass it too. A true ray
that is nearly found can be made exact by a small relative change of its entries. Those duals cannot.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ...checks.constraints import Constraints
from ...checks.rays import RAY_TOLERANCE, farkas_cone, flaw_in_infeasibility, flaw_in_unboundedness, recession_cone
from ...checks.rounding import rounding_share
from ...problems.lp import LinearProgram, Vector
from .exact_rays import with_exact_sums

# Shares of the ray's largest term, below which its entries are dropped. The least is well above rounding: a chain
# too long for its breach to show needs smaller entries than that.
_NOISE = np.logspace(-12, -4, 9)
_ROUNDS = 15
_VANISHES = 0.9  # an entry that would lose this share of itself has no part in the exact ray
_ROUNDINGS = 10.0  # a sum counts as 0 within so many times its own rounding, as it also feels that of the others
_DIAGONAL = 1e-7  # of [δI, Sᵀ; S, −δI], so that dependent sums factorise


def _slacks(cone: Constraints, ray: Vector) -> Vector:
    """How far each sum is within the cone, as a share of its terms. Negative for a breach."""
    sums, terms = cone.matrix @ ray, cone.by_row(cone.terms(ray))
    slacks = np.minimum(cone.most - sums, sums - cone.least)
    return np.divide(slacks, terms, out=np.full(len(terms), np.inf), where=terms > 0)


def _without_noise(cone: Constraints, ray: Vector, noise: float) -> Vector:
    largest_terms = np.zeros(len(ray))
    np.maximum.at(largest_terms, cone.columns, cone.terms(ray))
    return np.where((largest_terms > 0) & (largest_terms < noise * largest_terms.max(initial=0.0)), 0.0, ray)


def _with_zero_sums(cone: Constraints, ray: Vector, is_tight: np.ndarray) -> Vector | None:
    """By the least relative change u of its entries. With S each term's share of its sum, S·u is what is left over."""
    terms, n = cone.by_row(cone.terms(ray)), len(ray)
    counts = is_tight[cone.rows] & (ray[cone.columns] != 0)
    sums, entries = cone.rows[counts], cone.columns[counts]
    shares, diagonal = cone.values[counts] * ray[entries] / terms[sums], np.arange(n + len(terms))
    values = np.concatenate([shares, shares, np.where(diagonal < n, _DIAGONAL, -_DIAGONAL)])
    places = np.concatenate([n + sums, entries, diagonal]), np.concatenate([entries, n + sums, diagonal])
    left_over = np.where(is_tight, cone.matrix @ ray / terms, 0.0)
    try:
        factor = splu(sparse.csc_array((values, places)), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0)
        change = factor.solve(np.append(np.zeros(n), left_over))[:n]
    except RuntimeError:
        return None
    return np.where(change < _VANISHES, ray - change * ray, 0.0)


def _exact(cone: Constraints, ray: Vector) -> Vector | None:
    """Each round closes the sums that are broken, and keeps those that are closed."""
    rounding = _ROUNDINGS * rounding_share(cone)
    for _ in range(_ROUNDS):
        slacks = _slacks(cone, ray)
        if np.all(slacks >= -rounding):
            return with_exact_sums(cone, ray, slacks <= rounding)
        if (changed := _with_zero_sums(cone, ray, slacks <= rounding)) is None:
            return None
        ray = _without_noise(cone, changed, _NOISE[0])
    return None


def _in_no_sum(cone: Constraints, ray: Vector) -> Vector | None:
    """That part of a ray, such as a column that is in no row. It is exact, and the rest may be all noise."""
    part = np.clip(ray, cone.lower, cone.upper)
    part[cone.columns[cone.values != 0]] = 0.0
    return part if part.any() else None


def sharpened(cone: Constraints, ray: Vector) -> Vector | None:
    """None if no such ray is near. The caller must check that it still gains."""
    ray = np.clip(ray, cone.lower, cone.upper)
    for noise in _NOISE:
        cleaned = _without_noise(cone, ray, noise)
        if _slacks(cone, cleaned).min(initial=0.0) >= -RAY_TOLERANCE:
            return _exact(cone, cleaned)
    return None


class SharpRays:
    """adr's tests for rays: one must pass the harness's check, both as it is and made exact."""

    def __init__(self, lp: LinearProgram) -> None:
        self.lp = lp

    def farkas_ray(self, y: Vector) -> Vector | None:
        if flaw_in_infeasibility(self.lp, y) is not None:
            return None
        exact = sharpened(farkas_cone(self.lp), y)
        return exact if flaw_in_infeasibility(self.lp, exact) is None else None

    def improving_ray(self, direction: Vector) -> Vector | None:
        if flaw_in_unboundedness(self.lp, direction, has_feasible_point=True) is not None:
            return None
        cone = recession_cone(self.lp)
        for exact in (sharpened(cone, direction), _in_no_sum(cone, direction)):
            if flaw_in_unboundedness(self.lp, exact, has_feasible_point=True) is None:
                return exact
        return None
