"""How the blocks of the elimination tree add to its top without meeting: each into numbers of its own.

Those lie after the end of a vector, and are merged in a fixed order before the top is worked on.
"""

from typing import NamedTuple

import numpy as np

from ...compiling.jit import step
from ..compiled import kernel
from .entries import INDEX


class Shares(NamedTuple):
    first: int  # where they begin
    targets: np.ndarray  # of each


@kernel
def _redirect(indices: np.ndarray, top: np.ndarray, share_of: np.ndarray, shares: Shares, count: int) -> int:
    own = shares.first + count
    for k in range(len(indices)):
        index = indices[k]
        if top[0] <= index < top[1] or top[2] <= index:
            if share_of[index] < own:
                share_of[index], shares.targets[count], count = shares.first + count, index, count + 1
            indices[k] = share_of[index]
    return count


def redirected(blocks: list[np.ndarray], top: np.ndarray, first: int) -> Shares:
    """Changes the indices in each block that lie from top[0] to top[1], or from top[2] on."""
    shares, count = Shares(first, np.empty(sum(map(len, blocks)), INDEX)), 0
    share_of = np.zeros(first if blocks else 0, INDEX)
    for indices in blocks:
        count = _redirect(indices, top, share_of, shares, count)
    return Shares(first, shares.targets[:count].copy())


def compile_shares() -> None:
    """Only a large LP has any."""
    redirected([np.zeros(1, INDEX)], np.zeros(3, np.int64), 1)


@step
def merge(shares: Shares, vector: np.ndarray) -> None:
    """And set them to 0."""
    for k in range(len(shares.targets)):
        vector[shares.targets[k]] += vector[shares.first + k]
        vector[shares.first + k] = 0.0
