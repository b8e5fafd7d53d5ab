"""`--shuffle`."""

import numpy as np
import planted
import pytest
from support import cli, planted_lp

import netlib_lf as nl
from netlib_lf.workers.shuffling import Shuffle

LP = planted_lp(30, 60, 3)[0]


def test_each_seed_has_one_order_for_all_solvers_and_answers_are_judged_on_the_original(tmp_path):
    class Telling(nl.Solver):
        def solve(self, problem, request):
            return nl.Result(np.zeros(len(problem.lp.c)), message=str(problem.lp.c[:5]))

    infeasible, unbounded = planted.infeasible(1)[0], planted.unbounded(1)[0]
    models, solvers = {"a": LP, "b": infeasible, "c": unbounded}, ["highs-simplex", Telling, Telling]
    runs = nl.compare(models, solvers, rule="strict", shuffle=True, out=tmp_path)
    assert runs[runs.solver == "highs-simplex"].certified.tolist() == [True] * 9
    told = runs[(runs.instance == "a") & (runs.solver != "highs-simplex")]
    orders = told.assign(order=told.message.str.extract(r"(\[.*\])")).groupby("seed").order
    assert orders.nunique().tolist() == [1, 1, 1] and orders.first().nunique() == 3
    assert "Spread over orders" in (tmp_path / "report.md").read_text()


def test_a_failure_in_one_order_is_tried_in_the_others_and_plain_runs_are_not_reused(tmp_path):
    solver = "highs-simplex:presolve=off:simplex_iteration_limit=1"
    plain = nl.compare(LP, solver, rule="kkt", out=tmp_path / "a")
    nl.compare(LP, solver, rule="kkt", out=tmp_path / "b")
    shuffled = nl.compare(LP, solver, rule="kkt", shuffle=True, out=tmp_path / "a")
    assert (len(plain), len(shuffled)) == (1, 3) and plain.key[0] != shuffled.key[0]
    assert (
        "settings of --shuffle differ"
        in cli("merge", tmp_path / "a", tmp_path / "b", "--out", tmp_path / "c", expect=2).stderr
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_point_of_the_feasibility_form_is_put_back_with_its_slacks(seed):
    lp = nl.LinearProgram.from_arrays([1, 2, 3], [[1, 0, 0], [0, 2, 0], [1, 1, 1]], [9, 7, 30], [[0, 0, 1]], [2])
    shuffle, x = Shuffle(lp, seed), np.array([3.0, 1.0, 2.0])
    theirs = shuffle.problem(0.0).standard.with_slacks(x[shuffle.columns])
    assert shuffle.point(theirs).tolist() == nl.to_feasibility(lp, 0.0).standard.with_slacks(x).tolist()
