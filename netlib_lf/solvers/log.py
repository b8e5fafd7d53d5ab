"""Shows a solve's work as it goes: a line for each phase, and the latest figures every few seconds."""

import logging
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from time import perf_counter
from typing import NamedTuple

LOGGER = logging.getLogger("netlib_lf.solve")
_FRESH, _SILENCE = 1.0, 3.0  # seconds: between two looks at a point, and without any line


class PointFigures(NamedTuple):
    objective: float
    primal_residual: float
    dual_residual: float


class SolveLog:
    """With nowhere to `write`, it does nothing."""

    def __init__(self, write: Callable[[str], None] | None = None) -> None:
        self.write, self.phase, self.figures = write, "solving", ""
        self.began = self.written = self.looked = perf_counter()

    def say(self, text: str) -> None:
        if self.write is not None:
            self.written = perf_counter()
            self.write(f"{self.written - self.began:7.1f} s  {text}")

    def sizes(self, title: str, shape: tuple[int, ...], nonzeros: int) -> None:
        if self.write is not None:
            self.say(f"{title}: {shape[0]:,} rows, {shape[1]:,} columns, {nonzeros:,} nonzeros")

    def begin(self, phase: str) -> None:
        if phase != self.phase:
            self.phase = phase
            self.say(phase)

    def offer(self, look: Callable[[], PointFigures], is_last: bool = False) -> None:
        """`look` costs a pass over the matrix, and so is called only now and then."""
        if self.write is not None and (is_last or perf_counter() - self.looked >= _FRESH):
            objective, primal, dual = look()
            self.looked = perf_counter()
            self.figures = f": objective {objective:.10g}, primal residual {primal:.1e}, dual residual {dual:.1e}"
            self.say(self.phase + self.figures)

    def _break_silences(self, ended: threading.Event) -> None:
        while not ended.wait(self.written + _SILENCE - perf_counter()):
            if perf_counter() - self.written >= _SILENCE:
                self.say(self.phase + self.figures)

    @contextmanager
    def beating(self) -> Iterator["SolveLog"]:
        """Meanwhile a thread repeats the last line, as a factorisation or HiGHS can be silent for minutes."""
        if self.write is None:
            yield self
            return
        thread = threading.Thread(target=self._break_silences, args=[ended := threading.Event()], daemon=True)
        thread.start()
        try:
            yield self
        finally:
            ended.set()
            thread.join()


def to_the_logger(line: str) -> None:
    """It was asked for, so the logger's level does not hide it. Where no handler is set up, it goes to stderr."""
    record = LOGGER.makeRecord(LOGGER.name, logging.INFO, "", 0, "%s", (line,), None)
    (LOGGER if LOGGER.hasHandlers() else logging.StreamHandler(sys.stderr)).handle(record)


def logged(is_wanted: bool) -> AbstractContextManager[SolveLog]:
    return SolveLog(to_the_logger).beating() if is_wanted else nullcontext(SolveLog())
