"""Finding proofs, also where floating point is wrong. Every claim here has passed the verifier."""

import itertools
import random
from dataclasses import replace
from fractions import Fraction as Q

import numpy as np
import pytest
from planted import INF, lp_of

import netlib_lf as nl
from netlib_lf.checks.exact import flaw_in_proof
from netlib_lf.problems.exact import exactly
from netlib_lf.proofs import equations, search
from netlib_lf.proofs.equations import Matrix, Singular, solve_exactly
from netlib_lf.proofs.guesses import Guess

FREE, POSITIVE = (-INF, INF), (0, INF)


def proved(lp):
    claim = search.find_proof(exactly(lp))
    assert flaw_in_proof(exactly(lp), claim) is None
    return claim


def answer(lp):
    claim = proved(lp)
    return claim.objective if claim.status == "solved" else claim.status


@pytest.mark.parametrize(
    ("lp", "expected"),
    [
        (lp_of([[1, 1], [1, 1]], [1, 1], [(1 + 1e-12, INF), (-INF, 1)], [POSITIVE] * 2), "infeasible"),
        (lp_of([[1, 1], [1, 1]], [1, 1], [(1, INF), (-INF, 1)], [POSITIVE] * 2), 1),
        (lp_of([[1e-13, 1]], [-1, 0], [(-INF, 1)], [POSITIVE] * 2), -(10**13)),
        (lp_of([[1e-13]], [1], [(1, INF)], [POSITIVE]), 10**13),
        (lp_of([[1, -1]], [-1e-11, 0], [(-INF, 1)], [POSITIVE] * 2), "unbounded"),
        (lp_of([[1, -1e12], [1, 0]], [0, 1], [(-INF, 0), (0.001, INF)], [POSITIVE, (0, 1)]), Q(1, 10**15)),
        (lp_of([[1, -1e12], [1, 0]], [0, 1], [(-INF, 0), (1e-9, INF)], [POSITIVE, (0, 0)]), "infeasible"),
        (replace(lp_of([[3]], [0.1], [(-2, 1)], [FREE]), sense="max", constant=0.2), Q(7, 30)),
        (lp_of([[1e-300, 1e29]], [1, 1e-200], [(1e-100, INF)], [POSITIVE] * 2), Q(1, 10**329)),
        (nl.LinearProgram.from_arrays([0.1, -0.2], bounds=(1, 3)), Q(-1, 2)),
        (nl.LinearProgram.from_arrays([-1]), "unbounded"),
        (lp_of([[0]], [1], [(1, INF)], [FREE]), "infeasible"),
        (lp_of([[1]], [1], [FREE], [(2, 1)]), "infeasible"),
        (lp_of([[1]], [1], [(2, 1)], [FREE]), "infeasible"),
    ],
)
def test_answers_that_floating_point_gets_wrong_and_edge_cases(lp, expected):
    assert answer(lp) == expected


def solution(rows, right):
    """Of a square system in fractions, or None."""
    table = [[*row, value] for row, value in zip(rows, right, strict=True)]
    for k in range(len(table)):
        pivot = next((row for row in table[k:] if row[k]), None)
        if pivot is None:
            return None
        table.remove(pivot)
        table = [[a - row[k] * b / pivot[k] for a, b in zip(row, pivot, strict=True)] for row in table]
        table.insert(k, [a / pivot[k] for a in pivot])
    return [row[-1] for row in table]


def by_enumeration(lp):
    """The best vertex within a huge box. If a larger box gives a better one, the LP is unbounded."""
    n, costs = len(lp.c), [Q(str(c)) for c in lp.c]
    normals = [[Q(str(a)) for a in row] for row in np.vstack([lp.A.toarray(), np.eye(n)])]
    sides = [
        (sign, np.append(rows, columns))
        for sign, rows, columns in ((-1, lp.row_lower, lp.lower), (1, lp.row_upper, lp.upper))
    ]
    own = [
        ([sign * a for a in row], sign * Q(str(b)))
        for sign, limits in sides
        for row, b in zip(normals, limits, strict=True)
        if abs(b) < INF
    ]

    def dot(row, x):
        return sum(a * v for a, v in zip(row, x, strict=True))

    def best(size):
        planes = own + [([sign * a for a in row], size) for sign in (1, -1) for row in normals[-n:]]
        points = filter(None, (solution(*zip(*chosen, strict=True)) for chosen in itertools.combinations(planes, n)))
        return min(
            (int(lp.sign) * dot(costs, x) for x in points if all(dot(row, x) <= b for row, b in planes)), default=None
        )

    if (value := best(Q(10**80))) is None:
        return "infeasible"
    return int(lp.sign) * value + Q(str(lp.constant)) if value == best(Q(10**81)) else "unbounded"


def small_lp(seed):
    rng = random.Random(seed)
    numbers = [0, 0, 1, 1, -1, 2, -3, 0.1, 0.3, 7] + [1e-13, -1e-11, 1 + 1e-12, 1e12] * (seed % 2)
    m, n = rng.randint(1, 3), rng.randint(1, 2 + (seed % 5 == 0))

    def limits():
        low, high = sorted(rng.choices(numbers, k=2))
        return rng.choice([(low, INF), (low, INF), (-INF, high), (low, high), (low, low), FREE])

    lp = lp_of(
        [rng.choices(numbers, k=n) for _ in range(m)],
        rng.choices(numbers, k=n),
        [limits() for _ in range(m)],
        [limits() for _ in range(n)],
    )
    return replace(lp, sense=rng.choice(["min", "max"]), constant=rng.choice(numbers))


def with_only(lp, members):
    def kept(kind, limits, infinite):
        return np.array([limit if (kind, k) in members else infinite for k, limit in enumerate(limits)], dtype=float)

    rows = {"row_lower": kept("rows", lp.row_lower, -INF), "row_upper": kept("rows", lp.row_upper, INF)}
    return replace(lp, lower=kept("lower", lp.lower, -INF), upper=kept("upper", lp.upper, INF), **rows)


@pytest.mark.parametrize("has_help", [True, False])
def test_small_lps_agree_with_enumeration_and_conflicts_are_irreducible(monkeypatch, has_help):
    if not has_help:
        monkeypatch.setattr(search, "first_guess", lambda lp: Guess(None, has_optimum=True))
    statuses = []
    for seed in range(100):
        claim = proved(lp := small_lp(seed))
        assert (claim.status if claim.objective is None else claim.objective) == by_enumeration(lp), seed
        members = {(kind, k) for kind in ("rows", "lower", "upper") for k in getattr(claim, kind)}
        assert all(answer(with_only(lp, members - {member})) != "infeasible" for member in members), seed
        statuses.append(claim.status)
    assert min(map(statuses.count, ("solved", "infeasible", "unbounded"))) >= 10


def test_magnifying_mends_a_basis_that_is_optimal_only_within_tolerances(monkeypatch):
    monkeypatch.setattr(search, "pivot_to_optimum", None)
    lp = lp_of([[1, 1, 1], [1, -1, 0]], [1 + 2e-13, 1 + 1e-13, 1], [(1, 1), (1e-12, INF)], [POSITIVE] * 3)
    assert answer(lp) == 1 + Q(2, 10**25)


def solved_system(rows, right):
    i, j = np.nonzero(rows := np.array(rows, dtype=object))
    numerators, denominator = solve_exactly(Matrix(i, j, rows[i, j], rows.shape), np.array(right, dtype=object))
    return [Q(value, denominator) for value in numerators]


@pytest.mark.parametrize("digits", [2, 15, 25])
def test_systems_are_solved_without_the_dense_way_whatever_their_numbers_size(monkeypatch, digits):
    monkeypatch.setattr(equations, "_by_flint", None)
    rng = random.Random(digits)
    rows = [[Q(rng.randint(-(10**digits), 10**digits)) for _ in range(12)] for _ in range(12)]
    right = [rng.randint(0, 10 ** (3 * digits)) for _ in rows]
    assert solved_system([list(map(int, row)) for row in rows], right) == solution(rows, right)


def test_a_system_beyond_floating_point_is_solved_and_a_singular_one_refused():
    assert solved_system([[10**30, 10**30 + 1], [1, 1]], [1, 0]) == [-1, 1]
    with pytest.raises(Singular):
        solved_system([[2, 4], [3, 6]], [1, 0])


def test_an_lp_in_extreme_units_needs_no_exact_pivot(monkeypatch):
    monkeypatch.setattr(search, "pivot_to_optimum", None)
    rng = np.random.default_rng(0)
    rows, columns = 10.0 ** rng.integers(-8, 9, 20), 10.0 ** rng.integers(-8, 9, 30)
    A = rows[:, None] * rng.integers(1, 9, (20, 30)) * columns
    assert proved(nl.LinearProgram.from_arrays(-columns * rng.integers(1, 9, 30), A, rows * 50)).status == "solved"
