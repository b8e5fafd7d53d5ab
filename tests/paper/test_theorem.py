"""Theorem 1: its starting norm, its bound, and whether made-up curves obey it."""

import numpy as np
import pytest
from scipy.optimize import linprog
from support import made_up_record, made_up_results

from netlib_lf.bench.study import Extra, Kind
from netlib_lf.paper import studies
from netlib_lf.paper.theorem import theorem_bound, theorem_cases
from netlib_lf.problems.generated import random_system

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
    problem = random_system(recipe.kind, recipe.rows, recipe.columns)
    return study, problem, np.array([row / np.linalg.norm(row) for row in problem.A])


def test_the_start_is_squared_in_the_norm_of_the_unit_rows_pseudoinverse(declared):
    study, problem, unit = declared
    x0 = study.terms(study.instances[0], study.solvers[0]).x0
    _, singular_values, directions = np.linalg.svd(unit, full_matrices=False)
    assert study.extra.start == pytest.approx(np.sum((directions @ (x0 - problem.solution) / singular_values) ** 2))


def test_the_study_meets_the_theorems_conditions(declared):
    study, problem, unit = declared
    singular_values = np.linalg.svd(unit, compute_uv=False)
    zero, between, least = dict.fromkeys(spec.options["lam"] for spec in study.solvers)
    assert zero == 0 < between < singular_values[-1] ** 2 and least == "min"
    assert {study.terms(study.instances[0], spec).tol for spec in study.solvers} == {0}  # no run halts early
    # x* is the only solution: every row is tight there, and the rows span the space with a positive sum of zero.
    assert problem.A @ problem.solution == pytest.approx(problem.b) and singular_values[-1] > 0.1
    assert linprog(np.zeros(len(unit)), A_eq=unit.T, b_eq=np.zeros(unit.shape[1]), bounds=(1, None)).success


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
