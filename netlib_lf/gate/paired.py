"""`regress --against`: a commit and the working tree, measured in turn in one run."""

import math
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

from ..bench.instances import models_in
from ..bench.lanes import Progress
from ..bench.study import Study
from ..checks.status import Status
from ..errors import InputError, MeasurementError
from ..solvers.registry import BUILT_IN, SolverSpec
from .checkout import export, import_paths, repository_root
from .clock import Clock
from .decide import Finding, Judgement, Metric, Verdict, judge_statuses, judge_times
from .timing import Case, Side, longest_seed, look_until_settled

DEFAULT_THRESHOLD = 0.10


def _at_commit(spec: SolverSpec, root: Path, tree: Path) -> SolverSpec | None:
    """A solver file of the repository as the commit had it; None if it had none."""
    if spec.source is None or not Path(spec.target).is_relative_to(root):
        return spec
    path = tree / Path(spec.target).relative_to(root)
    return replace(spec, target=str(path), source=path.read_text(encoding="utf-8-sig")) if path.is_file() else None


def _may_come_from(root: Path, spec: SolverSpec) -> bool:
    if spec.source is not None:
        return Path(spec.target).is_relative_to(root)
    return spec.target not in BUILT_IN  # an entry point, whose package could be the repository's


def _check_something_differs(study: Study, root: Path, tree: Path, ref: str) -> None:
    """Otherwise both sides would run the same installed code, and the gate could never fail."""
    if (root / "netlib_lf").is_dir():
        if not (tree / "netlib_lf/bench/worker.py").is_file():
            raise InputError(f"{ref} has no netlib_lf worker to measure")
    elif not any(_may_come_from(root, spec) for spec in study.solvers):
        raise InputError("none of these solvers comes from this repository; name yours with --solvers")


@contextmanager
def _on_one_core() -> Iterator[None]:
    """Keep this process, and the workers it starts, on the idlest core, where the system allows.

    Left alone, each side settles on a core of its own. On a shared host one core can be slower than another by
    more than the threshold for minutes on end, which no amount of repeating would average out.
    """
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    allowed, load = os.sched_getaffinity(0), dict(enumerate(psutil.cpu_percent(0.2, percpu=True)))
    os.sched_setaffinity(0, {min(allowed, key=lambda core: load.get(core, 0.0))})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def _vanished_models(paths: Iterable[str], root: Path, tree: Path) -> Iterator[Finding]:
    """Files that the named folders held at the commit, and hold no more."""
    for folder in (Path(path).resolve() for path in paths):
        if folder.is_relative_to(root) and (then := tree / folder.relative_to(root)).is_dir():
            for model in (path.relative_to(tree) for path in models_in(then)):
                if not (root / model).exists():
                    yield Finding(str(model), Metric.STATUS, Verdict.REGRESSION, note="vanished from the working tree")


@dataclass(frozen=True)
class _Plan:
    """How to time a case."""

    seed: int
    batch: int
    metrics: tuple[Metric, ...]


@_on_one_core()
def gate_against(
    study: Study, paths: Iterable[str], ref: str, threshold: float, progress: Progress, clock: Clock
) -> Judgement:
    root = repository_root()
    commit, tree = export(root, ref)
    _check_something_differs(study, root, tree, ref)
    findings = list(_vanished_models(paths, root, tree))
    earlier = [then for spec in study.solvers if (then := _at_commit(spec, root, tree))]
    old, new = Side(study, earlier, clock, import_paths(tree)), Side(study, study.solvers, clock, import_paths(root))
    with old, new:
        gone, absent = new.load_solvers(), old.load_solvers()
        if unknown := [cause for label, cause in gone.items() if label not in old.specs]:
            raise InputError(unknown[0])
        plans, cases = {}, new.cases(progress)
        for k, case in enumerate(cases):
            progress(k, len(cases), f"checking {case.name}")
            label = case.spec.label
            if label in gone:
                findings.append(Finding(case.name, Metric.STATUS, Verdict.REGRESSION, note=f"vanished: {gone[label]}"))
            elif label not in old.specs:
                note = absent.get(label, f"{ref} does not have this solver")
                findings.append(Finding(case.name, Metric.STATUS, Verdict.SKIPPED, note=note))
            elif isinstance(plan := _check(case, old, new), Finding):
                findings.append(plan)
            else:
                plans[case.name] = plan
        comparisons = sum(len(plan.metrics) for plan in plans.values())

        def look(case: Case, rounds: int) -> list[Finding]:
            logs = _log_ratios(case, plans[case.name], old, new, rounds)
            return [judge_times(case.name, metric, values, threshold, comparisons) for metric, values in logs.items()]

        def restart() -> None:
            old.restart()
            new.restart()

        findings += look_until_settled([case for case in cases if case.name in plans], look, restart, progress)
    return Judgement(f"against {ref} ({commit[:10]})", threshold, findings)


def _log_ratios(case: Case, plan: _Plan, old: Side, new: Side, rounds: int) -> dict[Metric, list[float]]:
    """log(new / old) in each round. The sides take turns to go first."""
    for side in (old, new):
        side.timed(case, plan.seed, plan.batch)  # only warms up
    logs: dict[Metric, list[float]] = {metric: [] for metric in plan.metrics}
    for k in range(rounds):
        order = (old, new) if k % 2 else (new, old)
        times = {side: side.timed(case, plan.seed, plan.batch) for side in order}
        for metric in plan.metrics:
            logs[metric].append(math.log(times[new][metric] / times[old][metric]))
    return logs


def _check(case: Case, old: Side, new: Side) -> Finding | _Plan:
    """A finding if the case cannot be timed."""
    before, after = old.first_runs(case), new.first_runs(case)
    statuses = list(before.values())
    finding = judge_statuses(case.name, statuses, list(after.values()))
    if finding and finding.verdict == Verdict.REGRESSION:
        after = new.first_runs(case)  # a limit can be hit by bad luck
        finding = judge_statuses(case.name, statuses, list(after.values()))
    last_before, last_after = before[max(before)], after[max(after)]
    if finding:
        if last_before.status == last_after.status == Status.ERROR:
            raise MeasurementError(f"{case.name} fails on both sides: {last_after.message}")
        return replace(finding, note=f"{finding.note}: {last_after.message}") if last_after.message else finding
    seed = longest_seed(before)
    metrics = [Metric.TOTAL_TIME]
    if last_before.setup_seconds and last_after.setup_seconds:
        metrics.append(Metric.SOLVE_TIME)
    return _Plan(seed, old.batch_for(before[seed]), tuple(metrics))
