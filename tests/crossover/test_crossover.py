"""Our own crossover, against dense linear algebra and HiGHS's simplex."""

import numpy as np
import pytest
from scipy import optimize, sparse

import netlib_lf as nl
from netlib_lf.crossover import basis
from netlib_lf.crossover.phases import cross_over
from netlib_lf.solvers.adr.solver import model_of
from netlib_lf.solvers.adr_vertex import solver as vertex_solver
from netlib_lf.solvers.adr_vertex.simplex import Simplex
from netlib_lf.splitting.arrays import BETWEEN, LOWER, UPPER, Point, Sides


def planted(seed, m=25, n=40):
    """An LP with every kind of bound, and a point in the middle of its optimal faces, which are both large."""
    random = np.random.default_rng(seed)
    A = sparse.csr_array(random.integers(-2, 3, (m, n)) * (random.random((m, n)) < 0.15) * 1.0)
    x, sides = random.normal(size=n), random.choice([LOWER, BETWEEN, UPPER], n + m, p=[0.35, 0.45, 0.2])
    values, (below, above) = np.append(x, A @ x), random.choice([0.5, 2, np.inf], (2, n + m))
    is_fixed = (sides != BETWEEN) & (random.random(n + m) < 0.3)
    lower = values - np.where((sides == LOWER) | is_fixed, 0, below)
    upper = values + np.where((sides == UPPER) | is_fixed, 0, above)
    z = -sides * random.uniform(0.5, 2, n + m)
    lp = nl.LinearProgram(
        A=A, c=z[:n] + A.T @ z[n:], row_lower=lower[n:], row_upper=upper[n:], lower=lower[:n], upper=upper[:n]
    )
    return lp, Point(x, z[n:], Sides(*np.split(sides.astype(np.int8), [n])))


def crossed(lp, point, pause=lambda work: None):
    return cross_over(model_of(lp), point, pause)


@pytest.mark.parametrize("changes", [{}, {"_PATIENCE": 0}, {"_LONG": 0}], ids=["as it is", "refactorising", "staged"])
def test_it_ends_at_an_optimal_basis(monkeypatch, changes):
    for name, value in (changes | {"_GRACE": 1e6}).items():
        monkeypatch.setattr(basis, name, value)
    pivots = 0
    for seed in range(40):
        lp, point = planted(seed)
        found = crossed(lp, point)
        (x, y, sides), pivots = found.point, pivots + found.pivots
        is_basic = np.append(*sides) == BETWEEN
        columns = np.hstack([lp.A.toarray(), -np.eye(25)])[:, is_basic]
        assert columns.shape[1] == np.linalg.matrix_rank(columns) == 25
        values, lower, upper = (
            np.append(x, lp.A @ x),
            np.append(lp.lower, lp.row_lower),
            np.append(lp.upper, lp.row_upper),
        )
        bounds = np.where(np.append(*sides) == UPPER, upper, lower)
        assert values[~is_basic] == pytest.approx(np.where(np.isinf(bounds), 0, bounds)[~is_basic], abs=1e-9)
        assert np.append(lp.c - lp.A.T @ y, y)[is_basic] == pytest.approx(0, abs=1e-9)
        assert found.infeasibility < 1e-9 and nl.check(lp, x, y, tol=1e-9).passed
    assert pivots > 100


def pair(costs, x, sides):
    lp = nl.LinearProgram.from_arrays(costs, A_eq=[[1, 1]], b_eq=[1], bounds=(0, 1))
    return lp, Point(np.array(x), np.ones(1), Sides(np.array(sides, np.int8), np.array([LOWER], np.int8)))


@pytest.mark.parametrize(("costs", "best"), [([1, 1.001], [1, 0]), ([1.001, 1], [0, 1])])
def test_a_push_goes_downhill_where_the_point_has_missed_a_bound(costs, best):
    found = crossed(*pair(costs, [0.7, 0.3], [BETWEEN, BETWEEN]))
    assert found.point.x.tolist() == pytest.approx(best) and found.infeasibility < 1e-12


def test_a_basis_that_is_not_optimal_says_so():
    lp = nl.LinearProgram.from_arrays([2, 1], A_eq=[[1, 1]], b_eq=[1])
    point = Point(np.array([1.0, 0]), np.array([2.0]), Sides(np.array([BETWEEN, LOWER], np.int8), np.int8([LOWER])))
    assert crossed(lp, point).infeasibility == pytest.approx(1)


@pytest.mark.parametrize("limits", [{"_GRACE": 0, "_SET_UP": 0}, {"_FILL": 1, "_SPARE": -100, "_GRACE": 1e6}])
def test_it_gives_up_when_its_work_or_its_memory_runs_out(monkeypatch, limits):
    for name, value in limits.items():
        monkeypatch.setattr(basis, name, value)
    assert crossed(*planted(0)) is None


def test_a_pause_can_end_it():
    def pause(work):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        crossed(*planted(0), pause)


def storage(hours):
    """Buy at one of three prices, and store what is not yet needed. Many plans cost the same."""
    random, each = np.random.default_rng(0), sparse.eye_array(hours)
    A = sparse.hstack([each, each, sparse.eye_array(hours, k=-1) - each])
    costs = np.append(random.integers(1, 4, 2 * hours), np.zeros(hours))
    return {"c": costs, "A_eq": A, "b_eq": random.uniform(0.5, 1.5, hours), "bounds": (0, 2)}


def test_a_large_sparse_lp_needs_no_highs(monkeypatch):
    given = storage(4000)
    vertex_solver.compile_for_vertices(4000)
    monkeypatch.setattr(vertex_solver, "Simplex", None)
    result = nl.adr(lp := nl.LinearProgram.from_arrays(**given), vertex=True)
    assert result.objective == pytest.approx(optimize.linprog(**given).fun, rel=1e-12)
    assert np.count_nonzero(np.append(result.basis.columns, result.basis.rows) == "basic") == 4000
    assert nl.check(lp, result.x, result.y, tol=1e-9).passed and result.details["pivots"] > 100


def test_highs_takes_over_where_ours_gives_up(monkeypatch):
    lp, calls, cross = nl.LinearProgram.from_arrays(**storage(4000)), [], Simplex._cross_over
    ours = nl.adr(lp, vertex=True)
    monkeypatch.setattr(vertex_solver, "cross_over", lambda *given: None)
    monkeypatch.setattr(Simplex, "_cross_over", lambda *given: calls.append(None) or cross(*given))
    result = nl.adr(lp, vertex=True)
    assert calls and result.basis is not None and result.objective == pytest.approx(ours.objective, rel=1e-12)


def test_simplex_mends_our_basis_if_it_is_not_optimal(monkeypatch):
    lp = nl.LinearProgram.from_arrays(**storage(4000))
    best = nl.adr(lp, vertex=True).objective
    monkeypatch.setattr(
        vertex_solver, "cross_over", lambda model, *rest: cross_over(model._replace(cost=model.cost[::-1]), *rest)
    )
    assert nl.adr(lp, vertex=True).objective == pytest.approx(best, rel=1e-12)


def test_our_dual_phase_mends_the_multipliers_of_highs(monkeypatch):
    lp, vertex = nl.LinearProgram.from_arrays(**storage(4000)), Simplex.vertex
    vertex_solver.compile_for_vertices(4000)
    monkeypatch.setattr(vertex_solver, "_SPARSE", 0)
    monkeypatch.setattr(Simplex, "vertex", lambda self: (found := vertex(self))._replace(y=found.y + 0.01))
    assert nl.adr(lp, vertex=True).basis is not None
