"""The threads of one solve.

Work is cut into blocks by the LP's sizes alone, and no two blocks add to one number. So the answer has the same bits
on any number of threads. The kernels release the GIL. Numba's own pools are not used: one aborts the process when two
callers use it at once, and another kills a forked child.
"""

from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")


class Team:
    """The caller is its member 0. The others start when first needed, and end with the `with` block."""

    def __init__(self, size: int = 1) -> None:
        self.size = size
        self.pool: ThreadPoolExecutor | None = None

    def __enter__(self) -> "Team":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if self.pool is not None:
            self.pool.shutdown(wait=kind is None)

    def share(self, work: Callable[[T, int], object], blocks: Iterable[T]) -> None:
        """Call `work(block, member)` for each block, in no set order."""
        left = deque(blocks)

        def take_turns(member: int) -> None:
            try:
                while True:
                    try:
                        block = left.popleft()
                    except IndexError:
                        return
                    work(block, member)
            finally:
                left.clear()

        helpers = []
        for member in range(1, min(self.size, len(left))):
            self.pool = self.pool or ThreadPoolExecutor(self.size - 1, "netlib-lf")
            helpers.append(self.pool.submit(take_turns, member))
        take_turns(0)
        for helper in helpers:
            if not helper.cancel():
                helper.result()
