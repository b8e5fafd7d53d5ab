"""Each of the gate's decisions, on either side of its line."""

import math

import pytest
from scipy.special import stdtrit

from netlib_lf import Status
from netlib_lf.gate import decide
from netlib_lf.gate.decide import CaseResult, Decision, GateResult, Metric
from netlib_lf.gate.estimates import Estimate, SeedRatio
from netlib_lf.solving.outcome import Outcome


def looks_of(*ratios, error=0.0, stored_error=0.0):
    return [Estimate(math.log(ratio), error, 5, stored_error) for ratio in ratios]


def judged(looks, threshold=0.1, comparisons=1):
    return decide.judge_times("a", Metric.TOTAL_TIME, looks, threshold, comparisons)


def test_the_interval_has_each_looks_own_error_the_luck_of_its_processes_and_a_baselines():
    found = judged(looks_of(1.2, 1.2, error=0.03, stored_error=0.01), comparisons=5)
    error = math.sqrt((0.03**2 + 0.02**2) / 2 + 0.01**2)
    margin = math.exp(stdtrit(10, 0.99) * error)
    assert (found.ratio, *found.interval) == pytest.approx((1.2, 1.2 / margin, 1.2 * margin))


@pytest.mark.parametrize(
    ("looks", "verdict"),
    [
        (looks_of(1.13, 1.13), "regression"),
        (looks_of(1.12, 1.12), "too noisy"),
        (looks_of(1.06, 1.06), "too noisy"),
        (looks_of(1.05, 1.05), "unchanged"),
        (looks_of(*[1.08] * 8), "unchanged"),
        (looks_of(*[1.08] * 8, stored_error=0.01), "too noisy"),
        (looks_of(1.0, 1.0, error=0.05), "too noisy"),
        (looks_of(3.0, 1.0), "too noisy"),
        (looks_of(1.3, 0.7), "too noisy"),
        (looks_of(3.0, 1.0, 1.0, 1.0, 1.0), "unchanged"),
        (looks_of(0.9, 0.9), "improvement"),
        (looks_of(0.9, 0.9, error=0.07), "unchanged"),
        (looks_of(0.92, 0.92), "unchanged"),
    ],
)
def test_a_verdict_needs_the_interval_on_one_side_of_the_threshold(looks, verdict):
    assert judged(looks).verdict == verdict


def test_more_comparisons_need_more_evidence_for_a_regression_but_not_for_a_pass():
    assert [judged(looks_of(1.15, 1.15), comparisons=n).verdict for n in (1, 500)] == ["regression", "too noisy"]
    assert judged(looks_of(1.05, 1.05), comparisons=500).verdict == "unchanged"


def test_a_quiet_machine_can_pass_a_fine_threshold():
    assert judged(looks_of(1.0, 1.0, error=0.001), threshold=0.01).verdict == "unchanged"


@pytest.mark.parametrize(
    ("long", "short", "verdict", "ratio"),
    [
        (2, 1 / 2, "regression", 198.5 / 100),
        (4, 1, "regression", 397 / 100),
        (1, 4, "regression", 2),
        (1, 1 / 4, "unchanged", 0.9925),
    ],
)
def test_the_worse_of_the_two_means_over_seeds_counts(long, short, verdict, ratio):
    seeds = list(map(SeedRatio, looks_of(long, short), (99.0, 1.0)))
    found = decide.judge_seeds("a", Metric.TOTAL_TIME, [seeds, seeds], 0.1, 1)
    assert (found.verdict, found.ratio) == (verdict, pytest.approx(ratio))


def test_a_judgement_fails_on_a_regression_or_breakage_alone_and_needs_a_finding():
    for verdict in Decision:
        assert GateResult("t", 0.1, [CaseResult("a", Metric.STATUS, verdict)]).failed == (
            verdict in ("regression", "broken")
        )
    assert not GateResult("t", 0.1, []).judged


def run(status="solved", message="", iterations=None):
    return Outcome(status=Status(status), message=message, iterations=iterations)


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ({0: run()}, {0: run("error", "boom")}, "was solved, now error: boom"),
        ({0: run("diverged", "far")}, {0: run("solved", "fine")}, "was diverged, now solved: far"),
        ({0: run(), 1: run()}, {0: run(), 1: run("diverged")}, "was solved, now diverged (seed 1)"),
        ({0: run("error", "no build")}, {0: run()}, "the old side did not run, so nothing is timed: no build"),
    ],
)
def test_a_change_of_status_is_told_with_the_failures_message(old, new, note):
    assert decide.judge_statuses("a", old, new).note == note


def test_iterations_are_compared_where_both_sides_solve_and_count():
    old = {0: run(iterations=1), 1: run(), 2: run(iterations=3), 3: run("diverged", iterations=4)}
    new = {0: run(iterations=5), 1: run(iterations=6), 2: run(), 3: run(iterations=8), 4: run(iterations=9)}
    assert decide.iteration_counts(old, new) == [(1, 5)]


@pytest.mark.parametrize("judge", [decide.judge_paired_iterations, decide.judge_stored_iterations])
@pytest.mark.parametrize(
    ("old", "new", "verdict", "ratio"),
    [
        (100, 130, "unchanged", 1.3),
        (100, 131, "regression", 1.31),
        (130, 100, "unchanged", 100 / 130),
        (131, 100, "improvement", 100 / 131),
        (0, 6, "regression", None),
    ],
)
def test_iterations_may_grow_by_a_quarter_and_five(judge, old, new, verdict, ratio):
    found = judge("a", [(old, new)])
    assert (found.verdict, found.ratio) == (verdict, ratio)


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ([2, 2, 296], [7, 7, 376], "mean 100, now 130"),  # the median has grown more, but is further within its slack
        ([100, 100, 2800], [200, 200, 2900], "median 100, now 200"),
        ([0, 900, 900], [900, 900, 900], "mean 600, now 900"),
    ],
)
def test_of_the_mean_and_the_median_the_one_nearer_its_limit_counts(old, new, note):
    assert decide.judge_paired_iterations("a", list(zip(old, new, strict=True))).note == note


def test_a_stored_count_is_held_to_the_longest_old_run():
    assert decide.judge_stored_iterations("a", [(100, 900), (100, 900), (1000, 900)]).verdict == "unchanged"


@pytest.mark.parametrize("figure", ["worst_row", "worst_column"])
@pytest.mark.parametrize(
    ("before", "after", "fails"), [(0, 2e-4, True), (0, 5e-5, False), (1e-2, 0.5, False), (None, 1, False)]
)
def test_an_answer_that_begins_to_be_far_off_is_a_regression(figure, before, after, fails):
    old, new = ({0: Outcome(status=Status.SOLVED, certified=True, **{figure: value})} for value in (before, after))
    assert getattr(decide.judge_answers("a", old, new, 1e-6), "verdict", None) == ("regression" if fails else None)
