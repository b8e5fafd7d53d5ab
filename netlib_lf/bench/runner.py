"""Carries out a study: each lane takes one instance at a time, and interleaves the solvers on it."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import asdict
from typing import Any

from ..errors import InputError, MeasurementError
from ..files import fingerprint
from ..solvers.registry import SolverSpec
from . import calls
from .process import Lane, Worker, default_memory_limit
from .records import LIMITS, Record, new_record
from .store import Results, Store
from .study import Instance, Study

Progress = Callable[[int, int, str], None]  # runs done, runs in all, what is running

log = logging.getLogger(__name__)


class LaneLost(Exception):
    """A cluster's worker has gone."""


def run_study(
    study: Study, store: Store, *, fresh: bool = False, scheduler: str | None = None, progress: Progress | None = None
) -> Results:
    """Measure whatever `store` does not hold yet, or everything if `fresh`."""
    settings = study.settings
    with ExitStack() as stack:
        lanes: list[Lane]
        if scheduler is not None:
            if settings.jobs != 1:
                raise InputError("give --jobs or --scheduler, not both")
            from .cluster import cluster_lanes

            lanes = stack.enter_context(cluster_lanes(scheduler, settings.memory_limit))
        else:
            limit = settings.memory_limit or default_memory_limit(settings.jobs)
            lanes = [Worker(limit, f"local-{j + 1}") for j in range(min(settings.jobs, len(study.instances)))]
        for lane in lanes:
            stack.callback(lane.close)
        _Runner(study, store, lanes, progress).run(fresh)
    return store.results


class _Runner:
    def __init__(self, study: Study, store: Store, lanes: list[Lane], progress: Progress | None) -> None:
        self.study, self.store, self.lanes, self.progress = study, store, list(lanes), progress
        self.about: dict[str, dict[str, Any]] = {}  # by lane
        self.waiting = list(study.instances)
        self.total = sum(len(study.solvers_for(i)) * (len(study.seeds_for(i)) + i.curves) for i in self.waiting)
        self.done = 0
        self.lock = threading.Lock()

    def _on_all_lanes(self, work: Callable[[Lane], None]) -> None:
        def guarded(lane: Lane) -> None:
            try:
                work(lane)
            except LaneLost:
                log.warning("Lost the worker %s", lane.name)
                with self.lock:
                    self.lanes.remove(lane)

        lanes = list(self.lanes)
        with ThreadPoolExecutor(len(lanes)) as pool:
            try:
                futures = [pool.submit(guarded, lane) for lane in lanes]
                for future in wait(futures, return_when=FIRST_EXCEPTION).done:
                    future.result()
            except BaseException:
                for lane in lanes:
                    lane.cancel()
                raise
        if not self.lanes:
            raise MeasurementError("every worker of the cluster has gone; the same command resumes")

    def run(self, fresh: bool) -> None:
        study = self.study
        self._on_all_lanes(lambda lane: self.about.update({lane.name: calls.describe(lane, study.solvers)}))
        seeds = {
            self._key(lane, instance, spec): {"runs": study.seeds_for(instance), "curves": self._curve_seeds(instance)}
            for lane in self.lanes
            for instance in study.instances
            for spec in study.solvers_for(instance)
        }
        machines = [self.about[lane.name]["machine"] for lane in self.lanes]
        manifest = {
            "kind": study.kind,
            "extra": study.extra,
            "settings": asdict(study.settings),
            "machines": sorted({fingerprint(machine): machine for machine in machines}.values(), key=str),
            "workers_per_host": self._sharing(machines),
            "solvers": self.about[self.lanes[0].name]["solvers"],
            "instances": [instance.facts() for instance in study.instances],
        }
        self.store.begin(manifest, lambda log, r: r["key"] in seeds and r["seed"] in seeds[r["key"]][log], fresh)
        if reused := len(self.store.results.runs):
            log.info("Reusing %d stored run(s)", reused)
        while self.waiting:  # more than once only if a lane was lost
            self._on_all_lanes(self._work)

    @staticmethod
    def _sharing(machines: list[dict[str, Any]]) -> int:
        hosts = [machine["host"] for machine in machines]
        return max(map(hosts.count, hosts))

    def _curve_seeds(self, instance: Instance) -> range:
        return range(self.study.settings.first_seed, self.study.settings.first_seed + instance.curves)

    def _key(self, lane: Lane, instance: Instance, spec: SolverSpec) -> str:
        """Two runs with the same key and seed measure the same thing."""
        about, settings = self.about[lane.name], self.study.settings
        return fingerprint(
            [
                [instance.name, instance.sha256, instance.recipe, instance.optimum],
                [spec.label, about["solvers"][spec.label]],
                [self.study.request(instance, spec), settings.memory_limit, settings.jobs],
                about["machine"],
            ]
            + ["cluster"] * (not isinstance(lane, Worker))
        )

    def _can_continue(self, lane: Lane, instance: Instance) -> bool:
        keys = {self._key(lane, instance, spec) for spec in self.study.solvers_for(instance)}
        return all(record["key"] in keys for record in self.store.of("runs", instance.name))

    def _take(self, lane: Lane) -> Instance | None:
        """The next instance, unless another lane's machine has begun it."""
        with self.lock:
            for instance in self.waiting:
                if not self._can_continue(lane, instance):
                    if any(self._can_continue(other, instance) for other in self.lanes):
                        continue
                    self.store.set_aside(instance.name)
                self.waiting.remove(instance)
                return instance
        return None

    def _work(self, lane: Lane) -> None:
        while (instance := self._take(lane)) is not None:
            try:
                self._measure(lane, instance)
            except LaneLost:  # all solvers of an instance must run on one worker, so it starts over
                self.store.set_aside(instance.name)
                with self.lock:
                    self.waiting.append(instance)
                raise

    def _settled(self, earlier: list[Record], about: dict[str, Any]) -> bool:
        """Whether more seeds would only repeat a failure."""
        failures = (*LIMITS, "inaccurate", "error") if about["deterministic"] else LIMITS * self.study.settings.give_up
        return any(record["status"] in failures for record in earlier)

    def _measure(self, lane: Lane, instance: Instance) -> None:
        study, about = self.study, self.about[lane.name]
        specs, seeds = study.solvers_for(instance), study.seeds_for(instance)
        plan = [("runs", s, specs[(k + s) % len(specs)]) for s in seeds for k in range(len(specs))]  # in rotation
        plan += [("curves", seed, spec) for seed in self._curve_seeds(instance) for spec in specs]
        stored = {name: self.store.of(name, instance.name) for name in ("runs", "curves")}
        shared = None
        for name, seed, spec in plan:
            with self.lock:
                self.done += 1
            traits = about["solvers"][spec.label]
            earlier = [record for record in stored[name] if record["solver"] == spec.label]
            if any(record["seed"] == seed or not record["ran"] for record in earlier):
                continue
            if self._settled(earlier, traits) if name == "runs" else not traits["traces"]:
                continue
            if self.progress:
                self.progress(min(self.done - 1, self.total), self.total, f"{instance.name} {spec.label}")
            if shared is None:
                instance, shared = self._prepare(lane, instance)
            if not shared["ran"]:
                if name == "curves" and seeds:
                    continue
                outcome = study.request(instance, spec)
            elif name == "curves":
                outcome = calls.run_once(lane, study, instance, spec, seed, traced=True)
            else:
                first = earlier[-1]["attempts"] if earlier and traits["deterministic"] else 1
                outcome = calls.run_until_accurate(lane, study, instance, spec, seed, traits, first)
            threads = outcome.get("details", {}).get("threads", about["threads"])
            record = new_record(shared | outcome | {"solver": spec.label, "seed": seed, "threads": threads})
            record["key"] = shared["keys"][spec.label]
            if name == "curves":
                record["curve"] = outcome.get("curve")
            self.store.add(name, record)
            stored[name].append(record)

    def _prepare(self, lane: Lane, instance: Instance) -> tuple[Instance, dict[str, Any]]:
        keys = {spec.label: self._key(lane, instance, spec) for spec in self.study.solvers_for(instance)}
        instance, shared = calls.prepare(lane, instance, self.study.settings)
        for text in shared.get("warnings", []):
            log.warning("%s: %s", instance.name, text)
        return instance, shared | {"keys": keys, "host": self.about[lane.name]["machine"]["host"], "worker": lane.name}
