"""Timing cases in rounds, and looking again at whatever seems wrong."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..bench import calls
from ..bench.process import Worker
from ..bench.runner import Progress
from ..bench.study import Instance, Study
from ..errors import InputError, MeasurementError
from ..solvers.registry import SolverSpec
from .decide import Finding, Verdict, settle

ROUNDS = (10, 20, 30, 40)  # of the first look and of each further one
METRICS = ("total time", "solve time")
_BATCH_SECONDS, _LARGEST_BATCH = 0.003, 6


@dataclass
class Case:
    instance: Instance
    solver: str

    @property
    def name(self) -> str:
        return f"{self.instance.name} / {self.solver}"


class Side:
    """One version of the code, in a worker of its own. Use it in a `with` block."""

    def __init__(self, study: Study, solvers: Iterable[SolverSpec], paths: Iterable[Path] = ()) -> None:
        self.study, self.specs = study, {spec.label: spec for spec in solvers}
        self.worker = Worker(study.settings.memory_limit, paths=list(paths))
        self.about: dict[str, Any] = {"solvers": {}}
        self.attempts: dict[str, int] = {}

    def __enter__(self) -> "Side":
        self.worker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.worker.close()

    def load_solvers(self) -> dict[str, str]:
        """Returns, by label, why those that cannot be loaded here cannot. They are dropped."""
        missing = {}
        for label, spec in list(self.specs.items()):
            try:
                about = calls.describe(self.worker, [spec])
                self.about = about | {"solvers": self.about["solvers"] | about["solvers"]}
            except InputError as error:
                missing[label] = str(error)
                del self.specs[label]
        return missing

    def cases(self) -> list[Case]:
        """All of the study's, each with its optimum."""
        found = []
        for instance in self.study.instances:
            instance, shared = calls.prepare(self.worker, instance, self.study.settings)
            if not shared["ran"]:
                failure = MeasurementError if shared["status"] in ("time_limit", "memory_limit") else InputError
                raise failure(f"{instance.name} cannot be gated: {shared['message']}")
            found += [Case(instance, spec.label) for spec in self.study.solvers]
        return found

    def first_runs(self, case: Case) -> list[dict[str, Any]]:
        """One checked run for each seed, up to the first failure. They also warm the worker."""
        spec, about, runs = self.specs[case.solver], self.about["solvers"][case.solver], []
        for seed in self.study.seeds_for(case.instance)[: 1 if about["deterministic"] else None]:
            runs.append(calls.run_until_accurate(self.worker, self.study, case.instance, spec, seed, about))
            if runs[-1]["status"] != "solved":
                break
        self.attempts[case.name] = max(run["attempts"] for run in runs)
        return runs

    def timed(self, case: Case, seed: int, batch: int) -> dict[str, float]:
        """Each metric's least value in a batch of identical runs: noise only ever adds time."""
        arguments = (self.worker, self.study, case.instance, self.specs[case.solver], seed, self.attempts[case.name])
        runs = [calls.run_once(*arguments) for _ in range(batch)]
        if failed := next((run for run in runs if run["status"] != "solved"), None):
            raise MeasurementError(f"{case.name} was solved at first, but then ended as {failed['status']}")
        totals, solves = ([run["seconds"] + run["setup_seconds"] for run in runs], [run["seconds"] for run in runs])
        return dict(zip(METRICS, (max(min(totals), 1e-9), max(min(solves), 1e-9)), strict=True))

    def calibrate(self) -> float:
        answer = self.worker.call({"do": "calibrate"})
        if "status" in answer:
            raise MeasurementError(f"the calibration failed: {answer['message']}")
        return answer["seconds"]


def batch_size(run: dict[str, Any]) -> int:
    """How often to repeat a run in each round. One that is too short to time alone is repeated most."""
    seconds = run["seconds"] + run["setup_seconds"]
    return 1 if seconds > 0.004 else min(_LARGEST_BATCH, max(2, math.ceil(_BATCH_SECONDS / max(seconds, 1e-6))))


def look_until_settled(
    cases: list[Case], look: Callable[[Case, int], list[Finding]], restart: Callable[[], None], progress: Progress
) -> list[Finding]:
    """`look(case, rounds)` at every case, and again, in new processes, at those that are not settled."""
    looks: dict[tuple[str, str], list[Finding]] = {}
    for number, rounds in enumerate(ROUNDS):
        if number and cases:
            restart()  # a process can be slow for its whole life, by the luck of its memory layout
        for k, case in enumerate(cases):
            progress(k, len(cases), f"{'measuring again: ' if number else ''}{case.name}")
            for finding in look(case, rounds):
                seen = looks.setdefault((finding.case, finding.metric), [])
                if not seen or settle(seen) is None:
                    seen.append(finding)
        unsettled = {name for (name, _), seen in looks.items() if settle(seen) is None}
        cases = [case for case in cases if case.name in unsettled]
    return [settle(seen) or replace(seen[-1], verdict=Verdict.NOISY) for seen in looks.values()]
