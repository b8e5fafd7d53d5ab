"""The parent's side of a worker: it starts the process, and enforces the limits on time and memory."""

import logging
import math
import os
import signal
import socket
import subprocess
import tempfile
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path
from time import monotonic

import psutil

from ..checks.status import Status
from ..compiling.watching import NOTICE
from ..errors import MeasurementError
from ..files import SCRATCH, write_atomically
from ..results.codec import Malformed
from ..solvers.log import to_the_logger
from ..solving.outcome import Outcome
from .executor import Cancelled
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

    def __init__(self, memory_limit: float, launch: Launch) -> None:
        self.memory_limit, self.launch = memory_limit, launch
        self.process: subprocess.Popen[bytes] | None = None
        self.pids: list[int] = []  # of every process that it has been
        self.idle_mb = 0.0  # what it holds while it is paused
        self.keep_at = ""  # of the run that it was last asked for
        self.cancelled = self.told_of_compiling = False

    def start(self) -> subprocess.Popen[bytes]:
        if self.process is not None:
            return self.process
        if os.name != "posix":
            raise MeasurementError("workers need Linux or macOS; on Windows, use WSL")
        refuse_endless_nesting()
        ours, theirs = socket.socketpair()
        self.transcript, self.scratch = Transcript(), tempfile.mkdtemp(prefix="netlib-lf-")
        with theirs:
            self.process = self.launch.start(theirs.fileno(), self.transcript.descriptor, {SCRATCH: self.scratch})
        # Its input closes when we end, even by kill -9; it then kills the worker and all that the worker started.
        last_rites = 'read _; kill -9 "-$1"; pkill -9 -s "$1"; rm -rf "$2"'
        self.guard = subprocess.Popen(
            ["/bin/sh", "-c", last_rites, "guard", str(self.process.pid), self.scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self.connection, self.runs = Connection(ours.detach()), 0
        self.watched = psutil.Process(self.process.pid)
        self.family = [self.watched]  # with what it has started, as last seen
        self.imports: dict[str, str] | None = None  # for the record of a run that is killed
        self.pids.append(self.process.pid)
        return self.process

    def cancel(self) -> None:
        self.cancelled = True

    def _signal_all(self, number: int) -> None:
        if self.process is not None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, number)
            self._signal_children(number)

    def _signal_children(self, number: int) -> None:
        """Some, such as `timeout`, leave the worker's process group."""
        for child in self.family[1:]:
            with suppress(psutil.Error):
                child.send_signal(number)

    def pause(self) -> None:
        """Until the next question, so that no thread or child that a solver left running slows another solver."""
        if self.process is not None:
            self._signal_all(signal.SIGSTOP)
            self.idle_mb = _resident_mb(self.family)

    def close(self) -> None:
        if (process := self.process) is not None:
            self.process, self.idle_mb = None, 0.0
            with suppress(psutil.Error):
                self.family += self.watched.children(recursive=True)
            self._signal_children(signal.SIGKILL)
            self.guard.communicate()
            process.kill()
            process.wait()
            self.connection.close()
            self.transcript.close()

    def ask(self, question: Question[Answer]) -> Answer | Outcome:
        self.start()
        self._signal_all(signal.SIGCONT)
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
                outcome, status=Status.MEMORY_LIMIT, message=f"over the limit of {self.memory_limit:.0f} MB"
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
        except (EOFError, OSError, psutil.Error):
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
        return replace(outcome, output=self.transcript.ending().replace(self.scratch + os.sep, "") or None)

    def _cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self.start().wait(1)
        code = self.start().returncode or 0
        last = self.transcript.ending()[-300:].rpartition("\n")[2]
        how = f"was killed by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with status {code}"
        return f"the worker {how}" + (f": {last}" if last else "")


class _Watch:
    """The time and the memory that a worker, with all it started, has spent on one question."""

    def __init__(self, family: list[psutil.Process], time_limit: float) -> None:
        """`family` begins with the worker, and is kept up to date."""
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
        if self.looks % 10 == 0:  # listing processes is slow
            self.family[1:] = self.family[0].children(recursive=True)
        self.peak_mb = max(self.peak_mb, _resident_mb(self.family))

    def with_children(self, outcome: Outcome) -> Outcome:
        """A worker knows only its own peak."""
        if len(self.family) == 1 or outcome.peak_memory_mb is None:
            return outcome
        return replace(outcome, peak_memory_mb=max(outcome.peak_memory_mb, round(self.peak_mb, 1)))


def _resident_mb(processes: list[psutil.Process]) -> float:
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / 2**20
