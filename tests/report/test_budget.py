"""`--iteration-limit`: the harness's rule, what the report says of it, and merging."""

from pathlib import Path

import pytest
from support import TINY, cli, made_up_record, made_up_results, records, solver_file

import netlib_lf as nl
from netlib_lf.bench import runner
from netlib_lf.paper.table1.study import table1_study
from netlib_lf.report.comparison import comparison_page
from netlib_lf.results.merging_checks import Part, refuse_mismatches
from netlib_lf.results.reading import Log
from netlib_lf.results.settings import Settings


def test_a_right_answer_after_too_many_steps_is_a_failure(tmp_path):
    six, seven = (
        solver_file(tmp_path, "six", "return nl.Result(x, iterations=6)"),
        solver_file(tmp_path, "seven", "pass"),
    )
    options = ["--rule", "accuracy", "--repeats", 1, "--iteration-limit", 6, "--out", out := tmp_path / "out"]
    printed = " ".join(cli("compare", TINY, "--solvers", f"{six},{seven}", *options).stdout.split())
    assert [(run["status"], run["time_limit"]) for run in records(out)] == [("solved", 3600), ("iteration_limit", 3600)]
    assert "in at most 6 iterations" in printed and "it took: seven." in printed


def test_the_first_screen_says_whom_the_budget_stopped_and_whom_it_could_not():
    runs = [
        made_up_record("p", "stopped", 0.1, "iteration_limit", iterations=1000),
        made_up_record("p", "tired", 0.1, "iteration_limit", iterations=999),
        made_up_record("p", "silent", 1.0, iterations=None),
    ]
    page = comparison_page(made_up_results(runs, iteration_limit=1000))
    for words in (page.picture.note, " ".join(page.brief.notes)):
        assert "in at most 1,000 iterations" in words and "it took: stopped." in words and "no count: silent." in words
    assert "at most 1,000 iterations" in " ".join(page.tables[0].notes) and "budget of 1,000" in " ".join(page.method)
    assert "budget" not in comparison_page(made_up_results(runs)).picture.note


@pytest.mark.parametrize("other", [None, 200])
def test_folders_with_different_budgets_do_not_merge(other):
    def part(solver, budget):
        return Part(Path(solver), made_up_results([made_up_record("p", solver, 1.0)], iteration_limit=budget))

    refuse_mismatches([part("a", other), part("b", other)])
    with pytest.raises(nl.InputError, match=rf"iteration limits differ \(100 and {other or 'none'}\)"):
        refuse_mismatches([part("a", 100), part("b", other)])


@pytest.mark.parametrize(("stopped_after", "title"), [(0.1, "a leads, but not on equal terms"), (2.0, "a wins")])
def test_nobody_wins_by_time_over_a_rival_that_the_budget_stopped_sooner(stopped_after, title):
    runs = [made_up_record("p", "a", 1.0), made_up_record("p", "b", stopped_after, "iteration_limit", iterations=500)]
    assert comparison_page(made_up_results(runs * 3, iteration_limit=500)).title == title


@pytest.mark.parametrize(("status", "goes_on"), [("iteration_limit", True), ("time_limit", False)])
def test_table1_runs_every_seed_though_one_has_used_up_its_steps(netlib, status, goes_on):
    study = table1_study(Settings(iteration_limit=9), ["adlittle"], added=["skm-numpy"])
    earlier = made_up_record("adlittle", "skm", 0.1, status)
    info, job = made_up_results([earlier]).manifest.solvers["skm"], runner._Job(Log.RUNS, study.solvers[1], 1)
    assert runner._is_needed(job, [earlier], info, study) == goes_on
