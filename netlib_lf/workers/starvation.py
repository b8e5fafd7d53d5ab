"""How long a run was ready to go on, but other work had the processor.

Time without the processor alone does not tell, since a solver may wait for a server, a device or a licence.
"""

import math
import sys
from time import perf_counter, thread_time

from .cpu_time import SHORTEST_SPAN

_UNEXPLAINED = 0.2  # of a run's time, before the machine is probed
_PROBE_SECONDS = max(0.03, SHORTEST_SPAN)  # several of the scheduler's turns
_PROBE_LASTS = 1.0  # seconds


def queued_seconds() -> float:
    """That this thread has spent in the scheduler's queue. Only Linux tells; elsewhere it is 0."""
    if sys.platform != "linux":
        return 0.0
    try:
        with open("/proc/thread-self/schedstat", "rb") as file:
            return int(file.read().split()[1]) / 1e9
    except (OSError, IndexError, ValueError):
        return 0.0


class _Probe:
    """How many times longer a busy loop takes than its processor time."""

    def __init__(self) -> None:
        self.taken, self.slowdown = -math.inf, 1.0

    def __call__(self) -> float:
        if (began := perf_counter()) > self.taken + _PROBE_LASTS:
            used = thread_time()
            while thread_time() < used + _PROBE_SECONDS:
                pass
            self.taken = perf_counter()
            self.slowdown = (self.taken - began) / (thread_time() - used)
        return self.slowdown


_probe = _Probe()


def starved_seconds(seconds: float, cpu_seconds: float, queued: float) -> float:
    """Of a run that has just ended. The queue knows nothing of a child process, a quota or a virtual machine's host."""
    idle = max(seconds - cpu_seconds, 0.0)
    if idle - queued > _UNEXPLAINED * seconds:
        queued = max(queued, cpu_seconds * (_probe() - 1))
    return min(idle, queued)
