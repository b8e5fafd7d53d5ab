"""One run, from a solver's answer to its outcome and its curve, on a clock that only the solver moves."""

import math
from contextlib import suppress
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pytest
from support import TINY

import netlib_lf as nl
from netlib_lf.checks.meter import QualityMeter
from netlib_lf.checks.rules import rule_named
from netlib_lf.problems.forms import Problem
from netlib_lf.results.settings import Terms
from netlib_lf.workers.measure import measure
from netlib_lf.workers.messages import Run

RIGHT, WRONG = [1.0, 2.0], [4.0, 6.0]


def system():
    """2x ≤ 2, 3y ≤ 6, −x − y ≤ −3 and x ≤ 5, which only (1, 2) solves."""
    A = np.array([[2.0, 0.0], [0.0, 3.0], [-1.0, -1.0], [1.0, 0.0]])
    return Problem(A, np.array([2.0, 6.0, -3.0, 5.0]), solution=np.array(RIGHT))


@pytest.fixture
def run(monkeypatch):
    """Measures a solver that takes 100 s to build, shows `points`, takes `seconds`, and returns `result`."""
    clock = SimpleNamespace(now=0.0)

    @dataclass(kw_only=True)
    class Request(nl.Request):
        def __post_init__(self):
            self._start = clock.now

    monkeypatch.setattr("netlib_lf.workers.measure.Request", Request)
    for module in ("workers.measure", "solvers.base"):
        monkeypatch.setattr(f"netlib_lf.{module}.perf_counter", lambda: clock.now)

    def measured(result, seconds=1.0, points=(), problem=None, tamper=lambda problem: None, tightening=1.0):
        class Scripted(nl.Solver):
            def build(self, problem):
                clock.now += 100
                tamper(problem)

            def solve(self, model, request):
                for iterations, x in points:
                    request.observe(iterations, np.array(x))
                clock.now += seconds
                return result

        rule = rule_named("residual")
        terms = Terms(rule=rule, tol=0.5, x0=10.0, unit_rows=False, time_limit=8.0, beta=None, tightening=tightening)
        return measure(
            Scripted(), QualityMeter(problem or system(), 10.0), Run(None, None, terms, bool(points)), lambda step: None
        ).outcome

    return measured


@pytest.mark.parametrize(
    ("x", "claimed", "seconds", "status"),
    [
        (RIGHT, "solved", 8.0, "solved"),
        (RIGHT, "solved", 8.25, "time_limit"),
        (RIGHT, "iteration_limit", 1.0, "solved"),
        ([1.25, 2.0], "solved", 1.0, "solved"),
        ([1.26, 2.0], "solved", 1.0, "inaccurate"),
        ([math.nan, 2.0], "solved", 1.0, "inaccurate"),
        (WRONG, "diverged", 1.0, "diverged"),
        (None, "infeasible", 1.0, "infeasible"),
        (None, "solved", 1.0, "error"),
    ],
)
def test_the_status_comes_from_x_and_the_harnesss_clock(run, x, claimed, seconds, status):
    assert run(nl.Result(x, claimed), seconds).status == status


def test_a_tightened_attempt_is_held_to_the_same_tolerance(run):
    assert run(nl.Result([1.25, 2.0]), tightening=0.01).status == "solved"


def test_the_outcome_has_the_judges_figures(run):
    outcome = run(nl.Result(WRONG, iterations=7))
    assert (outcome.max_violation, outcome.iterations, outcome.curve) == (12, 7, None)
    assert run(nl.Result(None)).message == "the solver returned no x"


@pytest.mark.parametrize(("claimed", "setup"), [(1.0, 1.0), (-5.0, 0.0), (99.0, 4.0), (math.nan, 0.0)])
def test_a_solver_can_only_divide_the_measured_time(run, claimed, setup):
    outcome = run(nl.Result(RIGHT, seconds=0.001, setup_seconds=claimed), seconds=4.0)
    assert (outcome.setup_seconds, outcome.seconds) == (setup, 4 - setup)


def test_a_coarse_processor_clock_is_not_read_for_a_short_run(run, monkeypatch):
    monkeypatch.setattr("netlib_lf.workers.measure.SHORTEST_SPAN", 0.15)
    short, long = (run(nl.Result(RIGHT), seconds=seconds) for seconds in (0.1, 0.2))
    assert short.cpu_seconds is short.starved_seconds is None and long.cpu_seconds is not None


def test_set_up_counts_towards_the_limit(run):
    assert run(nl.Result(RIGHT, setup_seconds=5.0), seconds=9.0).status == "time_limit"


def test_a_solver_cannot_change_the_system_that_it_is_judged_on(run):
    def loosen(problem):
        problem.b[:] = 1e9
        with suppress(ValueError):
            problem.A[:] = 0

    assert run(nl.Result(WRONG), tamper=loosen).max_violation == 12


def test_a_solver_cannot_change_the_lp_that_it_is_judged_on(run):
    def loosen(problem):
        problem.b[:] = 1e9

    problem = nl.to_feasibility(nl.read_mps(TINY), -22.5)
    assert run(nl.Result(np.zeros(3)), problem=problem, tamper=loosen).max_violation == 22.5


def test_a_curve_has_the_euclidean_distance_and_the_shares_of_rows(run):
    points = [(0, WRONG), (1, [1.125, 2.0]), (2, [-4.0, -10.0])]
    curve = run(nl.Result(np.array(RIGHT), iterations=3), seconds=2.0, points=points).curve
    assert curve == {
        "iterations": [0, 1, 2, 3],
        "seconds": [0, 0, 0, 2],
        "distance": [5, 0.125, 13, 0],
        "error": [13.416, 0.25, 17, 0],  # the first is ‖(6, 12)‖
        "satisfied": [0.5, 0.75, 0.75, 1],
        "within_tol": [0.5, 1, 0.75, 1],
    }
