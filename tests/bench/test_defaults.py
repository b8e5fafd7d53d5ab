"""With no flags, no command calls a broken answer solved."""

import json
from dataclasses import replace

import numpy as np
import pytest
from support import TINY, cli, records, solver_file

import netlib_lf as nl
from netlib_lf.checks.meter import QualityMeter
from netlib_lf.checks.rules import rule_named

# The optimum is 5,000,028, at (0, 14, 5). One large right-hand side hides the first row from any norm.
PLAN = nl.LinearProgram.from_arrays([3, 2, 1e6], [[-1, -1, 0], [1, 2, 1], [0, 0, -1]], [-14, 1e7, -5])
DUALS = [-2, 0, -1e6]


class Gives(nl.Solver):
    tightens = False

    def __init__(self, x, y=None, status="solved"):
        self.answer = x, y, status

    def solve(self, problem, request):
        x, y, status = self.answer
        return nl.Result(x, status, y=y)


def endings(lp, answers, **options):
    runs = nl.compare(lp, {label: Gives(*answer) for label, answer in answers.items()}, repeats=1, **options)
    return {run.solver: (run.status, run.judged_by) for run in runs.itertuples()}


def test_an_answer_is_judged_by_its_duals_or_else_by_the_reference(tmp_path):
    answers = {
        "whole": ([0, 14, 5], DUALS),
        "wrong duals": ([0, 14, 5], [0, 0, 0]),
        "bare": ([0, 14, 5],),
        "broken row": ([0, 13.999, 5],),
        "too dear": ([14, 0, 5],),
    }
    assert endings(PLAN, answers, out=tmp_path) == {
        "whole": ("solved", "duals"),
        "wrong duals": ("inaccurate", "duals"),
        "bare": ("solved", "reference"),
        "broken row": ("inaccurate", "reference"),
        "too dear": ("inaccurate", "reference"),
    }
    runs = {run["solver"]: run for run in records(tmp_path)}
    assert {(run["rule"], run["tol"]) for run in runs.values()} == {("strict", 1e-6)}
    assert (runs["bare"]["optimum"], runs["bare"]["certified"], runs["whole"]["optimum"]) == (5000028, False, None)
    assert "5000042 where the optimum is 5000028" in runs["too dear"]["message"]
    assert "held to the reference optimum instead: bare, broken row, too dear" in (tmp_path / "report.md").read_text()


def test_a_typed_strict_is_at_the_same_tolerance_and_requires_duals():
    answer = nl.solve(PLAN, Gives([0, 14, 5]), "strict")
    assert (answer.status, answer.tol) == ("inaccurate", 1e-6) and "no duals" in answer.message


@pytest.mark.parametrize("changes", [{"c": PLAN.c * 1e-15}, {"constant": 1e13}], ids=["tiny costs", "large constant"])
def test_the_objective_is_held_to_its_own_scale(changes):
    answers = {"right": ([0, 14, 5],), "wrong": ([0, 14, 6],)}
    lp = replace(PLAN, **changes)
    assert [status for status, _ in endings(lp, answers).values()] == ["solved", "inaccurate"]
    meter = QualityMeter(nl.to_feasibility(lp, lp.objective(np.array([0, 14, 5]))), 0.0)
    assert [rule_named("accuracy").is_met(meter.quality(x), 1e-4) for (x,) in answers.values()] == [True, False]


def test_without_a_ray_a_claim_counts_only_if_the_reference_agrees():
    unbounded = nl.LinearProgram.from_arrays([-1, 0], [[0, 1]], [1])
    solvers = {"true": Gives(None, None, "unbounded"), "false": Gives(None, None, "infeasible"), "point": Gives([1, 1])}
    runs = nl.compare(unbounded, solvers, repeats=1)
    assert runs.certified.tolist() == [True, False, False] and runs.status[2] == "inaccurate"


def test_an_answer_that_nothing_can_judge_is_not_solved():
    answer = nl.solve(PLAN, Gives([0, 14, 5]), reference_time_limit=1e-12)
    assert answer.status == "error" and "no optimum to hold it to" in answer.message


@pytest.mark.parametrize("body", ["problem.optimum + 1", "x = x * np.isfinite(problem.b[-1])"])
def test_a_solver_that_reads_the_optimum_is_told_what_to_declare(tmp_path, body):
    (message,) = nl.compare(TINY, solver_file(tmp_path, "mine", body), repeats=1).message
    assert "add `needs_optimum = True`" in message
    declared = nl.solve(TINY, solver_file(tmp_path, "told", body, "needs_optimum = True"))
    assert (declared.status, declared.rule, declared.tol) == ("solved", "accuracy", 1e-4)


def test_a_solver_that_is_told_the_optimum_sets_the_rule_for_all_and_is_named(tmp_path):
    nl.write_mps(PLAN, model := tmp_path / "plan.mps")
    idle = solver_file(tmp_path, "idle", "x = [0, 0, 5]", "needs_optimum = True")
    text = " ".join(cli("compare", model, "--solvers", f"{idle},highs-simplex", cwd=tmp_path).stdout.split())
    assert "accuracy at 1e-4. Told the optimal value: idle." in text
    assert {(run["solver"], run["rule"], run["status"]) for run in records(tmp_path / "results")} == {
        ("idle", "accuracy", "inaccurate"),
        ("highs-simplex", "accuracy", "solved"),
    }
    text = " ".join(cli("solve", model, "--solver", idle, expect=1).stdout.split())
    assert "idle, which is told the optimal value" in text and "accuracy, at 1e-4" in text


@pytest.mark.parametrize("solver", ["askm", "askm-numpy", "askm-tuned"])
def test_projection_solvers_go_on_until_each_row_of_a_plain_system_holds(solver):
    answer = nl.compare((np.array([[-1.0, -1], [1, 2]]), np.array([-14, 1e9])), solver, repeats=1, x0=0).iloc[0]
    assert (answer.rule, answer.status) == ("accuracy", "solved") and answer.max_violation <= 15e-4


def test_bare_commands_run_lp_solvers(tmp_path):
    nl.write_mps(PLAN, model := tmp_path / "plan.mps")
    run = json.loads(cli("solve", model, "--json").stdout)
    assert (run["solver"], run["objective"], run["rule"], run["tol"]) == ("auto", 5000028, "strict", 1e-6)
    *lines, last = cli("compare", model, cwd=tmp_path).stdout.splitlines()
    assert "strict at 1e-6" in " ".join(lines) and last.endswith("auto,highs-simplex,highs-ipm,skm,askm")
    assert {run["solver"] for run in records(tmp_path / "results")} == {"auto", "highs-simplex", "highs-ipm"}


def test_the_status_line_of_an_integer_model_says_that_it_was_relaxed(tmp_path):
    for model, is_relaxed in ((TINY.with_name("marker_integer.mps"), True), (TINY, False)):
        solved = cli("solve", model, "--solution", tmp_path / "x.sol").stdout.splitlines()[2]
        passed = cli("check", model, tmp_path / "x.sol").stdout.splitlines()[0]
        assert (solved.split()[0], passed.split()[0]) == ("status", "passed")
        assert ["LP relaxation" in line for line in (solved, passed)] == [is_relaxed] * 2


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("[0, 0, 5], y=[0, 0, -1e6]", "an answer is lost"),
        ("[0, 14, 5], y=[0, 0, 0]", "an answer is lost"),
        ("[0, 14, 5]", "the duals are lost"),
    ],
)
def test_the_gate_fails_a_commit_that_breaks_a_row_or_the_duals(repository, answer, words):
    nl.write_mps(PLAN, "plan.mps")
    solver_file(repository.path, "mine", f"return nl.Result([0, 14, 5], y={DUALS})", "tightens = False")
    repository.commit()
    solver_file(repository.path, "mine", f"return nl.Result({answer})", "tightens = False")
    text = cli("regress", "plan.mps", "--solvers", "mine.py", "--against", "HEAD", "--repeats", 1, expect=1).stdout
    assert words in text and "Solved means strict at 1e-6." in text


def test_a_commit_cannot_loosen_its_own_gate_or_be_replaced_by_its_report(repository):
    solver_file(repository.path, "mine", "pass")
    repository.commit()
    solver_file(repository.path, "mine", "pass", "needs_optimum = True")
    command = "regress", "models", "--solvers", "mine.py", "--against", "HEAD"
    assert "looser rule" in cli(*command, expect=2).stderr
    assert "two purposes" in cli(*command, "--markdown", "mine.py", expect=2).stderr


def test_no_baseline_is_written_for_a_solver_that_solves_nothing(tmp_path):
    mine, baseline = solver_file(tmp_path, "mine", "problem.optimum + 1"), tmp_path / "b.json"
    done = cli("regress", TINY, "--solvers", mine, "--baseline", baseline, "--update", expect=2)
    assert "needs_optimum = True" in done.stderr and not baseline.exists()
