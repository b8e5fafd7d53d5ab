"""`regress --against`: a commit and the working tree, measured in turn in one run."""

import math
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import psutil

from ..bench.instances import models_in
from ..bench.runner import Progress
from ..bench.study import Study
from ..errors import InputError, MeasurementError
from ..solvers.registry import BUILT_IN, SolverSpec
from .checkout import export, import_paths, repository_root
from .decide import Finding, Outcome, Verdict, judge_statuses, judge_times
from .timing import METRICS, Case, Side, batch_size, look_until_settled

DEFAULT_THRESHOLD = 0.10


def _at_commit(spec: SolverSpec, root: Path, tree: Path) -> SolverSpec | None:
    """A solver file of the repository as the commit had it; None if it had none."""
    if spec.source is None or not Path(spec.target).is_relative_to(root):
        return spec
    path = tree / Path(spec.target).relative_to(root)
    return replace(spec, target=str(path), source=path.read_text(encoding="utf-8-sig")) if path.is_file() else None


def _check_something_differs(study: Study, root: Path, tree: Path, ref: str) -> None:
    """Otherwise both sides would run the same installed code, and the gate could never fail."""
    if (root / "netlib_lf").is_dir():
        if not (tree / "netlib_lf/bench/worker.py").is_file():
            raise InputError(f"{ref} has no netlib_lf worker to measure")
    elif all(
        spec.target in BUILT_IN or (spec.source is not None and not Path(spec.target).is_relative_to(root))
        for spec in study.solvers
    ):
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
                    yield Finding(str(model), "status", Verdict.REGRESSION, note="vanished from the working tree")


@_on_one_core()
def gate_against(study: Study, paths: Iterable[str], ref: str, threshold: float, progress: Progress) -> Outcome:
    root = repository_root()
    commit, tree = export(root, ref)
    _check_something_differs(study, root, tree, ref)
    outcome = Outcome(f"against {ref} ({commit[:10]})", threshold, list(_vanished_models(paths, root, tree)))
    earlier = [then for spec in study.solvers if (then := _at_commit(spec, root, tree))]
    with Side(study, earlier, import_paths(tree)) as old, Side(study, study.solvers, import_paths(root)) as new:
        gone, absent = new.load_solvers(), old.load_solvers()
        if unknown := [cause for label, cause in gone.items() if label not in old.specs]:
            raise InputError(unknown[0])
        plans, cases = {}, new.cases()
        for k, case in enumerate(cases):
            progress(k, len(cases), f"checking {case.name}")
            if case.solver in gone:
                outcome.findings.append(
                    Finding(case.name, "status", Verdict.REGRESSION, note=f"vanished: {gone[case.solver]}")
                )
            elif case.solver not in old.specs:
                note = absent.get(case.solver, f"{ref} does not have this solver")
                outcome.findings.append(Finding(case.name, "status", Verdict.SKIPPED, note=note))
            elif isinstance(plan := _check(case, old, new), Finding):
                outcome.findings.append(plan)
            else:
                plans[case.name] = plan
        comparisons = sum(len(metrics) for _, _, metrics in plans.values())

        def look(case: Case, rounds: int) -> list[Finding]:
            seed, batch, metrics = plans[case.name]
            logs: dict[str, list[float]] = {metric: [] for metric in metrics}
            for k in range(-1, rounds):  # round −1 only warms up
                times = {side: side.timed(case, seed, batch) for side in ((old, new) if k % 2 else (new, old))}
                for metric in metrics if k >= 0 else ():
                    logs[metric].append(math.log(times[new][metric] / times[old][metric]))
            return [judge_times(case.name, metric, logs[metric], threshold, comparisons) for metric in metrics]

        def restart() -> None:
            for side in (old, new):
                side.worker.close()
                side.worker.start()

        outcome.findings += look_until_settled([c for c in cases if c.name in plans], look, restart, progress)
    return outcome


def _check(case: Case, old: Side, new: Side) -> Finding | tuple[int, int, tuple[str, ...]]:
    """A finding if the case cannot be timed. Else its seed, its batch size and the metrics worth comparing."""
    runs = [side.first_runs(case) for side in (old, new)]
    statuses = [[run["status"] for run in side] for side in runs]
    if (finding := judge_statuses(case.name, *statuses)) and finding.verdict == Verdict.REGRESSION:
        runs[1] = new.first_runs(case)  # a limit can be hit by bad luck
        finding = judge_statuses(case.name, statuses[0], [run["status"] for run in runs[1]])
    if finding:
        if statuses[0][-1] == "error" and statuses[1][-1] == "error":
            raise MeasurementError(f"{case.name} fails on both sides: {runs[1][-1].get('message')}")
        return replace(finding, note=": ".join(filter(None, [finding.note, runs[1][-1].get("message")])))
    run = max(runs[0], key=lambda run: (run["iterations"] or 0, -run["seed"]))  # the longest is the easiest to time
    has_set_up = all(side[-1]["setup_seconds"] > 0 for side in runs)
    return run["seed"], batch_size(run), METRICS if has_set_up else METRICS[:1]
