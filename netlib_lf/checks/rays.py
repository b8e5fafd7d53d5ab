"""Whether a ray shows an LP infeasible or unbounded. Each function says why it does not, or returns None.

A ray may break its cone by a millionth of what it gains, and of its own largest entry. Without the second limit,
one right-hand side or cost above a million would let nearly any vector pass. And each breach must be a millionth of
the terms that it is the sum of, or a large entry of A could turn a tiny breach into all the gain.
The gain is taken in the model's own units, and a breach that rounding explains is none.

A ray that passes is no proof. The optimal duals of an LP with a huge optimum pass too, whatever the tolerance.

It shows only that a feasible x has an entry above about D / ‖w‖₁, and for an unbounded ray the same of the duals.
Sixteen rows with entries between 0.25 and 1 can have an optimum of 1e8, and a tighter tolerance would only need a
longer chain. Without the test by terms, d = (1, 1e-7) would show that x has no limit under x ≤ 1e7·z and z ≤ 1.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..errors import joined
from ..problems.lp import LinearProgram, Vector
from ..problems.names import names_of
from .constraints import Constraints, constraints_of
from .duality import dual_terms, has_crossed_bounds
from .rounding import beyond, rounding_share
from .sides import unit_of

RAY_TOLERANCE = 1e-6
_NOISE = (0.0, *np.logspace(-15, -4, 12))  # shares of a ray's largest entry
_ROUNDING = 1e-12  # a sum below this share of its terms' magnitudes may have either sign


def _is_clearly_positive(terms: Vector) -> bool:
    return bool(terms.sum() > _ROUNDING * np.abs(terms).sum())


def _unit(ray: Vector) -> Vector:
    """With a largest entry of 1, so that nothing overflows or vanishes."""
    return ray / (np.abs(ray).max(initial=0.0) or 1.0)


def _without_noise(ray: Vector) -> Iterator[Vector]:
    """The unit ray with more and more of its small entries set to 0. Any of these may serve as the certificate."""
    return (np.where(np.abs(ray) > noise, ray, 0.0) for noise in _NOISE)


def _breaches(cone: Constraints, ray: Vector) -> tuple[Vector, Vector]:
    """How far each sum of the ray is outside the cone, and the magnitudes of its terms."""
    sums, terms = cone.matrix @ ray, cone.by_row(cone.terms(ray))
    return np.abs(beyond(sums - np.clip(sums, cone.least, cone.most), rounding_share(cone) * terms)), terms


def farkas_cone(lp: LinearProgram) -> Constraints:
    """What a Farkas ray must meet."""
    return constraints_of(lp, np.zeros(len(lp.c)))[1]


def _farkas_terms(lp: LinearProgram, y: Vector) -> Vector:
    return dual_terms(lp, y, -(lp.A.T @ y))


def _cancels_in_columns(lp: LinearProgram, cone: Constraints, y: Vector) -> bool:
    breaches, terms = _breaches(cone, y)
    return _is_clearly_positive(_farkas_terms(lp, y)) and bool(np.all(breaches <= RAY_TOLERANCE * terms))


def _flaw_in_farkas(lp: LinearProgram, y: Vector) -> str | None:
    on_x, cone = constraints_of(lp, np.zeros(len(lp.c)))
    y = _unit(np.clip(y, cone.lower, cone.upper))
    gains = _farkas_terms(lp, y)
    if not _is_clearly_positive(gains):
        return "the ray's dual objective is not positive"
    gain = gains.sum() / unit_of(on_x, np.clip(0.0, lp.lower, lp.upper))
    if not np.all(_breaches(cone, y)[0] / cone.sizes <= RAY_TOLERANCE * min(gain, 1.0)):
        return "the ray needs a bound that some column lacks"
    if not any(_cancels_in_columns(lp, cone, cleaned) for cleaned in _without_noise(y)):
        return "the ray's dual objective rests on a small breach in some column"
    return None


def _most_clipped(cone: Constraints, ray: Vector) -> int | None:
    """The entry that is furthest outside its bounds, if that is more than noise."""
    clipped = np.abs(_unit(ray) - np.clip(_unit(ray), cone.lower, cone.upper))
    return int(np.argmax(clipped)) if clipped.max(initial=0.0) > RAY_TOLERANCE else None


def _wrong_sign(lp: LinearProgram, y: Vector) -> str:
    if _flaw_in_farkas(lp, -y) is None:
        return "negated, the ray would pass"
    cone = farkas_cone(lp)
    readings = (y, -y) if lp.sense == "max" else (y,)
    i = _most_clipped(cone, max(readings, key=lambda ray: np.abs(np.clip(ray, cone.lower, cone.upper)).sum()))
    return "" if i is None else f"the ray's entry for row {names_of(lp).rows[i]} has the wrong sign, and counts as 0"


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
    flaw = _flaw_in_farkas(lp, y)
    return flaw and joined(_wrong_sign(lp, y), flaw)


def recession_cone(lp: LinearProgram) -> Constraints:
    """The directions in which x meets no bound: each that is finite becomes 0."""
    on_x, _ = constraints_of(lp, lp.c)
    limits = {name: getattr(on_x, name) for name in ("least", "most", "lower", "upper")}
    return replace(on_x, **{name: np.where(np.isfinite(limit), 0.0, limit) for name, limit in limits.items()})


def _cancels_in_rows(lp: LinearProgram, cone: Constraints, d: Vector) -> bool:
    d = np.clip(d, cone.lower, cone.upper)
    breaches, terms = _breaches(cone, d)
    return _is_clearly_positive(-lp.sign * lp.c * d) and bool(np.all(breaches <= RAY_TOLERANCE * terms))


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
    _, on_y = constraints_of(lp, lp.c)
    cone, gain = recession_cone(lp), gains.sum() / unit_of(on_y, np.zeros(len(lp.row_lower)))
    breaches = np.append(_breaches(cone, d)[0] / cone.sizes, np.abs(d - np.clip(d, cone.lower, cone.upper)))
    if not np.all(breaches <= RAY_TOLERANCE * min(gain, 1.0)):
        if (j := _most_clipped(cone, d)) is not None:
            return f"the ray runs into a bound of column {names_of(lp).columns[j]}"
        return "the ray runs into a row or a bound"
    if not any(_cancels_in_rows(lp, cone, cleaned) for cleaned in _without_noise(d)):
        return "the ray's gain rests on a small breach of some row or bound"
    return None


def _reach(cone: Constraints, ray: Vector, gains: Vector) -> float:
    """The ray's gain over the sum of its breaches, each as large as rounding may have hidden."""
    sums, rounding = cone.matrix @ ray, rounding_share(cone) * cone.by_row(cone.terms(ray))
    breaches = np.maximum(np.maximum(sums + rounding - cone.most, cone.least - sums + rounding), 0.0)
    return float(gains.sum() / breaches.sum()) if _is_clearly_positive(gains) else 0.0


def _roughly(size: float) -> str:
    return np.format_float_scientific(size, precision=0, trim="-", exp_digits=1).replace("+", "")


@np.errstate(all="ignore")
def what_a_farkas_ray_shows(lp: LinearProgram, y: Vector | None) -> str:
    """Of one that passes. For any feasible x, the gain is at most Σ breachⱼ·|xⱼ|."""
    if y is None or has_crossed_bounds(lp):
        return "the model's bounds cross"
    cone = farkas_cone(lp)
    signed = (_unit(np.clip(sign * y, cone.lower, cone.upper)) for sign in (1, -1))
    reach = max(_reach(cone, ray, _farkas_terms(lp, ray)) for each in signed for ray in _without_noise(each))
    if reach == np.inf:
        return "the ray shows that no x is feasible, as far as floating point can tell"
    return f"the ray shows only that a feasible x, if there is one, has an entry above about {_roughly(reach)}"


@np.errstate(all="ignore")
def what_a_direction_shows(lp: LinearProgram, d: Vector) -> str:
    """Of one that passes. For any feasible duals, the gain is at most Σ breachᵢ·|yᵢ|."""
    cone = recession_cone(lp)
    rays = _without_noise(_unit(np.clip(d, cone.lower, cone.upper)))
    reach = max(_reach(cone, ray, -lp.sign * lp.c * ray) for ray in rays)
    if reach == np.inf:
        return "the ray shows that there is no optimum, as far as floating point can tell"
    return f"the ray shows only that an optimum, if there is one, has a dual above about {_roughly(reach)}"
