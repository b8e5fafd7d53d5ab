"""Where HiGHS is created, threaded and interrupted.

HiGHS keeps one scheduler for each thread that calls it, and refuses any other count of threads than that scheduler's.
Resetting the caller's is a segmentation fault after a fork, or within a callback of the caller's own HiGHS. So each
long step gets a new thread, with a scheduler of its own. Only a worker, whose process is ours, runs HiGHS directly.
"""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from ..interruptions import interruptibly, may_be_interrupted, runs_directly

T = TypeVar("T")

_INTERRUPTS = ("kCallbackSimplexInterrupt", "kCallbackIpmInterrupt")  # presolve and PDLP have none


def highs_version() -> tuple[int, int]:
    import highspy

    return highspy.HIGHS_VERSION_MAJOR, highspy.HIGHS_VERSION_MINOR


def new_highs(options: Mapping[str, Any] | None = None) -> Any:
    """On one thread and silent, unless the options say otherwise. Raises ValueError for one that it refuses."""
    import highspy

    highs = highspy._core._Highs()  # highspy.Highs prints a banner before it can be told not to
    for name, value in {"output_flag": False, "threads": 1, **(options or {})}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses the option {name}={value}")
    return highs


def _start_scheduler(highs: Any) -> None:
    """Without one, a crossover ends in a segmentation fault."""
    new_highs({"threads": highs.getOptionValue("threads")[1]}).run()


def make_ready(highs: Any) -> None:
    """Before the first `long_step`, and off the clock."""
    if runs_directly():
        if highs_version() >= (1, 8):  # before, a worker's first count of threads is its only one
            highs.resetGlobalScheduler(True)
        _start_scheduler(highs)


@contextmanager
def _calling_back(highs: Any, kinds: tuple[str, ...], function: Callable[..., None]) -> Iterator[None]:
    import highspy

    types = [getattr(highspy.cb.HighsCallbackType, kind) for kind in kinds]
    if types:
        highs.setCallback(function, None)
    for kind in types:
        highs.startCallback(kind)
    try:
        yield
    finally:
        for kind in types:
            highs.stopCallback(kind)


def long_step(
    highs: Any, step: Callable[[], T], is_late: Callable[[], bool] | None = None, is_brief: bool = False
) -> T:
    """An exception from a signal's handler stops the step. So does `is_late`, for one that has no time limit."""
    stopped, is_direct = threading.Event(), runs_directly()
    is_worth_asking = (may_be_interrupted() and not is_brief) or is_late  # at each pivot, which costs a twentieth
    kinds = _INTERRUPTS if is_worth_asking else ()

    def at_each_pivot(kind: int, message: str, report: Any, reply: Any, own: None) -> None:
        if stopped.is_set() or (is_late is not None and is_late()):
            reply.user_interrupt = True

    def listening() -> T:
        if not is_direct and not is_brief:  # which is a run of simplex, and starts its own
            _start_scheduler(highs)
        with _calling_back(highs, kinds, at_each_pivot):
            return step()

    return interruptibly(listening, stopped.set)


@contextmanager
def complaints_of(highs: Any) -> Iterator[list[str]]:
    """Collects the warnings and errors that HiGHS logs within the block. Before 1.8 it cannot pass those on."""
    complaints: list[str] = []
    if highs_version() < (1, 8):
        yield complaints
        return

    def listen(kind: int, message: str, *_: Any) -> None:
        if message.startswith(("WARNING:", "ERROR:")):
            complaints.append(" ".join(message.split()[1:]))

    before = {name: highs.getOptionValue(name)[1] for name in ("output_flag", "log_to_console")}
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("output_flag", True)
    try:
        with _calling_back(highs, ("kCallbackLogging",), listen):
            yield complaints
    finally:
        for name, value in before.items():
            highs.setOptionValue(name, value)
