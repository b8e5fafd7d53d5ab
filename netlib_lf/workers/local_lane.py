"""A lane on this machine: a process for each solver, and one that reads the models for them all.

Solvers that shared a process would share its memory, its thread pools and their libraries' global state.
"""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import cast

from .. import memory
from ..results.records import Outcome, Shape
from .launch import Launch
from .messages import Answer, Calibrate, Describe, Description, FindOptimum, Load, Model, Prove, Question, Run
from .process import Worker

_WORKING_SHARE, _IDLE_SHARE = 0.8, 0.15  # of the memory: for the worker that runs, and for all that wait
_PARSED_BYTES = 2**29  # on disk, besides the latest model


class Crew:
    """One worker runs at a time. The others are paused, or ended if they hold too much memory."""

    is_local = True

    def __init__(
        self, memory_limit: float | None = None, name: str = "local", jobs: int = 1, launch: Launch | None = None
    ) -> None:
        share = memory.total_bytes() / 2**20 / jobs
        self.name, self.launch = name, launch or Launch()
        self.memory_limit, self.idle_limit = memory_limit or _WORKING_SHARE * share, _IDLE_SHARE * share
        self.folder = tempfile.TemporaryDirectory(prefix="netlib-lf-")
        self.reader = Worker(self.memory_limit, self.launch)
        self.workers: dict[str, Worker] = {}  # by label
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
        assert isinstance(question, Run | FindOptimum | Prove)
        model = self._as_parsed(question.instance)
        worker = self._worker(question.solver.label) if isinstance(question, Run) else self.reader
        return cast(Answer, self._turn_to(worker).ask(replace(question, instance=model)))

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
        self.folder.cleanup()

    def _everyone(self) -> list[Worker]:
        return [self.reader, *self.workers.values()]

    def _worker(self, label: str) -> Worker:
        if label not in self.workers:
            self.workers[label] = Worker(self.memory_limit, self.launch)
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
        workers, answers = [self._worker(spec.label) for spec in question.solvers], []
        for spec, worker, following in zip(question.solvers, workers, [*workers[1:], self.reader], strict=True):
            self._turn_to(worker).start()
            following.start()  # it can boot meanwhile
            answer = worker.ask(Describe([spec]))
            if isinstance(answer, Outcome):
                return answer
            answers.append(answer)
        solvers = {label: info for answer in answers for label, info in answer.solvers.items()}
        return replace(answers[0], threads=max(answer.threads for answer in answers), solvers=solvers)

    def _load(self, model: Model) -> Shape | Outcome:
        self._make_room_on_disk()
        self.loads += 1
        path = Path(self.folder.name, f"{self.loads}.pickle")
        answer = self._turn_to(self.reader).ask(Load(model, keep_at=str(path)))
        self.parsed[model.identity] = path if isinstance(answer, Shape) and path.exists() else None
        return answer

    def _make_room_on_disk(self) -> None:
        files = {identity: path for identity, path in self.parsed.items() if path is not None}
        if sum(path.stat().st_size for path in files.values()) > _PARSED_BYTES:
            for identity, path in files.items():
                path.unlink()
                del self.parsed[identity]

    def _as_parsed(self, model: Model) -> Model:
        if model.identity not in self.parsed:
            self._load(model)
        path = self.parsed[model.identity]
        return model if path is None else replace(model, path=str(path), pickled=True)
