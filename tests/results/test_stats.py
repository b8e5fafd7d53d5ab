"""The statistics behind a ranking, against SciPy's tests and arithmetic by hand."""

import math

import numpy as np
import pytest
from scipy import stats
from support import made_up_record, made_up_results

from netlib_lf.results.stats import Cell, Ranking, cells, finished_mean, mean_interval, mean_ratio


def runs_of(instance, solver, *outcomes):
    """An outcome is the seconds of a solved run, or the status of one that failed at once. The limit is 10 s."""
    return [
        made_up_record(instance, solver, *((1e-6, outcome) if isinstance(outcome, str) else (outcome,)), seed=seed)
        for seed, outcome in enumerate(outcomes)
    ]


def cell(*outcomes):
    return Cell(runs_of("p", "a", *outcomes))


def ranking(**instances):
    """Each instance maps solvers to their outcomes."""
    found = [runs_of(name, solver, *outcomes) for name, row in instances.items() for solver, outcomes in row.items()]
    return Ranking(made_up_results([run for runs in found for run in runs]))


def logs(seconds):
    return np.log(np.array(seconds) + 0.001)


def test_cells_hold_the_runs_that_took_place():
    pa, pb, qa = runs_of("p", "a", 1, 2), runs_of("p", "b", 3), runs_of("q", "a", 4)
    found = cells([pa[0], *pb, *qa, made_up_record("r", "a", None, "error", ran=False), pa[1]])
    assert {key: cell.runs for key, cell in found.items()} == {("p", "a"): pa, ("p", "b"): pb, ("q", "a"): qa}


def test_a_cell_is_solved_only_if_every_run_is():
    assert (cell(1, 2).solved, cell(1, 2).status) == (True, "solved")
    mixed = cell(1, 2, 3, "error", "diverged", "diverged")
    assert (mixed.solved, mixed.status, len(mixed.finished)) == (False, "diverged", 3)


def test_a_cells_figures_are_medians():
    runs = [
        made_up_record("p", "a", seconds, setup_seconds=0.5, iterations=iterations)
        for seconds, iterations in ((1, 0), (9, None), (2, 10))
    ]
    assert (Cell(runs).seconds, Cell(runs).median("iterations"), Cell(runs).median("objective")) == (2.5, 5, None)


def test_means_need_every_run_to_finish_and_have_the_figure():
    def seconds(run):
        return run.seconds

    assert mean_ratio(cell(1, 2, 9), cell(6, 10), seconds) == 0.5
    for unfinished in (None, cell(1, "time_limit")):
        assert mean_ratio(unfinished, cell(1), seconds) is mean_ratio(cell(1), unfinished, seconds) is None
    assert finished_mean(cell(1, 2), lambda run: run.seconds if run.seed else None) is None


def test_the_shifted_mean_weighs_instances_equally_and_charges_failures_the_limit():
    found = ranking(p={"a": [0.001, 0.007], "b": [0.009]}, q={"a": [0.015], "b": ["diverged"]})
    assert found.shifted_mean("a") == pytest.approx(0.007)  # in ms: √(√(2 · 8) · 16) − 1
    assert found.shifted_mean("b") == pytest.approx(math.sqrt(0.01 * 10.001) - 0.001)


def test_set_up_counts_in_the_order():
    runs = [made_up_record("p", "a", 1.0, setup_seconds=2.0), made_up_record("p", "b", 2.0)]
    assert Ranking(made_up_results(runs)).solvers == ["b", "a"]


def test_only_instances_on_which_all_ran_are_compared():
    found = ranking(p={"a": [2], "b": [1]}, q={"a": [0.001]}, r={"a": [2, "error"], "b": [4]})
    assert (found.instances, found.solvers, found.solved("a"), found.solved("b")) == (["p", "r"], ["b", "a"], 1, 2)


def test_the_profile_divides_by_the_best_solved_time():
    found = ranking(
        p={"a": [6], "b": [1, 2, 9], "c": [3]},
        q={"a": [4], "b": [0.1, "diverged"], "c": [8]},
        r={"a": ["error"], "b": ["error"], "c": ["error"]},
    )
    assert [found.profile(solver).tolist() for solver in "abc"] == [
        [1, 3, math.inf],
        [1, math.inf, math.inf],
        [1.5, 2, math.inf],
    ]


def test_students_interval():
    assert mean_interval([1.0, 3.0]) == pytest.approx((2 - 12.7062, 2 + 12.7062), abs=1e-4)
    values = np.random.default_rng(0).normal(size=7).tolist()
    assert mean_interval(values) == pytest.approx(tuple(stats.ttest_1samp(values, 0).confidence_interval(0.95)))
    assert mean_interval([1.0]) is None


def test_over_repeats_on_one_instance_is_welchs_interval():
    a, b = [1.0, 1.3, 0.7], [2.0, 2.1, 1.9, 2.4, 2.2]
    lead = ranking(p={"a": a, "b": b}).lead("a", "b")
    welch = stats.ttest_ind(logs(b), logs(a), equal_var=False).confidence_interval(0.95)
    assert lead.over_repeats == pytest.approx(tuple(np.exp(welch)))
    assert lead.ratio == pytest.approx(stats.gmean(np.add(b, 0.001)) / stats.gmean(np.add(a, 0.001)))
    assert lead.over_instances is None


def test_over_repeats_on_several_instances_pools_their_noise():
    def around(centre, spread):
        """Two runs, whose mean log is `centre` with a standard error of `spread`."""
        return [math.exp(centre - spread) - 0.001, math.exp(centre + spread) - 0.001]

    found = ranking(p={"a": around(0, 0.1), "b": around(1, 0.2)}, q={"a": around(-2, 0.2), "b": around(0, 0.4)})
    # The variances are 0.01, 0.04, 0.04 and 0.16. They sum to 0.25, and their squares to 0.0289.
    expected = stats.t.interval(0.95, df=0.25**2 / 0.0289, loc=1.5, scale=0.5 / 2)
    assert found.lead("a", "b").over_repeats == pytest.approx(tuple(np.exp(expected)))


def test_over_instances_is_the_paired_interval():
    a, b = np.random.default_rng(1).uniform(0.01, 5, size=(2, 6, 3))
    found = ranking(**{f"p{k}": {"a": a[k].tolist(), "b": b[k].tolist()} for k in range(6)})
    paired = stats.ttest_rel(logs(b).mean(axis=1), logs(a).mean(axis=1)).confidence_interval(0.95)
    assert found.lead("a", "b").over_instances == pytest.approx(tuple(np.exp(paired)))


def test_one_solved_run_leaves_the_noise_unknown():
    assert ranking(p={"a": [1, 2], "b": [3, 4]}, q={"a": [1, 2], "b": [3]}).lead("a", "b").over_repeats is None


def test_a_lone_failure_adds_no_noise():
    a = [1.0, 1.3, 0.7]
    expected = stats.ttest_1samp(math.log(10.001) - logs(a), 0).confidence_interval(0.95)
    lead = ranking(p={"a": a, "b": ["time_limit"]}).lead("a", "b")
    assert lead.over_repeats == pytest.approx(tuple(np.exp(expected)))


def test_without_noise_the_interval_is_a_point():
    assert ranking(p={"a": [0.999] * 2, "b": [2.999] * 2}).lead("a", "b").over_repeats == pytest.approx((3, 3))


def test_the_measured_lead_has_no_shift_and_no_charge():
    a, b = [1e-5, 1.3e-5, 0.7e-5], [2e-3, 2.1e-3, 1.9e-3]
    found = ranking(p={"a": a, "b": b}, q={"a": [1], "b": [1, "error"]}, r={"a": ["error"], "b": [1]})
    lead = found.measured_lead("a", "b")
    welch = stats.ttest_ind(np.log(b), np.log(a), equal_var=False).confidence_interval(0.95)
    assert (lead.instances, lead.ratio) == (1, pytest.approx(stats.gmean(b) / stats.gmean(a)))
    assert lead.over_repeats == pytest.approx(tuple(np.exp(welch)))
    assert ranking(p={"a": [1], "b": ["error"]}).measured_lead("a", "b") is None


def test_a_time_of_zero_divides_nothing_by_zero():
    found = ranking(p={"a": [0.0], "b": [0.0]})
    assert (found.measured_lead("a", "b").ratio, found.profile("a").tolist()) == (1, [1])


def test_a_solvers_own_time_is_the_median_of_those_that_are_times():
    stated = [0, 0.5, 3, None, "1", True, -1.0, math.nan, math.inf]
    runs = [made_up_record("p", "a", 9.0, details={"solver_seconds": value}) for value in stated]
    assert (Cell(runs).solver_seconds, Cell(runs[3:]).solver_seconds) == (0.5, None)
