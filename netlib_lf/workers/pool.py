"""An executor on this machine: a process for each solver, and one that reads the models for them all.

Solvers that shared a process would share its memory, its thread pools and their libraries' global state.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import cast

from .. import memory
from ..checks.status import Status
from ..errors import InputError
from ..results.records import Shape
from ..solvers.built_in import ROW_ACTION, version_that_fits
from ..solvers.registry import SolverSpec, is_built_in
from ..solving.outcome import Outcome
from .guard import Guard
from .launch import Launch
from .messages import (
    Answer,
    Calibrate,
    Describe,
    Description,
    Explain,
    FindOptimum,
    InstanceSource,
    Load,
    Prove,
    Question,
    Run,
)
from .packages import folder_for
from .process import Worker

_WORKING_SHARE, _IDLE_SHARE = 0.8, 0.15  # of the memory: for the worker that runs, and for all that wait
_PARSED_BYTES = 2**29  # on disk, besides the latest model


def _as_it_runs_here(spec: SolverSpec) -> SolverSpec:
    if spec.version or not spec.is_registered or not (version := version_that_fits(spec.target)):
        return spec
    return replace(spec, version=version) if is_built_in(spec.target) else spec


def _method(spec: SolverSpec) -> str:
    """One row-action method shares a worker among its sample sizes, of which a figure has dozens."""
    if spec.beta is not None and spec.revision is None:
        return f"sampling {spec.target} {spec.options}"
    is_ours = spec.is_registered and spec.target in ROW_ACTION and "beta" in spec.options
    return f"sampling {spec.target}" if is_ours else spec.label


class WorkerPool:
    """One worker runs at a time. The others are paused, or ended if they hold too much memory."""

    is_local = True

    def __init__(
        self,
        memory_limit: float | None = None,
        name: str = "local",
        jobs: int = 1,
        launch: Launch | None = None,
        own_launches: Mapping[str, Launch] | None = None,
    ) -> None:
        """`own_launches` are by label, for the solvers whose workers start otherwise than by `launch`."""
        self.own_launches = own_launches or {}
        share = memory.total_bytes() / 2**20 / jobs
        self.name, self.launch = name, launch or Launch()
        self.memory_limit, self.idle_limit = memory_limit or _WORKING_SHARE * share, _IDLE_SHARE * share
        self.guard = Guard()
        self.reader = Worker(self.memory_limit, self.launch, self.guard)
        self.workers: dict[str, Worker] = {}  # by label
        self.by_method: dict[str, Worker] = {}
        self.active = self.reader
        self.parsed: dict[object, Path | None] = {}  # by model: its pickle, or None if each worker must make it itself
        self.loads, self.cancelled = 0, False

    def ask(self, question: Question[Answer]) -> Answer | Outcome:
        if isinstance(question, Describe):
            return cast(Answer, self._describe(question))
        if isinstance(question, Load):
            return cast(Answer, self._load(question.instance))
        if isinstance(question, Calibrate):
            return cast(Answer, self.active.ask(question))
        assert isinstance(question, Run | FindOptimum | Prove | Explain)
        model = self._as_parsed(question.instance)
        if isinstance(question, Run):
            run = replace(question, instance=model, solver=_as_it_runs_here(question.solver))
            return cast(Answer, self._turn_to(self._worker(run.solver)).ask(run))
        return cast(Answer, self._turn_to(self.reader).ask(replace(question, instance=model)))

    def cancel(self) -> None:
        self.cancelled = True
        for worker in self._everyone():
            worker.cancel()

    def pause(self) -> None:
        """Until the next question."""
        self.active.pause()

    def dismiss(self) -> None:
        """End every process. They start again on demand."""
        for worker in self._everyone():
            worker.close()

    def close(self) -> None:
        self.dismiss()
        self.guard.close()

    def _everyone(self) -> list[Worker]:
        return [self.reader, *dict.fromkeys(self.workers.values())]

    def _worker(self, spec: SolverSpec) -> Worker:
        if (label := spec.label) not in self.workers:
            launch = self.own_launches.get(label, self.launch)
            if spec.version:
                launch = replace(launch, paths=(folder_for(spec), *launch.paths))
            self.workers[label] = self.by_method.setdefault(
                _method(spec), Worker(self.memory_limit, launch, self.guard)
            )
            if self.cancelled:
                self.workers[label].cancel()
        return self.workers[label]

    def _turn_to(self, worker: Worker) -> Worker:
        if worker is not self.active:
            self.active.pause()
            self.active = worker
            self._bound_idle_memory()
        return worker

    def _bound_idle_memory(self) -> None:
        """The largest go first."""
        idle = sorted((worker for worker in self._everyone() if worker is not self.active), key=lambda w: w.idle_mb)
        while sum(worker.idle_mb for worker in idle) > self.idle_limit:
            idle.pop().close()

    def _describe(self, question: Describe) -> Description | Outcome:
        specs, answers = list(map(_as_it_runs_here, question.solvers)), []
        try:
            workers = list(map(self._worker, specs))
        except InputError as error:
            return Outcome(status=Status.ERROR, message=str(error), details={"refused": True})
        for spec, worker, following in zip(specs, workers, [*workers[1:], self.reader], strict=True):
            self._turn_to(worker).start()
            following.start()  # it can boot meanwhile
            answer = worker.ask(Describe([spec]))
            if isinstance(answer, Outcome):
                return answer
            answers.append(answer)
        solvers = {label: info for answer in answers for label, info in answer.solvers.items()}
        # A worker with a release of its own would give that as the machine's.
        plain = self._turn_to(self.reader).ask(Describe([])) if specs[0].version else answers[0]
        if isinstance(plain, Outcome):
            return plain
        return replace(plain, threads=max(answer.threads for answer in answers), solvers=solvers)

    def _load(self, model: InstanceSource) -> Shape | Outcome:
        self._make_room_on_disk()
        self.loads += 1
        path = self.guard.folder / f"{self.loads}.pickle"
        answer = self._turn_to(self.reader).ask(Load(model, keep_at=str(path)))
        self.parsed[model.identity] = path if isinstance(answer, Shape) and path.exists() else None
        return answer

    def _make_room_on_disk(self) -> None:
        files = {identity: path for identity, path in self.parsed.items() if path is not None}
        if sum(path.stat().st_size for path in files.values()) > _PARSED_BYTES:
            for identity, path in files.items():
                path.unlink()
                del self.parsed[identity]

    def _as_parsed(self, model: InstanceSource) -> InstanceSource:
        if model.identity not in self.parsed:
            self._load(model)
        path = self.parsed[model.identity]
        return model if path is None else replace(model, path=str(path), pickled=True)
