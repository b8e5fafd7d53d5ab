"""What our solvers share when they run in the caller's process, with no worker."""

import math
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

from ..errors import finite

_thread_pools = cache(ThreadpoolController)


def on_one_thread() -> AbstractContextManager[Any]:
    """BLAS's own threads could change the rounding."""
    return _thread_pools().limit(limits=1, user_api="blas")


def seconds_allowed(time_limit: float | None) -> float:
    return math.inf if time_limit in (None, math.inf) else finite("time_limit", time_limit, 0, strict=True)
