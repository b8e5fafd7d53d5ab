"""adr-vertex: its bases, its claims, what it does when a step fails, and how it stops."""

import subprocess
import sys
from collections import Counter
from functools import partial

import highspy
import numpy as np
import planted
import pytest
from planted import INF, lp_of
from scipy import sparse
from support import SAMPLES, TINY, planted_lp

import netlib_lf as nl
from netlib_lf.problems.highs_session import new_highs
from netlib_lf.solvers.adr.solver import model_of
from netlib_lf.solvers.adr_vertex import solver
from netlib_lf.solvers.adr_vertex.allowance import Allowance
from netlib_lf.solvers.adr_vertex.best_vertex import BestVertex
from netlib_lf.solvers.adr_vertex.simplex import Simplex
from netlib_lf.solvers.base import OutOfTime
from netlib_lf.splitting.presolve.stages import Presolved

MEDIUM = planted_lp(60, 120, 4)[0]
LONG = planted_lp(700, 1400, 6)[0]  # simplex takes thousands of pivots


def solve(lp, **options):
    return nl.adr(lp, vertex=True, **{"time_limit": 60} | options)


def assert_optimal_basis(lp, result):
    """The basis alone must give x and y, by dense algebra."""
    m = lp.A.shape[0]
    words, K = np.append(result.basis.columns, result.basis.rows), np.hstack([lp.A.toarray(), -np.eye(m)])
    lower, upper, is_basic = np.append(lp.lower, lp.row_lower), np.append(lp.upper, lp.row_upper), words == "basic"
    assert is_basic.sum() == m and (m == 0 or np.linalg.matrix_rank(K[:, is_basic]) == m)
    values, costs = np.select([words == "lower", words == "upper"], [lower, upper]), np.append(lp.c, np.zeros(m))
    values[is_basic] = np.linalg.solve(K[:, is_basic], -K @ values)
    y = np.linalg.solve(K[:, is_basic].T, costs[is_basic])
    assert result.x == pytest.approx(values[: len(lp.c)], abs=1e-8) and result.y == pytest.approx(y, abs=1e-8)
    reduced = lp.sign * (costs - K.T @ y)
    assert np.all(reduced[words == "lower"] > -1e-8) and np.all(reduced[words == "upper"] < 1e-8)
    assert nl.check(lp, result.x, result.y, tol=1e-9).proves == "optimal"
    assert result.status == "solved" and result.objective == lp.objective(result.x)


@pytest.fixture
def runs_of_simplex(monkeypatch):
    """The shape of each LP that HiGHS is given."""
    shapes = []

    def listed(highs, model, *rest):
        shapes.append((len(model.row_lower), len(model.cost)))
        return Simplex(highs, model, *rest)

    solve(TINY)
    monkeypatch.setattr(solver, "Simplex", listed)
    return shapes


@pytest.mark.parametrize("sense", ["min", "max"])
def test_every_kind_of_row_and_column(sense):
    for seed in range(15):
        lp = planted.optimal(seed, sense)[0]
        assert_optimal_basis(lp, solve(lp))


def test_the_basis_comes_back_through_every_presolve_rule_with_no_pivot_on_the_whole_lp(monkeypatch, runs_of_simplex):
    monkeypatch.setattr(solver, "Presolved", partial(Presolved, too_few=0))
    endings = Counter()
    for seed in range(150):
        lp = planted.reducible_at_random(seed)
        runs_of_simplex.clear()
        result = solve(lp)
        endings[result.status] += 1
        if result.status == "solved":
            assert_optimal_basis(lp, result)
            assert len(runs_of_simplex) == 1, seed
        else:
            assert nl.check(lp, result.x, result.y, ray=result.ray).proves == result.status, seed
            assert (result.objective, result.basis, result.message) == (None, None, "") and runs_of_simplex, seed
    assert len(endings) == 3 and min(endings.values()) > 10, endings


def test_it_gives_whole_numbers_where_adr_stops_inside_the_face():
    A = np.vstack([np.kron(np.eye(5), np.ones(5)), np.kron(np.ones(5), np.eye(5))])
    lp = nl.LinearProgram.from_arrays(np.ones(25), A_eq=A, b_eq=np.full(10, 3))
    inside, vertex = nl.adr(lp), solve(lp)
    assert set(vertex.x) == {0, 3} and vertex.objective == 15
    assert inside.x.min() > 0.1 and inside.basis is None and inside.objective == pytest.approx(15)


@pytest.mark.parametrize(
    "lp",
    [
        lp_of([], [1, -1, 0], [], [(2, 5), (0, 3), (-INF, INF)]),
        lp_of([[0, 0], [0, 0]], [1, -1], [(0, 0), (-1, 1)], [(0, 1), (0, 1)]),
        lp_of([[1, 1]], [1, 2], [(3, 3)], [(1, 1), (2, 2)]),
        lp_of([[1, 1], [1, -1]], [1, 2], [(-INF, INF), (1, 2)], [(0, 9), (0, 9)]),
    ],
    ids=["no rows", "no entries", "all fixed", "a free row"],
)
@pytest.mark.parametrize("presolve_bounds", [True, False])
def test_lps_with_next_to_nothing_in_them(lp, presolve_bounds):
    assert_optimal_basis(lp, solve(lp, presolve_bounds=presolve_bounds))


def test_simplex_goes_on_where_adr_stalls():
    stalling = {"max_weight_change": 1, "restart_epochs": 1, "mu_decrease": 0.999}
    result = solve(MEDIUM, **stalling)
    assert_optimal_basis(MEDIUM, result)
    assert result.details["epochs"] < 5 and result.details["pivots"] > 10 + solve(MEDIUM).details["pivots"]


def test_a_basis_that_fails_on_the_whole_lp_is_mended_there(monkeypatch, runs_of_simplex):
    whole_vertex = Presolved.whole_vertex
    monkeypatch.setattr(Presolved, "whole_vertex", lambda *given: whole_vertex(*given)._replace(y=np.zeros(60)))
    assert_optimal_basis(MEDIUM, solve(MEDIUM))
    assert runs_of_simplex[1:] == [(60, 120)]


def test_with_no_vertex_that_passes_it_returns_the_point_of_adr_and_says_so(monkeypatch):
    monkeypatch.setattr(BestVertex, "is_sharp", lambda *given: False)
    result = solve(MEDIUM)
    assert (result.status, result.basis) == ("solved", None) and "no vertex" in result.message
    assert nl.check(MEDIUM, result.x, result.y).passed


def test_a_claim_that_simplex_does_not_confirm_says_so(monkeypatch):
    lp = planted.infeasible(0)[0]
    assert (solve(lp).status, solve(lp).message) == ("infeasible", "")
    monkeypatch.setattr(Simplex, "run", lambda *given: nl.Status.ERROR)
    assert "did not confirm" in solve(lp).message


@pytest.mark.parametrize("size", [5, 40])
def test_an_exact_ray_is_not_overruled_by_a_vertex_that_meets_the_tolerance(size):
    """The lowest line above some points, at a time after the last of them."""
    A, heights = np.column_stack([np.ones(size), 1.7e9 + np.arange(size)]), np.random.default_rng(0).normal(size=size)
    lp = nl.LinearProgram.from_arrays([1, 1.7e9 + 2 * size], -A, -heights.round(2), bounds=(None, None))
    assert solve(lp).status == "unbounded"


@pytest.mark.parametrize(("bound", "has_basis"), [(1e6, True), (1e12, False), (1e16, False)])
def test_a_vertex_at_a_bound_so_huge_that_it_loses_a_row_is_not_returned(bound, has_basis):
    result = solve(lp_of([[1, -1]], [1, -1], [(0.3, INF)], [(-bound, bound)] * 2))
    assert result.objective == pytest.approx(0.3, abs=1e-5) and (result.basis is not None) == has_basis


def test_a_free_column_that_is_not_basic_is_at_zero_though_presolve_has_shifted_it():
    rng = np.random.default_rng(0)
    dummy = rng.integers(2, size=40)
    A = np.column_stack([np.ones(40), 2.46e6 + np.arange(40), dummy, 1 - dummy, np.eye(40), -np.eye(40)])
    for order in ([0, 1, 2, 3], [2, 3, 0, 1], [3, 1, 2, 0]):
        columns, bounds = [*order, *range(4, 84)], [(None, None)] * 4 + [(0, None)] * 80
        lp = nl.LinearProgram.from_arrays([0] * 4 + [1] * 80, None, None, A[:, columns], rng.random(40), bounds)
        result = solve(lp)
        assert result.x[result.basis.columns == "zero"].tolist() == [0]


@pytest.mark.parametrize(("name", "optimum"), [("long_walk", 129140128), ("discount", 1.9766e9)])
def test_a_huge_optimum_is_not_called_infeasible(name, optimum):
    assert solve(SAMPLES / f"hard/{name}.lp").objective == pytest.approx(optimum, rel=1e-4)


def test_the_time_limit_holds_before_and_within_highs():
    result = solve(MEDIUM, time_limit=1e-9)
    assert (result.status, result.basis) == ("time_limit", None) and result.objective == MEDIUM.objective(result.x)
    simplex = Simplex(new_highs({}), model_of(LONG), nl.Request(time_limit=0.02), Allowance())
    with pytest.raises(OutOfTime):
        simplex.start(None)
    assert simplex.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal


def test_it_prints_nothing_and_its_first_calls_may_come_from_several_threads():
    program = f"""
from concurrent.futures import ThreadPoolExecutor
import netlib_lf as nl
from scipy import sparse
from netlib_lf.checks.inexact import is_inexact
from netlib_lf.solvers.base import OutOfTime
from netlib_lf.solvers.adr_vertex.simplex import Simplex
adr, lp = nl.adr, nl.read_mps({str(TINY)!r})
assert all(ThreadPoolExecutor(4).map(lambda _: adr(lp, vertex=True).basis, range(4)))
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout == b""


def power_flow(side, seed):
    """A grid with no reference bus, so that all angles can shift together."""
    random, buses = np.random.default_rng(seed), side**2
    path, one = sparse.eye_array(side - 1, side) - sparse.eye_array(side - 1, side, k=1), sparse.eye_array(side)
    lines = sparse.vstack([sparse.kron(path, one), sparse.kron(one, path)])
    flows, demand = sparse.diags_array(10 ** random.uniform(0, 3, lines.shape[0])) @ lines, 10 * random.random(buses)
    limits, each = np.full(lines.shape[0], 15.0), sparse.eye_array(buses)
    return nl.LinearProgram(
        A=sparse.block_array([[-lines.T @ flows, each, each], [flows, None, None]], format="csr"),
        c=np.r_[np.zeros(buses), 10.0 * random.integers(1, 4, buses), np.full(buses, 1e4)],
        row_lower=np.r_[demand, -limits],
        row_upper=np.r_[demand, limits],
        lower=np.r_[np.full(buses, -np.inf), np.zeros(2 * buses)],
        upper=np.r_[np.full(buses, np.inf), 60.0 * (random.random(buses) < 0.2), demand],
    )


@pytest.mark.parametrize("seed", range(6))
def test_a_grid_with_no_reference_bus_gets_a_basis(seed):
    assert nl.adr(power_flow(22, seed), vertex=True).basis is not None


def test_a_ray_stands_if_the_time_runs_out_while_simplex_confirms_it(monkeypatch):
    def late(*given):
        raise OutOfTime

    lp = nl.LinearProgram.from_arrays([1, 1], [[1, 1], [-1, -2], [-2, -1]], [1, -2, -2])
    assert nl.adr(lp, vertex=True).message == ""
    monkeypatch.setattr(Simplex, "run", late)
    result = nl.adr(lp, vertex=True)
    assert result.status == "infeasible" and "did not confirm" in result.message
