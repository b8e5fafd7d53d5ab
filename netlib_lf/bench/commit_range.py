"""FILE.py@A..B: a range of commits, measured in rounds. Each round is a study of its own, which then joins the rest."""

import logging
import os
import shutil
from contextlib import closing, nullcontext
from dataclasses import replace
from itertools import count
from pathlib import Path

from ..errors import InputError, MeasurementError
from ..files import fingerprint
from ..privacy import redacted
from ..progress import Progress
from ..results.manifest import CommitRange, RangeCommit, Results
from ..results.merging import under_all_proofs
from ..results.reading import holds_results, read_manifest, read_results
from ..results.settings import Kind
from ..results.store import Store, refuse_foreign
from ..results.timeline import Timeline, round_of, timeline_of_range
from ..revisions.build import BuildError
from ..revisions.checkout import commit_of
from ..revisions.history import main_line
from ..solvers.registry import Revision, SolverSpec
from ..workers.one_core import on_one_core
from ..workers.pool import WorkerPool
from . import asking_workers
from .next_round import next_round
from .runner import run_study
from .solver_revisions import Checkouts, MissingAtCommit, checked_out, repository_of
from .study import Study

_UNDER_WAY = ".round"  # a results folder, so that a round that is interrupted resumes

log = logging.getLogger(__name__)


def _commits_of(spec: SolverSpec, root: Path) -> list[RangeCommit]:
    assert spec.revision is not None
    start, _, end = spec.revision.name.partition("..")
    if not start or end.startswith("."):
        raise InputError(f"solver {spec.label}: write a range as FILE.py@OLD..NEW, as in @v1.0..main")
    first, last = commit_of(root, start), commit_of(root, end or "HEAD")
    if len(line := main_line(root, first, last)) < 2:
        raise InputError(f"solver {spec.label}: {end or 'HEAD'} does not come after {start}")
    digits = next(n for n in count(7) if len({commit[:n] for commit, _, _ in line}) == len(line))
    before, at, after = spec.label.partition(f"@{spec.revision.name}")
    names = {first: start} if start[:digits] != first[:digits] and not start.startswith("HEAD") else {}
    return [
        RangeCommit(
            hash=commit,
            name=names.get(commit, commit[:digits]),
            subject=subject,
            date=date,
            label=f"{before}@{commit[:digits]}{after if at else ''}",
        )
        for commit, date, subject in line
    ]


def _fault_in_loading(checkouts: Checkouts) -> str:
    with closing(WorkerPool(checkouts.study.settings.memory_limit, own_launches=checkouts.launches())) as pool:
        try:
            asking_workers.describe(pool, checkouts.study.solvers)
        except (InputError, MeasurementError) as error:
            return f"does not load: {error}"
    return ""


class _Range:
    def __init__(self, study: Study, store: Store, progress: Progress | None) -> None:
        self.study, self.store, self.progress, self.spec = study, store, progress, study.solvers[0]
        root = repository_of(self.spec)
        self.commits = {commit.label: commit for commit in _commits_of(self.spec, root)}
        self.solver = fingerprint([Path(os.path.relpath(self.spec.target, root)).parts, self.spec.options, study.build])
        self.results: Results | None = None
        self.is_in_the_store = False

    def reuse(self, folder: Path) -> None:
        """On whatever machine they were measured, as only ratios within a round count."""
        manifest, settings = read_manifest(folder), self.study.settings
        if (
            manifest.commit_range is None
            or manifest.commit_range.solver != self.solver
            or manifest.settings not in (settings, settings.with_the_optimum_told())
            or manifest.rule_edition != manifest.settings.rule.edition
            or manifest.instances != [instance.without_paths() for instance in self.study.instances]
        ):
            return
        for then in manifest.commit_range.commits:
            if then.label in self.commits:
                self.commits[then.label] = replace(self.commits[then.label], fault=then.fault)
        solvers = {label: info for label, info in manifest.solvers.items() if label in self.commits}
        if runs := [run for run in read_results(folder).runs if run.solver in solvers]:
            log.info("Reusing the stored runs of %d commit(s)", len(solvers))
            self.results = Results(replace(manifest, solvers=solvers), runs, [])
            self.is_in_the_store = solvers == manifest.solvers
            self._describe_range(is_finished=False)

    def _describe_range(self, is_finished: bool) -> Results:
        assert self.results is not None
        commits = CommitRange(solver=self.solver, commits=tuple(self.commits.values()), is_finished=is_finished)
        self.results = replace(self.results, manifest=replace(self.results.manifest, commit_range=commits))
        return self.results

    def _study_of(self, labels: list[str]) -> Study:
        specs = [replace(self.spec, label=label, revision=Revision(self.commits[label].hash)) for label in labels]
        if self.results is None:
            return replace(self.study, solvers=specs)
        settings, done = (
            self.results.manifest.settings,
            1 + max(round_of(run, self.results) for run in self.results.runs),
        )
        seed = settings.first_seed + done * settings.repeats
        return replace(self.study, solvers=specs, settings=replace(settings, first_seed=seed))

    def _can_be_measured(self, label: str, loads: bool) -> bool:
        """If not, that is noted."""
        try:
            with checked_out(self._study_of([label])) as checkouts:
                fault = _fault_in_loading(checkouts) if loads else ""
        except MissingAtCommit:
            fault = f"has no {Path(self.spec.given).name}"
        except BuildError as error:
            last_words = (error.output.strip().splitlines() or [f"status {error.status}"])[-1]
            fault = f"does not build: {last_words[:200]}"
        self.commits[label] = replace(self.commits[label], fault=redacted(fault))
        return not fault

    def _measure(self, labels: list[str], folder: Path | None) -> Results:
        def show(done: int, total: int, text: str) -> None:
            if self.progress:
                self.progress(done, total, f"a round of {len(labels)} commits: {text}")

        with Store(folder) as store, on_one_core() if self.study.settings.jobs == 1 else nullcontext():
            return run_study(self._study_of(labels), store, progress=show)

    def _add(self, new: Results) -> None:
        old = self.results or Results(new.manifest, [], [])
        if new.manifest.settings.rule != old.manifest.settings.rule:
            raise InputError("only some of these commits must be told the optimal value; give --rule accuracy")
        infos = old.manifest.solvers | new.manifest.solvers
        manifest = replace(
            new.manifest,
            settings=old.manifest.settings,
            solvers={label: infos[label] for label in self.commits if label in infos},
            machines=list({repr(each): each for each in [*old.manifest.machines, *new.manifest.machines]}.values()),
            provenance=tuple(replace(each, files=()) for each in new.manifest.provenance),
        )
        self.results = Results(manifest, under_all_proofs([*old.runs, *new.runs]), [])

    def _keep(self, under_way: Path | None, is_finished: bool) -> Results:
        results, sources = self._describe_range(is_finished), [under_way] if under_way else []
        (self.store.grow_to if self.is_in_the_store else self.store.fill)(results, sources)
        self.is_in_the_store = True
        if under_way is not None:
            shutil.rmtree(under_way, ignore_errors=True)
        return results

    def _next(self) -> list[str]:
        if self.results is not None and not any(run.ran for run in self.results.runs):
            return []
        timeline = timeline_of_range(self._describe_range(False)) if self.results else Timeline([], [], lambda _: 0)
        return next_round(list(self.commits.values()), timeline)

    def run(self, under_way: Path | None) -> Results:
        while labels := self._next():
            new = [label for label in labels if self.results is None or label not in self.results.manifest.solvers]
            if [label for label in new if not self._can_be_measured(label, loads=False)]:
                continue
            try:
                self._add(self._measure(labels, under_way))
            except (InputError, MeasurementError):
                if not [label for label in new if not self._can_be_measured(label, loads=True)]:
                    raise
            else:
                self._keep(under_way, is_finished=False)
        if self.results is None:
            last = list(self.commits.values())[-1]
            raise InputError(f"no commit of the range can be measured; the last, {last.name}, {last.fault}")
        return self._keep(under_way, is_finished=True)


def run_study_or_range(
    study: Study, store: Store, *, fresh: bool = False, scheduler: str | None = None, progress: Progress | None = None
) -> Results:
    ranged = [spec for spec in study.solvers if spec.revision is not None and ".." in spec.revision.name]
    if not ranged:
        return run_study(study, store, fresh=fresh, scheduler=scheduler, progress=progress)
    if len(study.solvers) > 1 or scheduler is not None or study.kind != Kind.COMPARE:
        raise InputError(f"{ranged[0].label} is a range of commits, which `compare` takes alone, and on this machine")
    study = replace(study, instances=[replace(instance, curves=0) for instance in study.instances])
    commits, under_way = _Range(study, store, progress), store.folder and store.folder / _UNDER_WAY
    if store.folder is not None and under_way is not None:
        refuse_foreign(store.folder)
        if fresh:
            shutil.rmtree(under_way, ignore_errors=True)
        elif holds_results(store.folder):
            commits.reuse(store.folder)
    return commits.run(under_way)
