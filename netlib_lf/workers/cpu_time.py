"""The processor time of this process, with all its threads and all that it started."""

import os
import resource
from contextlib import suppress
from time import process_time

import psutil


def _has_children() -> bool:
    """Far quicker than listing them."""
    if not hasattr(os, "waitid"):
        return True
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


def children_seconds() -> float:
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    total = ended.ru_utime + ended.ru_stime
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
