"""Which panels update which, and when the top's panels can take their updates side by side."""

from typing import NamedTuple

import numpy as np

from ..compiled import kernel
from .entries import INDEX, Entries, grouped, lengths_of
from .pattern import Pattern

_WAVE = 8  # panels
WORTH_SHARING = 2_000_000  # in a wave: its panels' entries, times their updates


@kernel
def _list_updates(pattern: Pattern, targets: np.ndarray, sources: np.ndarray, rows: np.ndarray) -> int:
    count = 0
    for source in range(pattern.short, len(pattern.first) - 1):
        last, begin = source, pattern.row_start[source]
        for entry in range(begin, pattern.row_start[source + 1]):
            if pattern.rows[entry] >= pattern.first[last + 1]:
                last = int(np.int64(pattern.supernode[pattern.rows[entry]]))
                targets[count], sources[count], rows[count], count = last, source, entry - begin, count + 1
    return count


def updates_of(pattern: Pattern) -> Entries:
    """By supernode: each panel that updates it, and as the value the first row with which it does."""
    most = pattern.row_start[-1] - pattern.row_start[pattern.short]
    targets, sources, rows = np.empty(most, INDEX), np.empty(most, INDEX), np.empty(most)
    count = _list_updates(pattern, targets, sources, rows)
    return grouped(targets[:count], sources[:count], rows[:count], len(pattern.first) - 1)


class Wave(NamedTuple):
    """Panels of the top. If it `is_shared`, each first takes its updates from all before the wave, on any thread."""

    begin: int
    end: int
    is_shared: bool


def waves_of(pattern: Pattern, updates: Entries) -> list[Wave]:
    begin, end = pattern.part_start[-2:].tolist()
    if len(pattern.part_start) == 3 or begin == end:
        return [Wave(begin, end, False)]
    firsts, work = np.arange(begin, end, _WAVE), lengths_of(pattern.value_start) * lengths_of(updates.starts)
    waves = []
    for first in firsts[np.add.reduceat(work, firsts) >= WORTH_SHARING].tolist():
        waves += [Wave(begin, first, False), Wave(first, begin := min(first + _WAVE, end), True)]
    return [wave for wave in (*waves, Wave(begin, end, False)) if wave.begin < wave.end]
