"""A limit for a proof in the caller's process, where nothing can kill it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic

_deadline = ContextVar("deadline", default=math.inf)


class ProofTimeout(Exception):
    pass


@contextmanager
def limited_to(seconds: float) -> Iterator[None]:
    token = _deadline.set(monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float:
    """Raises ProofTimeout if there are none."""
    if (left := _deadline.get() - monotonic()) <= 0:
        raise ProofTimeout
    return left
