"""A worker with all that it has started, on any system. Run as a program, it clears up for guard.py.

A process belongs to the family if it descends from the worker. Once its parent has died that no longer shows, so it
also belongs if it has inherited the worker's mark, which is a variable in its environment, or the worker's session.
"""

import os
import shutil
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from time import monotonic, sleep

import psutil

_TIME_TO_DIE = 5.0  # seconds. Until it has, Windows lets nobody delete a process's files.


def _for_each(processes: Iterable[psutil.Process], act: Callable[[psutil.Process], object]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            act(process)


def _is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Family:
    def __init__(self, pid: int, variable: str, mark: str, strangers: Iterable[int]) -> None:
        """`strangers` ran before the worker did."""
        self.worker, self.variable, self.mark = psutil.Process(pid), variable, mark
        self.seen = {*strangers, pid}
        self.offspring: set[psutil.Process] = set()
        self.paused: list[psutil.Process] = []

    def _belongs(self, process: psutil.Process) -> bool:
        if sys.platform != "win32" and os.getsid(process.pid) == self.worker.pid:
            return True
        return process.parent() in (self.worker, *self.offspring) or process.environ().get(self.variable) == self.mark

    def look(self, thoroughly: bool = False) -> None:
        """At the new processes. As a number can be reused, `thoroughly` lists all descendants, which is slow."""
        running = set(psutil.pids())
        new, self.seen = running - self.seen, running
        self.offspring = {process for process in self.offspring if process.pid in running}
        for pid in sorted(new - {self.worker.pid}):
            with suppress(psutil.Error, OSError):
                if self._belongs(process := psutil.Process(pid)):
                    self.offspring.add(process)
        if thoroughly:
            with suppress(psutil.Error):
                self.offspring.update(self.worker.children(recursive=True))

    def resident_mb(self) -> float:
        sizes: list[int] = []
        _for_each([self.worker, *self.offspring], lambda process: sizes.append(process.memory_info().rss))
        return sum(sizes) / 2**20

    def pause(self) -> None:
        """Only once, as Windows counts how often."""
        if not self.paused:
            self.look()
            self.paused = [self.worker, *self.offspring]
            _for_each(self.paused, psutil.Process.suspend)

    def resume(self) -> None:
        _for_each(self.paused, psutil.Process.resume)
        self.paused = []

    def kill(self) -> None:
        """In rounds, for what a dying process has just started."""
        deadline = monotonic() + _TIME_TO_DIE
        self.look(thoroughly=True)
        while (living := list(filter(_is_alive, [self.worker, *self.offspring]))) and monotonic() < deadline:
            _for_each(living, psutil.Process.kill)
            sleep(0.001)
            self.look()


def _clear_up(variable: str, folder: str) -> None:
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if mark := process.environ().get(variable):
                Family(process.pid, variable, mark, ()).kill()
    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _clear_up(*sys.argv[1:])
