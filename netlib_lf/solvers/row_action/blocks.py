"""Set-up work in fixed blocks, so that it can be interrupted and gives the same bits on any number of threads."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from ..base import OutOfTime, Request

T = TypeVar("T")
R = TypeVar("R")


def spans(length: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, length)) for start in range(0, length, size)]


def map_blocks(work: Callable[[T], R], blocks: Iterable[T], threads: int, request: Request) -> list[R]:
    """`work` on each block, in order. Raises OutOfTime when the run's limit passes."""

    def guarded(block: T) -> R:
        if request.expired():
            raise OutOfTime
        return work(block)

    if threads == 1:
        return [guarded(block) for block in blocks]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(guarded, blocks))
