"""The parent's side of a worker: it starts the process, and enforces the limits on time and memory."""

import logging
import math
import os
import shutil
import subprocess
import tempfile
from contextlib import suppress
from dataclasses import replace
from multiprocessing import Pipe
from pathlib import Path
from time import monotonic

import psutil

from ..checks.status import Status
from ..compiling.watching import NOTICE
from ..errors import how_it_ended
from ..files import SCRATCH, write_atomically
from ..results.codec import Malformed
from ..solvers.log import to_the_logger
from ..solving.outcome import Outcome
from .channel import handing_over
from .executor import Cancelled
from .family import Family
from .guard import Guard
from .keeping import OUTPUT
from .launch import Launch, refuse_endless_nesting
from .messages import Answer, Describe, Imports, Judged, Logged, Phase, Question, Run, Step, read_reply, write_question
from .transcript import Transcript

_POLL = 0.02
_UNTIMED = 60.0  # seconds, beyond the run's limit, for imports and model building
_LOADING = 1800.0  # for reading a model, and for compiling
_VERTEX_TEST = 10.0  # seconds, or the run's limit if that is longer
_WORTH_A_NOTICE = 1.0

log = logging.getLogger(__name__)


class Worker:
    """A warm process, started on demand and again after each kill."""

    def __init__(self, memory_limit: float, launch: Launch, guard: Guard) -> None:
        self.memory_limit, self.launch, self.guard = memory_limit, launch, guard
        self.process: subprocess.Popen[bytes] | None = None
        self.lives: list[str] = []  # of every process that it has been: the name of its scratch folder
        self.idle_mb = 0.0  # what it holds while it is paused
        self.keep_at = ""  # of the run that it was last asked for
        self.cancelled = self.told_of_compiling = False

    def start(self) -> subprocess.Popen[bytes]:
        if self.process is not None:
            return self.process
        refuse_endless_nesting()
        self.guard.start()
        life = Path(tempfile.mkdtemp(prefix="", dir=self.guard.folder))
        self.transcript, self.scratch = Transcript(life / "output"), life / life.name
        self.scratch.mkdir()
        variables, strangers = {SCRATCH: str(self.scratch), self.guard.variable: life.name}, psutil.pids()
        self.connection, theirs = Pipe()
        with handing_over(theirs) as descriptor:
            process = self.launch.start(descriptor, self.transcript.descriptor, variables)
        self.family = Family(process.pid, self.guard.variable, life.name, strangers)
        self.process, self.runs = process, 0
        self.imports: dict[str, str] | None = None  # for the record of a run that is killed
        self.lives.append(life.name)
        return process

    def cancel(self) -> None:
        self.cancelled = True

    def pause(self) -> None:
        """Until the next question, so that no thread or child that a solver left running slows another solver."""
        if self.process is not None:
            self.family.pause()
            self.idle_mb = self.family.resident_mb()

    def close(self) -> None:
        if (process := self.process) is not None:
            self.process, self.idle_mb = None, 0.0
            self.family.kill()
            process.wait()
            self.connection.close()
            self.transcript.close()
            shutil.rmtree(self.scratch.parent, ignore_errors=True)

    def ask(self, question: Question[Answer]) -> Answer | Outcome:
        self.start()
        self.family.resume()
        was_used = self.runs > 0
        if isinstance(question, Run):
            self.runs += 1
        try:
            answer = self._exchange(question)
        except BaseException:
            self.close()
            raise
        if not isinstance(answer, Outcome):
            return answer
        outcome: Outcome = answer
        if isinstance(question, Run) and self._is_over_the_limit(outcome):
            outcome = replace(
                outcome,
                status=Status.MEMORY_LIMIT,
                certified=False,
                judged_by=None,
                vertex=None,
                message=f"over the limit of {self.memory_limit:.0f} MB",
            )
        if outcome.status == Status.MEMORY_LIMIT:
            self.close()
            if was_used:  # an earlier run may have left that memory behind
                return self.ask(question)
        return outcome

    def _is_over_the_limit(self, outcome: Outcome) -> bool:
        return (outcome.peak_memory_mb or 0) > self.memory_limit

    def _exchange(self, question: Question[Answer]) -> Answer | Outcome:
        watch = _Watch(self.family, question.time_limit)
        self.keep_at = question.keep_at if isinstance(question, Run) else ""
        self.transcript.clear()
        try:
            self.connection.send_bytes(write_question(question))
            while not self.cancelled:
                if self.connection.poll(_POLL):
                    reply = read_reply(self.connection.recv_bytes(), question)
                    if isinstance(reply, Phase):
                        watch.hear(reply)
                        continue
                    if isinstance(reply, Imports):
                        self.imports = reply.so_far
                        continue
                    if isinstance(reply, Logged):
                        to_the_logger(reply.logged)
                        continue
                    if isinstance(reply, Judged):
                        watch.judged = self._with_output(watch.with_children(reply.judged))
                        watch.begin("vertex")
                        continue
                    if isinstance(reply, Outcome) and watch.judged is not None:
                        return replace(watch.judged, vertex=reply.vertex)
                    if isinstance(reply, Outcome):
                        return self._with_output(watch.with_children(reply))
                    return reply
                if self.start().poll() is not None:
                    raise EOFError
                watch.look()
                self.transcript.trim()
                if watch.peak_mb > self.memory_limit and not isinstance(question, Describe):
                    return self._kill(watch, Status.MEMORY_LIMIT, f"killed at the limit of {self.memory_limit:.0f} MB")
                if isinstance(question, Run) and watch.compiling_seconds() > _WORTH_A_NOTICE:
                    self._tell_of_compiling(question.solver.label)
                if watch.compiling_seconds() > _LOADING:
                    return self._kill(watch, Status.ERROR, f"killed after {_LOADING:.0f} s of compiling")
                if watch.is_overdue():
                    where = "" if watch.step == "solve" else f" in the untimed {watch.step} step"
                    return self._kill(watch, Status.TIME_LIMIT, f"killed after {watch.elapsed():.1f} s{where}")
        except (EOFError, OSError):
            return self._kill(watch, Status.ERROR, self._cause_of_death())
        except Malformed as error:
            return self._kill(watch, Status.ERROR, f"the worker's answer is malformed: {error}")
        raise Cancelled

    def _tell_of_compiling(self, label: str) -> None:
        if not self.told_of_compiling:
            self.told_of_compiling = True
            log.warning(NOTICE, label, extra={"is_notice": True})

    def _kill(self, watch: "_Watch", status: Status, message: str) -> Outcome:
        if watch.judged is not None:
            self.close()
            return watch.judged
        outcome = Outcome(
            status=status, message=message, peak_memory_mb=round(watch.peak_mb, 1) or None, imports=self.imports
        )
        if watch.step == "solve":
            outcome = replace(outcome, seconds=watch.elapsed(), setup_seconds=0.0)
        outcome = self._with_output(outcome)
        self.close()
        return outcome

    def _with_output(self, outcome: Outcome) -> Outcome:
        """That of a failure. It names scratch files without their path, as a results folder may be published."""
        if self.keep_at:
            write_atomically(Path(self.keep_at, OUTPUT), self.transcript.whole())
        if outcome.is_right:
            return outcome
        return replace(outcome, output=self.transcript.ending().replace(f"{self.scratch}{os.sep}", "") or None)

    def _cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self.start().wait(1)
        code = self.start().returncode or 0
        last = self.transcript.ending()[-300:].rpartition("\n")[2]
        return f"the worker {how_it_ended(code)}" + (f": {last}" if last else "")


class _Watch:
    """The time and the memory that a worker, with all it started, has spent on one question."""

    def __init__(self, family: Family, time_limit: float) -> None:
        self.family, self.time_limit = family, time_limit
        self.looks, self.peak_mb = 0, 0.0
        self.compiled, self.compiling_since = 0.0, math.inf
        self.judged: Outcome | None = None
        self.begin("build")

    def hear(self, news: Phase) -> None:
        if news.is_compiling is None:
            self.begin(news.phase, news.stops_late)
        else:
            self.note_compiling(news.is_compiling)

    def note_compiling(self, is_compiling: bool) -> None:
        self.compiled = self.compiling_seconds()
        self.compiling_since = monotonic() if is_compiling else math.inf

    def compiling_seconds(self) -> float:
        return self.compiled + max(monotonic() - self.compiling_since, 0.0)

    def _clock(self) -> float:
        """It stands still while Numba compiles."""
        return monotonic() - self.compiling_seconds()

    def begin(self, step: Step, stops_late: bool = False) -> None:
        self.step, self.stops_late, self.since = step, stops_late, self._clock()

    def elapsed(self) -> float:
        return self._clock() - self.since

    def is_overdue(self) -> bool:
        limit = self.time_limit
        solving = 2 * limit + 3 if self.stops_late else 1.05 * limit + 0.5
        allowed = {
            "solve": solving,
            "trace": 3 * limit + _UNTIMED,
            "load": _LOADING,
            "vertex": max(limit, _VERTEX_TEST),
        }
        return self.elapsed() > allowed.get(self.step, limit + _UNTIMED)

    def look(self) -> None:
        self.looks += 1
        if self.looks % 10 == 0:
            self.family.look(thoroughly=True)
        self.peak_mb = max(self.peak_mb, self.family.resident_mb())

    def with_children(self, outcome: Outcome) -> Outcome:
        """A worker knows only its own peak."""
        if not self.family.offspring or outcome.peak_memory_mb is None:
            return outcome
        return replace(outcome, peak_memory_mb=max(outcome.peak_memory_mb, round(self.peak_mb, 1)))
