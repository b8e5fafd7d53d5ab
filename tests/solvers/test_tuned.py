from dataclasses import replace

import numpy as np
import pytest
from support import SHARED, planted_lp

import netlib_lf as nl
from netlib_lf.checks.meter import QualityMeter
from netlib_lf.checks.rules import rule_named
from netlib_lf.datasets.catalogue import TABLE1
from netlib_lf.problems.forms import Problem
from netlib_lf.problems.generated import random_system
from netlib_lf.solvers.adr import solver as adr_solver
from netlib_lf.solvers.askm_tuned.solver import AskmTuned


def solve(problem, **fields):
    solver, seen = AskmTuned(), []
    model, meter = solver.build(problem), QualityMeter(problem, 1000.0)
    request = nl.Request(**{"time_limit": 60} | fields)
    if request.time_limit < 60:
        request.observer = lambda k, seconds, x: seen.append(meter.error(rule_named(request.rule), x) * (1 + 1e-12))
    result = solver.solve(model, request)
    return result, rule_named(request.rule).error(meter.quality(result.x)), seen


@pytest.mark.parametrize("name", TABLE1)
def test_reaches_1e_6_on_table1(netlib, name):
    result, error, _ = solve(netlib(name), tol=1e-6)
    assert result.status == "solved" and error <= 1e-6


def test_meets_the_papers_rule_too(netlib):
    result, error, _ = solve(netlib("blend"), rule="paper", tol=1e-7)
    assert result.status == "solved" and error <= 1e-7


@pytest.mark.parametrize(("memory", "path"), [(1e9, "factored"), (0, "iterative")])
def test_both_block_projections_solve_a_random_lp(monkeypatch, memory, path):
    monkeypatch.setattr(adr_solver, "_ALWAYS_FITS", 0)
    monkeypatch.setattr(adr_solver, "available_bytes", lambda: memory)
    result, error, _ = solve(nl.to_feasibility(*planted_lp(150, 400, 5)))
    assert result.details["path"] == path and error <= 1e-4


@pytest.mark.parametrize("kind", ["gaussian", "correlated"])
def test_tall_dense_system_takes_the_sampled_path(kind):
    problem = random_system(kind, 600, 60)
    for form, rule in ((problem, "residual"), (nl.to_feasibility(problem.lp, 0.0), "accuracy")):
        result, error, _ = solve(form, rule=rule, tol=1e-6)
        assert result.details["path"] == "sampled" and error <= 1e-6


def test_infeasible_lp_ends_at_the_limit_with_the_best_point():
    lp, optimum = planted_lp(30, 80, 4)
    result, error, seen = solve(nl.to_feasibility(replace(lp, upper=np.full(80, 0.01)), optimum), time_limit=0.3)
    assert result.status == "time_limit" and 1e-4 < error <= min(seen)


def test_infeasible_system_ends_at_the_limit_with_a_good_point():
    A = random_system("gaussian", 600, 20).A
    result, error, seen = solve(Problem(A, -np.ones(600)), rule="residual", time_limit=0.3)
    assert result.status == "time_limit" and error <= np.median(seen)


@pytest.mark.skipif(not (SHARED / "infeasible").is_dir(), reason="needs Netlib's infeasible LPs")
def test_never_diverges_on_netlibs_infeasible_lps():
    for path in (SHARED / "infeasible").iterdir():
        result, error, seen = solve(nl.to_feasibility(nl.read_mps(path), 0.0), tol=1e-12, time_limit=0.1)
        assert result.status == "time_limit" and np.isfinite(result.x).all() and error <= min(seen), path.name
