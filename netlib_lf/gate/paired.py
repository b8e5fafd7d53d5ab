"""`regress --against`: a commit and the working tree, measured in turn in one run."""

import glob
import math
import os
import re
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from ..bench.asking_workers import prepare
from ..bench.instances import models_in, resolve
from ..bench.study import Study
from ..checks.status import LIMITS
from ..errors import InputError
from ..files import sha256
from ..progress import Progress
from ..results.settings import Instance
from ..revisions.build import BuildError, build
from ..revisions.checkout import built_checkout, commit_of, counterpart, repository_root, solver_at_commit
from ..revisions.separate_trees import Trees
from ..solvers.registry import SolverSpec, is_built_in
from ..workers.messages import PROTOCOL
from ..workers.one_core import on_one_core
from .breakage import failed_build
from .clock import Clock, Times
from .decide import (
    EDITED,
    CaseResult,
    Decision,
    GateResult,
    Metric,
    Runs,
    iteration_counts,
    judge_alone,
    judge_answers,
    judge_edited_model,
    judge_paired_iterations,
    judge_statuses,
    solved_by_both,
)
from .estimates import SeedRatio, trimmed
from .side import Case, GatedVersion
from .timing import Ratios, Timing, look_until_settled

DEFAULT_THRESHOLD = 0.10
_NO_SUCH_SOLVER = "the commit does not have this solver"

BeforeEdit = Callable[[Instance], Instance | None]  # the commit's copy of a model, if that differs


def gate_against(
    study: Study,
    paths: Iterable[str],
    ref: str,
    threshold: float,
    progress: Progress,
    clock: Clock,
    build_command: str | None = None,
) -> GateResult:
    root = repository_root()
    commit = commit_of(root, ref)
    if not (root / "netlib_lf").is_dir() and not any(_may_come_from(root, spec) for spec in study.solvers):
        raise InputError("none of these solvers comes from this repository; name yours with --solvers")
    findings, why_absent = [], _NO_SUCH_SOLVER
    try:
        tree = built_checkout(root, commit, build_command)
        earlier = [then for spec in study.solvers if (then := solver_at_commit(spec, root, tree))]
    except BuildError as error:  # the working tree must still be shown to work
        findings.append(failed_build(error, Decision.SKIPPED))
        tree, earlier, why_absent = built_checkout(root, commit, None), [], "the commit does not build"
    _refuse_another_protocol(root, tree, ref)
    build_span = _build_working_tree(build_command) if build_command else None
    findings += _vanished_models(paths, root, tree)
    with tempfile.TemporaryDirectory() as notes, on_one_core():
        trees = Trees(root, tree, Path(notes), build_span=build_span)
        old = GatedVersion(study, earlier, clock, trees.old_launch())
        new = GatedVersion(study, study.solvers, clock, trees.new_launch())
        mix_up, before_edit = partial(_mix_up, trees, old, new), partial(_before_edit, root, tree)
        with old, new:
            try:
                findings += _compare(old, new, mix_up, threshold, progress, before_edit, why_absent)
            except InputError:  # as when every model is left out, which an edit may have brought about
                lost = _models_that_dropped_out(new, before_edit) if len(new.left_out) == len(study.instances) else []
                if all(finding.verdict != Decision.REGRESSION for finding in lost):
                    raise
                findings += lost
            else:
                findings += _models_that_dropped_out(new, before_edit)
    return GateResult(f"against {ref} ({commit[:10]})", threshold, findings, new.left_out, new.study, [new.standard()])


def _refuse_another_protocol(root: Path, tree: Path, ref: str) -> None:
    """In netlib-lf's own repository, each side's workers are those of its commit."""
    if not (root / "netlib_lf").is_dir():
        return
    messages = tree / "netlib_lf/workers/messages.py"
    if not (messages.is_file() and re.search(rf"^PROTOCOL = {PROTOCOL}\b", messages.read_text("utf-8"), re.M)):
        raise InputError(f"the workers of {ref} speak another protocol than ours, {PROTOCOL}; use a later commit")


def _file_time() -> float:
    """Files are dated by a clock that lags behind `time.time`."""
    with tempfile.TemporaryFile() as file:
        return os.fstat(file.fileno()).st_ctime


def _build_working_tree(command: str) -> tuple[float, float]:
    """Returns when the build began and ended."""
    began = _file_time()
    build(command, Path(), "the working tree")
    return began, _file_time()


def _mix_up(trees: Trees, old: GatedVersion, new: GatedVersion, label: str) -> str | None:
    used = [trees.used_by(side.pool.workers[label].lives) for side in (old, new)]
    return trees.mix_up(used[0], used[1], is_built_in=is_built_in(new.specs[label].target))


def gate_between(
    study: Study, old: str, new: str, *, threshold: float, progress: Progress, clock: Clock, build_command: str | None
) -> GateResult:
    """Two commits, each in its checkout. Raises InputError or MeasurementError if one does not build or load."""
    root = repository_root()
    with tempfile.TemporaryDirectory() as notes, ExitStack() as stack:
        sides: list[tuple[Trees, GatedVersion]] = []
        for commit in (old, new):
            trees = Trees(root, built_checkout(root, commit, build_command), Path(notes))
            _refuse_another_protocol(root, trees.tree, commit[:10])
            specs = [then for spec in study.solvers if (then := solver_at_commit(spec, root, trees.tree))]
            if len(specs) < len(study.solvers):
                raise InputError(f"commit {commit[:10]} lacks a solver's file")
            sides.append((trees, stack.enter_context(GatedVersion(study, specs, clock, trees.old_launch()))))
        stack.enter_context(on_one_core())
        for _, side in sides:
            if missing := side.load_solvers():
                raise InputError(next(iter(missing.values())))

        def wrong_code(label: str) -> str | None:
            causes = (trees.wrong_code(trees.used_by(side.pool.workers[label].lives)) for trees, side in sides)
            return next(filter(None, causes), None)

        def at_this_commit(done: int, total: int, text: str) -> None:
            progress(done, total, f"commit {new[:10]}: {text}")

        findings = _compare(sides[0][1], sides[1][1], wrong_code, threshold, at_this_commit)
    return GateResult(f"against {old[:10]}", threshold, findings)


def _compare(
    old: GatedVersion,
    new: GatedVersion,
    mix_up: Callable[[str], str | None],
    threshold: float,
    progress: Progress,
    before_edit: BeforeEdit = lambda _: None,
    why_absent: str = _NO_SUCH_SOLVER,
) -> list[CaseResult]:
    gone, absent = new.load_solvers(), old.load_solvers()
    if old.infos and new.study.settings.rule.needs_optimum and not old.study.settings.rule.needs_optimum:
        raise InputError(
            "a solver is now told the optimal value, so its answers would be held to a looser rule than the "
            "commit's; if that is meant, give --rule accuracy"
        )
    new.suit(old.infos.values())
    old.suit(new.infos.values())
    old.truths = new.truths  # so that each LP is proved once
    findings, timings, cases = [], [], new.cases(progress)
    for k, case in enumerate(cases):
        progress(k, len(cases), f"checking {case.name}")
        label = case.spec.label
        if label in gone:
            headline = "a solver does not load"
            findings.append(CaseResult(case.name, Metric.STATUS, Decision.BROKEN, note=gone[label], headline=headline))
        elif label not in old.specs:
            (runs,) = new.with_proofs(case, new.first_runs(case, new.seeds(case)))
            why = f"the old side does not load: {absent[label]}" if label in absent else why_absent
            findings.append(judge_alone(case.name, why, runs))
        else:
            found, timing = _check(case, old, new, before_edit)
            findings += found
            if timing is not None:
                timings.append(timing)

    mixed_up: set[str] = set()
    for label in dict.fromkeys(timing.case.spec.label for timing in timings):
        if cause := mix_up(label):
            findings.append(CaseResult(f"all cases / {label}", Metric.TOTAL_TIME, Decision.SKIPPED, note=cause))
            mixed_up.add(label)

    def restart() -> None:
        old.pool.dismiss()
        new.pool.dismiss()

    # Code that the sides share can hide a slowdown, but one that shows all the same is real.
    sound = [timing for timing in timings if timing.case.spec.label not in mixed_up]
    doubtful = [timing for timing in timings if timing.case.spec.label in mixed_up]
    findings += look_until_settled(sound, threshold, new, restart, progress)
    shown = look_until_settled(doubtful, threshold, new, restart, progress)
    return findings + [finding for finding in shown if finding.verdict == Decision.REGRESSION]


def _refuted(sides: list[Runs]) -> int:
    return sum(run.refuted for runs in sides for run in runs.values())


def _lost_by_an_edit(
    case: Case, after: Runs, old: GatedVersion, new: GatedVersion, before_edit: BeforeEdit
) -> CaseResult | None:
    """Both sides run the working tree's model, so both fail on one that an edit has spoilt."""
    if all(run.solved for run in after.values()) or (then := before_edit(case.instance)) is None:
        return None
    prepared = prepare(new.pool, new.truths, then)
    if prepared.obstacle is not None:
        return None
    return judge_edited_model(case.name, old.first_runs(Case(prepared.instance, case.spec), after), after)


def _check(
    case: Case, old: GatedVersion, new: GatedVersion, before_edit: BeforeEdit
) -> tuple[list[CaseResult], Timing | None]:
    """The findings that no clock can affect, and how to time the seeds that both sides solve."""
    seeds = max(old.seeds(case), new.seeds(case), key=len)
    before = old.first_runs(case, seeds)
    after = new.first_runs(case, seeds, before)
    if _refuted(new.with_proofs(case, before, after)) > _refuted([before, after]):
        before = old.first_runs(case, seeds)  # what a proof now refutes is owed its tighter attempts
        after = new.first_runs(case, seeds, before)
    findings = []
    finding = judge_statuses(case.name, before, after, same_test=old.rule_edition == new.rule_edition)
    if finding is None or finding.verdict != Decision.REGRESSION:
        finding = _lost_by_an_edit(case, after, old, new, before_edit) or finding
    if finding:
        findings.append(finding)
    if finding := judge_answers(case.name, before, after, new.study.terms(case.instance, case.spec).tol):
        findings.append(finding)
    if counts := iteration_counts(before, after):
        findings.append(judge_paired_iterations(case.name, counts))
    if not (both := solved_by_both(before, after)):
        return findings, None
    metrics = [Metric.TOTAL_TIME]
    if before[both[0]].setup_seconds and after[both[0]].setup_seconds:
        metrics.append(Metric.SOLVE_TIME)
    batches = {seed: old.batch_for(before[seed], len(both)) for seed in both}
    return findings, Timing(case, len(both), tuple(metrics), partial(_ratios, case, batches, metrics, old, new))


def _ratios(
    case: Case, batches: dict[int, int], metrics: list[Metric], old: GatedVersion, new: GatedVersion, rounds: int
) -> Ratios:
    """Each round times every seed, with its batch size, on both sides. The sides take turns to go first."""
    for side in (old, new):
        side.timed(case, next(iter(batches)), 1)  # only warms up
    pairs: dict[int, list[tuple[Times, Times]]] = defaultdict(list)
    for k in range(rounds):
        for seed, batch in batches.items():
            order = (old, new) if k % 2 else (new, old)
            times = {side: side.timed(case, seed, batch) for side in order}
            pairs[seed].append((times[old], times[new]))
    return {metric: [_seed_ratio(each, metric) for each in pairs.values()] for metric in metrics}


def _seed_ratio(pairs: list[tuple[Times, Times]], metric: Metric) -> SeedRatio:
    logs = [math.log(after[metric] / before[metric]) for before, after in pairs]
    return SeedRatio(trimmed(logs), median(before[metric] for before, _ in pairs))


def _may_come_from(root: Path, spec: SolverSpec) -> bool:
    if spec.source is not None:
        return Path(spec.target).is_relative_to(root)
    return not is_built_in(spec.target)  # an entry point, whose package could be the repository's


def _earlier_copy(path: Path, root: Path, tree: Path) -> Path | None:
    """The commit's file in that place, or else one of that name which has left its own."""
    if not path.is_relative_to(root):
        return None
    if (then := counterpart(path, root, tree)).is_file():
        return then
    namesakes = sorted(filter(Path.is_file, tree.rglob(glob.escape(path.name))))
    return next((then for then in namesakes if not (root / then.relative_to(tree)).exists()), None)


def _before_edit(root: Path, tree: Path, instance: Instance) -> Instance | None:
    then = _earlier_copy(Path(instance.path).resolve(), root, tree) if instance.path else None
    if then is None or sha256(then) == instance.sha256:
        return None
    return replace(resolve([then])[0], name=f"{instance.name} at the commit", overrides=instance.overrides)


def _models_that_dropped_out(new: GatedVersion, before_edit: BeforeEdit) -> list[CaseResult]:
    """Those that are left out for having no optimum, though the commit's copy had one."""
    findings = []
    for instance in new.study.instances:
        if instance.name in new.left_out and (then := before_edit(instance)):
            obstacle = prepare(new.pool, new.truths, then).obstacle
            if obstacle is None:
                note = f"it was gated, but has been edited: now {new.left_out.pop(instance.name)}"
                findings.append(
                    CaseResult(instance.name, Metric.STATUS, Decision.REGRESSION, note=note, headline=EDITED)
                )
            elif obstacle.status in LIMITS:
                note = f"it has been edited, and may have had an optimum before: {obstacle.message}"
                findings.append(CaseResult(instance.name, Metric.STATUS, Decision.SKIPPED, note=note))
    return findings


def _vanished_models(paths: Iterable[str], root: Path, tree: Path) -> Iterator[CaseResult]:
    """Files that the named folders held at the commit, and hold no more."""
    for folder in (Path(path).resolve() for path in paths):
        if folder.is_relative_to(root) and (then := counterpart(folder, root, tree)).is_dir():
            for model in (path.relative_to(tree) for path in models_in(then)):
                if not (root / model).exists():
                    yield CaseResult(
                        str(model), Metric.STATUS, Decision.REGRESSION, note="vanished from the working tree"
                    )
