"""Whether a ray proves an LP infeasible or unbounded. Each function says why it does not, or returns None.

A ray may break its cone by a millionth of what it gains, and of its own largest entry. Without the second limit,
one right-hand side or cost above a million would let nearly any vector pass. And each breach must be a millionth of
the terms that it is the sum of, or a large entry of A could turn a tiny breach into all the gain.
"""

from collections.abc import Iterator

import numpy as np

from ..problems.lp import LinearProgram, Vector
from .duality import dual_side, has_crossed_bounds, sizes_of

RAY_TOLERANCE = 1e-6
_NOISE = (0.0, *np.logspace(-15, -4, 12))  # shares of a ray's largest entry
_ROUNDING = 1e-12  # a sum below this share of its terms' magnitudes may have either sign


def _is_clearly_positive(terms: Vector) -> bool:
    return bool(terms.sum() > _ROUNDING * np.abs(terms).sum())


def _unit(ray: Vector) -> Vector:
    """With a largest entry of 1, so that nothing overflows or vanishes."""
    return ray / (np.abs(ray).max(initial=0.0) or 1.0)


def _without_noise(ray: Vector) -> Iterator[Vector]:
    """The unit ray with more and more of its small entries set to 0. Any of these may serve as the proof."""
    return (np.where(np.abs(ray) > noise, ray, 0.0) for noise in _NOISE)


def _cancels_in_columns(lp: LinearProgram, y: Vector) -> bool:
    dual = dual_side(lp, np.zeros(len(lp.c)), y)
    allowed = RAY_TOLERANCE * (abs(lp.A).T @ np.abs(dual.y))
    return _is_clearly_positive(dual.terms) and bool(np.all(np.abs(dual.violations) <= allowed))


def _flaw_in_farkas(lp: LinearProgram, y: Vector) -> str | None:
    dual = dual_side(lp, np.zeros(len(lp.c)), _unit(y))
    if not _is_clearly_positive(dual.terms):
        return "the ray's dual objective is not positive"
    breach = (np.abs(dual.violations) / sizes_of(lp).columns).max(initial=0.0)
    if not breach <= RAY_TOLERANCE * min(dual.terms.sum(), np.abs(dual.y).max()):
        return "the ray needs a bound that some column lacks"
    if not any(_cancels_in_columns(lp, cleaned) for cleaned in _without_noise(_unit(y))):
        return "the ray's dual objective rests on a small breach in some column"
    return None


@np.errstate(all="ignore")
def flaw_in_infeasibility(lp: LinearProgram, y: Vector | None) -> str | None:
    """`y` is a Farkas ray: positive on rows whose lower bound it uses, negative on those whose upper one."""
    if has_crossed_bounds(lp):
        return None
    if y is None:
        return "no ray was given"
    if not np.isfinite(y).all():
        return "the ray holds NaN or infinity"
    if lp.sense == "max" and _flaw_in_farkas(lp, -y) is None:  # signed like the duals of a maximisation
        return None
    return _flaw_in_farkas(lp, y)


def _beyond_cone(direction: Vector, lower: Vector, upper: Vector) -> Vector:
    """How fast each entry moves through a finite bound."""
    return np.maximum(np.where(np.isfinite(lower), -direction, 0.0), np.where(np.isfinite(upper), direction, 0.0))


def _cancels_in_rows(lp: LinearProgram, d: Vector) -> bool:
    d = np.where(_beyond_cone(d, lp.lower, lp.upper) > 0, 0.0, d)
    breaches, allowed = _beyond_cone(lp.A @ d, lp.row_lower, lp.row_upper), RAY_TOLERANCE * (abs(lp.A) @ np.abs(d))
    return _is_clearly_positive(-lp.sign * lp.c * d) and bool(np.all(breaches <= allowed))


@np.errstate(all="ignore")
def flaw_in_unboundedness(lp: LinearProgram, d: Vector | None, has_feasible_point: bool) -> str | None:
    """`d` is a direction in which the objective improves for ever."""
    if d is None:
        return "no ray was given"
    if not np.isfinite(d).all():
        return "the ray holds NaN or infinity"
    if not has_feasible_point:
        return "no feasible point was given with the ray"
    d = _unit(d)
    gains = -lp.sign * lp.c * d
    if not _is_clearly_positive(gains):
        return "the ray does not improve the objective"
    rows = _beyond_cone(lp.A @ d, lp.row_lower, lp.row_upper) / sizes_of(lp).rows
    breach = np.concatenate([rows, _beyond_cone(d, lp.lower, lp.upper)]).max()
    if not breach <= RAY_TOLERANCE * min(gains.sum(), 1.0):
        return "the ray runs into a row or a bound"
    if not any(_cancels_in_rows(lp, cleaned) for cleaned in _without_noise(d)):
        return "the ray's gain rests on a small breach of some row or bound"
    return None
