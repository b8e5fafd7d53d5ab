"""Rankings by iterations."""

from dataclasses import replace

import pytest
from support import made_up_record, made_up_results

from netlib_lf.report.comparison import comparison_page
from netlib_lf.report.formats.markdown import as_markdown
from netlib_lf.report.verdict.by_steps import on_unlike_steps
from netlib_lf.results.measures import ITERATIONS


def runs_of(solver, seconds, iterations, beta=10, **fields):
    details = {"path": "numpy", "beta": beta}
    return [
        made_up_record("p", solver, seconds, seed=k, iterations=iterations, details=details, **fields) for k in range(3)
    ]


def by_steps(runs):
    return comparison_page(made_up_results(runs), ITERATIONS)


def test_fewer_steps_win_whatever_the_time():
    runs = runs_of("few", 5.0, 10) + runs_of("quick", 0.1, 100)
    assert (by_steps(runs).title, comparison_page(made_up_results(runs)).title) == ("few wins", "quick wins")
    assert "unlike" not in as_markdown(by_steps(runs))


def test_a_failure_after_few_steps_wins_nothing():
    assert by_steps(runs_of("lost", 0.1, 2, status="diverged") + runs_of("slow", 1.0, 10**6)).title == "slow wins"


def test_unlike_steps_are_said_to_be():
    page = by_steps(runs_of("wide", 1.0, 10, beta=500) + runs_of("narrow", 1.0, 100))
    assert "a sample of 500 rows; a sample of 10 rows" in as_markdown(page) and "wins" not in page.title


def test_a_solver_that_counts_nothing_is_not_ranked():
    page = by_steps(runs_of("silent", 0.1, None) + runs_of("a", 1.0, 10) + runs_of("b", 1.0, 100))
    assert page.title == "a wins" and "no count of iterations: silent" in " ".join(page.caveats)


def test_a_run_of_no_iterations_shows_none_and_a_small_mean_keeps_its_digits():
    counts = {("p", "a"): 0, ("p", "b"): 1, ("q", "a"): 2, ("q", "b"): 9}
    runs = [made_up_record(*pair, 1.0, iterations=count) for pair, count in counts.items()]
    page = comparison_page(made_up_results(runs), ITERATIONS)
    assert (page.details[0].rows[0], page.details[0].best) == (["p", "0", "1"], {(0, 1), (1, 1)})
    assert [row.figures[0] for row in page.picture.rows] == ["1.41", "3"]


@pytest.mark.parametrize(("values", "is_unlike"), [((3, 4), False), (("ipm", "simplex"), True)])
def test_a_users_solver_is_one_method_whatever_its_numbers(values, is_unlike):
    results = made_up_results([made_up_record("p", f"s:x={value}", 1.0) for value in values])
    for (label, info), value in zip(results.manifest.solvers.items(), values, strict=True):
        results.manifest.solvers[label] = replace(info, options={"x": value})
    assert bool(on_unlike_steps(results)) is is_unlike
