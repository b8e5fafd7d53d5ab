"""A set of whole numbers that gives up its least first. A sparse triangular solve keeps its nonzeros in one."""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ..compiling.jit import IS_INTERPRETED, step

NONE = -1
_lowest_bit: Any = (lambda word: (int(word) & -int(word)).bit_length() - 1) if IS_INTERPRETED else trailing_zeros


class Queue(NamedTuple):
    words: np.ndarray  # a bit for each number
    used: np.ndarray  # a bit for each word that is not 0


def empty_queue(size: int) -> Queue:
    return Queue(np.zeros(size // 64 + 1, np.int64), np.zeros(size // 64**2 + 1, np.int64))


@step
def add(queue: Queue, number: int) -> None:
    queue.words[np.uint64(number >> 6)] |= np.int64(1) << (number & 63)
    queue.used[np.uint64(number >> 12)] |= np.int64(1) << (number >> 6 & 63)


@step
def take_least(queue: Queue, last: int) -> int:
    """NONE if it is empty. No number in it may be below `last`."""
    for group in range(last >> 12, len(queue.used)):
        if queue.used[group]:
            word = 64 * group + _lowest_bit(queue.used[group])
            bit = _lowest_bit(queue.words[word])
            queue.words[word] ^= np.int64(1) << bit
            queue.used[group] ^= np.int64(queue.words[word] == 0) << (word & 63)
            return 64 * word + bit
    return NONE
