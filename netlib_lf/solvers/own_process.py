"""What our solvers share when they run in the caller's process, with no worker."""

import math
import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

from ..errors import finite, whole

_MOST_THREADS = 64  # no solve has so many blocks to share
_thread_pools = cache(ThreadpoolController)
_lock, _solving, _limits = threading.Lock(), set[object](), ExitStack()


def _after_fork() -> None:
    """The parent's other threads are gone, and may have held the lock."""
    global _lock
    _lock = threading.Lock()
    _solving.clear()
    _limits.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


@contextmanager
def on_one_thread() -> Iterator[None]:
    """BLAS's own threads could change the rounding. Its limit is the process's, so the last solve to end lifts it."""
    ticket = object()
    try:
        with _lock:
            if not _solving:
                _limits.enter_context(_thread_pools().limit(limits=1, user_api="blas"))
            _solving.add(ticket)
        yield
    finally:
        with _lock:
            _solving.discard(ticket)
            if not _solving:
                _limits.close()


def seconds_allowed(time_limit: float | None) -> float:
    return math.inf if time_limit in (None, math.inf) else finite("time_limit", time_limit, 0, strict=True)


def threads_allowed(threads: int | None) -> int:
    """By default, one for each core that this process may run on."""
    if threads is None:
        threads = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(whole("threads", threads, 1), _MOST_THREADS)
