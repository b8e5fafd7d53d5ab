"""Theorem 1: its starting norm, its bound, and whether made-up curves obey it."""

import runpy

import numpy as np
import pytest
from scipy.optimize import linprog
from support import ROOT, made_up_record, made_up_results

import netlib_lf as nl
from netlib_lf.paper import studies
from netlib_lf.paper.figures.theorem import draw
from netlib_lf.paper.theorem import theorem_bound, theorem_cases
from netlib_lf.problems.generated import random_system
from netlib_lf.results.settings import Extra, Kind

# With m = 10, β = 4, ζ = 4 and a start of 3. At λ = 1, σ₁ and σ₂ are 1.2 and 0.8, so that σ₁ᵏ − σ₂ᵏ is 0.4, 0.8
# and 1.216. At λ = 0 the bound is 18.75 / k².
BOUND = {1.0: [18.75, 4.6875, 3 / 1.216**2], 0.0: [18.75, 4.6875, 18.75 / 9]}


def traced(squared_errors, status="iteration_limit", lam=1.0, iterations=(1, 2, 3), label="askm"):
    """One seed's run. Its error at x₀, of which the theorem says nothing, is huge."""
    distances = [None if error is None else error**0.5 for error in squared_errors]
    curve = {"iterations": [0, *iterations], "distance": [1e6, *distances]}
    details = {"beta": 4, "lam": lam, "zeta": 4.0}
    return made_up_record("p", label, 1.0, status, curve=curve, rows=10, columns=2, details=details)


def cases(*runs):
    return theorem_cases(made_up_results([], runs, kind=Kind.THEOREM, extra=Extra(start=3.0)))


def obeys(*runs):
    (case,) = cases(*runs)
    return case.obeys_the_bound


@pytest.fixture(scope="module")
def declared():
    """The study, its system, and that system's unit rows."""
    study = studies.theorem(studies.Choices())
    recipe = study.instances[0].recipe
    problem = random_system(recipe.kind, recipe.rows, recipe.columns, slack=recipe.slack)
    return study, problem, np.array([row / np.linalg.norm(row) for row in problem.A])


def test_the_start_is_squared_in_the_norm_of_the_unit_rows_pseudoinverse(declared):
    study, problem, unit = declared
    x0 = study.terms(study.instances[0], study.solvers[0]).x0
    _, singular_values, directions = np.linalg.svd(unit, full_matrices=False)
    to_the_centre = np.linalg.norm(directions @ (x0 - problem.solution) / singular_values)
    assert study.extra.start == pytest.approx((to_the_centre + study.extra.radius / singular_values[-1]) ** 2)


def test_the_study_meets_the_theorems_conditions(declared):
    study, problem, unit = declared
    singular_values = np.linalg.svd(unit, compute_uv=False)
    zero, between, least = dict.fromkeys(spec.options["lam"] for spec in study.solvers)
    assert zero == 0 < between < singular_values[-1] ** 2 and least == "min"
    assert {study.terms(study.instances[0], spec).tol for spec in study.solvers} == {0}  # no run halts early
    assert problem.b - problem.A @ problem.solution == pytest.approx(1)  # so the solutions have an interior
    for direction in np.random.default_rng(0).normal(size=(10, unit.shape[1])):
        corner = linprog(direction, problem.A, problem.b, bounds=(None, None)).x
        assert study.extra.radius / 10 < np.linalg.norm(corner - problem.solution) < study.extra.radius


def test_the_error_is_the_least_that_any_solution_could_give():
    (case,) = theorem_cases(made_up_results([], [traced([25, 9, 1])], extra=Extra(start=3.0, radius=2.0)))
    assert case.mean.tolist() == [9, 1, 0]


def test_the_counterexample_runs_alone_and_takes_our_own_askms_steps():
    path = ROOT / "netlib_lf/paper/counterexample.py"
    found = runpy.run_path(str(path))
    A, k = found["A"], found["k"]
    ours = nl.askm(A, np.ones(3), found["x0"], beta=3, lam="min", tol=0, max_iter=k)
    bound = theorem_bound(np.array([k]), 3, 3, ours.details["lam"], ours.details["zeta"], found["start"])
    assert found["x"] == pytest.approx(ours.x) and found["bound"] == pytest.approx(bound[0])
    assert np.max(A @ ours.x - 1) ** 2 > bound[0] and len(path.read_text().splitlines()) <= 20


@pytest.mark.parametrize("lam", BOUND)
def test_the_bound_is_equation_11(lam):
    assert theorem_bound(np.array([1, 2, 3]), 10, 4, lam, 4.0, 3.0) == pytest.approx(BOUND[lam])


def test_each_parameter_has_its_own_place_in_the_bound():
    k = np.array([1, 2, 50])
    # √(λβζ) / 2m is √(0.5 · 9 · 2) / 30 = 0.1.
    assert theorem_bound(k, 15, 9, 0.5, 2.0, 7.0) == pytest.approx(7 / (1.1**k - 0.9**k) ** 2)
    assert theorem_bound(k, 15, 9, 0, 2.0, 7.0) == pytest.approx(175 / k**2)
    assert theorem_bound(k, 15, 9, 1e-9, 2.0, 7.0) == pytest.approx(175 / k**2, rel=1e-5)


@pytest.mark.parametrize("lam", BOUND)
def test_one_iteration_above_the_bound_breaks_it(lam):
    below = 0.99 * np.array(BOUND[lam])
    assert obeys(traced(below, lam=lam))
    for k in range(3):
        assert not obeys(traced(below * np.where(np.arange(3) == k, 1.02, 1), lam=lam))


def test_the_bound_is_on_the_mean_of_the_squares():
    exact = traced([0, 0, 0])
    assert obeys(exact, exact, traced([0, 14.0, 0]))  # the mean is 4.67
    assert not obeys(exact, exact, traced([0, 14.1, 0]))  # 4.7; the mean distance, squared, is 1.57


def test_a_run_that_blew_up_breaks_the_bound():
    assert not obeys(traced([0, 0, 0]), traced([0, 0, 0], "diverged"))
    assert not obeys(traced([0, 0, 0]), traced([0, 0, None]))


def test_a_run_that_ended_early_keeps_its_last_error():
    (case,) = cases(traced([1, 1, 1]), traced([9, 4], iterations=(1, 2)))
    assert (case.iterations[-1], case.mean[-1], case.obeys_the_bound) == (3, 2.5, False)


@pytest.mark.parametrize(("error", "expected"), [(1e-24, True), (1e-16, False)])
def test_rounding_is_not_a_counterexample(error, expected):
    assert obeys(traced([1, error], iterations=(1, 3000))) is expected  # where the bound has underflowed


def test_each_solver_with_a_curve_is_a_case():
    crashed = made_up_record("p", "askm:beta=1", None, "error")
    found = cases(traced([0, 0, 0], lam=0.0), crashed, traced([99, 0, 0], label="askm:lam=min"))
    assert [(case.lam, case.lam_is_min, case.obeys_the_bound) for case in found] == [(0, False, True), (1, True, False)]


def supports(*runs):
    (case,) = cases(*runs)
    return case.supports_the_theorem


def test_a_breach_of_the_bound_must_be_beyond_chance():
    below, above = traced([0, 4, 0]), traced([0, 5, 0])
    assert [supports(*[run] * 10) for run in (below, above)] == [True, False]
    assert [supports(*[run] * 9) for run in (below, above)] == [None, None]
    assert supports(*[below] * 9, traced([0, 90, 0])) is None
    assert supports(*[below] * 9, traced([0, 0, None], "diverged")) is False


def test_a_run_out_of_time_is_not_held_to_the_bound_after_its_end():
    stopped = traced([15], "time_limit", iterations=(1,))
    (case,) = cases(*[traced([15, 0, 0])] * 2, *[stopped] * 8)
    assert (case.iterations.tolist(), case.obeys_the_bound, case.supports_the_theorem) == ([1], True, None)


def test_runs_that_took_no_step_are_no_case_and_no_figure():
    results = made_up_results([], [traced([], "time_limit", iterations=())], extra=Extra(start=3.0))
    assert theorem_cases(results) == [] == list(draw(results))
