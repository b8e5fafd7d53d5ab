"""The parent's side of a worker: it starts the process, and enforces the limits on time and memory."""

import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from time import monotonic
from typing import IO, Any, Protocol

import psutil

from ..errors import MeasurementError

_POLL = 0.02
_UNTIMED = 60.0  # seconds, beyond the run's limit, for imports, compilation and model building
_LOADING = 1800.0
_ONE_THREAD = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "RAYON_NUM_THREADS",
)
_BOOT = """\
import sys
own, *first = sys.argv[2:]
sys.path[:0] = first + [own] * (own not in sys.path)
from netlib_lf.bench.worker import main
main()
"""


class Cancelled(Exception):
    """The run was cut short by us, and is no result."""


class Lane(Protocol):
    """Somewhere that runs happen, one after another."""

    name: str

    def call(self, message: dict[str, Any]) -> dict[str, Any]: ...

    def cancel(self) -> None:
        """Make `call` raise Cancelled, now and from now on. Safe from another thread."""

    def close(self) -> None: ...


def default_memory_limit(jobs: int = 1) -> float:
    return 0.8 * psutil.virtual_memory().total / 2**20 / jobs


class Worker:
    """A warm process, started on demand and again after each kill. `paths` go first on its import path."""

    def __init__(self, memory_limit: float | None = None, name: str = "local", paths: Sequence[Path] = ()) -> None:
        self.name, self.paths = name, paths
        self.memory_limit = memory_limit or default_memory_limit()
        self.process: subprocess.Popen[bytes] | None = None
        self.cancelled = False

    def start(self) -> subprocess.Popen[bytes]:
        if self.process is not None:
            return self.process
        if os.name != "posix":
            raise MeasurementError("workers need Linux or macOS; on Windows, use WSL")
        ours, theirs = socket.socketpair()
        self.log: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the process)
        roots = [Path(__file__).parents[2], *self.paths]
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOT, str(theirs.fileno()), *map(str, roots)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=self.log,
                pass_fds=[theirs.fileno()],
                env=os.environ | dict.fromkeys(_ONE_THREAD, "1"),
                start_new_session=True,
            )
        # Its input closes when we end, even by kill -9; it then kills the worker and all that the worker started.
        self.guard = subprocess.Popen(
            ["/bin/sh", "-c", f"read _; kill -9 -{self.process.pid}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self.connection, self.runs = Connection(ours.detach()), 0
        self.watched = psutil.Process(self.process.pid)
        return self.process

    def cancel(self) -> None:
        self.cancelled = True

    def close(self) -> None:
        if (process := self.process) is not None:
            self.process = None
            self.guard.communicate()
            process.kill()
            process.wait()
            self.connection.close()
            self.log.close()

    def call(self, message: dict[str, Any]) -> dict[str, Any]:
        """The worker's answer. If it hangs, crashes or outgrows the limit, an answer with that `status`."""
        self.start()
        used = self.runs > 0
        self.runs += message["do"] == "run"
        try:
            answer = self._exchange(message)
        except BaseException:
            self.close()
            raise
        if message["do"] == "run" and (answer.get("peak_memory_mb") or 0) > self.memory_limit:
            answer |= {"status": "memory_limit", "message": f"over the limit of {self.memory_limit:.0f} MB"}
        if answer.pop("kill", False) or answer.get("status") == "memory_limit":
            self.close()
            if used and answer["status"] == "memory_limit":  # an earlier solver may have left that memory behind
                return self.call(message)
        return answer

    def _exchange(self, message: dict[str, Any]) -> dict[str, Any]:
        limit = message.get("request", {}).get("time_limit", 0.0)
        allowed = {"solve": 1.05 * limit + 0.5, "trace": 3 * limit + _UNTIMED, "load": _LOADING}
        phase, since, polls, peak = "build", monotonic(), 0, 0.0
        family = [self.watched]

        def failure(status: str, text: str) -> dict[str, Any]:
            spent = {"seconds": monotonic() - since, "setup_seconds": 0.0} if phase == "solve" else {}
            return {"status": status, "message": text, "peak_memory_mb": round(peak, 1) or None, "kill": True} | spent

        try:
            self.connection.send_bytes(json.dumps(message).encode())
            while not self.cancelled:
                if self.connection.poll(_POLL):
                    answer = json.loads(self.connection.recv_bytes())
                    if "phase" in answer:
                        phase, since = answer["phase"], monotonic()
                        continue
                    if len(family) > 1 and "peak_memory_mb" in answer:
                        answer["peak_memory_mb"] = max(answer["peak_memory_mb"], round(peak, 1))
                    return answer
                if self.start().poll() is not None:
                    raise EOFError
                if (polls := polls + 1) % 10 == 0:  # listing processes is slow
                    family = [self.watched, *self.watched.children(recursive=True)]
                peak = max(peak, _resident_mb(family))
                if peak > self.memory_limit and message["do"] != "describe":
                    return failure("memory_limit", f"killed at the limit of {self.memory_limit:.0f} MB")
                if monotonic() - since > allowed.get(phase, limit + _UNTIMED):
                    where = "" if phase == "solve" else f" in the untimed {phase} step"
                    return failure("time_limit", f"killed after {monotonic() - since:.1f} s{where}")
        except (EOFError, OSError, psutil.Error):
            return failure("error", self._cause_of_death())
        raise Cancelled

    def _cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self.start().wait(1)
        code = self.start().returncode or 0
        self.log.seek(max(0, self.log.seek(0, os.SEEK_END) - 300))
        last = self.log.read().decode(errors="replace").strip().rpartition("\n")[2]
        how = f"was killed by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with status {code}"
        return f"the worker {how}" + (f": {last}" if last else "")


def _resident_mb(processes: list[psutil.Process]) -> float:
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / 2**20
