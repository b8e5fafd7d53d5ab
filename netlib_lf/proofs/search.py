"""From an LP to a claim that the verifier can check: its optimum, a conflict, or a ray."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction

from ..problems.exact import ExactClaim, ExactLp, Rationals
from .auxiliary import directions, loosened
from .basis import Basis, Equations, Vertex, reduced_costs, slack_basis
from .equations import Singular, Whole
from .guesses import Guess, first_guess, refined_guess
from .simplex import Optimum, pivot_to_optimum

BasisFinder = Callable[[], Basis | None]

_REFINEMENTS = 8
_SIMPLEX_SECONDS = 2.0  # about what it takes to load adr's kernels, and to solve by them


def _refined(lp: Equations, basis: Basis) -> Optimum | Vertex:
    """An optimum if HiGHS comes to one with its errors magnified, and else the last vertex."""
    vertex = Vertex(lp, basis)
    for _ in range(_REFINEMENTS):
        reduced = reduced_costs(lp, vertex.basis, lp.costs)
        if vertex.is_feasible and len(vertex.improving(reduced)) == 0:
            return Optimum(vertex.point, reduced)
        try:
            if (better := refined_guess(lp, vertex, reduced)) is None:
                break
            vertex = Vertex(lp, better)
        except (Singular, OverflowError, RuntimeError):  # the last is HiGHS's refusal of a model
            break
    return vertex


def _optimum(lp: Equations, basis: Basis | None) -> Optimum | None:
    """None if the LP has none."""
    if basis is not None:
        with suppress(Singular):
            found = _refined(lp, basis)
            return found if isinstance(found, Optimum) else pivot_to_optimum(lp, found)
    return pivot_to_optimum(lp, Vertex(lp, slack_basis(lp)))


def _sure_optimum(lp: Equations) -> Optimum:
    found = _optimum(lp, first_guess(lp).basis)
    assert found is not None
    return found


def _rationals(numerators: Whole, denominator: int) -> Rationals:
    common = math.gcd(denominator, *numerators)
    return Rationals((numerators // common).tolist(), denominator // common)


def _point(lp: ExactLp, found: Optimum) -> Rationals:
    return _rationals(found.point.numerators[: len(lp.c)], found.point.denominator * lp.scale)


def _cost(lp: ExactLp, x: Rationals) -> Fraction:
    return Fraction(sum(c * value for c, value in zip(lp.c, x.numerators, strict=True)), lp.scale * x.denominator)


def _solved(lp: ExactLp, found: Optimum) -> ExactClaim:
    x, reduced = _point(lp, found), found.reduced_costs
    y = _rationals(lp.sign * reduced.numerators[len(lp.c) :], reduced.denominator)
    return ExactClaim(status="solved", objective=_cost(lp, x) + Fraction(lp.constant, lp.scale), x=x, y=y)


def _where(truths: Iterable[object]) -> frozenset[int]:
    return frozenset(place for place, truth in enumerate(truths) if truth)


def _infeasible(lp: ExactLp, found: Optimum) -> ExactClaim:
    """From the optimum of the loosened LP."""
    m, n, reduced = len(lp.row_lower), len(lp.c), found.reduced_costs.numerators
    y, d = reduced[n + 1 :][:m] + reduced[n + 1 :][m:], reduced[:n]
    farkas = _rationals(y, math.gcd(*y))  # any positive multiple will do
    return ExactClaim(status="infeasible", y=farkas, rows=_where(y), lower=_where(d > 0), upper=_where(d < 0))


def _crossed(lp: ExactLp) -> ExactClaim | None:
    """A row or a column whose own two limits conflict."""
    n, nothing = len(lp.c), Rationals([0] * len(lp.row_lower), 1)
    for k, (low, high) in enumerate(zip(lp.lower + lp.row_lower, lp.upper + lp.row_upper, strict=True)):
        if low is not None and high is not None and low > high:
            if k < n:
                return ExactClaim(status="infeasible", y=nothing, lower=frozenset([k]), upper=frozenset([k]))
            return ExactClaim(status="infeasible", y=nothing, rows=frozenset([k - n]))
    return None


def _without_optimum(lp: ExactLp) -> ExactClaim | None:
    """None if the LP has one."""
    nearest = _sure_optimum(Equations(loosened(lp)))
    if nearest.point.numerators[len(lp.c)] > 0:
        return _infeasible(lp, nearest)
    ray = _point(lp, _sure_optimum(Equations(directions(lp))))
    return ExactClaim(status="unbounded", x=_point(lp, nearest), ray=ray) if lp.sign * _cost(lp, ray) < 0 else None


def _guess(lp: Equations, optimal_basis: BasisFinder | None) -> Guess:
    if optimal_basis is None:
        return first_guess(lp)
    if not (guess := first_guess(lp, _SIMPLEX_SECONDS)).is_cut_short:
        return guess
    basis = optimal_basis()
    return first_guess(lp) if basis is None else Guess(basis, has_optimum=True)


def find_proof(lp: ExactLp, optimal_basis: BasisFinder | None = None, start: Basis | None = None) -> ExactClaim:
    """It takes as long as it takes. Raises Singular if a basis is too large and ill-conditioned to solve with.

    `optimal_basis` is asked where HiGHS's simplex does not soon find one. `start` is a basis that seems optimal.
    """
    if claim := _crossed(lp):
        return claim
    equations = Equations(lp)
    guess = _guess(equations, optimal_basis) if start is None else Guess(start, has_optimum=True)
    if not guess.has_optimum and (claim := _without_optimum(lp)):
        return claim
    if found := _optimum(equations, guess.basis):
        return _solved(lp, found)
    claim = _without_optimum(lp)
    assert claim is not None
    return claim
