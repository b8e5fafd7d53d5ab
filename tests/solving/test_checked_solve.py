"""A checked solve ends, is right, and is the same in the harness and in the caller's process."""

from dataclasses import replace

import awkward
import numpy as np
import pytest
from planted import INF, lp_of

import netlib_lf as nl
from netlib_lf.checks.inexact import is_inexact
from netlib_lf.solvers.adr.sharpening import SharpRays
from netlib_lf.solving import in_process

BIG_M = nl.LinearProgram.from_arrays(
    [8, -5, 12], [[-3, -1, 0], [1, 0, -1e12]], [-7, 0], [[3, 3, 0]], [7], [(0, 3), (0, 7), (0, 0)]
)
BOOKS = nl.LinearProgram.from_arrays([1, 2], A_eq=[[1, 1], [1, 1]], b_eq=[180_000_000_000, 180_000_000_004])
# Buy at 1 and sell at 1 + 1e-7, up to 1e9 units. Doing nothing meets the rule.
TRADE = lp_of([[1, -1], [1, 0]], [1, -1 - 1e-7], [(0, 0), (-INF, 1e9)], [(0, INF)] * 2)
SMALL = lp_of([[1, 1], [1, -1]], [1, 2], [(2, INF), (-INF, 1)], [(0, INF)] * 2)


class Gives(nl.Solver):
    """These answers in turn, and then the last again."""

    def __init__(self, *answers):
        self.answers = answers

    def solve(self, problem, request):
        answer = self.answers[min(round(-np.log10(request.tightening)), len(self.answers) - 1)]
        if isinstance(answer, Exception):
            raise answer
        return answer


@pytest.mark.parametrize("family", [awkward.big_m, awkward.offset, awkward.scaled_rows, awkward.enzymes])
def test_every_solve_ends_within_a_bound_on_its_epochs_and_is_right(family):
    for seed in range(40):
        lp = family(np.random.default_rng(seed))
        (status, optimum), result = awkward.exact(lp), nl.optimize(lp)
        assert result.status == status, seed
        assert optimum is None or result.objective == pytest.approx(optimum, rel=1e-6, abs=1e-9), seed
        assert nl.adr(lp).details.get("epochs", 0) <= 1000, seed


def test_adr_says_that_it_has_stalled_and_simplex_then_answers():
    stalled = nl.adr(BIG_M)
    assert stalled.status == "stalled" and 600 < stalled.details["epochs"] < 1000 and stalled.x is not None
    result = nl.optimize(BIG_M, Gives(replace(stalled, basis=None)))
    assert result.status == "infeasible" and "ended as stalled, so this is HiGHS's simplex's answer" in result.message


def test_the_proof_answers_where_simplex_cannot():
    lp = lp_of([[1e-13, 1]], [-1, 0], [(-INF, 1)], [(0, INF)] * 2)  # HiGHS drops that entry
    result = nl.optimize(lp, Gives(nl.Result(None, "stalled")))
    assert (result.status, result.objective) == ("solved", -1e13) and "exact proof" in result.message


@pytest.mark.parametrize(
    ("answers", "status"),
    [
        ([nl.Result(None, "infeasible"), nl.Result([1.5, 0.5], y=[1.5, -0.5])], "solved"),
        ([nl.Result([1.5, 0.5])], "solved"),
        ([nl.Result([0, 2])], "inaccurate"),
        ([nl.Result([0, 3], y=[0, 0]), nl.Result([0, 2], y=[0, 0]), nl.Result(None, "diverged")], "inaccurate"),
        ([nl.Result([1.5, 0.5], y=[1.5, -0.5], status="time_limit")], "solved"),
        ([MemoryError()], "memory_limit"),
        ([TimeoutError("no licence server")], "error"),
    ],
    ids=["false claim", "no duals", "no duals, wrong", "last inaccurate", "modest", "memory", "exception"],
)
@pytest.mark.filterwarnings("ignore::netlib_lf.ModelWarning")
def test_the_harness_and_optimize_keep_the_same_attempt(answers, status):
    in_a_worker, here = nl.solve(SMALL, Gives(*answers)), nl.optimize(SMALL, Gives(*answers))
    assert (here.status, here.objective) == (in_a_worker.status, in_a_worker.objective) and here.status == status


@pytest.mark.filterwarnings("ignore::netlib_lf.ModelWarning")
@pytest.mark.parametrize(
    ("lp", "answer", "right"),
    [
        (BOOKS, nl.Result([180_000_000_002, 0], y=[1, 0]), ("infeasible", None)),
        (TRADE, nl.Result([0, 0], y=[1, 0]), ("solved", pytest.approx(-100, rel=1e-6))),
    ],
    ids=["rows", "columns"],
)
def test_an_answer_that_passes_but_is_inexact_is_put_to_a_proof(lp, answer, right):
    assert nl.check(lp, answer.x, answer.y).passed and is_inexact(lp, np.array(answer.x), np.array(answer.y))
    result = nl.optimize(lp, Gives(answer))
    assert (result.status, result.objective) == right
    assert nl.solve(lp, Gives(answer)).status == "inaccurate"


def test_an_exact_answer_costs_no_proof(monkeypatch):
    monkeypatch.setattr(in_process._Solve, "_prove", lambda _: pytest.fail("a proof was sought"))
    assert nl.optimize(SMALL).objective == 2.5


def test_a_ray_that_cannot_be_tested_exactly_does_not_skip_the_proof():
    lp = lp_of([[1, -1], [-1, 1.000000000000001]], [0, 1], [(1, INF), (0, INF)], [(0, INF)] * 2)
    assert SharpRays(lp).farkas_ray(np.ones(2)) is not None
    result = nl.optimize(lp, Gives(nl.Result(None, "infeasible", y=[1, 1])))
    assert (result.status, result.objective) == ("solved", 1e15)


def test_strict_sees_what_a_tiny_miss_is_worth_where_only_a_tiny_entry_can_mend_it():
    """The cap of 1e-10 on an enzyme holds the cheap reaction to 1e-3. This answer runs it at 1."""
    lp = lp_of([[1, 1, 0], [-1e-7, 0, 1]], [1, 2, 0], [(1, 1), (0, 0)], [(0, 1000), (0, 1000), (0, 1e-10)])
    wrong = nl.check(lp, [1, 0, 1e-10], [1, 0])
    assert not wrong.passed and "could change the objective" in wrong.message
    assert nl.check(lp, [1e-3, 1 - 1e-3, 1e-10], [2, 1e7]).passed


@pytest.mark.parametrize(("lower", "status"), [(1.8e11 + 4, "infeasible"), (np.nextafter(1.8e11, INF), "solved")])
def test_between_large_limits_only_the_last_digits_are_rounding(lower, status):
    assert nl.optimize(lp_of([[1]], [1], [(0, INF)], [(lower, 1.8e11)]), "highs-simplex").status == status
    assert nl.optimize(lp_of([[1]], [1], [(lower, INF)], [(0, 1.8e11)]), "highs-simplex").status == status


def test_an_x_far_outside_its_bounds_is_not_solved():
    lp = lp_of([[1]], [1], [(-INF, 9)], [(0, INF)])
    for duals in ([0], None):
        answer = nl.solve(lp, Gives(nl.Result([-999], y=duals)))
        assert answer.status == "inaccurate" and "far outside its bounds" in answer.message


def test_an_exact_fit_on_which_simplex_cycles_is_solved_and_proved():
    random, identity = np.random.default_rng(1), np.eye(40)
    X = np.c_[np.ones(40), random.integers(1, 1000, (40, 3))]
    y = X @ (random.random(4) * 1e7)
    A, bounds = np.block([[X, -identity], [-X, -identity]]), [(None, None)] * 4 + [(0, None)] * 40
    lp = nl.LinearProgram.from_arrays(np.r_[np.zeros(4), np.ones(40)], A, np.r_[y, -y], bounds=bounds)
    for solver in ("adr-vertex", Gives(nl.Result(None, "stalled"))):
        result = nl.optimize(lp, solver)
        assert result.status == "solved" and result.objective == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(("shortfall", "status"), [(0, "solved"), (1, "infeasible")])
def test_large_terms_that_are_fixed_at_an_answer_may_miss_0_in_their_last_digits(shortfall, status):
    random = np.random.default_rng(0)
    for _ in range(5):
        row, x = random.normal(size=6), random.random(6) * 1e10
        x[0] = (shortfall - row[1:] @ x[1:]) / row[0]
        lp = lp_of([[*row, 0], [0] * 6 + [1]], np.ones(7), [(0, 0), (1, INF)], [*zip(x, x, strict=True), (0, INF)])
        assert nl.optimize(lp).status == status


def test_supplies_that_are_short_by_rounding_are_exceeded_by_no_more_than_that():
    for seed in range(10):
        random = np.random.default_rng(seed)
        supply, shares = random.random(8) * 1e10, random.random(8)
        A = np.r_[np.kron(np.eye(8), np.ones(8)), -np.kron(np.ones(8), np.eye(8))]
        result = nl.linprog(random.integers(1, 20, 64), A, np.r_[supply, -shares / shares.sum() * supply.sum()])
        assert result.success and result.slack.min() > -1e-3
