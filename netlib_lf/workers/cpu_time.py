"""The processor time of this process, with all its threads and all that it started."""

import os
import sys
from contextlib import suppress
from time import process_time

import psutil

# Windows counts processor time in ticks of 1/64 s, so that a short run has none, or far too much.
SHORTEST_SPAN = 10 / 64 if sys.platform == "win32" else 0.0


def _has_children() -> bool:
    """Far quicker than listing them."""
    if sys.platform != "linux":
        return True
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def _of_ended_children() -> float:
    """Windows does not keep it."""
    if sys.platform == "win32":
        return 0.0
    import resource

    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    return ended.ru_utime + ended.ru_stime


def children_seconds() -> float:
    total = _of_ended_children()
    for child in psutil.Process().children(recursive=True) if _has_children() else []:
        with suppress(psutil.Error):
            times = child.cpu_times()
            total += times.user + times.system + times.children_user + times.children_system
    return total


class CpuMeter:
    """Counts from its creation. Our own clock is read innermost, so that listing children is not counted."""

    def __init__(self) -> None:
        self.children = children_seconds()
        self.own = process_time()

    def seconds(self) -> float:
        own = process_time() - self.own
        return own + max(0.0, children_seconds() - self.children)
