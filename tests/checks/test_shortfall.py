"""An answer that falls short says where, and one that passes a loose rule while far off comes with a warning."""

import warnings

import numpy as np
import pytest
from planted import INF, lp_of
from support import cli

import netlib_lf as nl
from netlib_lf.checks.meter import QualityMeter
from netlib_lf.checks.rules import rule_named
from netlib_lf.checks.shortfall import explained
from netlib_lf.checks.verdict import Claim, verdict

NAMES = {"row_names": ("small", "large"), "column_names": ("cheap", "dear")}
LP = lp_of(np.eye(2), [1, 100], [(1, INF), (100, INF)], [(0, INF)] * 2, **NAMES)  # the optimum is 10,001
HUGE_SIDE = nl.LinearProgram.from_arrays([2, 3], [[-1, -1], [1, 2]], [-14, 1e15])


def judged(rule, x, y=None, status="solved", lp=LP):
    claim = Claim(nl.Status(status), np.array(x, dtype=float), None if y is None else np.array(y, dtype=float))
    found = verdict(claim, QualityMeter(nl.to_feasibility(lp, 10_001), 0.0), rule_named(rule), 1e-6)
    return explained(found, claim, lp, rule_named(rule), 1e-6)


@pytest.mark.parametrize("status", ["solved", "inaccurate"])
@pytest.mark.parametrize(
    ("rule", "x", "y", "words"),
    [
        ("strict", [0.5, 99], [1, 100], "worst_row is 0.25, as row small is off by 0.5; strict_gap"),
        ("kkt", [0.5, 99], [1, 100], "primal_residual is 0.011, as row large is off by 1; duality_gap"),
        ("accuracy", [0.5, 99], None, "worst_row is 0.25, as row small is off by 0.5; reference_gap is 0.01"),
        ("strict", [1, 100], [1.5, 101], "worst_column is 0.25, as the reduced cost of column cheap is off by 0.5"),
        ("kkt", [1, 100], [1.5, 101], "dual_residual is 0.011, as the reduced cost of column dear is off by 1;"),
        ("strict", [3, 100], [1, 100], "strict_gap is 0.0001, as the largest part of it is in row small"),
        ("kkt", [1, 100], [1, 99], "duality_gap is 0.005, as the largest part of it is in column dear"),
        ("paper", [0.5, 100], None, "violation ratio is 0.005"),
    ],
)
def test_inaccurate_names_the_figure_and_its_place(status, rule, x, y, words):
    found = judged(rule, x, y, status)
    assert found.status == "inaccurate" and found.cause.startswith(f"misses {rule} at 1e-6: {words}")


def test_an_answer_that_cannot_be_measured_says_why():
    crossed = lp_of([[1]], [0], [(0, 9)], [(3, 1)])
    assert "bounds cross" in judged("strict", [1], [0], lp=crossed).cause
    assert "x holds NaN" in judged("strict", [np.nan, 1], [0, 0]).cause
    assert "(y) hold NaN" in judged("strict", [1, 1], [np.nan, 0]).cause


def test_solve_and_check_warn_of_a_grossly_broken_row_as_the_command_does(tmp_path):
    words = "row R0 is off by 14.*strict"
    with pytest.warns(nl.ModelWarning, match=words) as caught:
        found = nl.check(HUGE_SIDE, [0, 0], [0, 0], "kkt")
    assert found.passed and found.warnings == [str(caught[0].message)] and caught[0].filename == __file__
    solver = tmp_path / "idle.py"
    solver.write_text(
        "import netlib_lf as nl\nclass Idle(nl.Solver):\n"
        "    def solve(self, problem, request):\n        return nl.Result([0, 0], y=[0, 0])\n"
    )
    with pytest.warns(nl.ModelWarning, match=words):
        answer = nl.solve(HUGE_SIDE, solver, "kkt", proof_time_limit=0)
    assert answer.certified and answer.message == found.warnings[0]
    nl.write_mps(HUGE_SIDE, model := tmp_path / "model.mps")
    done = cli(
        "solve", model, "--solver", solver, "--rule", "kkt", "--proof-time-limit", 0, "--solution", tmp_path / "x.sol"
    )
    assert answer.message in done.stderr
    assert answer.message in cli("check", model, tmp_path / "x.sol", "--rule", "kkt").stderr


def test_an_overlooked_cost_is_warned_of_too():
    with pytest.warns(nl.ModelWarning, match="column C0 is off by 3e-08"):
        assert nl.check(lp_of([[1]], [-3e-8], [(-INF, 4e9)], [(0, INF)]), [0], [0], "kkt").passed


@pytest.mark.parametrize(("short", "warns"), [(1e-3, False), (2e-3, True)])
def test_the_warning_begins_at_a_hundred_times_the_tolerance(short, warns):
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert nl.check(HUGE_SIDE, [14 - short, 0], rule="kkt").passed
    assert bool(caught) == warns


@pytest.mark.parametrize("rule", ["kkt", "accuracy"])
def test_adr_does_not_stop_where_a_row_is_grossly_broken(rule):
    with warnings.catch_warnings(action="error"):
        answer = nl.solve(HUGE_SIDE, "adr", rule)
    assert answer.status == "solved" and answer.objective == pytest.approx(28, rel=1e-4)


def test_the_worst_place_is_found_whatever_its_sign():
    free = lp_of(np.eye(2), [1, 100], [(1, 1), (100, 100)], [(-INF, INF)] * 2, **NAMES)
    assert "column dear is off by 2" in judged("kkt", [1, 100], [1.5, 98], lp=free).cause
    assert (
        "strict_gap is 0.005, as the largest part of it is in row large" in judged("strict", [1.5, 99], [1, 100]).cause
    )
