"""Lets a signal's handler, such as that of Ctrl-C or of a time-out, stop a solver's compiled code.

Python runs handlers only between its own instructions, in the main thread, and no exception may pass through that
code. So a long step gets a new thread, while the caller's waits.
"""

import inspect
import threading
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise
from typing import TypeVar

T = TypeVar("T")

_PATIENCE = 0.5  # seconds for a step to stop. One that cannot is left to end by itself.
_SPELL = 0.1  # seconds
_is_direct = ContextVar("is_direct", default=False)


@contextmanager
def run_directly(is_direct: bool) -> Iterator[None]:
    """For a worker in which no code of the user's runs. It can be killed, and no clock should see a thread start."""
    token = _is_direct.set(is_direct)
    try:
        yield
    finally:
        _is_direct.reset(token)


def runs_directly() -> bool:
    return _is_direct.get()


def may_be_interrupted() -> bool:
    """Whether a step that begins here should listen for it, which can cost time."""
    return not runs_directly() and threading.current_thread() is threading.main_thread()


def first_failure_or_all(futures: list[Future[T]]) -> list[T]:
    """Their results. It waits in short spells, as on Windows Ctrl-C ends no wait."""
    left = futures
    while left:
        done, waiting = wait(left, _SPELL, FIRST_EXCEPTION)
        for future in done:
            future.result()
        left = list(waiting)
    return [future.result() for future in futures]


def interruptibly(step: Callable[[], T], stop: Callable[[], object]) -> T:
    """`stop` is called from this thread, if an exception ends the wait."""
    if runs_directly():
        return step()
    future = Future[T]()

    def on_a_new_thread() -> None:
        try:
            future.set_result(step())
        except BaseException as error:
            future.set_exception(error)

    try:
        threading.Thread(target=on_a_new_thread, name="netlib-lf solver").start()
        return first_failure_or_all([future])[0]
    finally:
        if not future.done():
            stop()
            wait([future], _PATIENCE)


def is_from_a_signal(error: BaseException) -> bool:
    """Such as a time-out, which is no failure of the solver's. A handler is given the frame before its own."""
    for interrupted, frame in pairwise(frame for frame, _ in traceback.walk_tb(error.__traceback__)):
        names, rest, _, values = inspect.getargvalues(frame)
        if any(value is interrupted for value in (*map(values.get, names), *values.get(rest or "", ()))):
            return True
    return False
