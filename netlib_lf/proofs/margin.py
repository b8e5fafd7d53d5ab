"""How robust a proved verdict is: about the relative change of the LP's numbers that would undo its proof."""

import numpy as np

from ..checks.duality import dual_terms
from ..problems.exact import ExactClaim, Rationals
from ..problems.lp import LinearProgram, Vector

# A conflict's margin is held to a tolerance of about 1e-6. Between large numbers, only their last digits are excused.
_LAST_DIGITS = 1e-9
_NOISE = 1e-8  # a limit up to this size may be what an earlier solver left of 0


def as_doubles(vector: Rationals) -> Vector:
    return np.array([numerator / vector.denominator for numerator in vector.numerators])


def as_direction(vector: Rationals) -> Vector:
    return as_doubles(Rationals(vector.numerators, max(map(abs, vector.numerators), default=0) or 1))


def _of_a_conflict(lp: LinearProgram, y: Vector) -> float:
    """Both as an amount, and as a share of the limits that conflict, unless those are all noise."""
    multipliers = np.append(y, -(lp.A.T @ y))
    gains = dual_terms(lp, y, multipliers[len(y) :])
    total = np.abs(gains).sum()
    is_noise = np.all(np.abs(gains) <= _NOISE * np.abs(multipliers))
    return float(gains.sum() / min(np.abs(y).sum() + _LAST_DIGITS * total, np.inf if is_noise else total))


def _of_a_ray(lp: LinearProgram, d: Vector) -> float:
    return float(abs(lp.c @ d) / (np.abs(d) @ (1 + np.abs(lp.c))))


def _of_an_optimum(lp: LinearProgram, x: Vector, y: Vector) -> float:
    """A change of δ in aᵢⱼ moves the optimum by about yᵢ·δ·xⱼ."""
    return float((1 + abs(lp.objective(x))) / (1 + np.abs(y) @ (abs(lp.A) @ np.abs(x))))


@np.errstate(all="ignore")
def margin_of(lp: LinearProgram, claim: ExactClaim) -> float | None:
    """None where doubles cannot tell."""
    try:
        if claim.ray is not None:
            margin = _of_a_ray(lp, as_direction(claim.ray))
        elif claim.y is None:
            return None
        elif claim.x is None:
            margin = _of_a_conflict(lp, as_direction(claim.y))
        else:
            margin = _of_an_optimum(lp, as_doubles(claim.x), as_doubles(claim.y))
    except OverflowError:
        return None
    return margin if np.isfinite(margin) else None
