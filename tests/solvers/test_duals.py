"""Every solver that gives duals or rays, run for real on LPs built around a known answer."""

from types import SimpleNamespace

import planted
import pytest
from planted import INF, lp_of
from support import ROOT

import netlib_lf as nl
from netlib_lf.problems.forms import WithoutOptimum
from netlib_lf.problems.highs_limits import lifted_limits
from netlib_lf.solvers import registry

HIGHS = ["highs-simplex", "highs-ipm", "highs-pdlp"]
EXAMPLE = str(ROOT / "examples/clarabel_solver.py")
SENSES = pytest.mark.parametrize("sense", ["min", "max"])


def run(name, lp):
    solver = registry.load(registry.parse(name))
    return solver.solve(solver.build(WithoutOptimum(lp)), nl.Request(rule="kkt", tol=1e-8, time_limit=60))


@SENSES
@pytest.mark.parametrize("name", [*HIGHS, "scipy-ipm", "scipy-simplex", EXAMPLE])
def test_duals_prove_the_planted_optimum(name, sense):
    for seed in range(8):
        lp, x, _ = planted.optimal(seed, sense)
        result = run(name, lp)
        found = nl.check(lp, result.x, result.y)
        assert found.proves == "optimal" and found.objective == pytest.approx(lp.objective(x), abs=1e-5), seed


@SENSES
@pytest.mark.parametrize("name", [*HIGHS, EXAMPLE])
def test_farkas_rays_pass(name, sense):
    empty_row = lp_of([[0, 0]], [1, 1], [(1, 2)], [(0, 1)] * 2, sense=sense)
    for lp in [empty_row, *(planted.infeasible(seed, "min")[0] for seed in range(8))]:
        result = run(name, lp)
        assert result.status == "infeasible" and nl.check(lp, None, result.y).passed


@SENSES
@pytest.mark.parametrize("name", HIGHS)
def test_rays_of_unboundedness_pass(name, sense):
    no_rows = lp_of([], [1, -1], [], [(0, INF)] * 2, sense=sense)
    for lp in [no_rows, *(planted.unbounded(seed, sense)[0] for seed in range(8))]:
        result = run(name, lp)
        assert result.status == "unbounded" and nl.check(lp, result.x, ray=result.ray).passed


def test_linprogs_model_error_is_not_infeasibility(monkeypatch):
    message = "(HiGHS Status 2: Model error)"
    answer = SimpleNamespace(x=None, status=2, nit=0, success=False, message=message)
    assert run("scipy-simplex", planted.infeasible(0)[0]).status == "infeasible"
    monkeypatch.setattr("scipy.optimize.linprog", lambda *_, **__: answer)
    assert run("scipy-simplex", planted.optimal(0)[0]).status == "error"


def test_highss_limits_are_lifted_only_where_the_lp_reaches_them():
    assert lifted_limits(planted.optimal(0)[0]) == {}
    extreme = lp_of([[1e-10, 1e15]], [1e20, 1], [(0, 1e20)], [(0, INF)] * 2)
    assert lifted_limits(extreme) == {
        "small_matrix_value": 5e-11,
        "large_matrix_value": INF,
        "infinite_cost": INF,
        "infinite_bound": INF,
    }
