"""Timing cases in rounds, and looking again at whatever seems wrong."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ..bench import calls
from ..bench.lanes import Progress
from ..bench.machine import Machine
from ..bench.messages import Calibrate
from ..bench.process import Worker
from ..bench.records import Outcome
from ..bench.study import Instance, Study
from ..checks.status import LIMITS
from ..errors import InputError, MeasurementError
from ..solvers.identity import SolverInfo
from ..solvers.registry import SolverSpec
from .clock import Clock, Times
from .decide import Finding, Metric, Verdict, settle

ROUNDS = (10, 20, 30, 40)  # of the first look and of each further one
_TIMED_ALONE, _BATCH_SECONDS, _LARGEST_BATCH = 0.004, 0.003, 6
_SHORTEST = 1e-9  # seconds; a ratio needs both its times above 0


@dataclass(frozen=True)
class Case:
    instance: Instance
    spec: SolverSpec

    @property
    def name(self) -> str:
        return f"{self.instance.name} / {self.spec.label}"


class Side:
    """One version of the code, in a worker of its own. Use it in a `with` block."""

    machine: Machine  # known once a solver has been loaded

    def __init__(self, study: Study, solvers: Iterable[SolverSpec], clock: Clock, paths: Iterable[Path] = ()) -> None:
        self.study, self.specs, self.clock = study, {spec.label: spec for spec in solvers}, clock
        self.worker = Worker(study.settings.memory_limit, paths=list(paths))
        self.infos: dict[str, SolverInfo] = {}
        self.attempts: dict[str, int] = {}  # by case: how far the tolerance had to be tightened

    def __enter__(self) -> "Side":
        self.worker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.worker.close()

    def restart(self) -> None:
        self.worker.close()
        self.worker.start()

    def load_solvers(self) -> dict[str, str]:
        """Returns, by label, why those that cannot be loaded here cannot. They are dropped."""
        missing = {}
        for label, spec in list(self.specs.items()):
            try:
                about = calls.describe(self.worker, [spec])
            except InputError as error:
                missing[label] = str(error)
                del self.specs[label]
            else:
                if self.study.settings.rule.name not in about.rules:
                    raise InputError(f"one side's netlib-lf does not know the {self.study.settings.rule.name} rule")
                calls.refuse_misfits(about, self.study.settings.rule)
                self.machine, self.infos[label] = about.machine, about.solvers[label]
        return missing

    def cases(self, progress: Progress) -> list[Case]:
        """All of the study's, each with its optimum."""
        found = []
        for k, instance in enumerate(self.study.instances):
            prepared = calls.prepare(
                self.worker, instance, self.study.settings, partial(progress, k, len(self.study.instances))
            )
            if (obstacle := prepared.obstacle) is not None:
                is_misuse = obstacle.certified or (prepared.reference == "unread" and obstacle.status not in LIMITS)
                failure = InputError if is_misuse else MeasurementError
                raise failure(f"{instance.name} cannot be gated: {obstacle.message}")
            found += [Case(prepared.instance, spec) for spec in self.study.solvers]
        return found

    def first_runs(self, case: Case) -> dict[int, Outcome]:
        """One checked run for each seed, up to the first failure. They also warm the worker."""
        spec, info = self.specs[case.spec.label], self.infos[case.spec.label]
        runs = {}
        for seed in self.study.seeds_for(case.instance):
            runs[seed] = calls.run_until_accurate(self.worker, self.study, case.instance, spec, seed, info)
            if info.deterministic or not runs[seed].is_right:
                break
        self.attempts[case.name] = max(run.attempts or 1 for run in runs.values())
        return runs

    def batch_for(self, run: Outcome) -> int:
        return batch_size(self.clock.of_run(run)[Metric.TOTAL_TIME])

    def timed(self, case: Case, seed: int, batch: int) -> Times:
        """Each metric's least value in a batch of identical runs: noise only ever adds time."""
        spec, readings = self.specs[case.spec.label], []
        for _ in range(batch):
            run = calls.run_once(self.worker, self.study, case.instance, spec, seed, self.attempts[case.name])
            if not run.is_right:
                raise MeasurementError(f"{case.name} was solved at first, but then ended as {run.ending}")
            readings.append(self.clock.of_run(run))
        return {metric: max(min(times[metric] for times in readings), _SHORTEST) for metric in readings[0]}

    def calibrate(self) -> float:
        answer = self.worker.ask(Calibrate())
        if isinstance(answer, Outcome):
            raise MeasurementError(f"the calibration failed: {answer.message}")
        return self.clock.of_calibration(answer)


def longest_seed(runs: dict[int, Outcome]) -> int:
    """The first of those with the most iterations: the easiest to time."""
    return max(runs, key=lambda seed: runs[seed].iterations or 0)


def batch_size(seconds: float) -> int:
    """How often to repeat a run in each round. One that is too short to time alone is repeated most."""
    if seconds > _TIMED_ALONE:
        return 1
    return min(_LARGEST_BATCH, max(2, math.ceil(_BATCH_SECONDS / max(seconds, _SHORTEST))))


def look_until_settled(
    cases: list[Case], look: Callable[[Case, int], list[Finding]], restart: Callable[[], None], progress: Progress
) -> list[Finding]:
    """`look(case, rounds)` at every case, and again, in new processes, at those that are not settled."""
    looks: dict[tuple[str, Metric], list[Finding]] = {}
    for number, rounds in enumerate(ROUNDS):
        if number and cases:
            restart()  # a process can be slow for its whole life, by the luck of its memory layout
        for k, case in enumerate(cases):
            progress(k, len(cases), f"measuring again: {case.name}" if number else case.name)
            for finding in look(case, rounds):
                seen = looks.setdefault((finding.case, finding.metric), [])
                if not seen or settle(seen) is None:
                    seen.append(finding)
        unsettled = {name for (name, _), seen in looks.items() if settle(seen) is None}
        cases = [case for case in cases if case.name in unsettled]
    return [settle(seen) or replace(seen[-1], verdict=Verdict.NOISY) for seen in looks.values()]
