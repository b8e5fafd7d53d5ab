"""Carries out a study: each executor takes one instance at a time, and interleaves the solvers on it."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, datetime
from functools import lru_cache
from typing import NamedTuple

from ..checks.status import LIMITS, RAY_CLAIMS, Status
from ..errors import InputError, MeasurementError
from ..files import fingerprint
from ..interruptions import first_failure_or_all
from ..privacy import in_every_text, redacted
from ..progress import Progress
from ..results.codec import to_plain
from ..results.manifest import Manifest, Results
from ..results.reading import Log
from ..results.records import Record, cores_used, thread_count
from ..results.settings import Instance, Kind
from ..results.store import Store
from ..solvers.identity import SolverInfo, are_unchanged
from ..solvers.registry import SolverSpec
from ..solving.outcome import Outcome
from ..solving.proved_status import ProvedStatus, with_proof
from ..solving.reference import KnownOptimum
from ..workers.dask_executor import cluster_executors
from ..workers.executor import Executor, ExecutorLost
from ..workers.ground_truths import GroundTruths
from ..workers.messages import Description
from ..workers.pool import WorkerPool
from . import asking_workers
from .asking_workers import Prepared
from .forecast import Forecast
from .provenance import provenance_of
from .solver_revisions import Checkouts, checked_out
from .study import Study

log = logging.getLogger(__name__)


class _Job(NamedTuple):
    log: Log
    spec: SolverSpec
    seed: int


def run_study(
    study: Study, store: Store, *, fresh: bool = False, scheduler: str | None = None, progress: Progress | None = None
) -> Results:
    """Measure whatever `store` does not hold yet, or everything if `fresh`."""
    settings, study = study.settings, replace(study, keeps_answers=study.keeps_answers and store.folder is not None)
    uses_optimum = settings.rule.needs_optimum or settings.duals_optional
    if not uses_optimum and any(instance.optimum_source == "user" for instance in study.instances):
        log.warning("the %s rule uses no optimal value, so the one given is ignored", settings.rule.name)
    with ExitStack() as stack:
        if scheduler is not None and any(spec.revision for spec in study.solvers):
            raise InputError("FILE.py@REVISION is checked out on this machine only, so it cannot go with --scheduler")
        checkouts = stack.enter_context(checked_out(study))
        executors: list[Executor]
        if scheduler is not None:
            if settings.jobs != 1:
                raise InputError("give --jobs or --scheduler, not both")
            executors = stack.enter_context(cluster_executors(scheduler, settings.memory_limit))
        else:
            names = [f"local-{j + 1}" for j in range(min(settings.jobs, len(study.instances)))]
            executors = [
                WorkerPool(settings.memory_limit, name, settings.jobs, own_launches=checkouts.launches())
                for name in names
            ]
        for executor in executors:
            stack.callback(executor.close)
        _Runner(checkouts, store, executors, progress).run(fresh)
    return store.results


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def _jobs(study: Study, instance: Instance) -> list[_Job]:
    """Within each seed the solvers take turns, in an order that rotates. The untimed runs come last."""
    specs, jobs = study.solvers_for(instance), []
    for seed in study.seeds_for(instance):
        first = seed % len(specs)
        jobs += [_Job(Log.RUNS, spec, seed) for spec in specs[first:] + specs[:first]]
    for seed in study.curve_seeds_for(instance):
        jobs += [_Job(Log.CURVES, spec, seed) for spec in specs]
    return jobs


def _is_needed(job: _Job, earlier: list[Record], info: SolverInfo, study: Study) -> bool:
    """`earlier` are the solver's records on the instance. Seeds that would only repeat a failure are left out."""
    settings, ration = study.settings, study.rations.get(job.spec.label)
    if job.spec.label in study.only_if_stored or any(record.seed == job.seed or not record.ran for record in earlier):
        return False
    if ration and len(earlier) >= ration.runs and sum(record.total_seconds for record in earlier) >= ration.seconds:
        return False
    if job.log == Log.CURVES and not info.traces:
        return False
    if info.deterministic and not settings.shuffle:
        return not earlier if job.log == Log.CURVES else all(record.is_right for record in earlier)
    if settings.give_up and (job.log == Log.RUNS or study.kind == Kind.COMPARE):
        is_scored_by_steps = study.kind == Kind.TABLE1 and settings.iteration_limit is not None  # so each seed counts
        limits = set(LIMITS) - {Status.ITERATION_LIMIT} if is_scored_by_steps else LIMITS
        return not any(record.status in limits for record in earlier)
    return True


def _is_up_to_date(run: Record, proved_status: ProvedStatus | None) -> bool:
    """Whether a run was judged as it would be now. One that a later proof refutes is owed its tighter attempts."""
    if run.status in RAY_CLAIMS and not run.is_proved:
        return proved_status is not None and proved_status.proof == run.proof
    return with_proof(run, proved_status, run.tol).refuted == run.refuted


class _Runner:
    def __init__(
        self, checkouts: Checkouts, store: Store, executors: list[Executor], progress: Progress | None
    ) -> None:
        self.checkouts, study = checkouts, checkouts.study
        self.study, self.store, self.executors, self.progress = study, store, list(executors), progress
        self.about: dict[str, Description] = {}  # by executor
        self.keys: dict[tuple[str, str, str], str] = {}  # by executor, instance and solver
        self.waiting = list(study.instances)
        self.total = sum(len(_jobs(study, instance)) for instance in study.instances)
        self.done, self.started = 0, _now()
        self.redacted = lru_cache(redacted)
        self.lock, self.forecast = threading.Lock(), Forecast()

    def run(self, fresh: bool) -> None:
        self._on_all_executors(self._describe)
        self.study = self.study.suited_to(self.about[self.executors[0].name].solvers.values())
        self.truths = {
            executor.name: GroundTruths(executor, self.study.settings, self._show) for executor in self.executors
        }
        for executor in self.executors:
            self._plan(executor)
        planned = {
            (job.log, self.keys[executor.name, instance.name, job.spec.label], job.seed)
            for executor in self.executors
            for instance in self.study.instances
            for job in _jobs(self.study, instance)
        }
        specs = {spec.label: spec for spec in self.study.solvers}
        truths = self.truths[self.executors[0].name]
        proved_statuses = {instance.name: truths.of(instance).proved for instance in self.study.instances}

        def is_wanted(which: Log, run: Record) -> bool:
            if run.status == Status.ERROR:  # its cause, such as a missing licence, may have been mended since
                return False
            if not _is_up_to_date(run, proved_statuses.get(run.instance)):
                return False
            return (which, run.key, run.seed) in planned and are_unchanged(run.imports or {}, specs[run.solver])

        self.store.begin(self._manifest(), is_wanted, fresh)
        if reused := len(self.store.results.runs):
            log.info("Reusing %d stored run(s)", reused)
        while self.waiting:  # more than once only if an executor was lost
            self._on_all_executors(self._work)

    def _on_all_executors(self, work: Callable[[Executor], None]) -> None:
        def guarded(executor: Executor) -> None:
            try:
                work(executor)
            except ExecutorLost:
                log.warning("Lost the worker %s", executor.name)
                with self.lock:
                    self.executors.remove(executor)

        executors = list(self.executors)
        with ThreadPoolExecutor(len(executors)) as pool:
            try:
                first_failure_or_all([pool.submit(guarded, executor) for executor in executors])
            except BaseException:
                for executor in executors:
                    executor.cancel()
                raise
        if not self.executors:
            raise MeasurementError("every worker of the cluster has gone; the same command resumes")

    def _describe(self, executor: Executor) -> None:
        self.about[executor.name] = asking_workers.describe(executor, self.study.solvers)

    def _plan(self, executor: Executor) -> None:
        asking_workers.refuse_misfits(self.about[executor.name], self.study.settings.rule)
        for instance in self.study.instances:
            for spec in self.study.solvers_for(instance):
                self.keys[executor.name, instance.name, spec.label] = self._key(executor, instance, spec)

    def _key(self, executor: Executor, instance: Instance, spec: SolverSpec) -> str:
        """Two runs with the same key and seed measure the same thing."""
        about, settings = self.about[executor.name], self.study.settings
        what = instance.name, instance.sha256, instance.recipe, instance.optimum
        who = spec.label, replace(about.solvers[spec.label], file="")
        how = self.study.terms(instance, spec), settings.rule.edition, settings.memory_limit, settings.jobs
        where = about.machine, executor.is_local
        return fingerprint(to_plain([what, who, how, where]))

    def _manifest(self) -> Manifest:
        machines = [self.about[executor.name].machine for executor in self.executors]
        hosts, solvers = [machine.host for machine in machines], self.about[self.executors[0].name].solvers
        distinct = {repr(machine): machine for machine in machines}
        return Manifest(
            kind=self.study.kind,
            extra=self.study.extra,
            settings=self.study.settings,
            machines=[distinct[text] for text in sorted(distinct)],
            workers_per_host=max(map(hosts.count, hosts)),
            solvers=solvers,
            provenance=(provenance_of(self.study, machines[0], solvers.values()),),
            instances=[instance.without_paths() for instance in self.study.instances],
            rule_edition=self.study.settings.rule.edition,
        )

    def _can_continue(self, executor: Executor, instance: Instance) -> bool:
        stored = self.store.of(Log.RUNS, instance.name)
        return all(record.key == self.keys[executor.name, instance.name, record.solver] for record in stored)

    def _take(self, executor: Executor) -> Instance | None:
        """The next instance, unless another executor's machine has begun it."""
        with self.lock:
            for instance in self.waiting:
                if not self._can_continue(executor, instance):
                    if any(self._can_continue(other, instance) for other in self.executors):
                        continue
                    self.store.set_aside(instance.name)
                self.waiting.remove(instance)
                return instance
        return None

    def _work(self, executor: Executor) -> None:
        while (instance := self._take(executor)) is not None:
            try:
                self._measure(executor, instance)
                self._settle(executor, instance)
            except ExecutorLost:  # all solvers of an instance must run on one worker, so it starts over
                self.store.set_aside(instance.name)
                with self.lock:
                    self.waiting.append(instance)
                raise

    def _measure(self, executor: Executor, instance: Instance) -> None:
        stored = {which: self.store.of(which, instance.name) for which in Log}
        prepared = None
        for job in _jobs(self.study, instance):
            with self.lock:
                self.done += 1
            info = self.about[executor.name].solvers[job.spec.label]
            earlier = [record for record in stored[job.log] if record.solver == job.spec.label]
            if not _is_needed(job, earlier, info, self.study):
                continue
            if prepared is None:
                prepared = self._prepare(executor, instance)
            self._show(f"{instance.name} {job.spec.label}")
            if prepared.obstacle is not None and job.log == Log.CURVES and stored[Log.RUNS]:
                continue  # the timed runs have the obstacle on record
            started = _now()
            record = self._record(executor, prepared, job, self._outcome(executor, prepared, job, earlier), started)
            if isinstance(executor, WorkerPool):
                self.checkouts.refuse_wrong_code(executor, job.spec.label)
            stored[job.log].append(self.store.add(job.log, record))

    def _settle(self, executor: Executor, instance: Instance) -> None:
        """A proof bears on every run on its LP, also on those that came before it."""
        runs = [run for run in self.store.of(Log.RUNS, instance.name) if run.ran]
        if not runs or (proved_status := self.truths[executor.name].of(instance).proof_for(runs, runs[0].tol)) is None:
            return
        if not all(_is_up_to_date(run, proved_status) for run in runs):
            self.store.set_aside(instance.name)
            self._measure(executor, instance)
        self.store.amend(
            lambda run: with_proof(run, proved_status, run.tol) if run.ran and run.instance == instance.name else run
        )

    def _show(self, text: str) -> None:
        if self.progress:
            self.progress(min(self.done - 1, self.total), self.total, text)

    def _prepare(self, executor: Executor, instance: Instance) -> Prepared:
        self._show(f"{instance.name}: reading")
        prepared = asking_workers.prepare(executor, self.truths[executor.name], instance)
        for text in prepared.shape.warnings:
            log.warning("%s: %s", instance.name, text)
        if self.study.keeps_answers:
            with self.lock:
                self.forecast.before(instance, prepared.shape, self.study, self.about[executor.name].solvers)
        return prepared

    def _outcome(self, executor: Executor, prepared: Prepared, job: _Job, earlier: list[Record]) -> Outcome:
        if prepared.obstacle is not None:
            return prepared.obstacle
        if job.log == Log.CURVES:
            run = asking_workers.run_once(executor, self.study, prepared.instance, job.spec, job.seed, traced=True)
            tol, truths = self.study.terms(prepared.instance, job.spec).tol, self.truths[executor.name]
            return truths.of(prepared.instance).reviewed(run, tol) if run.judged_by == "reference" else run
        info, first_attempt = self.about[executor.name].solvers[job.spec.label], 1
        if earlier and info.deterministic and not self.study.settings.shuffle:
            first_attempt = earlier[-1].attempts or 1  # it would fail again at the tolerances that failed before
        return asking_workers.run_until_accurate(
            executor, self.truths[executor.name], self.study, prepared.instance, job.spec, job.seed, info, first_attempt
        )

    def _record(self, executor: Executor, prepared: Prepared, job: _Job, outcome: Outcome, started: str) -> Record:
        instance, about = prepared.instance, self.about[executor.name]
        terms, ran = self.study.terms(instance, job.spec), prepared.obstacle is None
        known = KnownOptimum(prepared.reference, instance.optimum if ran and terms.rule.needs_optimum else None)
        if outcome.judged_by == "reference" and outcome.reference_gap is not None:
            known = self.truths[executor.name].of(instance).optimum()
        threads = thread_count(outcome.details.get("threads", about.threads))
        if (cores := cores_used(outcome.cpu_seconds or 0.0, outcome.total_seconds)) > 1:
            threads = max(threads or 1, cores)
        told = {name: in_every_text(getattr(outcome, name), self.redacted) for name in ("message", "output", "details")}
        return Record(
            **vars(outcome) | told,
            **vars(prepared.shape),
            instance=instance.name,
            solver=job.spec.label,
            seed=job.seed,
            rule=terms.rule,
            tol=terms.tol,
            time_limit=terms.time_limit,
            optimum=known.optimum,
            reference=known.source,
            ran=ran,
            threads=threads,
            host=about.machine.host,
            worker=executor.name,
            source=instance.source,
            started=started,
            study_started=self.started,
            key=self.keys[executor.name, instance.name, job.spec.label],
        )
