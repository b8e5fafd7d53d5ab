"""The decisions are tested on synthetic samples. The commands are tested on what no clock can affect."""

import itertools
import json
import math
import subprocess
from dataclasses import astuple
from functools import partial
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats
from support import ROOT, TINY, cli, not_on_windows, solver_file

from netlib_lf import Status
from netlib_lf.bench.comparison import comparison
from netlib_lf.cli import gate_output as formats
from netlib_lf.cli.output import console
from netlib_lf.gate.clock import Clock
from netlib_lf.gate.decide import (
    CaseResult,
    Decision,
    GateResult,
    Metric,
    judge_paired_iterations,
    judge_statuses,
    judge_stored_iterations,
)
from netlib_lf.gate.estimates import Estimate, SeedRatio, geometric_mean, ratio_of_sums, trimmed
from netlib_lf.gate.side import Case, FlakyRun, GatedVersion, batch_size
from netlib_lf.gate.timing import Timing, look_until_settled
from netlib_lf.results.settings import Settings
from netlib_lf.solving.outcome import Outcome


def gate(ratios, noise, seed, spikes=0.0, solver=None, threshold=0.1):
    """Verdicts on cases whose true ratios are `ratios`, or a function of the look's number.

    Each case has a solver of its own, unless `solver` names one for all.
    """
    rng, restarts = np.random.default_rng(seed), []

    def measure(ratio, rounds):
        logs = rng.normal(math.log(ratio(len(restarts)) if callable(ratio) else ratio), noise, rounds)
        logs += rng.choice([-2, 2], rounds) * (rng.random(rounds) < spikes)
        return {Metric.TOTAL_TIME: [SeedRatio(trimmed(logs), 1.0)]}

    timings = [
        Timing(
            SimpleNamespace(name=name, spec=SimpleNamespace(label=solver or name)),
            1,
            (Metric.TOTAL_TIME,),
            partial(measure, ratio),
        )
        for name, ratio in ratios.items()
    ]
    found = look_until_settled(timings, threshold, None, lambda: restarts.append(1), lambda *_: None)
    return {finding.case: finding.verdict for finding in found}


def runs_of(letters):
    kinds = {"s": "solved", "i": "inaccurate", "d": "diverged", "e": "error", "u": "infeasible", "c": "infeasible"}
    return {seed: Outcome(status=Status(kinds[c]), certified=c == "c") for seed, c in enumerate(letters)}


def test_pooling_shows_a_small_slowdown_that_no_single_case_can():
    for seed in range(10):
        assert (
            gate(dict.fromkeys(range(30), 1.08), 0.1, seed, solver="s", threshold=0.05)["all 30 cases / s"]
            == "regression"
        )
        assert (
            gate(dict.fromkeys(range(30), 1.0), 0.1, seed, solver="s", threshold=0.05)["all 30 cases / s"]
            == "unchanged"
        )


def test_means_over_seeds_have_the_errors_worked_out_by_hand():
    parts = [Estimate(math.log(4), 0.3, 5, 0.06), Estimate(0.0, 0.4, 5, 0.08)]
    mean = geometric_mean(parts)
    assert astuple(mean) == pytest.approx((math.log(2), 0.25, 5 / (0.36**2 + 0.64**2), 0.05))
    total = ratio_of_sums([SeedRatio(parts[0], 1.0), SeedRatio(parts[1], 4.0)])  # 1 and 4 became 4 and 4
    assert (total.centre, total.error) == pytest.approx((math.log(8 / 5), 0.25))


def test_noise_raises_no_alarm_and_a_quarter_slower_is_caught():
    for seed in range(20):
        verdicts = gate(dict.fromkeys(range(40), 1.0) | {"slow": 1.25}, 0.08, seed, spikes=0.03)
        assert [name for name, verdict in verdicts.items() if verdict == Decision.REGRESSION] == ["slow"]


def test_change_must_be_both_large_and_significant():
    assert gate({"a": 1.05, "b": 0.7, "c": 1.15}, 0.001, 0) == {"a": "unchanged", "b": "improvement", "c": "regression"}
    wild = set(gate(dict.fromkeys(range(5), 1.15), 3.0, 0).values())
    assert Decision.NOISY in wild and Decision.REGRESSION not in wild


@pytest.mark.parametrize(("first", "later", "verdict"), [(2.0, 1.0, "unchanged"), (1.0, 1.25, "regression")])
def test_one_pair_of_processes_decides_nothing(first, later, verdict):
    assert gate({"a": lambda look: later if look else first}, 0.01, 0) == {"a": verdict}


def test_a_ratio_at_the_threshold_is_never_a_pass():
    assert gate({"a": 1.1}, 0.001, 0) == {"a": "too noisy"}


def test_15_percent_never_passes_though_processes_differ():
    rng = np.random.default_rng(0)
    verdicts = [gate({"a": lambda _: 1.15 * rng.lognormal(0, 0.03)}, 0.06, seed)["a"] for seed in range(100)]
    assert "unchanged" not in verdicts and verdicts.count("regression") >= 90


@pytest.mark.parametrize(
    ("side", "status", "looks", "verdict", "note"),
    [
        ("new", "time_limit", {0}, "too noisy", "then ended as time_limit, in 1 of 16 looks"),
        ("new", "time_limit", {0, 3}, "regression", "in 2 of 4 looks"),
        ("new", "error", {0}, "regression", "then ended as error"),
        ("new", "inaccurate", {1}, "regression", "in 1 of 2 looks"),
        ("old", "error", {0, 1}, "unchanged", ""),
        ("old", "error", range(99), "too noisy", "on the old side"),
    ],
)
def test_a_failure_that_comes_and_goes_is_held_against_the_new_side(side, status, looks, verdict, note):
    case, numbers = SimpleNamespace(name="a", spec=SimpleNamespace(label="s")), itertools.count()

    def measure(rounds):
        if next(numbers) in looks:
            raise FlakyRun(side, case, Outcome(status=Status(status)))
        return {Metric.TOTAL_TIME: [SeedRatio(Estimate(0.0, 0.0, 5), 1.0)]}

    timings = [Timing(case, 1, (Metric.TOTAL_TIME,), measure)]
    (found,) = look_until_settled(timings, 0.1, "new", lambda: None, lambda *_: None)
    assert found.verdict == verdict and note in found.note


def test_trimmed_mean_and_its_error_agree_with_scipy():
    values = [0.3, -4.0, 0.1, 0.25, 9.0, 0.0, 0.2, 0.15, 0.05, 0.4]
    centre, error, freedom, _ = astuple(trimmed(values))
    assert centre == pytest.approx(stats.trim_mean(values, 0.2))
    assert (error, freedom) == (pytest.approx(float(stats.mstats.trimmed_stde(values, (0.2, 0.2)))), 5)


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [
        ("ss", "ss", None),
        ("sd", "sd", None),
        ("c", "c", None),
        ("ss", "sd", "regression"),
        ("dssss", "ssddd", "regression"),
        ("dds", "ssd", "regression"),
        ("c", "u", "regression"),
        ("ds", "ss", "improvement"),
        ("dd", "dd", "not compared"),
        ("ee", "ss", "not compared"),
        ("es", "es", None),
        ("es", "ss", "improvement"),
        ("si", "is", "regression"),
    ],
)
def test_statuses_are_judged_seed_by_seed(old, new, verdict):
    assert getattr(judge_statuses("a", runs_of(old), runs_of(new)), "verdict", None) == verdict


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [("s", "s", None), ("s", "i", "not compared"), ("i", "s", "not compared"), ("ss", "id", "regression")],
)
def test_a_verdict_of_another_edition_of_the_rule_is_not_held_against_the_solver(old, new, verdict):
    assert getattr(judge_statuses("a", runs_of(old), runs_of(new), same_test=False), "verdict", None) == verdict


@pytest.mark.parametrize(
    ("new", "paired", "stored"),
    [
        ([1200, 1200, 1200], "unchanged", "unchanged"),
        ([1350, 1350, 1350], "regression", "unchanged"),
        ([900, 1000, 5000], "regression", "unchanged"),
        ([1, 1500, 1500], "regression", "regression"),
        ([300, 300, 1000], "improvement", "unchanged"),
        ([300, 300, 300], "improvement", "improvement"),
    ],
)
def test_iterations(new, paired, stored):
    counts = list(zip([900, 1000, 1100], new, strict=True))
    assert (judge_paired_iterations("a", counts).verdict, judge_stored_iterations("a", counts).verdict) == (
        paired,
        stored,
    )


def test_short_runs_are_batched():
    assert [batch_size(s) for s in (1e-5, 2e-3, 1)] == [6, 2, 1]


def test_outcome_lists_regressions_and_improvements_apart():
    slower = CaseResult("<a>\x1b / x", "total time", Decision.REGRESSION, 1.5, (1.4, 1.6))
    outcome = GateResult("t", 0.1, [CaseResult("b / x", "total time", Decision.IMPROVEMENT, 0.5, (0.4, 0.6)), slower])
    regressions, improvements = formats.as_markdown(formats.GateReport(outcome)).split("### Improvements")
    assert "1.40 to 1.60" in regressions and "<a>" not in regressions and "0.40 to 0.60" in improvements
    (suite,) = ElementTree.fromstring(formats.as_junit(outcome))
    assert (suite.get("tests"), suite.get("failures"), len(suite.findall("*/failure"))) == ("2", "1", 1)
    assert not GateResult("t", 0.1, [*outcome.findings, CaseResult("a", "status", Decision.SKIPPED)]).judged


@pytest.mark.parametrize(
    ("verdict", "metric", "fields", "title", "words"),
    [
        ("unchanged", "total time", {"interval": (1.02, 1.09)}, "passed: slower but within the threshold", ""),
        ("unchanged", "total time", {"interval": (0.99, 1.09)}, "passed", "no change shown"),
        ("unchanged", "total time", {"interval": (0.92, 0.99)}, "passed", "faster but within the threshold"),
        ("regression", "total time", {"interval": (1.2, 1.3)}, "failed: slower by more than the threshold", ""),
        ("regression", "iterations", {}, "failed: more iterations", ""),
        ("regression", "status", {"lost_as": Status.INACCURATE}, "failed: an answer is lost", ""),
        ("regression", "status", {}, "failed: a case has vanished", ""),
        ("too noisy", "total time", {"interval": (1.0, 1.2)}, "could not judge: too noisy", ""),
    ],
)
def test_every_form_of_the_outcome_says_what_happened(verdict, metric, fields, title, words, capsys):
    gate_result = GateResult("against main", 0.1, [CaseResult("a / x", Metric(metric), Decision(verdict), **fields)])
    formats.show(formats.GateReport(gate_result), console())
    for text in (capsys.readouterr().out, formats.as_markdown(formats.GateReport(gate_result))):
        assert f"Gate against main {title}\n" in text and words in " ".join(text.split())
    assert (words or title.partition(": ")[2]) in formats.as_junit(gate_result)


def test_paired_gate_runs_the_commits_code_and_leaves_the_checkout_alone(repository, tmp_path, monkeypatch):
    repo, git = repository.path, repository.git
    solver_file(repo, "mine", "import core; x = x * core.FACTOR", "tightens = False")
    (repo / "core.py").write_text("FACTOR = 1\n")
    (repo / "models/dropped.mps").write_text(TINY.read_text())
    repository.commit()
    (repo / "core.py").write_text("FACTOR = 2.0\n")
    (repo / "models/dropped.mps").unlink()
    before = git("status", "--porcelain"), git("diff")
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", str(tmp_path / "summary"))
    done = cli(
        "regress",
        "models",
        "--solvers",
        "mine.py",
        "--against",
        "HEAD",
        "--junit",
        tmp_path / "j.xml",
        cwd=repo,
        expect=1,
    )
    assert "was solved, now inaccurate" in done.stdout and "Regressions" in (tmp_path / "summary").read_text()
    assert "netlib-lf shrink models/tiny.mps --solver mine.py --out small.mps" in done.stdout
    failed = ElementTree.parse(tmp_path / "j.xml").findall("*/*/failure/..")
    assert [case.get("classname") for case in failed] == ["models/dropped.mps", "tiny / mine"]
    assert (git("status", "--porcelain"), git("diff")) == before
    refusal = cli("regress", TINY, "--against", "nowhere", cwd=repo, expect=2).stderr
    assert "no commit" in refusal and "git says: fatal:" in refusal
    assert "comes from this repository" in cli("regress", TINY, "--against", "HEAD", cwd=repo, expect=2).stderr


def test_baseline_gate_sees_iterations_vanished_cases_and_changed_settings(tmp_path):
    solver, path = solver_file(tmp_path, "mine", "pass"), tmp_path / "baseline.json"
    arguments = ["regress", TINY, "--baseline", path, "--solvers"]
    assert "--update" in cli(*arguments, solver, expect=2).stderr
    cli(*arguments, f"{solver},highs-ipm", "--update")
    stored = json.loads(path.read_text())
    for case in stored["cases"]:
        case["times"] = [
            time | {"units": 1e6} for time in case["times"]
        ]  # so that the clock can only find an improvement
    path.write_text(json.dumps(stored))
    solver.write_text(solver.read_text().replace("iterations=7", "iterations=70"))
    text = " ".join(cli(*arguments, solver, expect=1).stdout.split())
    assert "highs-ipm status vanished" in text and "median 7, now 70" in text
    assert "settings differ" in cli(*arguments, solver, "--tol", "0.01", expect=2).stderr


@pytest.mark.parametrize("content", ["", "[]", '{"format_version": 1, "machine": {}, "cases": [{"case": 1}]}'])
def test_damaged_baseline_is_misuse(tmp_path, content):
    (tmp_path / "b.json").write_text(content)
    assert "b.json" in cli("regress", TINY, "--baseline", tmp_path / "b.json", expect=2).stderr


def test_one_noisy_comparison_leaves_the_whole_unjudged():
    findings = [CaseResult("a", "total time", Decision.UNCHANGED), CaseResult("b", "total time", Decision.NOISY)]
    assert GateResult("t", 0.1, findings[:1]).judged and not GateResult("t", 0.1, findings).judged


def test_real_clock_reads_total_and_solve_time():
    run = Outcome(status=Status.SOLVED, seconds=3.0, setup_seconds=1.0)
    assert Clock().of_run(run) == {"total time": 4.0, "solve time": 3.0}


def test_a_batch_counts_its_quickest_run(monkeypatch):
    runs = iter(Outcome(status=Status.SOLVED, seconds=seconds) for seconds in (3.0, 2.0, 9.0))
    monkeypatch.setattr("netlib_lf.bench.asking_workers.run_once", lambda *_: next(runs))
    study = comparison([TINY], ["skm"], Settings())
    side, case = GatedVersion(study, study.solvers, Clock()), Case(study.instances[0], study.solvers[0])
    side.attempts[case.name, 0] = 1
    assert side.timed(case, 0, 3)["total time"] == 2.0


@pytest.mark.parametrize(("status", "step"), [(0, 0), (1, 1), (2, 2), (3, 0)])
@not_on_windows("bash")
def test_workflow_in_the_docs_tolerates_only_could_not_judge(status, step):
    commands = (ROOT / "docs/guides/regress.md").read_text().partition("- run: |")[2].partition("```")[0]
    script = f"netlib-lf() {{ return {status}; }}\n{commands}"
    assert subprocess.run(["bash", "-ec", script], capture_output=True).returncode == step
